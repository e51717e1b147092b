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
        for name in written.keys() {
            // The file does not list the amounts. Beside a gas, the reader can only estimate them.
            let is_estimated =
                name.ends_with("_mole_pct") && number(written, "gas_molar_mass_g_mol") > 0.0;
            let share = if is_estimated { 0.01 } else { 1e-6 };
            let expected = number(written, name);
            near(number(read, name), expected, 1e-4 + share * expected.abs());
        }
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

/// The words under a heading of a wax table.
fn block<'a>(table: &'a str, heading: &str) -> Vec<&'a str> {
    let lines = table.lines().skip_while(|line| !line.starts_with(heading));
    lines
        .skip(1)
        .take_while(|line| !line.starts_with('!'))
        .flat_map(|line| line.split([' ', ',', '\'']))
        .filter(|word| !word.is_empty())
        .collect()
}

fn numbers(table: &str, heading: &str) -> Vec<f64> {
    let words = block(table, heading).into_iter();
    words.map(|word| word.parse().unwrap()).collect()
}

/// Checks that z − L x has the wax's molar mass and its amount in each record with wax, and counts those records.
#[track_caller]
fn balanced_records(table: &str, grid: &[Row], tolerance: f64) -> usize {
    let names = block(table, "!Names of Wax");
    let masses = numbers(table, "!Molecular Weights");
    let feed = numbers(table, "!Concentration of Wax");
    let mut count = 0;
    for row in grid
        .iter()
        .filter(|row| number(row, "solid_mole_pct") > 0.01)
    {
        let liquid = number(row, "liquid_mole_pct") / 100.0;
        let (mut moles, mut grams) = (0.0, 0.0);
        for ((name, mass), z) in names.iter().zip(&masses).zip(&feed) {
            let solid = z - liquid * number(row, &format!("dissolved_{name}"));
            moles += solid;
            grams += solid * mass;
        }
        near(
            grams / moles / number(row, "wax_molar_mass_g_mol"),
            1.0,
            tolerance,
        );
        near(
            100.0 * moles / number(row, "solid_mole_pct"),
            1.0,
            tolerance,
        );
        assert!((850.0..990.0).contains(&number(row, "density_kg_m3")));
        count += 1;
    }
    count
}

#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn a_commercial_wax_table_gives_its_own_wax_molar_mass() {
    let desk = Desk::new();
    let table = std::fs::read_to_string(external().join("files/pvtsim.wax")).unwrap();
    let imported = desk.write("t.wax", &table).ok("import t.wax --out .");
    assert!(!imported.err.contains("warning"), "{}", imported.err);
    let grid = desk.rows("t_grid.csv");
    assert_eq!(grid.len(), 900);
    assert!(grid.iter().all(|row| (number(row, "solid_mole_pct") > 0.0)
        == (number(row, "T_C") < number(row, "cloud_point_C"))));
    // Its concentrations have six digits, which leaves three of a trace of wax.
    assert_eq!(balanced_records(&table, &grid, 1e-3), 600);
}

#[test]
fn a_table_balances_with_and_without_a_vapour() {
    let desk = desk_with_oil();
    for (options, tolerance) in [
        ("--min-pressure 25MPa", 1e-4),
        ("--min-pressure 25MPa --lumps 6", 1e-4),
        ("--max-pressure 5MPa", 0.01),
        ("--max-pressure 5MPa --lumps 12", 0.01),
    ] {
        desk.ok(&format!("export oil.csv --points 6 {options} --out t.wax"));
        desk.ok("import t.wax --out back");
        for grid in ["t.csv", "back/t_grid.csv"] {
            assert!(balanced_records(&desk.read("t.wax"), &desk.rows(grid), tolerance) >= 6);
        }
    }
}

