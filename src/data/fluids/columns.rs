//! The role of each column of a fluid table.

use crate::data::headers::{self, Amount, BoilingEnd, CUMULATIVE, DensityUnit, Header};
use crate::data::labels::Label;
use crate::data::{Reading, Sheet, lists};
use crate::error::{Choice, Error, Notice, Piece, Result, message, shorten};
use crate::fluid::units::Unit;
use crate::fluid::{Basis, Family, Library};

use std::collections::{HashMap, HashSet};

const BASES: [&str; 4] = ["mass_pct", "mass_fraction", "mole_pct", "mole_fraction"];
/// Words for an amount that name no sample.
const GENERIC: &[&str] = &[
    "",
    "amount",
    "composition",
    "concentration",
    "content",
    "value",
];
const NON_PARAFFIN: &[&str] = &[
    "nonnparaffin",
    "nonnparaffins",
    "nonnalkane",
    "nonnalkanes",
    "nonnormal",
    "nonnormals",
    "nonnormalparaffin",
    "nonnormalparaffins",
    "nonparaffin",
    "nonparaffins",
    "other",
    "others",
    "isocyclo",
    "iso+cyclo",
    "unresolved",
    "ucm",
    "rest",
];
const TOTAL: &[&str] = &[
    "total",
    "totals",
    "sum",
    "all",
    "totalhydrocarbons",
    "totalcut",
    "wholecut",
    "scn",
];

/// What a column's amounts are of.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Content {
    /// Whatever each row names.
    Rows,
    Family(Family),
    /// All of a carbon number but its n-paraffin.
    NonParaffin,
    /// All of a carbon number. The other columns leave the rest of it.
    Total,
}

/// One column of amounts, with the columns that describe the same material.
#[derive(Clone)]
pub struct Stream<'a> {
    /// Empty unless the table has a column for each sample.
    pub sample: String,
    pub content: Content,
    pub column: usize,
    pub amount: Amount<'a>,
    /// A distillation curve, in which each row includes those above it.
    pub cumulative: bool,
    /// The same analysis by mass if this is by moles, or the reverse.
    pub other_basis: Option<(usize, Amount<'a>)>,
    pub molar_mass: Option<(usize, Option<Unit>)>,
    pub density: Option<(usize, DensityUnit)>,
}

pub struct Columns<'a> {
    pub fluid: Option<usize>,
    pub name: Option<usize>,
    /// A second name for each row, such as `C7` beside `Heptanes`.
    pub code: Option<usize>,
    pub carbons: Option<usize>,
    pub family: Option<usize>,
    pub boiling: Vec<(usize, BoilingEnd, Option<Unit>)>,
    pub streams: Vec<Stream<'a>>,
}

/// Whether most cells are names that waxfit knows, or are empty.
fn holds_labels(sheet: &Sheet, column: usize, library: &Library) -> bool {
    const SAMPLED: usize = 60;
    let texts = || {
        (0..sheet.len().min(SAMPLED))
            .map(|row| sheet.text(row, column))
            .filter(|text| !text.is_empty())
    };
    let known = texts().filter(|text| !matches!(Label::parse(text, library), Label::Unknown));
    !sheet.is_numeric(column) && 2 * known.count() > texts().count()
}

