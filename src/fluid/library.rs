//! Components by name: the built-in library, and a user's additions to it.

use super::component::{Component, Constant, Critical, Family, GROUPS, LONGEST, Solute};
use crate::error::{Choice, Error, Result, message, nearest, shorten};
use serde::Deserialize;
use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

/// One row of a components file. What a hydrocarbon leaves out is estimated from its family and size.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Entry {
    pub name: String,
    pub aliases: String,
    pub family: String,
    pub carbon_number: Option<f64>,
    #[serde(rename = "molar_mass_g_mol")]
    pub molar_mass: Option<f64>,
    #[serde(rename = "Tc_K")]
    pub critical_temperature: Option<f64>,
    #[serde(rename = "Pc_MPa")]
    pub critical_pressure: Option<f64>,
    pub acentric: Option<f64>,
    #[serde(rename = "V25_cm3_mol")]
    pub volume: Option<f64>,
    #[serde(rename = "dVdT_cm3_mol_K")]
    pub expansion: Option<f64>,
    pub groups: String,
    #[serde(rename = "Tm_K")]
    pub melting_temperature: Option<f64>,
    #[serde(rename = "dHm_J_mol")]
    pub melting_enthalpy: Option<f64>,
    #[serde(rename = "Ttr_K")]
    pub transition_temperature: Option<f64>,
    #[serde(rename = "dHtr_J_mol")]
    pub transition_enthalpy: Option<f64>,
    #[serde(rename = "dCp_J_mol_K")]
    pub heat_capacity: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Library {
    by_name: HashMap<String, Arc<Component>>,
    alkanes: Vec<Arc<Component>>,
}

static BUILT_IN: LazyLock<Arc<Library>> = LazyLock::new(|| {
    let mut library = Library {
        by_name: HashMap::new(),
        alkanes: Vec::new(),
    };
    for n in 1..=LONGEST {
        let name = if n <= 3 {
            alkane_name(n)
        } else {
            format!("n-C{n}")
        };
        library.alkanes.push(Arc::new(Component::of_family(
            &name,
            Family::Paraffin,
            n.into(),
        )));
    }
    let mut rows =
        csv::Reader::from_reader(include_str!("../../datasets/components.csv").as_bytes());
    for entry in rows.deserialize::<Entry>() {
        let entry = entry.expect("the built-in library parses");
        entry
            .component()
            .and_then(|component| library.insert(Arc::new(component), entry.names()))
            .expect("the built-in library is valid");
    }
    let registry = include_str!("../../datasets/n_alkane_cas.csv")
        .lines()
        .filter_map(|line| line.split_once(','));
    let numbers = registry.filter_map(|(n, cas)| Some((n.parse().ok()?, cas.to_owned())));
    let names =
        (1..=LONGEST).flat_map(|n| [(n, alkane_name(n)), (n, format!("n{}", alkane_name(n)))]);
    let variants = [
        (20, "icosane"),
        (20, "nicosane"),
        (21, "henicosane"),
        (16, "cetane"),
    ]
    .map(|(n, name)| (n, name.into()));
    for (n, name) in numbers.chain(names).chain(variants) {
        library
            .by_name
            .insert(key(&name), library.alkanes[n as usize - 1].clone());
    }
    Arc::new(library)
});

impl Library {
    pub fn built_in() -> Arc<Self> {
        BUILT_IN.clone()
    }

    pub fn alkane(&self, carbons: u32) -> Result<Arc<Component>> {
        self.alkanes
            .get((carbons as usize).wrapping_sub(1))
            .cloned()
            .ok_or_else(|| {
                Error::input(
                    format!(
                        "n-C{carbons} is outside the library, which runs from C1 to C{LONGEST}"
                    ),
                    "lump longer chains into n-C100",
                )
            })
    }

    pub fn find(&self, name: &str) -> Option<Arc<Component>> {
        let key = key(name);
        // Without its hyphen, the lump `C7-9` would be n-C79.
        let numbers = name
            .split(|c: char| !c.is_numeric())
            .filter(|digits| !digits.is_empty())
            .count();
        let is_one_chain = numbers == 1 || key.contains('h');
        self.by_name.get(&key).cloned().or_else(|| {
            self.alkane(chain_length(&key).filter(|_| is_one_chain)?)
                .ok()
        })
    }

