//! Fits, their uncertainty and their validation.

use crate::support::*;

fn campaign(data: &str, stage: &str) -> String {
    format!("version: 1\ndatasets: {{p: {{file: {data}}}}}\nstages:\n  s:\n    {stage}\n")
}

#[test]
fn a_line_has_the_textbook_errors() {
    let desk = Desk::new();
    desk.write("t.csv", "x,y\n0,1\n1,2\n2,2\n3,5\n");
    let fit = desk.json("regress t.csv --formula 'y = a*x + b' --start a=0,b=0 --profile");
    let of = |name: &str, field: &str| fit["parameters"][name][field].as_f64().unwrap();
    near(fit["rss"].as_f64().unwrap(), 1.8, 1e-12);
    near(of("a", "value"), 1.2, 1e-12);
    near(of("a", "std_error"), 0.18f64.sqrt(), 1e-10);
    near(
        of("a", "profile_high"),
        1.2 + 4.302_653 * 0.18f64.sqrt(),
        1e-3,
    );
}

#[test]
fn a_stated_uncertainty_weighs_its_point() {
    let desk = Desk::new();
    desk.write("p.csv", "x_C28,T_K,u_T_K\n1,330,0.1\n1,335,0.2\n");
    desk.write(
        "c.yaml",
        campaign(
            "p.csv",
            "fit: {data: p, model: coutinho2006, parameters: {melting_temperature: 333}}",
        ),
    )
    .ok("run c.yaml");
    let calculated = number(&desk.rows("out/c/s.points.csv")[0], "calculated");
    near(calculated, (330.0 * 100.0 + 335.0 * 25.0) / 125.0, 1e-4);
}

#[test]
fn awkward_bounds_and_counts_get_an_answer_or_a_clear_error() {
    let desk = Desk::new();
    desk.write("t.csv", "x,y\n1,-2\n2,-4\n");
    let fit = desk.json("regress t.csv --formula 'y = a*x' --start a=0 --bounds a=-5:0");
    near(
        fit["parameters"]["a"]["value"].as_f64().unwrap(),
        -2.0,
        1e-9,
    );
    says(
        &desk
            .ok("regress t.csv --formula 'y = a*x' --start a=0 --bounds a=-1:0")
            .err,
        &["lower bound"],
    );
    desk.refuses(
        "regress t.csv --formula 'y = a*x' --start a=1 --bounds a=-1:0",
        &["outside its bounds"],
    );
    desk.refuses(
        "regress t.csv --formula 'y = a*x^2 + b*x + c' --start a=0,b=0,c=0",
        &["more parameters than points"],
    );
}

#[test]
fn results_do_not_depend_on_the_thread_count() {
    let desk = Desk::new();
    let stage = "fit: {data: p, parameters: {aromatic_scale: 1, enthalpy_scale: 1}, bootstrap: {resamples: 20, by: system}, profile: true, \
        optimiser: particle-swarm, starts: 2, cross_validation: k-fold}";
    desk.write(
        "c.yaml",
        campaign("datasets/jennings2005_toluene_*.csv", stage),
    );
    let [one, three] = [1, 3].map(|threads| {
        desk.ok(&format!("run c.yaml --threads {threads}"));
        ["s.csv", "s.points.csv", "s.parameters.yaml"]
            .map(|file| desk.read(&format!("out/c/{file}")))
    });
    assert_eq!(one, three);
    assert!(number(&rows(&one[0])[0], "bootstrap_std_error") > 0.0);
}

#[test]
fn a_held_out_point_is_predicted_without_it() {
    let desk = Desk::new();
    desk.write(
        "p.csv",
        "x_C28,T_K,source\n1,330,a\n1,330,a\n1,334,b\n1,334,b\n",
    );
    let fit = |method: &str| {
        let stage = format!(
            "fit: {{data: p, model: won1986, parameters: {{temperature_shift: 0}}, cross_validation: {method}}}"
        );
        desk.write("c.yaml", campaign("p.csv", &stage))
            .ok("run c.yaml");
        let summary = desk.rows("out/c/s.summary.csv").remove(0);
        near(number(&summary, "aad"), 2.0, 1e-5);
        (
            number(&summary, "held_out_aad"),
            number(&summary, "held_out_n"),
        )
    };
    for (method, aad, count) in [
        ("leave-one-source-out", 4.0, 4.0),
        ("{method: k-fold, folds: 4}", 8.0 / 3.0, 4.0),
        ("hold-out", 8.0 / 3.0, 1.0),
    ] {
        let found = fit(method);
        near(found.0, aad, 1e-5);
        assert_eq!(found.1, count);
    }
}

#[test]
fn models_are_ranked_on_the_same_points() {
    let desk = Desk::new();
    let stage = "rank: {data: p, cross_validation: leave-one-system-out, models: {plain: {model: {preset: coutinho2000, parameters: {temperature_shift: 9}}}, \
        shifted: {model: coutinho2000, parameters: {temperature_shift: 0}}}}";
    desk.write(
        "c.yaml",
        campaign("datasets/jennings2005_toluene_*.csv", stage),
    )
    .ok("run c.yaml");
    let ranking = desk.rows("out/c/s.csv");
    assert_eq!(
        ["model", "parameters", "left_out"].map(|name| &ranking[0][name]),
        ["shifted", "1", "6"]
    );
    assert_eq!(ranking[0]["n"], ranking[1]["n"]);
    assert!(
        ["aad", "held_out_aad", "aicc"]
            .iter()
            .all(|name| number(&ranking[0], name) < number(&ranking[1], name))
    );
    says(&desk.read("out/c/s.points.csv"), &["out of range"]);
    assert!(
        desk.path("out/c/s.parity.svg").exists() && desk.path("out/c/s.residuals.png").exists()
    );
}

#[test]
fn a_false_liquid_split_is_warned_of() {
    let desk = Desk::new();
    desk.write(
        "p.csv",
        "x_C7,x_C28,T_K\n0.99,0.01,322\n0.98,0.02,327\n0.97,0.03,330\n",
    );
    let stage = "fit: {data: p, model: provost1998-margules, parameters: {margules_a: 3000, margules_b: {start: 0, fixed: true}}}";
    says(
        &desk
            .write("c.yaml", campaign("p.csv", stage))
            .ok("run c.yaml")
            .err,
        &["liquid-liquid split"],
    );
}

#[test]
fn a_wat_is_fitted_at_a_threshold() {
    let desk = Desk::new();
    let seen = desk.wat(&format!(
        "{BIM} --fluid Bim0 --threshold 1 --set temperature_shift=2"
    ));
    desk.write("p.csv", format!("fluid,T_K\nBim0,{seen}\n"));
    let data = format!("p.csv, fluids: {BIM}, threshold_mass_pct: 1");
    desk.write(
        "c.yaml",
        campaign(
            &data,
            "fit: {data: p, parameters: {temperature_shift: 0}, starts: 1}",
        ),
    )
    .ok("run c.yaml");
    near(number(&desk.rows("out/c/s.csv")[0], "value"), 2.0, 1e-4);
}
