//! Eclipse E300 fluids: one for each region of `ZI`, or for each depth of `ZMFVD` and `COMPVD`.

mod deck;

use super::format::{Cells, listed};
use super::simulator::{self, Listing, Token};
use crate::data::{File, encoding};
use crate::error::{Error, Kind, Notice, Result};
use crate::fluid::Basis;
pub use deck::recognises;
use deck::{Deck, Record};
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};

pub const NAME: &str = "Eclipse E300";

/// The keywords that give a composition at each depth, with how many values follow each composition. Those of `COMPVD`
/// are a phase flag and a saturation pressure.
const BY_DEPTH: [(&str, usize); 2] = [("ZMFVD", 0), ("COMPVD", 2)];

/// The files that a deck includes, by their paths from its folder. Any other file has none.
pub fn included(file: &File) -> IndexMap<String, File> {
    let mut deck = Deck::default();
    if deck::may_open(&file.bytes)
        && let Ok(text) = encoding::decode(&file.bytes, None, &mut Vec::new())
        && recognises(&text)
    {
        // Whoever reads the deck's fluids reports its faults.
        let _ = deck.read(file, &text);
    }
    deck.included
}

impl Deck {
    fn regions(&self, keyword: &str) -> &[Record] {
        self.records.get(keyword).map_or(&[], Vec::as_slice)
    }

    /// The record of `keyword` for each of `count` regions. It may have one for all of them, or none.
    fn for_each_region(&self, keyword: &str, count: usize) -> Result<Vec<Option<&Record>>> {
        let records = self.regions(keyword);
        let are_alike = |pair: &[Record]| {
            let [first, second] = [0, 1].map(|k| pair[k].names.iter().map(|(name, _)| name));
            pair[0].values == pair[1].values && first.eq(second)
        };
        if records.windows(2).all(are_alike) {
            Ok(vec![records.first(); count])
        } else if records.len() == count {
            Ok(records.iter().map(Some).collect())
        } else {
            let cause = format!(
                "`{keyword}` differs among {} regions, and the composition is given for {count}",
                records.len()
            );
            let fix = "give it one record, or one for each record of the composition";
            Err(Error::input(cause, fix).at_line(records[0].line))
        }
    }

    /// A fluid for each record of a keyword. Its amounts are all the record's values.
    fn listings<'a>(
        &'a self,
        keyword: &str,
    ) -> Result<impl Iterator<Item = Listing<'a>> + use<'a>> {
        let records = self.regions(keyword);
        let names = self.for_each_region("CNAMES", records.len())?;
        let molar_masses = self.for_each_region("MW", records.len())?;
        Ok(records.iter().enumerate().map(move |(k, record)| {
            let names = names[k].iter().flat_map(|own| &own.names);
            Listing {
                name: format!("region {}", k + 1),
                components: names
                    .map(|(text, line)| Token { text, line: *line })
                    .collect(),
                amounts: record.values.clone(),
                molar_masses: molar_masses[k].map_or(Vec::new(), |own| own.values.clone()),
                densities: Vec::new(),
            }
        }))
    }

    /// A record that only repeats the one before it is no new fluid.
    fn by_region(&self) -> Result<Vec<Listing<'_>>> {
        let checked = self
            .listings("ZI")?
            .map(|listing| listing.check().map(|()| listing));
        let mut listings = checked.collect::<Result<Vec<_>>>()?;
        listings.dedup_by(|a, b| {
            (&a.amounts, &a.molar_masses, &a.components)
                == (&b.amounts, &b.molar_masses, &b.components)
        });
        if let [only] = &mut listings[..] {
            only.name.clear();
        }
        Ok(listings)
    }

    /// A fluid is called by its depth, and by its region too if regions share a depth.
    fn by_depth(&self, notices: &mut Vec<Notice>) -> Result<Vec<Listing<'_>>> {
        let mut found = Vec::new();
        for (keyword, after) in BY_DEPTH {
            let records = self.regions(keyword);
            if records.is_empty() {
                continue;
            }
            for (record, mut region) in records.iter().zip(self.listings(keyword)?) {
                let count = region.components.len();
                let rows = record.values.chunks_exact(1 + count + after);
                if !rows.remainder().is_empty() {
                    return Err(uneven_rows(keyword, record, count));
                }
                for row in rows {
                    region.amounts = row[1..=count].to_vec();
                    region.check()?;
                    found.push((format!("depth {}", row[0]), region.clone()));
                }
            }
            if self
                .regions("MW")
                .windows(2)
                .any(|pair| pair[0].values != pair[1].values)
            {
                notices.push(Kind::Interpreted.says(format!(
                    "each record of `{keyword}` is assumed to go with the record of `MW` in the same place; `EOSNUM` is not read"
                )));
            }
            if after > 0 {
                notices.push(
                    Kind::Format
                        .says("the phase flags and saturation pressures of `COMPVD` are not used"),
                );
            }
        }
        let depths: HashSet<&String> = found.iter().map(|(depth, _)| depth).collect();
        let is_shared = depths.len() < found.len();
        let mut times = HashMap::new();
        let named = found.into_iter().map(|(depth, mut listing)| {
            listing.name = if is_shared {
                format!("{} {depth}", listing.name)
            } else {
                depth
            };
            let time = times.entry(listing.name.clone()).or_insert(0);
            *time += 1;
            if *time > 1 {
                listing.name += &format!(" ({time})");
            }
            listing
        });
        Ok(named.collect())
    }
}

