//! The files of `tests/cases`: each is read rightly, or refused with its cause.

use crate::support::*;
use serde_json::Value;

fn points(desk: &Desk, arguments: &str) -> Value {
    desk.json(&format!("validate {arguments}"))["points"].clone()
}

#[test]
fn an_untidy_fluid_is_its_tidy_twin() {
    let desk = Desk::with_cases();
    let twins = [
        ("lumps.csv", "lumps.csv", "", 0.05),
        ("simulator.e300", "lumps.csv", "", 0.05),
        ("last_cut.csv", "last_cut.csv", "", 1e-9),
        (
            "nparaffin_plus.csv",
            "nparaffin_plus.csv",
            "--molar-mass 220",
            0.5,
        ),
        ("mw_header.csv", "mw_header.csv", "", 1e-6),
        (
            "cuts_flag.csv",
            "mw_header.csv",
            "--paraffin-share 0.15",
            1e-6,
        ),
        ("summary_rows.csv", "summary_rows.csv", "", 1e-9),
        (
            "percent_cells.xlsx",
            "percent_cells.csv",
            "--molar-mass 162.9",
            1e-6,
        ),
        ("merged_cells.xlsx", "merged_cells.xlsx", "", 1e-9),
        ("plus_mw.csv", "plus_mw.csv", "", 0.05),
    ];
    for (file, tidy, flags, tolerance) in twins {
        near(
            desk.wat(&format!("{file} {flags}")),
            desk.wat(&format!("tidy/{tidy} {flags}")),
            tolerance,
        );
    }
    near(desk.wat("water.csv"), desk.wat("zero_row.csv"), 1e-9);
}

#[test]
fn what_is_assumed_or_left_out_is_said() {
    let desk = Desk::with_cases();
    let notices = [
        ("last_cut.csv", "plus fraction C10+"),
        ("cuts_flag.csv", "taken as pure n-alkanes"),
        ("summary_rows.csv", "`C7+` only adds up other rows"),
        ("water.csv", "`water` is left out"),
        ("tail_wat.csv", "from C30 up"),
    ];
    for (arguments, notice) in notices {
        says(&desk.ok(&format!("wat {arguments}")).err, &[notice]);
    }
    says(
        &desk.ok("validate lab_cells.csv --fluids oil.csv").err,
        &["line 2", "counts as zero"],
    );
    says(
        &desk.ok("validate other_pressure.csv --fluids oil.csv").err,
        &["carried along", "Bubble point"],
    );
}

#[test]
fn density_and_wax_content_set_the_share_of_paraffin() {
    let desk = Desk::with_cases();
    let seen = column(&desk.json("wat density.csv"), "detectable_K");
    assert!(seen[0] > seen[1] + 10.0);
    let with_wax = |percent: f64| {
        column(
            &desk.json(&format!("wat tail_wat.csv --wax-content {percent}")),
            "detectable_K",
        )[0]
    };
    assert!(with_wax(12.0) > with_wax(1.0) + 5.0);
    near(
        desk.wat("tail_wat.csv --density 35API"),
        desk.wat("tail_wat.csv --density 849.0kg/m3"),
        0.01,
    );
}

#[test]
fn an_invented_tail_moves_the_first_crystal_but_not_the_detectable_wat() {
    let desk = Desk::with_cases();
    let [short, long] =
        [60, 100].map(|end| desk.json(&format!("wat tail_wat.csv --extend-to {end}")));
    assert!(column(&long, "wat_K")[0] > column(&short, "wat_K")[0] + 5.0);
    near(
        column(&long, "detectable_K")[0],
        column(&short, "detectable_K")[0],
        1.0,
    );
}

#[test]
fn the_gamma_split_keeps_the_mass_and_is_the_exponential_one_at_a_shape_of_one() {
    let desk = Desk::with_cases();
    near(
        desk.wat("tail_wat.csv --split gamma"),
        desk.wat("tail_wat.csv"),
        0.05,
    );
    assert!(desk.wat("zero_row.csv --gamma-shape 2") < desk.wat("zero_row.csv") - 2.0);
    let molar_mass = |flags: &str| {
        column(
            &desk.json(&format!("check tail_wat.csv {flags}"))["fluids"],
            "molar_mass_g_mol",
        )[0]
    };
    near(molar_mass("--gamma-shape 2"), molar_mass(""), 1e-9);
}

