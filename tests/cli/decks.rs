//! Simulators' decks, crude assays and workbooks. The files are those of `tests/cases/decks`.

use crate::support::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rust_xlsxwriter::{Format, Workbook};
use std::io::{Cursor, Write};
use waxfit::{Fluids, ReadOptions, Source};

const NAMES: &str = "CNAMES\nC1 C3 C7-C15 C16+ /\n";
const MASSES: &str = "MW\n16.04 44.1 140 340 /\n";
const AMOUNTS: &str = "ZI\n0.4 0.1 0.3 0.2 /\n";

const REGIONS: &str = "TITLE\nEND\nCNAMES\nC1 C3 C7-C15 C16+ / first\nC1 C3 C7-C15 C16+ /\nMW\n16.04 44.1 140 340 /\n16.04 44.1 140 400 /\n\
    SKIP300\nZI\n1 3*0 /\nENDSKIP\nSKIP100\nZI\n0.4 0.1 0.3 0.2 /\n/\nENDSKIP\nEND\nZI\n";
const BY_DEPTH: &str = "CNAMES\nC1 C7+ /\nMW\n16 200 /\n/\nCOMPVD\n10 0.5 0.5 1 90\n20 0.4 0.6 1 80 /\n10 0.2 0.8 1 40 /\n";
const WRITTEN: &str = r#"{"format": "neqsim-fluid", "standardConditions": {"temperature": 15}, "components": [
    {"name": "methane", "moleFraction": 0.4, "molarMass": 16.04}, {"name": "propane", "moleFraction": 0.1, "molarMass": 44.1},
    {"name": "C7-C15_PC", "moleFraction": 0.3, "molarMass": 140, "isPseudo": true}, {"name": "C16_PC", "moleFraction": 0.2, "molarMass": 340}]}"#;
const CURVES: &str = "Synthetic blend\n;Whole crude;Gas IBP - 60F;Light 60 - 450F;Heavy 450F+\nCut volume, %;100;1;39;60\nAPI gravity;36;120;55;25\n\
    Sulfur, wt%;1;0;0.1;1.5\nParaffins, vol %;33;100;55;20\nDistillation type, TBP\nIBP, F;40;;60;450\n50 vol%, F;550;;270;720\nEP, F;1200;;450;1200\n";
const YIELDS: &str = "Cut,Unit,Crude,Naphtha,Naphtha,Kerosene,Diesel,Long residue,VGO,Residue\nStart,°C,IBP,15,80,180,250,350,350,550\n\
    End,°C,FBP,80,180,250,350,FBP,550,FBP\nYield,% vol,100,22,38,18,13,9,7,2\nCumulative yield,% vol,,22,60,78,91,100,98,100\n\
    Density,g/cm3,0.77,0.66,0.75,0.8,0.85,0.94,0.92,1.02\n";

fn read(content: impl AsRef<[u8]>) -> waxfit::Result<Fluids> {
    let source = Source::Memory("sample".into(), content.as_ref().into());
    Fluids::read(source, &ReadOptions::default())
}

fn case(name: &str) -> Vec<u8> {
    std::fs::read(format!("{ROOT}/tests/cases/decks/{name}")).unwrap()
}

fn names(fluids: &Fluids) -> Vec<&str> {
    fluids.iter().map(|(name, _)| name).collect()
}

fn molar_masses(fluids: &Fluids) -> Vec<f64> {
    fluids.iter().map(|(_, fluid)| fluid.molar_mass()).collect()
}

/// Returns the notices on the first.
#[track_caller]
fn reads_as(content: impl AsRef<[u8]>, tidy: impl AsRef<[u8]>) -> String {
    let [own, tidy] = [read(content).unwrap(), read(tidy).unwrap()];
    assert_eq!(own.iter().count(), tidy.iter().count());
    for (ours, expected) in molar_masses(&own).into_iter().zip(molar_masses(&tidy)) {
        near(ours / expected, 1.0, 5e-5);
    }
    own.notices().join("\n")
}

