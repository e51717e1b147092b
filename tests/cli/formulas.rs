//! A model's own correlations.

use crate::support::*;

const WON: &str = "melting_temperature: 'if(M <= 450, 374.5 + 0.02617*M - 20172/M, 411.4 - 32326/M)', \
    melting_enthalpy: 0.1426*4.184*M*melting_temperature, transition_enthalpy: 0";
const DATA: &str = "datasets:
  bim: {file: datasets/dasilva2017_fluids.csv}
  wats: {file: datasets/dasilva2017_wat.csv, fluids: bim}
  curve: {file: datasets/dasilva2017_curve.csv, fluids: bim, filter: fluid == \"Bim0\"}
  binary: {file: datasets/jennings2005_C7_C36.csv}";

fn campaign(stages: &str) -> Desk {
    let desk = Desk::new();
    desk.write("c.yaml", format!("version: 1\n{DATA}\nstages:\n{stages}\n"));
    desk
}

fn calculated(desk: &Desk, stage: &str) -> Vec<f64> {
    let rows = desk.rows(&format!("out/c/{stage}.points.csv"));
    rows.iter().map(|row| number(row, "calculated")).collect()
}

#[test]
fn built_in_rules_give_the_same_as_formulas() {
    let pedersen = "heat_capacity: M*(1.26957 - 1.94014e-3*T)";
    for (built_in, stated) in [
        (
            "won1986",
            format!("{{preset: khussainova2025, formulas: {{{WON}}}}}"),
        ),
        // The enthalpy of sublimation follows, and with it the solid's pair energies.
        (
            "{preset: coutinho-wilson, properties: won}",
            format!("{{preset: coutinho-wilson, formulas: {{{WON}}}}}"),
        ),
        (
            "sansot2005",
            "{preset: sansot2005, formulas: {xi: a*(formers - 1)}, parameters: {a: 3.537e-3}}"
                .into(),
        ),
        (
            "sansot2005",
            "{preset: sansot2005, formulas: {xi: 3.537e-3*(formers - 1) + 0*n_i}}".into(),
        ),
        (
            "{preset: coutinho2006, parameters: {xi: 0.03}}",
            "{preset: coutinho2006, formulas: {xi: 0.03 + 0*n_j}}".into(),
        ),
        (
            "{preset: won1986, parameters: {pedersen_heat_capacity: 1}}",
            format!("{{preset: won1986, formulas: {{{pedersen}}}}}"),
        ),
    ] {
        let desk = campaign(&format!(
            "  built_in: {{validate: {{data: [wats, curve, binary], model: {built_in}}}}}\n  stated: {{validate: {{data: [wats, curve, binary], model: {stated}}}}}"
        ));
        desk.ok("run c.yaml");
        let expected = calculated(&desk, "built_in");
        assert!(expected.len() > 10);
        for (value, expected) in calculated(&desk, "stated").into_iter().zip(expected) {
            assert!(
                (value - expected).abs() < 1e-6,
                "{stated}: {value} is not {expected}"
            );
        }
    }
}

#[test]
fn a_pure_former_melts_where_its_formula_says() {
    let desk = Desk::new();
    desk.write("pure.csv", "component,mole_pct\nn-C20,100\n").write(
        "m.yaml",
        "version: 3\nmodel: {formulas: {melting_temperature: a + n, transition_temperature: melting_temperature - 9}, parameters: {a: 280}}\n",
    );
    near(desk.wat("pure.csv --params m.yaml"), 300.0, 1e-6);
    near(
        desk.wat("pure.csv --params m.yaml --set a=295"),
        315.0,
        1e-6,
    );
    desk.refuses(
        "wat pure.csv --params m.yaml --set melting_temperature=300",
        &["given by a formula"],
    );
}

#[test]
fn a_transition_does_not_stay_above_a_new_melting_point() {
    let desk = Desk::new();
    desk.write(
        "m.yaml",
        "version: 3\nmodel: {formulas: {melting_temperature: 300}}\n",
    );
    for chain in [23, 24] {
        desk.write("pure.csv", format!("component,mole_pct\nn-C{chain},100\n"));
        near(desk.wat("pure.csv --params m.yaml"), 300.0, 1e-6);
    }
}

#[test]
fn a_formula_without_effect_says_so() {
    let desk = Desk::new();
    desk.write("mix.csv", "component,mole_pct\nn-C28,3\nbenzene,97\n");
    for key in [
        "melting_temperature/benzene: 250",
        "xi/n-C28/benzene: 0.3",
        "kij/n-C28/benzene: 0.3",
    ] {
        desk.write(
            "m.yaml",
            format!("version: 3\nmodel: {{formulas: {{{key}}}}}\n"),
        );
        says(
            &desk.ok("wat mix.csv --params m.yaml").err,
            &["is not used"],
        );
    }
    desk.write("m.yaml", "version: 3\nmodel: {formulas: {melting_enthalpy/n-C28: 40000}, parameters: {melting_enthalpy: 100000}}\n")
        .refuses("wat mix.csv --params m.yaml", &["given by a formula"]);
    let fusion = "  s: {fusion: {components: n-C28, T_K: 250, model: {formulas: {melting_enthalpy: 1000*(T - 280)}}}}";
    campaign(fusion).refuses("run c.yaml", &["melting_enthalpy", "n-C28"]);
}

#[test]
fn a_tuning_leaves_a_formula_for_kij_in_force() {
    let desk = Desk::new();
    desk.write("live.csv", "component,mole_pct\nmethane,20\nn-C10,70\nn-C24,10\n")
        .write("wat.csv", "P_MPa,WAT (K)\n20,302\n")
        .write("m.yaml", "version: 3\nmodel: {preset: sansot2005, formulas: {kij/methane: a}, parameters: {a: 0.05}}\n");
    desk.ok("tune live.csv --measured wat.csv --params m.yaml --out tuned");
    let wat = |a: f64| {
        desk.wat(&format!(
            "live.csv --params tuned/tuned.parameters.yaml --pressure 20MPa --set a={a}"
        ))
    };
    assert!((wat(0.1) - wat(0.0)).abs() > 0.01);
}

#[test]
fn the_temperature_is_that_of_the_state_being_solved() {
    let model = |energy: &str| {
        format!(
            "version: 3\nmodel: {{preset: coutinho2006, fluid: margules, solids: [pure], formulas: {{margules_a: {energy}, margules_b: 0}}}}\n"
        )
    };
    let desk = Desk::new();
    desk.write("mix.csv", "component,mole_pct\nn-C28,3\ntoluene,97\n")
        .write("m.yaml", model("1000 + 30*(T - 270)"));
    let wat = desk.wat("mix.csv --params m.yaml");
    desk.write(
        "fixed.yaml",
        model(&format!("{}", 1000.0 + 30.0 * (wat - 270.0))),
    );
    near(desk.wat("mix.csv --params fixed.yaml"), wat, 1e-5);
    assert!((wat - 270.0).abs() > 5.0 && (wat - 298.15).abs() > 1.0);
}

#[test]
fn coefficients_are_fitted_and_stored_like_any_parameter() {
    let desk = campaign(
        "  stated: {fit: {data: binary, model: {preset: won1986, formulas: {melting_temperature: 'if(M <= 450, 374.5 + 0.02617*M - 20172/M, 411.4 - 32326/M) + a'}, parameters: {a: 0}}, parameters: {a: 0}, bootstrap: 20}}
  built_in: {fit: {data: binary, model: won1986, parameters: {temperature_shift: 0}, bootstrap: 20}}",
    );
    desk.ok("run c.yaml");
    let [stated, built_in] =
        ["stated", "built_in"].map(|stage| desk.rows(&format!("out/c/{stage}.csv")).remove(0));
    for column in ["value", "std_error", "bootstrap_std_error"] {
        near(number(&stated, column), number(&built_in, column), 1e-4);
    }
    let again = desk
        .json("validate datasets/jennings2005_C7_C36.csv --params out/c/stated.parameters.yaml");
    near(
        column(&again["points"], "calculated")[0],
        calculated(&desk, "stated")[0],
        1e-6,
    );
}

#[test]
fn a_bad_formula_is_refused_with_its_line() {
    for (formulas, parameters, phrases) in [
        (
            "melting_temperature: a*ln(MW)",
            "a: 60",
            &["line 13", "`MW`", "unknown name"][..],
        ),
        (
            "melting_temperature: a*ln(M)",
            "a: 60, b: 1",
            &["line 14", "`b`", "no formula"],
        ),
        ("melting_temperature: a*n_i", "a: 60", &["line 13", "`n_i`"]),
        (
            "melting_point: a",
            "a: 300",
            &["line 13", "melting_temperature"],
        ),
        ("nrtl_dg12: a", "a: 300", &["line 13", "`nrtl_dg12`"]),
        (
            "xi: beta*formers",
            "beta: 0.9",
            &["line 13", "another name"],
        ),
        (
            "xi: a*formers",
            "a: 0.001, xi_per_paraffin: 0.002",
            &["line 14", "no effect"],
        ),
    ] {
        let stage = format!(
            "  s:\n    validate:\n      data: binary\n      model:\n        preset: sansot2005\n        formulas: {{{formulas}}}\n        parameters: {{{parameters}}}"
        );
        let desk = campaign(&stage);
        desk.refuses("run c.yaml", phrases);
        assert!(!desk.path("out").exists());
    }
}

#[test]
fn a_value_that_cannot_be_fails_its_point_and_names_the_component() {
    let desk = Desk::new();
    desk.write(
        "p.csv",
        "x_n-C10,x_n-C30,x_n-C60,T_K\n0.99,0.01,0,300\n0.99,0,0.01,340\n",
    );
    for enthalpy in ["2000*(55 - n)", "2000*(55 - n)*T/300"] {
        desk.write("m.yaml", format!("version: 3\nmodel: {{preset: coutinho2006, formulas: {{melting_enthalpy: {enthalpy}}}}}\n"));
        let ran = Ran::from(
            desk.command("validate p.csv --params m.yaml --json")
                .output()
                .unwrap(),
        );
        says(
            &format!("{}{}", ran.out, ran.err),
            &["melting_enthalpy", "n-C60"],
        );
        let report: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
        assert_eq!(
            (
                column(&report["summary"], "n"),
                column(&report["summary"], "failed")
            ),
            (vec![2.0], vec![1.0])
        );
    }
}

#[test]
fn one_melting_temperature_is_not_given_to_the_solvent_too() {
    for stage in [
        "validate: {data: binary, model: won1986, set: {melting_temperature: 348}}",
        "fit: {data: binary, model: won1986, parameters: {melting_temperature: 348}}",
    ] {
        campaign(&format!("  s: {{{stage}}}")).refuses(
            "run c.yaml",
            &["n-C7", "melting_temperature/n-C36", "formulas"],
        );
    }
    campaign(
        "  s: {fit: {data: binary, model: coutinho2006, parameters: {melting_temperature: 348}}}",
    )
    .ok("run c.yaml");
}

#[test]
fn a_measured_wat_in_a_setting_draws_a_warning() {
    let desk = campaign(
        "  s: {validate: {data: binary, model: won1986, set: {temperature_shift: 0.1*(T_K - 300)}}}",
    );
    says(&desk.ok("run c.yaml").err, &["T_K", "formulas"]);
}

#[test]
fn a_value_on_its_bound_is_not_regressed() {
    let desk = campaign(
        "  each: {fit: {data: wats, model: sansot2005, parameters: {temperature_shift: {start: -1, bounds: [-2, 2], per_group: true}}, group_by: [fluid, formers]}}
  free: {regress: {from: each.groups, formula: temperature_shift = a, parameters: {a: 0}}}",
    );
    let ran = desk.ok("run c.yaml");
    let groups = desk.rows("out/c/each.groups.csv");
    let (bounded, free): (Vec<&Row>, Vec<&Row>) = groups
        .iter()
        .partition(|row| number(row, "temperature_shift") == -2.0);
    assert!(!bounded.is_empty() && !free.is_empty());
    says(&ran.err, &["left out", &bounded[0]["fluid"]]);
    let mean = free
        .iter()
        .map(|row| number(row, "temperature_shift"))
        .sum::<f64>()
        / free.len() as f64;
    near(number(&desk.rows("out/c/free.csv")[0], "value"), mean, 1e-6);
}

#[test]
fn a_formula_sees_the_melting_temperature_that_is_in_force() {
    let desk = Desk::new();
    let enthalpy = "melting_enthalpy: 0.5966*M*melting_temperature";
    desk.write("mix.csv", "component,mole_pct\nn-C28,5\ntoluene,95\n")
        .write("a.yaml", format!("version: 3\nmodel: {{preset: won1986, formulas: {{{enthalpy}}}, parameters: {{melting_temperature/n-C28: 350}}}}\n"))
        .write("b.yaml", format!("version: 3\nmodel: {{preset: won1986, formulas: {{{enthalpy}, melting_temperature/n-C28: 350}}}}\n"));
    near(
        desk.wat("mix.csv --params a.yaml"),
        desk.wat("mix.csv --params b.yaml"),
        1e-9,
    );
}

#[test]
fn a_liquid_that_would_split_says_so() {
    let desk = Desk::new();
    desk.write("mix.csv", "component,mole_pct\nn-C28,20\ntoluene,80\n").write(
        "m.yaml",
        "version: 3\nmodel: {preset: coutinho2006, fluid: margules, solids: [pure], parameters: {margules_a: 8000, margules_b: 0}}\n",
    );
    says(
        &desk.ok("wat mix.csv --params m.yaml").err,
        &["would split in two"],
    );
    desk.refuses(
        "diagram toluene n-C28 --params m.yaml",
        &["would split in two"],
    );
}

#[test]
fn a_residual_in_activity_names_what_it_ignores() {
    let model = "{preset: coutinho2006, fluid: margules, solids: [pure], parameters: {margules_a: 0, margules_b: 0}}";
    let desk = campaign(&format!(
        "  s: {{validate: {{data: binary, model: {model}, residual: activity, set: {{enthalpy_scale: 0.5}}}}}}"
    ));
    says(
        &desk.ok("run c.yaml").err,
        &["`enthalpy_scale` is no parameter of the liquid"],
    );
}
