//! Tails, instruments and bands on real oils.

use crate::support::*;
use serde_json::Value;

const TUNED: &str = "out/tuned.parameters.yaml";

fn desk() -> Desk {
    let desk = Desk::with("fronts");
    desk.write("wat27.csv", "WAT (°C)\n27\n");
    desk
}

fn first<const N: usize>(records: &Value, names: [&str; N]) -> [f64; N] {
    names.map(|name| column(records, name)[0])
}

fn texts<'a>(records: &'a Value, name: &str) -> Vec<&'a str> {
    let text = |record: &'a Value| record[name].as_str().unwrap_or_default();
    records.as_array().unwrap().iter().map(text).collect()
}

#[test]
fn a_wat_moves_the_end_of_the_tail_and_leaves_the_wax() {
    let desk = desk();
    let wax = |fluid: &str| {
        column(
            &desk.json(&format!("curve {fluid} --temperature=-10C")),
            "solid_mass_pct",
        )[0]
    };
    let before = wax("pvt.csv");
    desk.write("cold.csv", "WAT (°C)\n20\n");
    desk.ok("tune pvt.csv --measured cold.csv");
    assert!(wax(TUNED) > 0.4 * before);
    near(
        first(&desk.json(&format!("wat {TUNED}")), ["wat_C"])[0],
        20.0,
        5.0,
    );
    let rows = desk.rows("out/tune/tuned.csv");
    assert!(number(find(&rows, "parameter", "paraffin_end"), "value") < 50.0);
}

#[test]
fn the_first_crystal_follows_a_stated_end_smoothly() {
    let desk = desk();
    let [a, b, c] = [40.0, 40.5, 41.0].map(|end| {
        first(
            &desk.json(&format!("wat pvt.csv --paraffin-end {end}")),
            ["wat_K"],
        )[0]
    });
    assert!(c - a > 0.3);
    near(b, 0.5 * (a + c), 0.02);
    desk.refuses("wat mix.csv --paraffin-end 40", &["no effect"]);
}

#[test]
fn a_method_names_the_instrument() {
    let desk = desk();
    desk.write("method.csv", "Method,WAT (C)\nCPM,31\nDSC,26\nASTM D 2500,25\nD5773,25\nD2386,27\nWDT,38\nViscometry,22\n");
    let points = &desk.json("validate method.csv --fluids pvt.csv")["points"];
    let names = [
        "microscope",
        "dsc",
        "cloud-point",
        "cloud-point",
        "freezing-point",
        "wdt",
        "unknown",
    ];
    assert_eq!(texts(points, "instrument"), names);
    let [microscope, dsc, cloud, _, _, wdt, unknown] = column(points, "calculated")[..] else {
        panic!("{points}");
    };
    assert!((2.0..9.0).contains(&(microscope - dsc)));
    assert!((4.0..13.0).contains(&(wdt - microscope)));
    assert_eq!(cloud, unknown);
}

#[test]
fn an_unstated_method_is_unknown_only_on_petroleum() {
    let desk = desk();
    let said = |flags: &str| desk.ok(&format!("validate wat27.csv {flags}")).err;
    says(&said("--fluids pvt.csv"), &["instrument of unknown kind"]);
    for flags in [
        "--fluids mix.csv",
        "--fluids pvt.csv --instrument equilibrium",
        "--fluids pvt.csv --model polymorph-2",
    ] {
        assert!(!said(flags).contains("unknown kind"), "{flags}");
    }
}

#[test]
fn a_pour_point_pulls_only_from_below() {
    let desk = desk();
    let tuned_to = |celsius: i32| {
        desk.write("pour.csv", format!("Pour point (°C)\n{celsius}\n"));
        says(
            &desk.ok("tune pvt.csv --measured pour.csv").err,
            &["lower bound"],
        );
        first(&desk.json(&format!("wat {TUNED}")), ["wat_C"])[0]
    };
    let untuned = first(&desk.json("wat pvt.csv"), ["wat_C"])[0];
    near(tuned_to(-20), untuned, 1e-3);
    assert!(untuned < 40.0 && tuned_to(45) > 42.0);
}

#[test]
fn the_band_of_an_amount_scales_with_it() {
    let desk = desk();
    desk.write("oil.csv", "component,mass_pct\nn-C10..n-C44,8\n");
    let curve = desk
        .json("curve oil.csv --molar-mass 200 --heaviest-mass-pct 0.005 --temperature 12C,-20C");
    let [solid, low, high] =
        ["solid_mass_pct", "low_mass_pct", "high_mass_pct"].map(|name| column(&curve, name));
    assert!(solid[0] < 0.2 && solid[1] > 5.0 * solid[0]);
    for row in 0..2 {
        assert!((0.1..0.7).contains(&(low[row] / solid[row])), "{curve}");
        assert!((1.5..4.0).contains(&(high[row] / solid[row])), "{curve}");
    }
    assert_eq!(texts(&curve, "band"), ["new measurement"; 2]);
}

