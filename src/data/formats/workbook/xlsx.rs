//! A sheet of an `.xlsx` workbook (ECMA-376).

use super::archive::{Attributes, Node, walk};
use super::page::{Page, Shown, Style, is_blank_or_zero};
use crate::data::formats::format::damaged;
use crate::error::Result;
use calamine::{Data, Xlsx, XlsxError};
use std::io::Cursor;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn has_content(book: &mut Book, name: &str) -> Result<bool> {
    let mut reader = match book.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(false),
        reader => reader.map_err(damaged)?,
    };
    while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
        if cell.formula.is_some() || !Data::from(cell.value).to_string().is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}

pub fn page(bytes: &[u8], book: &mut Book, name: &str) -> Result<Page> {
    let mut page = Page::default();
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    let style_of = |style: &calamine::Style| Style {
        shown: (style.number_format.as_ref())
            .map_or(Shown::Plain, |format| Shown::by(&format.format_code)),
        is_struck: style.font.as_ref().is_some_and(|font| font.strikethrough),
    };
    let styles: Vec<Style> = reader.styles().iter().map(style_of).collect();
    let mut may_be_uncomputed = false;
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let value = Data::from(cell.get_value().clone());
        may_be_uncomputed |= is_blank_or_zero(&value);
        page.put(
            cell.get_position(),
            &value,
            styles.get(style).unwrap_or(&Style::default()),
        );
    }
    drop(reader);
    if may_be_uncomputed {
        let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
        let mut results = Vec::new();
        while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
            results.extend(cell.formula.map(|_| (cell.pos, Data::from(cell.value))));
        }
        page.mark_uncomputed(results);
    }
    page.merged = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
    find_hidden(bytes, name, &mut page)?;
    Ok(page)
}

fn find_hidden(bytes: &[u8], name: &str, page: &mut Page) -> Result<()> {
    let look_up = |part: &str, (key, value): (&str, &str), wanted: &str| -> Result<String> {
        let mut found = String::new();
        walk(bytes, part, |node| {
            if let Node::Open("sheet" | "Relationship", own) = node
                && own.text(key) == value
            {
                found = own.text(wanted);
            }
        })?;
        Ok(found)
    };
    let id = look_up("workbook.xml", ("name", name), "id")?;
    let path = look_up("workbook.xml.rels", ("Id", &id), "Target")?;
    let is_hidden = |own: &Attributes, size: &str| {
        ["1", "true"].contains(&own.text("hidden").as_str()) || own.text(size).parse() == Ok(0.0)
    };
    // Rows and columns count from 1 here.
    let mut line = 0_u32;
    walk(
        bytes,
        path.trim_start_matches(['/', '.']),
        |node| match node {
            Node::Open("row", own) => {
                line = own.count("r").unwrap_or(line.saturating_add(1));
                if is_hidden(&own, "ht") {
                    page.hidden_rows.push(line.saturating_sub(1)..line);
                }
            }
            Node::Open("col", own) if is_hidden(&own, "width") => {
                let [first, last] = ["min", "max"].map(|end| own.count(end).unwrap_or(0));
                page.hidden_columns.push(first.saturating_sub(1)..last);
            }
            _ => {}
        },
    )
}
