//! A tuned oil is one file.

use crate::support::*;

const TUNED: &str = "out/tuned.parameters.yaml";

#[test]
fn it_is_a_fluid_for_every_front() {
    let desk = Desk::with("fronts");
    let tuned = desk.json("tune pvt.csv --measured wax.csv");
    assert!(desk.read(TUNED).len() < 12_000);
    for fluids in [
        format!("--fluids {TUNED}"),
        format!("--fluids pvt.csv --params {TUNED}"),
    ] {
        let scored = column(
            &desk.json(&format!("validate wax.csv {fluids}"))["points"],
            "calculated",
        );
        column(&tuned["points"], "calculated")
            .into_iter()
            .zip(scored)
            .for_each(|(own, again)| near(again, own, 1e-6));
    }
    let alone = desk.json(&format!("wat {TUNED} --pressure 10MPa"));
    assert_eq!(
        alone,
        desk.json(&format!("wat pvt.csv --params {TUNED} --pressure 10MPa"))
    );
    let wat = column(&alone, "wat_K")[0];
    desk.write("c.yaml", format!("version: 1\ndatasets: {{oil: {{file: {TUNED}}}}}\nstages: {{s: {{wat: {{fluids: oil, P_MPa: 10}}}}}}\n"));
    desk.ok("run c.yaml");
    near(number(&desk.rows("out/c/s.csv")[0], "wat_K"), wat, 1e-8);
    let fluids = waxfit::Fluids::read(desk.path(TUNED), &Default::default()).unwrap();
    let of_library =
        waxfit::Model::default().wat(fluids.get("pvt").unwrap(), "10MPa".parse().unwrap());
    assert_eq!(of_library.unwrap().temperature().kelvin(), wat);
    for command in [
        "check",
        "characterise",
        "curve --points 3",
        "export --points 3 --out oil.wax",
    ] {
        desk.ok(&format!("{command} {TUNED}"));
    }
    desk.ok(&format!(
        "tune {TUNED} --measured oil_column.csv --out again"
    ));
    says(
        &desk.ok(&format!("wat {TUNED} --model sansot2005")).err,
        &["tuning", "is not used"],
    );
}

#[test]
fn it_remembers_its_recipe_and_its_own_components() {
    let desk = Desk::with("fronts");
    desk.write(
        "own.csv",
        "name,family,molar_mass_g_mol,Tc_K,Pc_MPa,acentric\nlift gas,isoparaffin,20,200,4.6,0.02\n",
    );
    for (analysis, recipe) in [
        (
            "n-C20,50\nn-C24,30\nn-C28,20",
            "--paraffin-mass-pct 5 --molar-mass 200",
        ),
        (
            "n-C20,2.5\nn-C24,1.5\nn-C28,1",
            "--molar-mass 200 --components own.csv --gas 'lift gas' --gor 30",
        ),
    ] {
        desk.write("oil.csv", format!("component,mass_pct\n{analysis}\n"));
        desk.ok(&format!("tune oil.csv {recipe} --measured oil_column.csv"));
        let solid = |fluid: &str| {
            column(
                &desk.json(&format!("curve {fluid} --temperature 0C --pressure 10MPa")),
                "solid_mass_pct",
            )[0]
        };
        let expected = solid(&format!("oil.csv {recipe} --params {TUNED}"));
        assert!(expected < 5.0);
        near(solid(&format!("oil.csv --params {TUNED}")), expected, 1e-8);
        near(solid(TUNED), expected, 1e-8);
    }
}

#[test]
fn another_oil_keeps_its_own_share_and_plus_fraction() {
    let desk = Desk::with("fronts");
    desk.ok("tune pvt.csv --measured wax.csv");
    desk.write("heavier.csv", desk.read("pvt.csv").replace("245", "320"));
    assert_eq!(
        desk.json(&format!("characterise heavier.csv --params {TUNED}")),
        desk.json("characterise heavier.csv")
    );
    let command = format!("wat heavier.csv --params {TUNED}");
    says(
        &desk.ok(&command).err,
        &["tuned on another oil", "n-paraffin content is not measured"],
    );
    let width = |rows: serde_json::Value| column(&rows, "high_K")[0] - column(&rows, "low_K")[0];
    near(
        width(desk.json(&command)),
        width(desk.json("wat heavier.csv")),
        3.0,
    );
}

#[test]
fn a_flag_wins_over_a_tuned_value_and_says_so() {
    let desk = Desk::with("fronts");
    desk.ok("tune pvt.csv --measured wax.csv");
    let command = format!("wat {TUNED} --paraffin-share 0.5");
    says(
        &desk.ok(&command).err,
        &["another recipe", "--paraffin-share"],
    );
    assert!(column(&desk.json(&command), "wat_K")[0] > desk.wat(TUNED) + 1.0);
}

#[test]
fn a_name_with_quotes_stays_text() {
    let desk = Desk::with("fronts");
    desk.write("wat.csv", "WAT (K)\n300\n");
    desk.ok("tune quote_fluids.csv --fluid 'Well \"A\" 12' --measured wat.csv");
    assert_eq!(
        desk.json(&format!("wat {TUNED}"))[0]["fluid"],
        "Well \"A\" 12"
    );
    desk.ok("run out/tune.yaml --out again");
}

