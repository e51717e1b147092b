//! What a header says beyond the quantity and the unit that were read from it.

use super::amount::Whole;
use super::header::Header;
use super::vocabulary::{FUNCTION, JOINING, MEASURED, Words, is_among};
use crate::fluid::units::Unit;

/// What a share may be of, besides the sample.
const PARTS: Words = Words("wax solid scn cut fraction saturates paraffins alkanes residue");

/// Words of a header that no rule of the grammar took.
pub struct Leftover {
    pub words: String,
    /// Whether they could change what the numbers mean.
    pub is_doubtful: bool,
}

impl Header {
    fn factor_text(&self) -> String {
        let spans = self
            .figures
            .iter()
            .map(|figure| self.text[figure.span.clone()].trim());
        spans.collect::<Vec<_>>().join(" ")
    }

    /// The words of an amount's factor or function, if it cannot be applied.
    pub fn check_factor(&self) -> Result<(), String> {
        if let Some(function) = self.words().find(|word| FUNCTION.has(word)) {
            return Err(function.into());
        }
        match self.parts() {
            Some(parts) if self.factor_of(&parts).is_none() => Err(self.factor_text()),
            _ => Ok(()),
        }
    }

    /// For a reader that takes an amount as a plain share of the sample.
    pub fn leftover(&self) -> Option<Leftover> {
        let doubtful = |words: String| {
            Some(Leftover {
                words,
                is_doubtful: true,
            })
        };
        let mut words = if self.temperature().or(self.pour_point()).is_some() {
            self.beside_temperature()
        } else if self.split(Unit::pressure).1.is_some() {
            Vec::new()
        } else if let Some(amount) = self.amount_or_percent() {
            if let Err(words) = self.check_factor() {
                return doubtful(words);
            }
            let (whole, rest) = self.whole();
            match whole {
                _ if self.other_basis_below().is_some() => return doubtful("per mass".into()),
                Whole::Per("") => return doubtful("of solvent".into()),
                Whole::Per(name) if name != amount.of => return doubtful(format!("of {name}")),
                Whole::In(name) if name != amount.of && Header::new(name).has(PARTS) => {
                    return doubtful(format!("in {name}"));
                }
                Whole::In(name) if name != amount.of => [vec!["in", name], rest].concat(),
                _ => rest,
            }
        } else if self.has_factor() {
            return doubtful(self.factor_text());
        } else {
            Vec::new()
        };

        words.retain(|word| !is_among(word, &[MEASURED, JOINING]));
        (!words.is_empty()).then(|| Leftover {
            words: words.join(" "),
            is_doubtful: false,
        })
    }
}
