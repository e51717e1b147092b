//! No command loses a file of the user's.

use crate::campaigns::SMALL;
use crate::support::*;

const READ: &[&str] = &["the run reads this file"];

fn listing(desk: &Desk) -> String {
    desk.shell("find . -type f | sort").out
}

#[test]
fn a_file_that_the_run_reads_is_never_written() {
    let desk = Desk::with("fronts");
    let fluid = desk.read("mix.csv");
    desk.write("curve.csv", &fluid)
        .write("validate.points.csv", desk.read("weighted.csv"));
    desk.write("inputs/a.csv", desk.read("wax.csv"))
        .write("lab/a.csv", desk.read("pvt.csv"));
    desk.write("out/c/tuned.csv", desk.read("weighted.csv"));
    desk.write("c.yaml", "version: 1\ndatasets: {d: {file: out/c/tuned.csv}}\nstages: {tuned: {validate: {data: d}}}\n");
    let before = listing(&desk);
    for line in [
        "export mix.csv --format csv --out mix.csv",
        "export mix.csv --out lab/../mix.csv",
        "export pvt.csv --gas mix.csv --gor 10 --out new/../mix.csv",
        "curve curve.csv --out .",
        "validate validate.points.csv --out .",
        "tune lab/a.csv --measured inputs/a.csv --out .",
        "run c.yaml",
    ] {
        desk.refuses(line, READ);
    }
    assert_eq!(listing(&desk), before);
    assert_eq!(
        [desk.read("mix.csv"), desk.read("curve.csv")],
        [fluid.clone(), fluid]
    );
}

#[test]
fn a_tuning_beside_its_inputs_leaves_them_and_can_be_run_again() {
    let desk = Desk::with("fronts");
    desk.write("inputs/a.csv", desk.read("pvt.csv"))
        .write("lab/a.csv", desk.read("wax.csv"));
    let tuned = desk.json("tune inputs/a.csv --measured lab/a.csv --out .");
    assert_eq!(desk.read("inputs/a.csv"), desk.read("pvt.csv"));
    desk.ok("run tune.yaml --out again");
    let again = desk.rows("again/tune/tuned.csv");
    near(
        number(&again[0], "value"),
        column(&tuned["parameters"], "value")[0],
        1e-9,
    );
    desk.refuses(
        "tune tuned.parameters.yaml --measured wax.csv --out .",
        READ,
    );
}

#[test]
fn a_file_that_is_not_ours_or_was_edited_is_set_aside() {
    let desk = Desk::with("fronts");
    desk.write("curve.csv", "measured")
        .write("index.html", "mine")
        .write("c.yaml", SMALL);
    says(
        &desk.ok("curve mix.csv --out .").err,
        &["set aside as curve.csv.kept-1"],
    );
    says(
        &desk.ok("run c.yaml --out .").err,
        &["set aside as index.html.kept-1"],
    );
    desk.write("curve.csv", "edited");
    says(
        &desk.ok("curve mix.csv --out .").err,
        &["edited since", "curve.csv.kept-2"],
    );
    assert_eq!(
        ["curve.csv.kept-1", "curve.csv.kept-2", "index.html.kept-1"].map(|name| desk.read(name)),
        ["measured", "edited", "mine"]
    );
    assert!(desk.read("curve.csv").starts_with("fluid,"));
    let warnings = waxfit::write_file(desk.path("pvt.csv"), b"new".into()).unwrap();
    says(&warnings[0], &["pvt.csv.kept-1"]);
}

#[test]
fn a_rerun_leaves_no_clutter_and_keeps_what_the_user_added() {
    let desk = Desk::with("fronts");
    desk.write(
        "c.yaml",
        format!("{SMALL}  more: {{validate: {{data: points}}}}\n"),
    )
    .ok("run c.yaml");
    desk.write("out/c/notes.txt", "mine")
        .write("out/c/more.md", "edited")
        .write("out/c/plots/a.svg", "mine");
    desk.ok("export mix.csv --points 3 --out out/c/mix.wax");
    let before = listing(&desk);
    desk.ok("export mix.csv --points 4 --out out/c/mix.wax");
    assert_eq!(listing(&desk), before);
    desk.write("c.yaml", SMALL)
        .ok("run c.yaml --set temperature_shift=1");
    let after = listing(&desk);
    says(&after, &["notes.txt", "more.md", "plots/a.svg", "mix.wax"]);
    assert!(
        !after.contains("more.csv") && !after.contains("kept"),
        "{after}"
    );
}

#[cfg(unix)]
#[test]
fn a_link_is_followed() {
    let desk = Desk::with("fronts");
    desk.shell("ln -s mix.csv link.csv; ln -s wax.csv other.csv");
    desk.refuses("export mix.csv --format csv --out link.csv", READ);
    let measured = desk.read("wax.csv");
    desk.ok("export mix.csv --points 3 --format csv --out other.csv");
    assert_eq!(desk.read("wax.csv.kept-1"), measured);
}
