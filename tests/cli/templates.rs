//! Blank tables for absent data, and the papers' pages.

use crate::support::*;
use std::path::Path;

fn files_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).unwrap();
    let mut names: Vec<String> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.retain(|name| !name.starts_with('.'));
    names.sort();
    names
}

#[test]
fn a_blank_table_counts_as_absent_until_it_has_rows() {
    const PAPER: &str = "configs/papers/ghafourian2026.yaml";
    const FILE: &str = "data/ghafourian2026_table2_C1_C17.csv";
    let mut desk = Desk::new();
    desk.ok(&format!("run {PAPER} --out without"));
    desk.ok(&format!("check {PAPER} --templates data"));
    assert_eq!(files_in(&desk.path("data")).len(), 11);
    says(
        &desk.read(FILE),
        &[
            "Fig. 4",
            "Points expected: 16",
            "kelvin",
            "\nx_n-C17,x_methane,P_MPa,T_K\n",
        ],
    );

    desk.external = Some(desk.path("data"));
    desk.ok(&format!("run {PAPER} --out blank"));
    assert_eq!(
        desk.read("blank/claims.csv"),
        desk.read("without/claims.csv")
    );

    // The rows are synthetic.
    let rows: String = (0..16)
        .map(|k| format!("0.6,0.4,{},{}\n", 20 + 4 * k, 293.0 + 0.7 * f64::from(k)))
        .collect();
    let filled = desk.read(FILE) + &rows;
    desk.write(FILE, &filled)
        .ok(&format!("check {PAPER} --templates data"));
    assert_eq!(desk.read(FILE), filled);
    desk.ok(&format!("run {PAPER}"));
    assert_ne!(
        find(&desk.rows("out/claims.csv"), "item", "Table 2, C1 + C17")["status"],
        "no data"
    );
}

#[test]
fn every_absent_file_of_the_papers_has_a_template_that_can_be_filled() {
    let mut desk = Desk::new();
    desk.ok("check configs/papers --templates data");
    for file in files_in(&desk.path("data")) {
        says(&desk.read(&format!("data/{file}")), &["# Take it from: "]);
    }
    // The rows are synthetic.
    for (file, rows) in [
        ("sansot2005_fluids.csv", "4-F,n-C10,90\n4-F,n-C24,10\n"),
        ("sansot2005_reference_wat.csv", "4-F,0.1,300\n"),
        (
            "sansot2005_points.csv",
            "4-F,10,301,,,,\n4-F,10,290,8,,,\n4-F,0.1,290,,solid,n-C24,99\n",
        ),
        ("coutinho2000_fuels.csv", "S,n-C10,90\nS,n-C24,10\n"),
        (
            "coutinho2000_points.csv",
            "S,295,,,,\nS,280,5,,,\nS,280,,liquid,n-C24,2\n",
        ),
        ("provost1998_C26.csv", "0.2,0.8,312\n"),
        ("provost1998_equimolar.csv", "0.1,0.1,0.8,313\n"),
        (
            "provost1998_ternary.csv",
            "0.15,0.05,0.8,303.15,liquid,n-C26,9\n",
        ),
        ("provost1998_pure.csv", "n-C26,329\n"),
        (
            "khussainova2025_temperatures.csv",
            "200,270,260\n250,285,280\n300,298,294\n",
        ),
    ] {
        let file = format!("data/{file}");
        desk.write(&file, desk.read(&file) + rows);
    }
    desk.external = Some(desk.path("data"));
    desk.ok("check configs/papers");
}

#[test]
fn a_campaign_without_templates_gets_the_usual_columns() {
    let desk = Desk::new();
    let campaign = "version: 1\ndatasets: {lab: {file: lab.csv, optional: true}}\nstages: {scored: {validate: {data: lab}}}\n";
    desk.write("c.yaml", campaign)
        .ok("check c.yaml --templates .");
    says(&desk.read("lab.csv"), &["solute,solvent,x,P_MPa,T_K"]);
    desk.ok("run c.yaml");
    desk.write(
        "c.yaml",
        format!("{campaign}templates: {{labs.csv: {{columns: [T_K]}}}}\n"),
    )
    .refuses("check c.yaml", &["line 4", "lab.csv"]);
}

/// The text between its numbers, and those numbers.
fn taken_apart(text: &str) -> (String, Vec<f64>) {
    let is_digit = |c: char| c.is_ascii_digit() || c == '.';
    let numbers = text
        .split(|c| !is_digit(c))
        .filter_map(|digits| digits.parse().ok());
    (text.replace(is_digit, ""), numbers.collect())
}

#[test]
fn the_papers_pages_in_results_are_not_stale() {
    let desk = Desk::new();
    desk.ok("run configs/papers");
    for campaign in files_in(&Path::new(ROOT).join("configs/papers")) {
        let paper = campaign.trim_end_matches(".yaml");
        let page = desk.read(&format!("out/{paper}/README.md"));
        let figures = page.lines().filter_map(|line| {
            line.strip_prefix("![")?
                .strip_suffix(')')?
                .rsplit('(')
                .next()
        });
        let mut files: Vec<&str> = figures.chain(["README.md"]).collect();
        files.sort();
        assert!(files.len() > 1 && page.contains("| --"), "{page}");
        assert_eq!(
            files_in(&Path::new(ROOT).join("results").join(paper)),
            files,
            "run scripts/update-results"
        );
        for file in files {
            let (words, numbers) = taken_apart(&desk.read(&format!("out/{paper}/{file}")));
            let (stored_words, stored) =
                taken_apart(&project_file(&format!("results/{paper}/{file}")));
            // Another processor may round a last digit, or a pixel, the other way.
            let slack = if file.ends_with(".svg") { 1.0 } else { 0.0 };
            let is_near =
                |(own, stored): (&f64, &f64)| (own - stored).abs() <= slack + 0.002 * stored.abs();
            let is_fresh = words == stored_words
                && numbers.len() == stored.len()
                && numbers.iter().zip(&stored).all(is_near);
            assert!(
                is_fresh,
                "results/{paper}/{file} is stale; run scripts/update-results"
            );
        }
    }
}

#[test]
fn the_report_opens_with_what_the_claims_come_to() {
    let desk = Desk::new();
    let report = |value: f64| {
        let campaign = format!(
            "version: 1\ndatasets: {{lab: {{external: lab.csv}}}}\nstages: {{one: {{compute: {{grid: {{x: {value}}}}}}}, scored: {{validate: {{data: lab}}}}}}\nclaims:
  - {{item: The constant, from: one, published: 2, calculated: x, tolerance: 0.1}}
  - {{item: The error, from: scored, calculated: max(aad), tolerance: 1}}\n"
        );
        desk.write("c.yaml", campaign).ok("run c.yaml");
        desk.read("out/index.html")
    };
    says(
        &report(2.0),
        &[
            "What holds (1)",
            "What does not (0)",
            "href=\"#needs-c.lab.csv\"",
            "id=\"needs-c.lab.csv\"",
        ],
    );
    says(
        &report(3.0),
        &["What holds (0)", "What does not (1)", "3, against 2"],
    );
}
