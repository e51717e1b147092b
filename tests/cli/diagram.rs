//! Phase diagrams, against closed forms for ideal systems.

use crate::support::*;

const R: f64 = 8.314462618;

/// An ideal liquid, and crystals with synthetic melting data.
fn ideal(solids: &str, more: &str) -> String {
    let formulas = "{melting_temperature: 200 + 5*n, melting_enthalpy: 2500*n}";
    format!("{{preset: won1986, fluid: ideal, solids: [{solids}], formulas: {formulas}{more}}}")
}

/// x(liquid)/a(solid) of the n-alkane with these carbons, by the equation of Schröder and van Laar.
fn solubility(carbons: f64, temperature: f64) -> f64 {
    (2500.0 * carbons / R * (1.0 / (200.0 + 5.0 * carbons) - 1.0 / temperature)).exp()
}

/// Of a function that rises between 200 and 400 K.
fn root(function: impl Fn(f64) -> f64) -> f64 {
    let [mut low, mut high] = [200.0, 400.0];
    while high - low > 1e-10 {
        let middle = 0.5 * (low + high);
        if function(middle) > 0.0 {
            high = middle
        } else {
            low = middle
        }
    }
    low
}

/// Runs a campaign whose one stage, `d`, has these keys.
fn drawn(desk: &Desk, datasets: &str, keys: &str) -> (Vec<Row>, Vec<Row>) {
    let stages = format!("stages:\n  d:\n    diagram: {{{keys}, plot: false}}\n");
    desk.write("c.yaml", format!("version: 1\n{datasets}\n{stages}"))
        .ok("run c.yaml");
    (
        desk.rows("out/c/d.csv"),
        desk.rows("out/c/d.invariants.csv"),
    )
}

fn kinds(invariants: &[Row]) -> Vec<&str> {
    invariants.iter().map(|row| row["kind"].as_str()).collect()
}

fn on<'a>(rows: &'a [Row], boundary: &str) -> Vec<&'a Row> {
    let found: Vec<_> = rows
        .iter()
        .filter(|row| row["boundary"] == boundary)
        .collect();
    assert!(found.len() > 20, "{boundary} has {} rows", found.len());
    found
}

#[test]
fn pure_crystals_in_an_ideal_liquid_have_the_simple_eutectic() {
    let keys = format!("components: [n-C18, n-C16], model: {}", ideal("pure", ""));
    let (lines, invariants) = drawn(&Desk::new(), "", &keys);
    assert_eq!(kinds(&invariants), ["melting", "melting", "eutectic"]);
    let eutectic = root(|t| solubility(16.0, t) + solubility(18.0, t) - 1.0);
    for (row, expected) in invariants.iter().zip([290.0, 280.0, eutectic]) {
        near(number(row, "T_K"), expected, 2e-5);
    }
    near(
        number(&invariants[2], "x_liquid"),
        solubility(16.0, eutectic),
        1e-5,
    );
    for row in on(&lines, "liquidus") {
        let t = number(row, "T_K");
        let expected = if row["other_phase"].ends_with("n-C16") {
            solubility(16.0, t)
        } else {
            1.0 - solubility(18.0, t)
        };
        near(number(row, "x"), expected, 1e-6);
    }
}

#[test]
fn an_ideal_solid_solution_has_the_lens() {
    let keys = format!("components: [n-C16, n-C18], model: {}", ideal("ideal", ""));
    let (lines, invariants) = drawn(&Desk::new(), "", &keys);
    assert_eq!(kinds(&invariants), ["melting", "melting"]);
    let solid = |t| (1.0 - solubility(16.0, t)) / (solubility(18.0, t) - solubility(16.0, t));
    for row in on(&lines, "solidus") {
        near(number(row, "x"), solid(number(row, "T_K")), 1e-6);
    }
    for row in on(&lines, "liquidus") {
        let t = number(row, "T_K");
        near(number(row, "x"), solid(t) * solubility(18.0, t), 1e-6);
    }
}

/// The solid has Gᴱ = A x₁x₂.
fn with_margules(heavier: &str, a: f64) -> Vec<Row> {
    let pair = format!("{heavier}/n-C16");
    let parameters = format!(", parameters: {{solid_a/{pair}: {a}, solid_b/{pair}: 0}}");
    let model = ideal("margules", &parameters);
    drawn(
        &Desk::new(),
        "",
        &format!("components: [n-C16, {heavier}], model: {model}"),
    )
    .1
}

#[test]
fn a_solid_with_a_symmetric_gap_has_its_peritectic_where_the_activities_agree() {
    const A: f64 = 6000.0;
    let invariants = with_margules("n-C24", A);
    assert_eq!(kinds(&invariants), ["melting", "peritectic", "melting"]);
    let lean = |t: f64| {
        (0..200).fold(0.0, |x, _| {
            1.0 / (1.0 + (A / R / t * (1.0 - 2.0 * x)).exp())
        })
    };
    // By symmetry both components have this activity in the gap.
    let activity = |t: f64| (1.0 - lean(t)) * (A / R / t * lean(t).powi(2)).exp();
    let t = root(|t| activity(t) * (solubility(16.0, t) + solubility(24.0, t)) - 1.0);
    let peritectic = &invariants[1];
    near(number(peritectic, "T_K"), t, 2e-4);
    near(
        number(peritectic, "x_liquid"),
        activity(t) * solubility(24.0, t),
        1e-5,
    );
    near(number(peritectic, "x_middle"), lean(t), 1e-5);
    near(number(peritectic, "x_right"), 1.0 - lean(t), 1e-5);
}

