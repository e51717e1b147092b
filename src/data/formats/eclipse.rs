//! Eclipse E300 fluids. A keyword stands alone on its line, its values follow, and `/` ends them.

use super::format::{Cells, Format};
use super::simulator::{self, Listing, Token, numbers, words};
use crate::data::reading::Reading;
use crate::error::{Error, Result};
use crate::fluid::Basis;
use indexmap::IndexMap;

pub const FORMAT: Format<str> = Format {
    name: "Eclipse E300",
    recognises,
    read,
};

const COMMENT: &str = "--";
/// `ZMFVD` gives a composition at each of several depths, in place of `ZI`.
const USED: [&str; 5] = ["CNAMES", "ZI", "ZMFVD", "MW", "NCOMPS"];

fn recognises(text: &str) -> bool {
    let opens = |line: &str| {
        words(line, 0, COMMENT, &['/'])
            .next()
            .is_some_and(|word| word.text.eq_ignore_ascii_case("CNAMES"))
    };
    text.lines().take(20_000).any(opens)
}

#[derive(Default)]
struct Deck<'a> {
    records: IndexMap<&'static str, Vec<Token<'a>>>,
    unused: Vec<&'a str>,
}

fn parse(text: &str) -> Result<Deck<'_>> {
    let mut deck = Deck::default();
    let mut open: Option<(&'static str, usize)> = None;
    for (line, content) in (1..).zip(text.lines()) {
        let mut tokens = words(content, line, COMMENT, &['/']).peekable();
        if open.is_none() {
            let Some(first) = tokens.next() else { continue };
            match USED
                .into_iter()
                .find(|keyword| keyword.eq_ignore_ascii_case(first.text))
            {
                Some(keyword) if deck.records.insert(keyword, Vec::new()).is_some() => {
                    return Err(Error::input(
                        format!("`{keyword}` is given twice"),
                        "keep one fluid in each file",
                    )
                    .at_line(line));
                }
                Some(keyword) => open = Some((keyword, line)),
                None if first.text.starts_with(char::is_alphabetic) && tokens.peek().is_none() => {
                    deck.unused.push(first.text)
                }
                None => {}
            }
        }
        let Some((keyword, _)) = open else { continue };
        for token in tokens {
            if token.text == "/" {
                open = None;
                break;
            }
            deck.records.entry(keyword).or_default().push(token);
        }
    }
    match open {
        Some((keyword, line)) => Err(Error::input(
            format!("`{keyword}` has no closing `/`"),
            "the file is cut short; export it again",
        )
        .at_line(line)),
        None => Ok(deck),
    }
}

fn read(text: &str, _: &Reading) -> Result<Cells> {
    let mut deck = parse(text)?;
    let record = |keyword: &str| deck.records.get(keyword).map_or(&[][..], Vec::as_slice);
    let components = record("CNAMES");
    if let Some(stated) = record("NCOMPS").first()
        && stated.number()? != components.len() as f64
    {
        let cause = format!(
            "`NCOMPS` is {}, but `CNAMES` has {} names",
            stated.text,
            components.len()
        );
        return Err(Error::input(cause, "export the fluid again").at_line(stated.line));
    }
    let molar_masses = numbers(record("MW"))?;
    let listing = |name: String, amounts: &[f64]| Listing {
        name,
        components: components.to_vec(),
        amounts: amounts.to_vec(),
        molar_masses: molar_masses.clone(),
        densities: Vec::new(),
    };
    let listings = match (record("ZI"), record("ZMFVD")) {
        ([], []) => {
            let line = components.first().map_or(0, |first| first.line);
            return Err(Error::input(
                "the file has no composition",
                "add the keyword `ZI`, with a mole fraction for each name",
            )
            .at_line(line));
        }
        ([], by_depth) => {
            let values = numbers(by_depth)?;
            values
                .chunks(components.len() + 1)
                .map(|row| listing(format!("depth {}", row[0]), &row[1..]))
                .collect()
        }
        (overall, by_depth) => {
            let overall = listing(String::new(), &numbers(overall)?);
            deck.unused
                .extend((!by_depth.is_empty()).then_some("ZMFVD"));
            vec![overall]
        }
    };
    simulator::cells(&listings, Basis::Mole, &deck.unused)
}
