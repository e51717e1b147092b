//! The offline report.

use super::tables::{shown, shown_cell};
use super::verdicts::Verdicts;
use crate::campaign::claims::{Claim, Status};
use crate::campaign::outcome::Outcome;
use crate::campaign::templates::{self, Template};
use crate::error::{Error, Keys, Result, notice};
use minijinja::value::Serde;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// Rows of a table, and lines of a list, beyond this many are only in the files.
const SHOWN: usize = 400;

/// One campaign's part of the report.
#[derive(Serialize, Deserialize)]
pub struct Section {
    pub name: String,
    title: String,
    #[serde(default)]
    summary: String,
    pub claims: Vec<Claim>,
    warnings: usize,
    failures: usize,
    html: String,
}

/// The templates escape every value that is not marked `safe`.
fn render(template: &str, values: Value) -> Result<String> {
    let mut environment = minijinja::Environment::new();
    environment
        .add_template("parts.html", include_str!("templates/parts.html"))
        .and_then(|()| {
            environment.add_template("page.html", template)?;
            environment
                .get_template("page.html")?
                .render(Serde(&values))
        })
        .map_err(|error| {
            Error::input(
                format!("the report cannot be written: {error}"),
                "report this as a fault in waxfit",
            )
        })
}

fn claim_row(campaign: &str, claim: &Claim) -> Value {
    let [published, calculated, tolerance] =
        [&claim.published, &claim.calculated, &claim.tolerance].map(|cell| shown_cell("", cell));
    let Claim {
        paper,
        item,
        unit,
        status,
        note,
        figure,
        ..
    } = claim;
    json!({ "campaign": campaign, "paper": paper, "item": item, "published": published, "calculated": calculated, "tolerance": tolerance, "unit": unit, "status": status.name(), "note": note, "figure": figure,
        "holds": claim.holds, "needs": claim.needs.iter().map(|file| templates::file_of(file)).collect::<Vec<_>>() })
}

impl Section {
    /// `svgs` are in the order of the outcome's figures.
    pub fn of(outcome: &Outcome, svgs: &[String], files: &[(String, Vec<u8>)]) -> Result<Self> {
        let Outcome {
            name,
            title,
            description,
            claims,
            warnings,
            failures,
            sources,
            manifest,
            ..
        } = outcome;
        let has = |file: String| files.iter().any(|own| own.0 == file);
        let table = |(table, caption): (&String, &String)| {
            let (rows, columns) = (
                outcome.tables[table].len(),
                shown(&outcome.shown_table(table), SHOWN),
            );
            let columns: Vec<Value> = columns
                .into_iter()
                .map(|column| json!({ "name": column.name, "numeric": column.numeric, "cells": column.cells }))
                .collect();
            let formats: Vec<&str> = ["csv", "md", "tex", "parquet"]
                .into_iter()
                .filter(|format| has(format!("{table}.{format}")))
                .collect();
            json!({ "name": table, "caption": caption, "rows": rows, "shown": rows.min(SHOWN), "columns": columns, "formats": formats })
        };
        let is_needed = |file: &str| {
            claims
                .iter()
                .flat_map(|claim| &claim.needs)
                .any(|needed| templates::file_of(needed) == file)
        };
        let template = |(file, own): (&String, &Template)| json!({ "file": file, "columns": own.columns.join(", "), "from": own.from, "points": own.points, "note": own.note });
        let values = json!({
            "name": name,
            "title": title,
            "description": description,
            "findings": outcome.findings,
            "claims": claims.iter().map(|claim| claim_row(name, claim)).collect::<Vec<_>>(),
            "lists": ([("failures", "Points that failed to solve", failures), ("warnings", "Warnings", &notice::folded(warnings, &Keys))].map(|(file, heading, lines)| {
                json!({ "file": file, "heading": heading, "count": lines.len(), "lines": lines[..lines.len().min(SHOWN)] })
            })),
            "figures": outcome.figures.iter().zip(svgs).map(|((name, figure), svg)| json!({ "name": name, "title": figure.title, "svg": svg })).collect::<Vec<_>>(),
            "tables": outcome.shown.iter().map(table).collect::<Vec<_>>(),
            "templates": outcome.templates.iter().filter(|(file, _)| is_needed(file)).map(template).collect::<Vec<_>>(),
            "files": files.iter().map(|file| &file.0).collect::<Vec<_>>(),
            "sources": sources,
            "manifest": manifest,
        });
        let html = render(include_str!("templates/section.html"), values)?;
        Ok(Self {
            name: name.clone(),
            title: title.clone(),
            summary: outcome.summary.clone(),
            claims: claims.clone(),
            warnings: notice::listed(warnings, &Keys).len(),
            failures: failures.len(),
            html,
        })
    }
}

pub fn index(sections: &[Section]) -> Result<String> {
    let overview = |section: &Section| {
        let counts = Status::ALL.map(|status| {
            section
                .claims
                .iter()
                .filter(|claim| claim.status == status)
                .count()
        });
        json!({ "name": section.name, "title": section.title, "summary": section.summary, "counts": counts,
            "verdicts": Verdicts::of(&section.claims), "warnings": section.warnings, "failures": section.failures, "html": section.html })
    };
    let tested = |section: &'_ Section| {
        let tested = section.claims.iter().filter(|claim| {
            matches!(
                claim.status,
                Status::Reproduced | Status::Differs | Status::OtherData
            )
        });
        tested
            .map(|claim| claim_row(&section.name, claim))
            .collect::<Vec<_>>()
    };
    let values = json!({
        "sections": sections.iter().map(overview).collect::<Vec<_>>(),
        "statuses": Status::ALL.map(Status::name),
        "any_claims": sections.iter().any(|section| !section.claims.is_empty()),
        "tested": sections.iter().flat_map(tested).collect::<Vec<_>>(),
        "style": include_str!("templates/report.css"),
        "script": include_str!("templates/report.js"),
    });
    render(include_str!("templates/index.html"), values)
}
