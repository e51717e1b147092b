//! A user's own compounds: the crystal of a solute, and what a model needs, ignores or assumes of them.

use super::Model;
use super::crystal::{Crystal, Step};
use super::formulas::Variable;
use super::liquid::FluidPart;
use super::parameters::{Key, Values};
use super::pressure::NEARLY_AMBIENT;
use super::properties::{Change, Crystals, Melting};
use super::solid::SolidPart;
use crate::error::{Failure, Kind, Notice};
use crate::fluid::component::Constant;
use crate::fluid::{Component, Family, Fluid, Library};
use crate::math::Scalar;

const MELTING_TEMPERATURE: &str = "melting_temperature";
const MELTING_ENTHALPY: &str = "melting_enthalpy";
const OTHER_LIQUIDS: &str =
    "`fluid: ideal`, `nrtl` or `margules` in the `model` of a campaign or a parameter file";

/// The pure crystal of a solute, from its table and from the parameters and formulas that name it.
///
/// ln(x γ) = −ΔHm/R (1/T − 1/Tm) − ΔHtr/R (1/T − 1/Ttr) + ΔCp/R (Tm/T − 1 − ln(Tm/T)), with the second term only below Ttr.
pub(super) fn crystal<D: Scalar>(
    component: &Component,
    crystals: &Crystals<D>,
    values: Values<D>,
) -> Option<Crystal<D>> {
    let solute = component.solute?;
    let melting = component.freezing?;
    let change = |(temperature, enthalpy)| Change {
        temperature,
        enthalpy,
    };
    let tabulated = Melting {
        melting: change(melting),
        transition: change(solute.transition.unwrap_or((melting.0, 0.0))),
        // Only solid solutions use it.
        sublimation: 0.0,
        has_stated_melting_point: false,
        has_stated_enthalpy: false,
    };
    let pure = match values.formulas {
        None => tabulated.lifted(),
        Some(formulas) => tabulated.restated(formulas.of_former(component, &tabulated), None),
    };
    let (temperature, enthalpy) = crystals.replaced(component, pure.melting);
    // A melting point that was set below the transition takes that with it.
    let is_below = temperature.value() < pure.transition.temperature.value();
    let transition = Step::new(
        if is_below {
            temperature
        } else {
            pure.transition.temperature
        },
        pure.transition.enthalpy,
    );
    let crystal = Crystal {
        reverts: true,
        ..Crystal::new(Step::new(temperature, enthalpy), Some(transition))
    };
    let heat_capacity = values
        .formulas
        .and_then(|formulas| formulas.heat_capacity(component, &pure, temperature))
        .or(solute.heat_capacity.map(D::of));
    Some(heat_capacity.map_or(crystal, |jump| crystal.with_only_heat_capacity(jump)))
}

/// The value that a components table gives a parameter such as `melting_enthalpy/NAME`.
pub fn tabulated(key: &Key, library: &Library) -> Option<f64> {
    let component = library.find(key.components.first()?)?;
    let (temperature, enthalpy) = component.solute.and(component.freezing)?;
    match key.name {
        MELTING_TEMPERATURE => Some(temperature),
        MELTING_ENTHALPY => Some(enthalpy),
        _ => None,
    }
}

/// Those of the `needed` constants that a component lacks, in words.
pub(super) fn lacking(component: &Component, needed: &[Constant]) -> Option<String> {
    let lacked: Vec<&str> = needed
        .iter()
        .filter(|&&constant| component.lacks(constant))
        .map(|constant| constant.in_words())
        .collect();
    (!lacked.is_empty()).then(|| lacked.join(" and "))
}

/// What a liquid takes from a component. Nothing if it is for hydrocarbons alone.
fn needs(liquid: FluidPart, component: &Component) -> Option<&'static [Constant]> {
    use Constant::*;
    Some(match liquid {
        FluidPart::Ideal | FluidPart::Nrtl | FluidPart::Margules => &[],
        FluidPart::Wilson => &[Volume],
        FluidPart::PengRobinson => &[Critical],
        FluidPart::Joined if component.is_gas() => &[Critical],
        _ if component.family == Family::Inorganic => return None,
        FluidPart::Uniquac => &[Groups],
        FluidPart::FloryUnifac => &[Groups, Volume],
        FluidPart::Joined => &[Groups, Volume, Critical],
        FluidPart::Regular => return None,
    })
}

fn names(key: &Key, component: &Component) -> bool {
    key.components.contains(&component.name)
}

