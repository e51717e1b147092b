//! Headers of amounts: of what, by mass or by moles, in which unit, and of or per what.

use super::figures::{Role, Value, mass_or_moles};
use super::header::Header;
use super::vocabulary::*;
use crate::fluid::Basis;
use crate::fluid::units::Unit;
use std::ops::Range;

/// These may stand inside a unit, as in `% by mass`, or lead from it to a name.
const LINKS: Words = Words("of by in");
const PER_MILLE: Words = Words("‰ permille");
/// These lead from a unit to what the amount is a share of.
const PER: Words = Words("of per on relative based de del do du von от");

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

/// What an amount is a share of.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Whole<'a> {
    /// The header does not say, as in `wt%`.
    Unstated,
    /// `wt% of oil`, `g/100 g solution`.
    Sample,
    /// `g/100 g`, which for a solute may be of its solvent or of the solution.
    Open,
    /// `wt% in toluene`.
    In(&'a str),
    /// `g/100 g toluene`, `% of total wax`. A solvent without a name is empty.
    Per(&'a str),
}

/// The parts of an amount's header, as runs of its words.
pub(super) struct Parts {
    /// Nothing for a bare per cent.
    basis: Option<Basis>,
    /// Of a ratio such as `mol/kg`: the basis of its denominator.
    denominator: Option<Basis>,
    /// The unit is this power of ten.
    exponent: i32,
    has_symbol: bool,
    subject: Range<usize>,
    /// What follows the unit.
    tail: Range<usize>,
}

impl Amount<'_> {
    pub const MASS_PERCENT: Self = Self {
        basis: Basis::Mass,
        unit: Unit {
            scale: 0.01,
            offset: 0.0,
        },
        of: "",
        prefixed: false,
    };

    pub fn unit_name(&self) -> String {
        let basis = if self.basis == Basis::Mass {
            "mass"
        } else {
            "mole"
        };
        match self.unit.scale {
            1.0 => format!("{basis} fraction"),
            0.01 => format!("{basis} %"),
            0.001 => format!("{basis} per mille"),
            1e-6 => format!("{basis} ppm"),
            1e-9 => format!("{basis} ppb"),
            scale => format!("{basis} fraction in units of {scale:e}"),
        }
    }
}

/// Units that say both the basis and the power of ten. Plain ppm is by mass, as laboratories use it for liquids.
fn named_ratio(unit: &str) -> Option<(Basis, i32)> {
    Some(match unit {
        "ppm" | "ppmw" | "ppmwt" | "wtppm" | "wppm" | "massppm" => (Basis::Mass, -6),
        "ppmmol" | "molppm" | "moleppm" | "ppmmolar" => (Basis::Mole, -6),
        "ppb" => (Basis::Mass, -9),
        "molarcomposition" => (Basis::Mole, 0),
        _ => return None,
    })
}

fn basis_of(is_mass: bool) -> Basis {
    if is_mass { Basis::Mass } else { Basis::Mole }
}

impl Header {
    fn is_at(&self, at: usize, words: Words) -> bool {
        self.words.get(at).is_some_and(|word| words.has(&word.text))
    }

    pub(super) fn parts(&self) -> Option<Parts> {
        let share = self.share();
        match self.quotient().or_else(|| self.named_ratio()) {
            // `% (g/g)` and `mole fraction (mol/mol)` say one thing twice.
            Some(ratio)
                if ratio.exponent == 0
                    && share.as_ref().is_some_and(|share| share.tail.start > 0) =>
            {
                let share = share?;
                let before =
                    |run: &Range<usize>| run.start..run.end.min(ratio.subject.end).max(run.start);
                Some(Parts {
                    basis: ratio.basis,
                    subject: before(&share.subject),
                    tail: share.tail.start.max(ratio.tail.start)..ratio.tail.end,
                    ..share
                })
            }
            Some(ratio)
                if share
                    .as_ref()
                    .is_none_or(|share| share.basis.is_none() || share.tail.start == 0) =>
            {
                Some(ratio)
            }
            _ => share,
        }
    }

