//! What a row's name says by itself, in the spellings of laboratories and simulators.

mod compounds;

use super::headers::Header;
use crate::fluid::component::LONGEST;
use crate::fluid::library::{chain_length, key};
use crate::fluid::units::Unit;
use crate::fluid::{Component, Family, Library};
pub use compounds::names_lipid;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub enum Label {
    /// A compound, or a family's member with one carbon number.
    Compound(Arc<Component>),
    /// `C12` or `12`: an n-alkane or a cut, as the rest of the table decides.
    Carbon(u32),
    /// `Dodecanes`, `FC12`.
    Cut(u32),
    /// `C10-C14`, `nC20-nC25`.
    Lump {
        first: u32,
        last: u32,
        paraffinic: bool,
    },
    /// `C30+`, `Heptanes plus`, `nC40+`.
    Plus {
        first: u32,
        paraffinic: bool,
    },
    /// `n-C10..n-C32`.
    Range(u32, u32),
    /// A lump with light members, such as `N2+C1` or `iC4-C6`, and the cuts from C7 that it also holds.
    LightLump {
        members: Vec<Arc<Component>>,
        last_cut: Option<u32>,
    },
    /// `150-200 °C`, in K. An end may be open.
    Boiling(Option<f64>, Option<f64>),
    /// Water and the like, which no model here holds.
    Foreign,
    Unknown,
}

/// Cuts start here. Lighter carbon numbers are single compounds.
pub const FIRST_CUT: u32 = 7;
const DASHES: [char; 6] = ['-', '–', '—', '−', '_', '~'];
const PLUS: [&str; 8] = [
    "+",
    "plus",
    "andheavier",
    "&heavier",
    "andabove",
    "andhigher",
    "+fraction",
    "plusfraction",
];
/// The light components in the order of their boiling points.
const LIGHT: [&str; 11] = [
    "N2", "C1", "CO2", "C2", "H2S", "C3", "iC4", "C4", "iC5", "C5", "C6",
];

impl Label {
    pub fn parse(text: &str, library: &Library) -> Self {
        let text = text.trim().trim_end_matches('*');
        // NeqSim marks pseudo-components so.
        let text = text.strip_suffix("_PC").unwrap_or(text);
        if text.len() > 200 {
            return Self::Unknown;
        }
        // A name may have its code beside it: `Heptanes (C7)`.
        let with_code = || {
            let (name, code) = text.strip_suffix(')')?.rsplit_once('(')?;
            let name = Self::whole(name.trim(), library)?;
            Some(name.or(Self::whole(code.trim(), library).unwrap_or(Self::Unknown)))
        };
        Self::whole(text, library)
            .or_else(with_code)
            .unwrap_or(Self::Unknown)
    }

    /// The more telling of a row's name and its code.
    pub fn or(self, other: Self) -> Self {
        match (&self, &other) {
            (Self::Unknown, _)
            | (Self::Carbon(_), Self::Compound(_) | Self::Cut(_))
            | (_, Self::Plus { .. }) => other,
            _ => self,
        }
    }

    fn whole(text: &str, library: &Library) -> Option<Self> {
        Self::single(text, library)
            .or_else(|| Self::plus(text, library))
            .or_else(|| Self::boiling(text, None))
            .or_else(|| Self::lump(text, library))
            .or_else(|| compounds::parse(text, library))
            .or_else(|| Self::joined_lump(text, library))
            .or_else(|| Self::index_name(text, library))
    }

    /// `N2C1`, `C13C25`: a lump whose name has lost its dash to a simulator's eight characters.
    fn joined_lump(text: &str, library: &Library) -> Option<Self> {
        let mut listed = String::new();
        for c in text.chars() {
            let follows_name =
                listed.ends_with(|last: char| last.is_ascii_digit()) || listed.ends_with("H2S");
            if follows_name && "CNIHcni".contains(c) {
                listed.push('&');
            }
            listed.push(c);
        }
        let (_, last) = listed.split_once('&')?;
        let is_span = Self::carbons(last.trim_end_matches('+'), library).is_some()
            || chain_length(&key(last)).is_some();
        let span = is_span.then(|| Self::lump(&listed.replace('&', "-"), library));
        span.flatten()
            .or_else(|| Self::listed_lump(&listed, library))
    }

