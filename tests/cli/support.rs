use serde_json::Value;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
pub const BIM: &str = "datasets/dasilva2017_fluids.csv";

pub type Row = HashMap<String, String>;

/// An empty working folder, in which only the built-in files exist.
pub struct Desk {
    folder: tempfile::TempDir,
    pub external: Option<PathBuf>,
}

pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "{err}");
        Self {
            code: output.status.code(),
            out,
            err,
        }
    }
}

/// Splits at spaces, except within single quotes.
fn words(line: &str) -> Vec<&str> {
    let piece = |(k, piece)| {
        if k % 2 == 1 {
            vec![piece]
        } else {
            str::split_whitespace(piece).collect()
        }
    };
    line.split('\'').enumerate().flat_map(piece).collect()
}

pub fn external() -> PathBuf {
    std::fs::canonicalize(
        std::env::var_os("WAXFIT_EXTERNAL_DATA").expect("set WAXFIT_EXTERNAL_DATA"),
    )
    .unwrap()
}

pub fn project_file(name: &str) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(name)).unwrap()
}

pub fn rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column]
        .parse()
        .unwrap_or_else(|_| panic!("{column} in {row:?}"))
}

pub fn find<'a>(rows: &'a [Row], column: &str, start: &str) -> &'a Row {
    rows.iter()
        .find(|row| row[column].starts_with(start))
        .unwrap_or_else(|| panic!("no {column} starts with {start}"))
}

pub fn column(records: &Value, name: &str) -> Vec<f64> {
    records
        .as_array()
        .unwrap()
        .iter()
        .map(|record| {
            record[name]
                .as_f64()
                .unwrap_or_else(|| panic!("{name} in {record}"))
        })
        .collect()
}

#[track_caller]
pub fn near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not within {tolerance} of {expected}"
    );
}

#[track_caller]
pub fn says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "`{phrase}` is not in:\n{text}");
    }
}

impl Desk {
    pub fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            external: None,
        }
    }

    /// With the files of `tests/cases`.
    pub fn with_cases() -> Self {
        let desk = Self::new();
        desk.copy_cases("", "");
        desk.copy_cases("tidy", "tidy/");
        desk
    }

    /// With the files of one folder of `tests/cases`.
    pub fn with(folder: &str) -> Self {
        let desk = Self::new();
        desk.copy_cases(folder, "");
        desk
    }

    fn copy_cases(&self, folder: &str, into: &str) {
        let entries = std::fs::read_dir(format!("{ROOT}/tests/cases/{folder}"))
            .unwrap()
            .map(|entry| entry.unwrap().path());
        for path in entries.filter(|path| path.is_file()) {
            self.write(
                &format!("{into}{}", path.file_name().unwrap().display()),
                std::fs::read(&path).unwrap(),
            );
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn rows(&self, name: &str) -> Vec<Row> {
        rows(&self.read(name))
    }

    fn inside(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.folder.path())
            .env_remove("WAXFIT_EXTERNAL_DATA");
        command.envs(
            self.external
                .iter()
                .map(|folder| ("WAXFIT_EXTERNAL_DATA", folder)),
        );
        command
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = self.inside(env!("CARGO_BIN_EXE_waxfit"));
        command.args(words(line));
        command
    }

    /// Runs a script with `waxfit` on the path.
    pub fn shell(&self, script: &str) -> Ran {
        let own = Path::new(env!("CARGO_BIN_EXE_waxfit"))
            .parent()
            .unwrap()
            .display();
        let path = format!("{own}:{}", std::env::var("PATH").unwrap());
        self.inside("bash")
            .args(["-ec", script])
            .env("PATH", path)
            .output()
            .unwrap()
            .into()
    }

    #[track_caller]
    pub fn exits(&self, code: i32, line: &str) -> Ran {
        let ran = Ran::from(self.command(line).output().unwrap());
        assert_eq!(
            ran.code,
            Some(code),
            "waxfit {line}\n{}{}",
            ran.out,
            ran.err
        );
        ran
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Ran {
        self.exits(0, line)
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json")).out).unwrap()
    }

    #[track_caller]
    pub fn wat(&self, arguments: &str) -> f64 {
        column(&self.json(&format!("wat {arguments}")), "wat_K")[0]
    }

    #[track_caller]
    pub fn refuses(&self, line: &str, phrases: &[&str]) {
        let ran = self.exits(2, line);
        says(&ran.err, phrases);
        says(&ran.err, &["fix:"]);
    }
}
