//! Wax tables, written and read.

use crate::support::*;

/// A reservoir fluid, as cuts with a plus fraction.
fn desk_with_oil() -> Desk {
    let cuts: String = (7..20)
        .map(|n| format!("C{n},{:.4},{}\n", 6.0 * 0.88f64.powi(n - 7), 14 * n - 4))
        .collect();
    let desk = Desk::new();
    desk.write(
        "oil.csv",
        format!("component,mole_pct,MW\nC1,38,\nC2,6,\nC3,4,\nnC4,2,\n{cuts}C20+,9.49,380\n"),
    );
    desk
}

#[test]
fn a_wax_table_reads_back_and_agrees_with_its_cloud_points() {
    let desk = desk_with_oil();
    let best = desk.json("export oil.csv --format olga-wax --points 8 --out oil.wax");
    assert!(
        desk.read("oil.wax").starts_with("!Name of Table\n")
            && desk.read("oil.csv").starts_with("component")
    );
    desk.ok("import oil.wax --out back");
    let (written, read) = (desk.rows("oil.grid.csv"), desk.rows("back/oil_grid.csv"));
    assert_eq!((written.len(), read.len()), (64, 64));
    for (written, read) in written.iter().zip(&read) {
        written.keys().for_each(|name| {
            near(
                number(read, name),
                number(written, name),
                1e-4 + 1e-6 * number(written, name).abs(),
            )
        });
        let has_wax =
            number(written, "wax_molar_mass_g_mol") != number(written, "liquid_molar_mass_g_mol");
        assert_eq!(
            has_wax,
            number(written, "T_C") < number(written, "cloud_point_C")
        );
    }
    near(column(&best, "wat_K")[0], desk.wat("oil.csv"), 1e-6);
    let [low, high] = [10, 90].map(|percentile| {
        column(
            &desk.json(&format!(
                "export oil.csv --points 2 --percentile {percentile} --out p.wax"
            )),
            "wat_K",
        )[0]
    });
    assert!(low < column(&best, "wat_K")[0] - 3.0 && high > column(&best, "wat_K")[0] + 3.0);
    desk.refuses(
        "export oil.csv --model sansot2005 --percentile 90 --out p.wax",
        &["no band"],
    );
    desk.refuses("wat oil.wax", &["wax table"]);
    let cut_short: String = desk
        .read("oil.wax")
        .lines()
        .take(400)
        .map(|line| format!("{line}\n"))
        .collect();
    desk.write("short.wax", cut_short)
        .refuses("check short.wax", &["promises 8 pressures"]);
}

#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn a_commercial_wax_table_is_read() {
    let desk = Desk::new();
    desk.write(
        "t.wax",
        std::fs::read(external().join("files/pvtsim.wax")).unwrap(),
    )
    .ok("import t.wax --out .");
    let grid = desk.rows("t_grid.csv");
    assert_eq!(grid.len(), 900);
    assert!(grid.iter().all(|row| (number(row, "solid_mole_pct") > 0.0)
        == (number(row, "T_C") < number(row, "cloud_point_C"))));
}