impl<'a> Columns<'a> {
    pub fn find(sheet: &'a Sheet, reading: &Reading, library: &Library) -> Result<Self> {
        let claim = |column: Option<usize>, meaning: &str| {
            column.inspect(|&column| sheet.assign(column, meaning, ""))
        };
        let fluid = claim(sheet.find(headers::FLUID), "the fluid's name");
        let carbons = claim(sheet.find(headers::CARBON_NUMBER), "carbon number");
        let family = claim(sheet.find(headers::FAMILY), "family");
        let boiling = find_boiling(sheet);
        // The corner cell may hold the unit of all the samples: `Component (wt%)`.
        let corner = sheet
            .headers
            .iter()
            .position(|header| header.amount().is_some() && header.names_components());
        let has_labels = |column: &usize| holds_labels(sheet, *column, library);
        let by_kind = sheet
            .find(headers::CUT)
            .filter(|&column| !sheet.is_numeric(column));
        let of_paraffins = sheet
            .find(headers::PARAFFIN)
            .filter(|column| carbons.is_none() && (*column == 0 || has_labels(column)));
        let by_content = || {
            sheet
                .unclaimed()
                .into_iter()
                .take(3)
                .find(has_labels)
                .filter(|_| carbons.is_none())
        };
        let name = claim(
            sheet
                .find(headers::COMPONENT)
                .or(corner)
                .or(by_kind)
                .or(of_paraffins)
                .or_else(by_content),
            "component",
        );
        if name.or(carbons).is_none() && boiling.is_empty() {
            lists::refuse(sheet)?;
            let fix = message![
                "name it `component` or `carbon_number`, or map it with ",
                Piece::rename("OLD", "component")
            ];
            return Err(sheet.at_header(Error::input("no column names the components", fix)));
        }
        let is_code = |&column: &usize| {
            sheet.is_unnamed(column)
                || sheet.headers[column].is(&[
                    "code",
                    "symbol",
                    "abbreviation",
                    "formula",
                    "name",
                    "id",
                ])
        };
        let code = claim(
            sheet
                .unclaimed()
                .into_iter()
                .filter(is_code)
                .find(has_labels),
            "component's code",
        );

        let stated = match &reading.basis {
            Some(basis) => Some(stated_basis(basis)?),
            None => corner.and_then(|corner| sheet.headers[corner].amount()),
        };
        let mut streams = streams(sheet, amounts(sheet, stated, reading)?, !boiling.is_empty())?;
        if name.is_some() && name == of_paraffins {
            streams
                .iter_mut()
                .filter(|stream| stream.content == Content::Rows)
                .for_each(|stream| stream.content = Content::Family(Family::Paraffin));
        }
        add_properties(sheet, &mut streams)?;
        // One sample beside a `fluid` column needs no name of its own.
        if fluid.is_some()
            && streams
                .iter()
                .all(|stream| stream.sample == streams[0].sample)
        {
            streams.iter_mut().for_each(|stream| stream.sample.clear());
        }
        Ok(Self {
            fluid,
            name,
            code,
            carbons,
            family,
            boiling,
            streams,
        })
    }
}

fn stated_basis(basis: &str) -> Result<Amount<'static>> {
    let header = Header::new(basis);
    let amount = header
        .amount()
        .ok_or_else(|| Error::unknown("basis", basis, BASES))?;
    Ok(Amount {
        basis: amount.basis,
        unit: amount.unit,
        of: "",
        prefixed: false,
    })
}

fn find_boiling(sheet: &Sheet) -> Vec<(usize, BoilingEnd, Option<Unit>)> {
    let is_curve = sheet
        .headers
        .iter()
        .any(|header| header.mentions(CUMULATIVE) && !header.speaks_of_wax());
    let mut found: Vec<(usize, BoilingEnd, Option<Unit>)> = Vec::new();
    for (column, header) in sheet.headers.iter().enumerate() {
        let of_curve = || {
            header
                .temperature()
                .filter(|_| is_curve)
                .map(|unit| (BoilingEnd::Whole, unit))
        };
        if let Some((end, unit)) = header
            .boiling()
            .or_else(of_curve)
            .filter(|(end, _)| found.iter().all(|known| known.1 != *end))
        {
            sheet.assign(column, "boiling temperature", header.unit_text());
            found.push((column, end, unit));
        }
    }
    found
}

/// The columns whose headers say that they hold amounts, or else those to which a stated basis applies.
fn amounts<'a>(
    sheet: &'a Sheet,
    stated: Option<Amount<'a>>,
    reading: &Reading,
) -> Result<Vec<(usize, Amount<'a>)>> {
    let roles = sheet.account.borrow().roles.clone();
    let is_free = |&column: &usize| {
        let header = &sheet.headers[column];
        roles[column].is_none()
            && !header.is_uncertainty()
            && header.molar_mass().is_none()
            && header.density().is_none()
    };
    let free: Vec<usize> = (0..sheet.headers.len()).filter(is_free).collect();
    let declared: Vec<_> = free
        .iter()
        .filter_map(|&column| Some((column, sheet.headers[column].amount()?)))
        .collect();
    if !declared.is_empty() {
        if reading.basis.is_some() {
            sheet.report(Notice::idle(Choice::Basis, "the headers give their own"));
        }
        return Ok(declared);
    }
    let is_volume = |column: &usize| sheet.headers[*column].is_volume_yield();
    // A gas's volumes are its moles, if the user says so.
    let is_gas = stated.is_some_and(|amount| amount.basis == Basis::Mole);
    if !is_gas && free.iter().any(is_volume) {
        if reading.basis.is_some() {
            sheet.report(Notice::idle(Choice::Basis, "the amounts are by volume"));
        }
        let volumes = free.into_iter().filter(is_volume).collect();
        let column = super::distillation::only(sheet, volumes, "the volumes", &[])?;
        // They become masses once the densities are read.
        let is_percent = sheet.headers[column].is_percent();
        let basis = if is_percent {
            "mass_pct"
        } else {
            "mass_fraction"
        };
        return Ok(vec![(column, stated_basis(basis)?)]);
    }
    let mut numeric: Vec<usize> = free
        .into_iter()
        .filter(|&column| sheet.is_numeric(column))
        .collect();
    if numeric
        .iter()
        .any(|&column| sheet.headers[column].is_percent())
    {
        numeric.retain(|&column| sheet.headers[column].is_percent());
    }
    let Some(amount) = stated.filter(|_| !numeric.is_empty()) else {
        lists::refuse(sheet)?;
        let names = shorten(&sheet.names().collect::<Vec<_>>().join(", "));
        return Err(sheet.at_header(Error::input(
            format!("no column says whether its amounts are by mass or by moles; the columns are: {names}"),
            message![
                "name the column `mass_pct`, `mass_fraction`, `mole_pct` or `mole_fraction`, or give one of these with ",
                Choice::Basis
            ],
        )));
    };
    Ok(numeric
        .into_iter()
        .map(|column| {
            (
                column,
                Amount {
                    of: &sheet.headers[column].text,
                    ..amount
                },
            )
        })
        .collect())
}

