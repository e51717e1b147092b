//! A model ready to predict, with intervals if it was fitted.

use super::band::Uncertainty;
use super::gas_error;
use super::model_error::{Prediction, has_scaled_band};
use super::predict::DETECTABLE;
use crate::error::{Error, Failure, Result};
use crate::fluid::characterise::Edition;
use crate::fluid::{Fluid, Library};
use crate::measurement::{Memo, Observable, Observed, Probe, Wat, recipe};
use crate::models::Model;
use crate::models::accuracy::{Accuracy, Unsupported};
use crate::models::crystal::Form;
use crate::models::sample::GAS_SHIFT;

#[derive(Debug, Clone)]
pub struct Predictor {
    pub model: Model,
    /// With the place of each of its parameters in the model.
    uncertainty: Option<(Uncertainty, Vec<usize>)>,
    /// Of a preset that knows its own errors, as long as it is unchanged.
    accuracy: Option<Accuracy>,
}

/// A band that reaches further than this from a WAT says nothing, K.
const WIDEST_WAT_BAND: f64 = 100.0;

/// What 95 % of a band's cases are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BandOf {
    /// The band holds the scatter of measuring too.
    NewMeasurement,
    /// It holds only what a fit left uncertain.
    ModelValue,
}

impl BandOf {
    /// As the column `band` shows it.
    pub fn name(self) -> &'static str {
        match self {
            Self::NewMeasurement => "new measurement",
            Self::ModelValue => "model value",
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    /// The ends of its 95 % interval.
    pub band: Option<[f64; 2]>,
    pub band_is_of: BandOf,
    /// Why it has none, where the model usually gives one.
    pub no_band: Option<Unsupported>,
    pub form: Option<Form>,
}

impl Estimate {
    /// Whether it has a band that new measurements should fall inside.
    pub fn has_band_of_measurement(&self) -> bool {
        self.band.is_some() && self.band_is_of == BandOf::NewMeasurement
    }
}

pub type Answer = Result<Estimate, Failure>;

/// How a calculation ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has a value.
    Ok,
    /// The fluid forms too little wax to have a WAT. For a prediction, that is an answer.
    NoWax,
    /// The model does not cover it.
    OutOfRange,
    /// The model covers it, and no value was found.
    Failed,
}

impl Status {
    pub(crate) fn of<T>(answer: &Result<T, Failure>) -> Self {
        match answer {
            Ok(_) => Self::Ok,
            Err(failure) if failure.is_out_of_range() || *failure == Failure::NoFormers => {
                Self::OutOfRange
            }
            Err(_) => Self::Failed,
        }
    }

    pub(crate) fn of_predicted_wat<T>(answer: &Result<T, Failure>) -> Self {
        if matches!(answer, Err(Failure::NoFormers | Failure::NoSolid(_))) {
            Self::NoWax
        } else {
            Self::of(answer)
        }
    }

    /// As the column `status` shows it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::NoWax => "no wax",
            Self::OutOfRange => "out of range",
            Self::Failed => "failed",
        }
    }
}

/// The value of an answer that has one.
pub fn value(answer: &Answer) -> Option<f64> {
    answer.as_ref().ok().map(|estimate| estimate.value)
}

impl Predictor {
    pub fn new(model: Model, uncertainty: Option<&Uncertainty>, library: &Library) -> Result<Self> {
        let Some(uncertainty) = uncertainty else {
            let accuracy = Accuracy::of_preset(model.preset).filter(|_| model.is_preset());
            return Ok(Self {
                model,
                uncertainty: None,
                accuracy,
            });
        };
        let slot = |name: &String| {
            model.slot(&model.key(name, library)?.0).ok_or_else(|| {
                Error::input(
                    format!("`{name}` has an uncertainty but no value"),
                    "give it a value",
                )
            })
        };
        let slots = uncertainty
            .parameters
            .iter()
            .map(slot)
            .collect::<Result<Vec<_>>>()?;
        if !uncertainty.is_sound() {
            return Err(Error::input(
                "`covariance` does not match its parameters",
                "use the file as waxfit wrote it, or remove `uncertainty`",
            ));
        }
        Ok(Self {
            model,
            uncertainty: Some((uncertainty.clone(), slots)),
            accuracy: None,
        })
    }

