//! What `check` prints about a data file: a summary first, and then its columns and rows.

use super::console::{Console, plain};
use crate::data::Table;
use crate::data::understanding::{Series, Understanding};
use crate::error::{Notice, Result, notice};
use crate::math::significant;
use crate::report::printable;
use crate::report::tables::Records;
use serde_json::json;

/// A summary shows this many fluids, and this many columns.
const LISTED: usize = 12;
/// A summary has the account of the rows only if that is as short as this.
const FEW_ROWS: usize = 15;

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Summary,
    Full,
}

pub fn show(
    file: &str,
    understood: &Understanding,
    detail: Detail,
    console: &Console,
) -> Result<()> {
    let Understanding {
        format,
        block,
        kind,
        columns,
        rows,
        fluids,
        series,
        notices,
        ..
    } = understood;
    let mut roles = Table::new(columns.len());
    roles.fill("column", columns.iter().map(|(header, _)| header.as_str()));
    roles.fill(
        "role",
        columns
            .iter()
            .map(|(_, role)| role.as_ref().map_or("not used", |role| &role.meaning)),
    );
    roles.fill(
        "unit",
        columns
            .iter()
            .map(|(_, role)| role.as_ref().map(|role| role.unit.as_str())),
    );
    let mut meanings = Table::new(rows.len());
    meanings.fill("line", rows.iter().map(|row| row.line));
    meanings.fill("fluid", rows.iter().map(|row| row.fluid.as_str()));
    meanings.fill("written", rows.iter().map(|row| row.written.as_str()));
    meanings.fill("read_as", rows.iter().map(|row| row.meaning.as_str()));
    let mut completed = crate::data::fluids::describe(fluids);
    completed.fill(
        "components",
        fluids.values().map(|fluid| fluid.components.len()),
    );
    let report = json!({
        "file": file, "format": format, "block": block, "holds": kind.name(), "columns": Records(&roles), "rows": Records(&meanings),
        "fluids": Records(&completed), "notices": notice::listed(notices, &console.flags),
    });
    console.result(&report, || {
        let opening = format!(
            "file:   {}\nformat: {format}\nblock:  {}\nholds:  {}\n",
            printable(file),
            printable(block),
            kind.name()
        );
        let of_rows = if detail == Detail::Full || rows.len() <= FEW_ROWS {
            listing(&meanings, "rows", Detail::Full)
        } else {
            "--full shows what each row was taken for.\n".into()
        };
        let sections = [
            opening,
            listing(&completed, "fluids", detail),
            listing(&ranges(series), "quantities", detail),
            assumptions(file, understood, console),
            listing(&roles, "columns", detail),
            of_rows,
        ];
        let filled: Vec<String> = sections
            .into_iter()
            .filter(|text| !text.is_empty())
            .collect();
        filled.join("\n")
    })
}

/// `what` names the table's rows.
fn listing(table: &Table, what: &str, detail: Detail) -> String {
    if table.len() == 0 {
        String::new()
    } else if detail == Detail::Full || table.len() <= LISTED + 1 {
        plain(table)
    } else {
        let shown = plain(&table.take(&Vec::from_iter(0..LISTED)));
        let more = table.len() - LISTED;
        format!("{shown}and {more} more {what}, which --full shows\n")
    }
}

fn ranges(series: &[Series]) -> Table {
    let range = |ends: [f64; 2]| match ends.map(|end| significant(end, 5)) {
        [least, most] if least == most => least,
        [least, most] => format!("{least} to {most}"),
    };
    let mut table = Table::new(series.len());
    table.fill("quantity", series.iter().map(|own| own.quantity));
    table.fill("points", series.iter().map(|own| own.points));
    table.fill("measured", series.iter().map(|own| range(own.values)));
    table.fill("unit", series.iter().map(|own| own.unit));
    table.fill("T_K", series.iter().map(|own| range(own.temperatures)));
    table.fill("P_MPa", series.iter().map(|own| range(own.pressures)));
    table
}

fn assumptions(file: &str, understood: &Understanding, console: &Console) -> String {
    let notices = &understood.notices;
    if notices.is_empty() && understood.refusal.is_some() {
        return String::new();
    }
    if notices.is_empty() {
        return "Nothing was assumed or left out.\n".into();
    }
    let unplaced: Vec<Notice> = notices
        .iter()
        .map(|own| own.clone().outside(file))
        .collect();
    let lines = notice::listed(&unplaced, &console.flags);
    let items = lines.iter().map(|line| format!("- {}\n", printable(line)));
    format!("Assumed or left out:\n{}", items.collect::<String>())
}
