//! Coutinho's predictive local composition: pair energies from the enthalpy of sublimation.

use crate::fluid::units::R;
use crate::math::{Scalar, Square};
use crate::models::activity::Context;
use crate::models::parameters::{Declared, Scope};
use crate::models::system::counted;

pub const XI: Declared = Declared::optional(
    "xi",
    Scope::Global,
    (-0.1, 1.0),
    "",
    "weakens unlike pairs in the solid, and lowers the WAT (Sansot's ξ, Coutinho's α); replaces xi_per_paraffin",
);
pub const XI_PER_PARAFFIN: Declared = Declared::global(
    "xi_per_paraffin",
    0.0,
    (0.0, 0.02),
    "",
    "a in ξ = a (Nb − 1), for Nb formers in the fluid",
);
pub const PARAMETERS: &[&Declared] = &[&XI, &XI_PER_PARAFFIN];

pub const COORDINATION: f64 = 6.0;

#[derive(Clone, Copy)]
pub struct Chain<D> {
    pub sublimation: D,
    /// ξ with every longer chain.
    pub xi: D,
}

impl<D: Scalar> Chain<D> {
    /// λ/RT with itself, and with a longer chain.
    pub fn energies(&self, beta: D) -> (D, D) {
        let own = (self.sublimation * beta - 1.0) * (-2.0 / COORDINATION);
        (own, own - own * self.xi)
    }
}

/// The ξ of every pair that no formula tells apart.
fn common_xi<D: Scalar>(context: &Context<D>) -> D {
    let values = &context.values;
    let stated = values
        .formulas
        .filter(|formulas| !formulas.tells_pairs_apart(&XI))
        .and_then(|formulas| formulas.of_fluid(&XI));
    let others = counted(context.feed).saturating_sub(1);
    stated
        .or_else(|| values.given(&XI))
        .unwrap_or_else(|| values.get(&XI_PER_PARAFFIN) * others as f64)
}

pub fn chains<D: Scalar>(context: &Context<D>) -> Vec<Chain<D>> {
    let xi = common_xi(context);
    context
        .sublimation
        .iter()
        .map(|&sublimation| Chain { sublimation, xi })
        .collect()
}

/// The ξ of each pair, if a formula tells them apart.
pub fn xi_of_pairs<D: Scalar>(context: &Context<D>) -> Option<Square<D>> {
    if !context.values.formulas?.tells_pairs_apart(&XI) {
        return None;
    }
    let common = common_xi(context);
    let mut xi = Square::zeros(context.components.len());
    for (i, longer) in context.components.iter().enumerate() {
        for (j, shorter) in context.components[..i].iter().enumerate() {
            xi[(i, j)] = context
                .values
                .stated_for_pair(&XI, longer, shorter)
                .unwrap_or(common);
            xi[(j, i)] = xi[(i, j)];
        }
    }
    Some(xi)
}

pub fn beta<D: Scalar>(temperature: D) -> D {
    (temperature * R).recip()
}

/// Storage for the curvature of −Σ θᵢ ln Σⱼ θⱼ τᵢⱼ, which Wilson and UNIQUAC share.
#[derive(Default)]
pub struct LocalCurvature {
    ratios: Square,
    /// θₖ ρₖᵢ − δₖᵢ.
    weights: Square,
}

impl LocalCurvature {
    /// out = 1 − ρᵢⱼ − ρⱼᵢ + Σₖ θₖ ρₖᵢ ρₖⱼ, where ρᵢⱼ = τᵢⱼ/Sᵢ. `terms` gives θᵢ and 1/Sᵢ.
    pub fn fill<D: Scalar>(
        &mut self,
        rows: &[usize],
        tau: &Square<D>,
        terms: impl Fn(usize) -> (f64, f64),
        out: &mut Square,
    ) {
        self.ratios.reset(rows.len());
        self.weights.reset(rows.len());
        for (row, &i) in rows.iter().enumerate() {
            let ((theta, inverse_sum), tau) = (terms(i), tau.row(i));
            let weights = self.weights.row_mut(row);
            for ((ratio, weight), &j) in self
                .ratios
                .row_mut(row)
                .iter_mut()
                .zip(&mut *weights)
                .zip(rows)
            {
                *ratio = tau[j].value() * inverse_sum;
                *weight = theta * *ratio;
            }
            weights[row] -= 1.0;
        }
        out.set_product(&self.weights, &self.ratios, |i, j| {
            1.0 - self.ratios[(j, i)]
        });
    }
}
