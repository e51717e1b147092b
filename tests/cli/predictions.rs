//! `wat`, `curve`, `envelope` and `validate`.

use crate::support::*;

#[test]
fn wats_match_the_independent_reference() {
    let desk = Desk::new();
    for row in rows(&project_file("tests/reference/wat.csv")) {
        let wat = desk.wat(&format!(
            "{BIM} --fluid {} --model {} --pressure {}MPa",
            row["fluid"], row["model"], row["P_MPa"]
        ));
        near(wat, number(&row, "wat_K"), 0.02);
    }
}

#[test]
fn wax_curves_match_the_independent_reference() {
    let desk = Desk::new();
    for row in rows(&project_file("tests/reference/curve.csv")) {
        let state = desk.json(&format!(
            "curve {BIM} --fluid {} --model {} --temperature {}K",
            row["fluid"], row["model"], row["T_K"]
        ));
        near(
            column(&state, "solid_mass_pct")[0],
            number(&row, "solid_mass_pct"),
            0.05,
        );
        assert_eq!(
            column(&state, "solids")[0],
            number(&row, "solid_phases"),
            "{row:?}"
        );
    }
}

#[test]
fn provosts_liquidus_matches_the_independent_reference() {
    let desk = Desk::new();
    desk.write(
        "p.csv",
        "x_n-C26,x_heptane,T_K\n0.05,0.95,300\n0.2,0.8,300\n0.6,0.4,300\n",
    );
    for (model, expected) in [
        ("provost1998-margules", [295.54, 312.09, 324.73]),
        ("provost1998-nrtl", [297.99, 312.20, 324.97]),
    ] {
        let calculated = column(
            &desk.json(&format!("validate p.csv --model {model}"))["points"],
            "calculated",
        );
        calculated
            .into_iter()
            .zip(expected)
            .for_each(|(calculated, expected)| near(calculated, expected, 0.02));
    }
}

#[test]
fn gas_lowers_the_wat_to_the_bubble_point_and_pressure_then_raises_it() {
    let desk = Desk::new();
    for model in ["polymorph", "sansot2005", "multisolid"] {
        let lines = desk.json(&format!(
            "envelope {BIM} --fluid Bim0 --gas methane --gas-mole-pct 40 --model {model}"
        ));
        let of = |boundary: &str| {
            serde_json::Value::from_iter(
                lines
                    .as_array()
                    .unwrap()
                    .iter()
                    .filter(|row| row["boundary"] == boundary)
                    .cloned(),
            )
        };
        let (wats, pressures, bubble) = (
            column(&of("wat"), "T_K"),
            column(&of("wat"), "P_MPa"),
            of("bubble"),
        );
        let turn = (0..wats.len())
            .min_by(|&a, &b| wats[a].total_cmp(&wats[b]))
            .unwrap();
        assert!(
            wats[1..=turn].is_sorted_by(|a, b| a > b)
                && wats[turn..].is_sorted()
                && wats[1] - wats[turn] > 0.5,
            "{model}: {wats:?}"
        );
        let nearest = column(&bubble, "T_K")
            .iter()
            .position(|&t| t > wats[turn])
            .unwrap();
        near(pressures[turn], column(&bubble, "P_MPa")[nearest], 1.5);
        near((wats[50] - wats[30]) / 2.0, 2.0, 0.5);
        assert!(desk.path("out/envelope.svg").exists() && desk.path("out/envelope.png").exists());
    }
}

#[test]
fn a_trace_of_gas_barely_moves_a_dead_oil() {
    let desk = Desk::new();
    let oil = format!("{BIM} --fluid Bim0 --pressure 20MPa");
    near(
        desk.wat(&format!("{oil} --gas methane --gas-mole-pct 1e-5")),
        desk.wat(&oil),
        1e-4,
    );
}

#[test]
fn a_condensate_forms_wax_above_and_below_its_dew_point() {
    let desk = Desk::new();
    desk.write(
        "gas.csv",
        "component,mole_pct\nN2,1\nCO2,2\nC1,84\nC2,6\nC3,3\nnC5,2\nnC7,1.5\nnC10,0.48\nnC20,0.015\nnC24,0.005\n",
    );
    for model in ["polymorph", "sansot2005"] {
        let states = desk.json(&format!(
            "curve gas.csv --model {model} --temperature 240K --pressure 5MPa,150MPa"
        ));
        assert!(
            column(&states, "solid_mass_pct")
                .iter()
                .all(|&solid| solid > 0.0)
        );
        assert_eq!(column(&states, "liquids")[0], 1.0);
        assert!(column(&states, "vapour_mass_pct")[0] > 50.0);
        says(
            &desk
                .ok(&format!(
                    "envelope gas.csv --model {model} --max-pressure 100MPa"
                ))
                .out,
            &["dew", "wat"],
        );
    }
}

