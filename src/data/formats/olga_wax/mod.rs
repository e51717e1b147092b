//! OLGA's wax tables: blocks of free-format numbers, each under a heading that starts with `!`.

mod balance;

use super::format::{Cells, Format, stored_number};
use crate::data::grid::Grid;
use crate::data::wax_table::{Record, WaxComponent, WaxTable};
use crate::error::{Error, Kind, Result};
use crate::fluid::units::ZERO_CELSIUS;

pub const NAME: &str = "OLGA wax table";
pub const FORMAT: Format<str> = Format {
    name: NAME,
    recognises,
    read: |text, _| cells(parse(text)?, text),
};

fn recognises(text: &str) -> bool {
    text.lines().take(50).any(|line| {
        line.starts_with('!') && line.to_lowercase().contains("number of wax components")
    })
}

struct Block<'a> {
    line: usize,
    heading: String,
    body: Vec<&'a str>,
}

impl Block<'_> {
    fn refuse(&self, cause: String) -> Error {
        Error::input(
            format!(
                "the block `{}` {cause}",
                crate::error::shorten(&self.heading)
            ),
            "export the table again",
        )
        .at_line(self.line)
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        self.body
            .iter()
            .flat_map(|line| line.split([' ', '\t', ',']))
            .filter(|word| !word.is_empty())
    }

    fn numbers(&self, count: usize) -> Result<Vec<f64>> {
        let number = |word: &str| {
            word.replace(['D', 'd'], "E")
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
        };
        let found = self.words().map(|word| {
            number(word).ok_or_else(|| {
                self.refuse(format!(
                    "holds `{}`, which is no number",
                    crate::error::shorten(word)
                ))
            })
        });
        let found = found.collect::<Result<Vec<f64>>>()?;
        if found.len() == count {
            Ok(found)
        } else {
            Err(self.refuse(format!(
                "has {} numbers, and should have {count}",
                found.len()
            )))
        }
    }

    fn quoted(&self) -> Vec<String> {
        self.body
            .iter()
            .flat_map(|line| line.split('\'').skip(1).step_by(2))
            .map(String::from)
            .collect()
    }
}

fn blocks(text: &str) -> Vec<Block<'_>> {
    let mut blocks: Vec<Block> = Vec::new();
    for (line, content) in (1..).zip(text.lines()) {
        match (content.trim_start().strip_prefix('!'), blocks.last_mut()) {
            (Some(heading), _) => blocks.push(Block {
                line,
                heading: heading.trim().to_lowercase(),
                body: Vec::new(),
            }),
            (None, Some(block)) if !content.contains("VISCOSITY") => block.body.push(content),
            (None, _) => {}
        }
    }
    blocks
}

