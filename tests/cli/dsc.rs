//! Calorimeters' exports, through `import` and `tune`.

use crate::support::*;

/// Minutes, °C, and W/g with the exotherm up.
type Reading = (f64, f64, f64);

/// Follows a programme of (°C at the end, minutes) from 80 °C. On cooling, each kelvin below 35 °C gives 0.1 mass % of
/// wax at 200 J/g, on a baseline that bends.
fn run(programme: &[(f64, f64)]) -> Vec<Reading> {
    let mut readings = vec![(0.0, 80.0, 0.0)];
    for &(end, minutes) in programme {
        let (started, start, _) = readings[readings.len() - 1];
        let rate = (start - end) / minutes;
        let steps = (20.0 * minutes) as u32;
        readings.extend((1..=steps).map(|step| {
            let time = f64::from(step) / 20.0;
            let celsius = start - rate * time;
            let wax = if celsius < 35.0 { 0.2 } else { 0.0 };
            let heat = 2.0 + 4e-5 * (80.0 - celsius).powi(2) + wax;
            (started + time, celsius, heat * rate / 60.0)
        }));
    }
    readings
}

fn cooling() -> Vec<Reading> {
    run(&[(-20.0, 50.0)])
}

fn lines(readings: &[Reading], line: impl Fn(Reading) -> String) -> String {
    readings
        .iter()
        .map(|&reading| line(reading) + "\r\n")
        .collect()
}

