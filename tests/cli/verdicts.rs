//! The papers' verdicts on all of their external data, and on parts of them. Every stand-in is synthetic.

use crate::support::*;
use std::collections::BTreeMap;

/// The text of each external file, by name.
type StandIns = BTreeMap<String, String>;

const COUTINHO_FUELS: [&str; 7] = ["J-22", "80-5", "81-19", "82-16", "82-8", "S", "NS"];
const WAXES: [&str; 3] = ["n-C18", "n-C19", "n-C20"];

fn dataset(name: &str) -> Vec<Row> {
    rows(&project_file(&format!("datasets/{name}.csv")))
}

/// The same small mixture under each name. Its WAT is near 275 K.
fn fluids(names: &[&str]) -> String {
    let mut text = String::from("fluid,component,mass_pct\n");
    for name in names {
        text += &format!("{name},n-C10,80\n{name},n-C18,8\n{name},n-C19,6\n{name},n-C20,6\n");
    }
    text
}

/// A WAT, an amount of solid and both phases' compositions, for each fluid at each pressure.
fn points(names: &[&str], pressures: &[f64]) -> String {
    let mut text = String::from("fluid,P_MPa,T_K,solid_mass_pct,phase,component,phase_mass_pct\n");
    for name in names {
        for (step, pressure) in pressures.iter().enumerate() {
            let wat = 275.0 + 0.2 * pressure;
            let cold = 260 - step;
            text += &format!("{name},{pressure},{wat},,,,\n{name},{pressure},{cold},12,,,\n");
            for wax in WAXES {
                text += &format!("{name},{pressure},{cold},,liquid,{wax},2\n");
                text += &format!("{name},{pressure},{cold},,solid,{wax},33\n");
            }
        }
    }
    text
}

fn coutinho() -> StandIns {
    let mut shares = String::from("fluid,T_K,carbon_number,of_paraffins_pct,crystallised_pct\n");
    for fuel in COUTINHO_FUELS {
        shares += &format!("{fuel},260,18,10,50\n");
    }
    StandIns::from([
        ("coutinho2000_fuels.csv".into(), fluids(&COUTINHO_FUELS)),
        (
            "coutinho2000_points.csv".into(),
            points(&COUTINHO_FUELS, &[0.1, 0.101]),
        ),
        ("coutinho2000_shares.csv".into(), shares),
        ("broadhurst1962_pure.csv".into(), handbook()),
    ])
}

fn handbook() -> String {
    let mut text = String::from("carbon_number,T_fus_K,dH_fus_kJ_mol,T_trans_K,dH_trans_kJ_mol\n");
    for carbons in (15..=29).step_by(2) {
        let melting = 230 + 4 * carbons;
        let transition = melting - 8;
        text += &format!("{carbons},{melting},{},{transition},15\n", 2 * carbons);
    }
    text
}

/// As many points as the paper counts, over the ranges that it prints.
fn ghafourian() -> StandIns {
    let mut files = StandIns::new();
    for system in dataset("ghafourian2026_tables") {
        if !system["file"].starts_with("ghafourian") {
            continue;
        }
        let (light, heavy) = system["binary"].split_once(" + ").unwrap();
        let count = number(&system, "points");
        let between = |low: &str, high: &str, share: f64| {
            number(&system, low) * (1.0 - share) + number(&system, high) * share
        };
        let mut text = format!("x_n-{light},x_n-{heavy},P_MPa,T_K\n");
        for point in 0..count as usize {
            let share = point as f64 / count;
            let fraction = between("heavy_from", "heavy_to", share);
            let pressure = between("lowest_MPa", "highest_MPa", share);
            let wat = 300.0 + 0.2 * pressure;
            text += &format!("{},{fraction},{pressure},{wat}\n", 1.0 - fraction);
        }
        files.insert(system["file"].clone(), text);
    }
    files
}

