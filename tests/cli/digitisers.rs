//! Exports of WebPlotDigitizer and Engauge.

use crate::support::*;
use rand::{Rng, SeedableRng};

const FLAGS: &str = "--axes x,T_K --series solute";
const SIDE_BY_SIDE: &str = "n-C26,,n-C28,\nX,Y,X,Y\n0.02,289.187,0.02,295.398\n,,0.04,302.042\n";
const STACKED: &str = "x,n-C26\n0.02,289.187\n\nx,n-C28\n0.02,295.398\n0.04,302.042\n";
const PROJECT: &str = r#"{"version": [4, 2], "axesColl": [{"name": "XY", "type": "XYAxes", "isLogX": true}],
"datasetColl": [{"name": "Default Dataset", "axesName": "XY", "data": []},
{"name": "n-C26", "axesName": "XY", "data": [{"x": 1, "y": 2, "value": [0.02, 289.187]}]},
{"name": "n-C28", "axesName": "XY", "data": [{"x": 1, "y": 2, "value": [0.02, 295.398]}, {"x": 3, "y": 4, "value": [0.04, 302.042]}]}]}"#;
const TIDY: &str = "x,T_K,solute\n0.02,289.187,n-C26\n0.02,295.398,n-C28\n0.04,302.042,n-C28\n";

/// The points of `TIDY` in every form.
fn exports() -> Vec<String> {
    let shared_x = "x,n-C26,n-C28\n0.02,289.187,295.398\n0.04,,302.042\n";
    let own_x = "x,n-C26,x,n-C28\n0.02,289.187,0.02,295.398\n,,0.04,302.042\n";
    let mut exports = vec![
        PROJECT.into(),
        STACKED.replace("\n\n", "\n"),
        STACKED.replace("x,", "# x,"),
        STACKED.replace(',', " "),
    ];
    for text in [SIDE_BY_SIDE, STACKED, shared_x, own_x] {
        exports.push(text.into());
        exports.push(text.replace(',', "\t").replace('\n', "\r\n"));
        exports.push(text.replace(',', ";").replace('.', ","));
    }
    exports
}

fn imported(export: &str, flags: &str) -> Vec<Row> {
    let desk = Desk::new();
    desk.write("e.txt", export)
        .ok(&format!("import e.txt {flags} --out tables"));
    desk.rows("tables/e_points.csv")
}

#[test]
fn every_form_gives_the_same_table() {
    for export in exports() {
        assert_eq!(imported(&export, FLAGS), rows(TIDY), "{export}");
    }
}

#[test]
fn one_series_needs_no_header() {
    for export in [
        "0.02, 289.187\n0.04, 295.829\n",
        "0,02; 289,187\n0,04; 295,829\n",
        "0,02, 289,187\n0,04, 295,829\n",
        "0,02 289,187\n0,04 295,829\n",
        "2e-2\t2.89187e+2\n4e-2\t2.95829e+2\n",
        "x,Curve1\n\"0,02\",\"289,187\"\n\"0,04\",\"295,829\"\n",
    ] {
        let expected = rows("x,T_K\n0.02,289.187\n0.04,295.829\n");
        assert_eq!(imported(export, "--axes x,T_K"), expected, "{export}");
        Desk::new()
            .write("e.txt", export)
            .refuses("validate e.txt", &["--axes x,T_K"]);
    }
}

#[test]
fn series_are_never_mixed() {
    let desk = Desk::new();
    for export in exports() {
        desk.write("e.txt", export);
        desk.refuses("validate e.txt --solvent heptane", &["--axes x,T_K"]);
        desk.refuses(
            "validate e.txt --solvent heptane --column x=x_n-C26 --column n-C26=T_K",
            &["--axes x,T_K"],
        );
        desk.refuses("validate e.txt --axes x,T_K", &["2 series", "--series"]);
    }
}

