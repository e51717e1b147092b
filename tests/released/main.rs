//! The two promises: what a released waxfit offered still works, and what it stored still gives its numbers.
//!
//! Each folder here was written by the commit that it is named after. Its inputs are synthetic. An expected value
//! changes only for a corrected wrong result, which the commit names.
//!
//! | in a folder | holds |
//! | --- | --- |
//! | `commands.txt`, `json/` | commands, and what they printed; prose is blanked, since its wording may change |
//! | `written/` | files that those commands wrote; `grid@density.csv` is a part of `grid.csv`, to be corrected alone |
//! | `stages.yaml`, `tables/`, `baseline/` | a campaign, its tables and its baseline |
//! | `tune.yaml`, `tune_fields.txt`, `tune_columns.txt` | a campaign on the default model, and the names that `tune` gave |
//! | `flags.txt`, `keys.txt` | every flag, and every key of a campaign |
//! | `program.csv`, `program.py.csv` | the numbers of the programs; `python/tests/test_released.py` runs the second |
//!
//! The default model may change, so no number is recorded through it. Thresholds and amounts of wax in a fluid that
//! has a vapour are in records of their own, named `beside_vapour`.

#[rustfmt::skip]
mod program;
#[rustfmt::skip]
#[path = "fe586aa/program.rs"]
mod program_fe586aa;
#[allow(dead_code, reason = "the command's tests use the rest")]
#[path = "../cli/support.rs"]
mod support;

use serde_json::Value;
use std::path::{Path, PathBuf};
use support::*;

/// Solvers converge far more tightly than this, on any machine.
const SOLVED: f64 = 1e-6;
/// A tuning's gradients are good to about six digits, and its optimum and intervals to fewer.
const FITTED: f64 = 1e-4;

/// A folder here, by its name.
#[derive(Clone, Copy)]
struct Release(&'static str);

const FIRST: Release = Release("2089ca0");
const SECOND: Release = Release("fe586aa");
const RELEASES: [Release; 2] = [FIRST, SECOND];

impl Release {
    fn path(self, name: &str) -> PathBuf {
        Path::new(ROOT).join(format!("tests/released/{self}/{name}"))
    }

    fn recorded(self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The paths of all files below a folder, from that folder.
    fn files_in(self, folder: &str) -> Vec<String> {
        let mut files = Vec::new();
        for entry in std::fs::read_dir(self.path(folder)).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            let path = format!("{folder}/{name}");
            if self.path(&path).is_dir() {
                let inner = self.files_in(&path);
                files.extend(inner.iter().map(|file| format!("{name}/{file}")));
            } else {
                files.push(name);
            }
        }
        files
    }

    /// A working folder with all that the user stored.
    fn stored(self) -> Desk {
        let desk = Desk::new();
        for name in self.files_in("") {
            desk.write(&name, std::fs::read(self.path(&name)).unwrap());
        }
        desk
    }
}

impl std::fmt::Display for Release {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.0)
    }
}

/// `place` starts with the release and the record's name, which tells a fit from a calculation.
#[track_caller]
fn same_number(now: f64, then: f64, place: &str) {
    let is_fitted = place.contains("/tune_") || place.contains("/fit_");
    let tolerance = if is_fitted { FITTED } else { SOLVED };
    assert!(
        (now - then).abs() <= tolerance * then.abs().max(1.0),
        "{place}: {then} became {now}"
    );
}