#[track_caller]
fn is_refused(content: impl AsRef<[u8]>, phrases: &[&str]) {
    says(
        &read(content).expect_err("it was read").to_string(),
        phrases,
    );
}

#[test]
fn every_region_of_a_deck_is_a_fluid() {
    reads_as(case("regions.data"), case("regions.tidy.csv"));
    let regions = read(REGIONS).unwrap();
    assert_eq!(names(&regions), ["region 1", "region 2"]);
    let masses = molar_masses(&regions);
    near(masses[1] - masses[0], 0.2 * 60.0, 1e-6);
    let depths = read(BY_DEPTH).unwrap();
    assert_eq!(
        names(&depths),
        [
            "region 1 depth 10",
            "region 1 depth 20",
            "region 2 depth 10"
        ]
    );
    near(molar_masses(&depths)[2], 163.21, 0.01);
    near(
        molar_masses(&read(case("compvd.e300")).unwrap())[0],
        76.08,
        0.01,
    );
    is_refused(BY_DEPTH.replace(" 1 80", ""), &["line 6", "not whole rows"]);
    is_refused(
        format!("{NAMES}{MASSES}16 44 150 400 /\n{AMOUNTS}"),
        &["`MW` differs among 2 regions"],
    );
}

#[test]
fn skipped_text_does_not_count() {
    let fluids = read(case("skip.e300")).unwrap();
    assert_eq!(names(&fluids), ["depth 3000"]);
    near(molar_masses(&fluids)[0], 191.12, 0.01);
    says(&fluids.notices().join("\n"), &["`SKIP`"]);
}

fn including(path: &str) -> String {
    format!("INCLUDE\n  {path} /\n")
}

#[test]
fn a_deck_includes_files_below_its_folder() {
    let desk = Desk::with("decks");
    let expected = desk.wat("deck.tidy.csv");
    near(desk.wat("deck.DATA"), expected, 1e-6);
    desk.write("run/a.data", format!("{NAMES}{}", including("pvt/eos.inc")))
        .write(
            "run/pvt/eos.inc",
            format!("{MASSES}INCLUDE '.\\pvt\\z 1.inc' /\nENDINC\nZI\n"),
        )
        .write("run/pvt/z 1.inc", AMOUNTS);
    near(desk.wat("run/a.data"), expected, 1e-6);
    desk.write("run/pvt/z 1.inc", "\nZI\n0.4 O.1 /\n").refuses(
        "wat run/a.data",
        &["z 1.inc", "line 3", "`O.1` is not a number"],
    );

    let absolute = desk.path("deck_fluid.inc").display().to_string();
    let mut refused = vec![
        ("../deck_fluid.inc", "outside the deck's folder"),
        (&absolute, "outside the deck's folder"),
        ("absent.inc", "is not there"),
        ("pvt", "not a plain file"),
        ("a.data", "limit of 10 levels"),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("..", desk.path("run/link")).unwrap();
        refused.push(("link/deck_fluid.inc", "outside the deck's folder"));
    }
    for (path, cause) in refused {
        desk.write("run/a.data", including(&format!("'{path}'")))
            .refuses("wat run/a.data", &["line 1", cause]);
    }
    desk.write("run/empty", "")
        .write("run/wide", including("empty").repeat(40))
        .write("run/a.data", including("wide").repeat(40))
        .refuses("wat run/a.data", &["limit of 1000 files"]);
    is_refused(case("deck.DATA"), &["not read from a folder"]);
}

#[test]
fn a_whole_fluid_needs_no_file_that_cannot_be_included() {
    let desk = Desk::with("decks");
    let expected = desk.wat("deck.tidy.csv");
    for path in ["../deck_fluid.inc", "grid/absent.grdecl"] {
        let grid = including(&format!("'{path}'"));
        desk.write("run/a.data", format!("{grid}{NAMES}{MASSES}{AMOUNTS}"));
        near(desk.wat("run/a.data"), expected, 1e-6);
        says(&desk.ok("check run/a.data").out, &["left unopened", path]);
        desk.write("run/a.data", format!("{grid}{NAMES}{MASSES}"))
            .refuses("wat run/a.data", &["line 1", path]);
    }
}

