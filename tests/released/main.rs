//! The two promises: what a released waxfit offered still works, and what it stored still gives its numbers.
//!
//! Each folder here was written by the commit that it is named after. Its inputs are synthetic. An expected value
//! changes only for a corrected wrong result, which the commit names.

#[rustfmt::skip]
mod program;
#[allow(dead_code, reason = "the command's tests use the rest")]
#[path = "../cli/support.rs"]
mod support;

use serde_json::Value;
use std::path::{Path, PathBuf};
use support::*;

/// Solvers converge far more tightly than this, on any machine.
const RELATIVE_TOLERANCE: f64 = 1e-6;

fn release() -> PathBuf {
    Path::new(ROOT).join("tests/released/2089ca0")
}

fn recorded(name: &str) -> String {
    std::fs::read_to_string(release().join(name)).unwrap()
}

fn files_in(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(release().join(folder))
        .unwrap()
        .map(Result::unwrap);
    let files = entries.filter(|entry| entry.path().is_file());
    files
        .map(|entry| entry.file_name().into_string().unwrap())
        .collect()
}

/// A working folder with all that the user stored.
fn stored() -> Desk {
    let desk = Desk::new();
    for name in files_in("") {
        desk.write(&name, recorded(&name));
    }
    desk.write("baseline/stages.json", recorded("baseline/stages.json"));
    desk
}

#[track_caller]
fn same_number(now: f64, then: f64, place: &str) {
    assert!(
        (now - then).abs() <= RELATIVE_TOLERANCE * then.abs().max(1.0),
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

#[test]
fn commands_give_their_recorded_json() {
    let desk = stored();
    for line in recorded("commands.txt").lines() {
        let (name, command) = line.split_once(": ").unwrap();
        let then = serde_json::from_str(&recorded(&format!("json/{name}.json"))).unwrap();
        still_holds(&desk.json(command), &then, name);
    }
}

#[test]
fn a_campaign_gives_its_recorded_tables() {
    let desk = stored();
    desk.ok("run stages.yaml");
    for name in files_in("tables") {
        let folder = if name == "claims.csv" {
            "out"
        } else {
            "out/stages"
        };
        let now = desk.rows(&format!("{folder}/{name}"));
        let then = rows(&recorded(&format!("tables/{name}")));
        assert_eq!(now.len(), then.len(), "{name}");
        for (now, then) in now.iter().zip(&then) {
            for (column, cell) in then {
                let place = format!("{name}, {column}");
                let current = now.get(column).unwrap_or_else(|| panic!("{place} is gone"));
                match cell.parse() {
                    Ok(value) => same_number(number(now, column), value, &place),
                    Err(_) => assert!(
                        cell.is_empty() || current == cell,
                        "{place}: {cell} became {current}"
                    ),
                }
            }
        }
    }
}

#[test]
fn a_stored_baseline_shows_no_drift() {
    let comparisons = stored().json("revalidate stages.yaml --baseline .");
    assert!(column(&comparisons, "compared")[0] > 200.0);
}

#[test]
fn a_campaign_on_the_default_model_still_fits() {
    let desk = stored();
    desk.ok("run tune.yaml");
    assert!(number(&desk.rows("out/tune/cuts.summary.csv")[0], "aad") < 3.0);
}

#[test]
fn every_flag_and_key_is_still_offered() {
    let desk = Desk::new();
    for line in recorded("flags.txt").lines() {
        let (command, flags) = line.split_once(':').unwrap();
        says(
            &desk.ok(&format!("{command} --help")).out,
            &flags.split_whitespace().collect::<Vec<_>>(),
        );
    }
    let schema: Value = serde_json::from_str(&desk.ok("schema").out).unwrap();
    let definitions: Vec<String> = schema["$defs"]
        .as_object()
        .unwrap()
        .values()
        .chain([&schema["properties"]])
        .map(Value::to_string)
        .collect();
    for line in recorded("keys.txt").lines() {
        let keys = line.split_once(": ").unwrap().1;
        let has_all = |definition: &String| {
            keys.split(' ')
                .all(|key| definition.contains(&format!("\"{key}\"")))
        };
        assert!(definitions.iter().any(has_all), "{line}");
    }
}

#[test]
fn a_program_on_the_library_gives_its_recorded_numbers() {
    let now = program::run(&release().join("cuts.parameters.yaml")).unwrap();
    let then = rows(&recorded("program.csv"));
    assert_eq!(now.len(), then.len());
    for ((name, value), then) in now.into_iter().zip(&then) {
        same_number(value, number(then, "value"), name);
    }
}
