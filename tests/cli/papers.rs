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
    ] {
        let claim = find(&claims, "item", item);
        assert_eq!(claim["status"], status, "{item}");
        near(number(claim, "calculated"), expected, tolerance);
    }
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

#[test]
fn a_supplied_file_fills_its_rows() {
    let mut desk = Desk::new();
    desk.external = Some(desk.path("supplied"));
    let binary = "x_n-C6,x_n-C16,P_MPa,T_K\n0.5,0.5,50,293.15\n";
    desk.write("supplied/ghafourian2026_table1_C6_C16.csv", binary);
    let fluid = |name: &str| format!("{name},n-C10,80\n{name},n-C18,12\n{name},n-C19,8\n");
    desk.write(
        "supplied/coutinho2000_fuels.csv",
        format!("fluid,component,mass_pct\n{}", fluid("S")),
    );
    desk.write(
        "supplied/sansot2005_fluids.csv",
        format!("fluid,component,mass_pct\n{}", fluid("8-SM")),
    );
    let points = "fluid,P_MPa,T_K,solid_mass_pct,phase,component,phase_mass_pct\n#,0.1,275,,,,\n#,0.1,260,9,,,\n#,0.1,260,,liquid,C18,4\n#,0.1,260,,solid,C18,50\n";
    desk.write("supplied/coutinho2000_points.csv", points.replace('#', "S"));
    desk.write(
        "supplied/sansot2005_points.csv",
        points.replace('#', "8-SM"),
    );
    desk.write(
        "supplied/sansot2005_reference_wat.csv",
        "fluid,T_K\n8-SM,274\n",
    );
    desk.write(
        "supplied/provost1998_pure.csv",
        "component,measured_Tm_K\nn-C26,329\nn-C28,334\n",
    );
    desk.write(
        "supplied/provost1998_C26.csv",
        "x_C7,x_C26,T_K\n0.95,0.05,297\n0.8,0.2,312\n0.4,0.6,325\n",
    );
    desk.write(
        "supplied/provost1998_equimolar.csv",
        "x_C7,x_C26,x_C28,T_K\n0.8,0.1,0.1,311\n",
    );
    desk.write(
        "supplied/provost1998_ternary.csv",
        "x_C7,x_C26,x_C28,T_K,phase,component,phase_mole_pct\n0.7,0.15,0.15,303.15,liquid,n-C7,90\n",
    );
    desk.write(
        "supplied/khussainova2025_peaks.csv",
        "fluid,carbon_number,area,peak_min\nA-3,5,10,0.5\nA-3,6,30,0.6\n",
    );
    desk.write(
        "supplied/khussainova2025_temperatures.csv",
        "molar_mass_g_mol,melting_K,transition_K\n200,270,260\n250,285,280\n300,298,295\n",
    );
    desk.ok("run configs/papers");
    let claims = desk.rows("out/claims.csv");
    for item in [
        "Table 1, C6 + C16",
        "Fig. 2: C6 + C16",
        "Table 3: mean deviation on the paper's own fuels",
        "Figs. 1-7: mean deviation",
        "Figs. 9-11: mean deviation",
        "Table 2: ξ of 8-SM",
        "Fig. 10: mean deviation, solid of 8-SM",
        "Table 1: melting point of n-C26",
        "Table 2, n-C7 + n-C26: nrtl_dg12",
        "Fig. 4: equimolar",
        "Table 4, n-C7",
        "Table IV and Fig. 1",
        "Equation 33: slope",
    ] {
        let claim = find(&claims, "item", item);
        assert!(
            ["reproduced", "differs"].contains(&claim["status"].as_str())
                && number(claim, "calculated").is_finite(),
            "{claim:?}"
        );
    }
    assert_eq!(
        find(&claims, "item", "Table 1, C6 + C18")["status"],
        "no data"
    );
}
