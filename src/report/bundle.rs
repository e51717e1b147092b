//! The files that a campaign's results become.

use super::{chart, html, tables};
use crate::campaign::figure::Figure;
use crate::campaign::outcome::Outcome;
use crate::campaign::output::qualified;
use crate::campaign::spec::Format;
use crate::data::Table;
use crate::error::Result;
use rayon::prelude::*;

/// Contents by file name.
pub type Files = Vec<(String, Vec<u8>)>;

pub const MANIFEST: &str = "manifest.json";
/// What the index needs of a campaign, so that it can list campaigns from earlier runs.
pub const SECTION: &str = ".section.json";

fn table_files(name: &str, table: &Table, formats: &[Format]) -> Result<Files> {
    let mut files = vec![
        (format!("{name}.csv"), tables::csv(table)?),
        (format!("{name}.md"), tables::markdown(table).into()),
    ];
    if formats.contains(&Format::Parquet) {
        files.push((format!("{name}.parquet"), tables::parquet(table)?));
    }
    if formats.contains(&Format::Latex) || table.get("aad").is_some() {
        files.push((format!("{name}.tex"), tables::latex(table).into()));
    }
    Ok(files)
}

/// The SVG comes first.
pub fn figure_files(name: &str, figure: &Figure) -> Result<Files> {
    let (svg, png, data) = (
        chart::svg(figure)?.into(),
        chart::png(figure)?,
        tables::csv(&figure.data())?,
    );
    Ok(vec![
        (format!("{name}.svg"), svg),
        (format!("{name}.png"), png),
        (format!("{name}.figure.csv"), data),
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
        .map(|(name, table)| table_files(name, table, &outcome.formats))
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
        ("warnings.txt", &outcome.warnings),
        ("failures.txt", &outcome.failures),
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
    Ok(vec![
        (
            "claims.csv".into(),
            tables::csv(&crate::campaign::claims::table(&claims))?,
        ),
        ("index.html".into(), html::index(&sections)?.into()),
    ])
}

/// The files of a single command's tables and figures, which are given by part.
pub fn command_files<'a>(
    command: &str,
    tables: impl IntoIterator<Item = (&'a str, &'a Table)>,
    figures: impl IntoIterator<Item = (&'a String, &'a Figure)>,
    formats: &[Format],
) -> Result<Files> {
    let tables: Vec<_> = tables.into_iter().collect();
    let figures: Vec<_> = figures.into_iter().collect();
    let tables = tables
        .into_par_iter()
        .map(|(part, table)| table_files(&qualified(command, part), table, formats));
    let figures = figures
        .into_par_iter()
        .map(|(part, figure)| figure_files(&qualified(command, part), figure));
    let files: Vec<Result<Files>> = tables.chain(figures).collect();
    Ok(files
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect())
}
