//! The oil of `polymorph`: `flory-unifac`, plus regular-solution terms for contrasts that UNIFAC does not see.
//!
//! Each term gives a molecule a trait f, and adds Vw e (f − f̄)²/RT to its ln γ, where f̄ is the mean by hard volume.

use super::flory_unifac;
use crate::fluid::Component;
use crate::fluid::units::R;
use crate::math::vector::weighted_dot;
use crate::math::{Scalar, Square, dot, wide};
use crate::models::activity::{Activity, Built, Context};
use crate::models::parameters::Declared;

pub const END_ENERGY: Declared = Declared::global(
    "end_energy",
    0.0,
    (-500.0, 1000.0),
    "J/cm³",
    "cost of a contrast in the share of methyl groups, which break the order among chains",
);
pub const FUSED_ENERGY: Declared = Declared::global(
    "fused_energy",
    0.0,
    (-200.0, 500.0),
    "J/cm³",
    "cost of a contrast in the share of aromatic carbons beyond one ring",
);

pub const END_SLOPE: Declared = Declared::global(
    "end_energy_slope",
    0.0,
    (-3.0, 3.0),
    "",
    "`end_energy` varies as (T/298 K) to this power",
);

type Trait = fn(&Component) -> f64;
const TERMS: [(&Declared, Trait); 2] = [
    (&END_ENERGY, |component| {
        component.groups[0] / component.carbons
    }),
    (&FUSED_ENERGY, |component| {
        (component.groups[6] + component.groups[7] - 6.0).max(0.0) / component.carbons
    }),
];

struct Term<D> {
    energy: D,
    /// The power of T/298 K with which the energy varies.
    power: Option<D>,
    /// The energy over RT.
    strength: D,
    traits: Vec<f64>,
}

struct Contrasts<D> {
    base: Box<dyn Activity<D>>,
    volumes: Vec<f64>,
    terms: Vec<Term<D>>,
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let term = |(parameter, of): (&Declared, Trait)| {
        let traits: Vec<f64> = context
            .components
            .iter()
            .map(|component| of(component))
            .collect();
        traits.iter().any(|&own| own != traits[0]).then(|| {
            let power = context
                .values
                .given(&END_SLOPE)
                .filter(|_| parameter.name == END_ENERGY.name);
            Term {
                energy: context.values.get(parameter),
                power,
                strength: D::of(0.0),
                traits,
            }
        })
    };
    Ok(Box::new(Contrasts {
        base: flory_unifac::build(context)?,
        volumes: context
            .components
            .iter()
            .map(|component| component.hard_volume())
            .collect(),
        terms: TERMS.into_iter().filter_map(term).collect(),
    }))
}

impl<D> Term<D> {
    /// Each molecule's departure from the mean.
    fn contrasts(&self, x: &[f64], volumes: &[f64]) -> impl Iterator<Item = f64> {
        let mean = weighted_dot(x, volumes, &self.traits) / dot(x, volumes);
        self.traits.iter().map(move |own| own - mean)
    }
}

impl<D: Scalar> Activity<D> for Contrasts<D> {
    fn set_conditions(&mut self, temperature: D, pressure: f64) {
        self.base.set_conditions(temperature, pressure);
        let beta = (temperature * R).recip();
        for term in &mut self.terms {
            let strength = term.energy * beta;
            term.strength = term.power.map_or(strength, |power| {
                strength * ((temperature / 298.15).ln() * power).exp()
            });
        }
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        wide!({
            self.base.ln_gamma(x, out);
            for term in &self.terms {
                let (energy, contrasts) = (term.strength, term.contrasts(x, &self.volumes));
                out.iter_mut().zip(contrasts).zip(&self.volumes).for_each(
                    |((out, contrast), volume)| *out += energy * (volume * contrast * contrast),
                );
            }
        })
    }

    fn curvature(&mut self, x: &[f64], rows: &[usize], out: &mut Square) {
        self.base.curvature(x, rows, out);
        for term in &self.terms {
            let pulls: Vec<f64> = term
                .contrasts(x, &self.volumes)
                .zip(&self.volumes)
                .map(|(contrast, volume)| contrast * volume)
                .collect();
            let scale = -2.0 * term.strength.value() / dot(x, &self.volumes);
            for (row, &i) in rows.iter().enumerate() {
                out.row_mut(row)
                    .iter_mut()
                    .zip(rows)
                    .for_each(|(out, &j)| *out += scale * pulls[i] * pulls[j]);
            }
        }
    }
}
