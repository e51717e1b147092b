//! The main command, from an empty folder.

use crate::support::*;

#[test]
fn the_five_papers_get_their_verdicts() {
    let desk = Desk::new();
    desk.ok("run configs/papers");
    assert!(
        desk.read("out/claims.csv")
            .starts_with("paper,item,published,calculated,unit,status,note\n")
    );
    let claims = desk.rows("out/claims.csv");
    assert_eq!(
        claims
            .iter()
            .map(|claim| &claim["paper"])
            .collect::<std::collections::HashSet<_>>()
            .len(),
        5
    );
    for (item, status, expected, tolerance) in [
        ("Table 1, C14 + C15", "reproduced", 1.31, 0.01),
        ("Table 1, C14 + C16", "reproduced", 1.80, 0.01),
        ("Equation 30", "reproduced", 218.43, 0.01),
        ("Equation 13", "reproduced", 3.537e-3, 1e-6),
        ("Fig. 5: the slope a on all", "differs", 3.33e-3, 1e-5),
        ("Table VII: sum of sample A-1", "differs", 105.0, 0.1),
        (
            "Table 3: mean deviation of the model",
            "arithmetic",
            1.575,
            1e-9,
        ),
        ("Text: rise of the WAT", "reconstructed", 2.0, 0.3),
        ("Conclusion: NRTL describes", "other data", 0.65, 0.01),
        (
            "Conclusion: the Jet A fuels are as close",
            "other data",
            2.03,
            0.01,
        ),
    ] {
        let claim = find(&claims, "item", item);
        assert_eq!(claim["status"], status, "{item}");
        near(number(claim, "calculated"), expected, tolerance);
    }
    for (item, start) in [
        ("Conclusion: NRTL describes", "It holds."),
        (
            "Conclusion: NRTL fits better than Margules by their",
            "It does not hold. They tie",
        ),
        (
            "Conclusion: the Jet A fuels are as close",
            "It does not hold.",
        ),
    ] {
        let note = &find(&claims, "item", item)["note"];
        assert!(note.starts_with(start), "{item}: {note}");
    }
    let strays = desk.rows("out/provost1998/strays.csv");
    assert_eq!(strays.len(), 1);
    assert_eq!(strays[0]["system"], "naphthalene + n-C20");
    near(number(&strays[0], "measured"), 311.5, 1e-9);
    for claim in claims
        .iter()
        .filter(|claim| claim["status"] == "no data" && !claim["item"].starts_with("Tables I-III"))
    {
        assert!(
            claim["calculated"].is_empty() && claim["note"].contains(".csv to fill this row"),
            "{claim:?}"
        );
    }
    says(&desk.read("out/index.html"), &["13115103.7"]);
    says(
        &desk.read("out/sansot2005/warnings.txt"),
        &["Bim13, 6: no value of `xi` reaches the measurement"],
    );
}
