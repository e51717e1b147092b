//! A set of measurements, with the table that describes them.

use super::table::Table;
use crate::measurement::Point;

/// Measurements, and a table that describes them row by row.
#[derive(Clone, Default)]
pub struct Points {
    pub points: Vec<Point>,
    pub table: Table,
}

/// The columns that every description has, before those carried over from the file.
pub const DESCRIPTORS: [&str; 9] = [
    "file",
    "line",
    "system",
    "fluid",
    "quantity",
    "T_K",
    "P_MPa",
    "heaviest",
    "solute_fraction",
];

impl Points {
    /// Those of a file that is absent.
    pub fn none() -> Self {
        let mut table = Table::of_rows(&DESCRIPTORS, &[]);
        table.open = true;
        Self {
            points: Vec::new(),
            table,
        }
    }

    pub fn fluids(&self) -> impl Iterator<Item = &crate::fluid::Fluid> + Clone {
        self.points.iter().map(|point| &*point.fluid)
    }

    pub fn take(&self, rows: &[usize]) -> Self {
        Self {
            points: rows.iter().map(|&row| self.points[row].clone()).collect(),
            table: self.table.take(rows),
        }
    }

    pub fn stack(parts: Vec<Self>) -> Self {
        let (points, tables): (Vec<_>, Vec<_>) = parts
            .into_iter()
            .map(|part| (part.points, part.table))
            .unzip();
        Self {
            points: points.into_iter().flatten().collect(),
            table: Table::stack(&tables),
        }
    }
}