impl Model {
    pub(crate) fn has_pure_solids(&self) -> bool {
        self.solids.contains(&SolidPart::Pure)
    }

    /// Refuses a compound that lacks a constant which the liquid or a formula needs.
    pub(super) fn check_constants(&self, fluid: &Fluid) -> Result<(), Failure> {
        let is_unestimated =
            |own: &Component| own.family == Family::Other || !own.unknown.is_empty();
        let compounds = || fluid.components.iter().filter(|own| is_unestimated(own));
        let refusals: Vec<String> = compounds()
            .filter_map(|own| match needs(self.fluid, own) {
                None => Some(format!(
                    "it is for hydrocarbons, and `{}` is none",
                    own.name
                )),
                Some(needed) => Some(format!("`{}` lacks {}", own.name, lacking(own, needed)?)),
            })
            .collect();
        if !refusals.is_empty() {
            return Err(Failure::OutOfRange(format!(
                "the `{}` liquid does not apply: {}. Use {OTHER_LIQUIDS}",
                self.fluid.name(),
                refusals.join("; ")
            )));
        }
        match compounds().find(|own| own.lacks(Constant::Carbons) && self.asks_carbons_of(own)) {
            None => Ok(()),
            Some(own) => Err(Failure::OutOfRange(format!(
                "a formula needs {}, which `{}` lacks; give that in the components table",
                Constant::Carbons.in_words(),
                own.name
            ))),
        }
    }

    fn asks_carbons_of(&self, component: &Component) -> bool {
        let formulas = &self.formulas;
        formulas.see(Variable::FirstCarbons)
            || formulas.see(Variable::SecondCarbons)
            || formulas.see(Variable::Carbons) && formulas.keys().any(|key| names(key, component))
    }

    /// For each component with melting data that this model does not use, why not.
    pub(crate) fn unfrozen<'a>(&'a self, fluid: &'a Fluid) -> impl Iterator<Item = String> {
        fluid.components.iter().filter_map(|component| {
            let name = &component.name;
            let sets_melting = |key: &Key| {
                [MELTING_TEMPERATURE, MELTING_ENTHALPY].contains(&key.name) && names(key, component)
            };
            match (component.chain(), component.freezing) {
                _ if component.solute.is_some() && !self.has_pure_solids() => Some(format!(
                    "`{name}` can freeze, but stays liquid in this model, which has no pure solids; add `pure` to its `solids`"
                )),
                (Some(_), Some(_)) => Some(format!(
                    "the `Tm_K` and `dHm_J_mol` of {name} are not used, since an n-alkane's are the model's; set \
                     `{MELTING_TEMPERATURE}/{name}` and `{MELTING_ENTHALPY}/{name}`"
                )),
                (None, None) if self.keys.iter().chain(self.formulas.keys()).any(sets_melting) => Some(format!(
                    "`{name}` never freezes, whatever the model sets for it; give it `Tm_K` and `dHm_J_mol` in a components table"
                )),
                _ => None,
            }
        })
    }

    /// What the model ignores or assumes of a user's compounds.
    pub(crate) fn solute_notices(&self, fluid: &Fluid, pressure: f64) -> Vec<Notice> {
        let mut notices: Vec<Notice> = self
            .unfrozen(fluid)
            .chain(self.idle_formulas(fluid))
            .map(|why| Kind::Unfrozen.says(why))
            .collect();
        let uses_kij = self.fluid == FluidPart::PengRobinson
            || self.fluid == FluidPart::Joined && fluid.has_gas();
        for component in fluid.components.iter() {
            let name = &component.name;
            if component.solute.is_some()
                && self.has_pure_solids()
                && pressure > NEARLY_AMBIENT
                && let Some(parameter) = self.pressure.of_pure_crystal()
            {
                notices.push(Kind::Extrapolated.says(format!(
                    "the melting point of `{name}` rises with pressure by `{}`, which is the n-alkanes' unless you set or fit it",
                    parameter.name
                )));
            }
            let is_its_kij = |key: &Key| {
                key.name == "kij" && (key.components.is_empty() || names(key, component))
            };
            if uses_kij
                && component.family == Family::Other
                && !self.keys.iter().chain(self.formulas.keys()).any(is_its_kij)
            {
                notices.push(Kind::Extrapolated.says(format!(
                    "`{name}` is given a kij of zero, as hydrocarbons are; set or fit `kij/{name}`"
                )));
            }
        }
        notices
    }
}
