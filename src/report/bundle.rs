//! The files that a campaign's results become.

use super::{chart, html, latex, tables};
use crate::campaign::outcome::Outcome;
use crate::campaign::spec::Format;
use crate::data::Table;
use crate::error::{Keys, Result, notice};
use crate::present::figure::Figure;
use crate::present::output::{Output, Part, qualified};
use crate::present::units::Units;
use rayon::prelude::*;

/// Contents by file name.
pub type Files = Vec<(String, Vec<u8>)>;

const MANIFEST: &str = "manifest.json";
const WARNINGS: &str = "warnings.txt";
const FAILURES: &str = "failures.txt";
/// The files of a whole report.
pub const INDEX: [&str; 2] = ["claims.csv", "index.html"];
/// What the index needs of a campaign, so that it can list campaigns from earlier runs.
pub const SECTION: &str = ".section.json";

/// Whether a stage or a command called one of `owners` may write a file of this name.
pub fn may_write(name: &str, owners: &[&str]) -> bool {
    let endings = [
        ".figure.csv",
        ".parameters.yaml",
        ".csv",
        ".md",
        ".tex",
        ".parquet",
        ".svg",
        ".png",
        ".pdf",
    ];
    let Some(stem) = endings.iter().find_map(|ending| name.strip_suffix(ending)) else {
        return false;
    };
    let (owner, part) = stem.split_once('.').unwrap_or((stem, ""));
    let is_of_figure = [".figure.csv", ".svg", ".png", ".pdf"]
        .iter()
        .any(|ending| name.ends_with(ending));
    owners.contains(&owner) && (is_of_figure || Part::ALL.iter().any(|own| own.name() == part))
}

pub fn campaign_may_write(name: &str, owners: &[&str]) -> bool {
    [MANIFEST, SECTION, WARNINGS, FAILURES, super::page::NAME].contains(&name)
        || may_write(name, owners)
}

/// Programs get `table` as it is, and people get it as it is `shown`.
fn table_files(name: &str, table: &Table, shown: &Table, formats: &[Format]) -> Result<Files> {
    let mut files = vec![
        (format!("{name}.csv"), tables::csv(table)?),
        (format!("{name}.md"), tables::markdown(shown).into()),
    ];
    if formats.contains(&Format::Parquet) {
        files.push((format!("{name}.parquet"), tables::parquet(table)?));
    }
    if formats.contains(&Format::Latex) || table.get("aad").is_some() {
        files.push((format!("{name}.tex"), latex::table(shown).into()));
    }
    Ok(files)
}

/// The SVG comes first.
pub fn figure_files(name: &str, figure: &Figure) -> Result<Files> {
    Ok(vec![
        (format!("{name}.svg"), chart::svg(figure)?.into()),
        (format!("{name}.png"), chart::png(figure)?),
        (format!("{name}.pdf"), chart::pdf(figure)?),
        (format!("{name}.figure.csv"), tables::csv(&figure.data())?),
    ])
}

pub fn campaign_files(outcome: &Outcome) -> Result<Files> {
    let (tables, figures): (Vec<_>, Vec<_>) = (
        outcome.tables.iter().collect(),
        outcome.figures.iter().collect(),
    );
    let tables = tables
        .par_iter()
        .with_max_len(1)
        .map(|(name, table)| table_files(name, table, &outcome.shown_table(name), &outcome.formats))
        .collect::<Result<Vec<_>>>()?;
    let figures = figures
        .par_iter()
        .with_max_len(1)
        .map(|(name, figure)| figure_files(name, figure))
        .collect::<Result<Vec<_>>>()?;
    let svgs: Vec<String> = figures
        .iter()
        .map(|files| String::from_utf8_lossy(&files[0].1).into())
        .collect();
    let mut files: Files = tables.into_iter().chain(figures).flatten().collect();
    for (stage, parameters) in &outcome.parameters {
        files.push((
            format!("{stage}.parameters.yaml"),
            parameters.to_yaml()?.into(),
        ));
    }
    for (name, lines) in [
        (WARNINGS, &notice::listed(&outcome.warnings, &Keys)),
        (FAILURES, &outcome.failures),
    ] {
        files.extend((!lines.is_empty()).then(|| {
            (
                name.into(),
                lines
                    .iter()
                    .map(|line| super::printable(line) + "\n")
                    .collect::<String>()
                    .into(),
            )
        }));
    }
    files.push((
        MANIFEST.into(),
        serde_json::to_vec_pretty(&outcome.manifest).unwrap_or_default(),
    ));
    if files.iter().all(|(name, _)| name != super::page::NAME) {
        files.extend(super::page::of(outcome).map(|page| (super::page::NAME.into(), page.into())));
    }
    let section = html::Section::of(outcome, &svgs, &files)?;
    files.push((
        SECTION.into(),
        serde_json::to_vec(&section).unwrap_or_default(),
    ));
    Ok(files)
}

/// `index.html` and `claims.csv`, from the sections of every campaign in the folder.
pub fn index_files(sections: &[Vec<u8>]) -> Result<Files> {
    let mut sections: Vec<html::Section> = sections
        .iter()
        .filter_map(|bytes| serde_json::from_slice(bytes).ok())
        .collect();
    sections.sort_by_key(|section| (section.claims.is_empty(), section.name.clone()));
    let claims: Vec<_> = sections
        .iter()
        .flat_map(|section| section.claims.clone())
        .collect();
    let contents = [
        tables::csv(&crate::campaign::claims::table(&claims))?,
        html::index(&sections)?.into(),
    ];
    Ok(INDEX.map(String::from).into_iter().zip(contents).collect())
}

/// The files of a single command's tables and figures.
pub fn command_files(
    command: &str,
    output: &Output,
    units: Units,
    formats: &[Format],
) -> Result<Files> {
    let tables: Vec<_> = output.tables.iter().collect();
    let figures: Vec<_> = output
        .figures
        .iter()
        .filter(|(_, figure)| !figure.is_empty())
        .collect();
    let tables = tables.into_par_iter().map(|(&part, table)| {
        table_files(
            &qualified(command, part.name()),
            table,
            &output.shown(part, units),
            formats,
        )
    });
    let figures = figures
        .into_par_iter()
        .map(|(part, figure)| figure_files(&qualified(command, part), figure));
    let files = tables.chain(figures).collect::<Result<Vec<Files>>>()?;
    Ok(files.into_iter().flatten().collect())
}
