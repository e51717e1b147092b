//! Distillation curves by volume, as the masses of carbon-number cuts.

use super::bulk::{self, Bulk};
use super::columns::Content;
use super::entries::{Contents, Entry, Listed, NOISE};
use super::{molar_masses, yields};
use crate::data::headers::{self, BoilingEnd, Header};
use crate::data::headers::{PressureKind, Value};
use crate::data::labels::{Label, distilled_at};
use crate::data::{Reading, Sheet};
use crate::error::{Choice, Error, Kind, Piece, Result, message, shorten};
use crate::fluid::Basis;
use crate::fluid::analysis::{cut_molar_mass, usual_density};
use crate::fluid::component::{LONGEST, carbons_boiling_at};
use crate::fluid::units::Unit;
use indexmap::IndexMap;
use std::collections::BTreeMap;

/// Whatever boils earlier joins this cut.
const LIGHTEST: u32 = 5;
/// What an oil can boil at, K.
const BOILING: std::ops::RangeInclusive<f64> = 100.0..=1300.0;
/// A curve that ends before this fraction says too little of the oil.
const LEAST_DISTILLED: f64 = 0.1;

/// The columns of a curve.
pub struct Curve {
    distilled: usize,
    temperature: usize,
}

/// One row of a curve.
#[derive(Clone, Copy)]
struct Point {
    row: usize,
    /// A fraction of the volume.
    distilled: f64,
    kelvin: f64,
    /// That of the n-alkane that boils here, between whole numbers too.
    carbons: f64,
    /// Of what boils between the point before and this one.
    density: Option<f64>,
}

/// What boils within half a carbon number of one n-alkane.
struct Slice {
    volume: f64,
    mass: f64,
    has_density: bool,
    /// The rows that end the first and the last stretch of the curve that it takes from.
    rows: [usize; 2],
}

/// Under a vacuum a cut boils far below its boiling point at 1 atm, unless the table says that it was corrected to that.
fn refuse_vacuum(sheet: &Sheet, temperatures: &[usize]) -> Result<()> {
    /// In MPa.
    const VACUUM: f64 = 0.08;
    let titles = sheet
        .asides
        .iter()
        .map(|aside| Header::of_sentence(&aside.text()));
    let said: Vec<Header> = temperatures
        .iter()
        .map(|&column| sheet.headers[column].clone())
        .chain(titles)
        .collect();
    let states_vacuum = |text: &Header| {
        !text.mentions(&["vapor", "vapour", "rvp"])
            && text
                .values()
                .any(|(_, value)| matches!(value, Value::Pressure(mpa) if mpa < VACUUM))
    };
    let holds_vacuum = |(column, header): (usize, &Header)| {
        let Some((PressureKind::Condition, unit)) = header.pressure() else {
            return false;
        };
        let pressure = |row: usize| {
            sheet
                .measure(row, column, unit, Unit::pressure)
                .ok()
                .flatten()
        };
        (0..sheet.len())
            .filter_map(pressure)
            .any(|pressure| pressure.value < VACUUM)
    };
    let is_corrected = said
        .iter()
        .any(|text| text.mentions(&["aet", "equivalent", "corrected", "atmospheric"]));
    if !is_corrected
        && (said.iter().any(states_vacuum) || sheet.headers.iter().enumerate().any(holds_vacuum))
    {
        return Err(sheet.at_header(Error::input(
            "the curve was distilled under a vacuum, so its temperatures are not the boiling points at 1 atm",
            "give atmospheric equivalent temperatures, with `AET` in their header",
        )));
    }
    Ok(())
}

