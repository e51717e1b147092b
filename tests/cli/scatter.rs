//! A scatter for each source.

use crate::support::*;
use std::fmt::Write;

/// Points on y = 1 + 2x, with normal errors. Each laboratory is its name, its number of points and its scatter.
fn lines(laboratories: &[(&str, usize, f64)]) -> String {
    let mut state = 12_345_u64;
    let mut uniform = || {
        state = state * 48_271 % 2_147_483_647;
        state as f64 / 2_147_483_647.0
    };
    let mut text = String::from("source,x,y\n");
    for &(name, count, scatter) in laboratories {
        for _ in 0..count {
            let x = uniform();
            let error = (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos();
            writeln!(text, "{name},{x},{}", 1.0 + 2.0 * x + scatter * error).unwrap();
        }
    }
    text
}

/// Fits a line to `data` with these further keys.
fn regress(data: &str, keys: &str) -> Desk {
    let desk = Desk::new();
    let stage = "from: points, formula: y = a + b*x, parameters: {a: 0, b: 0}";
    let campaign = format!(
        "version: 1\ndatasets:\n  points: {{file: p.csv}}\nstages:\n  line:\n    regress: {{{stage}, {keys}}}\n"
    );
    desk.write("p.csv", data).write("c.yaml", campaign);
    desk
}

fn table(data: &str, keys: &str, name: &str) -> Vec<Row> {
    let desk = regress(data, keys);
    desk.ok("run c.yaml");
    desk.rows(&format!("out/c/{name}.csv"))
}

#[test]
fn known_scatters_are_found_under_every_objective() {
    let laboratories = [("fine", 600, 0.5), ("fair", 600, 1.0), ("rough", 600, 3.0)];
    let data = lines(&laboratories);
    for objective in ["least-squares", "soft-l1", "huber", "absolute", "cauchy"] {
        let keys = format!("scatter_by: source, starts: 2, objective: {objective}");
        let found = table(&data, &keys, "line.scatters");
        for (name, count, scatter) in laboratories {
            let row = find(&found, "source", name);
            near(number(row, "scatter"), scatter, 0.1 * scatter);
            near(number(row, "n"), count as f64, 0.0);
        }
        let leverage = found.iter().map(|row| number(row, "leverage")).sum();
        near(leverage, 2.0, 1e-6);
    }
}

#[test]
fn a_rough_source_counts_for_less_than_with_equal_weights() {
    let data = lines(&[("fine", 200, 0.05), ("rough", 10, 2.0)]);
    let [scattered, equal] = ["scatter_by: source", "equal_weight: source"]
        .map(|keys| table(&data, keys, "line").remove(1));
    near(number(&scattered, "value"), 2.0, 0.05);
    assert!(number(&scattered, "std_error") < 0.2 * number(&equal, "std_error"));
}

#[test]
fn two_points_that_a_line_meets_exactly_do_not_take_over() {
    let data = lines(&[("large", 100, 1.0)]) + "small,0.2,1.7\nsmall,0.8,2.3\n";
    let found = table(&data, "scatter_by: source", "line.scatters");
    let [large, small] = [0, 1].map(|row| number(&found[row], "scatter"));
    assert!(small > 0.75 * large, "{small} against {large}");
}

#[test]
fn one_source_has_the_unbiased_scatter_of_least_squares() {
    let desk = Desk::new();
    desk.write("p.csv", lines(&[("only", 8, 1.0)]));
    let found =
        desk.json("regress p.csv --formula 'y = a + b*x' --start a=0,b=0 --scatter-by source");
    let expected = (found["rss"].as_f64().unwrap() / 6.0).sqrt();
    near(column(&found["scatters"], "scatter")[0], expected, 1e-6);
}

#[test]
fn exact_data_give_the_exact_line() {
    let data = lines(&[("first", 5, 0.0), ("second", 5, 0.0)]);
    let slope = table(&data, "scatter_by: source", "line").remove(1);
    near(number(&slope, "value"), 2.0, 1e-9);
}

#[test]
fn a_fold_is_the_fit_that_never_saw_its_source() {
    let kept = [("fine", 30, 0.1), ("fair", 5, 1.0)];
    let all = lines(&[kept[0], kept[1], ("rough", 30, 5.0)]);
    let keys = "scatter_by: source, cross_validation: leave-one-source-out";
    let folds = table(&all, keys, "line.folds");
    let alone = table(&lines(&kept), "scatter_by: source", "line");
    near(
        number(find(&folds, "without", "rough"), "value"),
        number(&alone[0], "value"),
        1e-6,
    );
}

#[test]
fn a_missing_column_and_a_posterior_are_refused() {
    let data = lines(&[("only", 8, 1.0)]);
    regress(&data, "scatter_by: laboratory").refuses("run c.yaml", &["laboratory"]);
    regress(&data, "scatter_by: source, posterior: true").refuses("run c.yaml", &["scatter_by"]);
}

#[test]
fn a_ranking_reports_the_scatters_of_each_fitted_model() {
    let desk = Desk::new();
    let campaign = "version: 1
datasets:
  toluene: {file: datasets/jennings2005_toluene_*.csv}
stages:
  board:
    rank:
      data: toluene
      scatter_by: system
      starts: 1
      models: {shifted: {model: coutinho2006, parameters: {temperature_shift: 0}}}
";
    desk.write("c.yaml", campaign).ok("run c.yaml");
    let found = desk.rows("out/c/board.scatters.csv");
    assert_eq!(found.len(), 6);
    assert!(
        found
            .iter()
            .all(|row| row["model"] == "shifted" && row["scatter_unit"] == "K")
    );
}
