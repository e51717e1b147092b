//! The 27 nonlinear regression problems of NIST's Statistical Reference Datasets, through `regress` with its defaults.

use crate::support::*;

/// The equation of a problem, in waxfit's syntax.
fn formula(text: &str) -> String {
    let lines = text
        .lines()
        .skip_while(|line| !line.starts_with("Model:"))
        .map(str::trim);
    let equation = lines
        .skip_while(|line| !line.starts_with("y ") && !line.starts_with("log[y]"))
        .take_while(|line| !line.is_empty());
    let equation: String = equation.flat_map(str::split_whitespace).collect();
    let replacements = [
        ("[", "("),
        ("]", ")"),
        ("**", "^"),
        ("log", "ln"),
        ("arctan", "atan"),
    ];
    replacements.iter().fold(
        equation.strip_suffix("+e").unwrap().to_owned(),
        |text, (old, new)| text.replace(old, new),
    )
}

#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn all_54_runs_reach_the_certified_values() {
    let (desk, mut runs, mut misses) = (Desk::new(), 0, Vec::new());
    let paths = std::fs::read_dir(external().join("nist-strd"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "dat")) {
        let (text, name) = (
            std::fs::read_to_string(&path).unwrap(),
            path.file_stem().unwrap().to_str().unwrap(),
        );
        desk.write("table.txt", text.rsplit_once("Data:").unwrap().1);
        // Each is: name, =, two starts, the value and its standard error.
        let lines = text
            .lines()
            .map(|line| line.split_whitespace().collect::<Vec<_>>());
        let parameters: Vec<_> = lines
            .filter(|words| words.len() == 6 && words[0].starts_with('b') && words[1] == "=")
            .collect();
        for start in [2, 3] {
            let starts: Vec<String> = parameters
                .iter()
                .map(|words| format!("{}={}", words[0], words[start]))
                .collect();
            let fit = desk.json(&format!(
                "regress table.txt --formula '{}' --start {}",
                formula(&text),
                starts.join(",")
            ));
            for words in &parameters {
                let error = |field: &str, at: usize| {
                    (fit["parameters"][words[0]][field].as_f64().unwrap_or(0.0)
                        / words[at].parse::<f64>().unwrap()
                        - 1.0)
                        .abs()
                };
                // Lanczos1's residuals are rounding errors.
                if error("value", 4) > 1e-6 || name != "Lanczos1" && error("std_error", 5) > 1e-4 {
                    misses.push(format!(
                        "{name}, start {}, {}: {:e}, {:e}",
                        start - 1,
                        words[0],
                        error("value", 4),
                        error("std_error", 5)
                    ));
                }
            }
            runs += usize::from(parameters.len() >= 2);
        }
    }
    assert!(
        misses.is_empty() && runs == 54,
        "{runs} runs\n{}",
        misses.join("\n")
    );
}