#[test]
fn its_stock_tank_rule_is_kept_and_survives_another_tuning() {
    let desk = Desk::with("fronts");
    desk.write(
        "live.csv",
        "component,mole_pct\nmethane,20\npropane,30\nn-C10,44\nn-C20,3\nn-C24,2\nn-C28,1\n",
    );
    desk.write("wat.csv", "wat_K\n296\n");
    let tuned = desk.json("tune live.csv --measured wat.csv --stock-tank false");
    let scored = desk.json(&format!("validate wat.csv --fluids {TUNED}"));
    let [own, again] = [tuned, scored].map(|all| column(&all["points"], "calculated")[0]);
    near(again, own, 1e-6);
    desk.ok(&format!("tune {TUNED} --measured wat.csv --out again"));
    says(
        &desk.read("again/tuned.parameters.yaml"),
        &["stock_tank: false"],
    );
}

#[test]
fn a_stage_reads_its_analysis_and_a_fit_stores_the_recipe_that_it_used() {
    let desk = Desk::with("fronts");
    desk.write(
        "oil.csv",
        "component,mass_pct\nn-C20,2.5\nn-C24,1.5\nn-C28,1\n",
    );
    desk.write("wat.csv", "wat_K\n285\n");
    desk.ok("tune oil.csv --molar-mass 200 --measured wat.csv");
    desk.write("c.yaml", format!("version: 1
datasets:
  oil: {{file: oil.csv}}
  heavier: {{file: wat.csv, fluids: oil.csv, recipe: {{molar_mass_g_mol: 250}}}}
stages:
  s: {{wat: {{fluids: oil, model: {TUNED}}}}}
  f: {{fit: {{data: heavier, model: {TUNED}, parameters: {{temperature_shift: {{start: 0, prior: 2}}}}}}}}
"));
    desk.ok("run c.yaml");
    let wat = column(&desk.json(&format!("wat {TUNED}")), "wat_K")[0];
    near(number(&desk.rows("out/c/s.csv")[0], "wat_K"), wat, 1e-8);
    says(
        &desk.read("out/c/f.parameters.yaml"),
        &["molar_mass_g_mol: 250"],
    );
}

#[test]
fn a_model_that_is_named_is_not_replaced_and_what_a_tuning_overrides_is_refused() {
    let desk = Desk::with("fronts");
    desk.ok("tune pvt.csv --measured wax.csv");
    let wat = |flags: &str| column(&desk.json(&format!("wat {TUNED} {flags}")), "wat_K")[0];
    assert_ne!(wat("--set temperature_shift=0"), wat(""));
    desk.write("c.yaml", format!("version: 1
datasets: {{wax: {{file: wax.csv, fluids: {TUNED}}}}}
stages: {{r: {{rank: {{data: wax, models: {{untuned: {{model: polymorph}}, tuned: {{model: {TUNED}}}}}}}}}}}
"));
    desk.ok("run c.yaml");
    let rows = desk.rows("out/c/r.csv");
    assert_ne!(number(&rows[0], "aad"), number(&rows[1], "aad"));
    desk.refuses(
        &format!("wat {TUNED} --wax-content 20"),
        &["--wax-content has no effect", "is tuned"],
    );
}

#[test]
fn tuning_again_on_the_same_points_changes_nothing_and_a_rerun_renews_the_file() {
    let desk = Desk::with("fronts");
    let wat = |file: &str| column(&desk.json(&format!("wat {file}")), "wat_K")[0];
    desk.ok("tune pvt.csv --measured wax.csv");
    let again = desk.ok(&format!("tune {TUNED} --measured wax.csv --out again"));
    says(&again.err, &["starts again from the priors"]);
    let first = wat(TUNED);
    near(wat("again/tuned.parameters.yaml"), first, 1e-4);
    desk.write(
        "out/inputs/wax.csv",
        desk.read("wax.csv").replace("15,0.4", "15,0.9"),
    );
    desk.ok("run out/tune.yaml");
    assert_ne!(wat(TUNED), first);
    assert_eq!(wat(TUNED), wat("out/tune/tuned.parameters.yaml"));
}

#[test]
fn a_fitted_share_stays_with_its_oil_and_a_set_one_goes_to_any() {
    let desk = Desk::with("fronts");
    desk.write("heavy.csv", desk.read("pvt.csv").replace("245", "320"));
    desk.write(
        "c.yaml",
        "version: 1
datasets: {m: {file: wax.csv, fluids: pvt.csv}}
stages: {f: {fit: {data: m, parameters: {paraffin_share: 0.1}}}}
",
    );
    desk.ok("run c.yaml");
    let wat = |flags: &str| column(&desk.json(&format!("wat heavy.csv {flags}")), "wat_K")[0];
    let fitted = "--params out/c/f.parameters.yaml";
    near(wat(fitted), wat(""), 1e-8);
    near(
        wat(&format!("{fitted} --set paraffin_share=0.3")),
        wat("--paraffin-share 0.3"),
        1e-8,
    );
}

#[test]
fn an_uncertainty_in_other_units_than_the_files_is_pointed_out() {
    let desk = Desk::with("fronts");
    desk.write("bubble.csv", "T (°F),Bubble point (psia)\n194,2175\n");
    let said = desk
        .ok("tune pvt.csv --measured bubble.csv --uncertainty 0.2")
        .err;
    says(&said, &["--uncertainty is in K, MPa or mass %"]);
}
