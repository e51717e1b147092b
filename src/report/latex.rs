//! A table as LaTeX that needs no package, and fits the page of the standard classes.
//!
//! Without a package TeX cannot scale a table, so widths are estimated here, in ems of Computer Modern.

use super::notation::{GREEK, LOWER, RAISE, SUBSCRIPT_DIGITS, heading, runs, typeset, wrapped};
use super::tables::{Shown, shown};
use crate::data::Table;
use crate::study::formula_fit::at_bound;

/// The narrowest line of `article` at 10, 11 and 12 pt, in its normal size.
const LINE: f64 = 32.5;
/// The narrowest line of `article` at 10, 11 and 12 pt, in `\footnotesize`.
const SMALL_LINE: f64 = 38.5;
const COLUMN_GAP: f64 = 0.8;
/// A longer cell is broken into lines.
const WIDEST_CELL: f64 = 16.0;
/// Short words of a header share a line of this width.
const NARROWEST_HEADER: f64 = 3.0;
/// The lines of cells in one `tabular`, which TeX cannot break across pages.
const PAGE_LINES: usize = 38;
/// The endings of the columns that are in the unit of a summary's `unit` column.
const STATISTICS: [&str; 6] = ["aad", "bias", "rms", "max", "difference", "half_width"];
const SUPERSCRIPT_DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Typeset text, line by line.
type Lines = Vec<String>;

struct Column {
    header: Lines,
    cells: Vec<Lines>,
    numeric: bool,
    /// With the gap to the next column.
    width: f64,
}

fn script(c: char) -> Option<(char, char)> {
    let digit = |digits: [char; 10]| {
        let position = digits.iter().position(|own| *own == c)?;
        char::from_digit(position as u32, 10)
    };
    match c {
        _ if c.is_ascii() => None,
        '⁻' => Some(('^', '-')),
        _ => (digit(SUBSCRIPT_DIGITS).map(|digit| ('_', digit)))
            .or(digit(SUPERSCRIPT_DIGITS).map(|digit| ('^', digit))),
    }
}

fn width(text: &str) -> f64 {
    let of_character = |c: char| match c {
        LOWER | RAISE => 0.03,
        'i' | 'l' | '.' | ',' | ':' | ';' | '\'' | '[' | ']' => 0.28,
        ' ' | '-' | 'f' | 'j' => 0.34,
        'r' | 's' | 't' | 'I' | '(' | ')' => 0.4,
        'c' | 'e' | 'z' => 0.45,
        '0'..='9' | 'a' | 'g' | 'o' | '/' | '_' => 0.5,
        'm' | 'w' | '%' | '#' | 'Δ' => 0.84,
        'M' | 'W' | '—' | '…' | '→' => 1.03,
        'a'..='z' => 0.56,
        _ if c != '⁻' && script(c).is_some() => 0.46,
        _ => 0.78,
    };
    text.chars().map(of_character).sum()
}

fn math(c: char) -> Option<String> {
    let symbol = match c {
        '<' | '>' | '|' => return Some(c.into()),
        _ if c.is_ascii() => return None,
        '−' => "-",
        '′' => "'",
        '″' => "''",
        '°' => "^\\circ",
        '†' => "^\\dagger",
        'µ' => "\\mu",
        '±' => "\\pm",
        '×' => "\\times",
        '·' => "\\cdot",
        '≤' => "\\leq",
        '≥' => "\\geq",
        '≈' => "\\approx",
        '→' => "\\rightarrow",
        '∞' => "\\infty",
        _ => {
            let letter = GREEK.iter().find(|letter| letter.1 == c)?;
            return Some(format!("\\{}", letter.0));
        }
    };
    Some(symbol.into())
}

fn escaped(text: &str) -> String {
    let mut source = String::new();
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        if let Some((place, digit)) = script(c) {
            source.extend(['$', place, '{', digit]);
            let is_alike = |next: &char| script(*next).is_some_and(|own| own.0 == place);
            while let Some((_, digit)) = characters.next_if(is_alike).and_then(script) {
                source.push(digit);
            }
            source += "}$";
            continue;
        }
        match c {
            '\\' => source += "\\textbackslash{}",
            '~' => source += "\\textasciitilde{}",
            '^' => source += "\\textasciicircum{}",
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => source.extend(['\\', c]),
            '[' | ']' | '*' => source.extend(['{', c, '}']),
            _ => match math(c) {
                Some(symbol) => source += &format!("${symbol}$"),
                None => source.push(c),
            },
        }
    }
    source
}