/// The printed shares as areas, and temperatures on equations 33 and 35.
fn khussainova() -> StandIns {
    let mut peaks = String::from("fluid,carbon_number,area,peak_min\n");
    for peak in dataset("khussainova2025_samples") {
        let carbons = number(&peak, "carbon_number");
        let minutes = 0.5 * carbons;
        peaks += &format!(
            "{},{carbons},{},{minutes}\n",
            peak["fluid"], peak["mole_pct"]
        );
    }
    let mut temperatures = String::from("molar_mass_g_mol,melting_K,transition_K\n");
    for mass in [200.0_f64, 215.0, 230.0, 245.0, 260.0, 275.0] {
        let melting = 71.4 * mass.ln() - 109.3;
        let transition = 80.8 * mass.ln() - 166.7;
        temperatures += &format!("{mass},{melting:.1},{transition:.1}\n");
    }
    StandIns::from([
        ("khussainova2025_peaks.csv".into(), peaks),
        ("khussainova2025_temperatures.csv".into(), temperatures),
        ("broadhurst1962_pure.csv".into(), handbook()),
    ])
}

fn provost() -> StandIns {
    let mut files = StandIns::new();
    for name in ["C26", "equimolar", "ternary"] {
        let name = format!("provost1998_{name}.csv");
        let text = project_file(&format!("tests/cases/verdicts/{name}"));
        files.insert(name, text);
    }
    let mut warmer = String::from("x_n-C28,x_heptane,T_K\n");
    for point in rows(&files["provost1998_C26.csv"]) {
        let wat = number(&point, "T_K") + 5.0;
        warmer += &format!("{},{},{wat}\n", point["x_n-C26"], point["x_heptane"]);
    }
    files.insert("heptane_C28.csv".into(), warmer);
    let pure = "component,measured_Tm_K\nhexacosane,329.3\nC28,334\n";
    files.insert("provost1998_pure.csv".into(), pure.into());
    files
}

/// Each reference WAT is the model's own at the ξ of Table 2, so a refit must return that ξ.
fn sansot() -> StandIns {
    let tables = [1, 2, 3].map(|table| dataset(&format!("sansot2005_table{table}")));
    let mut names: Vec<&str> = tables.iter().flatten().map(|row| &*row["fluid"]).collect();
    names.sort_unstable();
    names.dedup();
    let desk = Desk::new();
    desk.write("mix.csv", fluids(&["mix"]));
    let wat = |xi: &str| desk.wat(&format!("mix.csv --model sansot2005 --set xi={xi}"));
    let mut reference = String::from("fluid,T_K\n");
    for row in &tables[1] {
        reference += &format!("{},{}\n", row["fluid"], wat(&row["xi_published"]));
    }
    for name in ["4-F", "5-CO", "6-CG", "7-CG"] {
        reference += &format!("{name},{}\n", wat("0.03"));
    }
    let measured = [
        "1-SM", "2-SM", "3-SM", "4-F", "5-CO", "6-CG", "7-CG", "8-SM",
    ];
    StandIns::from([
        ("sansot2005_fluids.csv".into(), fluids(&names)),
        ("sansot2005_reference_wat.csv".into(), reference),
        (
            "sansot2005_points.csv".into(),
            points(&measured, &[0.1, 20.0, 50.0]),
        ),
    ])
}

/// A paper's campaign, after a run with some external files.
struct Run {
    desk: Desk,
    paper: &'static str,
    claims: Vec<Row>,
}

impl Run {
    /// No row may be judged without a value, and each that has no data names a file.
    fn of(paper: &'static str, files: &StandIns) -> Self {
        let mut desk = Desk::new();
        desk.external = Some(desk.path("supplied"));
        for (name, text) in files {
            desk.write(&format!("supplied/{name}"), text);
        }
        let campaign = project_file(&format!("configs/papers/{paper}.yaml"));
        desk.write(&format!("{paper}.yaml"), campaign);
        desk.ok(&format!("run {paper}.yaml"));
        let mut claims = desk.rows("out/claims.csv");
        claims.retain(|claim| !claim["item"].starts_with("Tables I-III"));
        for claim in &claims {
            match claim["status"].as_str() {
                "no data" => {
                    assert_eq!(claim["calculated"], "", "{claim:?}");
                    says(&claim["note"], &[".csv to fill this row"]);
                }
                "reconstructed" => {}
                _ => assert!(number(claim, "calculated").is_finite()),
            }
        }
        Self {
            desk,
            paper,
            claims,
        }
    }