#[test]
fn a_skip_without_its_end_is_named() {
    let cause = "`SKIP` has no `ENDSKIP`";
    is_refused(
        format!("{NAMES}{MASSES}SKIP\n{AMOUNTS}"),
        &["line 5", cause],
    );
    let whole = format!("{NAMES}{MASSES}{AMOUNTS}");
    says(
        &reads_as(format!("{whole}SKIP\n{AMOUNTS}"), whole),
        &[cause],
    );
}

#[test]
fn a_table_with_a_density_below_it_is_no_olga_table() {
    let table = "carbon_number\tmass_pct\n10\t80\n20\t15\n30\t5\n";
    for footer in ["Liquid density 0.78", "Gas density 0.8"] {
        reads_as(format!("{table}\n{footer}\n"), table);
    }
}

#[test]
fn an_assays_density_is_that_at_a_standard_temperature() {
    let tidy = case("by_volume.tidy.csv");
    for (hot, standard) in [
        ("at 70 °C", "at 15 °C"),
        ("@ 158F", "60/60F"),
        ("(70C)", ""),
    ] {
        let rows =
            format!("Density {hot},g/cm3,0.7,0.5,0.6,0.7,0.8,0.9,0.9,1\nDensity {standard},");
        let notices = reads_as(YIELDS.replace("Density,", &rows), &tidy);
        assert!(!notices.contains("no correction"), "{notices}");
    }
    let only_hot = YIELDS.replace("Density,", "Density at 70 °C,");
    says(
        &reads_as(only_hot, &tidy),
        &["line 6", "70 °C", "no correction"],
    );
}

#[test]
fn an_assays_bare_yields_take_a_basis() {
    let desk = Desk::new();
    desk.write("bare.csv", YIELDS.replace("% vol", "%"))
        .write("mass.csv", YIELDS.replace("% vol", "% wt"))
        .refuses(
            "wat bare.csv",
            &["line 4", "by mass or by volume", "--basis mass_pct"],
        );
    let molar_mass = |line: &str| column(&desk.json(line)["fluids"], "molar_mass_g_mol");
    assert_eq!(
        molar_mass("check bare.csv --basis mass_pct"),
        molar_mass("check mass.csv")
    );
}

#[test]
fn a_curve_may_start_in_an_assays_first_row() {
    // The first label reads both as a yield's and as a point's.
    let assay = "10 °C wt% of,100,40\n50 vol% of,550,270\n70 vol% of,700,300\n90 vol% of,900,400\n";
    let ran = Desk::new()
        .write("a.csv", assay)
        .shell("waxfit check a.csv");
    assert!(
        matches!(ran.code, Some(0 | 2)) && !ran.err.contains("panicked"),
        "{}",
        ran.err
    );
}

#[test]
fn a_share_in_a_number_format_counts() {
    let book = |formats: [&str; 4]| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["component", "wt%"]).unwrap();
        for ((row, (name, share)), format) in (1..).zip(ROWS).zip(formats) {
            let format = Format::new().set_num_format(format);
            sheet.write(row, 0, name).unwrap();
            sheet
                .write_with_format(row, 1, 100.0 * share, &format)
                .unwrap();
        }
        book.save_to_buffer().unwrap()
    };
    reads_as(
        book(["0.0", "0.0", "0.0", "0.0\" ppm\""]),
        PLAIN.replace(",4\n", ",0.0004\n"),
    );
    reads_as(book(["0.0\" wt%\""; 4]), PLAIN);
}

#[test]
fn included_files_are_inputs_of_the_run() {
    let desk = Desk::with("decks");
    desk.refuses(
        "export deck.DATA --format csv --out deck_fluid.inc",
        &["deck_fluid.inc"],
    );
    assert_eq!(
        desk.read("deck_fluid.inc").as_bytes(),
        case("deck_fluid.inc")
    );
    desk.write("wat.csv", "WAT_C\n35\n")
        .ok("tune deck.DATA --measured wat.csv --out tuned");
    assert_eq!(
        desk.read("tuned/inputs/deck_fluid.inc"),
        desk.read("deck_fluid.inc")
    );
    says(
        &desk.read("tuned/tune/manifest.json"),
        &["\"deck_fluid.inc\""],
    );
}

