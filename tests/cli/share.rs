//! The n-paraffins' share of the cuts, and distillation curves by volume.

use crate::support::{Desk, column, find, near, number, rows, says};

const CRUDE: &str = "component,mole_pct,molar_mass_g_mol\nC7,30,96\nC8,20,107\nC9,15,121\nC10,10,136\nC11+,25,330\n";
const DIESEL: &str = "cumulative_vol_pct,TBP_C\n0,240\n10,255\n50,295\n90,335\n100,350\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("crude.csv", CRUDE).write("diesel.csv", DIESEL);
    desk
}

/// The mole share of n-paraffin in the crude's C10.
fn share(desk: &Desk, flags: &str) -> f64 {
    let fluid = rows(
        &desk
            .ok(&format!("characterise crude.csv --csv {flags}"))
            .out,
    );
    number(find(&fluid, "component", "n-C10"), "mole_fraction") / 0.1
}

fn half_band(desk: &Desk, arguments: &str) -> f64 {
    let result = desk.json(&format!("wat {arguments}"));
    (column(&result, "high_K")[0] - column(&result, "low_K")[0]) / 2.0
}

#[test]
fn a_crude_has_the_share_of_all_the_evidence() {
    let desk = desk();
    near(share(&desk, ""), 0.16, 0.02);
    for [more, less] in [
        ["--density 0.80", "--density 0.86"],
        ["--paraffin-content 50", "--paraffin-content 25"],
        ["--wax-content 10", "--wax-content 1"],
    ] {
        assert!(share(&desk, more) > 1.5 * share(&desk, less), "{more}");
    }
    says(
        &desk
            .ok("wat crude.csv --density 0.83 --paraffin-content 40")
            .err,
        &["measured crudes of this density and paraffin content"],
    );
}

#[test]
fn earlier_models_keep_their_share_and_say_what_they_ignore() {
    let desk = desk();
    for (model, share) in [("polymorph-1", "15 %"), ("polymorph-2", "8.4 %")] {
        let plain = format!("crude.csv --model {model}");
        let told = format!("{plain} --paraffin-content 60");
        assert_eq!(desk.wat(&plain), desk.wat(&told));
        says(
            &desk.ok(&format!("wat {told}")).err,
            &[share, "the paraffin content is not used"],
        );
    }
}

#[test]
fn a_distillate_follows_its_density_and_its_paraffin_content() {
    let desk = desk();
    let wat = |flags: &str| desk.wat(&format!("diesel.csv {flags}"));
    assert!(wat("--density 0.84") > wat("--density 0.87") + 10.0);
    assert!(wat("--paraffin-content 45") > wat("--paraffin-content 20") + 10.0);
    assert!(half_band(&desk, "diesel.csv --density 0.85") < 15.0);
    assert!(half_band(&desk, "diesel.csv") > 15.0);
    says(
        &desk.ok("wat diesel.csv --wax-content 5").err,
        &["assayed distillates", "the wax content is not used"],
    );
}

#[test]
fn no_step_lies_between_a_distillate_and_a_crude() {
    let desk = Desk::new();
    let fluid = |k: u32| {
        let ends = f64::from(k);
        format!(
            "{k},C7,{ends}\n{k},C12,{}\n{k},C24,{ends}\n",
            100.0 - 2.0 * ends
        )
    };
    let fluids: String = (1..40).map(fluid).collect();
    let table = format!("fluid,component,mass_pct\n{}", fluids.replace(",C", ",FC"));
    let listed = rows(
        &desk
            .write("oils.csv", table)
            .ok("characterise oils.csv --csv")
            .out,
    );
    let moles = |name: &str| -> Vec<f64> {
        let own = listed.iter().filter(|row| row["component"] == name);
        own.map(|row| number(row, "mole_fraction")).collect()
    };
    let shares: Vec<f64> = std::iter::zip(moles("n-C12"), moles("C12 rest"))
        .map(|(paraffin, rest)| paraffin / (paraffin + rest))
        .collect();
    assert!(shares[0] > 1.3 * shares[38], "{shares:?}");
    for pair in shares.windows(2) {
        near(pair[1] / pair[0], 0.95, 0.051);
    }
}

#[test]
fn a_curve_by_volume_reads_as_people_write_it() {
    let desk = desk();
    let expected = desk.wat("diesel.csv");
    let fahrenheit = "IBP,464\n10,491\n50,563\n90,635\nFBP,662\n";
    for table in [
        format!("vol %,Temperature (°F)\n{fahrenheit}"),
        format!("% recovered,°F\n{fahrenheit}"),
        format!("Diesel 7\n\nDistilled,TBP\nvol %,°F\n{fahrenheit}"),
        "Point,Vol% off,T (°C)\nIBP,,240\nT10,10%,255\nT50,50%,295\nT90,90%,335\nEP,,350\n".into(),
        "D86 (°C),TBP (°C),Volume fraction\n262,240,0\n270,255,0.1\n292,295,0.5\n322,335,0.9\n335,350,1\n".into(),
    ] {
        desk.write("written.csv", &table);
        near(desk.wat("written.csv"), expected, 1e-6);
    }
    desk.write("written.csv", format!("% recovered,T_F\n{fahrenheit}"));
    says(
        &desk.ok("wat written.csv").err,
        &[
            "assumed to be by volume",
            "assumed to be true boiling points",
        ],
    );
    assert!(!desk.ok("wat diesel.csv").err.contains("true boiling"));
    desk.ok("wat written.csv --basis mass_pct");
}