/// Fields may be added, and an empty one may be filled. Nothing else may change.
fn still_holds(now: &Value, then: &Value, place: &str) {
    match then {
        Value::Null => {}
        Value::Number(then) => same_number(
            now.as_f64().unwrap_or(f64::NAN),
            then.as_f64().unwrap(),
            place,
        ),
        Value::Object(fields) => {
            for (name, then) in fields {
                let now = now
                    .get(name)
                    .unwrap_or_else(|| panic!("{place} lost `{name}`"));
                still_holds(now, then, &format!("{place}.{name}"));
            }
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{place}");
            for (k, then) in items.iter().enumerate() {
                still_holds(&now[k], then, &format!("{place}[{k}]"));
            }
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

#[track_caller]
fn same_cell(now: &str, then: &str, place: &str) {
    match then.parse() {
        Ok(then) => same_number(now.parse().unwrap_or(f64::NAN), then, place),
        Err(_) => assert!(
            then.is_empty() || now == then,
            "{place}: {then} became {now}"
        ),
    }
}

/// Columns may be added, and an empty cell may be filled.
fn same_table(now: &str, then: &str, place: &str) {
    let (now, then) = (rows(now), rows(then));
    assert_eq!(now.len(), then.len(), "{place}");
    for (now, then) in now.iter().zip(&then) {
        for (column, cell) in then {
            let place = format!("{place}, {column}");
            let current = now.get(column).unwrap_or_else(|| panic!("{place} is gone"));
            same_cell(current, cell, &place);
        }
    }
}

fn same_words(now: &str, then: &str, place: &str) {
    assert_eq!(now.lines().count(), then.lines().count(), "{place}");
    for (k, (now, then)) in now.lines().zip(then.lines()).enumerate() {
        let place = format!("{place}, line {}", k + 1);
        let [now, then] = [now, then].map(|line| line.split_whitespace().collect::<Vec<_>>());
        assert_eq!(now.len(), then.len(), "{place}");
        for (now, then) in now.iter().zip(then) {
            same_cell(now, then, &place);
        }
    }
}

/// Lines such as `name: word word`.
fn lists(text: &str) -> impl Iterator<Item = (&str, Vec<&str>)> {
    text.lines().map(|line| {
        let (name, words) = line.split_once(':').unwrap();
        (name, words.split_whitespace().collect())
    })
}

#[test]
fn commands_give_their_recorded_json_and_files() {
    for release in RELEASES {
        let desk = release.stored();
        for line in release.recorded("commands.txt").lines() {
            let (name, command) = line.split_once(": ").unwrap();
            let then = release.recorded(&format!("json/{name}.json"));
            let then = serde_json::from_str(&then).unwrap();
            still_holds(&desk.json(command), &then, &format!("{release}/{name}"));
        }
        for record in release.files_in("") {
            let Some(name) = record.strip_prefix("written/") else {
                continue;
            };
            let now = match name.split_once('@') {
                Some((whole, _)) => desk.read(&format!("{whole}.csv")),
                None => desk.read(name),
            };
            let (then, place) = (release.recorded(&record), format!("{release}/{name}"));
            if name.ends_with(".csv") {
                same_table(&now, &then, &place);
            } else {
                same_words(&now, &then, &place);
            }
        }
    }
}

#[test]
fn a_campaign_gives_its_recorded_tables() {
    for release in RELEASES {
        let desk = release.stored();
        desk.ok("run stages.yaml");
        for name in release.files_in("tables") {
            let folder = if name == "claims.csv" {
                "out"
            } else {
                "out/stages"
            };
            same_table(
                &desk.read(&format!("{folder}/{name}")),
                &release.recorded(&format!("tables/{name}")),
                &format!("{release}/{name}"),
            );
        }
    }
}

#[test]
fn a_stored_baseline_shows_no_drift() {
    for (release, least) in [(FIRST, 200.0), (SECOND, 100.0)] {
        let comparisons = release.stored().json("revalidate stages.yaml --baseline .");
        assert!(column(&comparisons, "compared")[0] > least, "{release}");
    }
}

#[test]
fn a_campaign_on_the_default_model_still_fits() {
    for (release, stage) in [(FIRST, "cuts"), (SECOND, "tuned")] {
        let desk = release.stored();
        desk.ok("run tune.yaml");
        let summary = desk.rows(&format!("out/tune/{stage}.summary.csv"));
        assert!(number(&summary[0], "aad") < 3.0, "{release}");
    }
}

#[test]
fn a_tuning_of_the_default_model_keeps_its_fields_and_columns() {
    let desk = SECOND.stored();
    let printed = desk.json("tune pvt.csv --measured wax.csv");
    for (part, fields) in lists(&SECOND.recorded("tune_fields.txt")) {
        assert!(printed[part].is_array(), "`{part}` is gone");
        for field in fields {
            assert!(printed[part][0].get(field).is_some(), "{part} lost {field}");
        }
    }
    for (file, columns) in lists(&SECOND.recorded("tune_columns.txt")) {
        let rows = desk.rows(&format!("out/tune/{file}"));
        for column in columns {
            assert!(rows[0].contains_key(column), "{file} lost {column}");
        }
    }
}

#[test]
fn every_flag_and_key_is_still_offered() {
    let desk = Desk::new();
    let schema: Value = serde_json::from_str(&desk.ok("schema").out).unwrap();
    let definitions: Vec<String> = schema["$defs"]
        .as_object()
        .unwrap()
        .values()
        .chain([&schema["properties"]])
        .map(Value::to_string)
        .collect();
    for release in RELEASES {
        for (command, flags) in lists(&release.recorded("flags.txt")) {
            says(&desk.ok(&format!("{command} --help")).out, &flags);
        }
        for (name, keys) in lists(&release.recorded("keys.txt")) {
            let has_all = |definition: &String| {
                keys.iter()
                    .all(|key| definition.contains(&format!("\"{key}\"")))
            };
            assert!(
                definitions.iter().any(has_all),
                "{release}/{name}: {keys:?}"
            );
        }
    }
}

#[test]
fn a_program_on_the_library_gives_its_recorded_numbers() {
    let desk = SECOND.stored();
    let first = program::run(&FIRST.path("cuts.parameters.yaml"));
    let second = program_fe586aa::run(&desk.path(""), &desk.path("out"));
    for (release, now) in [(FIRST, first.unwrap()), (SECOND, second.unwrap())] {
        let then = rows(&release.recorded("program.csv"));
        assert_eq!(now.len(), then.len(), "{release}");
        for ((name, value), then) in now.into_iter().zip(&then) {
            same_number(value, number(then, "value"), &format!("{release}/{name}"));
        }
    }
}