    fn whole(paper: &'static str, files: &StandIns) -> Self {
        let run = Self::of(paper, files);
        for claim in &run.claims {
            assert_ne!(claim["status"], "no data", "{claim:?}");
        }
        run
    }

    #[track_caller]
    fn has(&self, item: &str, status: &str, phrases: &[&str]) {
        let claim = find(&self.claims, "item", item);
        assert_eq!(claim["status"], status, "{claim:?}");
        says(&claim["note"], phrases);
    }

    #[track_caller]
    fn draws(&self, figure: &str, series: &str) {
        let file = format!("out/{}/{figure}.figure.csv", self.paper);
        let marks = self.desk.rows(&file);
        assert!(marks.iter().any(|mark| mark["series"] == series), "{file}");
    }
}

/// Keeps a file's header, and its first `count` rows.
fn cut(files: &mut StandIns, name: &str, count: usize) {
    let lines: Vec<&str> = files[name].lines().take(count + 1).collect();
    let text = lines.join("\n") + "\n";
    files.insert(name.into(), text);
}

#[test]
fn coutinhos_rows_fill_and_his_figures_show_the_points() {
    let mut files = coutinho();
    let run = Run::whole("coutinho2000", &files);
    for figure in 1..=11 {
        run.draws(&format!("fig{figure}"), "measured");
    }

    let wats = "fluid,T_K\nJ-22,275\n";
    files.insert("coutinho2000_points.csv".into(), wats.into());
    files.remove("coutinho2000_shares.csv");
    cut(&mut files, "broadhurst1962_pure.csv", 2);
    let run = Run::of("coutinho2000", &files);
    let own = "Table 3: mean deviation on the paper's own";
    run.has(own, "no data", &["1 point, and none of 80-5"]);
    run.has("Figs. 1-5", "no data", &["Complete"]);
    run.has("Equations A.9 and", "no data", &["It has 2 points"]);
}

#[test]
fn ghafourians_errors_are_judged_only_on_as_many_points() {
    let mut files = ghafourian();
    Run::whole("ghafourian2026", &files);

    cut(&mut files, "ghafourian2026_table2_C1_C24.csv", 4);
    cut(&mut files, "ghafourian2026_table2_C1_C30.csv", 85);
    files.remove("ghafourian2026_table1_C6_C16.csv");
    let run = Run::of("ghafourian2026", &files);
    let count = "It has 4 points, and the paper 76.";
    run.has("Table 2, C1 + C24", "no data", &[count]);
    run.has("Table 2, C1 + C30", "differs", &[]);
    run.has("Fig. 2", "no data", &["Supply", "table1_C6_C16.csv"]);
    run.has("Table 1, C14 + C15", "reproduced", &[]);
}

#[test]
fn khussainovas_rows_fill() {
    let mut files = khussainova();
    let run = Run::whole("khussainova2025", &files);
    run.has("Equation 33: slope", "reproduced", &[]);
    run.draws("transition", "measured");
    run.draws("peak_areas", "supplied");

    cut(&mut files, "khussainova2025_peaks.csv", 40);
    cut(&mut files, "khussainova2025_temperatures.csv", 3);
    let run = Run::of("khussainova2025", &files);
    run.has("Figs. 2-16", "no data", &["and the paper 432"]);
    run.has("Equation 33: slope", "no data", &["It has 3 points"]);

    cut(&mut files, "khussainova2025_temperatures.csv", 1);
    let run = Run::of("khussainova2025", &files);
    run.has("Equation 33: slope", "no data", &["Complete"]);
    let warnings = run.desk.read("out/khussainova2025/warnings.txt");
    says(&warnings, &["1 cannot give 2 parameters"]);
}