    pub fn get(&self, name: &str) -> Result<Arc<Component>> {
        if let Some(component) = self.find(name) {
            return Ok(component);
        }
        if let Some(carbons) = chain_length(&key(name)) {
            self.alkane(carbons)?;
        }
        Err(self.unknown(&[name]))
    }

    /// One error for all the names that are not in the library.
    pub fn unknown(&self, unknown: &[&str]) -> Error {
        const LISTED: usize = 40;
        let mut names: Vec<String> = self
            .by_name
            .values()
            .map(|component| component.name.to_string())
            .collect();
        names.extend((1..=LONGEST).map(alkane_name));
        names.sort();
        let near = |name: &&str| {
            nearest(name, names.iter().map(String::as_str)).map(|near| format!("`{near}`"))
        };
        let hints: Vec<String> = unknown.iter().take(3).filter_map(near).collect();
        let hint = if hints.is_empty() {
            String::new()
        } else {
            format!("did you mean {}? Otherwise ", hints.join(", "))
        };
        let listed: Vec<String> = unknown
            .iter()
            .take(LISTED)
            .map(|name| format!("`{}`", shorten(name)))
            .collect();
        let plural = if unknown.len() > 1 { "s" } else { "" };
        let more = if unknown.len() > LISTED {
            format!(" and {} more", unknown.len() - LISTED)
        } else {
            String::new()
        };
        let define = "give it a `molar_mass_g_mol`, or a `family` and `carbon_number`, or define it in a file for ";
        Error::input(
            format!("unknown component{plural} {}{more}", listed.join(", ")),
            message![hint, define, Choice::Components],
        )
    }

    /// Adds a user's component, or replaces the one of that name. With melting data it is a solute, unless it merely
    /// repeats a row of the built-in library.
    pub fn add(&mut self, entry: &Entry) -> Result<()> {
        let mut component = entry.component()?;
        let solute = entry.solute(&component)?;
        let is_repeated = BUILT_IN
            .find(&component.name)
            .is_some_and(|known| *known == component)
            && entry
                .transition_temperature
                .or(entry.heat_capacity)
                .is_none();
        if !is_repeated {
            component.solute = solute;
        }
        self.insert(Arc::new(component), entry.names())
    }

    pub fn insert<'a>(
        &mut self,
        component: Arc<Component>,
        names: impl Iterator<Item = &'a str>,
    ) -> Result<()> {
        if let Some(n) = component.chain() {
            self.alkane(n)?;
            self.alkanes[n as usize - 1] = component.clone();
        }
        for known in self.by_name.values_mut() {
            if key(&known.name) == key(&component.name) {
                *known = component.clone();
            }
        }
        for name in names.filter(|name| !name.trim().is_empty()) {
            self.by_name.insert(key(name), component.clone());
        }
        Ok(())
    }

    pub fn alkanes(&self) -> &[Arc<Component>] {
        &self.alkanes
    }
}