/// `position` is the line that stands level with the row: `t` for the top one, `b` for the bottom one.
fn stacked(lines: &Lines, position: char, alignment: char) -> String {
    let run = |(text, is_subscript): (&str, bool)| {
        if is_subscript {
            format!("$_{{\\mbox{{\\scriptsize {}}}}}$", escaped(text))
        } else {
            escaped(text)
        }
    };
    let line = |line: &String| runs(line).map(run).collect::<String>();
    let source = lines.iter().map(line).collect::<Vec<_>>().join("\\\\");
    if lines.len() < 2 {
        return source;
    }
    format!("\\begin{{tabular}}[{position}]{{@{{}}{alignment}@{{}}}}{source}\\end{{tabular}}")
}

/// With a true minus sign, and a power of ten for `e-5`.
fn number(text: &str) -> String {
    let Some((digits, power)) = text.split_once('e') else {
        return text.replace('-', "−");
    };
    let raised = |c: char| match c {
        '-' => Some('⁻'),
        _ => c.to_digit(10).map(|k| SUPERSCRIPT_DIGITS[k as usize]),
    };
    let power: String = power.chars().filter_map(raised).collect();
    format!("{}×10{power}", digits.replace('-', "−"))
}

fn widest<'a>(texts: impl Iterator<Item = &'a str>) -> f64 {
    texts.map(width).fold(0.0, f64::max)
}

impl Column {
    fn new(column: &Shown, unit_of_statistics: Option<&str>) -> Self {
        let cell = |text: &String| {
            if column.numeric {
                vec![number(text)]
            } else {
                wrapped(&typeset(text), WIDEST_CELL, width)
            }
        };
        let cells: Vec<Lines> = column.cells.iter().map(cell).collect();
        let of_cells = widest(cells.iter().flatten().map(String::as_str));
        let (words, unit) = heading(&column.name);
        let unit = match unit {
            None if is_statistic(column) => unit_of_statistics,
            _ => unit,
        };
        let words = typeset(&words);
        let room = widest(words.split(' ')).max(of_cells);
        let room = room.clamp(NARROWEST_HEADER, WIDEST_CELL);
        let mut header = wrapped(&words, room, width);
        header.extend(unit.map(|unit| format!("({unit})")));
        Self {
            width: widest(header.iter().map(String::as_str)).max(of_cells) + COLUMN_GAP,
            header,
            cells,
            numeric: column.numeric,
        }
    }

    fn alignment(&self) -> char {
        if self.numeric { 'r' } else { 'l' }
    }
}

fn is_statistic(column: &Shown) -> bool {
    let is_named = |ending: &&str| {
        let start = column.name.strip_suffix(ending);
        start.is_some_and(|start| ["", "held_out_", "difference_"].contains(&start))
    };
    STATISTICS.iter().any(is_named)
}

/// The unit that all rows of a summary share. Its column is removed, since the headers will give it.
fn take_unit(columns: &mut Vec<Shown>) -> Option<String> {
    let position = |name: &str| columns.iter().position(|column| column.name == name);
    let at = position("aad").and(position("unit"))?;
    let units = &columns[at].cells;
    if units.iter().any(|unit| *unit != units[0]) {
        return None;
    }
    columns.remove(at).cells.pop()
}

/// Replaces each column `NAME.at_bound` by a dagger on the values of `NAME` that it flags.
fn mark_bounds(columns: &mut Vec<Shown>) {
    let names: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
    for name in names {
        let flags = columns.iter().position(|own| own.name == at_bound(&name));
        let Some(flags) = flags.map(|at| columns.remove(at)) else {
            continue;
        };
        let values = columns.iter_mut().filter(|column| column.name == name);
        for (value, flag) in values.flat_map(|own| &mut own.cells).zip(flags.cells) {
            if flag == "1" {
                value.insert(0, '†');
            }
        }
    }
}

fn total<'a>(columns: impl IntoIterator<Item = &'a Column>) -> f64 {
    columns.into_iter().map(|own| own.width).sum::<f64>() - COLUMN_GAP
}

