//! Rows that only add up others, such as a `C7+` below the totals, and would otherwise count twice.

use super::columns::Content;
use super::entries::Entry;
use crate::data::labels::Label;

/// A summary may be this far, as a share, from the rows that it adds up: laboratories differ on where rings belong.
const AGREEMENT: f64 = 0.03;
/// A sum this close to the whole is right to its rounding.
const ROUNDING: f64 = 0.005;

/// The carbon numbers that a row covers.
fn span(entry: &Entry) -> Option<(u32, u32)> {
    match entry.label {
        Label::Carbon(carbons) | Label::Cut(carbons) => Some((carbons, carbons)),
        Label::Lump { first, last, .. } => Some((first, last)),
        Label::Plus { first, .. } => Some((first, u32::MAX)),
        Label::Compound(ref component) => {
            Some((component.carbons as u32, component.carbons as u32))
        }
        _ => None,
    }
}

/// Removes and returns the summaries, the narrowest first, since a wide one may cover a narrow one.
pub fn remove<'a>(entries: &mut Vec<Entry<'a>>, is_whole_oil: bool) -> Vec<Entry<'a>> {
    let is_group = |entry: &Entry| {
        matches!(entry.label, Label::Lump { .. } | Label::Plus { .. }) && entry.amount > 0.0
    };
    let mut groups: Vec<(usize, (u32, u32))> = entries
        .iter()
        .enumerate()
        .filter(|(_, entry)| is_group(entry))
        .filter_map(|(k, entry)| Some((k, span(entry)?)))
        .collect();
    groups.sort_by_key(|&(k, (first, last))| (last - first, std::cmp::Reverse(k)));
    let mut total: f64 = entries
        .iter()
        .filter(|entry| entry.content != Content::Total)
        .map(|entry| entry.amount)
        .sum();
    let mut is_summary = vec![false; entries.len()];
    for (k, (first, last)) in groups {
        let group = &entries[k];
        let is_inside = |&(other, entry): &(usize, &Entry)| {
            other != k
                && !is_summary[other]
                && entry.content == group.content
                && span(entry).is_some_and(|(from, to)| first <= from && to <= last)
        };
        let inside = || {
            entries
                .iter()
                .enumerate()
                .filter(is_inside)
                .map(|(_, entry)| entry)
        };
        let covered: f64 = inside().map(|entry| entry.amount).sum();
        let has_cuts = inside().any(|entry| !matches!(entry.label, Label::Compound(_)));
        let adds_up = (group.amount - covered).abs() <= AGREEMENT * group.amount;
        let is_needed =
            is_whole_oil && (total - 1.0).abs() <= ROUNDING && group.amount > 2.0 * ROUNDING;
        let is_excess = is_whole_oil
            && has_cuts
            && covered > 0.5 * group.amount
            && total - group.amount > 1.0 - 2.0 * ROUNDING;
        if !is_needed && (adds_up || is_excess) {
            is_summary[k] = true;
            total -= group.amount;
        }
    }
    let mut flags = is_summary.into_iter();
    entries
        .extract_if(.., |_| flags.next().unwrap_or(false))
        .collect()
}
