//! A sheet of an OpenDocument workbook.

use super::archive::{Attributes, Node, walk};
use super::page::{Book, Page, Position, Shown, Style};
use crate::error::Result;
use calamine::Dimensions;
use std::collections::HashMap;
use std::ops::Range;

/// Rows, columns or cells that are alike are written once, with a count. Each run is kept with the index after its last.
struct Runs<T>(Vec<(u32, T)>);

impl<T> Runs<T> {
    fn end(&self) -> u32 {
        self.0.last().map_or(0, |run| run.0)
    }

    fn push(&mut self, count: Option<u32>, item: T) -> Range<u32> {
        let start = self.end();
        self.0
            .push((start.saturating_add(count.unwrap_or(1)), item));
        start..self.end()
    }

    fn at(&self, index: u32) -> Option<&T> {
        let run = self.0.get(self.0.partition_point(|run| run.0 <= index))?;
        Some(&run.1)
    }
}

/// Cell styles and number styles, by name.
fn styles(bytes: &[u8]) -> Result<HashMap<String, Style>> {
    let mut styles: HashMap<String, Style> = HashMap::new();
    let mut name = String::new();
    let mut style = Style::default();
    // What a number style prints beside the number, while one is open.
    let mut literal: Option<String> = None;
    let mut visit = |node: Node| match node {
        Node::Open(kind @ ("style" | "number-style" | "percentage-style"), own) => {
            name = own.text("name");
            style = styles
                .get(&own.text("parent-style-name"))
                .cloned()
                .unwrap_or_default();
            if let Some(of_numbers) = styles.get(&own.text("data-style-name")) {
                style.shown = of_numbers.shown.clone();
            }
            literal = (kind == "number-style").then(String::new);
            if kind == "percentage-style" {
                style.shown = Shown::Percent;
            }
        }
        Node::Open("text-properties", own) => match own.text("text-line-through-style").as_str() {
            "" => {}
            line => style.is_struck = line != "none",
        },
        Node::Text(text) => literal.iter_mut().for_each(|own| own.push_str(text)),
        Node::Close("style" | "number-style" | "percentage-style") if !name.is_empty() => {
            if let Some(literal) = literal.take() {
                style.shown = Shown::beside(&literal);
            }
            styles.insert(std::mem::take(&mut name), std::mem::take(&mut style));
        }
        _ => {}
    };
    walk(bytes, "styles.xml", &mut visit)?;
    walk(bytes, "content.xml", &mut visit)?;
    Ok(styles)
}

pub fn page(bytes: &[u8], book: &mut Book, name: &str, index: usize) -> Result<Page> {
    let styles = styles(bytes)?;
    let mut page = Page::default();
    let mut tables = 0;
    let mut columns = Runs(Vec::new());
    let mut rows = Runs(Vec::new());
    let mut row_start = 0;
    let is_hidden =
        |own: &Attributes| ["collapse", "filter"].contains(&own.text("visibility").as_str());
    let default_of = |own: &Attributes| styles.get(&own.text("default-cell-style-name"));
    walk(bytes, "content.xml", |node| match node {
        Node::Open("table", _) => tables += 1,
        _ if tables != index + 1 => {}
        Node::Open("table-column", own) => {
            let run = columns.push(own.count("number-columns-repeated"), default_of(&own));
            page.hidden_columns.extend(is_hidden(&own).then_some(run));
        }
        Node::Open("table-row", own) => {
            let run = rows.push(
                own.count("number-rows-repeated"),
                (default_of(&own), Runs(Vec::new())),
            );
            row_start = run.start;
            page.hidden_rows.extend(is_hidden(&own).then_some(run));
        }
        Node::Open("table-cell" | "covered-table-cell", own) => {
            let Some((_, (_, cells))) = rows.0.last_mut() else {
                return;
            };
            let look = (
                styles.get(&own.text("style-name")),
                own.text("value-type") == "percentage",
            );
            let left = cells.push(own.count("number-columns-repeated"), look).start;
            let last = |first: u32, span: &str| {
                first.saturating_add(own.count(span).unwrap_or(1).saturating_sub(1))
            };
            let start = (row_start, left);
            let end = (
                last(row_start, "number-rows-spanned"),
                last(left, "number-columns-spanned"),
            );
            page.merged
                .extend((end != start).then_some(Dimensions { start, end }));
        }
        _ => {}
    })?;
    let style_at = |(row, column): Position| {
        let (of_row, cells) = rows.at(row)?;
        let &(own, is_percentage) = cells.at(column)?;
        let inherited = of_row.or(columns.at(column).copied().flatten());
        let mut style = own.or(inherited).cloned().unwrap_or_default();
        if is_percentage {
            style.shown = Shown::Percent;
        }
        Some(style)
    };
    page.fill(book, name, |at| style_at(at).unwrap_or_default())?;
    Ok(page)
}
