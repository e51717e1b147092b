//! What catches a misread file: the warning on points that are far off, the header's row, and the summary of `check`.

use crate::support::{Desk, column, external, near, project_file, says};

const MIX: &str = "component,mass_pct\nn-C10,80\nn-C20,10\nn-C24,6\nn-C28,4\n";
const TOLUENE: &str = "datasets/jennings2005_toluene_C28.csv";

/// The warnings on points that are far off.
fn far_off(desk: &Desk, line: &str) -> Vec<String> {
    let warnings = desk.ok(line).err;
    let lines = warnings.lines().filter(|line| line.contains(", far "));
    lines.map(String::from).collect()
}

#[track_caller]
fn warns_once(desk: &Desk, line: &str, phrases: &[&str]) {
    let warnings = far_off(desk, line);
    assert_eq!(warnings.len(), 1, "{line}: {warnings:?}");
    says(&warnings[0], phrases);
}

fn with_points(points: &str) -> Desk {
    let desk = Desk::new();
    desk.write("mix.csv", MIX).write("p.csv", points);
    desk
}

#[test]
fn each_slip_is_worked_out_with_a_band_and_without() {
    let slips = [
        ("WAT_C\n75\n", "unit is °F"),
        ("WAT_F\n24\n", "unit is °C"),
        ("WAT_C\n-24\n", "wrong sign"),
        ("WAT_C\n-3\n", "pour point"),
        ("P_MPa,WAT_C\n200,28\n300,30\n", "unit is bar"),
        (
            "P_bar,WAT_C\n25,60\n",
            "temperature and pressure are swapped",
        ),
        (
            "T_C,solid_mass_pct\n15,0.03\n5,0.08\n-5,0.16\n",
            "too small by a factor of 100",
        ),
        ("T_C,solid_mass_pct\n15,97\n5,92\n-5,84\n", "the liquid's"),
        (
            "T_C,solid_mass_pct\n13.5,0\n",
            "temperature and amount are swapped",
        ),
        ("T_C,solid_mass_pct\n59,3\n41,8\n23,16\n", "unit is °F"),
    ];
    for (points, cause) in slips {
        for model in ["polymorph", "sansot2005"] {
            let line = format!("validate p.csv --fluids mix.csv --model {model}");
            warns_once(&with_points(points), &line, &["p.csv: line ", cause]);
        }
    }
}

/// Jennings and Weispfennig's solubilities, under wrong headers.
#[test]
fn a_misread_composition_is_worked_out() {
    let right = project_file(TOLUENE);
    let swapped = right.replace("w_toluene,w_octacosane", "w_octacosane,w_toluene");
    let slips = [
        (right.replace("w_", "x_"), "by mass and not by moles"),
        (swapped, "components' columns are swapped"),
        (
            "w_toluene,w_octacosane,T_K\n0.33,0.67,283.15\n".into(),
            "too large by a factor of 100",
        ),
    ];
    for model in ["polymorph", "coutinho2000"] {
        let line = format!("validate p.csv --model {model}");
        assert_eq!(far_off(&with_points(&right), &line), [""; 0]);
        for (points, cause) in &slips {
            warns_once(&with_points(points), &line, &[cause]);
        }
    }
}

#[test]
fn many_points_share_one_warning_and_a_lone_one_is_named() {
    let line = "validate p.csv --fluids mix.csv";
    let many = with_points(&format!("WAT_C\n{}", "75\n".repeat(300)));
    warns_once(&many, line, &["300 of 300", "lines 2, 3,", "°F"]);
    let one = with_points("WAT_C\n24\n23\n25\n75\n24\n");
    warns_once(&one, line, &["p.csv: line 5: the WAT is 348.1 K", "°F"]);
}

#[test]
fn a_poor_model_a_bound_and_a_stated_uncertainty_cast_no_doubt() {
    let line = "validate p.csv --fluids mix.csv";
    let desk = with_points("WAT_C\n24\n");
    let poor = format!("{line} --model coutinho2000 --set temperature_shift=25");
    assert!(desk.json(&poor)["aad"].as_f64().unwrap() > 18.0);
    assert_eq!(far_off(&desk, &poor), [""; 0]);
    for points in ["Pour point (C)\n-10\n", "WAT_C,u_T_K\n50,10\n"] {
        assert_eq!(far_off(&with_points(points), line), [""; 0], "{points}");
    }
}

/// One of the CRC's jet fuels has its first crystal over 20 K above its freezing point.
#[test]
fn a_trace_of_long_chains_casts_no_doubt() {
    let line = "validate datasets/crc_av3322_wat.csv --fluids datasets/crc_av3322_fluids.csv --threshold 0";
    assert_eq!(far_off(&Desk::new(), line), [""; 0]);
}

#[test]
fn stages_and_tunings_warn_even_if_the_fit_absorbs_the_slip() {
    let desk = with_points("WAT_C\n-24\n-24.5\n");
    let stages = [
        "validate: {data: p}",
        "fit: {data: p, parameters: {temperature_shift: 0}, starts: 1}",
    ];
    for stage in stages {
        let datasets = "{p: {file: p.csv, fluids: mix.csv}}";
        desk.write(
            "c.yaml",
            format!("version: 1\ndatasets: {datasets}\nstages:\n  s:\n    {stage}\n"),
        );
        warns_once(&desk, "run c.yaml", &["p.csv: line 3", "wrong sign"]);
    }
    warns_once(
        &desk,
        "tune mix.csv --measured p.csv --out tuned",
        &["p.csv: line 3", "wrong sign"],
    );
}

