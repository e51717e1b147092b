//! The molar masses that a table implies without stating them.

use super::entries::Entry;
use crate::data::labels::Label;
use crate::fluid::Basis;
use crate::fluid::analysis::cut_molar_mass;

/// A molar mass from two rounded amounts is used only if their rounding leaves it this exact.
const EXACT_ENOUGH: f64 = 0.01;
/// A plus fraction has no usual molar mass to fall back on, so a rougher one serves.
const EXACT_ENOUGH_FOR_PLUS: f64 = 0.15;

/// The step to which a column of fractions was rounded.
fn resolution(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let is_step = |step: &f64| {
        values
            .clone()
            .all(|value| (value / step - (value / step).round()).abs() < 1e-4)
    };
    (2..10)
        .map(|digits| 10f64.powi(-digits))
        .find(is_step)
        .unwrap_or(0.0)
}

/// Each entry's molar mass from its mole and mass fractions: M = M̄ w/x. The mean M̄ follows from the compounds
/// and the stated molar masses, else from `stated_mean`, else from what `usual` gives for a carbon number.
pub fn implied(
    entries: &[Entry],
    basis: Basis,
    stated_mean: Option<f64>,
    usual: fn(f64) -> f64,
) -> Vec<Option<f64>> {
    let own_step = resolution(entries.iter().map(|entry| entry.amount));
    let other_step = resolution(entries.iter().filter_map(|entry| entry.other_basis));
    // w/x, and its relative error.
    let ratio = |entry: &Entry| {
        let other = entry
            .other_basis
            .filter(|&other| other > 0.0 && entry.amount > 0.0)?;
        let error = 0.5 * (own_step / entry.amount + other_step / other) + 1e-4;
        Some((
            if basis == Basis::Mole {
                other / entry.amount
            } else {
                entry.amount / other
            },
            error,
        ))
    };
    let mean_from = |known: &dyn Fn(&Entry) -> Option<f64>| {
        let anchors = entries.iter().filter_map(|entry| {
            Some((
                known(entry)?,
                ratio(entry).filter(|(_, error)| *error < EXACT_ENOUGH)?,
            ))
        });
        let weighted =
            anchors.map(|(molar_mass, (ratio, error))| (molar_mass / ratio, error.powi(-2)));
        let (sum, weight) = weighted.fold((0.0, 0.0), |(sum, total), (mean, weight)| {
            (sum + mean * weight, total + weight)
        });
        (weight > 0.0).then(|| sum / weight)
    };
    let certain = |entry: &Entry| match &entry.label {
        Label::Compound(component) if component.chain().is_none_or(|carbons| carbons < 6) => {
            entry.molar_mass.or(Some(component.molar_mass))
        }
        _ => entry.molar_mass,
    };
    let by_carbons = |entry: &Entry| match &entry.label {
        Label::Carbon(carbons) | Label::Cut(carbons) => Some(usual(f64::from(*carbons))),
        Label::Compound(component) => Some(component.molar_mass),
        _ => None,
    };
    let mean = mean_from(&certain)
        .or(stated_mean)
        .or_else(|| mean_from(&by_carbons));
    let of_entry = |entry: &Entry| {
        let limit = if matches!(entry.label, Label::Plus { .. }) {
            EXACT_ENOUGH_FOR_PLUS
        } else {
            EXACT_ENOUGH
        };
        ratio(entry)
            .filter(|(_, error)| *error < limit)
            .zip(mean)
            .map(|((ratio, _), mean)| ratio * mean)
    };
    entries.iter().map(of_entry).collect()
}

/// The mean carbon number of a plus fraction that continues the rows before it as a geometric series.
/// `before` is what one carbon number holds just below it, on the same basis as `amount`.
pub fn continued_carbons(first: u32, amount: f64, before: f64) -> f64 {
    let first = f64::from(first);
    (first + amount / before).clamp(first + 0.1, 2.0 * first)
}

/// The molar mass of a lump that states none. Its moles fall off gently, as they do in most oils.
pub fn of_lump(first: u32, last: u32) -> f64 {
    const DECAY: f64 = 0.92;
    let moles = |carbons: u32| DECAY.powi((carbons - first) as i32);
    let total: f64 = (first..=last).map(moles).sum();
    (first..=last)
        .map(|carbons| cut_molar_mass(carbons.into()) * moles(carbons) / total)
        .sum()
}