#[test]
fn other_simulators_files() {
    says(
        &reads_as(WRITTEN, case("deck.tidy.csv")),
        &["standardConditions"],
    );
    is_refused(case("fixed.tab"), &["no composition"]);
}

#[test]
fn names_of_lumps_and_compounds() {
    let meanings = |file: &str, desk: &Desk| -> Vec<String> {
        let rows = desk.json(&format!("check {file}"))["rows"].clone();
        rows.as_array()
            .unwrap()
            .iter()
            .map(|row| row["read_as"].to_string())
            .collect()
    };
    let desk = Desk::with("decks");
    let dashed = desk.read("joined_names.e300").replace(
        "N2C1 CO2C2 C3C5 C6C12 C13C25 C26C80",
        "N2+C1 CO2+C2 C3-C5 C6-C12 C13-C25 C26-C80",
    );
    desk.write("dashed", dashed);
    assert_eq!(
        meanings("joined_names.e300", &desk),
        meanings("dashed", &desk)
    );
    let table = |names: [&str; 4]| format!("component;mole_pct\n{};25\n", names.join(";25\n"));
    reads_as(
        table(["C1N2", "N2CO2", "iC4nC4", "C10C11C12"]),
        table(["C1+N2", "N2+CO2", "iC4+nC4", "C10-C12"]),
    );
    reads_as(case("index_names.csv"), case("index_names.tidy.csv"));
    reads_as(
        table([
            "Cyclohexane, 1,2-dimethyl-, cis-",
            "Benzene, (1-methylethyl)-",
            "Naphthalene, decahydro-",
            "Pentadecane, 2,6,10,14-tetramethyl",
        ]),
        table(["C8-Naphthene", "C3-Benzene", "decalin", "Pristane"]),
    );
}

#[test]
fn an_ester_is_no_cut() {
    let desk = Desk::with("decks");
    desk.refuses("wat esters.csv", &["line 2", "`C16:0`", "--components"]);
    for name in [
        "18:1 n-9",
        "Methyl palmitate",
        "stearic acid",
        "1-hexadecanol",
    ] {
        is_refused(
            format!("component,mass_pct,MW\nn-C20,50,\n{name},50,270\n"),
            &["no petroleum cut"],
        );
    }
    desk.write(
        "own.csv",
        "name,family,molar_mass_g_mol\nC16:0,isoparaffin,270.5\n",
    )
    .write("mix.csv", "component,mass_pct\nC16:0,90\nn-C24,10\n")
    .ok("check mix.csv --components own.csv");
}

#[test]
fn a_heaped_last_cut_draws_a_warning() {
    let heaped = String::from_utf8(case("heaped_cut.csv")).unwrap();
    let warns = |table: &str| {
        read(table)
            .unwrap()
            .notices()
            .concat()
            .contains("looks like a plus fraction")
    };
    assert!(warns(&heaped));
    assert!(!warns(&heaped.replace("2.1106", "0.17")));
    assert!(!warns(&heaped.replace("2.1106,416", "2.1106,560")));
}

#[test]
fn yields_by_volume_become_masses() {
    let table = String::from_utf8(case("by_volume.csv")).unwrap();
    let tidy = case("by_volume.tidy.csv");
    reads_as(&table, &tidy);
    reads_as(table.replace("Cut,", "Boiling range,"), &tidy);
    reads_as(
        "From (°C),To (°C),Yield (vol%),SG\n15,80,22,0.66\n80,180,38,0.75\n180,250,18,0.8\n250,350,13,0.85\n350,550,7,0.92\n550,,2,1.02\n",
        &tidy,
    );
    says(&reads_as(YIELDS, &tidy), &["covers others"]);
    is_refused(
        "component,vol %\nn-C10,90\nn-C20,10\n",
        &["line 2", "has no density"],
    );
    let desk = Desk::with("decks");
    desk.write("gas.csv", "component,vol %\nmethane,90\nethane,10\n")
        .ok("check gas.csv --basis mole_pct");
    desk.refuses("wat by_volume.csv --basis mass_pct", &["by volume"]);
    assert_eq!(
        column(
            &desk.json("check by_volume.csv")["fluids"],
            "molar_mass_g_mol"
        )
        .len(),
        1
    );
}

