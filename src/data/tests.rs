//! Seeded property tests of the readers.

use super::fluids::{self, Reader};
use super::{Decimal, File, Reading, Sheet, numbers, points, thermoml};
use crate::error::Result;
use crate::fluid::Library;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Reads the bytes in every way that waxfit can, and returns the measurements if they are points.
fn read(bytes: Vec<u8>) -> Result<Vec<f64>> {
    let (file, reading) = (
        File {
            name: "sample".into(),
            bytes: bytes.into(),
            path: None,
        },
        Reading::default(),
    );
    let reader = Reader {
        library: &Library::built_in(),
        reading: &reading,
        recipe: &Default::default(),
        gas: None,
        stock_tank: None,
    };
    let _ = thermoml::import(&file);
    let _ = super::yaml::Document::read(&file)
        .and_then(|document| document.parse::<super::provenance::Provenance>());
    let sheet = Sheet::read(&file, &reading, super::Purpose::Any, &[])?;
    let _ = (sheet.table(), fluids::read(&sheet, "sample", reader));
    Ok(
        points::read(&sheet, "sample", None, Default::default(), reader)?
            .points
            .iter()
            .map(|point| point.measured)
            .collect(),
    )
}

const PIECES: [&str; 40] = [
    "component",
    "fluid",
    "mass_pct",
    "x_C10",
    "w_C20",
    "T_K",
    "P (bar)",
    "family",
    "molar_mass_g_mol",
    "solid_mass_pct",
    "C20+",
    "n-C10..n-C20",
    "C7",
    "toluene",
    "aromatic",
    "0.5",
    "1,5",
    "100",
    "300",
    "-1",
    "1e308",
    "0",
    "±",
    "%",
    "°C",
    ",",
    ",",
    ";",
    "\t",
    "  ",
    "\n",
    "\n",
    "\r",
    "\"",
    "(",
    "#",
    "Total",
    "Т",
    "<?xml ?><DataReport>",
    "</a>",
];

const HEADER_PIECES: &str = "x|w| |_|10|100|-|−|2147483648|^|⁻|³|e5|×|/|(|)|g|kg|mol|per|of|in|%|‰|±|wax|n-C28|toluene|P|bar|°|C|at|=|,|.|é|摩";

/// The smallest sound file of each simulator, and of a report.
const SPECIMENS: [&str; 5] = [
    "NCOMPS\n3 /\nCNAMES\n'N2+C1' C7-C12 F3 /\nMW\n16.3 120 400 /\nZI\n2*0.3 0.4 /\n",
    "PVTTABLE LABEL = \"1\",\\\nCOMPONENTS = (\"C1\",\"C7\",\"C20-C80\"),\\\nMOLES = (30,30,40),\\\nMOLWEIGHT = (16,96,400) g/mol\n",
    "*COMPNAME\n'CH4' 'FC7' 'C8+'\n*MW\n16 96 300\n*SG\n.3 .7 .9\n*COMPOSITION *PRIMARY\n.3 .3 .4\n",
    r#"{"oil": [{"name": "C1", "amount": 3}, {"name": "C7_C9", "amount": 7, "molar_mass": 110, "density": 0.8}]}"#,
    ",Component,Liquid,,,Properties,Liquid\n,,Mole %,Weight %\nC1,Methane,20,2,,C8+\nC7,Heptanes,30,18,,MW,256\nC8+,Octanes plus,50,80\n",
];
const INSERTS: [&str; 24] = [
    "/",
    "\n",
    "'",
    "\"",
    "*",
    "999999999*",
    "-",
    "+",
    "0",
    "1e308",
    "C100",
    "C0",
    "\\",
    "(",
    ")",
    "=",
    ",",
    " ",
    "--",
    "é",
    "<",
    "..",
    "plus",
    "°C",
];

fn read_fluids(text: &str) -> Result<fluids::Fluids> {
    let (file, reading) = (
        File {
            name: "sample".into(),
            bytes: text.as_bytes().to_vec().into(),
            path: None,
        },
        Reading::default(),
    );
    let reader = Reader {
        library: &Library::built_in(),
        reading: &reading,
        recipe: &Default::default(),
        gas: None,
        stock_tank: None,
    };
    fluids::read(
        &Sheet::read(&file, &reading, super::Purpose::Fluids, &[])?,
        "sample",
        reader,
    )
}

