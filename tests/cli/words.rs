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
    for file in ["pour_es.csv", "pour_ru.csv"] {
        let report = desk.json(&format!("validate {file} --fluids mix.csv"));
        assert_eq!(report["points"][0]["instrument"], "pour-point");
    }
    desk.refuses(
        "validate pour_es.csv --fluids mix.csv --threshold 0.02",
        &["no effect"],
    );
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

#[test]
fn a_pressure_around_the_table_counts_only_if_it_is_the_measurements() {
    let desk = Desk::with("words");
    for (title, pressure) in [
        (
            "Standard uncertainties u are u(T) = 0.05 K, u(p) = 2 kPa, and ur(x) = 0.02.",
            0.101325,
        ),
        ("Reservoir: T = 90 °C, P = 300 bar", 0.101325),
        ("Sampled at 80 °C, pressure 120 bar", 0.101325),
        ("Sample from a 300 bar reservoir", 0.101325),
        ("150 bar bubble point", 0.101325),
        ("Pressure transducer accuracy 0.1 bar", 0.101325),
        ("Pour point was not measured", 0.101325),
        ("Values are means of 3 tests; viscosity x 1000", 0.101325),
        ("Pressure: 20 ± 0.1 MPa", 20.0),
        ("Liquidus at (20.0 ± 0.1) MPa", 20.0),
        ("WAT at reservoir pressure (250 bar)", 25.0),
        ("Pressure: 2,901 psia", 20.0017),
    ] {
        desk.write("p.csv", format!("{title}\nRun\tT (°C)\n1\t28\n2\t28.5\n"));
        println!("{title}");
        all_near(
            read(&desk, "p.csv --fluids mix.csv", "P_MPa"),
            &[pressure; 2],
        );
    }
}

#[test]
fn words_that_could_change_the_meaning_are_refused() {
    let desk = Desk::with("words");
    for (table, phrase) in [
        (
            "x is the mass fraction of solute\nx_n-C28,x_n-C10,T_K\n0.1,0.9,310\n",
            "could change",
        ),
        (
            "x in mol %\nx_n-C28,x_n-C10,T_K\n0.1,0.9,310\n",
            "could change",
        ),
        (
            "T_C,Wax (wt%)\n10,5\n0,9\nWax is given as a percentage of the total wax\n",
            "could change",
        ),
        (
            "Predicted WAT from the model\nRun,WAT (°C)\n1,25\n",
            "could change",
        ),
        ("Test: Pour point\nRun,T (°C)\n1,9\n", "no WATs"),
        ("T_C,Wax (wt%)/10\n10,5\n", "could change"),
        ("T_C,Wax (wt%) × 5\n10,5\n", "could change"),
        ("T_C,Oil in wax (wt%)\n10,5\n", "not clearly the solid"),
        ("T (°C),WAT of blend (°C)\n20,25\n", "could both be"),
        (
            "Run,WAT (°C),Remarks\n1,25,\n2,29,measured at 200 bar\n",
            "states a pressure",
        ),
        (
            "fluid,T_C,Total wax (wt%),Precipitated (% of total wax)\nmix,10,20,50\nMIX,10,,50\n",
            "has no value",
        ),
    ] {
        desk.write("p.csv", table)
            .refuses("validate p.csv --fluids mix.csv", &[phrase]);
    }
    desk.write(
        "f.csv",
        "component,n-Paraffin (wt% in wax)\nn-C20,60\nn-C24,40\n",
    )
    .refuses("wat f.csv", &["in wax"]);
}

#[test]
fn measurements_are_kept_and_nothing_else_is() {
    let desk = Desk::with("words");
    for (table, measured) in [
        (
            "T (°C),Freezing point of solvent (°C),WAT PVTsim (°C),WAT repeatability (°C)\n25,-30,28,1\n",
            &[298.15][..],
        ),
        (
            "Test,WAT (°C)\nCloud point,25\nViscometry,26\n",
            &[298.15, 299.15],
        ),
        (
            "Sample point,WAT (°C)\nSeparator,25\nWellhead,26\n",
            &[298.15, 299.15],
        ),
        (
            "type,T_C,solid_mass_pct\nWAT,25,\ncurve,10,5\n",
            &[298.15, 5.0],
        ),
        (
            "Run,WAT (°C)\n1,25\ns,0.7\n2σ,1.4\nU (k=2),1.4\nMean value (3 runs) in toluene,25\nMean (duplicates),25\nMaximum allowed,35\nModel,27\n4 (rejected),40\n",
            &[298.15],
        ),
        (
            "Run,WAT (°C),Remarks\n1,25,average of 3\n2,9,pour point\n",
            &[298.15],
        ),
        (
            "kind,T_C\neutectic,25\ncongruent minimum,26\n",
            &[298.15, 299.15],
        ),
        ("T_C,Solid wax (wt% STO)\n10,5.0 × 10−1\n", &[0.5]),
    ] {
        println!("{table}");
        all_near(
            read(
                desk.write("p.csv", table),
                "p.csv --fluids mix.csv",
                "measured",
            ),
            measured,
        );
    }
    desk.write("p.csv", "w_n-C28 (‰),x_n-C28 calc,T_K\n100,0.03,310\n");
    desk.write("q.csv", "w_n-C28,T_K\n0.1,310\n");
    all_near(
        read(&desk, "p.csv --solvent toluene", "solute_fraction"),
        &read(&desk, "q.csv --solvent toluene", "solute_fraction"),
    );
    for header in ["Normalized wt%", "Oil A (wt% of dry sample)"] {
        desk.write("f.csv", desk.read("mix.csv").replace("mass_pct", header));
        near(desk.wat("f.csv"), desk.wat("mix.csv"), 1e-9);
    }
}