#[test]
fn provosts_rows_fill_under_any_name_of_a_compound() {
    let mut files = provost();
    let run = Run::whole("provost1998", &files);
    run.has("Table 1: melting point of n-C26", "reproduced", &[]);
    let sign = "The sign is wrong.";
    run.has("Table 2, n-C7 + n-C26: margules_a", "differs", &[sign]);
    let heptane = find(&run.claims, "item", "Table 4, n-C7");
    says(&heptane["note"], &["β″ alone", "guessed"]);
    run.draws("isotherm", "measured");
    run.draws("equimolar", "measured");

    files.remove("heptane_C28.csv");
    cut(&mut files, "provost1998_pure.csv", 1);
    cut(&mut files, "provost1998_ternary.csv", 3);
    let run = Run::of("provost1998", &files);
    run.has("Fig. 1", "no data", &["none of n-C7 + n-C28"]);
    run.has("Table 1: melting point of n-C28", "no data", &["Complete"]);
    run.has("Table 3, n-C7 + n-C28", "no data", &["heptane_C28.csv"]);
    run.has("Table 4, n-C7", "no data", &["It has 1 point,"]);
}

#[test]
fn sansots_supplied_fluids_enter_his_slope() {
    let mut files = sansot();
    let run = Run::whole("sansot2005", &files);
    let slope = "Equation 13: the slope from the supplied";
    let refitted = number(find(&run.claims, "item", slope), "calculated");
    near(refitted, 3.537e-3, 1e-5);
    run.draws("fig5", "supplied fluids");
    for figure in ["wat_mixtures", "wat_diesel", "solid", "composition"] {
        run.draws(figure, "measured");
    }

    let wats = "fluid,P_MPa,T_K\n1-SM,5,276\n1-SM,20,279\n4-F,5,276\n4-F,20,279\n4-F,50,285\n";
    files.insert("sansot2005_points.csv".into(), wats.into());
    let names = ["8-SM", "1-SM", "4-F"];
    files.insert("sansot2005_fluids.csv".into(), fluids(&names));
    cut(&mut files, "sansot2005_reference_wat.csv", 2);
    let run = Run::of("sansot2005", &files);
    run.has("Table 2: ξ of 8-SM", "reproduced", &[]);
    run.has(slope, "no data", &["It has 2 points, and the paper 17."]);
    run.has("Fig. 1: mean", "no data", &["none of 2-SM, 3-SM"]);
    for item in ["Table 2: ξ of 9-SM", "Table 3: predicted", "Fig. 2: mean"] {
        run.has(item, "no data", &["Complete"]);
    }
}

#[test]
fn a_value_of_the_wrong_sign_differs_unless_its_zero_is_arbitrary() {
    let desk = Desk::new();
    let campaign = "version: 1
stages: {}
claims:
  - {item: energy, published: -154, calculated: 0.45, tolerance: 200, unit: J/mol}
  - {item: cloud point, published: -0.1, calculated: 0.1, tolerance: 0.5, unit: °C}
";
    desk.write("c.yaml", campaign).ok("run c.yaml");
    let claims = desk.rows("out/claims.csv");
    assert_eq!(claims[0]["status"], "differs");
    assert_eq!(claims[1]["status"], "reproduced");
}

#[test]
fn a_supplied_table_is_held_to_its_template() {
    const FILE: &str = "ghafourian2026_table2_C1_C24.csv";
    let mut files = ghafourian();
    cut(&mut files, FILE, 4);
    let (header, four) = files[FILE].split_once('\n').unwrap();
    let pasted = format!("{header}\n{}", four.repeat(19));
    let run = Run::of("ghafourian2026", &[(FILE.into(), pasted.clone())].into());
    run.has("Table 2, C1 + C24", "no data", &["It has 4 points"]);
    let warnings = run.desk.read("out/ghafourian2026/warnings.txt");
    says(&warnings, &["72 points repeat"]);

    let misnamed = "ghafourian2026_table2_C1_C30.csv";
    run.desk
        .write(&format!("supplied/{misnamed}"), pasted)
        .refuses("run ghafourian2026.yaml", &[misnamed, "n-C24", "n-C30"]);

    let own_feed = "x_n-C26,x_n-C28,x_heptane,T_K,phase,component,phase_mole_pct
0.09,0.01,0.9,303.15,liquid,n-C26,9
0.09,0.01,0.9,303.15,liquid,n-C28,1
";
    run.desk
        .write("supplied/provost1998_ternary.csv", own_feed)
        .refuses("run configs/papers/provost1998.yaml", &["its own feed"]);
}
