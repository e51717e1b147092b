//! A model that is as waxy as a chosen percentile of its own uncertainty.

use super::band::Uncertainty;
use super::predictor::Predictor;
use super::tune::Advice;
use crate::error::{Error, Result};
use crate::fit::noise::NORMAL;
use crate::fluid::{Fluid, Library};
use crate::math::dot;
use crate::measurement::{Memo, Observable, Probe, recipe};
use crate::models::{Model, sample};
use statrs::distribution::{ContinuousCDF, Normal};

/// The default model's own error and the spread of crudes, as if a fit had found them.
fn from_priors(
    predictor: &Predictor,
    fluid: &Fluid,
    pressure: f64,
    library: &Library,
) -> Result<Predictor> {
    let refusal = || {
        Error::input(
            "the model has no band here, and so no percentiles",
            "tune it first, and give its parameter file with none of the tuned values replaced",
        )
    };
    let half_width = predictor
        .accuracy()
        .and_then(|accuracy| accuracy.of_wat(fluid, pressure).ok())
        .ok_or_else(refusal)?;
    let shift = Probe::plain(&predictor.model)
        .named()
        .get(predictor.model.key("temperature_shift", library)?.1);
    let mut priors = vec![("temperature_shift", shift, half_width / NORMAL)];
    for parameter in [&sample::SHARE, &sample::DECAY] {
        priors.extend(
            recipe::belief(parameter, fluid)
                .filter(|own| own.spread > 0.0)
                .map(|own| (parameter.name, own.value, own.value * own.spread)),
        );
    }
    let mut model = predictor.model.clone();
    model.set_all(
        priors.iter().map(|&(name, value, _)| (name, value)),
        library,
    )?;
    let row = |k: usize| {
        (0..priors.len())
            .map(|j| if j == k { priors[k].2.powi(2) } else { 0.0 })
            .collect()
    };
    let uncertainty = Uncertainty {
        parameters: priors.iter().map(|prior| prior.0.into()).collect(),
        covariance: (0..priors.len()).map(row).collect(),
        coverage_factor: NORMAL,
        from_priors: Vec::new(),
        draws: Vec::new(),
    };
    Predictor::new(model, Some(&uncertainty), library)
}

/// The likeliest parameters that put the WAT at this pressure at its `percentile`. They move by C g/√(gᵀC g) for each
/// standard deviation, where C is their covariance and g the WAT's gradient. With draws, it is one of them.
pub fn model_at(
    percentile: f64,
    predictor: &Predictor,
    fluid: &Fluid,
    pressure: f64,
    library: &Library,
) -> Result<Model> {
    if !(0.1..=99.9).contains(&percentile) {
        return Err(Error::input(
            format!("the percentile is {percentile}"),
            "give one from 0.1 to 99.9; 90 is waxier than the best estimate",
        ));
    }
    let Some((uncertainty, slots)) = predictor.uncertainty() else {
        return model_at(
            percentile,
            &from_priors(predictor, fluid, pressure, library)?,
            fluid,
            pressure,
            library,
        );
    };
    let wat = Observable::Wat(Advice::wat_of(fluid));
    let with = |values: &[f64]| {
        let mut model = predictor.model.clone();
        slots
            .iter()
            .zip(values)
            .for_each(|(&slot, &value)| model.values[slot] = value);
        model
    };
    if !uncertainty.draws.is_empty() {
        let rank = |draw: &Vec<f64>| {
            Ok((
                Probe::plain(&with(draw))
                    .observe(fluid, pressure, wat, &mut Memo::default(), &mut [])?
                    .value,
                with(draw),
            ))
        };
        let mut ranked = uncertainty
            .draws
            .iter()
            .map(rank)
            .collect::<Result<Vec<_>>>()?;
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        return Ok(ranked
            .swap_remove((percentile / 100.0 * ranked.len() as f64) as usize)
            .1);
    }
    let (value, gradient) = predictor.linearised(fluid, pressure, wat)?;
    let half_width = uncertainty
        .band(value, &gradient, |_| None)
        .map_or(0.0, |band| band[1] - value);
    let reach = Normal::standard().inverse_cdf(percentile / 100.0) / NORMAL * half_width
        / predictor
            .covariance(&gradient, &gradient)
            .max(f64::MIN_POSITIVE);
    let mut values = Vec::new();
    for ((name, row), &slot) in uncertainty
        .parameters
        .iter()
        .zip(&uncertainty.covariance)
        .zip(slots)
    {
        let (own, step) = (predictor.model.values[slot], reach * dot(row, &gradient));
        let (low, high) = predictor.model.key(name, library)?.1.bounds;
        values.push(
            if sample::is_of_recipe(name) {
                own * (step / own).exp()
            } else {
                own + step
            }
            .clamp(low, high),
        );
    }
    Ok(with(&values))
}
