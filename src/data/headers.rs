//! What a column's header says: its quantity and its unit.

use crate::fluid::Basis;
use crate::fluid::units::Unit;

const UNCERTAINTY: [&str; 12] = ["u", "uc", "sigma", "σ", "unc", "uncertainty", "error", "err", "sd", "std", "±", "delta"];
const TEMPERATURE: [&str; 12] =
    ["t", "temp", "temperature", "wat", "wdt", "cloud", "liquidus", "freezing", "texp", "т", "температура", "température"];
const PRESSURE: [&str; 8] = ["p", "pres", "press", "pressure", "р", "давление", "pression", "druck"];
const MOLE: [&str; 6] = ["mol", "mole", "moles", "molar", "мол", "мольн"];
const MASS: [&str; 7] = ["wt", "mass", "weight", "w", "m", "масс", "мас"];
const PERCENT: [&str; 4] = ["%", "pct", "percent", "percentage"];
const FRACTION: [&str; 4] = ["fraction", "fractions", "frac", "доля"];

pub const FLUID: &[&str] = &["fluid", "sample", "oil", "mixture", "fluidname", "samplename", "sampleid", "образец", "проба"];
pub const COMPONENT: &[&str] = &[
    "component",
    "components",
    "compound",
    "componentname",
    "species",
    "name",
    "formula",
    "cas",
    "casnumber",
    "casno",
    "компонент",
];
pub const CARBON_NUMBER: &[&str] = &["carbonnumber", "carbonno", "carbons", "cn", "nc", "scn", "n"];
pub const MOLAR_MASS: &[&str] = &[
    "molarmassgmol",
    "mwgmol",
    "mgmol",
    "molecularweightgmol",
    "molarmasskgkmol",
    "mwkgkmol",
    "mw",
    "molecularweight",
    "molarmass",
];
pub const SOLID: &[&str] = &[
    "solid",
    "solids",
    "wax",
    "waxcontent",
    "solidcontent",
    "waxamount",
    "solidamount",
    "precipitate",
    "precipitatedwax",
    "waxprecipitated",
];

#[derive(Debug, Clone)]
pub struct Header {
    pub text: String,
    /// In lower case, each with where it stands in `text`.
    words: Vec<(String, usize, usize)>,
}

/// A column of amounts, and what the rest of its header names.
#[derive(Debug, Clone, Copy)]
pub struct Amount<'a> {
    pub basis: Basis,
    /// To fractions.
    pub unit: Unit,
    pub of: &'a str,
    /// Whether it is written `x_name` or `w_name`, and so must be a component.
    pub prefixed: bool,
}

pub fn percent(unit: &str) -> Option<Unit> {
    (unit == "%" || Header::new(unit).amount().is_some_and(|amount| amount.unit.scale < 1.0))
        .then_some(Unit { scale: 0.01, offset: 0.0 })
}

impl Header {
    pub fn new(text: &str) -> Self {
        let mut words: Vec<(String, usize, usize)> = Vec::new();
        for (at, c) in text.char_indices().take(200).filter(|(_, c)| c.is_alphanumeric() && *c != 'º' || "%±℃℉+".contains(*c))
        {
            let alone = |c: char| "%±℃℉".contains(c);
            match words.last_mut().filter(|last| last.2 == at && !alone(c) && !last.0.ends_with(alone)) {
                Some(last) => {
                    last.0.extend(c.to_lowercase());
                    last.2 += c.len_utf8();
                }
                None => words.push((c.to_lowercase().collect(), at, at + c.len_utf8())),
            }
        }
        Self { text: text.into(), words }
    }

    /// The letters and digits alone.
    pub fn key(&self) -> String {
        self.words.iter().map(|word| word.0.as_str()).collect()
    }

    pub fn is(&self, names: &[&str]) -> bool {
        names.contains(&self.key().as_str())
    }

    /// The words before the unit, and the unit.
    fn split(&self, parse: fn(&str) -> Option<Unit>) -> (Vec<&str>, Option<Unit>) {
        let words: Vec<&str> = self.words.iter().map(|word| word.0.as_str()).collect();
        let with_unit = |length: usize| {
            let (name, unit) = words.split_at(words.len().checked_sub(length)?);
            Some((name.to_vec(), Some(parse(&unit.concat()).filter(|_| !unit.concat().contains(char::is_numeric))?)))
        };
        with_unit(2).or_else(|| with_unit(1)).unwrap_or((words, None))
    }