    fn named_ratio(&self) -> Option<Parts> {
        let count = self.words.len();
        let (run, (basis, exponent)) = self.phrase(named_ratio)?;
        Some(Parts {
            basis: Some(basis),
            denominator: None,
            exponent,
            has_symbol: false,
            subject: 0..run.start,
            tail: run.end..count,
        })
    }

    /// Such as `mg/g`, `mol kg⁻¹` or `g of wax per 100 g`.
    fn quotient(&self) -> Option<Parts> {
        let count = self.words.len();
        let unit_at = |at: usize| mass_or_moles(&self.words[at].text);
        let is_inverse = |at: usize| {
            self.is_at(at + 1, Words("1 ¹"))
                && self.gap_before(at + 1).contains(['-', '−', '–', '⁻'])
        };
        let divides = |&at: &usize| {
            let is_joined = self.gap_before(at).starts_with('_') && unit_at(at - 1).is_some();
            let is_divided = self.gap_before(at).contains('/')
                || self.is_at(at - 1, Words("per"))
                || is_inverse(at);
            unit_at(at).is_some() && (is_joined || is_divided)
        };
        let below = (1..count).rfind(divides)?;
        let above = (0..below).rfind(|&at| unit_at(at).is_some())?;
        let (numerator, is_mass) = unit_at(above)?;
        let (denominator, is_per_mass) = unit_at(below)?;
        if is_mass && !is_per_mass {
            return None;
        }
        let size = self.figures.iter().find_map(|figure| match figure.role {
            Role::Per(exponent) => Some(exponent),
            _ => None,
        });
        let inner_start = above + 1 + usize::from(self.is_at(above + 1, LINKS));
        let inner = inner_start..below - usize::from(self.is_at(below - 1, Words("per")));
        let names_nothing = self
            .words_in(0..above)
            .all(|word| is_among(word, &[ABOUT_SOLUTE, MEASURED]));
        Some(Parts {
            basis: Some(basis_of(is_mass)),
            denominator: Some(basis_of(is_per_mass)),
            exponent: numerator - denominator - size.unwrap_or(0),
            has_symbol: false,
            subject: if names_nothing && !inner.is_empty() {
                inner
            } else {
                0..above
            },
            tail: below + 1 + usize::from(is_inverse(below))..count,
        })
    }

    /// A per cent or a fraction, with its basis in words or as the symbol `x`, `z` or `w`.
    fn share(&self) -> Option<Parts> {
        let count = self.words.len();
        let scale = (0..count).rfind(|&at| {
            [PERCENT, PER_MILLE, FRACTION]
                .iter()
                .any(|&set| self.is_at(at, set))
        });
        // The unit is the run of unit words around the per cent or fraction.
        let in_unit = |at: usize| {
            [MOLE, MASS, PERCENT, PER_MILLE, FRACTION, LINKS]
                .iter()
                .any(|&set| self.is_at(at, set))
        };
        let mut run = scale.map_or(0..0, |at| {
            let start = (0..at)
                .rfind(|&before| !in_unit(before))
                .map_or(0, |before| before + 1);
            let end = (at..).find(|&after| !in_unit(after)).unwrap_or(at);
            start
                ..(at..end)
                    .rfind(|&last| !self.is_at(last, LINKS))
                    .map_or(end, |last| last + 1)
        });
        let basis_at = |at: usize, mole: Words, mass: Words| {
            (self.is_at(at, mole) || self.is_at(at, mass)).then(|| basis_of(self.is_at(at, mass)))
        };
        let symbol_at = |at: usize| basis_at(at, Words("x z zi"), Words("w"));
        let mut stated = run.clone().find_map(|at| basis_at(at, MOLE, MASS));
        // A symbol may close the header, as in `n-C28 (100 x)`.
        if scale.is_none()
            && count > 1
            && symbol_at(0).is_none()
            && self.gap_before(count - 1).contains(['(', '[', ','])
        {
            stated = Some(symbol_at(count - 1)?);
            run = count - 1..count;
        }
        let symbol = if run.contains(&0) { None } else { symbol_at(0) };
        if run.is_empty() && symbol.is_none() {
            return None;
        }
        let first = usize::from(symbol.is_some());
        Some(Parts {
            basis: stated.or(symbol),
            denominator: None,
            exponent: if run.clone().any(|at| self.is_at(at, PERCENT)) {
                -2
            } else if run.clone().any(|at| self.is_at(at, PER_MILLE)) {
                -3
            } else {
                0
            },
            has_symbol: symbol.is_some(),
            subject: if run.is_empty() {
                first..count
            } else {
                first..run.start
            },
            tail: if run.is_empty() { 0..0 } else { run.end..count },
        })
    }

