//! Solutes and solvents of one's own. The compounds here are synthetic, but for the shipped esters.

use crate::support::*;

const R: f64 = 8.314_462_618;
const OWN: &str = "--components own.csv";
const IDEAL: &str = "fluid: ideal, solids: [pure]";
const COMPONENTS: &str = "\
name,family,molar_mass_g_mol,Tm_K,dHm_J_mol,Ttr_K,dHtr_J_mol,dCp_J_mol_K,Tc_K,Pc_MPa,acentric,V25_cm3_mol
acid,other,256,335,50000,,,,,,,
twofold,other,240,330,30000,310,12000,80,,,,
measured,other,200,320,40000,,,,750,1.9,0.85,225
ring,aromatic,178,372,16500,,,,,,,
spirit,other,46,,,,,,,,,
ketone,other,58,,,,,,508,4.7,0.3,74
";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("own.csv", COMPONENTS);
    desk
}

/// Writes a binary and a model, and returns the arguments that name them.
fn binary(desk: &Desk, solute: &str, x: f64, solvent: &str, model: &str) -> String {
    let rest = 1.0 - x;
    desk.write(
        "mix.csv",
        format!("component,mole_fraction\n{solute},{x}\n{solvent},{rest}\n"),
    );
    desk.write("model.yaml", format!("version: 3\nmodel: {{{model}}}\n"));
    format!("mix.csv {OWN} --params model.yaml")
}

/// Schröder's ideal solubility.
fn solubility(temperature: f64, melting: f64, enthalpy: f64) -> f64 {
    (-enthalpy / R * (1.0 / temperature - 1.0 / melting)).exp()
}

fn of_acid(temperature: f64) -> f64 {
    solubility(temperature, 335.0, 50_000.0)
}

fn of_twofold(temperature: f64) -> f64 {
    let ratio = 330.0 / temperature;
    solubility(temperature, 330.0, 30_000.0)
        * solubility(temperature.min(310.0), 310.0, 12_000.0)
        * (80.0 / R * (ratio - 1.0 - ratio.ln())).exp()
}

#[test]
fn a_solute_freezes_as_a_pure_crystal_in_every_model_with_pure_solids() {
    let desk = desk();
    for model in [
        "preset: polymorph",
        "preset: polymorph-1",
        "preset: multisolid",
        "preset: provost1998-nrtl",
        "preset: won1986, solids: [pure]",
        "preset: ghafourian2026, solids: [wilson, pure]",
    ] {
        let mix = binary(
            &desk,
            "acid",
            of_acid(300.0),
            "spirit",
            &format!("{model}, fluid: ideal"),
        );
        let answer = desk.json(&format!("wat {mix}"));
        near(column(&answer, "wat_K")[0], 300.0, 1e-4);
        says(&answer.to_string(), &["pure crystal"]);
    }
}

#[test]
fn a_transition_counts_only_below_its_temperature_and_a_heat_capacity_always() {
    let desk = desk();
    for temperature in [329.0, 315.0, 305.0, 270.0] {
        let mix = binary(&desk, "twofold", of_twofold(temperature), "spirit", IDEAL);
        near(desk.wat(&mix), temperature, 1e-4);
    }
}

#[test]
fn a_melting_point_rises_by_the_slope_whatever_the_transition() {
    let desk = desk();
    let straight = "parameters: {ordered_slope: 0.1, slope_flattening: 0}";
    let mix = binary(
        &desk,
        "twofold",
        1.0,
        "spirit",
        &format!("{IDEAL}, {straight}"),
    );
    near(desk.wat(&format!("{mix} --pressure 10.1MPa")), 331.0, 0.002);
}

#[test]
fn parameters_and_formulas_reach_a_solute_that_they_name() {
    let desk = desk();
    let x = solubility(300.0, 340.0, 25_600.0);
    let set = "parameters: {melting_temperature/acid: 340, melting_enthalpy/acid: 25600}";
    let stated = "formulas: {melting_temperature/acid: '340', melting_enthalpy/acid: a*M}, parameters: {a: 100}";
    for values in [set, stated] {
        let mix = binary(&desk, "acid", x, "spirit", &format!("{IDEAL}, {values}"));
        near(desk.wat(&mix), 300.0, 1e-4);
    }
    let of_alkanes =
        "formulas: {melting_enthalpy: a*n}, parameters: {a: 3000, temperature_shift: 5}";
    let mix = binary(
        &desk,
        "acid",
        of_acid(300.0),
        "spirit",
        &format!("{IDEAL}, {of_alkanes}"),
    );
    near(desk.wat(&mix), 300.0, 1e-4);
    let of_carbons = "formulas: {melting_enthalpy/acid: a*n}, parameters: {a: 3000}";
    let mix = binary(
        &desk,
        "acid",
        0.1,
        "spirit",
        &format!("{IDEAL}, {of_carbons}"),
    );
    says(&said(&desk, &mix), &["`carbon_number`", "`acid` lacks"]);
}