fn csv(readings: &[Reading]) -> String {
    "# exo up\nTime (min),Temperature (°C),Heat flow (W/g)\n".to_owned()
        + &lines(readings, |(time, celsius, flow)| {
            format!("{time:.2},{celsius:.4},{flow:.7}")
        })
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

/// Returns the warnings.
fn gives_the_wax(content: impl AsRef<[u8]>, flags: &str) -> String {
    let desk = Desk::new();
    let ran = desk
        .write("scan.txt", content)
        .ok(&format!("import scan.txt --out tables {flags}"));
    let table = desk.rows("tables/scan_dsc.csv");
    near(number(&table[0], "T_K"), 308.15, 0.3);
    assert!(table.len() > 8, "{table:?}");
    for row in &table[1..] {
        near(
            number(row, "solid_mass_pct"),
            0.1 * (308.15 - number(row, "T_K")),
            0.1,
        );
    }
    ran.err
}

fn ta() -> Vec<u8> {
    let head = "CLOSED\nSize\t8.00000\tmg\nExotherm\tDown\nNsig\t4\nSig1\tTime (min)\nSig2\tTemperature (øC)\n\
                Sig3\tRev Heat Flow (mW)\nSig4\tHeat Flow (mW)\nStartOfData\n-1.0\t69.2\t0\t0\n";
    let readings = run(&[(80.0, 5.0), (-20.0, 50.0), (80.0, 20.0)]);
    let body = lines(&readings, |(time, celsius, flow)| {
        format!("{time:.2}\t{celsius:.4}\t0\t{:.6}", -8.0 * flow)
    });
    latin1(&format!("{head}{body}-1.0\t-20.7\t0\t0\n"))
}

#[test]
fn ta_gives_its_mass_and_sign_and_loses_its_markers() {
    says(
        &gives_the_wax(ta(), ""),
        &[
            "2 K/min",
            "exotherm down",
            "8 mg",
            "curved baseline",
            "markers",
        ],
    );
}

#[test]
fn trios_joins_its_steps() {
    let step = |name: &str, readings: &[Reading]| {
        let body = lines(readings, |(time, celsius, flow)| {
            format!("{time:.2}\t{celsius:.4}\t{flow:.7}")
        });
        format!("\n[step]\n{name}\nTime\tTemperature\tHeat Flow (Normalized)\nmin\t°C\tW/g\n{body}")
    };
    let text = "Sample Mass\t8.0 mg\nPan Mass\t50.1 mg\nExotherm Direction\tUp\n".to_owned()
        + &"Setting\tnone\n".repeat(300)
        + &step("Isothermal 5 min", &run(&[(80.0, 5.0)]))
        + &step("Ramp 2 °C/min to -20 °C", &cooling());
    gives_the_wax(&text, "");
    gives_the_wax(text.replace('.', ","), "");
    gives_the_wax(text.replace('\t', ","), "");
}

#[test]
fn mettler_has_its_mass_in_the_footer_and_no_sign() {
    for (unit, factor) in [("mW", 8.0), ("Wg^-1", 1.0)] {
        let body = lines(&cooling(), |(time, celsius, flow)| {
            format!(
                "{:15.0}{:15.1}{celsius:15.3}{:15.3}{:15.7}",
                20.0 * time,
                60.0 * time,
                celsius - 2.0,
                factor * flow
            )
        });
        let text = format!(
            "Curve Name:\n  oil\nCurve Values:\n   Index   t   Ts   Tr   Value\n   [s]   [°C]   [°C]   [{unit}]\n{body}Sample:\n  oil 12, 8.0000 mg\n"
        );
        gives_the_wax(latin1(&text), "--exotherm up");
        gives_the_wax(text.replace('.', ","), "--exotherm up");
        Desk::new()
            .write("scan.txt", text)
            .refuses("import scan.txt", &["--exotherm up"]);
    }
}

#[test]
fn setaram_is_read_at_the_samples_temperature() {
    let body = lines(&cooling(), |(time, celsius, flow)| {
        format!(
            "{:.1};{:.3};{celsius:.3};{:.6}",
            60.0 * time,
            celsius - 4.0,
            250.0 * flow
        )
        .replace('.', ",")
    });
    let text = format!(
        "\u{FEFF}oil\nHeatFlow :\n Initial Mass : 0,25 g\n Molar Mass : N/A\n\n\
         Time (s);Furnace Temperature (°C);Sample Temperature (°C);HeatFlow (mW)\n{body}"
    );
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    says(&gives_the_wax(utf16, "--exotherm up"), &["250 mg"]);
}

#[test]
fn netzsch_takes_the_rate_of_its_cooling_segment() {
    let body = lines(&cooling(), |(_, celsius, flow)| {
        format!("{celsius:.4},{:.6}", -8.0 * flow)
    });
    let text = format!(
        "#SAMPLE MASS /mg:  ,8\n#REFERENCE MASS /mg:  ,3\n#SAMPLE CRUCIBLE MASS /mg:  ,40\n#EXO:  ,-1\n\
         #SEG. 1:  ,20°C/10.0(K/min)/80°C\n#SEG. 2:  ,80°C/2.0(K/min)/-20°C\n\n##Temp./°C,DSC/mW\n{body}"
    );
    gives_the_wax(latin1(&text), "");
    let two_rates = text.replace("20°C/10.0(K/min)/80°C", "90°C/10.0(K/min)/80°C");
    gives_the_wax(&two_rates, "--scan-rate 2");
    Desk::new()
        .write("scan.txt", two_rates)
        .refuses("import scan.txt", &["more than one", "--scan-rate"]);
}

#[test]
fn units_are_read_whole() {
    let in_unit = |unit: &str, factor: f64| {
        let body = lines(&cooling(), |(time, celsius, flow)| {
            format!(
                "{:.6},{:.3},{:e}",
                time / 60.0,
                1.8 * celsius + 32.0,
                factor * flow
            )
        });
        format!("# endo down\n# Sample mass: 10\nTime (h),T (°F),Heat flow ({unit})\n{body}")
    };
    for (unit, factor) in [
        ("mW mg-1", 1.0),
        ("W/kg", 1e3),
        ("µW", 1e4),
        ("W", 0.01),
        ("mcal/s", 10.0 / 4.184),
    ] {
        gives_the_wax(in_unit(unit, factor), "");
    }
    for unit in ["W/mol", "µV/mg", "mW x 100", "J/g"] {
        Desk::new()
            .write("scan.txt", in_unit(unit, 1.0))
            .refuses("import scan.txt", &["not one of heat flow"]);
    }
}

#[test]
fn the_steady_cooling_is_found_among_holds_reheats_and_other_rates() {
    for programme in [
        &[(80.0, 10.0), (-20.0, 50.0), (-20.0, 10.0), (85.0, 10.0)][..],
        &[(60.0, 2.0), (-20.0, 40.0)],
        &[(60.0, 10.0), (60.0, 5.0), (-20.0, 40.0)],
    ] {
        gives_the_wax(csv(&run(programme)), "");
    }
    let twice = csv(&run(&[(-20.0, 20.0), (80.0, 10.0), (-20.0, 50.0)]));
    says(
        &gives_the_wax(&twice, ""),
        &["2 cooling scans", "at 2 K/min"],
    );
    says(&gives_the_wax(&twice, "--scan-rate 5"), &["at 5 K/min"]);
    let sorted: Vec<Reading> = cooling().into_iter().rev().collect();
    gives_the_wax(csv(&sorted), "");
}

#[test]
fn what_a_trace_leaves_open_is_refused() {
    let whole = csv(&cooling());
    for (text, phrases) in [
        (csv(&run(&[(40.0, 20.0)])), &["no wax"][..]),
        (csv(&run(&[(140.0, 30.0)])), &["no steady cooling"]),
        (
            whole.replace("exo up", "exo down"),
            &["took up heat", "--exotherm"],
        ),
        (
            whole.replace("exo up", "exo up\n# endo up"),
            &["more than one", "--exotherm"],
        ),
        (whole.replace("W/g", "mW"), &["--sample-mass"]),
        (
            whole.replace("Time (min)", "T (K)"),
            &["more than one column", "--column"],
        ),
    ] {
        Desk::new()
            .write("scan.txt", text)
            .refuses("import scan.txt", phrases);
    }
}

#[test]
fn tune_reads_a_trace_as_import_does() {
    let desk = Desk::new();
    desk.write("scan.txt", ta()).write(
        "oil.csv",
        "component,mass_pct\nn-C10,92\nn-C28,5\nn-C32,3\n",
    );
    desk.ok("import scan.txt --out tables");
    desk.ok("tune oil.csv --measured scan.txt --out tuned");
    let imported = desk.rows("tables/scan_dsc.csv");
    let points = desk.rows("tuned/tune/tuned.points.csv");
    assert_eq!(points.len(), imported.len());
    near(
        number(&points[0], "measured"),
        number(&imported[0], "T_K"),
        1e-3,
    );
}

#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn a_real_trace_of_eicosane_needs_no_flag() {
    let desk = Desk::new();
    desk.write(
        "scan.txt",
        std::fs::read(external().join("files/dsc_eicosane.txt")).unwrap(),
    );
    says(
        &desk.ok("import scan.txt --out tables").err,
        &["9 mg", "capped at 100 %"],
    );
    near(
        number(&desk.rows("tables/scan_dsc.csv")[0], "T_K"),
        308.15,
        0.7,
    );
}