#[test]
fn each_column_of_an_assay_with_a_curve_is_a_fluid() {
    let tidy = "fluid,cumulative_vol_pct,TBP_F,API,paraffin_vol_pct\nw,0,40,36,33\nw,50,550\nw,100,1200\n\
        l,0,60,55,55\nl,50,270\nl,100,450\nh,0,450,25,20\nh,50,720\nh,100,1200\n";
    says(
        &reads_as(CURVES, tidy),
        &["Gas IBP - 60F", "not used: line 3, 5"],
    );
    assert_eq!(
        names(&read(CURVES).unwrap()),
        ["Whole crude", "Light 60 - 450F", "Heavy 450F+"]
    );
    let of_flask = read(CURVES.replace("TBP", "D86")).unwrap();
    assert_eq!(names(&of_flask), ["sample"]);
    says(&of_flask.notices().concat(), &["by its cuts' yields"]);
    let checked = Desk::new()
        .write("a.csv", CURVES)
        .json("check a.csv --range A:B");
    assert_eq!(column(&checked["fluids"], "molar_mass_g_mol").len(), 1);
}

const PLAIN: &str = "component,mass_pct\nn-C10,80\nn-C20,10\nn-C24,6\nn-C28,4\n";
const ROWS: [(&str, f64); 4] = [
    ("n-C10", 0.8),
    ("n-C20", 0.1),
    ("n-C24", 0.06),
    ("n-C28", 0.04),
];

/// Like `styled.xls`: per-cent cells, a hidden sheet, row and column, and a struck-out name.
fn styled_xlsx() -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet()
        .set_name("lists")
        .unwrap()
        .set_hidden(true)
        .write(0, 0, "units")
        .unwrap();
    let sheet = book
        .add_worksheet()
        .set_name("oil & gas")
        .unwrap()
        .set_active(true);
    sheet
        .write_row(0, 0, ["component", "mass_pct", "note"])
        .unwrap();
    for (row, (name, share)) in (1..).zip(ROWS) {
        sheet.write(row, 0, name).unwrap();
        sheet
            .write_with_format(row, 1, share, &Format::new().set_num_format("0.0%"))
            .unwrap();
    }
    sheet
        .write_with_format(4, 0, "n-C28", &Format::new().set_font_strikethrough())
        .unwrap();
    sheet
        .set_row_hidden(3)
        .unwrap()
        .set_column_hidden(2)
        .unwrap();
    book.save_to_buffer().unwrap()
}

