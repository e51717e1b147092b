//! How a file of any kind was understood, for the user to check.

use super::account::{ExplainedRow, Role};
use super::fluids::{self, Fluids, Reader};
use super::headers::{self, Header};
use super::{File, Points, Purpose, Sheet, lists, points, trace};
use crate::error::{Error, Notice, Result};
use crate::fluid::{Fluid, Library};

use crate::measurement::Point;
use indexmap::{IndexMap, IndexSet};
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Fluids,
    Points,
    HeatFlow,
    WaxTable,
    /// Columns of numbers that only a formula gives a meaning.
    Plain,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fluids => "fluids",
            Self::Points => "measurements",
            Self::HeatFlow => "a DSC heat-flow trace",
            Self::WaxTable => "a simulator's wax table",
            Self::Plain => "a plain table, with neither compositions nor measurements",
        }
    }

    /// `has_basis` says that the user gave the unit of some amounts.
    pub fn of(sheet: &Sheet, has_basis: bool) -> Self {
        let any = |holds: fn(&Header) -> bool| sheet.headers.iter().any(holds);
        let has_temperature =
            any(|header| header.temperature().is_some() && !header.is_uncertainty());
        let is_distillation = any(|header| header.mentions(&["distilled", "recovered", "off"]));
        let has_measurements = any(|header| {
            header.names_wat()
                || header.is_wax() && !header.is_total_wax() && !header.is(&["waxmasspct"])
        });

        let has_amounts =
            any(|header| header.amount().is_some() || header.is_volume_yield()) || has_basis;
        if sheet.format == super::formats::olga_wax::NAME {
            Self::WaxTable
        } else if any(Header::is_heat_flow) {
            Self::HeatFlow
        } else if !has_measurements
            && any(|header| header.distilled_volume().is_some())
            && any(|header| header.of_distillation().is_some())
        {
            Self::Fluids
        } else if has_temperature && !is_distillation {
            Self::Points
        } else if has_amounts
            || any(|header| header.is(headers::COMPONENT)) && !any(|header| header.is(&["value"]))
        {
            Self::Fluids
        } else if any(|header| header.pour_point().is_some()) {
            Self::Points
        } else {
            Self::Plain
        }
    }
}

/// The measurements of one quantity in one unit. Each pair is the least and the most.
pub struct Series {
    pub quantity: &'static str,
    pub unit: &'static str,
    pub points: usize,
    pub values: [f64; 2],
    pub temperatures: [f64; 2],
    pub pressures: [f64; 2],
}

impl Series {
    fn all_of(points: &Points) -> Vec<Self> {
        let mut groups: IndexMap<_, Vec<&Point>> = IndexMap::new();
        for point in &points.points {
            let key = (point.observable.name(), point.observable.unit().name());
            groups.entry(key).or_default().push(point);
        }
        let series = |((quantity, unit), points): (_, Vec<&Point>)| {
            let range = |of: fn(&Point) -> f64| {
                let values = points.iter().map(|point| of(point));
                [
                    values.clone().fold(f64::INFINITY, f64::min),
                    values.fold(f64::NEG_INFINITY, f64::max),
                ]
            };
            Self {
                quantity,
                unit,
                points: points.len(),
                values: range(|point| point.measured),
                temperatures: range(Point::temperature),
                pressures: range(|point| point.pressure),
            }
        };
        groups.into_iter().map(series).collect()
    }
}

pub struct Understanding {
    pub format: &'static str,
    pub block: String,
    pub kind: Kind,
    /// Each header with its role, if it has one.
    pub columns: Vec<(String, Option<Role>)>,
    pub rows: Vec<ExplainedRow>,
    pub fluids: Fluids,
    pub series: Vec<Series>,
    pub notices: Vec<Notice>,
    /// Why the file cannot be used as it is. The rest says how far the reading got.
    pub refusal: Option<Error>,
}

impl Understanding {
    /// Of a file that holds whole fluids, and no table.
    pub fn of_stored(format: &'static str, fluids: Fluids) -> Self {
        Self {
            format,
            block: String::new(),
            kind: Kind::Fluids,
            columns: Vec::new(),
            rows: Vec::new(),
            fluids,
            series: Vec::new(),
            notices: Vec::new(),
            refusal: None,
        }
    }
}