    /// The tail without its first link.
    fn after_link(&self, parts: &Parts) -> Range<usize> {
        let is_link = |&at: &usize| {
            self.is_at(at, LINKS) || self.is_at(at, PER) || self.is_at(at, Words("to the"))
        };
        let start = parts.tail.clone().find(|at| !is_link(at));
        start.unwrap_or(parts.tail.end)..parts.tail.end
    }

    /// Whether the name stands after the unit, as in `mole fraction of n-C28`.
    fn is_named_last(&self, parts: &Parts) -> bool {
        let name = self.after_link(parts);
        let names_whole = self.words_in(name.clone()).all(|word| SAMPLE.has(word))
            && parts.exponent < -2
            || parts.denominator.is_some() && self.is_at(name.start, SOLVENT)
            || name.start > parts.tail.start && self.is_at(name.start, Words("total"));
        parts.subject.is_empty() && !names_whole
    }

    /// The power of ten that the header's factor adds to the unit. Nothing if it is unclear.
    pub(super) fn factor_of(&self, parts: &Parts) -> Option<i32> {
        match self.factors().collect::<Vec<_>>()[..] {
            [] => Some(0),
            // A per cent times 100 may only say how the per cent came about.
            [Role::Before(2 | -2) | Role::After(2 | -2) | Role::OfUnit(2 | -2)]
                if parts.exponent == -2 =>
            {
                None
            }
            [Role::Before(exponent)] if exponent > 0 => Some(-exponent),
            // Nobody tabulates a share in units above the whole, so the factor's sign does not matter.
            [Role::Before(exponent) | Role::After(exponent) | Role::OfUnit(exponent)]
                if parts.exponent + exponent.abs() > 0 =>
            {
                Some(-exponent.abs())
            }
            [Role::OfUnit(exponent)] => Some(exponent),
            _ => None,
        }
    }

