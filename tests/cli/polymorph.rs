//! The default model, and every shipped campaign against the baseline.

use crate::support::*;

#[test]
fn the_shipped_campaigns_match_the_baseline() {
    let comparisons = Desk::new().json("revalidate");
    assert_eq!(comparisons.as_array().unwrap().len(), 9);
    assert!(
        column(&comparisons, "compared")
            .iter()
            .all(|&count| count > 50.0)
    );
}

#[test]
fn the_preset_has_the_values_that_its_campaign_fits() {
    let baseline: serde_json::Value =
        serde_json::from_str(&project_file("results/baseline/polymorph.json")).unwrap();
    let preset = Desk::new().json("models polymorph");
    for fitted in ["waxes", "fitted"].map(|stage| &baseline["tables"][stage]) {
        let names = fitted["rows"].as_array().unwrap();
        assert!((10..=20).contains(&names.len()));
        for (row, name) in names.iter().enumerate() {
            let listed =
                ["parameters", "sample_parameters"].map(|list| preset[0][list].as_array().unwrap());
            let own = listed
                .into_iter()
                .flatten()
                .find(|parameter| parameter["name"] == *name)
                .unwrap();
            let [value, error] = ["value", "std_error"]
                .map(|column| fitted["columns"][column][row].as_f64().unwrap());
            near(own["value"].as_f64().unwrap(), value, 0.01 * error);
        }
    }
}

#[test]
fn the_first_default_model_is_kept_to_the_digit() {
    let desk = Desk::with_cases();
    desk.write("v1.yaml", "version: 1\nmodel: {preset: polymorph}\n");
    for fluid in [
        format!("{BIM} --fluid Bim0 --gas methane --gor 50"),
        "lumps.csv".into(),
    ] {
        let [pinned, stored] = ["--model polymorph-1", "--params v1.yaml"]
            .map(|model| desk.json(&format!("wat {fluid} --pressure 10MPa {model}")));
        assert_eq!(pinned, stored);
    }
    // As 2089ca0 printed it.
    near(
        desk.wat(&format!("{BIM} --fluid Bim0 --model polymorph-1")),
        308.60554815469897,
        1e-9,
    );
}

#[test]
fn a_saturation_table_is_scored_in_pressure() {
    let desk = Desk::new();
    let scored = desk.json("validate datasets/saturation/fpe2012-01-023_C1_C14.csv");
    let point = &scored["points"][0];
    assert_eq!(
        (&scored["unit"], &point["unit"], &point["measured"]),
        (&"%".into(), &"MPa".into(), &point["P_MPa"])
    );
    assert!(
        scored["aad"].as_f64().unwrap() < 6.0
            && point["low"].as_f64() < point["calculated"].as_f64()
    );
    desk.refuses(
        "validate datasets/saturation/fpe2012-01-023_C1_C14.csv --model ghafourian2026",
        &["no vapour"],
    );
    desk.write(
        "p.csv",
        "x_methane,x_decane,P_MPa,T_K,boundary\n0.2,0.8,4,300,buble\n",
    )
    .refuses("validate p.csv", &["line 2", "`bubble`"]);
}

#[test]
fn gases_stay_sound_to_the_longest_chain() {
    let desk = Desk::new();
    for gas in ["methane", "ethane", "CO2", "N2"] {
        let rows: String = [20, 40, 70, 100]
            .iter()
            .map(|n| format!("{gas},n-C{n},0.1,3,400,bubble\n"))
            .collect();
        let pressures = column(
            &desk
                .write(
                    "p.csv",
                    format!("solute,solvent,x,P_MPa,T_K,boundary\n{rows}"),
                )
                .json("validate p.csv")["points"],
            "calculated",
        );
        assert!(
            pressures
                .windows(2)
                .all(|pair| (0.5..1.0).contains(&(pair[1] / pair[0]))),
            "{gas}: {pressures:?}"
        );
    }
}