#[test]
fn a_command_and_a_campaign_score_an_export_as_its_table() {
    let desk = Desk::new();
    desk.write("e.json", PROJECT).write("t.csv", TIDY);
    let common = "--solvent heptane --model coutinho2006";
    desk.ok(&format!("validate t.csv {common} --out tidy"));
    desk.ok(&format!("validate e.json {FLAGS} {common} --out export"));
    let deviations = |file: &str| -> Vec<f64> {
        let points = desk.rows(file);
        points.iter().map(|row| number(row, "deviation")).collect()
    };
    let expected = deviations("tidy/validate.points.csv");
    assert_eq!(expected.len(), 3);
    assert_eq!(deviations("export/validate.points.csv"), expected);
    for axes in ["[x, T_K]", "'x,T_K'"] {
        let campaign = format!(
            "version: 1
datasets:
  plot: {{file: e.json, axes: {axes}, series: solute, solvent: heptane}}
stages:
  scored: {{validate: {{data: plot, model: coutinho2006}}}}
"
        );
        desk.write("c.yaml", campaign).ok("run c.yaml --out run");
        assert_eq!(deviations("run/c/scored.points.csv"), expected);
    }
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    let desk = Desk::new();
    desk.write("t.csv", TIDY).write("e.csv", "0.02, 289.2\n");
    desk.write("two.csv", "x,T_C\n0.02,16\n0.04,22\n");
    for line in [
        "validate t.csv --solvent heptane --axes x,T_K",
        "validate t.csv --solvent heptane --series solute",
        "check t.csv --solvent heptane --axes x,T_K",
        "import two.csv --axes x,T_K",
        "import e.csv --axes x,T_K --series solute",
    ] {
        desk.refuses(line, &["has no effect"]);
    }
    desk.refuses("import e.csv --axes x", &["two headers"]);
    desk.refuses("import e.csv --axes x,x", &["a header of their own"]);
}

#[test]
fn what_is_unclear_in_an_export_is_refused() {
    let two_axes = PROJECT.replace(r#"C28", "axesName": "XY"#, r#"C28", "axesName": "inset"#);
    for (export, cause) in [
        (STACKED.replace("C28", "C26"), "two series are called"),
        (SIDE_BY_SIDE.replace("C28", "C26"), "two series are called"),
        (SIDE_BY_SIDE.replace("n-C28", ""), "has no name"),
        (SIDE_BY_SIDE.replace("0.04", ""), "only one of its two"),
        (STACKED.replace("302.042", "oops"), "line 6"),
        (STACKED.replace("302.042", "302,042"), "3 values"),
        (PROJECT.replace("value", "other"), "no `value`"),
        (PROJECT.replace("XYAxes", "PolarAxes"), "X-Y plot"),
        (two_axes.clone(), "--sheet XY"),
    ] {
        Desk::new()
            .write("e.txt", export)
            .refuses(&format!("import e.txt {FLAGS}"), &[cause]);
    }
    let inset = imported(&two_axes, &format!("{FLAGS} --sheet inset"));
    assert_eq!(inset, rows(TIDY)[1..]);
}

#[test]
fn no_damaged_export_panics() {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let marks = b",;\t \n\"#xXY.-e0[]{}\xff";
    let desk = Desk::new();
    for export in exports() {
        let mut names = Vec::new();
        for copy in 0..25 {
            let mut bytes = export.clone().into_bytes();
            for _ in 0..random.random_range(1..4) {
                let start = random.random_range(0..=bytes.len());
                let end = bytes.len().min(start + random.random_range(0..9));
                bytes.splice(start..end, [marks[random.random_range(0..marks.len())]]);
            }
            names.push(format!("{copy}.txt"));
            desk.write(&names[copy], bytes);
        }
        for flags in [FLAGS, "--axes x,T_K", ""] {
            let line = format!("import {} {flags}", names.join(" "));
            let code = desk.command(&line).output().unwrap().status.code();
            assert!(matches!(code, Some(0 | 2)), "{code:?} near {export}");
        }
    }
}

#[test]
fn an_imported_export_fills_a_papers_row() {
    let mut desk = Desk::new();
    let points = "0.005,278.5\n0.01,283.9\n0.02,289.2\n0.04,295.0\n0.08,301.3\n";
    desk.write("e.csv", format!("x,n-C26\n{points}"))
        .ok(&format!("import e.csv {FLAGS} --solvent heptane --out t"));
    let table = desk.read("t/e_points.csv");
    desk.write("data/provost1998_C26.csv", table);
    desk.refuses(
        "import e.csv --axes x,T_K --series solvent --solvent heptane",
        &["--solvent"],
    );
    desk.external = Some(desk.path("data"));
    desk.ok("run configs/papers/provost1998.yaml");
    let claims = desk.rows("out/claims.csv");
    let filled = find(&claims, "item", "Table 3, n-C7 + n-C26");
    assert_ne!(filled["status"], "no data", "{filled:?}");
}

#[test]
fn a_campaigns_own_table_may_look_like_an_export() {
    let desk = Desk::new();
    let campaign =
        "version: 1\ndatasets: {own: {file: own.csv}}\nstages: {shown: {compute: {from: own}}}\n";
    for text in [
        "x,toluene,benzene\n0.1,1,2\n0.2,3,4\n",
        "Run 7\nX,Y\n1,2\n3,4\n",
    ] {
        desk.write("own.csv", text)
            .write("c.yaml", campaign)
            .ok("run c.yaml");
        assert_eq!(desk.rows("out/c/shown.csv").len(), 2);
    }
}