    /// With some values replaced. The fit's uncertainty holds only if none of its own is.
    pub fn with<'a>(
        &self,
        values: impl IntoIterator<Item = (&'a str, f64)>,
        library: &Library,
    ) -> Result<Self> {
        let mut model = self.model.clone();
        model.set_all(values, library)?;
        let kept = |slot: &usize| {
            model
                .slot(&self.model.keys[*slot])
                .is_some_and(|now| model.values[now] == self.model.values[*slot])
        };
        let uncertainty = self
            .uncertainty
            .as_ref()
            .filter(|(_, slots)| slots.iter().all(kept));
        Self::new(
            model,
            uncertainty.map(|(uncertainty, _)| uncertainty),
            library,
        )
    }

    /// Without the values of some parameters. The others keep their uncertainty.
    pub fn without(&self, names: &[&str], library: &Library) -> Result<Self> {
        let mut model = self.model.clone();
        model.unset(names);
        let uncertainty = self
            .uncertainty
            .as_ref()
            .map(|(uncertainty, _)| uncertainty.without(names));
        Self::new(model, uncertainty.as_ref(), library)
    }

    /// With the band of its preset, for a fluid of which its fit learnt nothing.
    pub fn with_band_of_preset(self) -> Self {
        Self {
            accuracy: if self.model.formulas.is_empty() {
                Accuracy::of_preset(self.model.preset)
            } else {
                None
            },
            uncertainty: None,
            ..self
        }
    }

    /// With the model's error under gas among its uncertainties. Nothing if it has that already, or has no use for it.
    pub fn with_error_under_gas(&self, fluid: &Fluid) -> Option<Self> {
        let (uncertainty, slots) = self.uncertainty.as_ref()?;
        if self.is_uncertain_of(GAS_SHIFT.name) {
            return None;
        }
        let spread = gas_error::spread(&self.model, fluid)?;
        let library = Library::built_in();
        let shift = Probe::plain(&self.model).named().get(&GAS_SHIFT);
        let mut model = self.model.clone();
        model.set_all([(GAS_SHIFT.name, shift)], &library).ok()?;
        let added = model.key(GAS_SHIFT.name, &library).ok()?.0;
        let keys = slots.iter().map(|&slot| &self.model.keys[slot]);
        let slots: Option<Vec<usize>> = keys.chain([&added]).map(|key| model.slot(key)).collect();
        let uncertainty = uncertainty.with_prior(GAS_SHIFT.name, shift, spread);
        Some(Self {
            model,
            uncertainty: Some((uncertainty, slots?)),
            accuracy: None,
        })
    }

    fn uncertain_slots(&self) -> &[usize] {
        self.uncertainty.as_ref().map_or(&[], |(_, slots)| slots)
    }

    /// The gradient is by the parameters that the fit left uncertain.
    fn with_gradient(
        &self,
        fluid: &Fluid,
        pressure: f64,
        observable: Observable,
        memo: &mut Memo,
    ) -> Result<(Observed, Vec<f64>), Failure> {
        let slots = self.uncertain_slots();
        let mut gradient = vec![0.0; slots.len()];
        let observed = Probe {
            slots,
            ..Probe::plain(&self.model)
        }
        .observe(fluid, pressure, observable, memo, &mut gradient)?;
        Ok((observed, gradient))
    }

    pub fn observe(
        &self,
        fluid: &Fluid,
        pressure: f64,
        observable: Observable,
        memo: &mut Memo,
    ) -> Answer {
        let is_of_wax = observable.wat().is_some() || observable.is_flash();
        if is_of_wax && let Some(live) = self.with_error_under_gas(fluid) {
            return live.observe(fluid, pressure, observable, memo);
        }
        let (observed, gradient) = self.with_gradient(fluid, pressure, observable, memo)?;
        let Observed { value, form } = observed;
        if let Some(accuracy) = &self.accuracy {
            let applied = recipe::applied(Probe::plain(&self.model).named(), fluid)
                .ok()
                .flatten();
            let band = Prediction {
                model: &self.model,
                fluid: applied.as_ref().unwrap_or(fluid),
                pressure,
                observable,
                value,
                memo,
            }
            .band(accuracy);
            return Ok(Estimate {
                value,
                band: band.ok(),
                band_is_of: BandOf::NewMeasurement,
                no_band: band.err(),
                form,
            });
        }
        let at = |draw: &[f64]| {
            let mut values = self.model.values.clone();
            self.uncertain_slots()
                .iter()
                .zip(draw)
                .for_each(|(&slot, &value)| values[slot] = value);
            let probe = Probe {
                values: &values,
                ..Probe::plain(&self.model)
            };
            Some(
                probe
                    .observe(fluid, pressure, observable, &mut memo.clone(), &mut [])
                    .ok()?
                    .value,
            )
        };
        let band = self.uncertainty.as_ref().map(|(uncertainty, _)| {
            let is_scaled = has_scaled_band(&self.model, observable);
            let band = if is_scaled && uncertainty.draws.is_empty() {
                let slopes = self.slopes_of_onset(fluid, pressure, value);
                self.solved_band(value, [Some(gradient), slopes].iter().flatten(), at)
            } else {
                uncertainty.band(value, &gradient, at)
            };
            let [low, high] = band.ok_or(Unsupported::Unsolved)?;
            let is_too_wide = observable.wat().is_some() && high - low > 2.0 * WIDEST_WAT_BAND;
            if is_too_wide && self.model.edition >= Edition::Third {
                return Err(Unsupported::Free);
            }
            Ok([low, high])
        });

        Ok(Estimate {
            value,
            band: band
                .and_then(Result::ok)
                .map(|band| band.map(|end| observable.possible(end))),
            band_is_of: BandOf::ModelValue,
            no_band: band.and_then(Result::err),
            form,
        })
    }

