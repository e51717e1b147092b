//! Models that are as waxy as a chosen percentile of their own uncertainty.

use super::band::Uncertainty;
use super::predictor::Predictor;
use super::tune::Advice;
use crate::error::{Error, Kind, Notice, Result};
use crate::fit::noise::NORMAL;
use crate::fluid::characterise::Edition;
use crate::fluid::{Fluid, Library};
use crate::math::dot;
use crate::measurement::{Memo, Observable, Probe, Solid, Wat, recipe};
use crate::models::{Model, sample};
use statrs::distribution::{ContinuousCDF, Normal};

const SHIFT: &str = "temperature_shift";
/// More of any of these means a warmer cloud point and more wax.
const WAXIER: [&str; 4] = [
    SHIFT,
    sample::SHARE.name,
    sample::DECAY.name,
    sample::END.name,
];
/// The amount of wax is put at its percentile this far below the cloud point, K.
const BELOW_CLOUD_POINT: f64 = 30.0;
/// If the cloud point and the wax are correlated more negatively than this, no likely parameters raise both.
const LEAST_CORRELATION: f64 = -0.7;

fn without_band() -> Error {
    Error::input(
        "the model has no band here, and so no percentiles",
        "tune it first, and give its parameter file with none of the tuned values replaced",
    )
}