/// What a header says of its content, and the sample's name that stands before that, as in `Oil A n-paraffin`.
fn content(of: &str) -> (Content, &str) {
    let kind = |text: &str| match Header::new(text) {
        header if header.is(NON_PARAFFIN) => Some(Content::NonParaffin),
        header if header.is(TOTAL) => Some(Content::Total),
        _ => Family::parse(text)
            .ok()
            .filter(|_| !text.contains(|c: char| c.is_ascii_digit()))
            .map(Content::Family),
    };
    let starts = of.match_indices([' ', '(']).map(|(at, _)| at + 1);
    let found = [0]
        .into_iter()
        .chain(starts)
        .find_map(|at| Some((kind(&of[at..])?, of[..at].trim_end_matches([' ', '(', ',']))));
    found.unwrap_or((
        Content::Rows,
        if Header::new(of).is(GENERIC) { "" } else { of },
    ))
}

fn streams<'a>(
    sheet: &'a Sheet,
    mut amounts: Vec<(usize, Amount<'a>)>,
    by_boiling: bool,
) -> Result<Vec<Stream<'a>>> {
    let is_cumulative = |column: usize| sheet.headers[column].mentions(CUMULATIVE);
    if !by_boiling || !amounts.iter().all(|&(column, _)| is_cumulative(column)) {
        let Some(&(first, _)) = amounts.first() else {
            return Ok(Vec::new());
        };
        amounts.retain(|&(column, _)| !is_cumulative(column));
        if amounts.is_empty() {
            let cause = format!(
                "column {} is cumulative, and no column gives boiling points",
                sheet.listed(&[first])
            );
            return Err(sheet.at_header(Error::input(cause, "give each row's own amount")));
        }
    }
    let mut streams: Vec<Stream> = Vec::new();
    let mut places = HashMap::new();
    for (column, amount) in amounts {
        let cumulative = is_cumulative(column);
        let (content, sample) = if cumulative {
            (Content::Rows, "")
        } else {
            content(amount.of)
        };
        let place = *places.entry(amount.of).or_insert(streams.len());
        match streams.get_mut(place) {
            None => streams.push(Stream {
                sample: sample.into(),
                content,
                column,
                amount,
                cumulative,
                other_basis: None,
                molar_mass: None,
                density: None,
            }),
            Some(twin) if twin.amount.basis != amount.basis => {
                twin.other_basis = twin.other_basis.or(Some((column, amount)))
            }
            // The same analysis in another unit, such as per cent beside fractions.
            Some(twin)
                if twin.amount.unit != amount.unit
                    || (0..sheet.len())
                        .all(|row| sheet.text(row, column) == sheet.text(row, twin.column)) => {}
            Some(twin) => {
                let cause = format!(
                    "columns {} have one header and different amounts",
                    sheet.listed(&[twin.column, column])
                );
                return Err(sheet.at_header(Error::input(
                    cause,
                    message![
                        "put each sample's name in its header, or choose one table with ",
                        Choice::Range
                    ],
                )));
            }
        }
    }
    reconcile(sheet, &mut streams)?;
    for stream in &streams {
        let of = match stream.content {
            Content::Rows => "amount",
            Content::Family(family) => family.name(),
            Content::NonParaffin => "all but the n-paraffin",
            Content::Total => "total of the carbon number",
        };
        let meaning = if stream.sample.is_empty() {
            of.to_owned()
        } else {
            format!("{of} in {}", stream.sample)
        };
        sheet.assign(stream.column, &meaning, &stream.amount.unit_name());
        if let Some((column, amount)) = stream.other_basis {
            sheet.assign(
                column,
                format!("{meaning}, for molar masses"),
                &amount.unit_name(),
            );
        }
    }
    Ok(streams)
}

