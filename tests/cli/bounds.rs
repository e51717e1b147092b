//! Pour points, which only bound a WAT, and points that are too few to have a scatter.

use crate::support::*;

const OIL: &str =
    "component,mole_pct,molar_mass_g_mol\nC7,15,96\nC8,11,107\nC9,8,121\nC10+,66,270\n";
const TUNED: &str = "out/tuned.parameters.yaml";
const ALKANES: &str = "source,x_n-C24,x_decane,T_K,instrument
a,0.05,0.95,288,\na,0.1,0.9,297,\nb,0.2,0.8,303,\nb,0.3,0.7,309,\nc,0.4,0.6,311,\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("oil.csv", OIL);
    desk
}

/// The tuned WAT by an unknown method, and the half-width of its band, in °C.
fn tuned_wat(desk: &Desk) -> (f64, f64) {
    let wat = desk.json(&format!("wat {TUNED} --instrument unknown"));
    let [value, high] = ["wat_K", "high_K"].map(|name| column(&wat, name)[0]);
    (value - 273.15, high - value)
}

#[test]
fn a_higher_pour_point_cuts_the_low_side_and_never_cools_the_high_side() {
    let desk = desk();
    let mut last_p90 = f64::MIN;
    for celsius in [-40.0, 30.0, 36.0, 55.0] {
        desk.write("pour.csv", format!("Pour point (°C)\n{celsius}\n"));
        let said = desk.ok("tune oil.csv --measured pour.csv").out;
        says(&said, &["°C ±"]);
        let (wat, half_width) = tuned_wat(&desk);
        let p90 = wat + half_width * 1.2816 / 1.96;
        assert!(
            wat > celsius && p90 > last_p90,
            "{celsius}: {wat} ± {half_width}"
        );
        assert!(
            celsius > 40.0 || half_width > 12.0,
            "{celsius}: {half_width}"
        );
        last_p90 = p90;
    }
    let figure = desk.read("out/tune/tuned.curve.svg");
    assert!(figure.contains("a lower bound on the WAT") && !figure.contains("measured"));
}

#[test]
fn a_pour_point_above_a_measured_wat_is_a_contradiction() {
    let desk = desk();
    desk.write("both.csv", "T (°C),Method\n20,CPM\n40,D97\n");
    says(
        &desk.ok("tune oil.csv --measured both.csv").out,
        &[
            "The pour point of 40.0 °C in line 3",
            "contradicts the 20.0 °C in line 2",
        ],
    );
    let (wat, half_width) = tuned_wat(&desk);
    assert!(
        wat - half_width < 25.0 && wat + half_width > 40.0,
        "{wat} ± {half_width}"
    );
}

#[test]
fn a_wat_does_not_pass_for_a_pour_point() {
    says(
        &desk().ok("wat oil.csv --instrument pour-point").err,
        &["is no pour point"],
    );
}

fn fit(points: &str, keys: &str) -> (Desk, Ran) {
    let desk = Desk::new();
    let campaign = format!(
        "version: 1\ndatasets: {{p: {{file: p.csv}}}}\nstages:\n  f:\n    fit: {{data: p, model: coutinho2006, parameters: {{temperature_shift: 0}}, starts: 1, {keys}}}\n"
    );
    let ran = desk
        .write("p.csv", points)
        .write("c.yaml", campaign)
        .ok("run c.yaml");
    (desk, ran)
}

#[test]
fn bounds_that_are_met_change_no_interval_and_no_held_out_error() {
    let met = "a,0.1,0.9,250,pour-point\nb,0.2,0.8,250,pour-point\nc,0.3,0.7,250,pour-point\n";
    for keys in ["", ", scatter_by: source"] {
        let keys = format!("cross_validation: leave-one-source-out{keys}");
        let [plain, bounded] = [ALKANES.to_owned(), format!("{ALKANES}{met}")].map(|points| {
            let (desk, _) = fit(&points, &keys);
            let estimate = &desk.rows("out/c/f.csv")[0];
            let summary = &desk.rows("out/c/f.summary.csv")[0];
            [
                number(estimate, "std_error"),
                number(estimate, "high"),
                number(summary, "held_out_aad"),
            ]
        });
        for (plain, bounded) in plain.into_iter().zip(bounded) {
            near(bounded, plain, 1e-4);
        }
    }
}

#[test]
fn a_lone_wat_keeps_the_usual_uncertainty_of_a_wat() {
    let points = "source,x_n-C24,x_decane,T_K,solid_mass_pct
a,0.1,0.9,290,9\na,0.1,0.9,285,15\na,0.1,0.9,280,17\na,0.1,0.9,275,19\nb,0.1,0.9,297,\n";
    for keys in [
        "scatter_by: source",
        "scatter_by: source, equal_weight: source",
    ] {
        let (desk, ran) = fit(points, keys);
        let scatters = desk.rows("out/c/f.scatters.csv");
        near(number(find(&scatters, "source", "b"), "scatter"), 1.5, 1e-9);
        says(&ran.err, &["too few points are in K"]);
    }
}
