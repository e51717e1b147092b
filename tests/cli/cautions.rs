//! What kind of fluid or model an answer rests on, and what waxfit says of that.

use crate::support::*;

const OIL: &str =
    "component,mole_pct,molar_mass_g_mol\nC7,15,96\nC8,11,107\nC9,8,121\nC10+,66,270\n";
const DIESEL: &str = "cumulative_vol_pct,TBP_C\n0,240\n50,295\n100,350\n";
const LEAN_GAS: &str =
    "Component,Mole %,MW\nN2,1,\nC1,92.4,\nC2,4,\nC3,2,\nC7,0.3,96\nC8,0.2,107\nC10+,0.1,210\n";
const TUNED: &str = "out/tuned.parameters.yaml";
const LIVE: &str = "--gas methane --gas-mole-pct 50 --pressure 1000bar";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("oil.csv", OIL)
        .write("diesel.csv", DIESEL)
        .write("wat.csv", "WAT (°C)\n31\n");
    desk
}

fn half_width(desk: &Desk, arguments: &str) -> f64 {
    let wat = desk.json(&format!("wat {arguments}"));
    column(&wat, "high_K")[0] - column(&wat, "wat_K")[0]
}

/// A parameter file that leaves only the melting points uncertain.
fn stored(version: u32, variance: f64) -> String {
    format!(
        "version: {version}\nmodel: {{parameters: {{temperature_shift: 0.1}}}}\nuncertainty: {{parameters: [temperature_shift], covariance: [[{variance}]], coverage_factor: 2}}\n"
    )
}

#[test]
fn gas_that_is_added_after_a_fit_brings_the_error_under_gas() {
    let desk = desk();
    let errors = rows(&project_file("results/polymorph.errors.csv"));
    let with_gas = number(find(&errors, "kind", "wax with gas"), "half_width");
    desk.write("fit.yaml", stored(3, 1e-4));
    let fitted = "oil.csv --params fit.yaml --threshold 0.1";
    assert!(half_width(&desk, fitted) < 0.1);
    near(
        half_width(&desk, &format!("{fitted} {LIVE}")),
        with_gas,
        1.5,
    );

    let grid =
        "--gas methane --gas-mole-pct 50 --min-pressure 900bar --max-pressure 1000bar --points 2";
    let cloud_point = |percentile: f64| {
        desk.ok(&format!(
            "export oil.csv --params fit.yaml {grid} --percentile {percentile} --out t.wax"
        ));
        number(&desk.rows("t.csv")[0], "cloud_point_C")
    };
    near(cloud_point(97.5) - cloud_point(50.0), with_gas, 1.5);

    desk.write("old.yaml", stored(2, 1e-4));
    assert!(half_width(&desk, &format!("oil.csv --params old.yaml {LIVE}")) < 0.1);
}

#[test]
fn an_earlier_edition_keeps_even_a_useless_band() {
    let desk = desk();
    desk.write("old.yaml", stored(2, 1e4))
        .write("new.yaml", stored(3, 1e4));
    assert!(half_width(&desk, "diesel.csv --params old.yaml") > 100.0);
    says(
        &desk.ok("wat diesel.csv --params new.yaml").err,
        &["almost free"],
    );
}

#[test]
fn n_paraffins_never_exceed_the_stated_paraffins() {
    let desk = desk();
    for (arguments, content) in [("diesel.csv --density 0.80", 40.0), ("oil.csv", 2.0)] {
        let ran = desk.ok(&format!(
            "characterise {arguments} --paraffin-content {content} --csv"
        ));
        let fluid = rows(&ran.out);
        let chains = fluid
            .iter()
            .filter(|row| row["component"].starts_with("n-C"));
        let total: f64 = chains.map(|row| number(row, "mass_pct")).sum();
        assert!(total <= content && total > 0.3 * content, "{total}");
        says(&ran.err, &["capped by the stated paraffin content"]);
    }
    says(
        &desk.ok("characterise diesel.csv --density 0.80").err,
        &["70 %", "clipped"],
    );
    assert!(!desk.ok("characterise diesel.csv").err.contains("clipped"));
}