/// The fit starts from a model that is too warm, and so sees nothing wrong with the warm point at first.
#[test]
fn a_warning_before_a_fit_hides_none_on_another_file() {
    let desk = with_points(&format!("WAT_C\n{}55\n", "24\n".repeat(9)));
    let datasets = "{p: {file: [p.csv, q.csv], fluids: mix.csv}}";
    let fit = "{data: p, model: {preset: polymorph, parameters: {temperature_shift: 25}}, parameters: {temperature_shift: 0}, starts: 1}";
    desk.write("q.csv", "WAT_C\n-24\n").write(
        "c.yaml",
        format!("version: 1\ndatasets: {datasets}\nstages:\n  s:\n    fit: {fit}\n"),
    );
    let warnings = far_off(&desk, "run c.yaml");
    assert_eq!(warnings.len(), 2, "{warnings:?}");
    says(&warnings.concat(), &["q.csv: line 2", "p.csv: line 11"]);
}

#[test]
fn a_row_of_data_is_never_the_header() {
    let desk = Desk::with("net");
    desk.refuses(
        "wat no_header.xlsx --basis mass_pct",
        &["line 2", "no header"],
    );
    let headless = [
        "n-C10,80\nn-C20,15\nn-C30,5\n",
        "My oil\nn-C10,80\nn-C20,15\nn-C30,5\n",
        "n-C9,trace\nn-C10,80\nn-C20,20\n",
        "n-C10,80\nn-C12,n.d.\nn-C20,20\n",
        "n-C20,20\nsolvent,75\nn-C30,5\n",
        "n-paraffin,10,80\nn-paraffin,20,15\naromatic,10,5\n",
    ];
    for table in headless {
        desk.write("f.csv", table)
            .refuses("wat f.csv --basis mass_pct", &["no header"]);
    }
    let expected = desk.write("mix.csv", MIX).wat("mix.csv");
    for header in [",mass_pct", ",Weight %", "Report 7\n,Oil A (wt%)"] {
        desk.write("f.csv", MIX.replace("component,mass_pct", header));
        near(desk.wat("f.csv"), expected, 1e-9);
    }
    let tidy = desk.read("blank_header.csv").replacen(',', "Component,", 1);
    near(
        desk.write("tidy.csv", tidy).wat("tidy.csv"),
        desk.wat("blank_header.csv"),
        1e-9,
    );
}

#[test]
fn lists_in_cells_are_refused_for_what_they_are() {
    let desk = Desk::with("net");
    desk.write(
        "mapping.csv",
        "mixture,T_K\n\"{'nC12': 0.6, 'nC20': 0.4}\",290\n",
    );
    desk.write(
        "joined.csv",
        "components,fractions,T_K\nnC12|nC20,0.6|0.4,290\n",
    );
    for line in [
        "check list_cells.csv",
        "wat list_cells.csv",
        "validate list_cells.csv",
        "validate mapping.csv",
        "validate joined.csv",
    ] {
        desk.refuses(line, &["line 2", "a list in each cell", "w_n-C20"]);
    }
}

#[test]
fn only_the_liquids_composition_is_a_liquidus() {
    let desk = Desk::with("net");
    let gas = desk.read("gas_fraction.xml");
    desk.refuses("validate gas_fraction.xml", &["of a gas"]);
    desk.write(
        "fluid.xml",
        gas.replace(">Gas<", ">Fluid (supercritical or subcritical phases)<"),
    );
    desk.refuses("validate fluid.xml", &["of a gas"]);
    desk.write(
        "liquid.xml",
        gas.replace("<ePropPhase>Gas", "<ePropPhase>Liquid"),
    );
    assert_eq!(desk.json("check liquid.xml")["holds"], "measurements");
}

#[test]
fn each_of_many_samples_keeps_its_own_column() {
    const SAMPLES: usize = 300;
    let across = |cell: &dyn Fn(usize) -> String| Vec::from_iter((0..SAMPLES).map(cell)).join(",");
    let table = format!(
        ",{}\ncomponent,{}\nn-C10,{}\nn-C20,{}\n",
        across(&|k| format!("Oil {k}")),
        across(&|_| "mole %".into()),
        across(&|k| (100.0 - k as f64 / 4.0).to_string()),
        across(&|k| (k as f64 / 4.0).to_string())
    );
    let desk = Desk::new();
    let masses = column(
        &desk.write("f.csv", table).json("check f.csv")["fluids"],
        "molar_mass_g_mol",
    );
    assert_eq!(masses.len(), SAMPLES);
    for (k, mass) in masses.into_iter().enumerate() {
        near(mass, 142.28 + 140.27 * k as f64 / 400.0, 0.02);
    }
    let summary = desk.ok("check f.csv").out;
    assert!(summary.lines().count() < 40, "{summary}");
    says(&summary, &["288 more fluids", "289 more columns"]);
}

#[test]
fn check_leads_with_a_summary_and_keeps_the_rows_for_the_asking() {
    let desk = Desk::new();
    let line = "check datasets/dasilva2017_curve.csv";
    let summary = desk.ok(line).out;
    says(
        &summary,
        &["1.9 to 29.5", "Assumed or left out", "solid wax", "--full"],
    );
    let full = desk.ok(&format!("{line} --full")).out;
    assert_eq!(summary.matches("solid = ").count(), 0);
    assert_eq!(full.matches("solid = ").count(), 20);
    assert!(full.find("Assumed") < full.find("solid = "));
    assert_eq!(desk.json(line)["rows"].as_array().unwrap().len(), 20);
}

#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn a_pvt_report_is_checked_in_a_screenful() {
    let report = external().join("files/pvt_report.xlsx");
    let summary = Desk::new().ok(&format!("check '{}'", report.display())).out;
    assert!(summary.lines().count() <= 40, "{summary}");
    says(&summary, &["Reservoir Fluid", "beside the table"]);
}