/// The same sheets, as the content of an OpenDocument file.
fn styled_content() -> String {
    let text = |text: &str, more: &str| {
        format!(
            r#"<table:table-cell office:value-type="string" {more}><text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let row = |(name, share): (&str, f64)| {
        let hidden = if name == "n-C24" {
            r#"table:visibility="collapse""#
        } else {
            ""
        };
        let name = text(
            name,
            if name == "n-C28" {
                r#"table:style-name="struck""#
            } else {
                ""
            },
        );
        format!(
            r#"<table:table-row {hidden}>{name}<table:table-cell office:value-type="percentage" office:value="{share}"/></table:table-row>"#
        )
    };
    format!(
        r#"<office:document-content><style:style style:name="struck"><style:text-properties style:text-line-through-style="solid"/></style:style>
        <style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>
        <table:table table:name="lists" table:style-name="hidden"><table:table-row>{}</table:table-row></table:table>
        <table:table table:name="oil"><table:table-column table:number-columns-repeated="2"/><table:table-column table:visibility="collapse"/>
        <table:table-row>{}</table:table-row>{}<table:table-row table:number-rows-repeated="1048000" table:visibility="filter"><table:table-cell/></table:table-row>
        </table:table></office:document-content>"#,
        text("units", ""),
        ["component", "mass_pct", "note"]
            .map(|name| text(name, ""))
            .concat(),
        ROWS.map(row).concat()
    )
}

fn ods(content: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in [
        (
            "mimetype",
            &b"application/vnd.oasis.opendocument.spreadsheet"[..],
        ),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content),
    ] {
        archive.start_file(name, stored).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn every_kind_of_workbook_reads_alike() {
    for book in [
        styled_xlsx(),
        case("styled.xls"),
        ods(styled_content().as_bytes()),
    ] {
        says(
            &reads_as(book, PLAIN),
            &[
                "hidden rows are read like any others: line 4;",
                "hidden columns are read like any others: column C;",
                "struck-out cells are read like any others: line 5;",
                "hidden sheets are passed over: lists",
            ],
        );
    }
    let formula = styled_content().replace(
        r#"office:value-type="percentage" office:value="0.04""#,
        r#"table:formula="of:=2*2""#,
    );
    is_refused(ods(formula.as_bytes()), &["line 5", "no stored value"]);
    is_refused(case("uncomputed.xls"), &["line 4", "no stored value"]);

    let desk = Desk::with("decks");
    says(
        &desk.ok("wat hidden_row.xlsx").err,
        &["hidden rows", "line 6"],
    );
    says(
        &desk.ok("wat struck_row.xlsx").err,
        &["struck-out", "line 6"],
    );
    assert!(
        !desk
            .ok("wat hidden_row.xlsx --range A1:B5")
            .err
            .contains("hidden rows")
    );
    desk.ok("check hidden_sheet.xlsx");
    says(&desk.ok("validate merged.ods").out, &["aad"]);
    says(&desk.ok("check pq_binary.parquet").out, &["n-C30"]);
}

#[test]
#[ignore = "needs WAXFIT_EXTERNAL_DATA"]
fn a_real_assay_and_neqsims_own_file_need_no_flag() {
    let desk = Desk::new();
    let file = |name: &str| format!("'{}'", external().join("files").join(name).display());
    let assay = desk.json(&format!("check {}", file("crude_assay.xlsx")));
    let masses = column(&assay["fluids"], "molar_mass_g_mol");
    assert_eq!(masses.len(), 7);
    assert!(masses[1..].is_sorted(), "{masses:?}");
    let wat = desk.wat(&format!(
        "{} --fluid 'Whole crude'",
        file("crude_assay.xlsx")
    ));
    assert!((270.0..350.0).contains(&wat), "{wat}");
    desk.ok(&format!("wat {}", file("neqsim_written.json")));
}

const INSERTS: [&[u8]; 16] = [
    b"/",
    b"\n",
    b"'",
    b"\"",
    b"999999999*",
    b"4294967295",
    b"-",
    b"0",
    b"\0\0",
    b"\xFF\xFF",
    b"\nSKIP\n",
    b"\nINCLUDE\n",
    b";",
    b",",
    b"%",
    "é".as_bytes(),
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 800, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_file_gives_fluids_or_an_error_that_names_it(
        kind in 0..8usize,
        edits in prop::collection::vec((0..6000usize, 0..4usize, prop::sample::select(&INSERTS[..])), 1..4),
    ) {
        let mut bytes = match kind {
            5 => case("by_volume.csv"),
            6 => case("styled.xls"),
            7 => styled_content().into(),
            _ => [REGIONS, BY_DEPTH, WRITTEN, CURVES, YIELDS][kind].into(),
        };
        for (at, length, insert) in edits {
            let start = at % bytes.len();
            // A binary file keeps its offsets, or nothing of it would be read.
            let length = if kind == 6 { insert.len() } else { length };
            bytes.splice(start..bytes.len().min(start + length), insert.iter().copied());
        }
        match read(if kind == 7 { ods(&bytes) } else { bytes }) {
            Ok(fluids) => prop_assert!(molar_masses(&fluids).iter().all(|own| own.is_finite() && *own > 0.0)),
            Err(error) => prop_assert!(error.to_string().starts_with("sample"), "{error}"),
        }
    }
}