impl Curve {
    /// Nothing if the table is no curve, or gives its amounts by mass or by moles.
    pub fn find(sheet: &Sheet, reading: &Reading) -> Result<Option<Self>> {
        let columns = |is_wanted: &dyn Fn(&Header) -> bool| -> Vec<usize> {
            (0..sheet.headers.len())
                .filter(|&column| is_wanted(&sheet.headers[column]))
                .collect()
        };
        let is_amount = |header: &Header| {
            let names_nothing =
                |of: &str| Header::new(of).is(&["", "yield", "amount", "cut", "cutyield"]);
            header
                .amount()
                .is_some_and(|amount| header.is_cumulative() || names_nothing(amount.of))
        };
        let distilled = columns(&|header| header.distilled_volume().is_some());
        let temperatures = columns(&|header| header.of_distillation().is_some());
        if !temperatures.is_empty()
            && (!distilled.is_empty() || sheet.headers.iter().any(Header::is_cumulative))
        {
            refuse_vacuum(sheet, &temperatures)?;
        }
        if reading.basis.is_some()
            || distilled.is_empty()
            || temperatures.is_empty()
            || sheet.headers.iter().any(is_amount)
            || yields::are_listed(sheet)
        {
            return Ok(None);
        }
        let ends_a_cut = |header: &Header| matches!(header.boiling(), Some((BoilingEnd::To, _)));
        let curve = Self {
            distilled: only(
                sheet,
                distilled,
                "the volume distilled",
                &[Header::is_cumulative],
            )?,
            temperature: only(
                sheet,
                temperatures,
                "the boiling points",
                &[Header::names_true_boiling, ends_a_cut],
            )?,
        };
        curve.check_method(sheet)?;
        let unit = sheet.headers[curve.distilled].distilled_volume();
        let scale = if unit == Some(Unit::ONE) {
            "fraction"
        } else {
            "%"
        };
        sheet.assign(
            curve.distilled,
            "amount distilled",
            &format!("volume {scale}"),
        );
        let unit = sheet.headers[curve.temperature].unit_text();
        sheet.assign(curve.temperature, "true boiling point", unit);
        if let Some(column) = sheet.find(headers::FLUID) {
            sheet.assign(column, "the fluid's name", "");
        }
        Ok(Some(curve))
    }

    /// A flask's curve is far flatter than the true boiling points, and hides the long chains that freeze first.
    fn check_method(&self, sheet: &Sheet) -> Result<()> {
        let own = [self.temperature, self.distilled].map(|column| &sheet.headers[column]);
        let is_true_boiling = own.iter().any(|header| header.names_true_boiling());
        let mut said: Vec<Header> = own.map(Header::clone).into();
        if !is_true_boiling {
            let around = sheet.asides.iter().flat_map(|aside| &aside.cells);
            said.extend(around.map(|(_, text)| Header::new(text)));
            for (column, header) in sheet.headers.iter().enumerate() {
                said.push(header.clone());
                if header.mentions(&["method", "standard", "test", "type", "curve"]) {
                    said.extend((0..sheet.len()).map(|row| Header::new(sheet.text(row, column))));
                }
            }
        }
        if let Some(flask) = said.iter().find(|text| text.names_flask_distillation()) {
            return Err(sheet.at_header(Error::input(
                format!(
                    "`{}` names a distillation from a flask, whose temperatures are not true boiling points",
                    shorten(&flask.text)
                ),
                "give a true-boiling-point curve (D2892) or a simulated distillation (D2887), with `TBP` in its temperatures' header",
            )));
        }
        if !own[1].names_volume() {
            if said.iter().any(Header::names_simulated_distillation) {
                return Err(sheet.at_header(Error::input(
                    format!(
                        "column {} does not say whether it is by volume, and a simulated distillation is usually by mass",
                        sheet.listed(&[self.distilled])
                    ),
                    message!["give ", Choice::Basis.set_to("mass_pct"), ", or put `vol %` in the header"],
                )));
            }
            sheet.notify(message![
                format!(
                    "column {} is assumed to be by volume; if it is by mass, give ",
                    sheet.listed(&[self.distilled])
                ),
                Choice::Basis.set_to("mass_pct")
            ]);
        }
        if !said.iter().any(Header::names_true_boiling) {
            sheet.notify(
                "the curve's temperatures are assumed to be true boiling points at 1 atm; a D86 curve would give too cold a WAT. Put `TBP` in their header to confirm it",
            );
        }
        Ok(())
    }

    /// Each fluid's cuts, by mass.
    pub fn read<'a>(&self, sheet: &'a Sheet, bulk: &Bulk<'a>) -> Result<Contents<'a>> {
        let has_density = sheet.headers.iter().enumerate().any(|(column, header)| {
            header.density().is_some() && sheet.account.borrow().roles[column].is_some()
        });
        let densities = sheet.unclaimed().into_iter().find_map(|column| {
            let header = &sheet.headers[column];
            let unit = header.density()?.unit;
            (!has_density && !header.is_cumulative()).then(|| {
                sheet.assign(column, "density of the cut that ends here", unit.name());
                column
            })
        });
        let mut curves = IndexMap::<&str, Vec<Point>>::new();
        for (row, name) in bulk.names().iter().enumerate() {
            match self.point(sheet, row, densities)? {
                Some(point) => curves.entry(name).or_default().push(point),
                None => sheet.note(row, || {
                    "the row lacks a volume or a temperature, and is skipped".into()
                }),
            }
        }
        sheet.report(Kind::Format.says(
            "carbon numbers follow from the boiling points, by those of the n-alkanes; volumes become masses by the usual density of each cut, unless it has its own",
        ));
        let mut fluids = IndexMap::new();
        for (name, points) in curves {
            self.check(sheet, &points)?;
            let listed = Listed {
                sample: String::new(),
                column: self.distilled,
                basis: Basis::Mass,
                first_row: points[0].row,
                blank: None,
                entries: self.entries(sheet, points),
            };
            fluids.insert(name.to_owned(), listed);
        }
        Ok(Contents {
            fluids,
            asides: Vec::new(),
        })
    }

