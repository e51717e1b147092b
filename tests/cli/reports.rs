//! Reports and simulators' files in layouts other than those of `tests/cases`.

use crate::support::*;

const TIDY: &str = "component,mole_pct,molar_mass_g_mol\nC1,20,\nC7,30,96\nC8,20,107\nC9+,30,280\n";

#[track_caller]
fn is_tidy(content: impl AsRef<[u8]>, flags: &str) {
    let desk = Desk::new();
    desk.write("tidy.csv", TIDY).write("saved", content);
    near(
        desk.wat(&format!("saved {flags}")),
        desk.wat("tidy.csv"),
        1e-6,
    );
}

fn meanings(table: &str) -> Vec<String> {
    let checked = Desk::new().write("f.csv", table).json("check f.csv");
    checked["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["read_as"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn molar_masses_in_any_spelling() {
    for header in [
        "Mol. weight",
        "Mwt",
        "MW (lb/lbmol)",
        "Molecular Weight (g mol-1)",
        "M [kg/kmol]",
    ] {
        is_tidy(TIDY.replace("molar_mass_g_mol", header), "");
    }
    is_tidy(
        "ComponentName,MolarComposition[-],MolarMass[kg/mol]\nmethane,20,0.016\nC7,30,0.096\nC8,20,0.107\nC9,30,0.28\n",
        "",
    );
    Desk::new()
        .write("f.csv", TIDY.replace("molar_mass_g_mol", "MW (kg/mol)"))
        .refuses("wat f.csv", &["does not fit its unit"]);
}

#[test]
fn simulators_write_the_same_fluid() {
    is_tidy(
        "\u{FEFF}FIELD\nCNAMES -- names\n'C1' C7\n C8 'C9+' / end\nMW\n1* 96 107 2.8D2 /\nZI\n0.2 0.3 0.2 0.3/\nBIC\n6*0.0 /\n",
        "",
    );
    is_tidy(
        "PVTTABLE LABEL = \"a\",\\\n! note\nCOMPONENTS = (\"C1\",\"C7\",\\\n\"C8\",\"C9+\"),\\\nMOLES = (20,30,20,30),\\\nMOLWEIGHT = (.016,.096,.107,.28) kg/mol\n",
        "",
    );
    is_tidy(
        "** oil\n*COMPNAME\n'CH4' 'FC7' 'FC8' 'C9+'\n*MW\n16.04 96 107 280\n*COMPOSITION *PRIMARY\n20 30 20 30\n*COMPOSITION *SECOND\n4*0\n",
        "",
    );
    let entry = |name: &str, amount: f64, molar_mass: f64| serde_json::json!({"name": name, "amount": amount, "molar_mass": molar_mass});
    is_tidy(
        serde_json::json!({"a": [entry("methane", 2., 16.), entry("C7", 3., 96.), entry("C8", 2., 107.), entry("C9", 3., 280.)]})
            .to_string(),
        "",
    );
    Desk::new()
        .write("f", "CNAMES\nC1 C7 /\nZI\n0.5 /\n")
        .refuses("wat f", &["line 2", "2 component names and 1 amounts"]);
    Desk::new()
        .write("f", "CNAMES\nC1 /\nZI\n99999999999*0.5 /\n")
        .refuses("wat f", &["line 4", "limit"]);
}

#[test]
fn a_report_gives_its_plus_fraction_beside_or_below_the_table() {
    let desk = Desk::new();
    desk.write(
        "tidy.csv",
        "component,mole_pct,MW\nC1,20,\nC7,30,\nC8,20,\nC9+,30,280\n",
    );
    let rows = "Methane,20\nHeptanes,30\nOctanes,20\nNonanes plus,30\n";
    let reports = [
        format!("Component,Mole %\n{rows}Total,100\nMolecular weight of C9+,280\n"),
        format!("Nonanes plus molecular weight: 280 g/mol\nComponent,Mole %\n{rows}"),
        "Component,Mole %,,,\nMethane,20,,C9+\nHeptanes,30,,Mol. weight,280\nOctanes,20\nNonanes plus,30\n".into(),
    ];
    for report in reports {
        near(
            desk.write("f.csv", report).wat("f.csv"),
            desk.wat("tidy.csv"),
            1e-9,
        );
    }
}

#[test]
fn tables_side_by_side_or_one_below_another_are_samples() {
    let desk = Desk::new();
    desk.write(
        "long.csv",
        "fluid,component,mass_pct\nA,n-C10,80\nA,n-C24,20\nB,n-C10,90\nB,n-C24,10\n",
    );
    let layouts = [
        "A,,,B,\nComponent,wt%,,Component,wt%\nn-C10,80,,n-C10,90\nn-C24,20,,n-C24,10\nTotal,100,,Total,100\n",
        "A,,B,\nComponent,wt%,Component,wt%\nn-C10,80,n-C10,90\nn-C24,20,n-C24,10\n",
        "Sample: A\nComponent,wt%\nn-C10,80\nn-C24,20\n\nSample: B\nComponent,wt%\nn-C10,90\nn-C24,10\n",
        ",A,B\nComponent,wt%,wt%\nn-C10,80,90\nn-C24,20,10\n",
    ];
    for layout in layouts {
        assert_eq!(
            desk.write("f.csv", layout).json("wat f.csv"),
            desk.json("wat long.csv"),
            "{layout}"
        );
    }
    desk.write("f.csv", "Component,wt%,wt%\nn-C10,80,90\nn-C24,20,10\n")
        .refuses("wat f.csv", &["one header", "--range"]);
    desk.write(
        "f.csv",
        "Component,wt%,,Component,mol%\nn-C10,80,,n-C10,90\nn-C24,20,,n-C24,10\n",
    )
    .refuses("wat f.csv", &["--range A:B"]);
    near(desk.wat("f.csv --range A1:B3"), desk.wat("long.csv"), 1e-9);
}

#[test]
fn names_say_what_a_row_is() {
    let names = [
        ("C7-9", "C7-C9 (lump"),
        ("C10 to C14", "C10-C14 (lump"),
        ("Pentadecanes", "C15 (cut"),
        ("nC20-nC24", "n-C20-C24 (lump"),
        ("N2+C1", "nitrogen (inorganic, 28.0 g/mol) + methane"),
        ("iC4-C5", "isobutane"),
        ("2;2;4-Trimethylhexane", "isoparaffin, 128.3"),
        ("M-cy-C5", "naphthene, 84.2"),
        ("m+p-Xylene", "m-xylene"),
        ("150-200 °C", "C10-C11 (lump"),
    ];
    let table: String = names
        .iter()
        .map(|(name, _)| format!("{name},10\n"))
        .collect();
    for (meaning, (_, expected)) in meanings(&format!("component,mass_pct\n{table}"))
        .iter()
        .zip(names)
    {
        says(meaning, &[expected]);
    }
    let desk = Desk::new();
    desk.write("f.csv", "component,mass_pct\nfoo,10\nn-C20,80\nbar,10\n")
        .refuses("wat f.csv", &["line 2", "`foo`, `bar`"]);
}

#[test]
fn pseudo_components_and_distillation_curves_become_cuts() {
    let pseudo = meanings("component,mole_pct,MW\nC1,40,16\nF1,20,108\nF2,20,200\nF3,20,500\n");
    says(
        &pseudo.join(";"),
        &["C7-C10 (lump", "C11-C22 (lump", "C23+ (plus"],
    );
    let curve = meanings("T (°C),Cumulative distilled (wt%)\n100,10\n200,30\n350,60\n500,85\n");
    says(
        &curve.join(";"),
        &["C5-C7 (lump", "C12-C20 (lump", "(plus fraction"],
    );
}

#[test]
fn east_asian_code_pages_are_inferred() {
    let names = [
        (encoding_rs::GBK, "大庆原油一号样品"),
        (encoding_rs::SHIFT_JIS, "秋田の原油サンプル"),
        (encoding_rs::EUC_KR, "울산 원유 시료"),
    ];
    for (encoding, name) in names {
        let table = format!("fluid,component,mass_pct\n{name},n-C10,80\n{name},n-C24,20\n");
        assert_eq!(
            Desk::new()
                .write("f.csv", encoding.encode(&table).0)
                .json("wat f.csv")[0]["fluid"],
            name
        );
    }
}

#[test]
fn check_accounts_for_every_column_even_of_a_file_that_it_refuses() {
    let desk = Desk::new();
    desk.write(
        "f.csv",
        "Component,wt%,Tc (K)\nn-C20,2,768\nn-C24,<0.005,804\n",
    );
    let ran = desk.exits(2, "check f.csv");
    says(
        &ran.out,
        &[
            "text table",
            "A1:C3",
            "mass %",
            "not used",
            "below the detection limit",
        ],
    );
    says(&ran.err, &["--molar-mass"]);
    assert_eq!(
        desk.json("check datasets/dasilva2017_curve.csv")["holds"],
        "measurements"
    );
}

#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn real_files_give_their_fluids_with_no_flag() {
    let desk = Desk::new();
    let file = |name: &str| format!("'{}'", external().join(name).display());
    let counts = [
        ("pvt_report.xlsx", 3),
        ("A-1.E300", 1),
        ("pvtsim.e300", 1),
        ("pvtsim.tab", 1),
        ("winprop.dat", 1),
        ("neqsim_fluid.json", 8),
        ("gcxgc.csv", 1),
    ];
    for (name, fluids) in counts {
        assert_eq!(
            column(
                &desk.json(&format!("wat {}", file(&format!("files/{name}")))),
                "wat_K"
            )
            .len(),
            fluids,
            "{name}"
        );
    }
    // The report states the mean molar mass of each stream.
    let report = desk.json(&format!("check {}", file("files/pvt_report.xlsx")));
    for (ours, stated) in column(&report["fluids"], "molar_mass_g_mol")
        .into_iter()
        .zip([170.5, 32.22, 81.17])
    {
        near(ours / stated, 1.0, 0.005);
    }
    says(
        &report["notices"].to_string(),
        &["molar mass of C36+", "density of C7+"],
    );
    let north_sea = desk.json(&format!("wat {}", file("northsea_fluids.csv")));
    near(column(&north_sea, "detectable_K")[0], 304.15, 5.0);
    says(
        &desk
            .exits(
                1,
                &format!("validate {}", file("thermoml/j.tca.2016.10.003.xml")),
            )
            .err,
        &["the crystal is indole"],
    );
}