#[test]
fn an_instrument_has_each_models_own_values_unless_a_threshold_is_stated() {
    let desk = Desk::new();
    let fuel = "datasets/crc_av3322_fluids.csv --fluid CRC04";
    for model in ["polymorph", "coutinho2000"] {
        let listed = desk.json(&format!("models {model}"));
        let parameters = listed[0]["sample_parameters"].as_array().unwrap();
        let value = |name: &str| {
            let parameter = parameters.iter().find(|own| own["name"] == name).unwrap();
            parameter["value"].as_f64().unwrap()
        };
        let wat = |flags: &str| desk.wat(&format!("{fuel} --model {model} {flags}"));
        let at_threshold = |name: &str| wat(&format!("--threshold {}", value(name)));
        near(
            wat("--instrument freezing-point"),
            at_threshold("freezing_point_threshold"),
            1e-6,
        );
        near(
            wat("--instrument microscope"),
            at_threshold("microscope_threshold") - value("microscope_undercooling"),
            1e-6,
        );
        assert_eq!(
            wat("--instrument dsc --threshold 0.5"),
            wat("--threshold 0.5")
        );
    }
    let table =
        |instrument: &str| format!("x_n-C20,x_decane,T_K,instrument\n0.2,0.8,290,{instrument}\n");
    desk.write("p.csv", table("microscpe"))
        .refuses("validate p.csv", &["line 2", "`microscope`"]);
    says(
        &desk.write("p.csv", table("rig 4")).ok("validate p.csv").err,
        &["`rig 4`", "ignored"],
    );
}

#[test]
fn light_alkanes_freeze() {
    near(
        Desk::new()
            .write("f.csv", "component,mole_pct\noctane,100\n")
            .wat("f.csv"),
        216.375,
        1e-3,
    );
}

#[test]
fn a_band_is_given_where_measurements_support_one() {
    let desk = Desk::with_cases();
    let width = |arguments: &str| {
        let wat = desk.json(&format!("wat {arguments}"));
        Some(wat[0]["high_K"].as_f64()? - wat[0]["low_K"].as_f64()?)
    };
    assert!(width(BIM).is_some_and(|width| (2.0..=6.0).contains(&width)));
    assert!(
        width("datasets/crc_av3322_fluids.csv --instrument freezing-point")
            .is_some_and(|width| (6.0..=14.0).contains(&width))
    );
    assert!(
        width("lumps.csv").unwrap()
            > width("lumps.csv --paraffin-share 0.1 --paraffin-decay 0.9").unwrap() + 5.0
    );
    assert_eq!(
        [
            " --pressure 200MPa",
            " --set xi=0.02",
            " --model coutinho2000"
        ]
        .map(|flags| width(&format!("{BIM}{flags}"))),
        [None; 3]
    );
    says(
        &desk.ok(&format!("wat {BIM} --pressure 200MPa")).err,
        &["no 95 % band"],
    );
    desk.write("long.csv", "x_n-C10,x_n-C60,T_K\n0.9,0.1,350\n");
    says(
        &desk.ok("validate long.csv").err,
        &["warning: 1 of 1 rows have no 95 % band"],
    );
    let inside = desk.json("validate datasets/milhet2005_C14_C16.csv")["points"]
        .as_array()
        .unwrap()
        .iter()
        .all(|point| point["low"].as_f64() < point["measured"].as_f64());
    assert!(inside);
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
    let table: String = fluids
        .iter()
        .map(|(form, rows)| format!("#,{rows}\n").replace('#', form))
        .collect();
    for wat in desk
        .write("f.csv", format!("fluid,component,mole_pct\n{table}"))
        .json("wat f.csv")
        .as_array()
        .unwrap()
    {
        assert_eq!(wat["fluid"], wat["form"]);
    }
}

#[test]
fn a_prediction_outside_the_data_carries_a_warning() {
    let desk = Desk::new();
    assert_eq!(desk.ok(&format!("wat {BIM} --pressure 100MPa")).err, "");
    says(
        &desk.ok(&format!("wat {BIM} --pressure 300MPa")).err,
        &["106 MPa"],
    );
    says(
        &desk.ok(&format!("wat {BIM} --gas methane --gor 50")).err,
        &["only through saturation pressures"],
    );
    says(
        &desk
            .write("f.csv", "component,mole_pct\nC9,99\nC100,1\n")
            .ok("wat f.csv")
            .err,
        &["n-C50"],
    );
}