#[test]
fn a_mixture_of_wax_components_alone_is_read_back() {
    let desk = Desk::new();
    desk.write("f.csv", "component,mole_pct\nn-C12,80\nn-C24,12\nn-C26,8\n")
        .ok("export f.csv --points 9 --min-temperature -40C --out t.wax");
    desk.ok("import t.wax --out back");
    for (written, read) in desk.rows("t.csv").iter().zip(&desk.rows("back/t_grid.csv")) {
        near(
            number(read, "solid_mole_pct"),
            number(written, "solid_mole_pct"),
            1e-3,
        );
    }
}

/// One state, at which a tenth of the feed is solid n-C30 if the liquid holds 1/9 of it and 2/9 of n-C20.
fn small_table(concentrations: &str) -> String {
    format!(
        "!Name of Table\n'a'\n!Number of Wax Components\n2\n!Names of Wax Components\n'C20','C30'\n\
         !Molecular Weights\n280 420\n!Liquid Densities\n790 810\n!Heat of Melting\n2e5 2e5\n\
         !Concentration of Wax Components in Feed\n0.2 0.2\n!Number of P Points\n1 1\n!P Points\n1e5\n\
         !Cloud Point\n40\n!T (C)\n10 {concentrations} 900 0 200 420 -2e5 1700 0.24\n"
    )
}

#[test]
fn a_table_that_does_not_balance_is_named() {
    let desk = Desk::new();
    for (concentrations, solid, warning) in [
        ("0.2222222 0.1111111", Some(10.0), None),
        ("0.2 0.1", Some(10.0), Some("export the table again")),
        ("0.1 0.1", None, Some("left empty")),
    ] {
        desk.write("t.wax", small_table(concentrations));
        let said = desk.ok("import t.wax --out back").err;
        assert_eq!(said.contains("warning"), warning.is_some(), "{said}");
        says(&said, warning.as_slice());
        let row = &desk.rows("back/t_grid.csv")[0];
        match solid {
            Some(solid) => near(number(row, "solid_mole_pct"), solid, 1e-4),
            None => assert_eq!(row["solid_mole_pct"], ""),
        }
    }
}

#[test]
fn percentiles_are_in_order_and_named() {
    let desk = desk_with_oil();
    desk.write("wat.csv", "WAT (°C)\n35\n")
        .write("wax.csv", "T_C,solid_mass_pct\n10,0.8\n0,1.5\n-10,2.6\n");
    for model in ["polymorph", "polymorph-2"] {
        let mut oils = vec![format!("oil.csv --model {model}")];
        for measured in ["wat", "wax"] {
            let out = format!("{model}-{measured}");
            desk.ok(&format!(
                "tune oil.csv --model {model} --measured {measured}.csv --out {out}"
            ));
            oils.push(format!("{out}/tuned.parameters.yaml"));
        }
        for oil in oils {
            let grids = [10, 50, 90].map(|percentile| {
                desk.ok(&format!(
                    "export {oil} --points 6 --max-temperature 60C --percentile {percentile} --out p.wax"
                ));
                says(
                    &desk.read("p.wax"),
                    &["! Fluid: oil\n", "! Model: polymorph-", &format!("! Percentile: P{percentile}\n")],
                );
                desk.rows("p.csv")
            });
            for name in ["cloud_point_C", "solid_mole_pct"] {
                let at = |k: usize| grids.each_ref().map(|grid| number(&grid[k], name));
                assert!((0..36).all(|k| at(k).is_sorted()), "{oil}: {name}");
                assert!(at(0)[0] < at(0)[1] && at(0)[1] < at(0)[2], "{oil}: {name}");
            }
        }
    }
}

