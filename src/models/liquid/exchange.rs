//! The exchange energies Eᵢⱼ of `joined` between each gas and every heavier component.

use super::attraction::LowRank;
use super::cubic::Pure;
use super::peng_robinson::{KIJ, kij};
use crate::error::Failure;
use crate::fluid::{Component, Family};
use crate::math::Scalar;
use crate::models::activity::Context;
use crate::models::parameters::{Declared, Scope};
use std::sync::LazyLock;

pub const GAS_ENERGY: Declared = Declared::global(
    "gas_energy",
    0.0,
    (-50.0, 50.0),
    "J/cm³",
    "exchange energy between hydrocarbon gases and the oil, besides kij",
);
pub const EXCHANGE: Declared = Declared::optional(
    "gas_exchange",
    Scope::Component,
    (-200.0, 200.0),
    "J/cm³",
    "further exchange energy of one gas with the oil",
);
pub const EXCHANGE_SLOPE: Declared = Declared::optional(
    "gas_exchange_slope",
    Scope::Component,
    (-200.0, 200.0),
    "J/cm³",
    "its change for each 100 K above 323 K",
);
pub const EXCHANGE_SIZE: Declared = Declared::optional(
    "gas_exchange_size",
    Scope::Component,
    (-200.0, 200.0),
    "J/cm³",
    "its change from decane to an endless chain",
);
const EXCHANGE_TEMPERATURE: f64 = 323.15;

/// Classical kij are well established against decane, so each gas keeps that exchange energy with the whole oil.
pub static DECANE: LazyLock<Component> =
    LazyLock::new(|| Component::of_family("n-C10", Family::Paraffin, 10.0));

struct Gas<D> {
    with_decane: D,
    /// The other gases, and any part of the oil with a kij of its own.
    partners: Vec<(usize, D)>,
    /// `gas_energy`, between a hydrocarbon gas and the oil. It replaces Peng-Robinson's own mismatch
    /// in cohesion, which among hydrocarbons is an artefact of the critical constants.
    contact: Option<D>,
    /// Added to the energy with the oil: a constant, its slope in 100 K, and its change with length.
    further: [D; 3],
}

pub struct Exchanges<D> {
    gases: Vec<Gas<D>>,
    /// 1 − 1/V. The share of chain ends falls as 1/V, so this trend levels off and stays sound for any length.
    lengths: Vec<f64>,
}

impl<D: Scalar> Exchanges<D> {
    /// The first `gases` components are gases. `volumes` are relative to decane's.
    pub fn new(context: &Context<D>, gases: usize, volumes: &[f64]) -> Result<Self, Failure> {
        let (components, values) = (context.components, &context.values);
        let stated: Vec<_> = values
            .keys
            .iter()
            .filter(|key| key.name == KIJ.name && key.components.len() == 2)
            .collect();
        let of_gas = |i: usize| {
            let gas = &components[i];
            let has_own = |&j: &usize| {
                let names = [&gas.name, &components[j].name];
                j < gases
                    || values.stated_for_pair(&KIJ, gas, &components[j]).is_some()
                    || stated
                        .iter()
                        .any(|key| names.iter().all(|name| key.components.contains(name)))
            };
            let partners: Vec<(usize, D)> = (i + 1..components.len())
                .filter(has_own)
                .map(|j| Ok((j, kij(values, gas, &components[j])?)))
                .collect::<Result<_, Failure>>()?;
            let needs_decane = partners.len() < components.len() - (i + 1);
            Ok(Gas {
                with_decane: if needs_decane {
                    kij(values, gas, &DECANE)?
                } else {
                    D::of(0.0)
                },
                partners,
                contact: (gas.family != Family::Inorganic).then(|| values.get(&GAS_ENERGY)),
                further: [&EXCHANGE, &EXCHANGE_SLOPE, &EXCHANGE_SIZE]
                    .map(|parameter| values.of_component(parameter, gas).unwrap_or(D::of(0.0))),
            })
        };
        let length = |volume: &f64| 1.0 - volume.max(1.0).recip();
        Ok(Self {
            gases: (0..gases).map(of_gas).collect::<Result<_, Failure>>()?,
            lengths: volumes.iter().map(length).collect(),
        })
    }

    /// The matrix for components with these covolumes, still to be filled.
    pub fn attraction(&self, covolume: Vec<f64>) -> LowRank<D> {
        let trend = covolume.iter().zip(&self.lengths);
        let trend = trend.map(|(covolume, length)| covolume * length).collect();
        LowRank::new(covolume, trend, self.gases.len())
    }

    /// Sets eᵢⱼ = bᵢbⱼ Eᵢⱼ/2.
    pub fn fill(&self, temperature: D, root_a: &[D], attraction: &mut LowRank<D>) {
        let (covolume, first_oil) = (&attraction.covolume, self.gases.len());
        let delta = |i: usize| root_a[i] / covolume[i];
        let decane = Pure::new(DECANE.critical);
        let decane = decane.root_a(temperature.sqrt()) / decane.b;
        let warming = (temperature - EXCHANGE_TEMPERATURE) / 100.0;
        for (i, (gas, row)) in self.gases.iter().zip(&mut attraction.gases).enumerate() {
            let [constant, slope, by_length] = gas.further;
            let classical = |other: D, kij: D, contact: Option<D>| {
                contact.unwrap_or((delta(i) - other).powi(2)) + kij * delta(i) * other * 2.0
            };
            let with_oil =
                |other: D, kij: D| classical(other, kij, gas.contact) + constant + slope * warming;
            let (usual, half) = (with_oil(decane, gas.with_decane), 0.5 * covolume[i]);
            row.with_oil = [usual * half, by_length * half];
            row.pairs.clear();
            row.pairs.extend(gas.partners.iter().map(|&(j, kij)| {
                let energy = if j < first_oil {
                    classical(delta(j), kij, None)
                } else {
                    with_oil(delta(j), kij) - usual
                };
                (j, energy * (half * covolume[j]))
            }));
        }
    }
}
