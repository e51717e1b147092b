//! Intervals, rankings and claims mean what they say.

use crate::support::*;

#[test]
fn a_prior_that_the_data_do_not_touch_keeps_its_width() {
    let desk = Desk::with_cases();
    desk.ok("run prior.yaml");
    let parameters = desk.rows("out/prior/tuned.csv");
    let scale = find(&parameters, "parameter", "enthalpy_scale");
    near(number(scale, "std_error"), 0.1, 1e-4);
    near(number(scale, "bootstrap_std_error"), 0.1, 0.015);
}

#[test]
fn a_ranking_never_calls_a_seen_point_held_out() {
    let desk = Desk::with_cases();
    desk.ok("run rank.yaml");
    let leak = desk.rows("out/rank/leak.csv");
    let tuned = find(&leak, "model", "tuned");
    assert_eq!(
        (number(tuned, "parameters"), tuned["held_out_aad"].as_str()),
        (3.0, "")
    );
    let same = desk.rows("out/rank/holdout.csv");
    near(
        number(&same[0], "held_out_aad"),
        number(&same[1], "held_out_aad"),
        1e-9,
    );
    let refitted = desk.rows("out/rank/poly.csv");
    says(
        &find(&refitted, "model", "polymorph")["note"],
        &["fitted earlier"],
    );
}

#[test]
fn clustered_errors_count_laboratories_and_not_points() {
    let offsets = [0.3, -0.5, 0.1, 0.4, -0.3];
    let rows: String = (0..100)
        .map(|i| {
            format!(
                "lab{},{},{}\n",
                i % 5,
                i,
                offsets[i % 5] + 1e-3 * (i as f64).sin()
            )
        })
        .collect();
    let desk = Desk::new();
    desk.write("t.csv", format!("lab,x,y\n{rows}"));
    let fit = desk.json("regress t.csv --formula y=a+0*x --start a=0 --cluster lab");
    let mean = &fit["parameters"]["a"];
    // Student's interval of the five laboratories' means.
    near(
        mean["high"].as_f64().unwrap() - mean["value"].as_f64().unwrap(),
        2.776 * (0.6f64 / 4.0 / 5.0).sqrt(),
        0.002,
    );
}

#[test]
fn a_posterior_leaves_its_draws_in_the_parameter_file_and_its_bands_follow_them() {
    let desk = Desk::new();
    let campaign = "version: 1
datasets: {points: {file: datasets/jennings2005_toluene_C28.csv}}
stages:
  nrtl:
    fit:
      data: points
      model: {preset: coutinho2006, fluid: nrtl, solids: [pure]}
      parameters: {nrtl_dg12: {start: 0, prior: 2000}, nrtl_dg21: {start: 0, prior: 2000}}
      posterior: {draws: 300, warmup: 300}
";
    desk.write("c.yaml", campaign).ok("run c.yaml --threads 1");
    let draws = desk.read("out/c/nrtl.draws.csv");
    desk.ok("run c.yaml --threads 2");
    assert!(draws == desk.read("out/c/nrtl.draws.csv") && rows(&draws).len() == 1200);
    assert!(
        desk.rows("out/c/nrtl.csv")
            .iter()
            .all(|row| number(row, "r_hat") < 1.1 && number(row, "ess") > 30.0)
    );
    says(
        &desk.read("out/c/nrtl.corner.svg"),
        &["nrtl_dg21", "scatter (K)"],
    );
    desk.write("f.csv", "component,mole_pct\nn-C28,30\ntoluene,70\n");
    let wat = desk.json("wat f.csv --params out/c/nrtl.parameters.yaml");
    let [low, best, high] = ["low_K", "wat_K", "high_K"].map(|name| column(&wat, name)[0]);
    assert!(
        low < best && best < high && ((high - best) / (best - low) - 1.0).abs() > 0.02,
        "{wat}"
    );
    desk.write("c.yaml", format!("{campaign}      equal_weight: source\n"))
        .refuses("run c.yaml", &["independent"]);
}
