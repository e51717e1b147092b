//! A paper's page in Markdown: what holds, its main table and its figures.

use super::tables::{markdown, markdown_text};
use super::verdicts::{Finding, Verdicts};
use crate::campaign::outcome::Outcome;

pub const NAME: &str = "README.md";
/// After the main table, only those with at most this many rows are shown.
const SHORT: usize = 20;

fn list(heading: &str, findings: &[Finding]) -> String {
    let line = |finding: &Finding| {
        let values = if finding.values.is_empty() {
            String::new()
        } else {
            format!(": {}", finding.values)
        };
        let data = if finding.is_on_other_data {
            " (on other data)"
        } else {
            ""
        };
        let line = format!("{}{values}{data}. {}", finding.item, finding.note);
        format!("- {}\n", markdown_text(line.trim_end()))
    };
    if findings.is_empty() {
        return String::new();
    }
    format!(
        "## {heading}\n\n{}\n",
        findings.iter().map(line).collect::<String>()
    )
}

/// Nothing for a campaign without claims.
pub fn of(outcome: &Outcome) -> Option<String> {
    if outcome.claims.is_empty() {
        return None;
    }
    let verdicts = Verdicts::of(&outcome.claims);
    let others = match verdicts.others {
        0 => String::new(),
        count => format!(
            " The other {count} are sums of printed columns, or rest on reconstructed inputs."
        ),
    };
    let mut page = format!("# {}\n\n", markdown_text(&outcome.title));
    if !outcome.description.is_empty() {
        page += &format!("{}\n\n", markdown_text(&outcome.description));
    }
    page += &format!(
        "Of {} claims, {} hold, {} do not, and {} have no data. {others}\n\n",
        outcome.claims.len(),
        verdicts.held.len(),
        verdicts.not_held.len(),
        verdicts.without_data
    );
    page += &list("What holds", &verdicts.held);
    page += &list("What does not", &verdicts.not_held);
    let is_short = |table: &str| outcome.tables[table].len() <= SHORT;
    let tables = outcome.shown.iter().enumerate();
    for (_, (table, caption)) in tables.filter(|(place, (table, _))| *place == 0 || is_short(table))
    {
        page += &format!(
            "## {}\n\n{}\n",
            markdown_text(caption),
            markdown(&outcome.shown_table(table))
        );
    }
    // A stage's own plots are left to the report, unless a claim points to them.
    let is_of_paper = |name: &String| {
        !name.contains('.')
            || outcome
                .claims
                .iter()
                .any(|claim| claim.figure.as_ref() == Some(name))
    };
    let figures = outcome.figures.iter().filter(|(name, _)| is_of_paper(name));
    let images: String = figures
        .map(|(name, figure)| format!("\n![{}]({name}.svg)\n", markdown_text(&figure.title)))
        .collect();
    if !images.is_empty() {
        page += &format!("## Figures\n{images}");
    }
    Some(page)
}