    fn point(&self, sheet: &Sheet, row: usize, densities: Option<usize>) -> Result<Option<Point>> {
        let written = sheet.text(row, self.distilled);
        let distilled = match distilled_at(written) {
            Some(end) => Some(end),
            None => {
                let unit = sheet.headers[self.distilled].distilled_volume();
                let parse = |unit: &str| Header::new(&format!("vol {unit}")).distilled_volume();
                let measure = sheet.measure(row, self.distilled, unit, parse)?;
                // The first column may name the curve's ends, and leave their volumes empty.
                let named = || distilled_at(sheet.text(row, 0));
                measure.map(|measure| measure.value).or_else(named)
            }
        };
        let unit = sheet.headers[self.temperature].of_distillation().flatten();
        let measure = sheet.measure(row, self.temperature, unit, Unit::temperature)?;
        let (Some(distilled), Some(kelvin)) = (distilled, measure.map(|measure| measure.value))
        else {
            return Ok(None);
        };
        if !(0.0..=1.0 + NOISE).contains(&distilled) {
            let fix = "give a value from 0 to 100 %";
            return Err(sheet.bad_cell(row, self.distilled, "is not a part of the oil", fix));
        }
        if !BOILING.contains(&kelvin) {
            let fix = "check it against the header's unit";
            return Err(sheet.bad_cell(row, self.temperature, "is not a boiling point", fix));
        }
        Ok(Some(Point {
            row,
            distilled: distilled.min(1.0),
            kelvin,
            carbons: carbons_boiling_at(kelvin),
            density: densities.map_or(Ok(None), |column| bulk::density(sheet, row, column))?,
        }))
    }

    fn check(&self, sheet: &Sheet, points: &[Point]) -> Result<()> {
        let (first, last) = (points[0], points[points.len() - 1]);
        let header = &sheet.headers[self.distilled];
        let sum: f64 = points.iter().map(|point| point.distilled).sum();
        if !header.is_cumulative() && first.distilled > 0.0 && sum <= yields::LARGEST_SUM {
            let cause = format!(
                "column {} may hold each cut's own volume, or all that has distilled",
                sheet.listed(&[self.distilled])
            );
            let fix = message![
                "give all that has distilled at each temperature, and say so with ",
                Piece::rename(&header.text, "cumulative_vol_pct"),
                "; or give each cut's own, with ",
                Piece::rename(&header.text, "yield_vol_pct")
            ];
            return Err(sheet.at_row(first.row, Error::input(cause, fix)));
        }
        let falls = |pair: &&[Point]| {
            pair[1].distilled < pair[0].distilled || pair[1].kelvin < pair[0].kelvin
        };
        if let Some(pair) = points.windows(2).find(falls) {
            let fix = "list it in rising order, and give a `fluid` column if the table holds several fluids";
            let error = Error::input("the distillation curve falls here", fix);
            return Err(sheet.at_row(pair[1].row, error));
        }
        if last.distilled - first.distilled < LEAST_DISTILLED || last.kelvin == first.kelvin {
            return Err(sheet.at_row(
                last.row,
                Error::input(
                    "the distillation curve covers too little of the oil",
                    "give two temperatures or more, over at least 10 % of the volume",
                ),
            ));
        }
        Ok(())
    }

