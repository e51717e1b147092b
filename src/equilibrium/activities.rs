//! Activity coefficients for a fit. They need no equilibrium, so building the liquid would be most
//! of their cost; it is kept for as long as the parameters and the components stay the same.

use super::observe::Probe;
use crate::fluid::{Component, Fluid};
use crate::math::{NARROW, NarrowDual, Scalar};
use crate::models::Activity;
use num_dual::DualNum;
use std::sync::Arc;

#[derive(Default)]
pub struct Activities {
    values: Vec<f64>,
    components: Vec<Arc<Component>>,
    /// One for each few parameters.
    liquids: Vec<Box<dyn Activity<NarrowDual>>>,
    ln_gamma: Vec<NarrowDual>,
}

impl Activities {
    fn build(probe: Probe, fluid: &Fluid) -> Option<Self> {
        let liquid = |slots: &[usize]| {
            let mut values: Vec<NarrowDual> = probe.values.iter().map(|&value| NarrowDual::of(value)).collect();
            slots.iter().enumerate().for_each(|(lane, &slot)| values[slot] = values[slot].derivative(lane));
            probe.model.liquid(&values, fluid).ok()
        };
        Some(Self {
            values: probe.values.to_vec(),
            components: fluid.components.clone(),
            liquids: probe.slots.chunks(NARROW).map(liquid).collect::<Option<_>>()?,
            ln_gamma: vec![NarrowDual::of(0.0); fluid.components.len()],
        })
    }

    /// γ of a component at a temperature and pressure, with its gradient. Every call has the same model and slots, at least one.
    pub fn of(
        &mut self,
        probe: Probe,
        fluid: &Fluid,
        (temperature, pressure): (f64, f64),
        component: usize,
        gradient: &mut [f64],
    ) -> Option<f64> {
        if self.values != probe.values || !self.components.iter().map(Arc::as_ptr).eq(fluid.components.iter().map(Arc::as_ptr)) {
            *self = Self::build(probe, fluid)?;
        }
        let (mut value, mut gradient) = (None, gradient.chunks_mut(NARROW));
        for liquid in &mut self.liquids {
            liquid.set_conditions(NarrowDual::of(temperature), pressure);
            liquid.ln_gamma(&fluid.fractions, &mut self.ln_gamma);
            let gamma = self.ln_gamma[component].exp();
            let slopes = gamma.eps.unwrap_generic(nalgebra::Const::<NARROW>, nalgebra::Const::<1>);
            gradient.next().into_iter().flatten().zip(&slopes).for_each(|(out, slope)| *out = *slope);
            value = Some(gamma.re);
        }
        value.filter(|value| value.is_finite())
    }
}
