//! One mole of a cut, lump or plus fraction as definite components, with its mass kept.

use super::analysis::{Cut, cut_carbons, cut_molar_mass};
use super::component::LONGEST;
use super::{Component, Family, Library};
use crate::error::{Error, Result};
use crate::math::normalise;
use statrs::function::gamma::gamma_ur;
use std::sync::Arc;

/// The last chain of a plus fraction whose n-paraffins have no smooth end, unless the recipe says otherwise.
pub const LAST_SPLIT: u32 = 80;

/// How plus fractions are split.
#[derive(Debug, Clone, Copy)]
pub struct Tail {
    pub end: u32,
    /// Whitson's α. Nothing for the exponential split.
    pub gamma_shape: Option<f64>,
}

/// Shares that are exponential in `values` and have the given mean. Of all shares with that mean, they assume the
/// least. A mean outside the values gives nearly everything to the nearest one.
pub fn tilted(values: &[f64], mean: f64) -> Vec<f64> {
    /// The steepest tilt, as ln of the ratio between the two ends.
    const STEEPEST: f64 = 300.0;
    const BISECTIONS: usize = 60;
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    let width = values
        .iter()
        .map(|value| value - lowest)
        .fold(f64::MIN_POSITIVE, f64::max);
    let shares = |tilt: f64| {
        let mut shares: Vec<f64> = values
            .iter()
            .map(|value| (tilt * (value - lowest) / width).exp())
            .collect();
        normalise(&mut shares);
        shares
    };
    let (mut low, mut high) = (-STEEPEST, STEEPEST);
    for _ in 0..if values.len() > 1 { BISECTIONS } else { 0 } {
        let middle = 0.5 * (low + high);
        if crate::math::dot(&shares(middle), values) < mean {
            low = middle
        } else {
            high = middle
        }
    }
    shares(0.5 * (low + high))
}

/// The moles in each carbon number from the cut's first. A plus fraction's sum to less than 1, by what lies past the end.
fn moles_by_carbon(cut: &Cut, tail: Tail) -> Vec<f64> {
    let carbons = cut.first
        ..=cut
            .last
            .unwrap_or(tail.end)
            .clamp(cut.first, LONGEST.max(cut.first));
    let mass_of = |n: u32| {
        if cut.paraffinic {
            Family::Paraffin.molar_mass(n.into())
        } else {
            cut_molar_mass(n.into())
        }
    };
    if cut.last.is_some() || cut.paraffinic {
        return tilted(&carbons.map(mass_of).collect::<Vec<_>>(), cut.molar_mass);
    }
    match tail.gamma_shape {
        // Pedersen: ln z is linear in the carbon number.
        None => {
            let beyond = (cut_carbons(cut.molar_mass) - f64::from(cut.first)).max(0.0);
            let ratio = beyond / (1.0 + beyond);
            carbons
                .map(|n| (1.0 - ratio) * ratio.powi((n - cut.first) as i32))
                .collect()
        }
        // Whitson: p(M) ∝ (M − η)^(α−1) exp(−(M − η)/β), where η is the first cut's lower edge and αβ = M̄ − η.
        Some(shape) => {
            let lower_edge = |n: u32| cut_molar_mass(f64::from(n) - 0.5);
            let scale = ((cut.molar_mass - lower_edge(cut.first)) / shape).max(f64::EPSILON);
            let from = |n: u32| match n - cut.first {
                0 => 1.0,
                _ => gamma_ur(shape, (lower_edge(n) - lower_edge(cut.first)) / scale),
            };
            carbons.map(|n| (from(n) - from(n + 1)).max(0.0)).collect()
        }
    }
}

/// The share of the cut's mass that is lighter than a carbon number.
pub fn mass_below(cut: &Cut, carbons: u32) -> f64 {
    if cut.last.is_some_and(|last| last < carbons) {
        return 1.0;
    }
    let moles = moles_by_carbon(
        cut,
        Tail {
            end: LAST_SPLIT,
            gamma_shape: None,
        },
    );
    let lighter: f64 = (cut.first..carbons)
        .zip(moles)
        .map(|(n, moles)| moles * cut_molar_mass(n.into()))
        .sum();
    (lighter / cut.molar_mass).min(1.0)
}

/// The share of the cut's mass in each carbon number. What lies past [`LAST_SPLIT`] joins the last.
pub fn mass_shares(cut: &Cut) -> impl Iterator<Item = (u32, f64)> {
    let tail = Tail {
        end: LAST_SPLIT,
        gamma_shape: None,
    };
    let mut shares: Vec<f64> = (cut.first..)
        .zip(moles_by_carbon(cut, tail))
        .map(|(n, moles)| moles * cut_molar_mass(n.into()) / cut.molar_mass)
        .collect();
    let beyond = 1.0 - shares.iter().sum::<f64>();
    if let (None, Some(last)) = (cut.last, shares.last_mut()) {
        *last += beyond.max(0.0);
    }
    normalise(&mut shares);
    (cut.first..).zip(shares)
}

/// The moles of each n-paraffin, and of one naphthenic remainder that takes up the rest of the moles and the mass.
/// `paraffin_share` is that of each carbon number.
pub fn components(
    cut: &Cut,
    tail: Tail,
    paraffin_share: impl Fn(u32) -> f64,
    library: &Library,
) -> Result<Vec<(Arc<Component>, f64)>> {
    if cut.last.is_none() && cut_carbons(cut.molar_mass) <= f64::from(cut.first) {
        let fix = format!(
            "check the molar mass, which must be above {} g/mol",
            cut_molar_mass(cut.first.into())
        );
        return Err(Error::input(
            format!("{} is lighter than its own first cut", cut.name()),
            fix,
        ));
    }
    let mut parts = Vec::new();
    for (n, moles) in (cut.first..=LONGEST).zip(moles_by_carbon(cut, tail)) {
        let share = if cut.paraffinic {
            1.0
        } else {
            paraffin_share(n)
        };
        parts.push((library.alkane(n)?, share * moles));
    }
    if !cut.paraffinic {
        let moles = 1.0 - parts.iter().map(|(_, moles)| moles).sum::<f64>();
        let mass = cut.molar_mass
            - parts
                .iter()
                .map(|(alkane, moles)| alkane.molar_mass * moles)
                .sum::<f64>();
        parts.push((
            Component::pseudo(
                &format!("{} rest", cut.name()),
                Family::Naphthene,
                mass / moles,
            )?,
            moles,
        ));
    }
    Ok(parts)
}
