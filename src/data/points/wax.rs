//! The column of wax amounts, as the solid by mass of the feed.

use crate::data::Sheet;
use crate::data::facts::{Fact, Property};
use crate::data::headers::vocabulary::{
    ABOUT_WAX, DISSOLVED, JOINING, MEASURED, SAMPLE, WAX, Words, is_among,
};
use crate::data::headers::{Amount, FLUID, Header, Whole};
use crate::error::{Error, Piece, Result, message};
use crate::fluid::Basis;
use crate::math::significant;
use crate::measurement::Solid;

/// Where all the wax that a sample holds is stated.
enum Total<'a> {
    /// With the row that holds each row's value.
    Column(usize, Amount<'a>, Vec<usize>),
    /// As a mass fraction.
    Stated(f64),
}

pub struct Wax<'a> {
    pub column: usize,
    pub amount: Amount<'a>,
    is_dissolved: bool,
    is_of_total: bool,
    /// Only where the column needs it.
    total: Option<Total<'a>>,
}

/// Whether the header is of a share of all the wax. Nothing if it is of something else than that or the sample.
fn is_of_total_wax(header: &Header) -> Option<bool> {
    let says_only_total = header.words().last() == Some("total") && header.has(Words("of"));
    match header.whole().0 {
        Whole::Per(name) | Whole::In(name) => {
            let name = Header::new(name);
            let is_wax = name.has(WAX)
                && name
                    .words()
                    .all(|word| is_among(word, &[WAX, ABOUT_WAX, JOINING]));
            is_wax.then_some(true)
        }
        _ if says_only_total => None,
        _ => Some(false),
    }
}

fn is_dissolved(header: &Header) -> bool {
    header.has(DISSOLVED) || header.key().contains("insolution")
}

/// Whether it may be a curve of wax amounts.
pub fn is_amount_of_wax(header: &Header) -> bool {
    let is_share_of_wax = || {
        is_of_total_wax(header) == Some(true)
            && header.amount_or_percent().is_some_and(|amount| {
                Header::new(amount.of)
                    .words()
                    .all(|word| is_among(word, &[WAX, ABOUT_WAX, DISSOLVED]))
            })
    };
    header
        .amount_or_percent()
        .is_some_and(|amount| amount.basis == Basis::Mass)
        && (header.is_wax_or_dissolved() || is_share_of_wax())
}

/// For each row, the row that holds its value. A merged cell leaves that in its fluid's first row alone.
fn filled_down(sheet: &Sheet, column: usize) -> Vec<usize> {
    let name = |row: usize| sheet.find(FLUID).map_or("", |names| sheet.text(row, names));
    let mut holder = 0;
    let of_row = |row: usize| {
        if !sheet.text(row, column).is_empty() || !["", name(holder)].contains(&name(row)) {
            holder = row;
        }
        holder
    };
    (0..sheet.len()).map(of_row).collect()
}

