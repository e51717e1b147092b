//! Measurements, with their fluids, their weights and their labels.

use super::fluids::choose;
use super::usage::Usage;
use super::{Loader, Options};
use crate::data::fluids::{Fluids, Reader};
use crate::data::{File, Points, Purpose, Reading, Sheet, points, understanding};
use crate::error::{Choice, Error, Kind, Notice, Result, message};
use crate::fluid::recipe::Recipe;
use crate::measurement::Wat;
use crate::study::stock_tank;

/// Where the fluids that rows name come from.
#[derive(Clone, Copy)]
pub enum FluidsOf<'a> {
    /// Each row has its own composition.
    Rows,
    /// These, which are complete.
    Given(&'a Fluids),
    /// These files, read in this way, and completed by the options of the points.
    Files(&'a [File], &'a Reading),
}

impl Loader {
    /// `source` labels the points of a file that nothing else gives a source. Default: the file's name.
    pub fn points(
        &self,
        files: &[File],
        fluids: FluidsOf,
        options: &Options,
        source: Option<&str>,
    ) -> Result<Points> {
        let mut usage = Usage::default();
        let read;
        let fluids = match fluids {
            FluidsOf::Rows => match options.completing().first() {
                Some(&choice) => {
                    let cause = message![
                        choice,
                        " has no effect, since it completes a fluid table and none is given"
                    ];
                    return Err(Error::input(
                        cause,
                        message!["leave it out; or give the table with ", Choice::Fluids],
                    ));
                }
                None => None,
            },
            FluidsOf::Given(fluids) => {
                check_completed(fluids, options)?;
                Some(fluids)
            }
            FluidsOf::Files(files, reading) => {
                read = self.read_fluids(Fluids::new(), files, reading, options, &mut usage)?;
                Some(&read)
            }
        };
        if fluids.is_none() && !options.chosen.is_empty() {
            return Err(Error::idle(Choice::Fluid, "no fluid table is given"));
        }
        // The fluids of a file that is absent leave their points without data.
        if files.is_empty() || fluids.is_some_and(Fluids::is_empty) {
            return Ok(labelled(
                Points::none(),
                options,
                source.unwrap_or_default(),
            ));
        }
        let mut parts = Vec::new();
        for file in files {
            self.record(file);
            let source = self
                .cite(file)?
                .or(source.map(String::from))
                .unwrap_or_else(|| file.stem());
            parts.push(labelled(
                self.point_table(file, fluids, options, &mut usage)?,
                options,
                &source,
            ));
        }
        usage.close(&options.reading, self)?;
        let mut all = Points::stack(parts);
        if options.stock_tank == Some(true) && all.table.get("oil").is_none() {
            all.table.set("oil", Default::default());
        }
        stock_tank::describe(&mut all.table, &all.points, |_| true);
        let count = all.points.len();
        all = of_chosen(all, &options.chosen)?;
        if all.points.len() < count {
            let others = count - all.points.len();
            self.notify([Kind::SkippedRows.says(format!(
                "{others} measurements are of other fluids, and are not used"
            ))]);
        }
        weighed(kept(all, options)?, options)
    }

    fn point_table(
        &self,
        file: &File,
        fluids: Option<&Fluids>,
        options: &Options,
        usage: &mut Usage,
    ) -> Result<Points> {
        let is_stated = options.threshold.is_some() || options.instrument.is_some();
        let seen = is_stated.then_some(Wat::new(options.threshold, options.instrument)?);
        let reader = Reader {
            library: &self.library,
            reading: &options.reading,
            recipe: &Recipe::default(),
            gas: None,
            stock_tank: options.stock_tank,
        };
        let chosen = fluids
            .map(|fluids| choose(fluids.clone(), &options.chosen))
            .transpose()?;
        let read = |sheet: &Sheet| {
            let has_names = points::name_column(sheet, fluids).is_some();
            self.notify(options.uncertainty.and_then(|_| unit_of_uncertainty(sheet)));
            points::read(
                sheet,
                &file.file_name(),
                if has_names { fluids } else { chosen.as_ref() },
                seen,
                reader,
            )
        };
        let more = [Choice::Threshold, Choice::Instrument, Choice::Fluids];
        usage.read((file, &options.reading, Purpose::Points), &[], &more, read)
    }
}

