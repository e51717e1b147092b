//! Headers of a component's molar mass and density, in their usual spellings.

use super::header::Header;
use crate::fluid::units::{Unit, density_of_api};

const MOLAR_MASS: &[&str] = &[
    "mw",
    "mwt",
    "molwt",
    "molwgt",
    "molweight",
    "moleweight",
    "molewt",
    "molecularwt",
    "molecularweight",
    "molecularmass",
    "molarmass",
    "molarweight",
    "molmass",
    "molmasse",
    "massamolar",
    "masamolar",
    "massemolaire",
    "pesomolecular",
    "молярнаямасса",
    "молекулярнаямасса",
    "分子量",
    "摩尔质量",
    "분자량",
];
const DENSITY: &[&str] = &[
    "density",
    "dens",
    "rho",
    "ρ",
    "liquiddensity",
    "relativedensity",
    "sg",
    "spgr",
    "specificgravity",
    "api",
    "apigravity",
    "dichte",
    "densidade",
    "densidad",
    "densité",
    "плотность",
    "密度",
    "밀도",
];

/// A column of a property.
pub struct Property<'a, U> {
    /// The sample or stream that the header names, if any.
    pub of: &'a str,
    pub unit: U,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum DensityUnit {
    Stated(Unit),
    Api,
    /// A liquid's density is near 1 in g/cm³ and near 1000 in kg/m³, so the value tells.
    Unstated,
}

impl DensityUnit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Stated(Unit { scale: 1.0, .. }) => "g/cm³",
            Self::Stated(Unit { scale: 0.001, .. }) => "kg/m³",
            Self::Stated(_) => "lb/ft³",
            Self::Api => "°API",
            Self::Unstated => "g/cm³, or kg/m³ above 100",
        }
    }

    pub fn in_g_cm3(self, value: f64) -> f64 {
        match self {
            Self::Stated(unit) => unit.convert(value),
            Self::Api => density_of_api(value),
            Self::Unstated if value > 100.0 => value / 1e3,
            Self::Unstated => value,
        }
    }
}

impl Header {
    fn property(
        &self,
        names: &[&str],
        unit: fn(&str) -> Option<Unit>,
    ) -> Option<Property<'_, Option<Unit>>> {
        if self.is_uncertainty() || self.is_percent() {
            return None;
        }
        let name = self
            .phrase(|phrase| names.contains(&phrase).then_some(()))
            .map(|(run, ())| run);
        let unit =
            self.phrase(|phrase| unit(phrase).filter(|_| !phrase.starts_with(char::is_numeric)));
        // A symbol may stand for the name before a unit, as in `M (g/mol)`.
        let by_symbol = |start: usize| {
            if start > 0 && ["m", "d"].contains(&self.words[start - 1].text.as_str()) {
                start - 1
            } else {
                start
            }
        };
        let start = name
            .map(|run| run.start)
            .or(unit.as_ref().map(|(run, _)| by_symbol(run.start)))?;
        Some(Property {
            of: self.written(0..start),
            unit: unit.map(|(_, unit)| unit),
        })
    }

    /// The words of a molar mass or a density that are neither its name nor its unit.
    pub fn beside_property(&self) -> Vec<&str> {
        let is_name = |phrase: &str| {
            (MOLAR_MASS.contains(&phrase) || DENSITY.contains(&phrase)).then_some(())
        };
        let is_unit = |phrase: &str| Unit::molar_mass(phrase).or(Unit::density(phrase)).map(drop);
        let runs = [self.phrase(is_name), self.phrase(is_unit)];
        let is_taken = |at: &usize| runs.iter().flatten().any(|(run, ())| run.contains(at));
        let others = (0..self.words.len())
            .filter(|at| !is_taken(at))
            .flat_map(|at| self.words_in(at..at + 1));
        others
            .filter(|word| is_name(word).is_none() && *word != "gravity")
            .collect()
    }

    pub fn molar_mass(&self) -> Option<Property<'_, Option<Unit>>> {
        self.property(MOLAR_MASS, Unit::molar_mass)
            .filter(|_| !self.is_heat_flow() && !self.mentions(&["volume", "cm3", "m3"]))
    }

    pub fn density(&self) -> Option<Property<'_, DensityUnit>> {
        let Property { of, unit } = self
            .property(DENSITY, Unit::density)
            .filter(|_| self.pressure().is_none() && !self.mentions(&["air", "gas"]))?;
        let unit = if self.mentions(&["api"]) {
            DensityUnit::Api
        } else {
            unit.map_or(DensityUnit::Unstated, DensityUnit::Stated)
        };
        Some(Property { of, unit })
    }
}