#[test]
fn volumes_become_masses_by_the_densities_of_the_cuts() {
    let desk = Desk::new();
    let heavier_half = |table: &str| {
        let listed = desk
            .write("oil.csv", table)
            .ok("characterise oil.csv --csv");
        let fluid = rows(&listed.out);
        let heavy = fluid
            .iter()
            .filter(|row| number(row, "molar_mass_g_mol") > 200.0);
        heavy.map(|row| number(row, "mass_pct")).sum::<f64>()
    };
    // Riazi and Al-Sahhaf give C10 0.781 and C20 0.866 g/cm³.
    let usual = heavier_half("vol %,TBP_C\n0,170\n50,178\n50,340\n100,346\n");
    near(usual, 100.0 * 0.866 / (0.781 + 0.866), 0.2);
    let own = heavier_half("vol %,TBP_C,SG\n0,170,\n50,178,0.7\n50,340,\n100,346,0.9\n");
    near(own, 100.0 * 0.9 / 1.6, 1e-6);
}

#[test]
fn a_crude_s_curve_is_continued_at_both_ends() {
    let desk = Desk::new();
    desk.write(
        "oil.csv",
        "TBP (°F),Cum. vol%\n200,12\n400,33\n650,58\n1000,85\n",
    );
    says(
        &desk.ok("wat oil.csv").err,
        &[
            "continued back to 0 %",
            "ends before 100 %",
            "measured crudes",
            "the tail is invented",
        ],
    );
}

#[test]
fn a_doubtful_curve_is_refused() {
    let desk = Desk::new();
    let points = "IBP,240\n50,295\nFBP,350\n";
    for (table, phrase) in [
        (format!("vol %,D86 (°C)\n{points}"), "from a flask"),
        (
            format!("Distillation by ASTM D-86\n\n% recovered,T_C\n{points}"),
            "from a flask",
        ),
        (
            "vol %,T_C,Method\n0,240,ISO 3405\n100,350,\n".into(),
            "from a flask",
        ),
        (format!("% off,SimDist (°C)\n{points}"), "usually by mass"),
        (
            "vol %,TBP_C\n20,100\n30,200\n50,300\n".into(),
            "each cut's own volume",
        ),
        ("vol %,TBP_C\n0,240\n60,295\n50,350\n".into(), "falls here"),
        ("vol %,TBP_C\n0,240\n50,230\n100,350\n".into(), "falls here"),
        (
            "vol %,TBP_C\n0,240\n150,350\n".into(),
            "not a part of the oil",
        ),
        (
            "vol %,TBP_C\n0,240\n100,3500\n".into(),
            "not a boiling point",
        ),
        (
            "% distilled,TBP_C\n50,240\n".into(),
            "too little of the oil",
        ),
        ("vol %,TBP\n0,240\n100,350\n".into(), "no unit"),
        (
            "vol %,TBP A (°C),TBP B (°C)\n0,240,150\n100,350,250\n".into(),
            "could each hold",
        ),
        (
            "vol %,TBP_C,density\n0,240,8.5\n100,350,\n".into(),
            "not the density",
        ),
        (
            "vol %,TBP_C,paraffin_vol_pct\n0,240,350\n100,350,\n".into(),
            "not a paraffin content",
        ),
    ] {
        desk.write("oil.csv", table)
            .refuses("wat oil.csv", &[phrase]);
    }
}

#[test]
fn extreme_curves_do_not_panic() {
    let desk = Desk::new();
    for points in [
        "0,101\n100,102",
        "0,101\n50,102",
        "0,1290\n100,1299",
        "20,1290\n90,1299",
        "0,101\n100,1299",
        "50,500\n50,500\n60.1,500.000001",
        "0,\n,500",
    ] {
        desk.write("oil.csv", format!("cumulative_vol_pct,TBP_K\n{points}\n"));
        desk.shell("waxfit wat oil.csv --paraffin-content 30 --density 0.8");
    }
}

#[test]
fn each_fluid_of_a_table_has_its_own_density_and_paraffin_content() {
    let desk = desk();
    let mut table =
        "fluid,cumulative_vol_pct,TBP_C,density_15C_g_cm3,paraffin_vol_pct\n".to_owned();
    for (k, point) in DIESEL.lines().skip(1).enumerate() {
        let once = if k == 0 { "0.87,22" } else { "," };
        table += &format!("A,{point},0.84,45\nB,{point},{once}\nC,{point},,\n");
    }
    desk.write("all.csv", table);
    let alone = [
        "--density 0.84 --paraffin-content 45",
        "--density 0.87 --paraffin-content 22",
        "",
    ]
    .map(|flags| desk.wat(&format!("diesel.csv {flags}")));
    for (together, alone) in column(&desk.json("wat all.csv"), "wat_K")
        .into_iter()
        .zip(alone)
    {
        near(together, alone, 1e-6);
    }
    says(
        &desk.ok("wat all.csv --density 0.85").err,
        &["--density replaces the values in the table"],
    );
}

#[test]
fn a_table_of_cuts_may_repeat_the_whole_oil_s_properties() {
    let desk = desk();
    let expected = share(&desk, "--density 0.84 --paraffin-content 45");
    let table =
        CRUDE
            .replace('\n', ",0.84,45\n")
            .replacen("0.84,45", "density,paraffin_content_pct", 1);
    near(share(desk.write("crude.csv", &table), ""), expected, 1e-9);
    desk.write("crude.csv", table.replacen(",45", ",50", 1));
    says(
        &desk.ok("wat crude.csv").err,
        &["does not give one paraffin content for each fluid"],
    );
}