/// Settles what the columns are to each other: samples, or the families of one sample.
fn reconcile(sheet: &Sheet, streams: &mut Vec<Stream>) -> Result<()> {
    let has = |streams: &[Stream], family: Family| {
        streams
            .iter()
            .any(|stream| stream.content == Content::Family(family))
    };
    let by_family = streams
        .iter()
        .any(|stream| matches!(stream.content, Content::Family(_)) && stream.sample.is_empty());
    // A sample may be called `Well 2 total`; that word divides a sample only beside its n-paraffins or other families.
    let divided: HashSet<String> = streams
        .iter()
        .filter(|stream| stream.content == Content::Family(Family::Paraffin))
        .map(|stream| stream.sample.clone())
        .collect();
    let has_isoparaffins = has(streams, Family::Isoparaffin);
    for stream in streams.iter_mut() {
        let is_divided = divided.contains(&stream.sample) || stream.sample.is_empty() && by_family;
        match stream.content {
            Content::Rows
                if has_isoparaffins
                    && Header::new(&stream.sample).is(&["paraffin", "paraffins"]) =>
            {
                (stream.content, stream.sample) =
                    (Content::Family(Family::Paraffin), String::new());
            }
            Content::Rows if stream.sample.is_empty() && by_family => {
                stream.content = Content::Total
            }
            Content::Rows if by_family => {
                let name = &sheet.headers[stream.column].text;
                let cause = format!(
                    "column `{}` stands among families of hydrocarbons, but names none that waxfit knows",
                    shorten(name)
                );
                let fix = message![
                    "name its family, as in ",
                    Piece::rename(name, "naphthenes (wt%)"),
                    ", or leave it out with ",
                    Piece::rename(name, "ignore")
                ];
                return Err(sheet.at_header(Error::input(cause, fix)));
            }
            Content::Rows => {}
            _ if !is_divided => {
                (stream.content, stream.sample) = (Content::Rows, stream.amount.of.to_owned())
            }
            _ => {}
        }
    }
    // A column that names no sample is the analysis. Any others are then said to be unused.
    if let Some(plain) = streams
        .iter()
        .find(|stream| stream.content == Content::Rows && stream.amount.of.is_empty())
        .cloned()
    {
        *streams = vec![plain];
    }
    // A total takes what the others leave, so it comes last.
    streams.sort_by_key(|stream| stream.content == Content::Total);
    Ok(())
}

/// A column of molar masses or densities serves the sample that it names, or else all of them.
fn add_properties(sheet: &Sheet, streams: &mut [Stream]) -> Result<()> {
    let mut by_sample: HashMap<String, Vec<usize>> = HashMap::new();
    for (place, stream) in streams.iter().enumerate() {
        let sample = Header::new(&stream.sample).key().to_string();
        by_sample.entry(sample).or_default().push(place);
    }
    by_sample.remove("");
    let mut shared_density = None;
    let mut shared_molar_mass = None;
    for column in sheet.unclaimed() {
        let header = &sheet.headers[column];
        let (molar_mass, density) = (header.molar_mass(), header.density());
        let Some(of) = molar_mass
            .as_ref()
            .map(|property| property.of)
            .or(density.as_ref().map(|property| property.of))
        else {
            continue;
        };
        let owned = by_sample.get(&*Header::new(of).key());
        // The first shared column of a kind leaves no stream for a later one to serve.
        let earlier = match (owned, &molar_mass) {
            (Some(_), _) => None,
            (None, Some(_)) => shared_molar_mass.replace(column),
            (None, None) => shared_density.replace(column),
        };
        if let Some(earlier) = earlier {
            if molar_mass.is_some() && header.key() == sheet.headers[earlier].key() {
                let cause = format!(
                    "columns {} could each hold the molar masses",
                    sheet.listed(&[earlier, column])
                );
                let fix = "put each sample's name in its header";
                return Err(sheet.at_header(Error::input(cause, fix)));
            }
            continue;
        }
        let served = owned
            .cloned()
            .unwrap_or_else(|| (0..streams.len()).collect());
        for place in served {
            let stream = &mut streams[place];
            match (&molar_mass, &density) {
                (Some(property), _) if stream.molar_mass.is_none() || owned.is_some() => {
                    stream.molar_mass = Some((column, property.unit));
                    sheet.assign(
                        column,
                        "molar mass",
                        if property.unit.is_some_and(|unit| unit.scale > 1.0) {
                            "kg/mol"
                        } else {
                            "g/mol"
                        },
                    );
                }
                (None, Some(property)) if stream.density.is_none() || owned.is_some() => {
                    stream.density = Some((column, property.unit));
                    sheet.assign(column, "density", property.unit.name());
                }
                _ => {}
            }
        }
    }
    Ok(())
}