    pub fn amount(&self) -> Option<Amount<'_>> {
        self.amount_by(None)
    }

    /// The same, where a bare per cent is by mass.
    pub fn amount_or_percent(&self) -> Option<Amount<'_>> {
        self.amount_by(self.is_percent().then_some(Basis::Mass))
    }

    fn amount_by(&self, assumed: Option<Basis>) -> Option<Amount<'_>> {
        let parts = self.parts()?;
        let name = if self.is_named_last(&parts) {
            self.after_link(&parts)
        } else {
            parts.subject.clone()
        };
        let exponent = parts.exponent + self.factor_of(&parts).unwrap_or(0);
        Some(Amount {
            basis: parts.basis.or(assumed)?,
            unit: Unit {
                scale: 1.0 / 10f64.powi(-exponent),
                offset: 0.0,
            },
            of: self.written(name.clone()),
            prefixed: parts.has_symbol && !name.is_empty(),
        })
    }

    /// The basis of the denominator, where it is not that of the amount, as in a molality.
    pub fn other_basis_below(&self) -> Option<Basis> {
        let parts = self.parts()?;
        parts
            .denominator
            .filter(|&below| Some(below) != parts.basis)
    }

    /// What the amount is a share of, and the words after its unit that say neither that nor what it is an amount of.
    pub fn whole(&self) -> (Whole<'_>, Vec<&str>) {
        let Some(parts) = self.parts() else {
            return (Whole::Unstated, Vec::new());
        };
        let mut name = self.after_link(&parts);
        let is_linked = name.start > parts.tail.start;
        let is_inside = self.is_at(parts.tail.start, Words("in"));
        let is_ratio = parts.denominator.is_some() || parts.exponent < -3;
        let is_molality = self.other_basis_below().is_some();
        let is_per_hundred = self
            .figures
            .iter()
            .any(|figure| matches!(figure.role, Role::Per(_)));
        let unstated = match parts.denominator {
            _ if is_molality => Whole::Per(""),
            Some(Basis::Mass)
                if is_per_hundred || self.has(ABOUT_SOLUTE) && parts.exponent > -4 =>
            {
                Whole::Open
            }
            _ => Whole::Unstated,
        };
        // The name of the whole ends with its bracket, or at a condition.
        let is_beyond = |&at: &usize| {
            self.words[at].text.is_empty()
                || (at > name.start || !is_linked) && self.gap_before(at).contains([')', ']', ';'])
                || self.is_at(at, Words("by"))
                || self.is_at(at, MEASURED)
        };
        let says_whole = (is_linked && !self.is_at(parts.tail.start, Words("by")) || is_ratio)
            && (!self.is_named_last(&parts) || is_ratio || is_inside);
        name.end = if says_whole {
            name.clone().find(is_beyond).unwrap_or(name.end)
        } else {
            name.start
        };
        let is_subject = self.is_named_last(&parts) && !says_whole;
        let rest = if is_subject {
            Vec::new()
        } else {
            self.words_in(name.end..parts.tail.end).collect()
        };
        let own = |at: &usize| {
            !self.is_at(*at, SOLVENT)
                && !self.is_at(*at, Words("solution"))
                && !self.is_at(*at, JOINING)
        };
        let proper = name.clone().find(own).zip(name.clone().rfind(own));
        let proper = proper.map_or("", |(first, last)| self.written(first..last + 1));
        let whole = if name.is_empty() {
            unstated
        } else if self
            .words_in(name.clone())
            .all(|word| is_among(word, &[SAMPLE, JOINING]))
        {
            Whole::Sample
        } else if name.clone().any(|at| self.is_at(at, Words("solution")))
            || is_inside && unstated == Whole::Unstated
        {
            Whole::In(proper)
        } else if is_inside && unstated == Whole::Open {
            Whole::Open
        } else {
            Whole::Per(proper)
        };
        (whole, rest)
    }

    pub fn is_percent(&self) -> bool {
        self.has(PERCENT)
    }

    /// Whether it holds a part of some whole, whether or not it says by what.
    pub fn is_like_an_amount(&self) -> bool {
        self.amount().is_some()
            || [PERCENT, FRACTION, Words("wt mass weight amount yield")]
                .iter()
                .any(|&set| self.has(set))
    }

    pub fn speaks_of_wax(&self) -> bool {
        let has_stem = self.words().any(|word| {
            ["solid", "wax", "precip"]
                .iter()
                .any(|stem| word.starts_with(stem))
        });
        (has_stem || self.has(WAX)) && self.temperature().is_none()
    }

    /// Whether it names wax at the row's temperature and nothing else, in whichever unit. The wax may be the dissolved.
    pub fn is_wax_or_dissolved(&self) -> bool {
        let name = Header::new(
            self.amount_or_percent()
                .map_or(&self.text, |amount| amount.of),
        );
        let belongs = |word: &str| {
            is_among(
                word,
                &[
                    WAX, ABOUT_WAX, DISSOLVED, MEASURED, JOINING, PERCENT, FRACTION,
                ],
            )
        };
        let is_named = name.has(WAX) && name.words().all(belongs)
            || name.is(&["waxcontent", "solidcontent", "waxamount", "solidamount"]);
        let is_inside_wax = ["inwax", "insolid", "inthewax"]
            .iter()
            .any(|words| name.key().contains(words));
        is_named && !is_inside_wax && self.values().all(|(_, value)| value != Value::Temperature)
    }

    /// Whether it names all the wax that a sample holds, solid or not.
    pub fn is_total_wax(&self) -> bool {
        self.is_wax()
            && self.has(Words("wax"))
            && self.has(Words("total content"))
            && !self.has(Words("precipitated solid cumulative"))
            && matches!(self.whole().0, Whole::Unstated | Whole::Sample)
    }

    /// Whether it names the solid wax and nothing else, in whichever unit.
    pub fn is_wax(&self) -> bool {
        self.is_wax_or_dissolved() && !self.has(DISSOLVED)
    }
}
