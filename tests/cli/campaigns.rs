//! Writing, checking and running campaigns.

use crate::support::*;

pub const SMALL: &str = "version: 1
model: coutinho2006
datasets:
  points:
    file: datasets/jennings2005_toluene_C28.csv
stages:
  tuned:
    fit:
      data: points
      parameters: {temperature_shift: 0}
      plot: true
";

#[test]
fn the_starter_runs_and_its_parameters_read_back() {
    let desk = Desk::new();
    desk.ok("init my.yaml");
    desk.ok("check my.yaml");
    assert!(!desk.path("out").exists());
    desk.ok("run my.yaml --format parquet,latex");
    for file in [
        "tuned.csv",
        "tuned.summary.md",
        "tuned.points.parquet",
        "tuned.summary.tex",
        "wax.svg",
        "wax.png",
        "wax.figure.csv",
    ] {
        assert!(desk.path("out/my").join(file).metadata().unwrap().len() > 0);
    }
    says(
        &desk.read("out/my/manifest.json"),
        &["\"seed\": 1", "dasilva2017_curve.csv"],
    );
    let tuned = desk.json(&format!(
        "wat {BIM} --fluid Bim0 --params out/my/tuned.parameters.yaml"
    ));
    let [low, wat, high] = ["low_K", "wat_K", "high_K"].map(|name| column(&tuned, name)[0]);
    near(
        wat,
        number(&desk.rows("out/my/tuned.points.csv")[0], "calculated"),
        1e-6,
    );
    assert!(low < wat && wat < high);
    desk.refuses("init my.yaml", &["exists"]);
}

#[test]
fn a_mistake_gets_its_line_and_the_nearest_spelling() {
    let desk = Desk::new();
    for (right, wrong, line) in [
        ("coutinho2006", "coutino2006", 2),
        ("file", "fiel", 5),
        (
            "jennings2005_toluene_C28.csv",
            "jenings2005_toluene_C28.csv",
            5,
        ),
        ("fit", "fitt", 8),
        ("parameters", "paramters", 10),
        ("temperature_shift", "temperature_shft", 10),
    ] {
        desk.write("c.yaml", SMALL.replace(right, wrong)).refuses(
            "check c.yaml",
            &[&format!("c.yaml, line {line}:"), &format!("`{right}`?")],
        );
    }
    desk.write("c.yaml", SMALL.replace("data: points", "data: pionts"))
        .refuses("check c.yaml", &["line 9:", "`points`?"]);
    desk.write("c.yaml", SMALL.replace("version: 1", "version: 2"))
        .refuses("check c.yaml", &["version", "upgrade"]);
}

#[test]
fn one_stage_feeds_the_next() {
    let desk = Desk::new();
    let mut points = String::from("fluid,T_K\n");
    for (fluid, formers) in [("Bim0", 20.0), ("Bim5", 15.0), ("Bim13", 7.0)] {
        points += &format!(
            "{fluid},{}\n",
            desk.wat(&format!(
                "{BIM} --fluid {fluid} --model coutinho-wilson --set xi={}",
                0.001 * (formers - 1.0)
            ))
        );
    }
    let campaign = "version: 1
model: coutinho-wilson
datasets: {wats: {file: wats.csv, fluids: datasets/dasilva2017_fluids.csv}}
stages:
  each: {fit: {data: wats, parameters: {xi: {start: 0, per_group: true}}, group_by: [fluid, formers]}}
  line: {regress: {from: each.groups, formula: xi = a*(formers - 1), parameters: {a: 0.01}}}
  again: {validate: {data: wats, set: {xi: line.a*(formers - 1)}}}
";
    desk.write("wats.csv", points)
        .write("c.yaml", campaign)
        .ok("run c.yaml");
    near(
        number(&desk.rows("out/c/line.csv")[0], "value"),
        0.001,
        1e-8,
    );
    assert!(number(&desk.rows("out/c/again.csv")[0], "aad") < 1e-4);
}

#[test]
fn the_committed_schema_is_current() {
    assert_eq!(
        Desk::new().ok("schema").out,
        project_file("docs/campaign.schema.json"),
        "run scripts/update-results"
    );
}

#[test]
fn completions_and_help_know_the_commands() {
    let desk = Desk::new();
    says(
        &desk.ok("completions bash").out,
        &["revalidate", "--pressure"],
    );
    for command in [
        "",
        "run",
        "wat",
        "curve",
        "envelope",
        "validate",
        "regress",
        "revalidate",
        "init",
        "check",
        "import",
        "models",
    ] {
        says(&desk.ok(&format!("{command} --help")).out, &["Example"]);
    }
}
