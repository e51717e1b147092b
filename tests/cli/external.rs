//! Third parties' data, read in place.

use crate::support::*;

fn desk() -> Desk {
    let mut desk = Desk::new();
    desk.external = Some(external());
    desk
}

#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn provosts_regression_runs_on_c28_in_heptane() {
    let desk = desk();
    desk.ok("run configs/papers");
    for (table, expected) in [
        ("margules", 2.26),
        ("nrtl", 1.59),
        ("heptane_margules.groups", 0.39),
        ("heptane_nrtl.groups", 0.39),
    ] {
        near(
            number(
                &desk.rows(&format!("out/provost1998/{table}.csv"))[0],
                "aad",
            ),
            expected,
            0.01,
        );
    }
    says(
        &desk.read("out/provost1998/warnings.txt"),
        &["heptane_nrtl: n-C7 + n-C28: several minima"],
    );
}

#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn the_outside_test_solves_every_point_and_stays_out_of_the_fit() {
    let desk = desk();
    desk.ok("run configs/polymorph.yaml");
    let ours: Vec<Row> = desk
        .rows("out/polymorph/outside.summary.csv")
        .into_iter()
        .filter(|row| row["model"] == "polymorph")
        .collect();
    assert_eq!(
        ours.iter()
            .map(|row| number(row, "n") - number(row, "failed") - number(row, "out_of_range"))
            .collect::<Vec<_>>(),
        [53., 7., 18.]
    );
    for (fitted, preset) in desk
        .rows("out/polymorph/values.csv")
        .iter()
        .zip(rows(&project_file("results/polymorph.parameters.csv")))
    {
        near(
            number(fitted, "value"),
            number(&preset, "value"),
            0.01 * number(fitted, "std_error"),
        );
    }
}

#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn archive_files_import_and_validate() {
    let desk = desk();
    let listed = desk.json(&format!(
        "import '{}' --out tables",
        external().join("thermoml").display()
    ));
    assert!(!listed["skipped"].as_array().unwrap().is_empty());
    let indole = listed["tables"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|table| table["content"].as_str().unwrap().contains("indole + n-C"));
    let tables: Vec<String> = indole
        .map(|table| format!("tables/{}", table["table"].as_str().unwrap()))
        .collect();
    assert!(!tables.is_empty(), "{listed}");
    assert!(
        desk.rows("tables/j_tca_2016_10_003_pure.csv")
            .iter()
            .all(|row| number(row, "uncertainty") > 0.0)
    );
    for table in tables {
        assert!(
            desk.rows(&table)
                .iter()
                .all(|row| row["doi"] == "10.1016/j.tca.2016.10.003" && row["method"] == "DSC/DTA")
        );
        says(
            &Ran::from(desk.command(&format!("validate {table}")).output().unwrap()).out,
            &["aad"],
        );
    }
}
