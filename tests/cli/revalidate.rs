use crate::campaigns::SMALL;
use crate::support::*;

const POINTS: &str = "x_C10,x_C24,T_K\n0.9,0.1,298\n0.8,0.2,305\n0.7,0.3,309\n";
const AGAIN: &str = "revalidate c.yaml --baseline kept";

fn recorded() -> (Desk, String) {
    let (desk, campaign) = (
        Desk::new(),
        SMALL.replace("datasets/jennings2005_toluene_C28.csv", "p.csv"),
    );
    desk.write("p.csv", POINTS).write("c.yaml", &campaign);
    desk.refuses(AGAIN, &["no baseline", "--update"]);
    desk.ok(&format!("{AGAIN} --update"));
    desk.ok(AGAIN);
    assert!(!desk.read("out/revalidation.xml").contains("<failure"));
    (desk, campaign)
}

#[test]
fn a_changed_measurement_is_drift_and_leaves_the_baseline_alone() {
    let (desk, _) = recorded();
    let baseline = desk.read("kept/baseline/c.json");
    desk.write("p.csv", POINTS.replace("305", "305.1"));
    says(
        &desk.exits(1, AGAIN).out,
        &[
            "temperature_shift",
            "moved from",
            "tolerance",
            "data (p.csv)",
        ],
    );
    says(
        &desk.read("out/revalidation.xml"),
        &["<testsuite", "<failure"],
    );
    says(&desk.read("out/revalidation.md"), &["moved from"]);
    assert_eq!(desk.read("kept/baseline/c.json"), baseline);
}

#[test]
fn a_changed_coefficient_is_drift() {
    let (desk, campaign) = recorded();
    desk.write(
        "c.yaml",
        campaign.replace(
            "coutinho2006",
            "{preset: coutinho2006, parameters: {free_volume_exponent: 3.2}}",
        ),
    );
    says(&desk.exits(1, AGAIN).out, &["moved from", "configuration"]);
}

#[test]
fn a_changed_program_is_named() {
    let (desk, _) = recorded();
    let mut baseline: serde_json::Value =
        serde_json::from_str(&desk.read("kept/baseline/c.json")).unwrap();
    baseline["manifest"]["program_sha256"] = "another".into();
    baseline["tables"]["tuned"]["columns"]["value"][0] = 7.into();
    says(
        &desk
            .write("kept/baseline/c.json", baseline.to_string())
            .exits(1, AGAIN)
            .out,
        &["moved from 7", "program"],
    );
}

#[test]
fn a_result_that_vanished_is_drift() {
    let (desk, campaign) = recorded();
    says(
        &desk
            .write("c.yaml", campaign.replace("tuned", "renamed"))
            .exits(1, AGAIN)
            .out,
        &["tuned: the table vanished"],
    );
    std::fs::remove_file(desk.path("p.csv")).unwrap();
    says(&desk.exits(1, AGAIN).out, &["no longer runs", "p.csv"]);
}

#[test]
fn a_history_grows_with_its_trend() {
    let (desk, _) = recorded();
    (0..2).for_each(|_| drop(desk.ok(&format!("{AGAIN} --history history.csv"))));
    assert_eq!(desk.rows("history.csv").len(), 2);
    says(&desk.read("history.trend.svg"), &["<svg"]);
}

const CURVE: &str = "version: 1
model: coutinho2006
datasets:
  oil: {moles: {oil: {n-C10: 9, n-C24: 0.5, n-C26: 0.5}}}
stages:
  amounts: {curve: {fluids: oil, T_K: [280, 281, 340]}}
";

fn recorded_curve() -> (Desk, serde_json::Value) {
    let desk = Desk::new();
    desk.write("c.yaml", CURVE).ok(&format!("{AGAIN} --update"));
    desk.ok(AGAIN);
    let baseline = serde_json::from_str(&desk.read("kept/baseline/c.json")).unwrap();
    (desk, baseline)
}

#[test]
fn a_changed_composition_or_crystal_form_is_drift() {
    let (desk, mut baseline) = recorded_curve();
    let tables = &mut baseline["tables"];
    let mean = &mut tables["amounts.composition"]["columns"]["solid_mean_carbon_number"][0];
    near(mean.as_f64().unwrap(), 25.0, 1.0);
    *mean = (mean.as_f64().unwrap() + 0.01).into();
    tables["amounts"]["forms"]["forms"] = serde_json::json!(["1 glass", "2 "]);
    desk.write("kept/baseline/c.json", baseline.to_string());
    says(
        &desk.exits(1, AGAIN).out,
        &["solid_mean_carbon_number moved", "forms moved from glass"],
    );
}

#[test]
fn what_a_baseline_lacks_is_not_compared() {
    let (desk, mut baseline) = recorded_curve();
    let remove = |from: &mut serde_json::Value, key: &str| {
        from.as_object_mut().unwrap().remove(key).unwrap();
    };
    remove(&mut baseline, "has_compositions");
    remove(&mut baseline["tables"], "amounts.composition");
    remove(&mut baseline["tables"]["amounts"], "forms");
    desk.write("kept/baseline/c.json", baseline.to_string())
        .ok(AGAIN);
}

#[test]
fn an_input_that_vanished_is_named() {
    let desk = Desk::new();
    let campaign = "version: 1
datasets:
  points: {file: p.csv, optional: true}
stages:
  scored: {validate: {data: points, model: coutinho2006}}
";
    desk.write("p.csv", POINTS).write("c.yaml", campaign);
    desk.ok(&format!("{AGAIN} --update"));
    std::fs::remove_file(desk.path("p.csv")).unwrap();
    says(
        &desk.exits(1, AGAIN).out,
        &["p.csv: the input vanished", "data (p.csv vanished)"],
    );
}