/// The columns in sets that each fit the line. Each set starts with the columns that name the rows.
fn blocks(columns: &[Column]) -> Vec<Vec<&Column>> {
    let names_rows = |count: &usize| {
        let named = |row: usize| columns[..*count].iter().map(move |own| &own.cells[row]);
        let rows = columns[0].cells.len();
        let names = (0..rows).map(|row| named(row).collect::<Vec<_>>());
        names.collect::<std::collections::HashSet<_>>().len() == rows
    };
    let affordable = (1..=columns.len())
        .take_while(|&count| total(&columns[..count]) + COLUMN_GAP <= SMALL_LINE - WIDEST_CELL);
    // A rank tells rows apart, but it takes the text after it to name them.
    let first_text = columns.iter().take(2).position(|column| !column.numeric);
    let mut enough = affordable.clone().skip(first_text.unwrap_or(0));
    let count = enough.find(names_rows).or(affordable.last());
    let (keys, values) = columns.split_at(count.unwrap_or(0));
    let filled = |room: f64| {
        let mut blocks = vec![Vec::from_iter(keys)];
        for column in values {
            match blocks.last_mut() {
                Some(block)
                    if block.len() == keys.len()
                        || total(block.iter().copied()) + column.width <= room =>
                {
                    block.push(column)
                }
                _ => blocks.push(keys.iter().chain([column]).collect()),
            }
        }
        blocks
    };
    // The narrowest room that needs no more sets makes them about equally wide.
    let fewest = filled(SMALL_LINE);
    let narrower = (1..=SMALL_LINE as u32).map(|room| filled(f64::from(room)));
    let even = narrower.into_iter().find(|own| own.len() == fewest.len());
    even.unwrap_or(fewest)
}

/// The rows that each page takes.
fn pages(columns: &[Column]) -> Vec<Vec<usize>> {
    let mut pages = vec![Vec::new()];
    let mut lines = 0;
    for row in 0..columns.first().map_or(0, |column| column.cells.len()) {
        let heights = columns.iter().map(|column| column.cells[row].len());
        let height = heights.max().unwrap_or(1);
        lines += height;
        match pages.last_mut() {
            Some(page) if lines <= PAGE_LINES || page.is_empty() => page.push(row),
            _ => {
                pages.push(vec![row]);
                lines = height;
            }
        }
    }
    pages
}

fn tabular(columns: &[&Column], rows: &[usize]) -> String {
    let line = |cell: &dyn Fn(&Column) -> String| {
        let cells: Vec<String> = columns.iter().map(|column| cell(column)).collect();
        cells.join(" & ") + " \\\\\n"
    };
    let alignment: String = columns.iter().map(|column| column.alignment()).collect();
    let header = line(&|column| stacked(&column.header, 'b', column.alignment()));
    let row = |&row: &usize| line(&|column| stacked(&column.cells[row], 't', column.alignment()));
    let body: String = rows.iter().map(row).collect();
    let note = if body.contains("$^\\dagger$") {
        let count = columns.len();
        format!("\\multicolumn{{{count}}}{{@{{}}l@{{}}}}{{$^\\dagger$ On a bound.}} \\\\\n")
    } else {
        String::new()
    };
    format!(
        "\\noindent\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\hline\n{header}\\hline\n{body}\\hline\n{note}\\end{{tabular}}"
    )
}

/// One `tabular`, or several under each other if the table is too wide or too long for a page.
pub fn table(table: &Table) -> String {
    let mut shown = shown(table, usize::MAX);
    if shown.is_empty() {
        return "% The table is empty.\n".into();
    }
    let unit = take_unit(&mut shown).filter(|unit| !unit.is_empty());
    mark_bounds(&mut shown);
    let column = |column| Column::new(column, unit.as_deref());
    let columns: Vec<Column> = shown.iter().map(column).collect();
    let size = if total(&columns) <= LINE {
        ""
    } else {
        "\\footnotesize"
    };
    let blocks = blocks(&columns);
    let of_page = |rows: &Vec<usize>| Vec::from_iter(blocks.iter().map(|own| tabular(own, rows)));
    let tabulars: Vec<String> = pages(&columns).iter().flat_map(of_page).collect();
    format!(
        "{{{size}\\setlength{{\\tabcolsep}}{{{}em}}%\n{}}}\n",
        COLUMN_GAP / 2.0,
        tabulars.join("\\par\\medskip\n")
    )
}