#[test]
fn lumps_keep_the_feed_the_cloud_point_and_the_wax() {
    let desk = desk_with_oil();
    let whole = desk.json("export oil.csv --points 6 --out whole.wax");
    assert_eq!(
        desk.json("export oil.csv --points 6 --lumps 10 --out few.wax"),
        whole
    );
    let [all, few] =
        ["whole.wax", "few.wax"].map(|name| numbers(&desk.read(name), "!Concentration"));
    assert!(few.len() == 10 && all.len() < 60, "{}", all.len());
    near(few.iter().sum(), all.iter().sum(), 1e-8);
    for (all, few) in desk.rows("whole.csv").iter().zip(&desk.rows("few.csv")) {
        near(
            number(few, "solid_mole_pct"),
            number(all, "solid_mole_pct"),
            1e-9,
        );
        let [all, few] = [all, few].map(|row| number(row, "wax_molar_mass_g_mol"));
        near(few / all, 1.0, 0.03);
    }
    desk.ok("export oil.csv --points 2 --lumps 1 --out t.wax");
    says(
        &desk
            .ok("export oil.csv --points 2 --lumps 999 --out t.wax")
            .err,
        &["not 999"],
    );
    desk.refuses("export oil.csv --lumps 0 --out t.wax", &["0 lumps"]);
}

#[test]
fn adaptive_pressures_find_the_bubble_point_and_interpolate_better() {
    let desk = desk_with_oil();
    let line = |options: &str| {
        let printed = desk.json(&format!("export oil.csv {options} --out t.wax"));
        (column(&printed, "P_MPa"), column(&printed, "wat_K"))
    };
    let fine = line("--points 60");
    let worst = |(pressures, wats): &(Vec<f64>, Vec<f64>)| {
        let error = |(pressure, wat): (&f64, &f64)| {
            let k = pressures[1..pressures.len() - 1].partition_point(|own| own < pressure);
            let share = (pressure - pressures[k]) / (pressures[k + 1] - pressures[k]);
            (wats[k] + share * (wats[k + 1] - wats[k]) - wat).abs()
        };
        fine.0.iter().zip(&fine.1).map(error).fold(0.0, f64::max)
    };
    let adapted = line("--points 10 --adaptive-pressures");
    assert!(adapted.0.len() == 10 && adapted.0.is_sorted_by(|a, b| a < b));
    assert!(worst(&adapted) < worst(&line("--points 10")));

    let (pressures, wats) = line("--points 3 --adaptive-pressures");
    for (factor, has_gas) in [(0.999, true), (1.001, false)] {
        desk.ok(&format!(
            "export oil.csv --points 2 --min-pressure {}MPa --min-temperature {}K --out t.wax",
            factor * pressures[1],
            wats[1]
        ));
        assert_eq!(
            number(&desk.rows("t.csv")[0], "gas_molar_mass_g_mol") > 0.0,
            has_gas
        );
    }
    assert_eq!(line("--points 2 --adaptive-pressures").0.len(), 2);
}

#[test]
fn a_jump_of_the_cloud_point_in_a_gas_draws_a_warning() {
    let desk = desk_with_oil();
    desk.write(
        "gas.csv",
        "component,mole_pct,MW\nC1,84.4,\nC2,4.1,\nC3,5.3,\nnC4,3.1,\nnC5,2.5,\nC7,0.07,96\nC8,0.06,107\nC9,0.05,121\nC10+,0.42,189\n",
    );
    says(
        &desk
            .ok("export gas.csv --model polymorph-2 --points 8 --out t.wax")
            .err,
        &["the cloud point jumps by", "traces of solid"],
    );
    assert!(
        !desk
            .ok("export oil.csv --points 3 --out t.wax")
            .err
            .contains("jump")
    );
}

#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn an_oil_tuned_to_its_cloud_point_exports_it() {
    let desk = Desk::new();
    let fluids = std::fs::read(external().join("northsea_fluids.csv")).unwrap();
    desk.write("oils.csv", fluids)
        .write("wat.csv", "Cloud point (°C)\n31\n")
        .ok("tune oils.csv --fluid Oil1 --measured wat.csv --out tuned");
    desk.ok("export tuned/tuned.parameters.yaml --out t.wax");
    let grid = desk.rows("t.csv");
    near(number(&grid[0], "cloud_point_C"), 31.0, 5.0);
    assert!(grid.iter().all(|row| (number(row, "solid_mole_pct") > 0.0)
        == (number(row, "T_C") < number(row, "cloud_point_C"))));
}
