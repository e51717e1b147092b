//! The fluid of `polymorph`: an activity model for the oil, joined to an equation of state.
//!
//! G = G_eos(fluid) − G_eos(gas-free oil, as a liquid) + G_activity(gas-free oil).
//!
//! A dead liquid is thus exactly the activity model, and the equation of state adds only what gas
//! and vaporisation do to it. Being one Gibbs energy, it is consistent and continuous in the gas content.

use super::attraction::LowRank;
use super::contrast::{self, END_ENERGY, END_SLOPE, FUSED_ENERGY};
use super::cubic::{Cubic, Pure, Root, is_volatile};
use super::exchange::{DECANE, EXCHANGE, EXCHANGE_SIZE, EXCHANGE_SLOPE, Exchanges, GAS_ENERGY};
use super::flory_unifac::{EXPONENT, SIZE_EXPONENT};
use super::gas_entropy::{GAS_ENTROPY, GasEntropy};
use super::peng_robinson::KIJ;
use super::unifac::{AROMATIC_SCALE, AROMATIC_SLOPE, RING_ENERGY};
use crate::error::Failure;
use crate::fluid::component::Critical;
use crate::fluid::{Component, Family};
use crate::math::{Scalar, Square, wide};
use crate::models::activity::{Activity, Built, Context, Density};
use crate::models::parameters::Declared;
use std::sync::Arc;

pub const PARAMETERS: &[&Declared] = &[
    &EXPONENT,
    &SIZE_EXPONENT,
    &AROMATIC_SCALE,
    &AROMATIC_SLOPE,
    &RING_ENERGY,
    &END_ENERGY,
    &END_SLOPE,
    &FUSED_ENERGY,
    &GAS_ENERGY,
    &EXCHANGE,
    &EXCHANGE_SLOPE,
    &EXCHANGE_SIZE,
    &GAS_ENTROPY,
    &KIJ,
];

/// The molar volume over decane's. A gas has no liquid volume, and takes its covolume.
fn relative_volume(component: &Component) -> f64 {
    if component.is_gas() {
        return Pure::new(component.critical).b / Pure::new(DECANE.critical).b;
    }
    component.liquid_volume(298.15) / DECANE.liquid_volume(298.15)
}

/// Critical constants make a long chain half as large again as it is, and its solutions in a gas too
/// stiff. Past decane the covolume therefore follows the liquid's volume, at the same a/b.
fn compact(component: &Component) -> Pure {
    let (pure, size) = (Pure::new(component.critical), relative_volume(component));
    let shrinkage = if size > 1.0 {
        (size * Pure::new(DECANE.critical).b / pure.b).min(1.0)
    } else {
        1.0
    };
    Pure::new(Critical {
        pressure: component.critical.pressure / shrinkage,
        ..component.critical
    })
}

struct Joined<D> {
    components: Vec<Arc<Component>>,
    /// How many components are gases. They come first.
    gases: usize,
    oil: Option<Box<dyn Activity<D>>>,
    exchanges: Exchanges<D>,
    gas_entropy: Option<GasEntropy<D>>,
    /// Built when first needed: a dead oil far from boiling never needs it.
    cubic: Option<Cubic<D, LowRank<D>>>,
    volatile: bool,
    gas_free: Vec<f64>,
    oil_curvature: Square,
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let (components, values) = (context.components, &context.values);
    let gases = components
        .iter()
        .take_while(|component| component.is_gas())
        .count();
    if let Some(other) = components[gases..]
        .iter()
        .find(|component| component.family == Family::Inorganic)
    {
        return Err(Failure::OutOfRange(format!(
            "{} is neither a gas nor a hydrocarbon",
            other.name
        )));
    }

    let volumes: Vec<f64> = components
        .iter()
        .map(|component| relative_volume(component))
        .collect();
    let exchanges = Exchanges::new(context, gases, &volumes)?;
    let oil = Context {
        components: &components[gases..],
        feed: &context.feed[gases..],
        ..*context
    };

    Ok(Box::new(Joined {
        components: components.to_vec(),
        gases,
        oil: (gases < components.len())
            .then(|| contrast::build(&oil))
            .transpose()?,
        exchanges,
        gas_entropy: (gases > 0)
            .then(|| GasEntropy::new(values.get(&GAS_ENTROPY), gases, volumes.into_iter())),
        cubic: None,
        volatile: false,
        gas_free: Vec::new(),
        oil_curvature: Square::default(),
    }))
}

