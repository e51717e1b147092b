//! Checks a supplied table against its template, since its file's name alone decides which claims it fills.

use super::templates::Template;
use crate::data::Points;
use crate::equilibrium::phases::Matter;
use crate::error::{Error, Kind, Notice, Result};
use crate::fluid::{Basis, Library};
use crate::measurement::{Observable, Point};
use std::collections::{BTreeSet, HashSet};

/// The points that came from one file.
pub struct Supplied<'a> {
    pub file: &'a str,
    pub all: &'a Points,
}

/// Whether a liquid's measured share is that of its feed. Nothing for any other point.
fn repeats_its_feed(point: &Point) -> Option<bool> {
    const ROUNDING: f64 = 1e-4;
    let Observable::Share(share) = &point.observable else {
        return None;
    };
    let in_feed = 100.0 * point.fluid.fractions[share.component?];
    (share.matter == Matter::Liquid && share.basis == Basis::Mole)
        .then(|| (point.measured - in_feed).abs() <= ROUNDING * in_feed)
}

impl Supplied<'_> {
    fn rows(&self) -> impl Iterator<Item = usize> + Clone {
        let is_own = |&row: &usize| self.all.table.cell("file", row).text() == Some(self.file);
        (0..self.all.points.len()).filter(is_own)
    }

    fn points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.rows().map(|row| &self.all.points[row])
    }

    /// Refuses another mixture than the one whose mole fractions the template asks for.
    fn check_components(&self, template: &Template, library: &Library) -> Result<()> {
        let named = |column: &String| library.find(column.strip_prefix("x_")?);
        let wanted: Vec<_> = template.columns.iter().filter_map(named).collect();
        let wanted: BTreeSet<&str> = wanted.iter().map(|own| &*own.name).collect();
        let found: BTreeSet<&str> = self
            .points()
            .flat_map(|point| point.fluid.mole_fractions().map(|(name, _)| name))
            .collect();
        if wanted.is_empty() || found.is_empty() || found == wanted {
            return Ok(());
        }
        let system = |names: BTreeSet<&str>| Vec::from_iter(names).join(" + ");
        Err(Error::input(
            format!(
                "the table holds {}, and its name stands for {}",
                system(found),
                system(wanted)
            ),
            "correct its headers, or give it the name of its own system",
        ))
    }

    /// Where no solid forms, a liquid is its feed under any model, so such points would always agree.
    fn check_feeds(&self) -> Result<()> {
        let mut repeats = self.points().filter_map(repeats_its_feed).peekable();
        if repeats.peek().is_some() && repeats.all(|is_same| is_same) {
            return Err(Error::input(
                "each liquid is given as its own feed, which leaves nothing to calculate",
                "give a feed between the liquid and its solid, such as the middle of their tie line",
            ));
        }
        Ok(())
    }

    pub fn check(&self, template: &Template, library: &Library) -> Result<()> {
        self.check_components(template, library)
            .and_then(|()| self.check_feeds())
            .map_err(|error| error.in_file(self.file))
    }

    /// The rows that repeat an earlier one in every cell, and a notice if there are any.
    pub fn repeated(&self) -> (Vec<usize>, Option<Notice>) {
        let table = &self.all.table;
        let content = |row: usize| {
            let columns = table.columns.iter().filter(|(name, _)| *name != "line");
            let cells: Vec<String> = columns.map(|(_, own)| own.get(row).to_string()).collect();
            (cells, self.all.points[row].measured.to_bits())
        };
        let mut seen = HashSet::new();
        let repeated: Vec<usize> = self
            .rows()
            .filter(|&row| !seen.insert(content(row)))
            .collect();
        let notice = repeated.first().map(|&first| {
            Kind::Interpreted.says(format!(
                "{}: {} points repeat earlier ones, from line {} on, and each counts once",
                self.file,
                repeated.len(),
                table.cell("line", first)
            ))
        });
        (repeated, notice)
    }
}
