//! Headers and titles of an assay: its distillation curve, and the contents of the whole oil.

use super::header::Header;
use crate::fluid::units::Unit;

const VOLUME: &[&str] = &["vol", "volume", "volumetric", "lv", "v"];
/// These say that each row includes those above it.
pub const CUMULATIVE: &[&str] = &[
    "cumulative",
    "cum",
    "cumul",
    "accumulated",
    "distilled",
    "recovered",
    "off",
];
/// These say so only of a curve by volume.
const CUMULATIVE_VOLUME: &[&str] = &["evaporated", "recovery"];
/// The parts of an oil that an assay also gives by volume.
const OTHER_VOLUMES: &[&str] = &[
    "paraffin",
    "naphthene",
    "aromatic",
    "olefin",
    "saturate",
    "alkane",
    "water",
    "sediment",
    "wax",
    "solid",
    "loss",
    "residue",
    "mid",
    "sulf",
    "sulph",
];
const TRUE_BOILING: &[&str] = &["tbp", "trueboiling", "d2892", "d5236"];
const FLASK: &[&str] = &[
    "d86", "d1160", "iso3405", "en3405", "ip123", "engler", "gost2177", "efv",
];
const SIMULATED: &[&str] = &[
    "simdist",
    "simdis",
    "simulated",
    "d2887",
    "d7169",
    "d6352",
    "d7500",
    "htsd",
];

impl Header {
    /// Whether some words in a row spell one of `names`, as `ASTM D-86` and `ASTMD86` do.
    fn spells(&self, names: &[&str]) -> bool {
        let is_named = |phrase: &str| names.contains(&phrase.trim_start_matches("astm"));
        self.phrase(|phrase| is_named(phrase).then_some(()))
            .is_some()
    }

    pub fn names_volume(&self) -> bool {
        self.mentions(VOLUME)
    }

    pub fn is_cumulative(&self) -> bool {
        self.mentions(CUMULATIVE) || self.mentions(CUMULATIVE_VOLUME)
    }

    pub fn names_true_boiling(&self) -> bool {
        self.spells(TRUE_BOILING)
    }

    /// A distillation without a column, such as ASTM D86.
    pub fn names_flask_distillation(&self) -> bool {
        self.spells(FLASK)
    }

    pub fn names_simulated_distillation(&self) -> bool {
        self.spells(SIMULATED)
    }

    /// If this may be the volume of a distillation curve: its unit, to fractions.
    pub fn distilled_volume(&self) -> Option<Unit> {
        let is_other = self
            .words()
            .any(|word| OTHER_VOLUMES.iter().any(|stem| word.contains(stem)));
        if is_other
            || self.is_uncertainty()
            || self.amount().is_some()
            || !(self.names_volume() || self.is_cumulative())
        {
            None
        } else if self.is_percent() {
            Some(Unit {
                scale: 0.01,
                offset: 0.0,
            })
        } else {
            self.mentions(&["fraction", "frac"]).then_some(Unit::ONE)
        }
    }

    pub fn names_mass(&self) -> bool {
        self.mentions(&["wt", "wgt", "weight", "mass", "w", "m"])
    }

    /// Whether this may be each cut's own share of the volume.
    pub fn is_volume_yield(&self) -> bool {
        self.distilled_volume().is_some() && self.names_volume() && !self.is_cumulative()
    }

    /// Whether a row of an assay with this label holds the per cent of the crude that each cut is.
    pub fn is_yield(&self) -> bool {
        const PLAIN: &[&str] = &[
            "yield",
            "yields",
            "tbp",
            "liquid",
            "incremental",
            "whole",
            "cut",
            "fraction",
            "on",
            "of",
            "by",
            "crude",
            "%",
            "pct",
            "percent",
        ];
        let is_plain = |word: &str| {
            PLAIN.contains(&word) || VOLUME.contains(&word) || Header::new(word).names_mass()
        };
        self.is_percent()
            && (self.names_volume() || self.names_mass())
            && !self.is_cumulative()
            && self.words().all(is_plain)
    }

    /// If this may be the temperature of a distillation curve: its unit, where one is given.
    pub fn of_distillation(&self) -> Option<Option<Unit>> {
        if self.is_uncertainty() || self.names_wat() || self.is_percent() {
            return None;
        }
        let (_, unit) = self.split(Unit::temperature);
        let names_method = self.names_flask_distillation()
            || self.names_simulated_distillation()
            || self.names_true_boiling()
            || self.mentions(&["distillation"]);
        let is_curve = self.boiling().is_some()
            || self.temperature().is_some()
            || names_method && unit.is_some();
        is_curve.then_some(unit)
    }

    /// Whether this is the per cent of all paraffins, straight and branched together.
    pub fn is_paraffin_content(&self) -> bool {
        self.mentions(&["paraffin", "paraffins"])
            && self.is_percent()
            && (self.names_volume() || self.mentions(&["content"]))
            && !self.mentions(&["n", "normal", "i", "iso", "cyclo", "wax"])
            && !self.is_uncertainty()
    }

    /// Whether this is the mass % of wax in the whole oil.
    pub fn is_wax_content(&self) -> bool {
        self.mentions(&["wax"]) && self.is_wax() && self.is_percent() && !self.is_cumulative()
    }
}