/// The default model's own error and the spread of crudes, as if a fit had found them.
fn from_priors(
    predictor: &Predictor,
    fluid: &Fluid,
    pressure: f64,
    library: &Library,
) -> Result<Predictor> {
    let half_width = predictor
        .accuracy()
        .and_then(|accuracy| accuracy.of_wat(fluid, pressure).ok())
        .ok_or_else(without_band)?;
    let shift = Probe::plain(&predictor.model)
        .named()
        .get(predictor.model.key(SHIFT, library)?.1);
    let mut priors = vec![(SHIFT, shift, half_width / NORMAL)];
    for parameter in [&sample::SHARE, &sample::DECAY, &sample::END] {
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

/// A percentile of what a model leaves uncertain about a fluid.
#[derive(Clone, Copy)]
pub struct Percentile<'a> {
    pub value: f64,
    pub predictor: &'a Predictor,
    pub fluid: &'a Fluid,
    pub library: &'a Library,
}

/// How a percentile's parameters are chosen.
#[derive(Clone, Copy)]
pub enum Rule {
    WatAlone,
    CloudPointAndWax,
    WaxierParameters,
    MeltingPoints,
}

impl Rule {
    /// What the user should know of a table whose wax is not at its percentile.
    pub fn notice(self) -> Option<Notice> {
        let moved = match self {
            Self::WatAlone | Self::CloudPointAndWax => return None,
            Self::WaxierParameters => "the melting points and the n-paraffins are moved together",
            Self::MeltingPoints => "the melting points alone are moved",
        };
        Some(Kind::Intervals.says(format!(
            "only the cloud point is at the percentile, and the amounts of wax may not be: no likely parameters put both there and keep the table on one side of the best estimate, so {moved}"
        )))
    }
}

/// A prediction, to first order in the uncertain parameters.
struct Linear {
    gradient: Vec<f64>,
    variance: f64,
    /// From its best estimate to its percentile.
    change: f64,
}

impl Linear {
    /// The likeliest step that makes its change: along C g, where C is the parameters' covariance and g its gradient.
    fn likeliest_step(&self, uncertainty: &Uncertainty) -> Vec<f64> {
        let reach = self.change / self.variance;
        let rows = uncertainty.covariance.iter();
        rows.map(|row| reach * dot(row, &self.gradient)).collect()
    }
}

impl Percentile<'_> {
    /// Models whose WAT at this pressure is at the percentile, with the most fitting first. Each later one is surer to
    /// lie on one side of the best estimate at all temperatures and pressures.
    pub fn models(&self, pressure: f64) -> Result<Vec<(Rule, Model)>> {
        if !(0.1..=99.9).contains(&self.value) {
            return Err(Error::input(
                format!("the percentile is {}", self.value),
                "give one from 0.1 to 99.9; 90 is waxier than the best estimate",
            ));
        }
        let uncertain = if self.predictor.uncertainty().is_some() {
            self.predictor.with_error_under_gas(self.fluid)
        } else {
            Some(from_priors(
                self.predictor,
                self.fluid,
                pressure,
                self.library,
            )?)
        };
        if self.value == 50.0 {
            return Ok(vec![(Rule::CloudPointAndWax, self.predictor.model.clone())]);
        }
        let predictor = uncertain.as_ref().unwrap_or(self.predictor);
        Percentile { predictor, ..*self }.by_each_rule(pressure)
    }

    fn by_each_rule(&self, pressure: f64) -> Result<Vec<(Rule, Model)>> {
        let (uncertainty, slots) = self.predictor.uncertainty().ok_or_else(without_band)?;
        let mut models = Vec::new();
        if self.predictor.model.edition < Edition::Third {
            models.push((
                Rule::WatAlone,
                self.by_wat_alone(uncertainty, slots, pressure)?,
            ));
        }
        let first_crystal = Observable::Wat(Wat::FIRST_CRYSTAL);
        let (kelvin, cloud_point) = self.linear(uncertainty, pressure, first_crystal)?;
        let cold = Observable::Solid(Solid {
            temperature: kelvin - BELOW_CLOUD_POINT,
        });
        let wax = self.linear(uncertainty, pressure, cold).ok();
        if let Some(step) =
            wax.and_then(|(_, wax)| self.joint_step(uncertainty, &cloud_point, &wax))
        {
            models.push((
                Rule::CloudPointAndWax,
                self.stepped(uncertainty, slots, &step)?,
            ));
        }
        if let Some(step) = waxier_step(uncertainty, &cloud_point) {
            models.push((
                Rule::WaxierParameters,
                self.stepped(uncertainty, slots, &step)?,
            ));
        }
        if let Ok(model) = self.shifted(cloud_point.change) {
            models.push((Rule::MeltingPoints, model));
        }
        Ok(models)
    }

    /// The best estimate of a prediction, and how it moves.
    fn linear(
        &self,
        uncertainty: &Uncertainty,
        pressure: f64,
        observable: Observable,
    ) -> Result<(f64, Linear)> {
        let (value, gradient) = self
            .predictor
            .linearised(self.fluid, pressure, observable)?;
        let mut normal = uncertainty.clone();
        normal.draws.clear();
        let half_width = normal
            .band(value, &gradient, |_| None)
            .map_or(0.0, |band| band[1] - value);
        let variance = self.predictor.covariance(&gradient, &gradient);
        let linear = Linear {
            gradient,
            variance: variance.max(f64::MIN_POSITIVE),
            change: Normal::standard().inverse_cdf(self.value / 100.0) / NORMAL * half_width,
        };
        Ok((value, linear))
    }

    /// The likeliest step that puts both predictions at the percentile.
    fn joint_step(
        &self,
        uncertainty: &Uncertainty,
        first: &Linear,
        second: &Linear,
    ) -> Option<Vec<f64>> {
        let correlation = self.predictor.covariance(&first.gradient, &second.gradient)
            / (first.variance.sqrt() * second.variance.sqrt());
        let [first, second] = [first, second].map(|own| own.likeliest_step(uncertainty));
        let sums = first.iter().zip(second);
        (correlation > LEAST_CORRELATION)
            .then(|| sums.map(|(a, b)| (a + b) / (1.0 + correlation)).collect())
    }

    /// The percentile of the earlier models, whose stored files keep their numbers. With draws, it is one of them.
    fn by_wat_alone(
        &self,
        uncertainty: &Uncertainty,
        slots: &[usize],
        pressure: f64,
    ) -> Result<Model> {
        let wat = Observable::Wat(Advice::wat_of(self.fluid));
        if uncertainty.draws.is_empty() {
            let (_, wat) = self.linear(uncertainty, pressure, wat)?;
            return self.stepped(uncertainty, slots, &wat.likeliest_step(uncertainty));
        }
        let mut ranked = Vec::new();
        for draw in &uncertainty.draws {
            let mut model = self.predictor.model.clone();
            for (&slot, &value) in slots.iter().zip(draw) {
                model.values[slot] = value;
            }
            let observed = Probe::plain(&model).observe(
                self.fluid,
                pressure,
                wat,
                &mut Memo::default(),
                &mut [],
            )?;
            ranked.push((observed.value, model));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let rank = (self.value / 100.0 * ranked.len() as f64) as usize;
        Ok(ranked.swap_remove(rank).1)
    }

    /// A recipe's parameters take their step in the logarithm.
    fn stepped(&self, uncertainty: &Uncertainty, slots: &[usize], steps: &[f64]) -> Result<Model> {
        let mut model = self.predictor.model.clone();
        for ((name, &slot), step) in uncertainty.parameters.iter().zip(slots).zip(steps) {
            let (low, high) = model.key(name, self.library)?.1.bounds;
            let own = model.values[slot];
            let moved = if sample::is_of_recipe(name) {
                own * (step / own).exp()
            } else {
                own + step
            };
            model.values[slot] = moved.clamp(low, high);
        }
        Ok(model)
    }

    /// With every melting point moved by the same kelvins.
    fn shifted(&self, kelvins: f64) -> Result<Model> {
        let mut model = self.predictor.model.clone();
        let declared = model.key(SHIFT, self.library)?.1;
        let shift = Probe::plain(&model).named().get(declared) + kelvins;
        let (low, high) = declared.bounds;
        model.set_all([(SHIFT, shift.clamp(low, high))], self.library)?;
        Ok(model)
    }
}

/// Moves each of the `WAXIER` parameters by the same share of its standard deviation, to make the cloud point's change.
/// Nothing if they are too well known to make it.
fn waxier_step(uncertainty: &Uncertainty, cloud_point: &Linear) -> Option<Vec<f64>> {
    let deviation = |(k, name): (usize, &String)| {
        if WAXIER.contains(&name.as_str()) {
            uncertainty.covariance[k][k].max(0.0).sqrt()
        } else {
            0.0
        }
    };
    let deviations: Vec<f64> = uncertainty
        .parameters
        .iter()
        .enumerate()
        .map(deviation)
        .collect();
    let rise = dot(&deviations, &cloud_point.gradient);
    (rise > 0.5 * cloud_point.variance.sqrt()).then(|| {
        deviations
            .iter()
            .map(|own| own * cloud_point.change / rise)
            .collect()
    })
}
