//! The report, in Chromium.

use crate::support::*;

const CHROMIUM: &str = "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --user-data-dir=profile --allow-file-access-from-files \
    $([ \"$(id -u)\" != 0 ] || echo --no-sandbox)";

#[test]
#[ignore = "needs Chromium"]
fn the_report_works_offline_on_a_phone_and_in_print() {
    let desk = Desk::new();
    desk.write("probe.html", include_str!("report.html"))
        .ok("run configs/papers");
    let page = desk.shell(&format!("{CHROMIUM} --dump-dom \"file://$PWD/probe.html\""));
    let seen = page
        .out
        .split_once("id=\"seen\">")
        .and_then(|(_, rest)| rest.split_once("</pre>"))
        .expect(&page.err)
        .0;
    let seen: serde_json::Value = serde_json::from_str(seen).unwrap();

    assert_eq!(
        (&seen["first"], &seen["overflow"], &seen["fetched"]),
        (&"verdicts".into(), &0.into(), &0.into())
    );
    let [ascending, descending] = ["ascending", "descending"]
        .map(|order| serde_json::from_value::<Vec<f64>>(seen[order].clone()).unwrap());
    assert!(ascending.len() > 10 && ascending.is_sorted() && descending.iter().rev().is_sorted());
    says(
        seen["tip"].as_str().unwrap(),
        &["Pressure (MPa): 0.1", "WAT (K): 27"],
    );
    assert!(seen["figures"].as_u64().unwrap() > 30 && seen["figures"] == seen["figures_with_data"]);
    assert_eq!(seen["dangling"], serde_json::json!([]));
    for file in seen["files"].as_array().unwrap() {
        assert!(
            desk.path("out").join(file.as_str().unwrap()).is_file(),
            "{file}"
        );
    }

    desk.shell(&format!(
        "{CHROMIUM} --print-to-pdf=report.pdf \"file://$PWD/out/index.html\""
    ));
    let printed =
        String::from_utf8_lossy(&std::fs::read(desk.path("report.pdf")).unwrap()).into_owned();
    assert!(printed.matches("/Type /Page\n").count() > 10);
    says(&printed, &["/MediaBox [0 0 792 612]"]);
}
