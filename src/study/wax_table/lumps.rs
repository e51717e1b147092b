//! Neighbouring chains as one component of a wax table.

use crate::data::wax_table::{Record, WaxComponent, WaxTable};
use std::ops::Range;

/// The heaviest chains are negligible if together they hold less than this share of the wax components in the feed.
const NEGLIGIBLE_IN_FEED: f64 = 1e-5;
/// The heaviest chains are negligible only if together they make less than this share of the wax in every record.
const NEGLIGIBLE_IN_WAX: f64 = 0.01;
/// The lightest chains are solvent if together they make less than this share of the wax in every record.
const SOLVENT_IN_WAX: f64 = 5e-4;
/// A chain that never freezes counts this much in the choice of lumps, so that the choice is unique.
const LEAST_WEIGHT: f64 = 1e-9;

/// The mole fractions of the wax in each record that has any.
fn waxes(table: &WaxTable) -> impl Iterator<Item = Vec<f64>> {
    table.records.iter().flatten().filter_map(|record| {
        let solids = &record.amounts.as_ref()?.solids;
        let total: f64 = solids.iter().sum();
        (total > 0.0).then(|| solids.iter().map(|moles| moles / total).collect())
    })
}

/// Each chain alone, from the first that matters to the wax, and at least `fewest` of them if there are so many. The
/// lighter ones are those that evaporate, which a table has no column for.
pub fn without_solvent(table: &WaxTable, fewest: usize) -> Vec<Range<usize>> {
    let count = table.components.len();
    let first_that_matters = |wax: Vec<f64>| {
        let mut head = 0.0;
        let reaches = |share: &f64| {
            head += share;
            head >= SOLVENT_IN_WAX
        };
        wax.iter().position(reaches).unwrap_or(0)
    };
    let first = waxes(table).map(first_that_matters).min().unwrap_or(0);
    (first.min(count.saturating_sub(fewest))..count)
        .map(|k| k..k + 1)
        .collect()
}

/// Each chain alone, but for the negligible ones, which join the last that matters.
pub fn with_short_tail(table: &WaxTable) -> Vec<Range<usize>> {
    let count = table.components.len();
    let feed: Vec<f64> = table.components.iter().map(|own| own.feed).collect();
    let last_that_matters = |amounts: &[f64], share: f64| {
        let least = share * amounts.iter().sum::<f64>();
        let mut tail = 0.0;
        let reaches = |moles: &f64| {
            tail += moles;
            tail >= least
        };
        amounts.iter().rposition(reaches).unwrap_or(0)
    };
    let last = waxes(table)
        .map(|wax| last_that_matters(&wax, NEGLIGIBLE_IN_WAX))
        .fold(last_that_matters(&feed, NEGLIGIBLE_IN_FEED), usize::max);
    let mut groups: Vec<_> = (0..last).map(|k| k..k + 1).collect();
    groups.push(last..count);
    groups
}

/// The `count` runs of chains that give the wax's molar mass best: each chain's distance from its lump's molar mass is
/// squared, and weighted by its share of the wax in the table's records. Dynamic programming finds the least sum.
pub fn best(table: &WaxTable, count: usize) -> Vec<Range<usize>> {
    let chains = &table.components;
    let mut weights = vec![LEAST_WEIGHT; chains.len()];
    for wax in waxes(table) {
        for (weight, share) in weights.iter_mut().zip(wax) {
            *weight += share;
        }
    }
    let misfit = |group: Range<usize>| {
        let mean = molar_mass(&chains[group.clone()]);
        group
            .map(|k| weights[k] * (chains[k].molar_mass - mean).powi(2))
            .sum::<f64>()
    };
    let misfits: Vec<Vec<f64>> = (0..=chains.len())
        .map(|end| (0..end).map(|start| misfit(start..end)).collect())
        .collect();

    // For each number of lumps and each end: the least sum, and where its last lump starts.
    let mut least = vec![f64::INFINITY; chains.len() + 1];
    least[0] = 0.0;
    let mut starts: Vec<Vec<usize>> = Vec::new();
    for _ in 0..count.min(chains.len()) {
        let extended = |misfits: &Vec<f64>| {
            let sums = misfits.iter().zip(&least).map(|(own, rest)| own + rest);
            sums.enumerate()
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .unwrap_or((0, f64::INFINITY))
        };
        let (own_starts, sums) = misfits.iter().map(extended).unzip();
        starts.push(own_starts);
        least = sums;
    }
    let mut end = chains.len();
    let mut groups = Vec::new();
    for own_starts in starts.iter().rev() {
        groups.push(own_starts[end]..end);
        end = own_starts[end];
    }
    groups.reverse();
    groups
}

/// The mean of a property over some chains, weighted by their moles in the feed.
fn mean(chains: &[WaxComponent], of: impl Fn(&WaxComponent) -> f64) -> f64 {
    let moles = |own: &WaxComponent| own.feed.max(f64::MIN_POSITIVE);
    chains.iter().map(|own| moles(own) * of(own)).sum::<f64>()
        / chains.iter().map(moles).sum::<f64>()
}

fn molar_mass(chains: &[WaxComponent]) -> f64 {
    mean(chains, |own| own.molar_mass)
}

/// It keeps the moles, mass, volume and heat of melting that its chains have in the feed.
fn lump(chains: &[WaxComponent]) -> WaxComponent {
    let [first, .., last] = chains else {
        return chains[0].clone();
    };
    let molar_mass = molar_mass(chains);
    WaxComponent {
        name: format!("{}-{}", first.name, last.name.trim_start_matches("n-")),
        molar_mass,
        density: molar_mass / mean(chains, |own| own.molar_mass / own.density),
        heat_of_melting: mean(chains, |own| own.molar_mass * own.heat_of_melting) / molar_mass,
        feed: chains.iter().map(|own| own.feed).sum(),
    }
}

/// Makes each group one component, and leaves out any other chain. The wax's molar mass becomes that of these
/// components, so that the table still balances.
pub fn merge(table: &mut WaxTable, groups: &[Range<usize>]) {
    if groups.len() == table.components.len() {
        return;
    }
    let sums = |values: &[f64]| -> Vec<f64> {
        groups
            .iter()
            .map(|group| values[group.clone()].iter().sum())
            .collect()
    };
    let lumps: Vec<WaxComponent> = groups
        .iter()
        .map(|group| lump(&table.components[group.clone()]))
        .collect();
    let merge_record = |record: &mut Record| {
        record.dissolved = sums(&record.dissolved);
        let Some(amounts) = &mut record.amounts else {
            return;
        };
        amounts.solids = sums(&amounts.solids);
        if amounts.solid() > 0.0 {
            record.wax_molar_mass = amounts.solid_mass(&lumps) / amounts.solid();
        }
    };
    table.records.iter_mut().flatten().for_each(merge_record);
    table.components = lumps;
}
