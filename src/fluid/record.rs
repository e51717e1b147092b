//! An oil as a parameter file stores it: its analysis, its recipe and its gas.

use super::analysis::{Analysis, BulkDensity, Cut, Part};
use super::characterise::{Edition, Origin};
use super::component::LONGEST;
use super::recipe::Recipe;
use super::{Basis, Component, Family, Fluid, Library};
use crate::error::{Error, Result};
use serde::{Deserialize, Serialize};
use serde_saphyr::FlowMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Two analyses whose numbers agree to this share are one analysis, saved twice.
const SAME_TO: f64 = 1e-4;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Record {
    pub name: String,
    basis: Basis,
    analysis: Vec<FlowMap<Row>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bulk_density: Option<BulkDensity>,
    #[serde(default)]
    recipe: Recipe,
    /// In moles.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    gas: Vec<FlowMap<Row>>,
    /// Those that the built-in library lacks, or has with other constants.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    components: Vec<FlowMap<Component>>,
}

/// A component, a cut, a plus fraction or a series of n-paraffins, with its fraction of the whole.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Row {
    #[serde(skip_serializing_if = "Option::is_none")]
    component: Option<Arc<str>>,
    /// With `carbons`, it defines a pseudo-component.
    #[serde(skip_serializing_if = "Option::is_none")]
    family: Option<Family>,
    #[serde(skip_serializing_if = "Option::is_none")]
    carbons: Option<f64>,
    /// The first and the last carbon number.
    #[serde(skip_serializing_if = "Option::is_none")]
    cut: Option<[u32; 2]>,
    /// The first carbon number.
    #[serde(skip_serializing_if = "Option::is_none")]
    plus: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    series: Option<[u32; 2]>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    all_n_paraffin: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    molar_mass_g_mol: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    density_g_cm3: Option<f64>,
    /// How the first release read this cut, where that differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    first_reading: Option<Box<Row>>,
    amount: f64,
}

fn is_built_in(component: &Component) -> bool {
    Library::built_in()
        .find(&component.name)
        .is_some_and(|known| *known == *component)
}

fn is_pseudo(component: &Component) -> bool {
    component.chain().is_none()
        && *component == Component::of_family(&component.name, component.family, component.carbons)
}

fn damaged(what: &str) -> Error {
    Error::input(
        format!("the `oil` has {what}"),
        "use the file as waxfit wrote it",
    )
}

impl Row {
    fn of((part, amount): &(Part, f64)) -> FlowMap<Self> {
        let mut row = Self {
            amount: *amount,
            ..Self::default()
        };
        match part {
            Part::Known(component) => {
                row.component = Some(component.name.clone());
                if !is_built_in(component) && is_pseudo(component) {
                    row.family = Some(component.family);
                    row.carbons = Some(component.carbons);
                }
            }
            Part::Range(first, last) => row.series = Some([*first, *last]),
            Part::Cut(cut) => {
                row.cut = cut.last.map(|last| [cut.first, last]);
                row.plus = cut.last.is_none().then_some(cut.first);
                row.all_n_paraffin = cut.paraffinic;
                row.molar_mass_g_mol = Some(cut.molar_mass);
                row.density_g_cm3 = cut.density;
                row.first_reading = cut
                    .first_reading
                    .as_ref()
                    .map(|part| Box::new(Self::of(&((**part).clone(), *amount)).0));
            }
        }
        FlowMap(row)
    }

    fn known(&self, library: &Library) -> Result<Arc<Component>> {
        let name = self
            .component
            .as_deref()
            .ok_or_else(|| damaged("a row that names no component"))?;
        match self.family.zip(self.carbons) {
            Some((family, carbons))
                if family != Family::Paraffin && (1.0..1e3).contains(&carbons) =>
            {
                Ok(Arc::new(Component::of_family(name, family, carbons)))
            }
            Some(_) => Err(damaged("a pseudo-component that cannot be")),
            None => library.get(name),
        }
    }

    fn cut(&self, first: u32, last: Option<u32>, library: &Library) -> Result<Part> {
        let molar_mass = self
            .molar_mass_g_mol
            .filter(|mass| (16.0..1e4).contains(mass));
        let is_possible = self.density_g_cm3.is_none_or(|density| density > 0.0)
            && first >= 1
            && first <= last.unwrap_or(LONGEST);
        match molar_mass {
            Some(molar_mass) if is_possible => Ok(Part::Cut(Cut {
                density: self.density_g_cm3,
                paraffinic: self.all_n_paraffin,
                first_reading: self
                    .first_reading
                    .as_ref()
                    .map(|row| row.part(library).map(Box::new))
                    .transpose()?,
                ..Cut::new(first, last, molar_mass)
            })),
            _ => Err(damaged("a cut that cannot be")),
        }
    }