#[test]
fn a_curve_follows_the_lever_rule_and_ends_at_the_eutectic() {
    let desk = desk();
    let mix = binary(&desk, "acid", 0.8, "measured", IDEAL);
    desk.ok(&format!("curve {mix} --temperature 334K,322K,290K"));
    let rows = desk.rows("out/curve.csv");
    let solid = |kelvin: f64| {
        let is_there = |row: &&Row| (number(row, "T_K") - kelvin).abs() < 1e-6;
        number(rows.iter().find(is_there).unwrap(), "solid_mass_pct")
    };
    let crystals = 1.0 - 0.2 / (1.0 - of_acid(322.0));
    near(solid(334.0), 0.0, 1e-9);
    near(
        solid(322.0),
        100.0 * crystals * 256.0 / (0.8 * 256.0 + 0.2 * 200.0),
        1e-3,
    );
    near(solid(290.0), 100.0, 1e-6);
}

#[test]
fn a_fit_recovers_the_melting_data_and_gives_the_solubility() {
    let desk = desk();
    let truth = |temperature: f64| solubility(temperature, 337.0, 44_000.0);
    let points = [280.0, 295.0, 310.0, 325.0].map(|t| format!("{},spirit,{t}\n", truth(t)));
    desk.write(
        "points.csv",
        format!("x_acid,solvent,T_K\n{}", points.concat()),
    );
    desk.write(
        "fit.yaml",
        "version: 1
components: [own.csv]
model: {fluid: ideal}
datasets:
  points: {file: points.csv}
  acid: {moles: {acid: {acid: 1}}}
stages:
  melting: {fit: {data: points, starts: 1, parameters: {melting_temperature/acid: {}, melting_enthalpy/acid: {}}}}
  line: {solubility: {solutes: acid, solvent: ketone, T_K: 300, model: melting}}
",
    );
    desk.ok("run fit.yaml");
    let fitted = desk.rows("out/fit/melting.csv");
    near(number(&fitted[0], "value"), 337.0, 1e-3);
    near(number(&fitted[1], "value"), 44_000.0, 1.0);
    near(
        number(
            &desk.rows("out/fit/melting.points.csv")[0],
            "solute_fraction",
        ),
        truth(280.0),
        1e-6,
    );
    near(
        number(&desk.rows("out/fit/line.csv")[0], "solute_fraction"),
        truth(300.0),
        1e-5,
    );
}

