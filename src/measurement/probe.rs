//! What every measured quantity is calculated with.

use crate::equilibrium::{Solver, State};
use crate::error::Failure;
use crate::fluid::Fluid;
use crate::math::{Dual, LANES, Scalar, seeded};
use crate::models::crystal::Form;
use crate::models::parameters::{Declared, Values};
use crate::models::{Model, System};

/// The unit of a measured value. Values in different units are never averaged together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// A temperature.
    Kelvin,
    /// An amount by mass.
    MassPercent,
    /// An amount by moles.
    MolePercent,
    /// An activity coefficient.
    Gamma,
    /// A saturation pressure.
    Megapascal,
    /// The deviation of a pressure, relative to the measured one.
    Percent,
}

impl Unit {
    /// The one that a table's column `unit` names.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let all = [
            Self::Kelvin,
            Self::MassPercent,
            Self::MolePercent,
            Self::Gamma,
            Self::Megapascal,
            Self::Percent,
        ];
        all.into_iter().find(|unit| unit.name() == name)
    }

    /// As tables show it, such as `K` or `mass %`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Kelvin => "K",
            Self::MassPercent => "mass %",
            Self::MolePercent => "mol %",
            Self::Gamma => "γ",
            Self::Megapascal => "MPa",
            Self::Percent => "%",
        }
    }

    /// The unit in which deviations are summarised and fitted. Saturation pressures span three decades.
    pub(crate) fn of_errors(self) -> Self {
        if self == Self::Megapascal {
            Self::Percent
        } else {
            self
        }
    }
}

/// The assumed standard uncertainty of an amount in per cent.
pub(super) fn amount_uncertainty(amount: f64) -> f64 {
    const SHARE: f64 = 0.05;
    const LEAST: f64 = 0.05;
    (SHARE * amount).max(LEAST)
}

/// Something that can be measured on a fluid at a pressure.
pub trait Quantity {
    /// As the column `quantity` shows it.
    const NAME: &'static str;
    /// The most that it can be. The least is zero.
    const MOST: f64 = f64::INFINITY;

    fn unit(&self) -> Unit;

    /// The standard uncertainty that is assumed where none is stated. `largest` is the most that was measured of
    /// the same quantity.
    fn usual_uncertainty(&self, value: f64, _largest: f64) -> f64 {
        amount_uncertainty(value)
    }

    /// What it is, as a sentence names it. `temperature` words a value in K.
    fn in_words(&self, _temperature: &dyn Fn(f64) -> String) -> String {
        Self::NAME.into()
    }

    /// The temperature of the measurement, given the value that was measured.
    fn temperature(&self, measured: f64) -> f64;

    /// Its value in the model. It also fills the calculation's gradient.
    fn calculate(&self, calculation: &mut Calculation) -> Result<Observed, Failure>;
}

/// What the last solution of a point leaves to speed up the next.
#[derive(Debug, Clone, Default)]
pub struct Memo {
    pub(super) wat: Option<f64>,
    pub(super) state: Option<State>,
    /// Where a threshold was last reached.
    pub(super) detected: Option<State>,
}

impl Memo {
    pub fn state(&self) -> Option<&State> {
        self.state.as_ref()
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Observed {
    pub value: f64,
    /// Of a WAT: the solid that appears first. A threshold that is reached again from a memo does not give it.
    pub form: Option<Form>,
}

/// A model with the parameter values to use, and the ones to differentiate by.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    pub model: &'a Model,
    pub values: &'a [f64],
    pub slots: &'a [usize],
}

impl<'a> Probe<'a> {
    /// The model as it stands, without a gradient.
    pub fn plain(model: &'a Model) -> Self {
        Self {
            model,
            values: &model.values,
            slots: &[],
        }
    }

    pub fn named(&self) -> Values<'a, f64> {
        Values {
            keys: &self.model.keys,
            values: self.values,
            formulas: None,
        }
    }

    /// Where a parameter stands in the gradient, if it does.
    pub(super) fn lane_of(&self, parameter: &Declared) -> Option<usize> {
        self.slots
            .iter()
            .position(|&slot| self.model.keys[slot].name == parameter.name)
    }
}

/// One quantity of one fluid at one pressure, in the course of being calculated.
pub struct Calculation<'a> {
    pub probe: Probe<'a>,
    pub fluid: &'a Fluid,
    pub pressure: f64,
    pub memo: &'a mut Memo,
    /// By each of the probe's slots.
    pub gradient: &'a mut [f64],
}

/// What a function's derivatives say of the measured value.
#[derive(Clone, Copy, PartialEq)]
pub enum Dependence {
    /// The function is the value.
    Explicit,
    /// The value is the temperature at which the function keeps its own: dT/dθ = −(∂f/∂θ)/(∂f/∂T).
    ImplicitInTemperature,
}

impl<'a> Calculation<'a> {
    pub fn solver(&self) -> Result<Solver<'a>, Failure> {
        Ok(Solver::of(System::new(
            self.probe.model,
            self.probe.values,
            self.fluid,
            self.pressure,
        )?))
    }

    /// The equilibrium at a temperature. It starts from the last one, and takes its place.
    pub fn flash(&mut self, solver: &mut Solver, temperature: f64) -> Result<State, Failure> {
        let state = solver.flash(temperature, self.memo.state.clone())?;
        Ok(self.memo.state.insert(state).clone())
    }

    /// Fills the gradient from a `function` of the same system in dual numbers. The parameters are seeded a few at
    /// a time, and the last lane is kept for temperature. Returns ∂f/∂T if that was needed.
    pub fn differentiate(
        &mut self,
        temperature: f64,
        dependence: Dependence,
        mut function: impl FnMut(&mut System<Dual>) -> Result<[f64; LANES], Failure>,
    ) -> Result<Option<f64>, Failure> {
        const TEMPERATURE_LANE: usize = LANES - 1;
        let Probe {
            model,
            values,
            slots,
        } = self.probe;
        let is_implicit = dependence == Dependence::ImplicitInTemperature;
        let mut by_temperature = None;
        for (slots, gradient) in slots
            .chunks(TEMPERATURE_LANE)
            .zip(self.gradient.chunks_mut(TEMPERATURE_LANE))
        {
            let mut duals: Vec<Dual> = values.iter().map(|&value| Dual::of(value)).collect();
            for (lane, &slot) in slots.iter().enumerate() {
                duals[slot] = seeded(values[slot], lane);
            }
            let mut twin = System::new(model, &duals, self.fluid, self.pressure)?;
            let needs_slope = is_implicit && by_temperature.is_none();
            twin.set_temperature(if needs_slope {
                seeded(temperature, TEMPERATURE_LANE)
            } else {
                Dual::of(temperature)
            });
            let slopes = function(&mut twin)?;
            let scale = if is_implicit {
                -by_temperature
                    .get_or_insert(slopes[TEMPERATURE_LANE])
                    .recip()
            } else {
                1.0
            };
            gradient
                .iter_mut()
                .zip(slopes)
                .for_each(|(gradient, slope)| *gradient = slope * scale);
        }
        Ok(by_temperature)
    }
}