impl<'a> Wax<'a> {
    /// Beside a column of WATs, the wax is the oil's whole content and not a point of its curve.
    pub fn find(sheet: &'a Sheet, beside_wats: bool, facts: &[Fact]) -> Result<Option<Self>> {
        let is_own = |column: usize| sheet.headers[column].is(Solid::COLUMNS);
        let is_meant = |&column: &usize| {
            is_amount_of_wax(&sheet.headers[column]) && (!beside_wats || is_own(column))
        };
        let mut found: Vec<usize> = (0..sheet.headers.len()).filter(is_meant).collect();
        let needs_total = |&column: &usize| {
            is_dissolved(&sheet.headers[column])
                || is_of_total_wax(&sheet.headers[column]) == Some(true)
        };
        // The solid itself wins over what it could be calculated from.
        let is_plain =
            |column: &usize| !needs_total(column) && !sheet.headers[*column].is_total_wax();
        let totals = found
            .iter()
            .copied()
            .find(|&column| sheet.headers[column].is_total_wax());
        if found.iter().any(|&column| is_own(column)) {
            found.retain(|&column| is_own(column));
            found.truncate(1);
        } else if found.iter().any(is_plain) {
            found.retain(is_plain);
        } else if found.iter().any(needs_total) {
            found.retain(needs_total);
        }
        let column = match found[..] {
            [] => return Ok(None),
            [column] => column,
            [first, other, ..] => {
                let cause = format!(
                    "columns {} could both be the amount of wax",
                    sheet.listed(&[first, other])
                );
                let fix = message![
                    "leave one out with ",
                    Piece::rename(&sheet.headers[other].text, "ignore")
                ];
                return Err(sheet.at_header(Error::input(cause, fix)));
            }
        };
        let header = &sheet.headers[column];
        let Some(amount) = header.amount_or_percent() else {
            return Ok(None);
        };
        let is_known = |word: &&str| {
            is_among(
                word,
                &[WAX, ABOUT_WAX, DISSOLVED, MEASURED, JOINING, SAMPLE],
            ) || word.parse::<u32>().is_ok()
        };
        let is_of_total = is_of_total_wax(header).ok_or_else(|| {
            sheet.doubt(
                column,
                header
                    .text
                    .rsplit(['(', '['])
                    .next()
                    .unwrap_or_default()
                    .trim_end_matches([')', ']']),
            )
        })?;
        if let Some(word) = header.whole().1.into_iter().find(|word| !is_known(word)) {
            return Err(sheet.doubt(column, word));
        }
        header
            .check_factor()
            .map_err(|words| sheet.doubt(column, &words))?;
        if header.amount().is_none() && !is_of_total {
            sheet.notify(format!(
                "column {} is taken as mass % of the whole fluid",
                sheet.listed(&[column])
            ));
        }
        let mut wax = Self {
            column,
            amount,
            is_dissolved: is_dissolved(header),
            is_of_total,
            total: None,
        };
        if needs_total(&column) {
            wax.total = Some(wax.find_total(sheet, totals, facts)?);
        }
        let meaning = if wax.is_dissolved {
            "dissolved wax"
        } else {
            "solid wax"
        };
        let whole = if is_of_total { " of all the wax" } else { "" };
        sheet.assign(column, meaning, &(amount.unit_name() + whole));
        Ok(Some(wax))
    }

    fn find_total(
        &self,
        sheet: &'a Sheet,
        column: Option<usize>,
        facts: &[Fact],
    ) -> Result<Total<'a>> {
        let name = sheet.listed(&[self.column]);
        let in_column =
            column.and_then(|column| Some((column, sheet.headers[column].amount_or_percent()?)));
        if let Some((column, amount)) = in_column {
            sheet.assign(column, "all the wax", &amount.unit_name());
            sheet.notify(format!(
                "column {name} is turned into the solid with the total in {}",
                sheet.listed(&[column])
            ));
            return Ok(Total::Column(column, amount, filled_down(sheet, column)));
        }
        let stated: Vec<&Fact> = facts
            .iter()
            .filter(|fact| fact.property == Property::TotalWax)
            .collect();
        if let [fact] = stated[..] {
            let percent = significant(100.0 * fact.value, 6);
            sheet.notify(format!("column {name} is turned into the solid with the total of {percent} mass % on line {}", fact.line));
            return Ok(Total::Stated(fact.value));
        }
        let what = if self.is_dissolved {
            "the dissolved wax"
        } else {
            "a share of all the wax"
        };
        let cause = format!(
            "column {name} is not clearly the solid by mass of the feed: it is {what}, and nothing says how much wax the oil holds in all"
        );
        let fix = message![
            "add a column or a title `Total wax (wt%)`; if the column is the solid in mass % of the oil, map it with ",
            Piece::rename(&sheet.headers[self.column].text, "solid_mass_pct")
        ];
        Err(sheet.at_header(Error::input(cause, fix)))
    }

    /// The solid as a fraction of the feed, and how much of it one unit of `fraction` is. Nothing if that is `fraction` itself.
    pub fn converted(
        &self,
        sheet: &Sheet,
        row: usize,
        fraction: f64,
    ) -> Result<Option<(f64, f64)>> {
        let total = match &self.total {
            None => return Ok(None),
            Some(Total::Stated(total)) => *total,
            Some(Total::Column(column, amount, rows)) => {
                let total = sheet.amount(rows[row], *column, amount, 0.0)?;
                total
                    .ok_or_else(|| sheet.bad_cell(row, *column, "has no value", "fill it in"))?
                    .value
            }
        };
        let scale = if self.is_of_total { total } else { 1.0 };
        let solid = if self.is_dissolved {
            total - scale * fraction
        } else {
            scale * fraction
        };
        if solid < -Solid::NOISE {
            return Err(sheet.bad_cell(
                row,
                self.column,
                "is more than all the wax",
                "check it against the total",
            ));
        }
        Ok(Some((solid.max(0.0), scale)))
    }
}
