//! How the parameters of a recipe act on a fluid that was completed from an analysis.

use super::probe::Probe;
use crate::error::{Failure, Result};
use crate::fluid::Fluid;
use crate::fluid::analysis::Part;
use crate::fluid::characterise::Origin;
use crate::models::parameters::{Declared, Values};
use crate::models::sample::{DECAY, END, GAS_OIL_RATIO, PLUS_MOLAR_MASS, RECIPE, SHARE};

/// The relative step of a central difference. Solvers converge to 1e-9, so a slope is good to about six digits.
const STEP: f64 = 2e-4;
/// Laboratories' molar masses of a plus fraction, and their gas-oil ratios, are assumed to be this uncertain, in ln.
const LABORATORY_SPREAD: f64 = 0.1;

/// What is known of a recipe's parameter before any tuning.
#[derive(Debug, Clone, Copy)]
pub struct Belief {
    pub value: f64,
    /// The standard deviation of its logarithm. Zero if the user stated it.
    pub spread: f64,
}

/// Nothing if the parameter has no effect on this fluid.
pub fn belief(parameter: &Declared, fluid: &Fluid) -> Option<Belief> {
    let origin = fluid.origin.as_deref()?;
    let paraffins = || {
        origin
            .analysis
            .has_unknown_paraffins()
            .then(|| origin.paraffins())
    };
    let measured = |value: f64| Belief {
        value,
        spread: LABORATORY_SPREAD,
    };
    match parameter.name {
        name if name == SHARE.name => paraffins().map(|own| Belief {
            value: own.share,
            spread: own.spread,
        }),
        name if name == DECAY.name => paraffins().map(|own| Belief {
            value: own.decay,
            spread: own.decay_spread,
        }),
        name if name == END.name => origin.paraffin_end().map(|end| Belief {
            value: end.carbons,
            spread: end.spread,
        }),
        name if name == PLUS_MOLAR_MASS.name => origin
            .analysis
            .plus_fraction()
            .map(|plus| measured(plus.molar_mass)),
        name if name == GAS_OIL_RATIO.name => origin
            .gas
            .as_ref()
            .and(origin.recipe.gas_oil_ratio())
            .map(measured),
        _ => None,
    }
}

/// The fluid completed anew, with a parameter's value wherever `value_of` gives one.
pub fn remade(fluid: &Fluid, value_of: impl Fn(&Declared) -> Option<f64>) -> Result<Option<Fluid>> {
    let Some(origin) = fluid
        .origin
        .as_deref()
        .filter(|_| RECIPE.iter().any(|parameter| value_of(parameter).is_some()))
    else {
        return Ok(None);
    };
    let mut origin: Origin = origin.clone();
    let recipe = &mut origin.recipe;
    recipe.paraffin_share = value_of(&SHARE).or(recipe.paraffin_share);
    recipe.paraffin_decay = value_of(&DECAY).or(recipe.paraffin_decay);
    recipe.paraffin_end = value_of(&END).or(recipe.paraffin_end);
    if let Some(ratio) = value_of(&GAS_OIL_RATIO)
        .filter(|_| origin.gas.is_some() && recipe.gas_oil_ratio().is_some())
    {
        recipe.gor_sm3_sm3 = Some(ratio);
        recipe.gor_scf_bbl = None;
    }
    for (part, _) in &mut origin.analysis.parts {
        if let Part::Cut(cut) = part
            && cut.last.is_none()
        {
            cut.molar_mass = value_of(&PLUS_MOLAR_MASS).unwrap_or(cut.molar_mass);
        }
    }
    origin.into_fluid().map(Some)
}

/// Nothing if the values leave the fluid as it is.
pub fn applied(values: Values<f64>, fluid: &Fluid) -> Result<Option<Fluid>> {
    remade(fluid, |parameter| values.given(parameter))
}

/// Fills the recipe's part of a gradient by central differences. A recipe changes what the pseudo-components are, and
/// their constants are not dual numbers.
pub fn differentiate(
    probe: Probe,
    fluid: &Fluid,
    gradient: &mut [f64],
    mut calculate: impl FnMut(Probe) -> Result<f64, Failure>,
) -> Result<(), Failure> {
    for parameter in RECIPE.iter().filter(|_| fluid.origin.is_some()) {
        let Some(lane) = probe
            .lane_of(parameter)
            .filter(|_| belief(parameter, fluid).is_some())
        else {
            continue;
        };
        let slot = probe.slots[lane];
        let ends = [-STEP, STEP].map(|step| {
            (probe.values[slot] * (1.0 + step)).clamp(parameter.bounds.0, parameter.bounds.1)
        });
        let [low, high] = ends.map(|value| {
            let mut values = probe.values.to_vec();
            values[slot] = value;
            calculate(Probe {
                model: probe.model,
                values: &values,
                slots: &[],
            })
        });
        gradient[lane] = (high? - low?) / (ends[1] - ends[0]);
    }
    Ok(())
}