    /// A trace of wax, or none, has no slopes of its own to speak of. It grows if the first crystal comes sooner.
    fn slopes_of_onset(&self, fluid: &Fluid, pressure: f64, amount: f64) -> Option<Vec<f64>> {
        let first_crystal = Observable::Wat(Wat::FIRST_CRYSTAL);
        let onset = (amount < DETECTABLE).then(|| self.linearised(fluid, pressure, first_crystal));
        Some(onset?.ok()?.1)
    }

    /// The band of an amount, which is far from linear: the model is solved at the likeliest parameters that put each
    /// linearised quantity at the ends of its own band. Parameters that scale the wax move by factors.
    fn solved_band<'a>(
        &self,
        value: f64,
        gradients: impl Iterator<Item = &'a Vec<f64>>,
        at: impl Fn(&[f64]) -> Option<f64>,
    ) -> Option<[f64; 2]> {
        let (uncertainty, slots) = self.uncertainty.as_ref()?;
        let declared = self.model.declared();
        let moved = |(&slot, step): (&usize, f64)| {
            let (name, from) = (self.model.keys[slot].name, self.model.values[slot]);
            let (low, high) = declared.iter().find(|own| own.name == name)?.bounds;
            let to = if low > 0.0 {
                from * (step / from).exp()
            } else {
                from + step
            };
            Some(to.clamp(low, high))
        };
        let mut band = [value; 2];
        for steps in gradients.filter_map(|gradient| uncertainty.steps_to_end(gradient)) {
            for side in [-1.0, 1.0] {
                let steps = steps.iter().map(|step| side * step);
                let values: Option<Vec<f64>> = slots.iter().zip(steps).map(moved).collect();
                let end = at(&values?)?;
                band = [band[0].min(end), band[1].max(end)];
            }
        }
        Some(band)
    }

    /// A value, with its gradient by the parameters that the fit left uncertain.
    pub fn linearised(
        &self,
        fluid: &Fluid,
        pressure: f64,
        observable: Observable,
    ) -> Result<(f64, Vec<f64>), Failure> {
        let (observed, gradient) =
            self.with_gradient(fluid, pressure, observable, &mut Memo::default())?;
        Ok((observed.value, gradient))
    }

    /// Of two predictions with these gradients.
    pub fn covariance(&self, first: &[f64], second: &[f64]) -> f64 {
        let rows = self
            .uncertainty
            .iter()
            .flat_map(|(uncertainty, _)| &uncertainty.covariance);
        rows.zip(first)
            .map(|(row, slope)| slope * crate::math::dot(row, second))
            .sum()
    }

    pub fn is_uncertain_of(&self, name: &str) -> bool {
        self.uncertainty
            .as_ref()
            .is_some_and(|(uncertainty, _)| uncertainty.parameters.iter().any(|own| own == name))
    }

    /// The fit's uncertainty, with the place of each of its parameters in the model.
    pub fn uncertainty(&self) -> Option<(&Uncertainty, &[usize])> {
        self.uncertainty
            .as_ref()
            .map(|(uncertainty, slots)| (uncertainty, &slots[..]))
    }

    pub fn accuracy(&self) -> Option<&Accuracy> {
        self.accuracy.as_ref()
    }

    /// The same without bands, for searches that need only values.
    pub fn without_bands(&self) -> Self {
        Self {
            model: self.model.clone(),
            uncertainty: None,
            accuracy: None,
        }
    }
}