#[test]
fn a_minimum_of_the_liquidus_is_a_congruent_point() {
    const A: f64 = 3000.0;
    let invariants = with_margules("n-C17", A);
    assert_eq!(kinds(&invariants), ["melting", "melting", "congruent"]);
    // There each component's γ in the solid is one over its solubility.
    let other = |carbons, t: f64| (-solubility(carbons, t).ln() * R * t / A).max(0.0).sqrt();
    let t = root(|t| 1.0 - other(16.0, t) - other(17.0, t));
    near(number(&invariants[2], "T_K"), t, 1e-4);
    near(number(&invariants[2], "x_liquid"), other(16.0, t), 1e-4);
}

#[test]
fn an_ideal_ternary_has_two_fans_and_a_triangle_with_its_measurements() {
    let desk = Desk::new();
    let header = "x_n-C16,x_n-C20,x_n-C22,T_K,phase,component,phase_mole_pct";
    let rows = "0.4,0.3,0.3,290,liquid,n-C20,40\n0.4,0.3,0.3,290,liquid,n-C22,20\n0.4,0.3,0.3,295,liquid,n-C22,30";
    desk.write("m.csv", format!("{header}\n{rows}\n"));
    let model = ideal("pure", "");
    let keys = format!("components: [n-C16, n-C20, n-C22], T_K: 290, data: m, model: {model}");
    let (lines, corners) = drawn(&desk, "datasets: {m: {file: m.csv}}", &keys);
    let saturated = [
        ("n-C20", "x_b", solubility(20.0, 290.0)),
        ("n-C22", "x_c", solubility(22.0, 290.0)),
    ];
    assert_eq!(corners.len(), 3);
    for (crystal, column, expected) in saturated {
        near(
            number(find(&corners, "phase", "liquid"), column),
            expected,
            1e-7,
        );
        let mut fan = on(&lines, "liquidus");
        fan.retain(|row| row["other_phase"].ends_with(crystal));
        fan.iter()
            .for_each(|row| near(number(row, column), expected, 1e-7));
        // It runs from the edge to the triangle.
        let mut ends = [fan[0], fan[fan.len() - 1]].map(|row| number(row, "x_a"));
        ends.sort_by(f64::total_cmp);
        near(ends[0], 1.0 - saturated[0].2 - saturated[1].2, 1e-4);
        near(ends[1], 1.0 - expected, 1e-4);
    }
    let points = desk.rows("out/c/d.points.csv");
    assert_eq!(points.len(), 1);
    near(number(&points[0], "x_a"), 0.4, 1e-12);
}

#[test]
fn the_command_finds_the_eutectic_of_a_solvent_that_freezes_under_pressure() {
    let desk = Desk::new();
    let data = "--data datasets/jced2005_benzene_C13.csv";
    let ran = desk.ok(&format!(
        "diagram benzene n-C13 --pressure 20MPa --units metric {data}"
    ));
    says(&ran.out, &["eutectic", "T_C", "benzene"]);
    says(&ran.err, &["at another pressure"]);
    says(
        &desk.read("out/diagram.svg"),
        &["Temperature (°C)", "200 bar"],
    );
    let invariants = desk.rows("out/diagram.invariants.csv");
    let eutectic = find(&invariants, "kind", "eutectic");
    let x = number(eutectic, "x_liquid");
    let fluid = format!("component,mole_fraction\nbenzene,{}\nn-C13,{x}\n", 1.0 - x);
    let wat = desk.write("f.csv", fluid).wat("f.csv --pressure 20MPa");
    near(number(eutectic, "T_K"), wat, 1e-3);
}

#[test]
fn a_state_that_fails_is_counted_and_named() {
    let desk = Desk::new();
    let model = "{preset: won1986, solids: [pure], formulas: {melting_enthalpy: 2000*(T - 270)}}";
    let keys = format!("components: [n-C16, n-C18], T_K: [260, 310], model: {model}");
    desk.write(
        "c.yaml",
        format!("version: 1\nstages:\n  d:\n    diagram: {{{keys}}}\n"),
    );
    says(
        &desk.exits(1, "run c.yaml").err,
        &["n-C16 + ", "melting_enthalpy"],
    );
    let rows = desk.rows("out/c/d.csv");
    assert!(number(find(&rows, "status", "failed"), "T_K") < 271.0);
    assert!(number(find(&rows, "status", "ok"), "T_K") > 270.0);
}

#[test]
fn a_diagram_that_cannot_be_is_refused() {
    let desk = Desk::new();
    desk.refuses("diagram n-C14", &["two or three"]);
    desk.refuses("diagram n-C14 tetradecane", &["twice"]);
    desk.refuses("diagram n-C14 n-C16 n-C18", &["one temperature"]);
    desk.refuses("diagram n-C14 n-C16 --temperature 280K", &["two ends"]);
    desk.refuses(
        "diagram methane ethane",
        &["no component that forms a solid"],
    );
    desk.refuses(
        "diagram n-C14 n-C16 --model won1986 --pressure 50MPa",
        &["1 MPa"],
    );
}
