//! The default model, and every shipped campaign against the baseline.

use crate::support::*;

#[test]
fn the_shipped_campaigns_match_the_baseline() {
    let comparisons = Desk::new().json("revalidate");
    assert_eq!(comparisons.as_array().unwrap().len(), 8);
    assert!(column(&comparisons, "compared").iter().all(|&count| count > 50.0));
}

#[test]
fn the_preset_has_the_values_that_its_campaign_fits() {
    let baseline: serde_json::Value = serde_json::from_str(&project_file("results/baseline/polymorph.json")).unwrap();
    let (fitted, preset) = (&baseline["tables"]["fitted"], Desk::new().json("models polymorph"));
    let names = fitted["rows"].as_array().unwrap();
    assert!((10..=20).contains(&names.len()));
    for (row, name) in names.iter().enumerate() {
        let own = preset[0]["parameters"].as_array().unwrap().iter().find(|parameter| parameter["name"] == *name).unwrap();
        let [value, error] = ["value", "std_error"].map(|column| fitted["columns"][column][row].as_f64().unwrap());
        near(own["value"].as_f64().unwrap(), value, 0.01 * error);
    }
}

#[test]
fn each_crystal_form_appears_where_it_is_known_to() {
    let desk = Desk::new();
    let fluids = [
        ("triclinic", "C16,100"),
        ("rotator", "C14,50\n#,C15,50"),
        ("monoclinic", "C36,1\n#,toluene,99"),
        ("orthorhombic", "C10,90\n#,C23,5\n#,C24,5"),
        ("solvent crystal", "benzene,98\n#,C13,2"),
    ];
    let table: String = fluids.iter().map(|(form, rows)| format!("#,{rows}\n").replace('#', form)).collect();
    for wat in desk.write("f.csv", format!("fluid,component,mole_pct\n{table}")).json("wat f.csv").as_array().unwrap() {
        assert_eq!(wat["fluid"], wat["form"]);
    }
}

#[test]
fn a_prediction_outside_the_data_carries_a_warning() {
    let desk = Desk::new();
    assert_eq!(desk.ok(&format!("wat {BIM} --pressure 100MPa")).err, "");
    says(&desk.ok(&format!("wat {BIM} --pressure 300MPa")).err, &["106 MPa"]);
    says(&desk.ok(&format!("wat {BIM} --gas methane --gor 50")).err, &["none has methane"]);
    says(&desk.write("f.csv", "component,mole_pct\nC9,99\nC100,1\n").ok("wat f.csv").err, &["n-C44"]);
}