#[test]
fn a_stated_pressure_is_used_or_refused() {
    let under = |line: &str| format!("{line}\n{}", csv(&cooling()));
    let desk = Desk::new();
    let pressure = |text: String, flags: &str| {
        desk.write("scan.txt", text)
            .ok(&format!("import scan.txt --out tables {flags}"));
        let table = desk.rows("tables/scan_dsc.csv");
        let last = table.last().unwrap();
        last.contains_key("P_MPa").then(|| number(last, "P_MPa"))
    };
    for line in [
        "Pressure: 200 bar",
        "Pressure\t20\tMPa",
        "Pressure (bar),200",
        "# Pressure: 200 bar, purge N2",
    ] {
        assert_eq!(pressure(under(line), ""), Some(20.0), "{line}");
    }
    let in_header = csv(&cooling()).replace("Heat flow", "Heat flow at 100 bar");
    assert_eq!(pressure(in_header, ""), Some(10.0));
    assert_eq!(pressure(under("Purge gas pressure: 1.5 bar"), ""), None);
    for (line, cause) in [
        ("Saturated with methane at 50 bar", "may or may not"),
        ("Pressure: 200 bar\nPressure: 100 bar", "several pressures"),
    ] {
        desk.write("scan.txt", under(line))
            .refuses("import scan.txt", &[cause, "--column"]);
        let flag = "--column 'Temperature (°C)=Temperature (°C) at 50 bar'";
        assert_eq!(pressure(under(line), flag), Some(5.0));
    }
}

#[test]
fn a_header_may_have_a_rate_or_a_baseline_but_no_factor() {
    let called = |name: &str| csv(&cooling()).replace("Heat flow (W/g)", name);
    for name in [
        "Baseline subtracted heat flow (W/g)",
        "Heat flow at 10 K/min (W/g)",
        "Heat flow (W/g) at 10 K/min",
    ] {
        gives_the_wax(called(name), "");
    }
    gives_the_wax(
        called("Heat flow (W/g),Baseline (W/g)").replace("\r\n", ",0\n"),
        "",
    );
    for name in [
        "Heat flow × 1000 (W/g)",
        "Heat flow (mW/100 mg)",
        "Heat flow/1000 (W/g)",
    ] {
        Desk::new()
            .write("scan.txt", called(name))
            .refuses("import scan.txt", &["has a factor", "are in mW/g"]);
    }
    let scaled: Vec<Reading> = cooling()
        .iter()
        .map(|own| (own.0, own.1, 1e3 * own.2))
        .collect();
    gives_the_wax(
        csv(&scaled).replace("Heat flow", "Heat flow × 1000"),
        "--column 'Heat flow × 1000 (W/g)=Heat flow (mW/g)'",
    );
}

#[test]
fn check_shows_how_a_trace_is_read() {
    let desk = Desk::new();
    let shown = desk.write("scan.txt", ta()).ok("check scan.txt").out;
    says(
        &shown,
        &[
            "heat flow",
            "is 2 K/min",
            "exotherm is down",
            "mass is 8 mg",
            "1 atm",
        ],
    );
    let unused = shown.lines().filter(|line| line.ends_with("not used"));
    assert_eq!(unused.count(), 1, "{shown}");
    let open = csv(&cooling()).replace("exo up", "").replace("W/g", "mW");
    let shown = desk.write("scan.txt", open).ok("check scan.txt").out;
    says(
        &shown,
        &[
            "is 2 K/min",
            "not settle the exotherm",
            "not settle the sample's mass",
        ],
    );
}

#[test]
fn a_sharp_lone_exotherm_below_freezing_may_be_ice() {
    let warnings = |heat: fn(f64) -> f64| {
        let mut readings = run(&[(-30.0, 55.0)]);
        for (_, celsius, flow) in &mut readings {
            *flow = (2.0 + heat(*celsius)) / 30.0;
        }
        Desk::new()
            .write("scan.txt", csv(&readings))
            .ok("import scan.txt --out tables")
            .err
    };
    let ice = warnings(|celsius| {
        if celsius < -15.0 {
            30.0 * ((celsius + 15.0) / 0.6).exp()
        } else {
            0.0
        }
    });
    says(&ice, &["water freezes"]);
    let wax = warnings(|celsius| if celsius < -15.0 { 0.3 } else { 0.0 });
    assert!(!wax.contains("water"), "{wax}");
}
