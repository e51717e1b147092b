//! Tables as laboratories save them.

use crate::support::*;

const CLEAN: &str = "x_n-C10,x_n-C20,P_MPa,T_K\n0.9,0.1,10,283.15\n0.988,0.012,20,263.15\n";

fn scored(desk: &Desk, arguments: &str) -> Vec<f64> {
    let report = desk.json(&format!("validate {arguments}"));
    [
        column(&report["points"], "measured"),
        column(&report["points"], "calculated"),
    ]
    .concat()
}

#[track_caller]
fn same_as_clean(content: impl AsRef<[u8]>, options: &str) {
    let desk = Desk::new();
    desk.write("clean.csv", CLEAN).write("saved", content);
    let (clean, saved) = (
        scored(&desk, "clean.csv"),
        scored(&desk, &format!("saved {options}")),
    );
    assert_eq!(clean.len(), saved.len());
    saved
        .into_iter()
        .zip(clean)
        .for_each(|(saved, clean)| near(saved, clean, 1e-4));
}

#[track_caller]
fn refused(content: &str, phrases: &[&str]) {
    Desk::new()
        .write("p.csv", content)
        .refuses("validate p.csv", phrases);
}

#[test]
fn separators_encodings_and_line_ends() {
    for separator in ["\t", ";", " | ", "   ", " , "] {
        same_as_clean(CLEAN.replace(',', separator), "");
    }
    same_as_clean(CLEAN.replace('\n', "\r"), "");
    same_as_clean(format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n")), "");
    same_as_clean(
        format!("\u{FEFF}{CLEAN}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
        "",
    );
    same_as_clean(
        CLEAN
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect::<Vec<_>>(),
        "",
    );
    same_as_clean(
        encoding_rs::WINDOWS_1252
            .encode("x_C10,x_C20,P (bar),T (°C)\n0.9,0.1,100,10\n0.988,0.012,200,-10\n")
            .0,
        "",
    );
    same_as_clean(
        encoding_rs::WINDOWS_1251
            .encode("Опыт\nx_C10;x_C20;Давление, МПа;Температура, °С\n0,9;0,1;10;10\n0,988;0,012;20;-10\n")
            .0,
        "",
    );
}

#[test]
fn titles_units_footnotes_and_numbers() {
    let report = "Cloud points, run 7;;;;\n;;;;\n;X_N-C10; x_eicosane ;Pressure;Temperature\n;-;-;bar;°C\n;0,9;0,1;100;10,0 ± 0,3\n;;;;\n\
        ;0,988;1,2E-2;200;−10\nTotal;;;;\n* measured by microscopy;;;;\n";
    same_as_clean(report, "");
}

#[test]
fn headers_carry_their_units() {
    let table = |header: &str, first: &str, second: &str| {
        format!("x_C10,x_C20,{header}\n0.9,0.1,{first}\n0.988,0.012,{second}\n")
    };
    same_as_clean(
        table("Pressure [psia],WAT [°F]", "1450.377,50", "2900.755,14"),
        "",
    );
    same_as_clean(
        table(
            "P (barg),Temperature / K",
            "98.98675,283.15",
            "198.98675,263.15",
        ),
        "",
    );
    same_as_clean(table("p/kPa,t_c", "10000,10", "20000,-10"), "");
    same_as_clean(
        table("Druckwert,Messung", "10,10", "20,-10"),
        "--column Druckwert=P_MPa --column Messung=T_C",
    );
    same_as_clean(
        "C10 (mol %),C20 (mol %),P_MPa,T_K\n90,10,10,283.15\n98.8,1.2,20,263.15\n",
        "",
    );
    same_as_clean(
        "x_112-95-8,P_MPa,T_K\n0.1,10,283.15\n0.012,20,263.15\n",
        "--solvent decane",
    );
    same_as_clean(
        "solute,solvent,x,P_MPa,T_K\nC20H42,n-Decane,0.1,10,283.15\n20,nC10,0.012,20,263.15\n",
        "",
    );
}

#[test]
fn workbooks_parquet_and_standard_input() {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet()
        .set_name("Notes")
        .unwrap()
        .write(0, 0, "prepared for the test")
        .unwrap();
    let sheet = book.add_worksheet().set_name("Data").unwrap();
    for (row, line) in (2..).zip(CLEAN.lines()) {
        for (column, cell) in (1..).zip(line.split(',')) {
            if let Ok(value) = cell.parse::<f64>() {
                sheet.write(row, column, value)
            } else {
                sheet.write(row, column, cell)
            }
            .unwrap();
        }
    }
    let bytes = book.save_to_buffer().unwrap();
    same_as_clean(&bytes, "--sheet data");
    let desk = Desk::new();
    desk.write("book.xlsx", &bytes)
        .refuses("validate book.xlsx", &["--sheet", "Notes, Data"]);
    desk.write("cut.xlsx", &bytes[..bytes.len() / 2])
        .refuses("validate cut.xlsx", &["damaged"]);

    desk.write("clean.csv", CLEAN).write(
        "c.yaml",
        "version: 1\ndatasets: {p: {file: clean.csv}}\nstages: {copy: {compute: {from: p}}}\n",
    );
    desk.ok("run c.yaml --format parquet");
    same_as_clean(std::fs::read(desk.path("out/c/copy.parquet")).unwrap(), "");
    assert_eq!(
        desk.shell("cat clean.csv | waxfit validate -").out,
        desk.ok("validate clean.csv").out
    );
}

#[test]
fn fluids_by_row_or_by_column() {
    let desk = Desk::new();
    desk.write(
        "long.csv",
        "fluid,component,mass_pct\nA,n-C10,80\nA,n-C24,20\nB,n-C10,90\nB,n-C24,10\n",
    );
    desk.write(
        "wide.csv",
        "Component,A (wt%),B (wt%)\ndecane,80,90\n646-31-1,20,10\nTotal,100,100\n",
    );
    desk.write("bare.csv", "Component,A,B\nC10H22,80,90\n24,20,10\n");
    assert_eq!(desk.json("wat wide.csv"), desk.json("wat long.csv"));
    desk.refuses("wat bare.csv", &["by mass or by moles", "--basis"]);
    assert_eq!(
        desk.json("wat bare.csv --basis mass_pct"),
        desk.json("wat long.csv")
    );
}

#[test]
fn a_sum_is_normalised_with_a_warning_past_rounding() {
    let desk = Desk::new();
    assert_eq!(
        desk.write("a.csv", "component,mass_pct\nC10,80.1\nC24,20\n")
            .ok("wat a.csv")
            .err,
        ""
    );
    says(
        &desk
            .write("a.csv", "component,mass_pct\nC10,85\nC24,20\n")
            .ok("wat a.csv")
            .err,
        &["`mass_pct`", "105 %"],
    );
    desk.write("a.csv", "component,mass_pct\nC10,n/a\nC24,20\n")
        .refuses("wat a.csv", &["no amount on line 2", "20 %"]);
}

#[test]
fn what_is_ambiguous_or_impossible_is_refused_with_its_place() {
    refused(
        "x_C10,x_C20,T\n0.9,0.1,283\n",
        &["p.csv, line 1", "no unit", "--column"],
    );
    refused("x_C10,x_C20,P,T_K\n0.9,0.1,10,283\n", &["`P` has no unit"]);
    refused("C10,C20,T_K\n0.9,0.1,283\n", &["basis"]);
    refused(
        "x_C10\tx_C20\tP_kPa\tT_K\n0.9\t0.1\t1,234\t283\n",
        &["line 2", "--decimal"],
    );
    refused(
        "x_C10,x_C20,P_kPa,T_K\n0.9,0.1,101,283\n0.9,0.1,290810,10.99\n",
        &["line 3", "swapped"],
    );
    refused("x_C10,x_C20,T_K\n0.9,0.1,25\n", &["line 2", "°C"]);
    refused("x_C10,x_C20,T_K\n1.1,-0.1,283\n", &["line 2", "negative"]);
    refused(
        "x_C10,x_C20,T_K\n0.9,0.1,warm\n0.9,0.1,283\n",
        &["line 2", "not a number"],
    );
    refused("", &["empty"]);
}