#[test]
fn every_specimen_is_read() {
    for specimen in SPECIMENS {
        assert_eq!(read_fluids(specimen).unwrap().len(), 1);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1500, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_bytes_give_a_table_or_an_error_that_names_the_file(
        opening in prop::sample::select(vec!["", "", "PK\x03\x04", "PAR1", "\u{FEFF}"]),
        bytes in prop::collection::vec(any::<u8>(), 0..100),
    ) {
        if let Err(error) = read([opening.as_bytes(), &bytes].concat()) {
            prop_assert!(error.to_string().starts_with("sample"), "{error}");
        }
    }

    #[test]
    fn any_jumble_of_cells_gives_finite_values_or_an_error_that_names_the_file(
        header in prop::sample::select(vec!["", "component,mass_pct,molar_mass_g_mol\n", "x_C10,x_C20,T_K\n0.5,0.5,300\n", "x_C10  T_K\n"]),
        pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..30),
    ) {
        match read([header, &pieces.concat()].concat().into()) {
            Ok(values) => prop_assert!(values.iter().all(|value| value.is_finite())),
            Err(error) => prop_assert!(error.to_string().starts_with("sample"), "{error}"),
        }
    }

    #[test]
fn a_damaged_fluid_gives_a_composition_or_an_error_that_names_the_file(
    specimen in prop::sample::select(&SPECIMENS[..]),
    edits in prop::collection::vec((0..200usize, 0..4usize, prop::sample::select(&INSERTS[..])), 1..4),
) {
    let mut text = specimen.to_owned();
    for (at, length, insert) in edits {
        let start = text.floor_char_boundary(at % text.len());
        text.replace_range(start..text.floor_char_boundary(start + length), insert);
    }
    match read_fluids(&text) {
        Ok(fluids) => prop_assert!(fluids.values().all(|fluid| (fluid.fractions.iter().sum::<f64>() - 1.0).abs() < 1e-9)),
        Err(error) => prop_assert!(error.to_string().starts_with("sample"), "{error}"),
    }
}

#[test]
    fn any_header_or_title_is_parsed(pieces in prop::collection::vec(prop::sample::select(HEADER_PIECES.split('|').collect::<Vec<_>>()), 0..9)) {
        let text = pieces.concat();
        for table in [format!("{text}\tT_K\n1\t300\n"), format!("{text}\nx_C20\tx_C10\tT_K\n0.1\t0.9\t300\n")] {
            if let Err(error) = read(table.into()) {
                prop_assert!(error.to_string().starts_with("sample"), "{error}");
            }
        }
    }

    #[test]
    fn any_name_parses(name in "[-+&/()<>., _a-eilnprsyCNP0-9°é]{0,16}") {
    let table = format!("component;mole_pct;MW\n{name};50;200\nC7;50;96\n");
    if let Err(error) = read_fluids(&table) {
        prop_assert!(error.to_string().starts_with("sample"), "{error}");
    }
}

#[test]
fn a_lump_keeps_its_moles_and_mass(first in 7..60u32, width in 1..30u32, place in 0.05..0.95f64) {
    let molar_mass = 14.0 * (f64::from(first) + place * f64::from(width)) - 4.0;
    let table = format!("component,mole_pct,MW\nmethane,25,\nC{first}-C{},75,{molar_mass}\n", first + width);
    let fluid = &read_fluids(&table).unwrap()[0];
    prop_assert!((fluid.fractions[0] - 0.25).abs() < 1e-12);
    prop_assert!((fluid.molar_mass() - 0.25 * 16.04246 - 0.75 * molar_mass).abs() < 1e-9);
}

#[test]
    fn a_table_reads_the_same_in_every_dialect(
        rows in prop::collection::vec((1..100u32, 20_000..35_000u32), 1..6),
        (separator, mark) in prop::sample::select(vec![(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("   ", "."), ("  ", ",")]),
        end in prop::sample::select(vec!["\n", "\r\n", "\r", "\n\n"]),
        title in prop::sample::select(vec!["", "Cloud points of 3 March\n", "# a comment, with a comma\n"]),
    ) {
        let line = |&(x, t): &(u32, u32)| format!("0{mark}{x:02}{separator}0{mark}{:02}{separator}{}{mark}{:02}\n", 100 - x, t / 100, t % 100);
        let text = format!("{title}x_C10{separator}x_C20{separator}T_K\n{}", rows.iter().map(line).collect::<String>());
        let expected: Vec<f64> = rows.iter().map(|row| f64::from(row.1) / 100.0).collect();
        prop_assert_eq!(read(text.replace('\n', end).into()).map_err(|error| error.to_string()), Ok(expected));
    }

    #[test]
    fn a_printed_number_reads_back(value in prop::num::f64::NORMAL) {
        for text in [format!("{value:e}"), format!("{value}")] {
            let continental = text.replace('.', ",").replace('-', "−");
            prop_assert_eq!(numbers::parse(&text, Some(Decimal::Point)).unwrap().value, value);
            prop_assert_eq!(numbers::parse(&continental, Some(Decimal::Comma)).unwrap().value, value);
        }
    }
}