    pub fn is_uncertainty(&self) -> bool {
        self.words.iter().any(|word| UNCERTAINTY.contains(&word.0.as_str()))
    }

    /// If this is a temperature or its uncertainty: the unit, where one is given.
    pub fn temperature(&self) -> Option<Option<Unit>> {
        let (name, unit) = self.split(Unit::temperature);
        let named = name.iter().any(|word| TEMPERATURE.contains(word));
        let bare = name.iter().all(|word| UNCERTAINTY.contains(word))
            && (name.len() == 1 || self.text.contains(['°', '℃', '(', '[']) || self.text == "K");
        match unit {
            Some(_) => (named || bare).then_some(unit),
            None => (named && name.len() <= 2 && self.amount().is_none()).then_some(None),
        }
    }

    /// If this is a pressure: the unit, where one is given.
    pub fn pressure(&self) -> Option<Option<Unit>> {
        let (name, unit) = self.split(Unit::pressure);
        let named = name.first().is_some_and(|word| {
            PRESSURE.contains(word) && (word.chars().count() > 1 || name.len() == 1 || self.text.contains(['(', '[', '/']))
        });
        (!self.is_uncertainty() && (unit.is_some() || named && self.amount().is_none())).then_some(unit)
    }

    pub fn amount(&self) -> Option<Amount<'_>> {
        let word = |at: usize| self.words[at].0.as_str();
        let among = |at: usize, set: &[&str]| at < self.words.len() && set.contains(&word(at));
        let scale = (0..self.words.len()).rfind(|&at| among(at, &PERCENT) || among(at, &FRACTION));
        let unit = Unit { scale: if scale.is_some_and(|at| among(at, &PERCENT)) { 0.01 } else { 1.0 }, offset: 0.0 };
        // The unit is the run of unit words around the per cent or fraction.
        let in_unit = |at: usize| [&MOLE[..], &MASS, &PERCENT, &FRACTION, &["of", "by", "in"]].iter().any(|set| among(at, set));
        let run = scale.map_or(0..0, |at| {
            (0..at).rfind(|&before| !in_unit(before)).map_or(0, |before| before + 1)
                ..(at..).find(|&after| !in_unit(after)).unwrap_or(at)
        });
        let stated =
            run.clone().find_map(|at| among(at, &MOLE).then_some(Basis::Mole).or(among(at, &MASS).then_some(Basis::Mass)));
        let symbol = among(0, &["x", "z"])
            .then_some(Basis::Mole)
            .or(among(0, &["w"]).then_some(Basis::Mass))
            .filter(|_| !run.contains(&0));
        let first = usize::from(symbol.is_some());
        let name = if run.is_empty() {
            first..self.words.len()
        } else if run.start > first {
            first..run.start
        } else {
            run.end..self.words.len()
        };
        let of = if name.is_empty() { "" } else { &self.text[self.words[name.start].1..self.words[name.end - 1].2] };
        Some(Amount { basis: stated.or(symbol)?, unit, of, prefixed: symbol.is_some() && !of.is_empty() })
    }

    /// Whether the text is a unit and nothing else.
    pub fn is_unit(&self) -> bool {
        let bracketed = self.text.starts_with(['(', '[', '/']);
        let physical = [Unit::temperature, Unit::pressure]
            .into_iter()
            .any(|parse| matches!(self.split(parse), (name, Some(_)) if name.is_empty()));
        bracketed
            || physical
            || self.is(&["", "%", "gmol", "kgkmol", "fraction", "jmol", "kjmol"])
            || self.amount().is_some_and(|amount| amount.of.is_empty())
    }

    /// Whether this looks like the header of a column that waxfit knows.
    pub fn is_familiar(&self) -> bool {
        [FLUID, COMPONENT, CARBON_NUMBER, MOLAR_MASS, SOLID, &["family", "solute", "solvent"]].iter().any(|names| self.is(names))
            || self.temperature().is_some()
            || self.pressure().is_some()
            || self.amount().is_some()
    }
}
