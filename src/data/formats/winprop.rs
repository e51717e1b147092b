//! CMG WinProp data files. A keyword starts with `*`, and its values run to the next one.

use super::format::{Cells, Format};
use super::simulator::{self, Listing, Token, numbers, words};
use crate::data::reading::Reading;
use crate::error::{Error, Result};
use crate::fluid::Basis;

pub const FORMAT: Format<str> = Format {
    name: "WinProp",
    recognises,
    read,
};

const COMMENT: &str = "**";
/// Those that describe the owner's equation of state. The others ask WinProp for calculations.
const EQUATION_OF_STATE: [&str; 11] = [
    "MODEL", "PCRIT", "TCRIT", "VCRIT", "AC", "VSHIFT", "OMEGA", "OMEGB", "TB", "BIN", "PVC3",
];

fn recognises(text: &str) -> bool {
    let opens = |line: &str| {
        line.trim_start()
            .get(..9)
            .is_some_and(|word| word.eq_ignore_ascii_case("*COMPNAME"))
    };
    text.lines().take(20_000).any(opens)
}

struct Record<'a> {
    keyword: String,
    line: usize,
    values: Vec<Token<'a>>,
}

fn records(text: &str) -> Vec<Record<'_>> {
    let mut records: Vec<Record> = Vec::new();
    for token in (1..)
        .zip(text.lines())
        .flat_map(|(line, content)| words(content, line, COMMENT, &[]))
    {
        match (token.text.strip_prefix('*'), records.last_mut()) {
            (Some(keyword), _) => records.push(Record {
                keyword: keyword.to_uppercase(),
                line: token.line,
                values: Vec::new(),
            }),
            (None, Some(record)) => record.values.push(token),
            (None, None) => {}
        }
    }
    records
}

fn read(text: &str, _: &Reading) -> Result<Cells> {
    let records = records(text);
    let only = |keyword: &str| {
        let mut found = records.iter().filter(|record| record.keyword == keyword);
        match (found.next(), found.next()) {
            (_, Some(second)) => {
                let fix = "keep the one set of components that is meant";
                Err(Error::input(format!("`*{keyword}` is given twice"), fix).at_line(second.line))
            }
            (first, None) => Ok(first.map_or(&[][..], |record| &record.values)),
        }
    };
    let (components, molar_masses, densities) = (
        only("COMPNAME")?,
        numbers(only("MW")?)?,
        numbers(only("SG")?)?,
    );
    let mut unused: Vec<&str> = records
        .iter()
        .map(|record| record.keyword.as_str())
        .filter(|keyword| EQUATION_OF_STATE.contains(keyword))
        .collect();
    let mut listings = Vec::new();
    for (k, record) in records
        .iter()
        .enumerate()
        .filter(|(_, record)| record.keyword == "COMPOSITION")
    {
        // The amounts follow `*PRIMARY`, or `*SECOND` for a fluid that is injected.
        let stream = records
            .get(k + 1)
            .filter(|_| record.values.is_empty())
            .unwrap_or(record);
        let amounts = numbers(&stream.values)?;
        if stream.keyword.starts_with("SECOND") {
            unused.extend(
                amounts
                    .iter()
                    .any(|&amount| amount != 0.0)
                    .then_some("the secondary fluid"),
            );
            continue;
        }
        let name = format!("composition {}", listings.len() + 1);
        listings.push(Listing {
            name,
            components: components.to_vec(),
            amounts,
            molar_masses: molar_masses.clone(),
            densities: densities.clone(),
        });
    }
    match &mut listings[..] {
        [] => {
            return Err(Error::input(
                "the file has no composition",
                "add `*COMPOSITION *PRIMARY`, with an amount for each name",
            ));
        }
        [only] => only.name.clear(),
        _ => {}
    }
    let by_mass = records
        .windows(2)
        .any(|pair| pair[0].keyword == "INFEED" && pair[1].keyword == "MASS");
    simulator::cells(
        &listings,
        if by_mass { Basis::Mass } else { Basis::Mole },
        &unused,
    )
}
