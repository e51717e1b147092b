//! Compounds that the library lacks, from their names: GCxGC groups, systematic names, and what is not oil at all.

use super::{Label, member};
use crate::fluid::library::key;
use crate::fluid::{Family, Library};

/// No model here holds these. Water and its inhibitors form a phase of their own, and the gases come only in traces.
const FOREIGN: &[&str] = &[
    "water",
    "h2o",
    "brine",
    "formationwater",
    "nacl",
    "salt",
    "meg",
    "deg",
    "teg",
    "glycol",
    "ethyleneglycol",
    "monoethyleneglycol",
    "diethyleneglycol",
    "triethyleneglycol",
    "methanol",
    "meoh",
    "ethanol",
    "etoh",
    "helium",
    "he",
    "hydrogen",
    "h2",
    "argon",
    "ar",
    "oxygen",
    "o2",
    "carbonmonoxide",
    "co",
    "mercury",
    "hg",
];

/// Laboratories' short and trivial names, with the systematic ones.
const SYNONYMS: [(&str, &str); 14] = [
    ("neopentane", "dimethylpropane"),
    ("neoc", "dimethylpropane"),
    ("pristane", "tetramethylpentadecane"),
    ("phytane", "tetramethylhexadecane"),
    ("norpristane", "trimethylpentadecane"),
    ("farnesane", "trimethyldodecane"),
    ("squalane", "hexamethyltetracosane"),
    ("isocetane", "heptamethylnonane"),
    ("cumene", "propylbenzene"),
    ("pseudocumene", "trimethylbenzene"),
    ("mesitylene", "trimethylbenzene"),
    ("mcp", "methylcyclopentane"),
    ("mch", "methylcyclohexane"),
    ("chexane", "cyclohexane"),
];

const RINGS: [(&str, Family, u32); 10] = [
    ("benzene", Family::Aromatic, 6),
    ("toluene", Family::Aromatic, 7),
    ("xylene", Family::Aromatic, 8),
    ("indane", Family::Aromatic, 9),
    ("indan", Family::Aromatic, 9),
    ("tetralin", Family::Aromatic, 10),
    ("naphthalene", Family::Aromatic, 10),
    ("biphenyl", Family::Aromatic, 12),
    ("phenanthrene", Family::Aromatic, 14),
    ("decalin", Family::Naphthene, 10),
];
const MULTIPLIERS: [(&str, u32); 6] = [
    ("di", 2),
    ("tri", 3),
    ("tetra", 4),
    ("penta", 5),
    ("hexa", 6),
    ("hepta", 7),
];
const SHORT_ALKYLS: [(&str, u32); 5] = [("me", 1), ("et", 2), ("pr", 3), ("m", 1), ("e", 2)];
/// They say where a group sits, which changes no size.
const POSITIONS: &[&str] = &[
    "ortho", "meta", "para", "cis", "trans", "tert", "sec", "and", "o", "p", "n", "t",
];

pub fn parse(text: &str, library: &Library) -> Option<Label> {
    if FOREIGN.contains(&key(text).as_str()) {
        return Some(Label::Foreign);
    }
    if let Some(xylene) = xylene(text, library) {
        return Some(xylene);
    }
    let (family, carbons) = group(text).or_else(|| systematic(text, library))?;
    // The library has measured constants for some.
    let spelled_out = key(text)
        .replace("mecyclo", "methylcyclo")
        .replace("etbenzene", "ethylbenzene")
        .replace("chexane", "cyclohexane");
    library
        .find(&spelled_out)
        .or_else(|| member(text, family, carbons, library))
        .map(Label::Compound)
}

/// Whether a name is that of a fatty acid, ester or alcohol: `C18:1`, `methyl palmitate`, `stearic acid`.
pub fn names_lipid(text: &str) -> bool {
    const ENDINGS: [&str; 8] = [
        "acid",
        "ester",
        "fame",
        "faee",
        "glyceride",
        "oate",
        "anol",
        "alcohol",
    ];
    let is_digit = |c: char| c.is_ascii_digit();
    let counts_bonds = text.split_once(':').is_some_and(|(chain, bonds)| {
        let before = chain.trim_end_matches(is_digit);
        before.len() < chain.len()
            && bonds.starts_with(is_digit)
            && (before.is_empty() || before.ends_with(['C', 'c', '(']))
    });
    let name = text.to_lowercase();
    let has_ending = |ending: &str| {
        let mut words = name.split(|c: char| !c.is_alphabetic());
        words.any(|word| word.trim_end_matches('s').ends_with(ending))
    };
    counts_bonds || ENDINGS.into_iter().any(has_ending) || name.contains("yl") && has_ending("ate")
}