impl Entry {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.aliases.split(';').chain([self.name.as_str()])
    }

    fn invalid(&self, cause: &str, fix: &str) -> Error {
        Error::input(format!("component `{}` {cause}", shorten(&self.name)), fix)
    }

    /// Nothing for a component without melting data, and for an n-alkane, whose crystals are the model's.
    fn solute(&self, component: &Component) -> Result<Option<Solute>> {
        let has_more = self
            .transition_temperature
            .or(self.transition_enthalpy)
            .or(self.heat_capacity)
            .is_some();
        let melting_temperature = match (component.chain(), component.freezing) {
            (None, Some((temperature, _))) => temperature,
            _ if !has_more => return Ok(None),
            (Some(_), _) => {
                return Err(self.invalid(
                    "is an n-alkane, whose transition and heat capacity are the model's",
                    "give them as the model's `formulas`; or give it another name and the family `other`",
                ));
            }
            (None, None) => {
                return Err(self.invalid(
                    "has a transition or a heat capacity, but does not melt",
                    "give `Tm_K` and `dHm_J_mol` too",
                ));
            }
        };
        let transition = match (self.transition_temperature, self.transition_enthalpy) {
            (Some(temperature), Some(enthalpy))
                if (100.0..=melting_temperature).contains(&temperature)
                    && (100.0..1e6).contains(&enthalpy) =>
            {
                Some((temperature, enthalpy))
            }
            (None, None) => None,
            _ => {
                return Err(self.invalid(
                    "has an incomplete or impossible transition",
                    "give both `Ttr_K` (from 100 to `Tm_K`) and `dHtr_J_mol` (100 or more, in J/mol), or neither",
                ));
            }
        };
        if self
            .heat_capacity
            .is_some_and(|jump| !(-1e4..1e4).contains(&jump))
        {
            return Err(self.invalid(
                "has an impossible heat capacity",
                "give `dCp_J_mol_K` as the liquid's less the solid's, in J/(mol K)",
            ));
        }
        Ok(Some(Solute {
            transition,
            heat_capacity: self.heat_capacity,
        }))
    }

    /// The constants that the row leaves out. Groups state the carbon number too.
    fn left_out(&self) -> Vec<Constant> {
        let lacks_groups = self.groups.trim().is_empty();
        [
            (
                Constant::Carbons,
                self.carbon_number.is_none() && lacks_groups,
            ),
            (Constant::Critical, self.critical_temperature.is_none()),
            (Constant::Volume, self.volume.is_none()),
            (Constant::Groups, lacks_groups),
        ]
        .into_iter()
        .filter_map(|(constant, is_left_out)| is_left_out.then_some(constant))
        .collect()
    }

    fn component(&self) -> Result<Component> {
        let invalid = |cause: &str, fix: &str| self.invalid(cause, fix);
        let family = Family::of_compound(&self.family)?;
        if family == Family::Other && self.molar_mass.is_none() {
            return Err(invalid(
                "has no molar mass, which is estimated only for hydrocarbons",
                "give `molar_mass_g_mol`",
            ));
        }
        let carbons = self
            .carbon_number
            .or(self.molar_mass.map(|mass| family.carbons(mass)));
        let carbons = carbons
            .ok_or_else(|| invalid("has no size", "give `carbon_number` or `molar_mass_g_mol`"))?;
        let name = match family {
            Family::Paraffin
                if carbons.fract() != 0.0 || !(1.0..=LONGEST.into()).contains(&carbons) =>
            {
                return Err(invalid(
                    "is not an n-alkane of the library",
                    "give a whole `carbon_number` from 1 to 100",
                ));
            }
            Family::Paraffin if carbons > 3.0 => format!("n-C{carbons}"),
            Family::Paraffin => alkane_name(carbons as u32),
            _ => self.name.clone(),
        };
        let mut component = Component::of_family(&name, family, carbons);
        if family != Family::Paraffin {
            component.molar_mass = self.molar_mass.unwrap_or(component.molar_mass);
        }
        match (
            self.critical_temperature,
            self.critical_pressure,
            self.acentric,
        ) {
            (Some(temperature), Some(pressure), Some(acentric)) => {
                component.critical = Critical {
                    temperature,
                    pressure,
                    acentric,
                }
            }
            (None, None, None)
                if family != Family::Inorganic || self.melting_temperature.is_some() => {}
            _ => {
                return Err(invalid(
                    "lacks a critical constant",
                    "give all of `Tc_K`, `Pc_MPa` and `acentric`; the family `other` may have none",
                ));
            }
        }
        if let Some(volume) = self.volume {
            let expansion = self.expansion.unwrap_or(volume * 1e-3);
            component.volume = [volume - 298.15 * expansion, expansion];
        }
        if !self.groups.trim().is_empty() {
            component.groups = [0.0; 8];
            for item in self.groups.split_whitespace() {
                let (group, count) = item.split_once(':').unwrap_or((item, "1"));
                let index = GROUPS.iter().position(|known| known.0 == group);
                let index = index.ok_or_else(|| {
                    Error::unknown("UNIFAC group", group, GROUPS.map(|known| known.0))
                })?;
                let count = count
                    .parse()
                    .ok()
                    .filter(|count| (0.0..1e3).contains(count));
                component.groups[index] = count.ok_or_else(|| {
                    invalid(
                        "has a bad group count",
                        "write groups like `ACH:5 AC:1 CH3:1`",
                    )
                })?;
            }
        }
        if family == Family::Other && self.carbon_number.is_none() && !self.groups.trim().is_empty()
        {
            // Each group has one carbon atom.
            component.carbons = component.groups.iter().sum();
        }
        let is_inorganic_gas = family == Family::Inorganic
            && self.critical_temperature.is_some()
            && component.is_gas();
        if matches!(family, Family::Other | Family::Inorganic) && !is_inorganic_gas {
            component.unknown = self.left_out();
        }
        component.freezing = match (self.melting_temperature, self.melting_enthalpy) {
            (Some(temperature), Some(enthalpy))
                if (100.0..700.0).contains(&temperature) && enthalpy >= 100.0 =>
            {
                Some((temperature, enthalpy))
            }
            (None, None) => None,
            _ => {
                return Err(invalid(
                    "has incomplete melting data",
                    "give both `Tm_K` (100-700) and `dHm_J_mol`, in J/mol",
                ));
            }
        };
        let positive = [
            component.molar_mass,
            component.critical.temperature,
            component.critical.pressure,
        ];
        let least_volume = if component.lacks(Constant::Groups) {
            0.0
        } else {
            component.hard_volume()
        };
        let roomy = family == Family::Inorganic
            || component.lacks(Constant::Volume)
            || component.liquid_volume(298.15) > least_volume;
        if self.name.is_empty()
            || !positive.iter().all(|value| (1e-3..1e4).contains(value))
            || !roomy
        {
            return Err(invalid(
                "has no name or an impossible constant",
                "check the values against the units in the header",
            ));
        }
        Ok(component)
    }
}