/// The oil's whole wax content in mass %, with its column's header, if a table states one.
pub fn wax_content(sheet: &Sheet) -> Result<Option<(String, f64)>> {
    let is_alone = !sheet
        .headers
        .iter()
        .any(|header| header.temperature().is_some());
    let is_meant = |header: &Header| {
        header.speaks_of_wax()
            && (is_alone
                || header.mentions(&["content"]) && sheet.headers.iter().any(Header::names_wat))
    };
    let Some(column) = sheet.headers.iter().position(is_meant) else {
        return Ok(None);
    };
    let header = &sheet.headers[column];
    let amount = header.amount_or_percent();
    let amount = amount.ok_or_else(|| {
        sheet.at_header(Error::input(
            "the wax content has no unit",
            "name its column `wax_content_mass_pct`",
        ))
    })?;
    let values = (0..sheet.len())
        .filter_map(|row| sheet.amount(row, column, &amount, 0.0).transpose())
        .collect::<Result<Vec<_>>>()?;
    if values
        .iter()
        .any(|measure| measure.value != values[0].value)
    {
        return Err(sheet.at_header(Error::input(
            "the table has several wax contents",
            "give one, for the oil that is tuned",
        )));
    }
    Ok(values
        .first()
        .map(|measure| (header.text.clone(), 100.0 * measure.value)))
}

/// The units of a table's temperatures and pressures, as it writes them.
pub fn units_of(sheet: &Sheet) -> impl Iterator<Item = &str> {
    sheet
        .headers
        .iter()
        .filter(|header| {
            !header.is_uncertainty()
                && (header.temperature().is_some() || header.pressure().is_some())
        })
        .map(Header::unit_text)
}

/// Whether a table of measurements writes out its own compositions.
pub fn has_compositions(sheet: &Sheet) -> bool {
    sheet.headers.iter().any(|header| {
        header
            .amount()
            .is_some_and(|amount| amount.prefixed || Library::built_in().find(amount.of).is_some())
            || header.is(&["solute"])
    })
}

/// Stands in for each fluid that a table of measurements names, so that it can be checked alone.
fn stand_ins(sheet: &Sheet) -> Result<Option<Fluids>> {
    let lists_compositions =
        lists::column(sheet).is_some() && sheet.find(headers::COMPONENT).is_some();
    if has_compositions(sheet) || lists_compositions {
        return Ok(None);
    }
    let fluid = Arc::new(Fluid::from_moles([("n-C20", 1.0)])?);
    let names = points::name_column(sheet, None)
        .into_iter()
        .flat_map(|column| (0..sheet.len()).map(move |row| sheet.text(row, column)));
    let named: Fluids = names
        .filter(|name| !name.is_empty())
        .map(|name| (name.to_owned(), fluid.clone()))
        .collect();
    Ok(Some(if named.is_empty() {
        Fluids::from([("the fluid".into(), fluid)])
    } else {
        named
    }))
}

/// `given` are the fluids that measurements may name.
pub fn of(file: &File, given: Option<&Fluids>, reader: Reader) -> Result<Understanding> {
    let sheet = Sheet::read(file, reader.reading, Purpose::Any, &[])?;
    sheet.account.borrow_mut().rows = Some(Vec::new());
    let kind = Kind::of(&sheet, reader.reading.basis.is_some());
    let mut series = Vec::new();
    let read = match kind {
        Kind::Fluids => fluids::read(&sheet, &file.stem(), reader),
        Kind::Points => {
            points::leave_out_others(&sheet, given)?;
            let stand_ins = if given.is_some() {
                None
            } else {
                stand_ins(&sheet)?
            };
            if stand_ins.is_some() {
                sheet.notify("the fluids that the rows name were not given, so only the measurements are checked");
            }
            points::read(
                &sheet,
                &file.file_name(),
                given.or(stand_ins.as_ref()),
                Default::default(),
                reader,
            )
            .map(|points| {
                series = Series::all_of(&points);
                Fluids::new()
            })
        }
        Kind::WaxTable => {
            (0..sheet.headers.len())
                .for_each(|column| sheet.assign(column, "a simulator's result", ""));
            Ok(Fluids::new())
        }
        Kind::HeatFlow => trace::explain(file, &sheet, reader.reading).map(|()| Fluids::new()),
        Kind::Plain => Ok(Fluids::new()),
    };
    let (fluids, refusal) = match Sheet::check_renamed(
        reader.reading,
        [&sheet].into_iter().filter(|_| given.is_none()),
    )
    .and(read)
    {
        Ok(fluids) => (fluids, None),
        Err(error) => (Fluids::new(), Some(error)),
    };
    let notices = sheet.take_notices();
    let account = sheet.account.take();
    let mut rows = account.rows.unwrap_or_default();
    let order: IndexSet<String> = rows.iter().map(|row| row.fluid.clone()).collect();
    if kind == Kind::Fluids {
        rows.sort_by_key(|row| (order.get_index_of(&row.fluid), row.line));
    }
    let columns = sheet.names().map(String::from).zip(account.roles).collect();
    Ok(Understanding {
        format: sheet.format,
        block: sheet.block,
        kind,
        columns,
        rows,
        fluids,
        series,
        notices,
        refusal,
    })
}