/// All that `wat` prints, with its lines joined.
fn said(desk: &Desk, arguments: &str) -> String {
    let ran = Ran::from(desk.command(&format!("wat {arguments}")).output().unwrap());
    (ran.out + &ran.err)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_part_that_needs_what_a_compound_lacks_refuses_it_by_name() {
    let desk = desk();
    for (liquid, lacked) in [
        ("joined", "`groups`"),
        ("flory-unifac", "`groups`"),
        ("uniquac", "`groups`"),
        ("wilson", "`V25_cm3_mol`"),
        ("peng-robinson", "`Tc_K`"),
        ("regular", "for hydrocarbons"),
    ] {
        let mix = binary(&desk, "n-C28", 0.01, "spirit", &format!("fluid: {liquid}"));
        says(&said(&desk, &mix), &["`spirit`", lacked, "`fluid: ideal`"]);
    }
    let mix = binary(
        &desk,
        "acid",
        of_acid(300.0),
        "spirit",
        "preset: multisolid, fluid: ideal",
    );
    near(desk.wat(&format!("{mix} --pressure 0.1MPa")), 300.0, 1e-4);
    says(
        &said(&desk, &format!("{mix} --pressure 20MPa")),
        &["`poynting`", "`acid` lacks"],
    );
    let mix = binary(&desk, "measured", 0.9, "methane", "preset: multisolid");
    says(&said(&desk, &mix), &["kij/measured/methane"]);
}

#[test]
fn what_is_assumed_of_a_solute_is_said() {
    let desk = desk();
    let mix = binary(&desk, "measured", 0.9, "ketone", "preset: multisolid");
    near(desk.wat(&mix), 317.8, 0.5);
    says(&said(&desk, &mix), &["`kij/measured`"]);
    let mix = binary(&desk, "acid", 0.5, "spirit", IDEAL);
    says(
        &said(&desk, &format!("{mix} --pressure 20MPa")),
        &["`acid` rises", "`ordered_slope`"],
    );
    let mix = binary(&desk, "ring", 0.5, "n-C20", "preset: coutinho2006");
    says(&said(&desk, &mix), &["`ring` can freeze", "no pure solids"]);
    let mix = binary(&desk, "ring", 0.5, "toluene", "preset: coutinho2006");
    says(&said(&desk, &mix), &["`ring` can freeze", "no pure solids"]);
    let mix = binary(
        &desk,
        "acid",
        0.5,
        "spirit",
        "fluid: ideal, parameters: {melting_temperature/spirit: 200}",
    );
    says(&said(&desk, &mix), &["`spirit` never freezes"]);
}

#[test]
fn the_librarys_solvents_freeze_only_where_they_did() {
    let desk = Desk::new();
    desk.write("mix.csv", "component,mole_pct\nbenzene,98\nn-C13,2\n");
    desk.write("copy.csv", project_file("datasets/components.csv"));
    for table in ["", "--components copy.csv"] {
        says(
            &said(&desk, &format!("mix.csv {table}")),
            &["solvent crystal"],
        );
        assert!(desk.wat(&format!("mix.csv {table} --model multisolid")) < 260.0);
    }
}

#[test]
fn a_fluid_table_may_repeat_the_family() {
    let desk = desk();
    let mix = binary(&desk, "acid", 0.5, "spirit", IDEAL);
    let plain = desk.wat(&mix);
    desk.write(
        "mix.csv",
        "component,family,mole_pct\nacid,other,50\nspirit,other,50\n",
    );
    near(desk.wat(&mix), plain, 1e-9);
}

#[test]
fn an_impossible_row_is_refused_with_its_line() {
    let desk = desk();
    let mix = binary(&desk, "acid", 0.5, "n-C7", IDEAL);
    for (row, phrase) in [
        ("acid,other,16,,335,50000,,,", "`molar_mass_g_mol`"),
        ("acid,ester,,256,335,50000,,,", "other"),
        ("acid,other,,256,335,50000,300,,", "`dHtr_J_mol`"),
        ("acid,other,,256,335,50000,340,5000,", "`Ttr_K`"),
        ("acid,other,,256,,,,,80", "does not melt"),
        ("acid,n-paraffin,20,,310,50000,,,80", "n-alkane"),
    ] {
        let header = "name,family,carbon_number,molar_mass_g_mol,Tm_K,dHm_J_mol,Ttr_K,dHtr_J_mol,dCp_J_mol_K";
        desk.write("own.csv", format!("{header}\n{row}\n"));
        desk.refuses(&format!("wat {mix}"), &["line 2", phrase]);
    }
}

#[test]
fn the_esters_enthalpies_predict_their_ternaries() {
    let desk = Desk::new();
    desk.ok("run configs/esters.yaml");
    let points = desk.rows("out/esters/predicted.points.csv");
    assert!(points.iter().all(|row| row["form"] == "pure crystal"));
    // From a separate least-squares fit of Schröder's equation to the same points.
    let fitted = desk.rows("out/esters/enthalpies.csv");
    assert_eq!(fitted.len(), 4);
    for (row, enthalpy) in fitted.iter().zip([37_294.0, 53_300.0, 66_752.0, 31_585.0]) {
        near(number(row, "value"), enthalpy, 10.0);
    }
    for (file, aad) in [("fpe2012", 0.803), ("fpe2013", 1.226)] {
        let own = points.iter().filter(|row| row["file"].contains(file));
        let deviations: Vec<f64> = own.map(|row| number(row, "deviation").abs()).collect();
        assert_eq!(deviations.len(), 36);
        near(deviations.iter().sum::<f64>() / 36.0, aad, 0.002);
    }
}