    /// The cuts, which sum to 1. Those within one straight stretch of the curve are a lump, since nothing was measured
    /// among them.
    fn entries<'a>(&self, sheet: &'a Sheet, mut points: Vec<Point>) -> Vec<Entry<'a>> {
        let last = points[points.len() - 1];
        let last_slope = points.windows(2).rev().find_map(volume_per_carbon);
        if let Some(start) = start_of(&points) {
            sheet.notify("the curve has no initial boiling point, and is continued back to 0 %");
            points.insert(0, start);
        }
        let entry = |row: usize, label: Label, mass: f64| Entry {
            row,
            text: sheet.text(row, self.temperature),
            label,
            content: Content::Rows,
            carbons: None,
            amount: mass,
            other_basis: None,
            molar_mass: None,
            density: None,
            boiling: None,
        };
        let mut slices = slices(&points);
        let mut residue = None;
        if last.distilled < 1.0 - NOISE {
            // The cut in which the curve stops is not whole, so the residue starts with it.
            let first = cut_at(last.carbons);
            let volume = 1.0 - last.distilled + slices.remove(&first).map_or(0.0, |own| own.volume);
            let slope = last_slope.unwrap_or(volume);
            let molar_mass = cut_molar_mass(molar_masses::continued_carbons(first, volume, slope));
            sheet.notify("the curve ends before 100 %, and the residue is assumed to continue its last stretch and fall off");
            let label = Label::Plus {
                first,
                paraffinic: false,
            };
            residue = Some(Entry {
                text: "the residue",
                molar_mass: Some(molar_mass),
                ..entry(last.row, label, volume * usual_density(molar_mass))
            });
        }
        let slices: Vec<(u32, Slice)> = slices.into_iter().collect();
        let mut entries = Vec::new();
        for lump in slices.chunk_by(|(_, a), (_, b)| a.rows == b.rows) {
            let sum = |of: fn(&(u32, Slice)) -> f64| lump.iter().map(of).sum::<f64>();
            let mass = sum(|(_, slice)| slice.mass);
            let moles = sum(|(carbons, slice)| slice.mass / cut_molar_mass(f64::from(*carbons)));
            let (first, slice) = &lump[0];
            let label = match lump {
                [_, .., (last, _)] => Label::Lump {
                    first: *first,
                    last: *last,
                    paraffinic: false,
                },
                _ => Label::Cut(*first),
            };
            entries.push(Entry {
                molar_mass: Some(mass / moles),
                density: slice
                    .has_density
                    .then(|| mass / sum(|(_, slice)| slice.volume)),
                ..entry(slice.rows[1], label, mass)
            });
        }
        entries.extend(residue);
        let total: f64 = entries.iter().map(|entry| entry.amount).sum();
        entries.iter_mut().for_each(|entry| entry.amount /= total);
        entries
    }
}

/// The one column among `columns`, after each preference that some of them meet.
pub fn only(
    sheet: &Sheet,
    mut columns: Vec<usize>,
    what: &str,
    preferences: &[fn(&Header) -> bool],
) -> Result<usize> {
    for is_preferred in preferences {
        let meets = |column: &usize| is_preferred(&sheet.headers[*column]);
        if columns.iter().any(meets) {
            columns.retain(meets);
        }
    }
    if let [column] = columns[..] {
        return Ok(column);
    }
    Err(sheet.at_header(Error::input(
        format!("columns {} could each hold {what}", sheet.listed(&columns)),
        message![
            "list several curves below each other with a `fluid` column, or leave columns out with ",
            Piece::rename("OLD", "ignore")
        ],
    )))
}

fn cut_at(carbons: f64) -> u32 {
    (carbons.round() as u32).clamp(LIGHTEST, LONGEST)
}

/// Nothing for a stretch that is level or upright.
fn volume_per_carbon(pair: &[Point]) -> Option<f64> {
    let volume = pair[1].distilled - pair[0].distilled;
    let width = pair[1].carbons - pair[0].carbons;
    (volume > 0.0 && width > 0.0).then(|| volume / width)
}

/// Where the first stretch would have begun. Nothing if the curve starts at 0 %.
fn start_of(points: &[Point]) -> Option<Point> {
    let first = *points.first().filter(|first| first.distilled > 0.0)?;
    let slope = points.windows(2).find_map(volume_per_carbon);
    let width = slope.map_or(0.0, |slope| first.distilled / slope);
    Some(Point {
        distilled: 0.0,
        carbons: (first.carbons - width).max(0.0),
        ..first
    })
}

/// The curve is straight in the carbon number between its points.
fn slices(points: &[Point]) -> BTreeMap<u32, Slice> {
    let mut slices = BTreeMap::new();
    for pair in points.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let last = cut_at(to.carbons);
        let mut below = 0.0;
        for carbons in cut_at(from.carbons)..=last {
            let reached = if carbons == last {
                1.0
            } else {
                (f64::from(carbons) + 0.5 - from.carbons) / (to.carbons - from.carbons)
            };
            let volume = (reached - below) * (to.distilled - from.distilled);
            below = reached;
            if volume <= 0.0 {
                continue;
            }
            let usual = usual_density(cut_molar_mass(carbons.into()));
            let slice = slices.entry(carbons).or_insert(Slice {
                volume: 0.0,
                mass: 0.0,
                has_density: true,
                rows: [to.row; 2],
            });
            slice.volume += volume;
            slice.mass += volume * to.density.unwrap_or(usual);
            slice.has_density &= to.density.is_some();
            slice.rows[1] = to.row;
        }
    }
    slices
}
