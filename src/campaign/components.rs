//! Lets tables speak of a component whichever of its names they use.

use crate::data::{Cell, Points, Table};
use crate::fluid::Library;
use crate::measurement::{Observable, Point};
use indexmap::IndexSet;
use std::collections::HashMap;

pub const COLUMN: &str = "component";

/// Writes each component of `table` as `model` does, so that `heptane` joins `n-C7`.
pub fn respell(table: &mut Table, model: &Table, library: &Library) {
    if table.get(COLUMN).is_none() {
        return;
    }
    let compound = |cell: &Cell| Some(library.find(cell.text()?)?.name.to_string());
    let mut spellings = HashMap::new();
    for row in 0..model.len() {
        let cell = model.cell(COLUMN, row);
        if let Some(name) = compound(cell) {
            spellings.entry(name).or_insert(cell);
        }
    }
    let respelt = |row: usize| {
        let own = table.cell(COLUMN, row);
        let other = compound(own).and_then(|name| spellings.get(&name).copied());
        other.unwrap_or(own).clone()
    };
    let cells: Vec<Cell> = (0..table.len()).map(respelt).collect();
    table.fill(COLUMN, cells);
}

/// The length of the n-alkane whose share of a phase was measured.
fn carbon_number(point: &Point) -> Option<f64> {
    let Observable::Share(share) = point.observable else {
        return None;
    };
    let component = &point.fluid.components[share.component?];
    component.chain().map(f64::from)
}

/// Gives phase compositions the columns `carbon_number` and `feed`, which numbers the mixtures.
pub fn describe_shares(Points { points, table }: &mut Points) {
    let is_share = |point: &Point| matches!(point.observable, Observable::Share(_));
    if !points.iter().any(is_share) {
        return;
    }
    if table.get("carbon_number").is_none() {
        table.fill("carbon_number", points.iter().map(carbon_number));
    }
    if table.get("feed").is_none() {
        let mut feeds: IndexSet<Vec<(String, u64)>> = IndexSet::new();
        let number = |point: &Point| {
            let names = point.fluid.components.iter();
            let amounts = point.fluid.fractions.iter().map(|amount| amount.to_bits());
            let feed = names.map(|own| own.name.to_string()).zip(amounts).collect();
            feeds.insert_full(feed).0 + 1
        };
        table.fill("feed", points.iter().map(number));
    }
}

/// A file that holds a part of its data may have no phase composition, though its campaign asks for those columns.
pub fn allow_for_shares(table: &mut Table) {
    for name in ["phase", COLUMN, "carbon_number", "feed"] {
        if !table.open && table.get(name).is_none() {
            table.set(name, Default::default());
        }
    }
}
