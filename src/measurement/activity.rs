//! The activity coefficient that a liquidus point implies. It has no column: a fit restates WATs so.

use super::probe::{Calculation, Dependence, Observed, Probe, Quantity, Unit};
use crate::equilibrium::phases::driving_force;
use crate::error::Failure;
use crate::fluid::{Component, Fluid};
use crate::math::{NARROW, NarrowDual, Scalar, lanes};
use crate::models::{self, FLUID, System};
use num_dual::DualNum;
use std::sync::Arc;

/// A component's activity coefficient in the feed, as one liquid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Activity {
    pub temperature: f64,
    pub component: usize,
}

impl Activity {
    /// The value at which the pure crystal is saturated: x γ = exp(−D).
    pub fn at_saturation(&self, system: &mut System) -> Option<f64> {
        let force = driving_force(system, self.temperature, self.component, |_| true)?;
        Some((-force).exp() / system.fluid.fractions[self.component])
    }

    fn in_feed<D: Scalar>(&self, system: &mut System<D>) -> D {
        let mut ln_gamma = vec![D::of(0.0); system.fluid.fractions.len()];
        system.ln_phi(FLUID, &system.fluid.fractions, &mut ln_gamma);
        ln_gamma[self.component].exp()
    }
}

impl Quantity for Activity {
    const NAME: &'static str = "activity";

    fn unit(&self) -> Unit {
        Unit::Gamma
    }

    fn temperature(&self, _: f64) -> f64 {
        self.temperature
    }

    fn calculate(&self, calculation: &mut Calculation) -> Result<Observed, Failure> {
        let mut system = calculation.solver()?.system;
        calculation.differentiate(self.temperature, Dependence::Explicit, |twin| {
            Ok(lanes(self.in_feed(twin)))
        })?;
        system.check_formulas(self.temperature)?;
        system.set_temperature(self.temperature);
        Ok(Observed {
            value: self.in_feed(&mut system),
            form: None,
        })
    }
}

/// The faster route for a fit. An activity needs no equilibrium, so building the liquid would be most of its cost;
/// this keeps the liquid for as long as the parameters and the components stay the same.
#[derive(Default)]
pub struct KeptLiquid {
    values: Vec<f64>,
    components: Arc<[Arc<Component>]>,
    /// One for each few parameters.
    liquids: Vec<Box<dyn models::Activity<NarrowDual>>>,
    ln_gamma: Vec<NarrowDual>,
}

impl KeptLiquid {
    fn build(probe: Probe, fluid: &Fluid) -> Option<Self> {
        let liquid = |slots: &[usize]| {
            let mut values: Vec<NarrowDual> = probe
                .values
                .iter()
                .map(|&value| NarrowDual::of(value))
                .collect();
            slots
                .iter()
                .enumerate()
                .for_each(|(lane, &slot)| values[slot] = values[slot].derivative(lane));
            probe.model.liquid(&values, fluid).ok()
        };
        Some(Self {
            values: probe.values.to_vec(),
            components: fluid.components.clone(),
            liquids: probe
                .slots
                .chunks(NARROW)
                .map(liquid)
                .collect::<Option<_>>()?,
            ln_gamma: vec![NarrowDual::of(0.0); fluid.components.len()],
        })
    }

    /// γ of a component at a temperature and pressure, with its gradient. Every call has the same model and slots, at least one.
    pub fn activity(
        &mut self,
        probe: Probe,
        fluid: &Fluid,
        pressure: f64,
        wanted: Activity,
        gradient: &mut [f64],
    ) -> Option<f64> {
        let Activity {
            temperature,
            component,
        } = wanted;
        if self.values != probe.values
            || !self
                .components
                .iter()
                .map(Arc::as_ptr)
                .eq(fluid.components.iter().map(Arc::as_ptr))
        {
            *self = Self::build(probe, fluid)?;
        }
        let (mut value, mut gradient) = (None, gradient.chunks_mut(NARROW));
        for liquid in &mut self.liquids {
            liquid.set_conditions(NarrowDual::of(temperature), pressure);
            liquid.ln_gamma(&fluid.fractions, &mut self.ln_gamma);
            let gamma = self.ln_gamma[component].exp();
            let slopes = gamma
                .eps
                .unwrap_generic(nalgebra::Const::<NARROW>, nalgebra::Const::<1>);
            gradient
                .next()
                .into_iter()
                .flatten()
                .zip(&slopes)
                .for_each(|(out, slope)| *out = *slope);
            value = Some(gamma.re);
        }
        value.filter(|value| value.is_finite())
    }
}