fn parse(text: &str) -> Result<WaxTable> {
    let blocks = blocks(text);
    let block = |opening: &str| {
        let absent = || {
            Error::input(
                format!("the wax table has no block `{opening}`"),
                "export it again",
            )
        };
        blocks
            .iter()
            .find(|block| block.heading.starts_with(opening))
            .ok_or_else(absent)
    };
    // No count can exceed the length of the text, which keeps their products in range.
    let counts = |opening: &str, count: usize| {
        Ok::<Vec<usize>, Error>(
            block(opening)?
                .numbers(count)?
                .iter()
                .map(|&own| (own as usize).clamp(1, text.len()))
                .collect(),
        )
    };
    let count = counts("number of wax components", 1)?[0];
    let names = block("names of wax")?.quoted();
    if names.len() != count {
        return Err(block("names of wax")?.refuse(format!(
            "has {} names, and should have {count}",
            names.len()
        )));
    }
    let lists = [
        "molecular weights",
        "liquid densities",
        "heat of melting",
        "concentration of wax",
    ];
    let lists = lists
        .into_iter()
        .map(|opening| block(opening)?.numbers(count))
        .collect::<Result<Vec<_>>>()?;
    let component = |(k, name)| WaxComponent {
        name,
        molar_mass: lists[0][k],
        density: lists[1][k],
        heat_of_melting: lists[2][k],
        feed: lists[3][k],
    };
    let sizes = counts("number of p points", 2)?;
    let width = 1 + count + Record::PROPERTIES.len();
    let isobars: Vec<&Block> = blocks
        .iter()
        .filter(|block| block.heading.starts_with("t (c)"))
        .collect();
    if isobars.len() != sizes[0] {
        return Err(block("number of p points")?.refuse(format!(
            "promises {} pressures, and the table has {}",
            sizes[0],
            isobars.len()
        )));
    }
    let mut temperatures = Vec::new();
    let mut records = Vec::new();
    for isobar in isobars {
        let numbers = isobar.numbers(sizes[1].saturating_mul(width))?;
        let own: Vec<f64> = numbers
            .iter()
            .step_by(width)
            .map(|celsius| celsius + ZERO_CELSIUS)
            .collect();
        if !temperatures.is_empty() && own != temperatures {
            return Err(isobar.refuse("has other temperatures than the first pressure".into()));
        }
        temperatures = own;
        records.push(
            numbers
                .chunks(width)
                .map(|row| record(&row[1..=count], &row[count + 1..]))
                .collect(),
        );
    }
    Ok(WaxTable {
        name: block("name of table")?.quoted().concat(),
        remarks: Vec::new(),
        components: names.into_iter().enumerate().map(component).collect(),
        pressures: block("p points")?
            .numbers(sizes[0])?
            .iter()
            .map(|pascals| pascals / 1e6)
            .collect(),
        cloud_points: block("cloud point")?
            .numbers(sizes[0])?
            .iter()
            .map(|celsius| celsius + ZERO_CELSIUS)
            .collect(),
        temperatures,
        records,
    })
}

fn record(dissolved: &[f64], rest: &[f64]) -> Record {
    Record {
        dissolved: dissolved.to_vec(),
        amounts: None,
        density: rest[0],
        gas_molar_mass: rest[1],
        liquid_molar_mass: rest[2],
        wax_molar_mass: rest[3],
        enthalpy: rest[4],
        heat_capacity: rest[5],
        conductivity: rest[6],
    }
}

/// Whether it has waxfit's names and its one conductivity, but not the line that names the model.
fn is_of_earlier_release(wax: &WaxTable, text: &str) -> bool {
    let mut records = wax.records.iter().flatten();
    wax.components.iter().all(|own| own.name.starts_with("n-C"))
        && records.all(|record| record.conductivity == Record::CONDUCTIVITY)
        && !text.lines().any(|line| line.starts_with("! Model:"))
}

fn cells(mut wax: WaxTable, text: &str) -> Result<Cells> {
    let mut notices = Vec::from_iter(balance::find_amounts(&mut wax));
    if is_of_earlier_release(&wax, text) {
        notices.push(Kind::Interpreted.says(
            "it seems to be waxfit's but has no `! Model:` line. Releases that wrote none gave wrong concentrations and densities, so export the table again",
        ));
    }
    let table = wax.grid();
    let mut grid = Grid::default();
    grid.push(1, table.columns.keys().map(String::as_str))?;
    for row in 0..table.len() {
        let cells: Vec<String> = table
            .columns
            .values()
            .map(|column| {
                column
                    .get(row)
                    .number()
                    .map(stored_number)
                    .unwrap_or_default()
            })
            .collect();
        grid.push(row + 2, cells.iter().map(String::as_str))?;
    }
    let (components, pressures, temperatures) = (
        wax.components.len(),
        wax.pressures.len(),
        wax.temperatures.len(),
    );
    let notice = format!(
        "it has {components} wax components at {pressures} pressures and {temperatures} temperatures; any viscosity multipliers are not used"
    );
    notices.push(Kind::Format.says(notice));
    Ok(Cells {
        grid,
        notices,
        ..Cells::default()
    })
}