/// Fills `gas_free` with the oil's own mole fractions, and returns the oil's share of `x`.
fn strip_gas(x: &[f64], gases: usize, gas_free: &mut Vec<f64>) -> f64 {
    wide!({
        gas_free.clear();
        gas_free.extend(x.iter().map(|&x| if x > 1e-300 { x } else { 1e-300 }));
        gas_free[..gases].fill(0.0);
        crate::math::normalise(gas_free)
    })
}

impl<D: Scalar> Activity<D> for Joined<D> {
    fn set_conditions(&mut self, temperature: D, pressure: f64) {
        if let Some(oil) = &mut self.oil {
            oil.set_conditions(temperature, pressure);
        }
        self.volatile = self.can_split(temperature.value(), pressure);
        if !self.volatile {
            return;
        }
        let cubic = self.cubic.get_or_insert_with(|| {
            let pure: Vec<Pure> = self
                .components
                .iter()
                .map(|component| compact(component))
                .collect();
            let attraction = self
                .exchanges
                .attraction(pure.iter().map(|own| own.b).collect());
            Cubic::new(pure, attraction)
        });
        cubic.set_conditions(temperature, pressure);
        let Cubic {
            pure,
            root_a,
            attraction,
            ..
        } = cubic;
        // aᵢⱼ = bᵢbⱼ (δᵢ² + δⱼ² − Eᵢⱼ)/2 with δ = √a/b. With E = 0, a/b mixes linearly: an athermal solution.
        for ((cohesion, &root_a), pure) in attraction.cohesion.iter_mut().zip(&*root_a).zip(&*pure)
        {
            *cohesion = root_a * root_a / (2.0 * pure.b);
        }
        self.exchanges.fill(temperature, root_a, attraction);
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        let gases = self.gases;
        let Some(cubic) = self.cubic.as_mut().filter(|_| self.volatile) else {
            return self.oil.iter_mut().for_each(|oil| oil.ln_gamma(x, out));
        };
        out[..gases].fill(D::of(0.0));
        if let Some(oil) = &mut self.oil {
            strip_gas(x, gases, &mut self.gas_free);
            oil.ln_gamma(&self.gas_free[gases..], &mut out[gases..]);
            cubic.add_ln_phi(&self.gas_free, Root::Liquid, -1.0, &mut out[gases..]);
            self.gas_entropy
                .iter()
                .for_each(|term| term.add_ln_gamma(x, &self.gas_free, out));
        }
        cubic.add_ln_phi(x, Root::Stable, 1.0, out);
    }

    fn curvature(&mut self, x: &[f64], rows: &[usize], out: &mut Square) {
        let gases = self.gases;
        let Some(cubic) = self.cubic.as_mut().filter(|_| self.volatile) else {
            return self
                .oil
                .iter_mut()
                .for_each(|oil| oil.curvature(x, rows, out));
        };
        cubic.add_curvature(x, Root::Stable, 1.0, rows, out);
        let Some(oil) = &mut self.oil else { return };
        let scale = strip_gas(x, gases, &mut self.gas_free).recip();
        self.gas_entropy
            .iter()
            .for_each(|term| term.add_curvature(x, &self.gas_free, rows, out));
        let first = rows.partition_point(|&i| i < gases);
        cubic.add_curvature(&self.gas_free, Root::Liquid, -scale, &rows[first..], out);
        let oil_rows: Vec<usize> = rows[first..].iter().map(|i| i - gases).collect();
        self.oil_curvature.reset(oil_rows.len());
        oil.curvature(&self.gas_free[gases..], &oil_rows, &mut self.oil_curvature);
        for row in 0..oil_rows.len() {
            out.row_mut(first + row)[first..]
                .iter_mut()
                .zip(self.oil_curvature.row(row))
                .for_each(|(out, value)| *out += scale * value);
        }
    }

    fn can_split(&self, temperature: f64, pressure: f64) -> bool {
        is_volatile(&self.components, temperature, pressure)
    }

    fn density(&mut self, x: &[f64]) -> Option<Density> {
        Some(self.cubic.as_mut().filter(|_| self.volatile)?.density(x))
    }
}