#[test]
fn each_of_these_is_one_fluid() {
    let desk = Desk::with_cases();
    for arguments in [
        "htgc_columns.csv --molar-mass 220",
        "pvt_names.csv",
        "gcxgc.csv",
        "boiling_cuts.csv",
        "blocks.xlsx",
    ] {
        assert_eq!(
            column(&desk.json(&format!("wat {arguments}")), "wat_K").len(),
            1,
            "{arguments}"
        );
    }
    let fluid = rows(&desk.ok("characterise --csv units.csv --molar-mass 220").out);
    near(
        number(find(&fluid, "component", "n-C12"), "mass_pct"),
        0.5,
        1e-9,
    );
    assert_eq!(
        find(&fluid, "component", "Pristane")["family"],
        "isoparaffin"
    );
    let fluid = rows(&desk.ok("characterise --csv gcxgc.csv").out);
    near(
        number(find(&fluid, "component", "C3-Benzene"), "molar_mass_g_mol"),
        120.19,
        0.01,
    );
    assert_eq!(desk.json("wat hash_name.csv")[0]["fluid"], "#A1");
}

#[test]
fn what_a_table_measures_follows_from_its_evidence() {
    let desk = Desk::with_cases();
    assert!(
        points(&desk, "curve_as_wat.csv --fluids oil.csv")
            .as_array()
            .unwrap()
            .iter()
            .all(|point| point["quantity"] == "solid")
    );
    for file in ["other_pressure.csv", "yield_stress.csv"] {
        assert_eq!(
            column(&points(&desk, &format!("{file} --fluids oil.csv")), "P_MPa"),
            [0.101325]
        );
    }
    near(
        column(
            &points(&desk, "pressure_ignored.csv --fluids oil.csv"),
            "P_MPa",
        )[0],
        19.6133,
        1e-9,
    );
    desk.refuses(
        "validate uncached_formulas.xlsx --fluids oil.csv",
        &["line 2", "formula with no stored value"],
    );
    desk.refuses(
        "validate dsc_as_wat.txt --fluids oil.csv",
        &["heat-flow trace"],
    );
    desk.refuses("validate swapped.csv", &["swapped"]);

    let refusals = [
        ("T (°C),Deposit (%)\n20,3\n", "not clearly the solid"),
        (
            "T (°C),Dissolved wax (wt%)\n20,3\n",
            "not clearly the solid",
        ),
        (
            "T (°C),Viscosity (cP)\n40,5\n30,8\n20,30\n",
            "look like a scan",
        ),
        (
            "T_C,solid_mass_pct\n25,1\n15,\n5,9\n",
            "inside the wax curve",
        ),
        (
            "WAT (°C),Xyz (bar)\n30,100\n",
            "does not say that the rows were measured at it",
        ),
        (
            "Flash point temperature (°C)\n12\n",
            "no column is a temperature",
        ),
    ];
    for (table, cause) in refusals {
        desk.write("p.csv", table)
            .refuses("validate p.csv --fluids oil.csv", &[cause]);
    }
    for table in [
        "WAT at 100 bar (°C)\n30\n",
        "Pressure: 100 bar\nWAT (°C),Wax content (wt%)\n30,12\n",
        "Gauge pressure (bar),T_C\n98.98675,30\n",
    ] {
        let read = points(desk.write("p.csv", table), "p.csv --fluids oil.csv");
        near(column(&read, "P_MPa")[0], 10.0, 1e-9);
        near(column(&read, "measured")[0], 303.15, 1e-9);
    }
}

#[test]
fn parquet_columns_of_any_type_are_read() {
    let desk = Desk::with_cases();
    for file in ["timestamp", "int8", "decimal"] {
        assert_eq!(
            column(&points(&desk, &format!("{file}.parquet")), "measured")[1..],
            [293.5, 300.7]
        );
    }
}

#[test]
fn thermoml_gives_liquidus_points_alone() {
    let desk = Desk::with_cases();
    assert_eq!(column(&points(&desk, "solidus.xml"), "measured"), [282.0]);
    assert_eq!(column(&points(&desk, "uncertainty.xml"), "u_T_K"), [1.0]);
    assert_eq!(column(&points(&desk, "boundary.xml"), "P_MPa"), [50.0]);
    assert_eq!(
        column(&points(&desk, "mixed_solvent.xml"), "x_toluene"),
        [0.25]
    );
}

#[test]
fn nothing_vanishes_and_nothing_is_set_twice() {
    let desk = Desk::with_cases();
    desk.ok("run solubility_rows.yaml");
    let statuses: Vec<String> = desk
        .rows("out/solubility_rows/line.csv")
        .iter()
        .map(|row| row["status"].clone())
        .collect();
    assert_eq!(statuses, ["ok", "ok", "out of range", "out of range"]);
    assert_eq!(
        points(&desk, "guarded_name.csv --fluids guarded_name_fluids.csv")[0]["fluid"],
        "-5C cut"
    );
    desk.refuses(
        "wat pair.csv --model sansot2005 --set kij/methane/n-C10=0.15 --set kij/n-C10/methane=0",
        &["twice"],
    );
    desk.refuses(
        "wat oil.csv --model provost1998-nrtl --set nrtl_dg12/C28/C7=1 --set nrtl_dg21/C7/C28=2",
        &["twice"],
    );
}
