//! From an analysis to a tuned model. Every oil and trace here is synthetic.

use crate::support::*;
use rand::{Rng, SeedableRng};

/// A reservoir fluid, as cuts with a plus fraction.
fn desk_with_oil() -> Desk {
    let cuts: String = (7..20)
        .map(|n| format!("C{n},{:.4},{}\n", 6.0 * 0.88f64.powi(n - 7), 14 * n - 4))
        .collect();
    let desk = Desk::new();
    desk.write(
        "oil.csv",
        format!("component,mole_pct,MW\nC1,38,\nC2,6,\nC3,4,\nnC4,2,\n{cuts}C20+,9.49,380\n"),
    );
    desk.write(
        "dead.csv",
        format!(
            "component,mole_pct,MW\n{}C20+,18.98,380\n",
            (7..20)
                .map(|n| format!("C{n},{:.4},{}\n", 12.0 * 0.88f64.powi(n - 7), 14 * n - 4))
                .collect::<String>()
        ),
    );
    desk
}

#[test]
fn a_dead_oil_curve_tunes_the_live_fluid() {
    let desk = desk_with_oil();
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for truth in [
        "--set paraffin_share=0.2 --set paraffin_decay=0.95",
        "--set paraffin_share=0.05 --set temperature_shift=-1",
    ] {
        let curve = desk.json(&format!(
            "curve dead.csv {truth} --temperature 285K,278K,270K,262K,254K,246K"
        ));
        let points = column(&curve, "T_K")
            .into_iter()
            .zip(column(&curve, "solid_mass_pct"));
        let rows: String = points
            .map(|(kelvin, solid)| format!("{kelvin},{}\n", solid * rng.random_range(0.97..1.03)))
            .collect();
        desk.write("wax.csv", format!("T_K,solid_mass_pct\n{rows}"));
        let tuned = desk.json("tune oil.csv --measured wax.csv --out tuned");
        says(
            &tuned["findings"].to_string(),
            &[
                "still rest on their priors",
                "No measurement contradicts",
                "Measure next",
            ],
        );
        assert!(column(&tuned["next"], "narrows_by_pct").is_sorted_by(|a, b| a >= b));
        assert_eq!(tuned["points"][0]["oil"], "stock-tank");
        let live = "wat oil.csv --pressure 10MPa --threshold 0.1";
        let (truth, found) = (
            column(&desk.json(&format!("{live} {truth}")), "wat_K")[0],
            desk.json(&format!("{live} --params tuned/tuned.parameters.yaml")),
        );
        near(column(&found, "wat_K")[0], truth, 3.0);
        assert!(column(&found, "low_K")[0] < truth && truth < column(&found, "high_K")[0]);
    }
    assert_ne!(
        desk.json("characterise oil.csv"),
        desk.json("characterise oil.csv --params tuned/tuned.parameters.yaml")
    );
    desk.ok("run tuned/tune.yaml --out again");
    assert_eq!(
        desk.read("again/tune/tuned.parameters.yaml"),
        desk.read("tuned/tuned.parameters.yaml")
    );
}

#[test]
fn measurements_that_contradict_each_other_are_named() {
    let desk = Desk::new();
    desk.write("f.csv", "component,mass_pct\nn-C10,90\nn-C24,5\nn-C25,5\n")
        .write("wat.csv", "WAT (°F)\n60\n78\n");
    says(
        &desk.ok("tune f.csv --measured wat.csv").out,
        &["The 60.0 °F in line 2 of wat.csv contradicts the 78.0 °F in line 3"],
    );
    says(
        &desk.read("out/tune/tuned.curve.svg"),
        &["Temperature (°F)"],
    );
}

/// Cooling at 5 K/min with a sloping baseline. Below 30 °C each kelvin gives 0.15 mass % of wax, at 200 J/g.
fn trace(head: &str, sign: f64) -> String {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(2);
    let row = |step: i32| {
        let celsius = 70.0 - 0.1 * f64::from(step);
        let heat = 2.0
            + 0.004 * celsius
            + if celsius < 30.0 { 0.3 } else { 0.0 }
            + rng.random_range(-0.01..0.01);
        format!(
            "{celsius:.2};{:.4};{:.6}\n",
            0.02 * f64::from(step),
            sign * heat * 5.0 / 60.0
        )
    };
    format!(
        "#FORMAT:NETZSCH5\n{head}\n##Temp./°C;Time/min;DSC/(mW/mg)\n{}",
        (0..900).map(row).collect::<String>()
    )
}

#[test]
fn a_dsc_trace_becomes_a_wat_and_a_wax_curve() {
    let desk = desk_with_oil();
    for (head, sign) in [("#EXO:-1", -1.0), ("#EXO:+1", 1.0)] {
        desk.write("scan.txt", trace(head, sign))
            .ok("import scan.txt --out tables");
        let table = desk.rows("tables/scan_dsc.csv");
        near(number(&table[0], "T_K"), 303.15, 0.3);
        table[1..].iter().for_each(|row| {
            near(
                number(row, "solid_mass_pct"),
                0.15 * (303.15 - number(row, "T_K")),
                0.1,
            )
        });
        says(&desk.read("tables/scan_baseline.svg"), &["baseline"]);
    }
    says(
        &desk.ok("tune dead.csv --measured scan.txt").out,
        &["dsc_threshold"],
    );
    desk.refuses("import scan.txt --exotherm down", &["took up heat"]);
    desk.write("scan.txt", trace("#SAMPLE:oil", 1.0))
        .refuses("import scan.txt", &["which way", "--exotherm up"]);
    let without_time: String = trace("#EXO:+1", 1.0)
        .lines()
        .map(|line| line.split(';').step_by(2).collect::<Vec<_>>().join(";") + "\n")
        .collect();
    desk.write("scan.txt", without_time)
        .refuses("import scan.txt", &["how fast", "--scan-rate"]);
    desk.ok("import scan.txt --scan-rate 5");
}

#[test]
fn figures_and_printed_tables_take_the_users_units() {
    let desk = Desk::new();
    let command = format!("envelope {BIM} --fluid Bim0 --gas methane --gas-mole-pct 30 --points 3");
    says(
        &desk.ok(&format!("{command} --units field")).out,
        &["P_psia", "T_F", "14.7"],
    );
    says(
        &desk.read("out/envelope.svg"),
        &["Temperature (°F)", "Pressure (psia)"],
    );
    assert_eq!(
        desk.json(&format!("{command} --units metric")),
        desk.json(&command)
    );
}