/// Meta- and para-xylene leave a column together, and count as the one that does not freeze.
fn xylene(text: &str, library: &Library) -> Option<Label> {
    let name = key(text);
    let isomers = name
        .strip_suffix("xylene")
        .or(name.strip_suffix("xylenes"))?;
    let letters: String = isomers
        .replace("ortho", "o")
        .replace("meta", "m")
        .replace("para", "p")
        .replace("and", "");
    let isomer = match letters.as_str() {
        "o" => "o-xylene",
        "p" => "p-xylene",
        mixed if mixed.chars().all(|c| "omp/+&,".contains(c)) => "m-xylene",
        _ => return None,
    };
    library.find(isomer).map(Label::Compound)
}

/// `C11-Isoparaffin`, `Diaromatic-C11` and `iC11` count all their carbons, and `C3-Benzene` those beside its ring.
fn group(text: &str) -> Option<(Family, u32)> {
    let name = key(text).replace(['(', ')', ','], "");
    let digits = name.find(|c: char| c.is_ascii_digit())?;
    let before = name[..digits].strip_suffix('c')?;
    let after = name[digits..].trim_start_matches(|c: char| c.is_ascii_digit());
    let carbons: u32 = name[digits..name.len() - after.len()]
        .parse()
        .ok()
        .filter(|&carbons| carbons <= 200)?;
    let kind = format!("{before}{after}");
    if !kind.chars().all(char::is_alphabetic) {
        return None;
    }
    match kind.trim_end_matches('s') {
        "i" | "iso" | "isomer" => Some((Family::Isoparaffin, carbons)),
        "c" | "cy" | "cyclo" => Some((Family::Naphthene, carbons)),
        ring => match RINGS.iter().find(|(name, ..)| *name == ring) {
            Some(&(_, family, own)) if own > 6 && carbons >= own => Some((family, carbons)),
            Some(&(_, family, own)) => Some((family, own + carbons)),
            None => Family::parse(&kind).ok().map(|family| (family, carbons)),
        },
    }
}

/// Names such as `Tri-Me-benzene`, `2,3-dimethylbutane`, `Me-Cyclo-pentane` and `M-cy-C5`.
fn systematic(text: &str, library: &Library) -> Option<(Family, u32)> {
    let lower = text.to_lowercase();
    let words = lower
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !POSITIONS.contains(word));
    let letters: String = words.collect();
    let name = SYNONYMS
        .iter()
        .find(|(short, _)| *short == letters)
        .map_or(letters.as_str(), |(_, full)| full);
    let name = name.strip_suffix('s').unwrap_or(name);
    if let Some((side, family, carbons)) = RINGS
        .iter()
        .find_map(|&(ring, family, own)| Some((name.strip_suffix(ring)?, family, own)))
    {
        return Some((family, carbons + side_chains(side, library, 0)?));
    }
    let numbered = lower
        .rsplit_once('c')
        .and_then(|(_, digits)| digits.parse::<u32>().ok())
        .filter(|&carbons| carbons <= 100);
    let by_number = name.strip_suffix('c').zip(numbered);
    let by_name = name
        .char_indices()
        .filter(|_| name.ends_with("ane"))
        .filter_map(|(at, _)| Some((&name[..at], library.find(&name[at..])?.chain()?)));
    by_number
        .into_iter()
        .chain(by_name)
        .find_map(|(prefix, carbons)| {
            let ring = ["cyclo", "cy"]
                .iter()
                .find_map(|mark| prefix.strip_suffix(mark));
            let side = if ["i", "iso"].contains(&prefix) {
                0
            } else {
                side_chains(ring.unwrap_or(prefix), library, 0)?
            };
            let family = if ring.is_some() {
                Family::Naphthene
            } else {
                Family::Isoparaffin
            };
            (!prefix.is_empty()).then_some((family, carbons + side))
        })
}

/// The carbons in prefixes such as `dimethylethyl`.
fn side_chains(prefixes: &str, library: &Library, depth: usize) -> Option<u32> {
    const MOST_PREFIXES: usize = 3;
    if prefixes.is_empty() || depth == MOST_PREFIXES {
        return prefixes.is_empty().then_some(0);
    }
    let counted = MULTIPLIERS
        .iter()
        .filter_map(|&(word, count)| Some((prefixes.strip_prefix(word)?, count)));
    [(prefixes, 1)]
        .into_iter()
        .chain(counted)
        .find_map(|(rest, count)| {
            let rest = rest.strip_prefix("iso").unwrap_or(rest);
            let in_full = rest.split_once("yl").and_then(|(stem, after)| {
                Some((after, library.find(&format!("{stem}ane"))?.chain()?))
            });
            let short = SHORT_ALKYLS
                .iter()
                .filter_map(|&(word, carbons)| Some((rest.strip_prefix(word)?, carbons)));
            in_full
                .into_iter()
                .chain(short)
                .find_map(|(after, carbons)| {
                    Some(count * carbons + side_chains(after, library, depth + 1)?)
                })
        })
}
