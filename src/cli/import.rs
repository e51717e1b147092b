//! `import`.

use super::Ending;
use super::console::{Console, plain};
use crate::data::understanding::Kind;
use crate::data::{Cell, File, Purpose, Sheet, Table, files, thermoml};
use crate::error::Kind::Idle;
use crate::error::notice::Weight;
use crate::error::{Choice, Error, Piece, Result, message};
use crate::present::calorimetry;
use crate::report::bundle;
use crate::report::tables::{self, Records};
use crate::report::writer::{Entry, Writer};
use std::path::PathBuf;

/// Turns NIST ThermoML files, DSC traces, OLGA wax tables and digitisers' exports into waxfit tables
#[derive(clap::Args)]
#[command(
    after_help = "Each system becomes a point table. Melting and transition data go to NAME_pure.csv, and all that is left out to skipped.csv.
A DSC trace becomes a WAT and a wax curve, with a figure of its baseline.
A digitiser's export becomes one table, with the headers that --axes and --series give.

Examples:
  waxfit import archive/ --out tables
  waxfit import figure.json --axes x,T_K --series solute --solvent heptane"
)]
pub struct Import {
    /// Files, or folders of ThermoML files
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// The folder for the tables
    #[arg(long, default_value = "out/import")]
    out: PathBuf,
    /// The solvent of all the points in a digitiser's export
    #[arg(long, value_name = "NAME")]
    solvent: Option<String>,
    #[command(flatten)]
    scan: super::tune::ScanOptions,
    #[command(flatten)]
    table: super::options::TableOptions,
}

/// A file name from any text, unlike every one of `taken`.
fn file_name(text: &str, taken: &[(String, Vec<u8>)]) -> String {
    let words: Vec<&str> = text
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '-')
        .filter(|word| !word.is_empty())
        .collect();
    let stem: String = words
        .join("_")
        .trim_start_matches('-')
        .chars()
        .take(120)
        .collect();
    let names = (1..).map(|copy| {
        if copy == 1 {
            format!("{stem}.csv")
        } else {
            format!("{stem}_{copy}.csv")
        }
    });
    names
        .into_iter()
        .find(|name| taken.iter().all(|file| !file.0.eq_ignore_ascii_case(name)))
        .unwrap_or_default()
}

impl Import {
    fn with_solvent(&self, table: Table) -> Result<Table> {
        match &self.solvent {
            None => Ok(table),
            Some(_) if table.get("solvent").is_some() => Err(Error::idle(
                Choice::Solvent,
                "the series' names are the solvents",
            )),
            Some(name) => Ok(table.labelled("solvent", name.as_str())),
        }
    }