#[test]
fn carbon_dioxide_splits_an_oil_into_two_liquids() {
    let desk = Desk::new();
    desk.write("oil.csv", "component,mole_pct\nCO2,90\nnC16,8\nnC24,2\n");
    for model in ["polymorph", "sansot2005"] {
        let state = desk.json(&format!(
            "curve oil.csv --model {model} --temperature 285K --pressure 15MPa"
        ));
        assert_eq!(column(&state, "liquids"), [2.0]);
        assert!(column(&state, "solid_mass_pct")[0] > 0.0);
    }
}

#[test]
fn a_threshold_wat_has_that_much_solid() {
    let desk = Desk::new();
    let wat = desk.wat(&format!("{BIM} --fluid Bim0 --threshold 0.5"));
    assert!(wat < desk.wat(&format!("{BIM} --fluid Bim0")) - 0.1);
    near(
        column(
            &desk.json(&format!("curve {BIM} --fluid Bim0 --temperature {wat}K")),
            "solid_mass_pct",
        )[0],
        0.5,
        1e-5,
    );
}

/// With one solid, this state lies 0.0056 RT above a second one, and has 0.0764 mass % of wax.
#[test]
fn a_small_solid_beside_another_is_found() {
    let states = Desk::new().json(
        "curve datasets/coutinho2000_reconstructed_fuels.csv --fluid 81-19 --model coutinho2000 --set xi=0.03 --temperature 210K",
    );
    assert_eq!(column(&states, "solids"), [2.0]);
    near(column(&states, "solid_mass_pct")[0], 0.077_046, 1e-6);
}

#[test]
fn the_order_of_a_measured_curve_changes_nothing() {
    let desk = Desk::new();
    let calculated = |step: usize, model: &str| {
        let order = (0..38).map(|row| row * step % 38);
        let rows: String = order
            .clone()
            .map(|k| format!("Bim0,{},10\n", 263 + k))
            .collect();
        desk.write("curve.csv", format!("fluid,T_K,solid_mass_pct\n{rows}"));
        let report = desk.json(&format!(
            "validate curve.csv --fluids {BIM} --model {model}"
        ));
        let mut amounts: Vec<_> = order.zip(column(&report["points"], "calculated")).collect();
        amounts.sort_by_key(|(k, _)| *k);
        amounts
    };
    for model in ["polymorph", "coutinho2000"] {
        for (along, jumping) in calculated(1, model).into_iter().zip(calculated(17, model)) {
            near(along.1, jumping.1, 1e-4);
        }
    }
}

#[test]
fn a_fluid_without_formers_says_so() {
    let desk = Desk::new();
    desk.write(
        "light.csv",
        "component,mole_pct\nisooctane,50\ntoluene,50\n",
    );
    says(
        &desk.ok("wat light.csv").err,
        &["no component that forms a solid"],
    );
    assert!(desk.json("wat light.csv")[0]["wat_K"].is_null());
}

#[test]
fn a_point_without_an_answer_is_counted_and_named() {
    let desk = Desk::new();
    desk.write(
        "p.csv",
        "x_C10,x_C20,P_MPa,T_K\n0.9,0.1,0.1,285\n0.9,0.1,50,295\n",
    );
    let ran = desk.exits(1, "validate p.csv --model coutinho2000 --json");
    let report: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!((&report["n"], &report["failed"]), (&2.into(), &1.into()));
    assert!(report["points"][1]["calculated"].is_null());
    says(&ran.err, &["line 3", "no pressure rule"]);
}

#[test]
fn amounts_and_compositions_are_measurements() {
    let desk = Desk::new();
    desk.ok(&format!("curve {BIM} --fluid Bim0 --temperature 290K"));
    let (solid, composition) = (
        &desk.rows("out/curve.csv")[0]["solid_mass_pct"],
        desk.rows("out/curve.composition.csv"),
    );
    let share = &find(&composition, "component", "n-C30")["solid_mass_pct"];
    desk.write(
        "p.csv",
        format!("fluid,T_K,solid_mass_pct,phase,component,phase_mass_pct\nBim0,290,{solid},,,\nBim0,290,,solid,C30,{share}\n"),
    );
    let report = desk.json(&format!("validate p.csv --fluids {BIM}"));
    assert!(
        report["n"] == 2 && report["aad"].as_f64().unwrap() < 1e-6,
        "{report}"
    );
}

#[test]
fn every_preset_is_listed_with_its_citation() {
    let presets = Desk::new().json("models");
    assert_eq!(
        presets.as_array().unwrap().len(),
        waxfit::Model::presets().count()
    );
    says(
        &presets.to_string(),
        &["doi:10.1021/ef990203c", "xi_per_paraffin"],
    );
}