    /// `Undecane, 2-methyl-` or `Cyclohexane, 1,2-dimethyl-, cis-`, as a library of mass spectra has them.
    fn index_name(text: &str, library: &Library) -> Option<Self> {
        let (parent, others) = text.split_once(',')?;
        let groups = others.split(", ").find(|part| !part.is_empty())?.trim();
        let name = format!("{}{}", groups.trim_end_matches('-'), parent.to_lowercase());
        let known = library.find(&name).map(Self::Compound);
        known.or_else(|| compounds::parse(&name, library))
    }

    /// One compound of the library, or one carbon number.
    fn single(text: &str, library: &Library) -> Option<Self> {
        let text = text.strip_suffix(".0").unwrap_or(text);
        let name = key(text);
        let by_number =
            chain_length(&name).filter(|_| !name.starts_with('n') && !name.contains('h'));
        if let Some(component) = library.find(text) {
            return Some(
                by_number
                    .filter(|&carbons| carbons >= 6)
                    .map_or(Self::Compound(component), Self::Carbon),
            );
        }
        let coded = ["fc", "scnc", "scn"]
            .iter()
            .find_map(|code| name.strip_prefix(code))
            .or_else(|| name.strip_suffix("cut"));
        let plural = name
            .strip_suffix('s')
            .map(|singular| singular.trim_end_matches(['\'', '’']));
        let alkane = library.find(coded.or(plural)?)?;
        let is_normal = name.starts_with('n') && !name.starts_with("non");
        Some(
            alkane
                .chain()
                .filter(|&carbons| carbons >= 6 && !is_normal)
                .map_or(Self::Compound(alkane), Self::Cut),
        )
    }

    /// The carbon number of a single label, and whether it is an n-alkane by name.
    fn carbons(text: &str, library: &Library) -> Option<(u32, bool)> {
        match Self::single(text.trim(), library)? {
            Self::Carbon(carbons) | Self::Cut(carbons) => Some((carbons, false)),
            Self::Compound(component) => Some((
                component.chain()?,
                key(text).starts_with('n') && !key(text).starts_with("non"),
            )),
            _ => None,
        }
    }

    fn plus(text: &str, library: &Library) -> Option<Self> {
        let name = key(text);
        let (base, beyond) = match (
            name.strip_prefix(">=").or(name.strip_prefix('≥')),
            name.strip_prefix('>'),
        ) {
            (Some(base), _) => (base, 0),
            (None, Some(base)) => (base, 1),
            _ => {
                let coded = name.strip_suffix('p').filter(|base| base.starts_with('c'));
                (
                    PLUS.iter()
                        .rev()
                        .find_map(|mark| name.strip_suffix(mark))
                        .or(coded)?,
                    0,
                )
            }
        };
        let (carbons, paraffinic) =
            Self::carbons(base, library).or((base == "c101").then_some((LONGEST, false)))?;
        Some(Self::Plus {
            first: (carbons + beyond).min(LONGEST),
            paraffinic,
        })
    }

    fn lump(text: &str, library: &Library) -> Option<Self> {
        if let Some((from, to)) = text.split_once("..") {
            return Some(Self::Range(
                Self::carbons(from, library)?.0,
                Self::carbons(to, library)?.0,
            ));
        }
        let spaced = text.replace(" to ", "-").replace(" TO ", "-");
        let halves = || {
            spaced
                .match_indices(DASHES)
                .map(|(at, dash)| (spaced[..at].trim(), spaced[at + dash.len()..].trim()))
        };
        let light = |name: &str| {
            let own = library
                .find(name)
                .or_else(|| library.alkane(Self::carbons(name, library)?.0).ok())?;
            LIGHT.iter().position(|light| {
                library
                    .find(light)
                    .is_some_and(|known| known.name == own.name)
            })
        };
        let span = |(from, to): (&str, &str)| {
            // A simulator's heaviest lump may run past the library, or be open at its end.
            let past_library = || {
                chain_length(&key(to))
                    .filter(|&carbons| carbons > LONGEST)
                    .map(|_| LONGEST)
            };
            let last = Self::carbons(to, library)
                .map(|(carbons, _)| carbons)
                .or_else(past_library);
            match light(from)
                .filter(|&first| LIGHT[first] != "C6" || last.is_none_or(|last| last < FIRST_CUT))
            {
                Some(first) => {
                    let last_cut = last.filter(|&last| last >= FIRST_CUT);
                    let end = light(to)
                        .or(last_cut.map(|_| LIGHT.len() - 1))
                        .filter(|&end| end > first)?;
                    let within =
                        |&k: &usize| k == first || k == end || !["CO2", "H2S"].contains(&LIGHT[k]);
                    let members = (first..=end)
                        .filter(within)
                        .filter_map(|k| library.find(LIGHT[k]))
                        .collect();
                    Some(Self::LightLump { members, last_cut })
                }
                None => {
                    let (first, paraffinic) = Self::carbons(from, library)?;
                    let open = || Self::plus(to, library).map(|_| Self::Plus { first, paraffinic });
                    last.filter(|&last| last > first)
                        .map(|last| Self::Lump {
                            first,
                            last,
                            paraffinic,
                        })
                        .or_else(open)
                }
            }
        };
        halves()
            .find_map(span)
            .or_else(|| Self::listed_lump(text, library))
    }

