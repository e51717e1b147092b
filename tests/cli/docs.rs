//! The manual's commands and examples, and the nightly script.

use crate::support::*;

/// The fenced blocks of one language.
fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = project_file(page);
    text.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| Some(block.strip_prefix(language)?.strip_prefix('\n')?.to_owned()))
        .collect()
}

#[test]
#[cfg(unix)]
fn the_tutorial_runs_from_an_empty_folder() {
    let desk = Desk::new();
    let ran = desk.shell(&blocks("docs/tutorial.md", "sh").concat());
    assert_eq!(ran.code, Some(0), "{}", ran.err);
    assert!(
        desk.rows("tuned/tune/tuned.summary.csv")
            .iter()
            .all(|row| number(row, "aad") < number(row, "aad_before"))
    );
    let wat_line = desk.rows("out/envelope.csv").remove(0);
    assert!(number(&wat_line, "low_K") < number(&wat_line, "T_K") - 1.0);
}

#[test]
#[cfg(unix)]
fn the_solubility_walk_through_runs() {
    let desk = Desk::new();
    let ran = desk.shell(&blocks("docs/solubility.md", "sh").concat());
    assert_eq!(ran.code, Some(0), "{}", ran.err);
    let ranking = desk.rows("out/nrtl/liquids.csv");
    assert_eq!(ranking.len(), 3);
    for row in &ranking {
        // Within the page's priors NRTL cannot follow these points: it misses them by 0.89 K even in sample, and by
        // 1.04 K held out. The other liquids reach 0.5 K.
        let limit = if row["model"] == "NRTL" { 1.1 } else { 1.0 };
        assert!(number(row, "held_out_aad") < limit, "{row:?}");
    }
}

#[test]
#[cfg(unix)]
fn a_papers_equations_lead_to_its_deviation_table() {
    let desk = Desk::new();
    let ran = desk.shell(&blocks("docs/own-model.md", "sh").concat());
    assert_eq!(ran.code, Some(0), "{}", ran.err);
    let ranking = desk.rows("out/own/ranking.csv");
    let error = |model: &str| number(find(&ranking, "model", model), "aad");
    assert!(error("regressed") < 0.5 * error("as published"));
    assert_eq!(
        desk.rows("out/own/published.csv").len(),
        desk.rows("out/own/regressed.summary.csv").len()
    );
}

#[test]
fn a_wax_curve_joins_the_tutorial_fit_when_it_is_supplied() {
    let desk = Desk::new();
    let oil = "datasets/kurniawan2013_nparaffins.csv --molar-mass 162.9";
    desk.ok("run configs/tutorial.yaml");
    let shift = number(&desk.rows("out/tutorial/tuned.csv")[0], "value");
    desk.ok(&format!(
        "curve {oil} --set temperature_shift={shift} --temperature 275K,285K,295K"
    ));
    let amounts: String = desk
        .rows("out/curve.csv")
        .iter()
        .map(|row| format!("{},{}\n", row["T_C"], row["solid_mass_pct"]))
        .collect();
    desk.write("wax_curve.csv", format!("T_C,solid_mass_pct\n{amounts}"))
        .ok("run configs/tutorial.yaml");
    let summary = desk.rows("out/tutorial/tuned.summary.csv");
    assert!(summary.len() == 2 && summary.iter().all(|row| number(row, "aad") < 1.0));
}

#[test]
fn the_campaigns_in_the_reference_run() {
    let examples = [
        blocks("docs/campaigns.md", "yaml"),
        blocks("docs/stages.md", "yaml"),
    ]
    .concat();
    let stages = [
        "validate",
        "fit",
        "tune",
        "regress",
        "rank",
        "wat",
        "curve",
        "envelope",
        "solubility",
        "diagram",
        "properties",
        "fusion",
        "compute",
    ];
    assert!(
        stages
            .iter()
            .all(|stage| examples.concat().contains(&format!("\n    {stage}:")))
    );
    examples
        .iter()
        .for_each(|campaign| drop(Desk::new().write("c.yaml", campaign).ok("run c.yaml")));
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase();
        words.replace(' ', "-").replace([',', ':', '.'], "")
    };
    let root = std::path::Path::new(ROOT);
    let pages = std::fs::read_dir(root.join("docs")).unwrap();
    let pages = pages.map(|entry| entry.unwrap().path());
    for page in pages.chain([root.join("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1) {
            let link = link.split(')').next().unwrap();
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.parent().unwrap().join(file)
            };
            let target =
                std::fs::read_to_string(target).unwrap_or_else(|_| panic!("{page:?}: {link}"));
            let mut headings = target.lines().filter(|line| line.starts_with('#'));
            assert!(
                section.is_empty() || headings.any(|heading| anchor(heading) == section),
                "{page:?}: {link}"
            );
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn nightly_runs_do_not_overlap() {
    let desk = Desk::new();
    let ran = desk.shell(&format!(
        "WAXFIT=waxfit WAXFIT_NIGHTLY_OUT=$PWD flock lock bash '{ROOT}/scripts/nightly'"
    ));
    assert_eq!(ran.code, Some(75));
    says(&ran.err, &["another nightly run"]);
}
