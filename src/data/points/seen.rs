//! The columns that say how a row was measured: by which instrument, or as a bubble or dew point.

use super::conditions::Conditions;
use crate::data::Sheet;
use crate::data::headers::Header;
use crate::error::{Error, Result, shorten};
use crate::measurement::{Instrument, Saturation};

/// Headers of a column that names each row's method in a laboratory's own words.
const METHOD: &[&str] = &[
    "method",
    "testmethod",
    "watmethod",
    "measurementmethod",
    "technique",
    "methode",
    "méthode",
    "método",
    "метод",
];

/// A column that suggests each row's instrument.
#[derive(Clone, Copy)]
enum Naming {
    /// It says which temperature the row is.
    Labels(usize),
    Apparatus(usize),
}

pub struct Seen {
    instrument: Option<usize>,
    /// Whether the instruments come from anything but a column `instrument`.
    pub is_in_other_words: bool,
    /// What the header of the temperatures suggests for a row that names none.
    of_header: Instrument,
    labels: Option<Naming>,
    boundary: Option<usize>,
    /// Of every row, if the pressure's header says so.
    of_dew: Option<bool>,
}

fn suggested_by(name: &Header) -> Option<Instrument> {
    name.pour_point()
        .map(|_| Instrument::PourPoint)
        .or_else(|| Instrument::named_in(&name.text))
}

impl Seen {
    pub fn find(sheet: &Sheet, conditions: &Conditions, labels: Option<usize>) -> Result<Self> {
        let own = sheet.find(&["instrument"]);
        let method = sheet
            .find(METHOD)
            .filter(|&column| !sheet.is_numeric(column));
        // A table from the literature names the apparatus, and on a defined mixture reports the equilibrium that it found.
        let (method, labels) = match sheet.find(&["doi"]) {
            Some(_) => (
                None,
                labels.map(Naming::Labels).or(method.map(Naming::Apparatus)),
            ),
            None => (method, labels.map(Naming::Labels)),
        };
        let of_header = suggested_by(conditions.header(sheet)).unwrap_or(Instrument::Unknown);
        if let Some(Naming::Labels(column)) = labels {
            sheet.assign(column, "which temperature it is", "");
        }
        let instrument = own
            .or(method)
            .inspect(|&column| sheet.assign(column, "instrument", ""));
        let boundary = sheet
            .find(Saturation::COLUMNS)
            .inspect(|&column| sheet.assign(column, "bubble or dew point", ""));
        let mut seen = Self {
            instrument,
            is_in_other_words: own.is_none() && method.is_some(),
            of_header,
            labels,
            boundary,
            of_dew: conditions.saturation(),
        };
        seen.is_in_other_words |= own.is_none() && seen.presumed(sheet, 0) == Instrument::PourPoint;
        if seen.of_dew.is_some() {
            sheet.notify(
                "each row is a saturation pressure at its temperature; if the temperatures are WATs, say so in their header"
                    .to_owned(),
            );
        }
        if !conditions.has_pressures()
            && (0..sheet.len()).any(|row| matches!(seen.saturation(sheet, row, 0.0), Ok(Some(_))))
        {
            return Err(sheet.at_header(Error::input(
                "the table has bubble or dew points, but no pressures",
                "add a column `P_MPa`",
            )));
        }
        Ok(seen)
    }

    pub fn has_labels(&self) -> bool {
        matches!(self.labels, Some(Naming::Labels(_)))
    }

    /// What the row's label, or else the header of the temperatures, suggests for a row that names no instrument.
    pub fn presumed(&self, sheet: &Sheet, row: usize) -> Instrument {
        let of_label = match self.labels {
            Some(Naming::Labels(column)) => suggested_by(&Header::new(sheet.text(row, column))),
            Some(Naming::Apparatus(column)) => Instrument::named_in(sheet.text(row, column)),
            None => None,
        };
        of_label.unwrap_or(self.of_header)
    }

    /// Nothing if the row measures wax.
    pub fn saturation(
        &self,
        sheet: &Sheet,
        row: usize,
        temperature: f64,
    ) -> Result<Option<Saturation>> {
        let text = self.boundary.map_or(String::new(), |column| {
            sheet.text(row, column).to_lowercase()
        });
        let is_dew = match text.split([' ', '-', '_']).next().unwrap_or_default() {
            "" => self.of_dew,
            "wat" | "wax" | "solid" | "liquidus" => None,
            "bubble" | "bubblepoint" => Some(false),
            "dew" | "dewpoint" => Some(true),
            _ => {
                return Err(sheet.at_row(
                    row,
                    Error::unknown("boundary", &text, ["bubble", "dew", "wat"]),
                ));
            }
        };
        Ok(is_dew.map(|is_dew| Saturation {
            temperature,
            is_dew,
        }))
    }

    /// A slip of the pen is refused. Any other text may be the name of a laboratory's apparatus.
    pub fn instrument(&self, sheet: &Sheet, row: usize) -> Result<Option<Instrument>> {
        let text = self.instrument.map_or("", |column| sheet.text(row, column));
        let of_header = Some(self.presumed(sheet, row)).filter(|own| *own == Instrument::PourPoint);
        if text.is_empty() || of_header.is_some() {
            return Ok(of_header);
        }
        let named = Instrument::named_in(text);
        let names = Instrument::ALL.map(Instrument::name);
        if named.is_none() {
            if !self.is_in_other_words
                && names.iter().any(|name| {
                    strsim::damerau_levenshtein(name, &shorten(text).to_lowercase())
                        <= name.len() / 3
                })
            {
                return Err(sheet.at_row(row, Error::unknown("instrument", text, names)));
            }
            sheet.notify(format!(
                "the instrument `{}` is none of {}, and is ignored",
                shorten(text),
                names.join(", ")
            ));
        }
        Ok(named)
    }
}