    /// `N2+C1`, `C10+C11`.
    fn listed_lump(text: &str, library: &Library) -> Option<Self> {
        let names: Vec<&str> = text.split(['+', '&', '/']).map(str::trim).collect();
        let members = names
            .iter()
            .map(|name| library.find(name))
            .collect::<Option<Vec<_>>>()
            .filter(|members| members.len() > 1)?;
        let chains: Option<Vec<u32>> = members
            .iter()
            .map(|member| member.chain().filter(|&carbons| carbons >= 6))
            .collect();
        Some(match chains {
            Some(chains) => {
                let (first, last) = (*chains.iter().min()?, *chains.iter().max()?);
                Self::Lump {
                    first,
                    last,
                    paraffinic: Self::carbons(names[0], library)?.1,
                }
            }
            None => Self::LightLump {
                members,
                last_cut: None,
            },
        })
    }

    /// `150-200 °C`, `IBP-80`, `540+` or `>540`. `unit` is the column's, and the text may have its own.
    pub fn boiling(text: &str, unit: Option<Unit>) -> Option<Self> {
        let lower = text.to_lowercase().replace(" to ", "-").replace(',', ".");
        let (values, own) = lower.split_at(lower.rfind(|c: char| c.is_ascii_digit())? + 1);
        let is_open = own.contains(['+', '-', '–']) || values.starts_with('>');
        let own_unit = own.replace("fbp", "").replace("end", "");
        let unit = if own_unit.contains(char::is_alphabetic) || own.contains(['℃', '℉']) {
            Unit::temperature(&own_unit)?
        } else {
            unit?
        };
        let kelvin = |text: &str| {
            let digits = text.trim_matches(|c: char| c.is_whitespace() || "<>°cfk".contains(c));
            digits
                .parse()
                .ok()
                .map(|value| unit.convert(value))
                .filter(|kelvin| (200.0..1300.0).contains(kelvin))
        };
        Some(match values.split_once(DASHES) {
            Some((from, to)) if Header::new(from).is(&["ibp", "c5", "start"]) => {
                Self::Boiling(None, Some(kelvin(to)?))
            }
            Some((from, to)) => Self::Boiling(Some(kelvin(from)?), Some(kelvin(to)?)),
            None if is_open => Self::Boiling(Some(kelvin(values)?), None),
            None if values.starts_with('<') => Self::Boiling(None, Some(kelvin(values)?)),
            None => return None,
        })
    }
}

/// The fraction that has distilled at the initial or the final boiling point, if the text names one of them.
pub fn distilled_at(text: &str) -> Option<f64> {
    match Header::new(text).key().as_str() {
        "ibp" | "initial" | "initialboilingpoint" => Some(0.0),
        "fbp" | "ebp" | "ep" | "final" | "endpoint" | "finalboilingpoint" => Some(1.0),
        _ => None,
    }
}

/// A family's member. It never freezes, unless it is an n-alkane.
pub fn member(
    name: &str,
    family: Family,
    carbons: u32,
    library: &Library,
) -> Option<Arc<Component>> {
    match family {
        Family::Paraffin => library.alkane(carbons).ok(),
        _ => Component::pseudo(name, family, family.molar_mass(carbons.into())).ok(),
    }
}