    /// The table of a DSC trace, a wax table or a digitiser's export, with what it holds. A trace's figure goes into `written`.
    fn convert(
        &self,
        file: &File,
        written: &mut bundle::Files,
        console: &Console,
    ) -> Result<Option<(&'static str, Table)>> {
        let is_xml = file.bytes.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'<');
        let reading = self.table.reading();
        let sheet = (!is_xml)
            .then(|| Sheet::read(file, &reading, Purpose::Any, &[]))
            .transpose()?;
        if !sheet.as_ref().is_some_and(Sheet::is_digitised) {
            let solvent = self.solvent.as_ref().map(|_| Choice::Solvent);
            if let Some(choice) = reading.choices_of_export().chain(solvent).next() {
                let why = "the file is not a digitiser's export";
                return Err(Error::idle(choice, why).in_file(&file.name));
            }
        }
        let Some(sheet) = sheet else {
            return Ok(None);
        };
        match Kind::of(&sheet, false) {
            Kind::WaxTable => {
                let mut notices = sheet.take_notices();
                notices.retain(|notice| notice.kind.weight() != Weight::Routine);
                console.notices(&notices);
                Ok(Some(("grid", sheet.table())))
            }
            Kind::HeatFlow => {
                let converted =
                    calorimetry::convert(file, &sheet, &reading, &self.scan.scan(), console.units)?;
                let name = file_name(&format!("{} baseline", file.stem()), written);
                written.extend(bundle::figure_files(
                    name.trim_end_matches(".csv"),
                    &converted.figure,
                )?);
                console.notices(&converted.notices);
                Ok(Some(("dsc", converted.table)))
            }
            _ if sheet.is_digitised() => {
                Sheet::check_renamed(&reading, [&sheet].into_iter())?;
                let notices = sheet.take_notices();
                if let Some(idle) = notices.iter().find(|own| matches!(own.kind, Idle(_))) {
                    return Err(Error::input(idle.clone().into_message(), "leave it out"));
                }
                console.notices(&notices);
                let table = self.with_solvent(sheet.table())?;
                Ok(Some(("points", table)))
            }
            _ => Err(sheet.at_header(Error::input(
                "this is not ThermoML, a DSC trace, a wax table or a digitiser's export",
                message![
                    "other tables need no import; if it is a trace, name its signal as in ",
                    Piece::rename("OLD", "heat_flow_mW"),
                    "; if it is an export, name its axes as in ",
                    Choice::Axes.set_to("x,T_K")
                ],
            ))),
        }
    }

    pub(super) fn run(&self, console: &Console) -> Result<Ending> {
        let mut paths = Vec::new();
        for path in &self.paths {
            let listed = if path.is_dir() {
                files::listing(path, true)?
            } else {
                vec![path.clone()]
            };
            paths.extend(
                listed
                    .into_iter()
                    .filter(|own| own == path || files::has_extension(own, &["xml"])),
            );
        }
        let (mut written, mut rows, mut skipped, mut errors) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for path in &paths {
            let (name, stem) = (
                path.file_name().unwrap_or_default().to_string_lossy(),
                path.file_stem().unwrap_or_default().to_string_lossy(),
            );
            let file = File::open(path);
            let import =
                file.and_then(|file| match self.convert(&file, &mut written, console)? {
                    Some((content, table)) => Ok(thermoml::Import {
                        systems: [(content.to_owned(), table)].into(),
                        pure: Table::new(0),
                        skipped: Table::of_rows(&["line", "what", "values", "why"], &[]),
                    }),
                    None => thermoml::import(&file),
                });
            match import {
                Ok(import) => {
                    for (content, table) in import
                        .systems
                        .iter()
                        .chain([(&"pure".into(), &import.pure)])
                        .filter(|(_, table)| table.len() > 0)
                    {
                        let file = file_name(&format!("{stem} {content}"), &written);
                        rows.push(vec![
                            file.as_str().into(),
                            content.as_str().into(),
                            table.len().into(),
                        ]);
                        written.push((file, tables::csv(table)?));
                    }
                    skipped.push(import.skipped.labelled("file", &*name));
                }
                Err(error) => {
                    let row = vec![
                        Cell::from(&*name),
                        Cell::Empty,
                        "the whole file".into(),
                        Cell::Empty,
                        error.on_one_line().into(),
                    ];
                    skipped.push(Table::of_rows(
                        &["file", "line", "what", "values", "why"],
                        &[row],
                    ));
                    errors.push(error);
                }
            }
        }
        // One bad file does not stop a folder, but it is bad input if no file is good.
        if errors.len() == paths.len() {
            return Err(errors.pop().unwrap_or_else(|| {
                Error::input(
                    "there is no .xml file to import",
                    "name ThermoML files, or a folder of them",
                )
            }));
        }
        if !written
            .iter()
            .any(|(name, _)| files::has_extension(name, &["svg"]))
        {
            self.scan.scan().check_unused()?;
        }
        console.warnings(
            &errors
                .iter()
                .map(|error| error.in_words(&console.flags))
                .collect::<Vec<_>>(),
        );
        let (imported, skipped) = (
            Table::of_rows(&["table", "content", "rows"], &rows),
            Table::stack(&skipped),
        );
        written.push(("skipped.csv".into(), tables::csv(&skipped)?));
        console.notices(&Writer::reading(paths).write(Entry::all(&self.out, None, written))?);
        let text = || {
            format!(
                "{}\n{}",
                plain(&imported),
                if skipped.len() > 0 {
                    format!("Skipped:\n{}", plain(&skipped))
                } else {
                    "Nothing was skipped.\n".into()
                }
            )
        };
        console.result(
            &serde_json::json!({ "tables": Records(&imported), "skipped": Records(&skipped) }),
            text,
        )?;
        console.note(&format!("the tables are in {}", self.out.display()));
        Ok(Ending::Done)
    }
}