#[test]
fn only_a_live_measurement_narrows_the_error_with_gas() {
    let desk = desk();
    let half_width = |measured: &str| {
        desk.ok(&format!("tune pvt.csv --measured {measured}"));
        let wat = desk.json(&format!(
            "wat {TUNED} --pressure 1000bar --instrument microscope"
        ));
        assert_eq!(texts(&wat, "band"), ["model value"]);
        let [value, high] = first(&wat, ["wat_K", "high_K"]);
        (value, high - value)
    };
    let (wat, of_dead) = half_width("wax.csv");
    let with_gas = number(
        find(
            &rows(&project_file("results/polymorph.errors.csv")),
            "kind",
            "wax with gas",
        ),
        "half_width",
    );
    assert!(of_dead > with_gas);
    desk.write(
        "live.csv",
        format!("WAT (K),P (bar),Method\n{wat},1000,CPM\n"),
    );
    assert!(half_width("wax.csv live.csv").1 < 3.0);
}

#[test]
fn contradictions_give_possible_bands_and_one_verdict() {
    let desk = desk();
    desk.write("contra.csv", "WAT (°C)\n10\n50\n");
    says(
        &desk.ok("tune pvt.csv --measured contra.csv").out,
        &["contradicts", "their own scatter"],
    );
    let [low, high] = first(&desk.json(&format!("wat {TUNED}")), ["low_K", "high_K"]);
    assert!((260.0..295.0).contains(&low) && (311.0..346.0).contains(&high));
    desk.write("low.csv", "T (°C),Bubble point (bar)\n90,15\n");
    let said = desk.ok("tune pvt.csv --measured low.csv").out;
    assert_eq!(said.matches("the plus fraction's molar mass").count(), 1);
    let rows = desk.rows("out/tune/tuned.csv");
    assert!(number(find(&rows, "parameter", "paraffin_share"), "high") <= 0.7);
}

/// The measurements are those of the sources that `docs/real-oils.md` names.
#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn the_manuals_table_is_current_and_its_limits_hold() {
    let desk = Desk::new();
    for file in [
        "oils/gardenbanks_wat",
        "oils/gardenbanks_nparaffins",
        "gardenbanks_curve",
        "oils/southpelto_wat",
        "oils/southpelto_nparaffins",
        "oils/zheng2013_curve",
        "oils/zheng2013_nparaffins",
        "northsea_fluids",
        "northsea_curve",
    ] {
        let bytes = std::fs::read(external().join(format!("{file}.csv"))).unwrap();
        desk.write(&format!("{}.csv", file.trim_start_matches("oils/")), bytes);
    }
    desk.write("cloud.csv", "Cloud point (K)\n304.15\n");
    desk.write("at_zero.csv", "T_K,solid_mass_pct\n273.51,1.266\n");
    let by_chains = |oil: &str| format!("{oil}_nparaffins.csv --molar-mass 200");
    let point = |measured: &str, fluid: &str, row: usize| {
        let points = &desk.json(&format!("validate {measured}.csv --fluids {fluid}"))["points"];
        ["measured", "calculated", "low", "high"].map(|name| column(points, name)[row])
    };
    let mut table = Vec::new();
    let mut add = |name: &str, values: [f64; 4]| {
        let [measured, calculated, low, high] = if values[0] > 100.0 {
            values.map(|kelvin| format!("{:.1}", kelvin - 273.15))
        } else {
            values.map(|mass_pct| format!("{mass_pct:.2}"))
        };
        table.push(format!(
            "| {name} | {measured} | {calculated} | {low} to {high} |"
        ));
        values
    };
    let is_inside = |[measured, _, low, high]: [f64; 4]| (low..high).contains(&measured);
    for (name, oil, row) in [
        ("Garden Banks: WAT by microscope, °C", "gardenbanks", 0),
        ("Garden Banks: WAT by DSC, °C", "gardenbanks", 1),
        ("South Pelto: WAT by an unknown method, °C", "southpelto", 0),
    ] {
        let wat = add(name, point(&format!("{oil}_wat"), &by_chains(oil), row));
        assert!(is_inside(wat) && (wat[1] - wat[0]).abs() < 8.0, "{name}");
    }
    add(
        "Garden Banks: wax at 11 °C, mass %",
        point("gardenbanks_curve", &by_chains("gardenbanks"), 0),
    );
    add(
        "Zheng's oil: wax at 5 °C, mass %",
        point("zheng2013_curve", &by_chains("zheng2013"), 0),
    );
    add(
        "North Sea Oil 1, untuned: cloud point, °C",
        point("cloud", "northsea_fluids.csv", 0),
    );
    add(
        "the same: wax at 0 °C, mass %",
        point("at_zero", "northsea_fluids.csv", 0),
    );
    for measured in ["cloud.csv northsea_curve.csv", "cloud.csv"] {
        desk.ok(&format!("tune northsea_fluids.csv --measured {measured}"));
        desk.ok(&format!("export {TUNED} --out oil.wax"));
        near(
            number(&desk.rows("oil.csv")[0], "cloud_point_C") + 273.15,
            304.15,
            5.0,
        );
    }
    let wax = add(
        "tuned to its cloud point alone: wax at 0 °C, mass %",
        point("at_zero", TUNED, 0),
    );
    assert!(is_inside(wax) && (wax[1] / wax[0]).ln().abs() < 3f64.ln());
    let table = table.join("\n");
    assert!(
        project_file("docs/real-oils.md").contains(&table),
        "{table}"
    );
}
