//! What to measure next. A new measurement h with the variance σ² leaves a prediction g the variance
//! var(g) − cov(g, h)²/(var(h) + σ²), whatever its result, as far as the model is linear.

use crate::error::Result;
use crate::fit::noise::NORMAL;
use crate::fluid::Fluid;
use crate::fluid::units::P0;
use crate::measurement::{Instrument, Observable, Saturation, Solid, Wat};
use crate::study::predict::DETECTABLE;
use crate::study::predictor::Predictor;
use crate::study::stock_tank;
use rayon::prelude::*;

/// Amounts of wax are proposed this far below the stock-tank oil's WAT, in K.
const COOLINGS: [f64; 3] = [10.0, 25.0, 40.0];
/// A saturation pressure is proposed at this temperature, K.
const RESERVOIR_TEMPERATURE: f64 = 353.15;
/// The search for a proposed saturation pressure starts here, MPa.
const RESERVOIR_PRESSURE: f64 = 15.0;

/// The state that the user cares about.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub pressure: f64,
    pub temperature: Option<f64>,
}

/// A measurement that could be made.
#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    pub observable: Observable,
    pub is_on_stock_tank: bool,
    pub pressure: f64,
    pub expected: f64,
    pub uncertainty: f64,
    /// The half-width of the target's band once it is made.
    pub half_width: f64,
}

pub struct Advice {
    /// The amount of wax if the target has some, and otherwise the WAT.
    pub observable: Observable,
    pub pressure: f64,
    pub value: f64,
    pub half_width: f64,
    /// The most useful first.
    pub candidates: Vec<Candidate>,
}

impl Advice {
    /// Where a tail is invented and has no smooth end, the first crystal means little.
    pub fn wat_of(fluid: &Fluid) -> Wat {
        if fluid.has_invented_tail() && fluid.origin().paraffin_end().is_none() {
            Wat::Threshold(DETECTABLE)
        } else {
            Wat::FIRST_CRYSTAL
        }
    }

    pub fn of(
        predictor: &Predictor,
        fluid: &Fluid,
        Target {
            pressure,
            temperature,
        }: Target,
    ) -> Result<Self> {
        let wat = Observable::Wat(Self::wat_of(fluid));
        let amount = |temperature: f64| Observable::Solid(Solid { temperature });
        let has_wax = |own: &Observable| {
            predictor
                .linearised(fluid, pressure, *own)
                .is_ok_and(|(value, _)| value > DETECTABLE)
        };
        let observable = temperature.map(amount).filter(has_wax).unwrap_or(wat);
        let (value, slopes) = predictor.linearised(fluid, pressure, observable)?;
        let variance = predictor.covariance(&slopes, &slopes);

        let dead = stock_tank::oil_of(fluid)?;
        let oil = dead.as_ref().unwrap_or(fluid);
        let seen_by = |instrument: Instrument| Observable::Wat(Wat::Seen(instrument));
        let mut proposals: Vec<_> = [
            Instrument::Microscope,
            Instrument::Dsc,
            Instrument::CloudPoint,
        ]
        .map(|own| (true, P0, seen_by(own)))
        .into();
        if let Ok((onset, _)) = predictor.linearised(oil, P0, wat) {
            proposals.extend(
                COOLINGS.map(|cooling| (true, P0, amount((onset - cooling).round() + 0.15))),
            );
        }
        if pressure > 2.0 * P0 {
            proposals.extend(
                [seen_by(Instrument::Microscope)]
                    .into_iter()
                    .chain(temperature.map(amount))
                    .map(|own| (false, pressure, own)),
            );
        }
        if dead.is_some() {
            proposals.push((
                false,
                RESERVOIR_PRESSURE,
                Observable::Saturation(Saturation {
                    temperature: RESERVOIR_TEMPERATURE,
                    is_dew: false,
                }),
            ));
        }
        let judge = |(is_on_stock_tank, pressure, observable): (bool, f64, Observable)| {
            let sample = if is_on_stock_tank { oil } else { fluid };
            let (expected, own) = predictor.linearised(sample, pressure, observable).ok()?;
            let uncertainty = observable
                .usual_uncertainty(expected, expected)
                .hypot(of_instrument(predictor, sample, pressure, observable)?);
            let gain = predictor.covariance(&slopes, &own).powi(2)
                / (predictor.covariance(&own, &own) + uncertainty * uncertainty);
            Some(Candidate {
                observable,
                is_on_stock_tank,
                pressure,
                expected,
                uncertainty,
                half_width: NORMAL * (variance - gain).max(0.0).sqrt(),
            })
        };
        let mut candidates: Vec<Candidate> = proposals.into_par_iter().filter_map(judge).collect();
        candidates.sort_by(|a, b| a.half_width.total_cmp(&b.half_width));
        Ok(Self {
            observable,
            pressure,
            value,
            half_width: NORMAL * variance.sqrt(),
            candidates,
        })
    }
}

/// What an instrument's own priors add to a WAT's uncertainty, if the tuning has not met that instrument.
fn of_instrument(
    predictor: &Predictor,
    fluid: &Fluid,
    pressure: f64,
    observable: Observable,
) -> Option<f64> {
    let Some(wat) = observable.wat() else {
        return Some(0.0);
    };
    let instrument = wat.instrument().on(fluid, predictor.model.edition);
    let spreads = instrument.spreads(predictor.model.edition);
    let Some(threshold) = instrument
        .threshold()
        .filter(|own| !predictor.is_uncertain_of(own.name))
    else {
        return Some(0.0);
    };
    let usual = crate::measurement::Probe::plain(&predictor.model)
        .named()
        .get(threshold);
    let plain = predictor.without_bands();
    let [low, high] = [-spreads.ln_threshold, spreads.ln_threshold].map(|side| {
        plain
            .linearised(
                fluid,
                pressure,
                Observable::Wat(Wat::Threshold(usual * side.exp())),
            )
            .ok()
    });
    Some((0.5 * (low?.0 - high?.0)).hypot(spreads.undercooling))
}