#[test]
fn neither_a_trace_nor_free_gas_changes_the_kind_of_fluid() {
    let desk = desk();
    desk.write(
        "short.csv",
        "cumulative_vol_pct,TBP_C\n5,245.5\n50,295\n95,344.5\n",
    );
    let said = |fluid: &str| {
        desk.ok(&format!(
            "validate wat.csv --fluids {fluid} --instrument cloud-point"
        ))
        .err
    };
    let of_diesel = said("short.csv");
    assert!(
        !of_diesel.contains("too dark") && !of_diesel.contains("n-C50"),
        "{of_diesel}"
    );
    says(&said("oil.csv"), &["too dark", "n-C50"]);

    let [less, more] = [95, 99].map(|percent| {
        let gas = format!("--gas methane --gas-mole-pct {percent} --pressure 20bar");
        half_width(&desk, &format!("oil.csv {gas} --threshold 0.5"))
    });
    near(more, less, 1.0);
}

#[test]
fn solid_in_a_gas_with_no_liquid_is_named() {
    const DRY: &str = "a gas with no liquid";
    let desk = desk();
    desk.write("gas.csv", LEAN_GAS);
    let wat = |bar: u32| {
        desk.ok(&format!("wat gas.csv --threshold 0.1 --pressure {bar}bar"))
            .err
    };
    assert!(!wat(100).contains(DRY));
    says(&wat(250), &[DRY]);
    for line in [
        "curve gas.csv --pressure 250bar --temperature 60C",
        "envelope gas.csv --max-pressure 250bar --points 2 --model polymorph-1",
    ] {
        says(&desk.ok(line).err, &[DRY]);
    }
}

#[test]
fn an_earlier_edition_is_named_wherever_it_matters() {
    const EARLIER: &str = "an earlier release's";
    let desk = desk();
    says(
        &desk.ok("check oil.csv --model polymorph-2").out,
        &["8.4 %", EARLIER],
    );
    desk.ok("tune oil.csv --measured wat.csv --model polymorph-2");
    says(
        &desk
            .ok(&format!("export {TUNED} --points 2 --out t.wax"))
            .err,
        &[EARLIER],
    );
    let said = desk.ok(&format!("wat {TUNED} --model polymorph")).err;
    says(
        &said,
        &[
            EARLIER,
            "takes the place of the default model",
            "the tail is invented",
        ],
    );
    assert!(!said.contains("only a tuning"));

    desk.write("chains.csv", "component,mass_pct\nn-C10..n-C30,8\n");
    let oil = "chains.csv --molar-mass 200";
    for line in [
        format!("wat {oil} --instrument dsc"),
        format!("validate wat.csv --fluids {oil} --instrument microscope"),
        format!("validate wat.csv --fluids {oil}"),
    ] {
        says(
            &desk.ok(&format!("{line} --model polymorph-2")).err,
            &[EARLIER],
        );
        assert!(!desk.ok(&line).err.contains(EARLIER), "{line}");
    }
}

#[test]
fn a_table_without_its_model_is_taken_for_an_old_one() {
    let desk = desk();
    desk.ok("export diesel.csv --points 2 --out new.wax");
    desk.write("old.wax", desk.read("new.wax").replace("! Model:", "!"));
    let said = |name: &str| {
        let ran = desk.ok(&format!("import {name}.wax --out {name}"));
        ran.out + &ran.err
    };
    says(&said("old"), &["no `! Model:` line"]);
    assert!(!said("new").contains("export the table again"));
}

#[test]
fn a_percentile_says_when_only_its_cloud_point_is_there() {
    const FALLBACK: &str = "only the cloud point is at the percentile";
    let desk = desk();
    // More wax goes with a shorter tail here, so no likely parameters raise both it and the cloud point.
    let opposed = "version: 3
model: {parameters: {paraffin_share: 0.15, paraffin_end: 50}}
uncertainty: {parameters: [paraffin_share, paraffin_end], covariance: [[0.0009, -0.148], [-0.148, 25]], coverage_factor: 2}
";
    desk.write("opposed.yaml", opposed);
    let export = "export oil.csv --percentile 90 --points 2 --out t.wax";
    says(
        &desk.ok(&format!("{export} --params opposed.yaml")).err,
        &[FALLBACK],
    );
    assert!(!desk.ok(export).err.contains(FALLBACK));
}
