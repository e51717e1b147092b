//! The orthorhombic solution of `polymorph`: Wilson's equation with a cost for each carbon by which
//! a chain is longer or shorter than its neighbours.
//!
//! Chains far apart in length then do not mix at all, and the Gibbs energy is flat between them.
//! One convex phase thus stands for all the solid solutions that a broad wax forms.

use super::cohesion::{self, XI};
use super::wilson::{self, Link};
use crate::math::Scalar;
use crate::models::activity::{Built, Context};
use crate::models::parameters::Declared;

const PROTRUSION: Declared = Declared::global(
    "protrusion_energy",
    2400.0,
    (0.0, 2e4),
    "J/mol",
    "cost of each carbon by which a chain near C25 is longer than its neighbours",
);
const VOID: Declared = Declared::global(
    "void_energy",
    0.0,
    (-2e3, 2e4),
    "J/mol",
    "cost of each carbon by which it is shorter",
);
const TOLERANCE: Declared = Declared::global(
    "length_tolerance",
    0.0,
    (-0.9, 3.0),
    "",
    "both costs fall as (25/n) to this power: long chains tolerate more misfit",
);
pub const PARAMETERS: &[&Declared] = &[&XI, &PROTRUSION, &VOID, &TOLERANCE];

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let [protrusion, void, tolerance] =
        [&PROTRUSION, &VOID, &TOLERANCE].map(|parameter| context.values.get(parameter));
    // The misfit from C25 is ∫ (25/n)^tolerance dn.
    let mut logs: Vec<f64> = context
        .components
        .iter()
        .map(|component| component.carbons / 25.0)
        .collect();
    f64::ln_all(&mut logs);
    let power = -tolerance
        + if (tolerance.value() - 1.0).abs() < 1e-6 {
            1.000_002
        } else {
            1.0
        };
    let mut lengths: Vec<D> = logs.iter().map(|&log| power * log).collect();
    D::exp_all(&mut lengths);
    let scale = power.recip() * 25.0;
    let link = |(chain, length): (_, D)| Link {
        chain,
        protrusion: (length - 1.0) * scale * protrusion,
        void: (length - 1.0) * scale * void,
    };
    wilson::of_links(
        cohesion::chains(context)
            .into_iter()
            .zip(lengths)
            .map(link)
            .collect(),
        context,
    )
}
