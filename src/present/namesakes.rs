//! The groups of different layers that are one system under two names.

use super::figure::{Layer, group_names};
use crate::data::{Cell, Table};
use crate::error::Result;
use indexmap::IndexMap;
use std::collections::BTreeSet;

/// The columns that name a system.
const NAMING: [&str; 4] = ["fluid", "system", "solute", "component"];

struct Group {
    name: String,
    /// What all its rows are called in the columns that name a system.
    other_names: Vec<String>,
    /// The components and numbers in its name.
    parts: BTreeSet<String>,
}

impl Group {
    fn new(name: String, table: &Table, rows: &[usize]) -> Self {
        let shared = |column: &&str| {
            let first = table.get(column)?.get(rows[0]).text()?;
            let is_same = |&row: &usize| table.cell(column, row).text() == Some(first);
            rows.iter().all(is_same).then(|| first.to_owned())
        };
        let part = |part: &str| match part.parse::<f64>() {
            Ok(number) => Cell::from(number).rounded(5),
            Err(_) => part.trim_start_matches("n-").to_owned(),
        };
        let parts = name.split(", ").flat_map(|own| own.split(" + "));
        Self {
            other_names: NAMING.iter().filter_map(shared).collect(),
            parts: parts.map(part).collect(),
            name,
        }
    }

    /// `n-C26` names `n-C7 + n-C26`, but `oil` does not name `oil, 300`, which is one of its states.
    fn names(&self, other: &Self) -> bool {
        let columns = |group: &Self| group.name.split(", ").count();
        columns(self) == columns(other)
            && (other.other_names.contains(&self.name) || self.parts.is_subset(&other.parts))
    }
}

/// For each group that an earlier layer calls otherwise, that earlier name. A match counts only if it is one to one.
pub fn find(layers: &[(&Table, &Layer)]) -> Result<IndexMap<String, String>> {
    let mut earlier: Vec<(&Layer, Group)> = Vec::new();
    let mut namesakes = IndexMap::new();
    for &(table, layer) in layers.iter().filter(|(_, layer)| !layer.by.is_empty()) {
        let name = group_names(table, layer)?;
        let group = |rows: &Vec<usize>| Group::new(name(rows[0]), table, rows);
        let groups: Vec<Group> = table.groups(&layer.by)?.iter().map(group).collect();
        let (known, new): (Vec<Group>, Vec<Group>) = groups.into_iter().partition(|group| {
            namesakes.contains_key(&group.name)
                || earlier.iter().any(|(_, own)| own.name == group.name)
        });
        let free: Vec<&Group> = earlier
            .iter()
            .filter(|(own, _)| own.by[..] != layer.by[..])
            .map(|(_, group)| group)
            .filter(|group| known.iter().all(|own| own.name != group.name))
            .collect();
        let only_match = |group: &Group| {
            let mut matches = free
                .iter()
                .filter(|own| own.names(group) || group.names(own));
            match (matches.next(), matches.next()) {
                (Some(only), None) => Some(only.name.clone()),
                _ => None,
            }
        };
        let matches: Vec<Option<String>> = new.iter().map(only_match).collect();
        for (group, found) in new.into_iter().zip(&matches) {
            match found {
                Some(name) if matches.iter().filter(|own| *own == found).count() == 1 => {
                    namesakes.insert(group.name, name.clone());
                }
                _ => earlier.push((layer, group)),
            }
        }
    }
    Ok(namesakes)
}
