//! A column of a solute's amounts: what it names, and its conversion from an amount per solvent, such as a molality.

use crate::data::Sheet;
use crate::data::headers::vocabulary::{ABOUT_SOLUTE, JOINING, MEASURED, NORMALISED, is_among};
use crate::data::headers::{Amount, Header, Whole};
use crate::error::{Error, Piece, Result, message};
use crate::fluid::{Basis, Component};

/// What a header names, as in `Solubility of n-C28 in toluene`.
pub struct Names<'a> {
    /// Empty if another column names the solute.
    pub solute: &'a str,
    pub solvent: Option<&'a str>,
}

impl<'a> Names<'a> {
    /// `has_solutes` says that the table has a column of their names.
    pub fn of(header: &'a Header, amount: &Amount<'a>, has_solutes: bool) -> Self {
        let (solute, inside) = match amount.of.split_once(" in ") {
            Some((solute, solvent)) => (solute, Some(solvent)),
            None => (amount.of, None),
        };
        let after_unit = match header.whole().0 {
            Whole::Per(name) | Whole::In(name) if !name.is_empty() => Some(name),
            _ => None,
        };
        match after_unit {
            Some(name) if name == amount.of && has_solutes => Self {
                solute: "",
                solvent: Some(name),
            },
            Some(name) if name != amount.of => Self {
                solute: trimmed(solute),
                solvent: Some(name),
            },
            _ => Self {
                solute: trimmed(solute),
                solvent: inside,
            },
        }
    }
}

/// The name without the words that go with it, such as `solubility of`.
fn trimmed(mut name: &str) -> &str {
    let is_aside = |word: &str| {
        let word = word.trim_matches([',', '(', ')']).to_lowercase();
        is_among(&word, &[ABOUT_SOLUTE, MEASURED, JOINING])
            || ["", "1", "m", "b", "s", "x", "w"].contains(&word.as_str())
    };
    while !name.is_empty() {
        let (first, rest) = name.split_once([' ', '_']).unwrap_or((name, ""));
        let (before, last) = name.rsplit_once([' ', '_']).unwrap_or(("", name));
        name = match (is_aside(first), is_aside(last)) {
            (true, _) => rest,
            (_, true) => before,
            _ => break,
        };
    }
    name.trim_end_matches(',')
}

/// How a column's numbers become a fraction of the solution.
#[derive(Clone, Copy, PartialEq)]
pub struct Conversion {
    is_per_solvent: bool,
    /// Moles of the solute over a mass, as in a molality.
    is_moles_per_mass: bool,
}

impl Conversion {
    pub const NONE: Self = Self {
        is_per_solvent: false,
        is_moles_per_mass: false,
    };

    pub fn of(sheet: &Sheet, column: usize, amount: &Amount, names: &Names) -> Result<Self> {
        let header = &sheet.headers[column];
        header
            .check_factor()
            .map_err(|words| sheet.doubt(column, &words))?;
        if header.has(NORMALISED) && names.solute.is_empty() {
            return Err(sheet.doubt(column, "normalised"));
        }
        let (whole, rest) = header.whole();
        let is_known = |word: &&str| {
            is_among(word, &[ABOUT_SOLUTE, MEASURED, JOINING, NORMALISED])
                || ["x", "w"].contains(word)
        };
        if let Some(word) = rest.into_iter().find(|word| !is_known(word)) {
            return Err(sheet.doubt(column, word));
        }
        let is_per_solvent = match whole {
            Whole::Open => {
                let [solvent, solution] = ["solvent", "solution"].map(|whole| {
                    let name = if names.solute.is_empty() {
                        "Solubility"
                    } else {
                        names.solute
                    };
                    let per = 1.0 / amount.unit.scale;
                    Piece::rename(&header.text, &format!("{name} (g/{per} g {whole})"))
                });
                let cause = format!(
                    "column {} could be per solvent or per solution",
                    sheet.listed(&[column])
                );
                return Err(sheet.at_header(Error::input(
                    cause,
                    message!["say which, with ", solvent, " or ", solution],
                )));
            }
            Whole::Per(name) => name != amount.of || names.solvent.is_some() || name.is_empty(),
            _ => false,
        };
        Ok(Self {
            is_per_solvent,
            is_moles_per_mass: header.other_basis_below().is_some(),
        })
    }

    pub fn unit_name(self, amount: &Amount) -> String {
        let whole = if self.is_per_solvent {
            "solvent"
        } else {
            "solution"
        };
        let per = 1.0 / amount.unit.scale;
        match (self.is_moles_per_mass, amount.basis) {
            _ if self == Self::NONE => amount.unit_name(),
            (true, _) => format!("mol per {per} g of {whole}"),
            (_, Basis::Mass) => format!("g per {per} g of {whole}"),
            (_, Basis::Mole) => format!("mol per {per} mol of {whole}"),
        }
    }

    pub fn is_per_solvent(self) -> bool {
        self.is_per_solvent
    }

    /// The solute over the solvent or the solution, with both on one basis, and that basis.
    pub fn ratio(self, value: f64, basis: Basis, solute: &Component) -> (f64, Basis) {
        if self.is_moles_per_mass {
            (value * solute.molar_mass, Basis::Mass)
        } else {
            (value, basis)
        }
    }
}
