//! Headers of amounts: by mass or by moles, and in which unit.

use super::header::Header;
use crate::fluid::Basis;
use crate::fluid::units::Unit;

const MOLE: &[&str] = &[
    "mol",
    "mole",
    "moles",
    "molar",
    "мол",
    "мольн",
    "摩尔",
    "摩尔分数",
    "モル",
    "몰",
];
const MASS: &[&str] = &[
    "wt",
    "wgt",
    "mass",
    "weight",
    "w",
    "m",
    "масс",
    "мас",
    "massa",
    "masse",
    "peso",
    "gew",
    "质量",
    "质量分数",
    "質量",
    "重量",
    "중량",
];
const PERCENT: &[&str] = &["%", "pct", "percent", "percentage"];
const FRACTION: &[&str] = &["fraction", "fractions", "frac", "доля"];
const LINKS: &[&str] = &["of", "by", "in"];
/// Words for the whole that an amount is a part of, as in `µg/g oil`.
const WHOLE: &[&str] = &[
    "oil", "ofoil", "crude", "crudeoil", "wholeoil", "sample", "ofsample",
];

const WAX: &[&str] = &[
    "solid",
    "solids",
    "wax",
    "waxes",
    "precipitate",
    "precipitated",
    "precipitation",
    "crystals",
    "析蜡量",
    "累积析蜡量",
];
/// These leave a header with the meaning of the wax that is solid.
const ABOUT_WAX: &[&str] = &[
    "content",
    "amount",
    "cumulative",
    "cumulated",
    "cum",
    "accumulated",
    "total",
    "measured",
    "exp",
    "experimental",
    "observed",
    "formed",
    "phase",
    "paraffin",
    "dsc",
    "nmr",
    "oil",
    "feed",
    "sample",
    "the",
];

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

fn scaled(scale: f64) -> Unit {
    Unit { scale, offset: 0.0 }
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
        let scale = match self.unit.scale {
            1.0 => "fraction",
            0.01 => "%",
            0.001 => "per mille",
            1e-6 => "ppm",
            _ => "ppb",
        };
        format!("{basis} {scale}")
    }
}

/// The unit that a cell of amounts carries itself.
pub fn percent(unit: &str) -> Option<Unit> {
    let of_header = || {
        Header::new(unit)
            .amount()
            .map(|amount| amount.unit)
            .filter(|unit| unit.scale < 1.0)
    };
    if unit == "%" {
        Some(scaled(0.01))
    } else {
        of_header()
    }
}

/// Units that say both the basis and the scale. Plain ppm is by mass, as laboratories use it for liquids.
fn ratio(unit: &str) -> Option<(Basis, f64)> {
    Some(match unit {
        "ppm" | "ppmw" | "ppmwt" | "wtppm" | "wppm" | "massppm" | "µgg" | "μgg" | "ugg"
        | "mgkg" | "µgg1" | "μgg1" => (Basis::Mass, 1e-6),
        "ppmmol" | "molppm" | "moleppm" | "ppmmolar" => (Basis::Mole, 1e-6),
        "ppb" | "ngg" | "µgkg" | "μgkg" => (Basis::Mass, 1e-9),
        "mgg" | "gkg" | "mgg1" | "µgmg" | "μgmg" | "ngµg" => (Basis::Mass, 1e-3),
        "g100g" => (Basis::Mass, 0.01),
        "kgkg" => (Basis::Mass, 1.0),
        "molmol" | "molarcomposition" => (Basis::Mole, 1.0),
        _ => return None,
    })
}

impl Header {
    pub fn amount(&self) -> Option<Amount<'_>> {
        self.share().or_else(|| self.ratio())
    }

    fn ratio(&self) -> Option<Amount<'_>> {
        let (run, (basis, scale)) = self.phrase(ratio)?;
        let after = run.end..self.words.len();
        let is_percent = self.mentions(PERCENT) && scale == 1.0;
        let name = if run.start > 0
            || is_percent
            || WHOLE.contains(&self.joined(after.clone()).as_str())
        {
            0..run.start
        } else {
            after
        };
        Some(Amount {
            basis,
            unit: scaled(if is_percent { 0.01 } else { scale }),
            of: self.written(name),
            prefixed: false,
        })
    }

    /// A per cent or a fraction, with its basis in words or as a leading `x`, `z` or `w`.
    fn share(&self) -> Option<Amount<'_>> {
        let count = self.words.len();
        let among =
            |at: usize, set: &[&str]| at < count && set.contains(&self.words[at].text.as_str());
        let scale = (0..count).rfind(|&at| among(at, PERCENT) || among(at, FRACTION));
        let unit = scaled(if scale.is_some_and(|at| among(at, PERCENT)) {
            0.01
        } else {
            1.0
        });
        // The unit is the run of unit words around the per cent or fraction.
        let in_unit = |at: usize| {
            [MOLE, MASS, PERCENT, FRACTION, LINKS]
                .iter()
                .any(|set| among(at, set))
        };
        let run = scale.map_or(0..0, |at| {
            let start = (0..at)
                .rfind(|&before| !in_unit(before))
                .map_or(0, |before| before + 1);
            start..(at..).find(|&after| !in_unit(after)).unwrap_or(at)
        });
        let basis_of = |at: usize, mole: &[&str], mass: &[&str]| {
            among(at, mole)
                .then_some(Basis::Mole)
                .or(among(at, mass).then_some(Basis::Mass))
        };
        let stated = run.clone().find_map(|at| basis_of(at, MOLE, MASS));
        let symbol = basis_of(0, &["x", "z", "zi"], &["w"]).filter(|_| !run.contains(&0));
        let first = usize::from(symbol.is_some());
        let name = if run.is_empty() {
            first..count
        } else if run.start > first {
            first..run.start
        } else {
            run.end..count
        };
        let of = self.written(name);
        Some(Amount {
            basis: stated.or(symbol)?,
            unit,
            of,
            prefixed: symbol.is_some() && !of.is_empty(),
        })
    }

    pub fn is_percent(&self) -> bool {
        self.mentions(PERCENT)
    }

    /// Whether it holds a part of some whole, whether or not it says by what.
    pub fn is_like_an_amount(&self) -> bool {
        self.amount().is_some()
            || [
                PERCENT,
                FRACTION,
                &["wt", "mass", "weight", "amount", "yield"],
            ]
            .iter()
            .any(|set| self.mentions(set))
    }

    pub fn speaks_of_wax(&self) -> bool {
        let has_stem = self.words().any(|word| {
            ["solid", "wax", "precip"]
                .iter()
                .any(|stem| word.starts_with(stem))
        });
        (has_stem || self.mentions(WAX)) && self.temperature().is_none()
    }

    /// Whether it names the solid wax and nothing else, in whichever unit.
    pub fn is_wax(&self) -> bool {
        let name = Header::new(self.amount().map_or(&self.text, |amount| amount.of));
        let belongs = |word: &str| {
            [WAX, ABOUT_WAX, PERCENT, FRACTION, LINKS]
                .iter()
                .any(|set| set.contains(&word))
        };
        name.mentions(WAX) && name.words().all(belongs)
            || name.is(&["waxcontent", "solidcontent", "waxamount", "solidamount"])
    }
}