/// Options that serve both for fluids and for their measurements may repeat the recipe, but not change it.
fn check_completed(fluids: &Fluids, options: &Options) -> Result<()> {
    for fluid in fluids.values().filter(|_| !options.completing().is_empty()) {
        let origin = fluid.origin();
        let lacks_gas = options.gas.is_some() && origin.gas.is_none();
        if let Some(choice) = options
            .recipe
            .differences(&origin.recipe)
            .into_iter()
            .chain(lacks_gas.then_some(Choice::Gas))
            .next()
        {
            let cause = message![
                choice,
                " has no effect, since the fluids are complete already"
            ];
            return Err(Error::input(cause, "give it where they are read"));
        }
    }
    Ok(())
}

fn labelled(Points { points, mut table }: Points, options: &Options, source: &str) -> Points {
    if options.group.is_some() || table.get("group").is_none() {
        table = table.labelled("group", options.group.as_deref());
    }
    if options.source.is_some() || table.get("source").is_none() {
        table = table.labelled("source", options.source.as_deref().unwrap_or(source));
    }
    Points { points, table }
}

fn of_chosen(all: Points, chosen: &[String]) -> Result<Points> {
    if chosen.is_empty() {
        return Ok(all);
    }
    let is_chosen = |&row: &usize| {
        let name = all.table.cell("fluid", row).to_string().to_lowercase();
        chosen.iter().any(|own| own.to_lowercase() == name)
    };
    let rows: Vec<usize> = (0..all.table.len()).filter(is_chosen).collect();
    if rows.is_empty() {
        return Err(Error::input(
            format!("no measurement is of `{}`", chosen.join("`, `")),
            "check the names in the column `fluid`",
        ));
    }
    Ok(all.take(&rows))
}

/// The points that the filter keeps.
fn kept(mut all: Points, options: &Options) -> Result<Points> {
    if let Some(rows) = options.kept(&all.table)? {
        all = all.take(&rows);
    }
    if all.points.is_empty() {
        return Err(Error::input(
            "the `filter` leaves no row",
            "check its values and units",
        ));
    }
    Ok(all)
}

/// The weight's formula multiplies a file's own weights, unless it is written in terms of them.
fn weighed(
    Points {
        mut points,
        mut table,
    }: Points,
    options: &Options,
) -> Result<Points> {
    if options
        .uncertainty
        .is_some_and(|uncertainty| !(1e-9..1e9).contains(&uncertainty))
    {
        return Err(Error::input(
            message![Choice::Uncertainty, " is not a positive number"],
            "correct it, or leave it out",
        ));
    }
    if options.uncertainty.is_some() && points.iter().all(|point| point.uncertainty.is_some()) {
        return Err(Error::idle(
            Choice::Uncertainty,
            "every point states its own",
        ));
    }
    table.fill("weight", points.iter().map(|point| point.weight));
    let weights = options.weights(&table)?;
    let formula = options
        .weight
        .as_ref()
        .map(|weight| weight.parse())
        .transpose()?;
    let replaces = formula
        .iter()
        .any(|formula| formula.names.iter().any(|name| name == "weight"));
    for (row, point) in points.iter_mut().enumerate() {
        if let Some(weight) = weights
            .as_ref()
            .and_then(|weights| weights.get(row).number())
        {
            point.weight = if replaces {
                weight
            } else {
                weight * point.weight
            };
        }
        point.uncertainty = point.uncertainty.or(options.uncertainty);
    }
    table.fill("weight", points.iter().map(|point| point.weight));
    Ok(Points { points, table })
}

/// A stated uncertainty is in waxfit's units, which a user who measures in others would not expect.
fn unit_of_uncertainty(sheet: &Sheet) -> Option<Notice> {
    let is_as_large = |unit: &&str| {
        ["K", "C", "MPa"]
            .iter()
            .any(|own| unit.trim_start_matches('°').eq_ignore_ascii_case(own))
    };
    let other = understanding::units_of(sheet).find(|unit| !is_as_large(unit))?;
    let said = message![
        Choice::Uncertainty,
        format!(
            " is in K, MPa or mass %, and not in {other}; a column of uncertainties may have any unit"
        )
    ];
    Some(Kind::Interpreted.says(said).within(&sheet.name))
}
