//! Every word of a header, a title, a label or a cell is accounted for. The tables are synthetic.

use crate::support::*;

/// A column of the points that `validate` reads.
#[track_caller]
fn read(desk: &Desk, arguments: &str, name: &str) -> Vec<f64> {
    column(&desk.json(&format!("validate {arguments}"))["points"], name)
}

#[track_caller]
fn all_near(values: Vec<f64>, expected: &[f64]) {
    assert_eq!(values.len(), expected.len(), "{values:?}");
    for (value, expected) in values.into_iter().zip(expected) {
        near(value, *expected, 1e-4 * expected.abs());
    }
}

#[test]
fn a_solubility_converts_from_its_basis() {
    let desk = Desk::with("words");
    let (octacosane, toluene) = (394.76, 92.138);
    let moles = 50.0 / octacosane;
    all_near(
        read(&desk, "g_per_100g.csv", "solute_fraction"),
        &[moles / (moles + 100.0 / toluene)],
    );
    let tidy = read(
        &desk,
        "per_solvent.tidy.csv --solvent heptane",
        "solute_fraction",
    );
    // The tidy table is rounded.
    for (own, tidy) in read(
        &desk,
        "per_solvent.csv --solvent heptane",
        "solute_fraction",
    )
    .into_iter()
    .zip(tidy)
    {
        near(own / tidy, 1.0, 1e-3);
    }
    all_near(
        read(&desk, "x100.csv --solvent toluene", "solute_fraction"),
        &[0.005],
    );
    desk.refuses(
        "validate g_per_100g.csv --solvent decane",
        &["toluene", "decane"],
    );
    desk.write("open.csv", "n-C28 (g/100 g),T (°C)\n50,40\n")
        .refuses(
            "validate open.csv --solvent toluene",
            &["per solvent or per solution", "g/100 g solvent"],
        );
}

#[test]
fn a_share_of_all_the_wax_needs_its_total() {
    let desk = Desk::with("words");
    for (file, solid) in [
        ("of_total_wax.csv", &[2.0, 11.0, 16.0, 20.0][..]),
        ("dissolved.csv", &[5.0, 9.0]),
    ] {
        desk.refuses(
            &format!("validate {file} --fluids mix.csv"),
            &["how much wax"],
        );
        desk.write(
            "titled.csv",
            format!("Total wax content: 20 wt%\n{}", desk.read(file)),
        );
        all_near(
            read(&desk, "titled.csv --fluids mix.csv", "measured"),
            solid,
        );
    }
}

#[test]
fn cells_keep_their_columns_meaning() {
    let desk = Desk::with("words");
    desk.refuses("wat cell_basis.csv", &["line 2", "wt%"]);
    all_near(
        read(&desk, "footnote_c.csv --fluids mix.csv", "measured"),
        &[298.206, 298.817, 299.817],
    );
    desk.write("unnoted.csv", "WAT (°F)\n80.0c\n")
        .refuses("validate unnoted.csv --fluids mix.csv", &["line 2"]);
    desk.refuses(
        "validate thousands.csv --fluids mix.csv",
        &["line 4", "--decimal"],
    );
    all_near(
        read(
            &desk,
            "thousands.csv --fluids mix.csv --decimal comma",
            "P_MPa",
        ),
        &[0.1, 50.0, 100.0],
    );
    desk.refuses(
        "validate gap_ascending.csv --fluids mix.csv",
        &["line 3", "inside the wax curve"],
    );
}

#[test]
fn only_what_is_called_a_wat_or_is_bare_is_one() {
    let desk = Desk::with("words");
    let measured = |file: &str| read(&desk, &format!("{file} --fluids mix.csv"), "measured");
    all_near(measured("mean_sd_rows.csv"), &[297.15, 299.15, 298.15]);
    says(
        &desk.ok("validate mean_sd_rows.csv --fluids mix.csv").err,
        &["line 5", "Std dev"],
    );
    all_near(measured("t_and_wat.csv"), &[298.15]);
    all_near(measured("pour_row.csv"), &[298.15]);
    for arguments in ["pour_es.csv", "pour_ru.csv", "pour_es.csv --threshold 0.02"] {
        let line = format!("validate {arguments} --fluids mix.csv --json");
        let ran = Ran::from(desk.command(&line).output().unwrap());
        assert!(
            ran.out.contains("pour-point") || ran.err.contains("no effect"),
            "{line}: {}",
            ran.out
        );
    }
    desk.write("bath.csv", "Bath temperature (°C)\n60\n")
        .refuses(
            "validate bath.csv --fluids mix.csv",
            &["`bath`", "--column"],
        );
    // A fluid may be called as a statistic is.
    desk.write(
        "fluids.csv",
        "fluid,component,mass_pct\nMax,n-C10,80\nMax,n-C24,20\n",
    )
    .write("named.csv", "fluid,WAT (°C)\nMax,25\n");
    all_near(
        read(&desk, "named.csv --fluids fluids.csv", "measured"),
        &[298.15],
    );
}

#[test]
fn a_title_counts_only_for_what_it_speaks_of() {
    let desk = Desk::with("words");
    let pressures = |file: &str| read(&desk, &format!("{file} --fluids mix.csv"), "P_MPa");
    all_near(pressures("p_1e5pa.csv"), &[20.0, 50.0]);
    all_near(pressures("title_pressure.csv"), &[20.0]);
    all_near(pressures("title_bottomhole.csv"), &[0.101325]);
    says(
        &desk.ok("check title_bottomhole.csv").out,
        &["Bottomhole pressure"],
    );
    desk.write("line.csv", "Riser pressure: 80 bar\nWAT (°C)\n28\n")
        .refuses(
            "validate line.csv --fluids mix.csv",
            &["line 1", "at 1 atm"],
        );
    desk.ok("validate line.csv --fluids mix.csv --column 'WAT (°C)=WAT (°C) at 1 atm'");
    desk.refuses("wat wax_mw_title.csv", &["--molar-mass"]);
    let untitled = desk
        .read("title_density.csv")
        .split_once('\n')
        .unwrap()
        .1
        .to_owned();
    desk.write("untitled.csv", untitled);
    near(
        desk.wat("title_density.csv"),
        desk.wat("untitled.csv --density 0.80"),
        1e-6,
    );
}

#[test]
fn a_distillation_curve_keeps_its_pressure_and_its_other_columns_apart() {
    const CURVE: &str = "cumulative_vol_pct,TBP_C\n0,240\n50,295\n100,350\n";
    let desk = Desk::new();
    desk.write("plain.csv", CURVE)
        .write(
            "sulfur.csv",
            "cumulative_vol_pct,TBP_C,Sulfur (wt%)\n0,240,0.1\n50,295,0.2\n100,350,0.5\n",
        )
        .write("vacuum.csv", format!("TBP at 10 mmHg\n{CURVE}"));
    near(desk.wat("sulfur.csv"), desk.wat("plain.csv"), 1e-9);
    desk.refuses("wat vacuum.csv", &["vacuum", "AET"]);
}