    fn part(&self, library: &Library) -> Result<Part> {
        match (&self.component, self.cut, self.plus, self.series) {
            _ if !(0.0..1e300).contains(&self.amount) => Err(damaged("an amount that cannot be")),
            (Some(_), None, None, None) => self.known(library).map(Part::Known),
            (None, Some([first, last]), None, None) => self.cut(first, Some(last), library),
            (None, None, Some(first), None) => self.cut(first, None, library),
            (None, None, None, Some([first, last])) if first <= last && last <= LONGEST => {
                Ok(Part::Range(first, last))
            }
            _ => Err(damaged(
                "a row that is not one component, cut, plus fraction or series",
            )),
        }
    }
}

impl Record {
    pub fn of(name: &str, origin: &Origin) -> Self {
        let analysis = origin.analysis_as_read();
        let gas = origin
            .gas
            .as_ref()
            .map(|gas| gas.as_analysis().parts)
            .unwrap_or_default();
        let listed = analysis
            .parts
            .iter()
            .chain(&gas)
            .filter_map(|(part, _)| match part {
                Part::Known(component) => Some(component),
                _ => None,
            });
        let own: BTreeMap<&str, &Component> = listed
            .chain(origin.library.alkanes())
            .filter(|component| !is_built_in(component) && !is_pseudo(component))
            .map(|component| (&*component.name, &**component))
            .collect();
        Self {
            name: name.into(),
            basis: analysis.basis,
            analysis: analysis.parts.iter().map(Row::of).collect(),
            bulk_density: analysis.bulk_density,
            recipe: origin.recipe.clone(),
            gas: gas.iter().map(Row::of).collect(),
            components: own.into_values().cloned().map(FlowMap).collect(),
        }
    }

    pub fn origin(&self) -> Result<Origin> {
        self.recipe.check()?;
        let mut library = Library::built_in();
        for FlowMap(component) in &self.components {
            let constants = [
                component.molar_mass,
                component.critical.temperature,
                component.critical.pressure,
            ];
            if !constants
                .iter()
                .all(|constant| (1e-3..1e4).contains(constant))
            {
                return Err(damaged("a component that cannot be"));
            }
            Arc::make_mut(&mut library)
                .insert(Arc::new(component.clone()), [&*component.name].into_iter())?;
        }
        let parts = self
            .analysis
            .iter()
            .map(|FlowMap(row)| Ok((row.part(&library)?, row.amount)));
        let analysis = Analysis {
            parts: parts.collect::<Result<_>>()?,
            basis: self.basis,
            bulk_density: self.bulk_density,
        };
        let gas = self
            .gas
            .iter()
            .map(|FlowMap(row)| Ok((row.known(&library)?, row.amount)));
        let gas: Vec<_> = gas.collect::<Result<_>>()?;
        Ok(Origin {
            recipe: self.recipe.clone(),
            gas: (!gas.is_empty()).then(|| Fluid::exactly(gas)).transpose()?,
            ..Origin::of(analysis, library)
        })
    }
}

/// Each part's share of the mass, and its molar mass, by its name.
fn composition(analysis: &Analysis) -> BTreeMap<String, [f64; 2]> {
    let total: f64 = analysis.masses().map(|(_, mass)| mass).sum();
    let mut parts = BTreeMap::<String, [f64; 2]>::new();
    for (part, mass) in analysis.masses().filter(|(_, mass)| *mass > 0.0) {
        let name = match part {
            Part::Known(component) => component.name.to_string(),
            Part::Range(first, last) => format!("{first}..{last}"),
            Part::Cut(cut) => cut.name(),
        };
        parts.entry(name).or_insert([0.0, part.molar_mass()])[0] += mass / total;
    }
    parts
}

impl Origin {
    /// Whether a fluid was made from this analysis, whatever its recipe. `edition` is the one that this was read in.
    pub fn is_analysis_of(&self, fluid: &Fluid, edition: Edition) -> bool {
        let agree = |a: f64, b: f64| (a - b).abs() <= SAME_TO * a.abs();
        let total =
            |analysis: &Analysis| analysis.parts.iter().map(|(_, amount)| amount).sum::<f64>();
        let other = Self {
            edition,
            ..fluid.origin().into_owned()
        };
        // A partial analysis says how much of the oil it is.
        let is_partial = self.recipe.paraffin_mass_pct.is_none() && self.recipe.adds_solvent();
        if is_partial && !agree(total(&self.analysis), total(&other.analysis)) {
            return false;
        }
        let own = composition(&self.analysis);
        let others = composition(&other.analysis_as_read());
        own.keys().eq(others.keys())
            && own
                .values()
                .flatten()
                .zip(others.values().flatten())
                .all(|(&a, &b)| agree(a, b))
    }
}