fn uneven_rows(keyword: &str, record: &Record, components: usize) -> Error {
    let cause = format!(
        "`{keyword}` has {} values, which are not whole rows for {components} components",
        record.values.len()
    );
    let fix = "give each row a depth and a mole fraction for each name, and in `COMPVD` a phase flag and a saturation pressure too";
    Error::input(cause, fix).at_line(record.line)
}

pub fn read(file: &File, text: &str) -> Result<Cells> {
    let mut deck = Deck::default();
    deck.read(file, text)?;
    let has = |keyword: &str| !deck.regions(keyword).is_empty();
    let is_complete = has("CNAMES") && (has("ZI") || BY_DEPTH.iter().any(|own| has(own.0)));
    if !is_complete && let Some(gap) = deck.gap.take() {
        return Err(gap);
    }
    let Some(names) = deck.regions("CNAMES").first() else {
        let fix = "give a compositional (E300) deck; black-oil tables hold no composition";
        return Err(Error::input(
            "the deck has no `CNAMES`, and so no components",
            fix,
        ));
    };
    if let Some(stated) = deck.regions("NCOMPS").first()
        && let Some(&count) = stated.values.first()
        && count != names.names.len() as f64
    {
        let cause = format!(
            "`NCOMPS` is {count}, but `CNAMES` has {} names",
            names.names.len()
        );
        return Err(Error::input(cause, "export the fluid again").at_line(stated.line));
    }
    let mut notices = Vec::new();
    let listings;
    if deck.regions("ZI").is_empty() {
        listings = deck.by_depth(&mut notices)?;
    } else {
        listings = deck.by_region()?;
        for (keyword, _) in BY_DEPTH
            .iter()
            .filter(|own| !deck.regions(own.0).is_empty())
        {
            notices.push(Kind::Interpreted.says(format!(
                "the composition is that of `ZI`, and `{keyword}` is not used; for a fluid at each depth, put `ZI` between `SKIP` and `ENDSKIP`"
            )));
        }
    }
    if listings.is_empty() {
        let fix =
            "add the keyword `ZI`, with a mole fraction for each name, or `ZMFVD` or `COMPVD`";
        return Err(Error::input("the file has no composition", fix).at_line(names.line));
    }
    if !deck.unopened.is_empty() {
        notices.push(Kind::Interpreted.says(format!(
            "included files that are not found in the deck's folder or below are left unopened, and what they say of the fluid is not used: {}",
            listed(&deck.unopened)
        )));
    }
    if deck.has_endless_skip {
        notices.push(
            Kind::Interpreted.says("`SKIP` has no `ENDSKIP`, so the rest of its file is not used"),
        );
    } else if deck.has_skipped_text {
        notices.push(Kind::SkippedRows.says("the text between `SKIP` and `ENDSKIP` is not used"));
    }
    if !deck.included.is_empty() {
        let paths = listed(deck.included.keys());
        notices.push(Kind::Format.says(format!("the deck includes {paths}")));
    }
    let unused: Vec<&str> = deck.unused.iter().map(String::as_str).collect();
    let mut cells = simulator::cells(&listings, Basis::Mole, &unused)?;
    cells.notices.extend(notices);
    Ok(cells)
}

#[cfg(test)]
mod tests {
    use super::deck::may_open;

    #[test]
    fn only_what_may_be_a_deck_is_decoded_for_its_includes() {
        let deck = "\u{FEFF}-- oil\r\n  include\r\n 'a.inc' /\r\n";
        let utf16: Vec<u8> = deck.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert!(may_open(deck.as_bytes()) && may_open(&utf16));
        assert!(may_open(deck.replace('\n', "").as_bytes()));
        assert!(!may_open(b"component,mass_pct\nn-C10,100\n"));
        assert!(!may_open(b"PK\x03\x04\x14\0"));
        assert!(!may_open(("1,2\n".repeat(50_000) + deck).as_bytes()));
    }
}
