//! Which parameters a tuning fits.

use crate::error::Result;
use crate::fluid::{Fluid, Library};
use crate::measurement::{Point, Probe, recipe};
use crate::models::{Model, sample};
use crate::study::gas_error;
use crate::study::method::ParameterSpec;
use indexmap::IndexMap;

/// The standard deviation of the prior of `temperature_shift`, K. It is about the error of held-out WATs.
const SHIFT_SPREAD: f64 = 2.0;
/// The standard deviation of the prior of `enthalpy_scale`.
const ENTHALPY_SPREAD: f64 = 0.05;
/// Each of these moves a saturation pressure by about 15 %, for a real oil's rings and the error of its cuts.
const GAS_PARAMETERS: [(&str, f64); 2] = [("gas_exchange", 15.0), ("kij", 0.03)];

fn with_prior(start: f64, prior: f64) -> ParameterSpec {
    ParameterSpec {
        start: Some(start),
        prior: Some(prior),
        ..ParameterSpec::default()
    }
}

fn with_log_prior(start: f64, spread: f64) -> ParameterSpec {
    ParameterSpec {
        start: Some(start),
        log_prior: Some(spread),
        ..ParameterSpec::default()
    }
}

/// All that is uncertain about this oil, each with its prior. What no measurement touches still widens the bands.
pub fn parameters(
    model: &Model,
    fluid: &Fluid,
    points: &[Point],
    library: &Library,
) -> Result<IndexMap<String, ParameterSpec>> {
    let values = Probe::plain(model).named();
    let mut chosen = IndexMap::new();
    for parameter in sample::RECIPE {
        let Some(belief) = recipe::belief(parameter, fluid).filter(|belief| belief.spread > 0.0)
        else {
            continue;
        };
        chosen.insert(
            parameter.name.to_owned(),
            with_log_prior(
                values.given(parameter).unwrap_or(belief.value),
                belief.spread,
            ),
        );
    }
    for (name, spread) in [
        ("temperature_shift", SHIFT_SPREAD),
        ("enthalpy_scale", ENTHALPY_SPREAD),
    ] {
        chosen.insert(
            name.into(),
            with_prior(values.get(model.key(name, library)?.1), spread),
        );
    }
    let gases = fluid
        .components
        .iter()
        .zip(&fluid.fractions)
        .filter(|(component, _)| component.is_gas());
    if let Some((gas, _)) = gases.max_by(|a, b| a.1.total_cmp(b.1))
        && let Some((declared, spread)) = GAS_PARAMETERS.iter().find_map(|(name, spread)| Some((model.key(name, library).ok()?.1, spread)))
        // One value for the gas would take the place of the user's formula.
        && model.formulas.keys().all(|key| key.name != declared.name)
    {
        let start = values.of_component(declared, gas).unwrap_or(0.0);
        chosen.insert(
            format!("{}/{}", declared.name, gas.name),
            with_prior(start, *spread),
        );
    }
    if let Some(spread) = gas_error::spread(model, fluid) {
        let start = values.get(&sample::GAS_SHIFT);
        chosen.insert(sample::GAS_SHIFT.name.into(), with_prior(start, spread));
    }
    for point in points {
        let Some(wat) = point.observable.wat() else {
            continue;
        };
        let instrument = wat.instrument().on(&point.fluid, model.edition);
        let spreads = instrument.spreads(model.edition);
        chosen.extend(instrument.threshold().map(|own| {
            (
                own.name.into(),
                with_log_prior(values.get(own), spreads.ln_threshold),
            )
        }));
        chosen.extend(instrument.undercooling().map(|own| {
            (
                own.name.into(),
                with_prior(values.get(own), spreads.undercooling),
            )
        }));
    }
    Ok(chosen)
}