/// A name without case, spaces, hyphens or subscripts.
pub fn key(name: &str) -> String {
    let plain = |c: char| match c {
        '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
        // Cyrillic es and en, which look like the C and H of a formula.
        'С' | 'с' => 'c',
        'Н' | 'н' => 'h',
        _ => c.to_ascii_lowercase(),
    };
    name.chars()
        .filter(|&c| !c.is_whitespace() && !"-_‐‑–—−".contains(c))
        .map(plain)
        .collect()
}

/// The carbon number in a [`key`] such as `nc28`, `c28`, `c28h58` or `28`.
pub fn chain_length(key: &str) -> Option<u32> {
    let digits = key
        .strip_prefix("nc")
        .or(key.strip_prefix('c'))
        .unwrap_or(key);
    let (carbons, hydrogens) = digits
        .split_once('h')
        .map_or((digits, None), |(c, h)| (c, Some(h)));
    let carbons: u32 = carbons
        .parse()
        .ok()
        .filter(|&n| n < 1000 && !carbons.starts_with('+'))?;
    hydrogens
        .is_none_or(|h| h.parse() == Ok(2 * carbons + 2))
        .then_some(carbons)
}

/// The IUPAC name of an n-alkane.
fn alkane_name(n: u32) -> String {
    const FIRST: [&str; 10] = [
        "", "meth", "eth", "prop", "but", "pent", "hex", "hept", "oct", "non",
    ];
    const UNITS: [&str; 10] = [
        "", "hen", "do", "tri", "tetra", "penta", "hexa", "hepta", "octa", "nona",
    ];
    const TENS: [&str; 11] = [
        "",
        "dec",
        "cos",
        "triacont",
        "tetracont",
        "pentacont",
        "hexacont",
        "heptacont",
        "octacont",
        "nonacont",
        "hect",
    ];
    match n as usize {
        n @ ..=9 => format!("{}ane", FIRST[n]),
        11 => "undecane".into(),
        20 => "eicosane".into(),
        21 => "heneicosane".into(),
        n => format!("{}{}ane", UNITS[n % 10], TENS[n / 10]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_one_component() {
        let library = Library::built_in();
        for name in [
            "n-C28",
            "nC28",
            "C28H58",
            "octacosane",
            "n-Octacosane",
            " C28 ",
            "630-02-4",
            "C₂₈H₅₈",
            "28",
        ] {
            assert_eq!(&*library.get(name).unwrap().name, "n-C28", "{name}");
        }
        for (name, carbons) in [
            ("CH4", 1),
            ("nonane", 9),
            ("n-nonadecane", 19),
            ("tetratetracontane", 44),
            ("hectane", 100),
        ] {
            assert_eq!(library.get(name).unwrap().chain(), Some(carbons));
        }
        assert_eq!(library.get("C7").unwrap().critical.temperature, 540.2);
        assert!(
            library.get("C28H56").is_err()
                && library.get("n-C101").is_err()
                && library.get("C0").is_err()
        );
        assert!(
            library
                .get("tolune")
                .unwrap_err()
                .to_string()
                .contains("`toluene`")
        );
    }
}
