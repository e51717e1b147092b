//! What each row of one fluid stands for, in the light of the others.

use super::columns::Content;
use super::entries::{Entry, Listed};
use super::{molar_masses, summaries};
use crate::data::Sheet;
use crate::data::facts::{Fact, Property};
use crate::data::headers::Header;
use crate::data::labels::{self, FIRST_CUT, Label};
use crate::error::{Choice, Error, Result, message, shorten};
use crate::fluid::analysis::{Analysis, BulkDensity, Cut, Part, cut_carbons, cut_molar_mass};
use crate::fluid::component::{LONGEST, carbons_boiling_at};
use crate::fluid::recipe::Recipe;
use crate::fluid::split::tilted;
use crate::fluid::{Basis, Component, Family, Library};
use std::sync::Arc;

/// A row that weighs within this of its n-alkane may be that n-alkane, g/mol.
const SAME_MASS: f64 = 0.7;
/// A last cut that is heavier than its name by more carbons than this holds all that follows it.
const OVERWEIGHT: f64 = 1.5;
/// So many cuts must precede a plus fraction for its molar mass to follow from theirs.
const CUTS_TO_CONTINUE: usize = 6;
/// Pseudo-components with these words in their names are solvents, even among cuts.
const SOLVENTS: &[&str] = &[
    "solvent",
    "rest",
    "asphaltene",
    "asphaltenes",
    "resin",
    "resins",
    "asph",
];

/// One fluid's rows, and all that bears on their meaning.
pub struct Interpreter<'a> {
    pub sheet: &'a Sheet,
    pub name: &'a str,
    pub library: &'a Library,
    pub recipe: &'a Recipe,
    /// Those that describe this fluid.
    pub facts: Vec<&'a Fact>,
}

/// A row's meaning. A pseudo-component's carbon numbers depend on its neighbours, so it waits for them.
enum Meaning {
    Parts(Vec<(Part, f64)>),
    Pseudo {
        molar_mass: f64,
        first_reading: Option<Part>,
    },
}

/// What the table as a whole shows.
struct Evidence {
    basis: Basis,
    has_cuts: bool,
    /// An analysis of n-paraffins, whose lumps and plus fraction hold nothing else.
    paraffinic: bool,
    heaviest: u32,
    implied: Vec<Option<f64>>,
}

fn is_alkane_mass(carbons: u32, molar_mass: f64) -> bool {
    let rounded = f64::from(14 * carbons + 2);
    (molar_mass - Family::Paraffin.molar_mass(carbons.into())).abs() <= SAME_MASS
        || molar_mass == rounded
}

/// The last carbon number that a row names, if it may be a cut.
fn last_carbons(entry: &Entry) -> Option<u32> {
    match entry.label {
        Label::Carbon(last)
        | Label::Cut(last)
        | Label::Lump { last, .. }
        | Label::LightLump {
            last_cut: Some(last),
            ..
        } => Some(last),
        Label::Plus { .. } => Some(LONGEST + 1),
        _ => None,
    }
}

fn chain(entry: &Entry) -> Option<u32> {
    if let Label::Compound(component) = &entry.label {
        component.chain()
    } else {
        None
    }
}

impl Interpreter<'_> {
    /// The analysis, and the fraction of the whole that was left out of it.
    pub fn analysis(&self, listed: Listed) -> Result<(Analysis, f64)> {
        let mut entries = listed.entries;
        if entries.len() > 20 * crate::limits::COMPONENTS {
            let cause = format!(
                "the fluid has {} rows; the limit is {} components",
                entries.len(),
                crate::limits::COMPONENTS
            );
            return Err(self.sheet.at_row(
                listed.first_row,
                Error::input(
                    cause,
                    "give a `fluid` column if the table holds several fluids",
                ),
            ));
        }
        let left_out = self.leave_out(&mut entries);
        self.check_names(&entries)?;
        self.subtract_from_totals(&mut entries)?;
        self.name_singular_cuts(&mut entries);
        let evidence = self.evidence(&entries, listed.basis);
        let at_row = |k: usize| {
            self.meaning(&entries, k, &evidence)
                .map_err(|error| self.sheet.at_row(entries[k].row, error))
        };
        let meanings = (0..entries.len()).map(at_row).collect::<Result<Vec<_>>>()?;
        let mut parts: Vec<(Part, f64)> = Vec::new();
        for (entry, own) in entries
            .iter()
            .zip(self.place_pseudo_components(&entries, meanings))
        {
            self.sheet.explain(entry.row, self.name, entry.text, || {
                own.iter()
                    .map(|(part, _)| part.describe())
                    .collect::<Vec<_>>()
                    .join(" + ")
            });
            if let [(Part::Known(new), _)] = &own[..]
                && parts
                    .iter()
                    .any(|(old, _)| matches!(old, Part::Known(old) if Arc::ptr_eq(old, new)))
            {
                self.sheet.note(entry.row, || {
                    format!("{} is listed again, and its amounts were added", new.name)
                });
            }
            parts.extend(own);
        }
        let mut analysis = Analysis {
            parts,
            basis: listed.basis,
            bulk_density: None,
        };
        analysis.bulk_density = self.bulk_density(&analysis);
        Ok((analysis, left_out))
    }

    fn skip(&self, entry: &Entry, why: &str) {
        self.sheet.explain(entry.row, self.name, entry.text, || {
            format!("left out: {why}")
        });
    }

    /// Removes what is no part of the oil, and returns how much of the whole that was.
    fn leave_out(&self, entries: &mut Vec<Entry>) -> f64 {
        for entry in entries.extract_if(.., |entry| entry.amount == 0.0) {
            self.skip(&entry, "its amount is zero");
            if matches!(entry.label, Label::Unknown) && entry.content == Content::Rows {
                self.sheet.notify(format!(
                    "`{}` is not a name that waxfit knows, but its amount is zero",
                    shorten(entry.text)
                ));
            }
        }
        for entry in summaries::remove(entries, !self.recipe.adds_solvent()) {
            self.skip(&entry, "it adds up other rows");
            self.sheet.note(entry.row, || {
                format!(
                    "`{}` only adds up other rows, and is skipped",
                    shorten(entry.text)
                )
            });
        }
        let mut left_out = 0.0;
        for entry in entries.extract_if(.., |entry| {
            matches!(entry.label, Label::Foreign) && entry.content == Content::Rows
        }) {
            self.skip(&entry, "no model holds it");
            self.sheet.notify(format!(
                "`{}` is left out, since no model here holds it; the rest is normalised",
                shorten(entry.text)
            ));
            left_out += entry.amount;
        }
        left_out
    }

    fn check_names(&self, entries: &[Entry]) -> Result<()> {
        let has_size = |entry: &Entry| {
            entry.molar_mass.or(entry.boiling).is_some()
                || entry.carbons.is_some() && entry.content != Content::Rows
        };
        let unknown: Vec<&Entry> = entries
            .iter()
            .filter(|entry| matches!(entry.label, Label::Unknown) && !has_size(entry))
            .collect();
        let names: indexmap::IndexSet<&str> = unknown.iter().map(|entry| entry.text).collect();
        let Some(first) = unknown.first() else {
            return Ok(());
        };
        let error = match self.library.get(first.text) {
            Err(error) if names.len() == 1 => error,
            _ => self.library.unknown(&names.into_iter().collect::<Vec<_>>()),
        };
        Err(self.sheet.at_row(first.row, error))
    }

    /// A total stands for what the other columns of its row leave. Their rounding is no remainder.
    fn subtract_from_totals(&self, entries: &mut Vec<Entry>) -> Result<()> {
        const ROUNDING: f64 = 0.02;
        for row in entries.chunk_by_mut(|a, b| a.row == b.row) {
            let Some((total, others)) = row
                .split_last_mut()
                .filter(|(last, _)| last.content == Content::Total)
            else {
                continue;
            };
            let rest = total.amount - others.iter().map(|entry| entry.amount).sum::<f64>();
            let noise = ROUNDING * total.amount + 2e-5;
            if rest < -noise {
                let cause = format!(
                    "the parts of `{}` are more than its total",
                    shorten(total.text)
                );
                return Err(self.sheet.at_row(
                    total.row,
                    Error::input(cause, "give every column as a share of the whole oil"),
                ));
            }
            let is_stated = others
                .iter()
                .any(|entry| entry.content == Content::NonParaffin);
            (total.content, total.amount) = (
                Content::NonParaffin,
                if rest <= noise || is_stated {
                    0.0
                } else {
                    rest
                },
            );
        }
        entries.retain(|entry| entry.amount > 0.0);
        Ok(())
    }

    /// Some laboratories write `Heptane`, `Octane`, `Nonane` and `Decanes plus`, and mean cuts throughout.
    fn name_singular_cuts(&self, entries: &mut [Entry]) {
        let is_plain = |entry: &Entry| {
            entry.text.to_lowercase().ends_with("ane")
                && !entry.text.contains(['-', ' '])
                && entry.content == Content::Rows
        };
        let plain = |carbons: u32| {
            entries
                .iter()
                .any(|entry| chain(entry) == Some(carbons) && is_plain(entry))
        };
        let follows_them = |entry: &Entry| matches!(entry.label, Label::Plus { first: first @ 10.., paraffinic: false } if (first - 3..first).all(plain));
        if entries.iter().any(follows_them) {
            for entry in entries.iter_mut().filter(|entry| is_plain(entry)) {
                entry.label = chain(entry)
                    .filter(|&carbons| carbons >= FIRST_CUT)
                    .map_or(entry.label.clone(), Label::Cut);
            }
            self.sheet.notify(
                "names like `Decane` run up to a plus fraction, and are taken as whole cuts; write `n-Decane` for the n-alkane",
            );
        }
    }

    fn fact(&self, property: Property, plus: Option<u32>) -> Option<&Fact> {
        self.facts
            .iter()
            .copied()
            .find(|fact| fact.property == property && fact.plus == plus)
    }

    fn is_paraffin_analysis(&self, entries: &[Entry]) -> bool {
        let is_partial = self.recipe.adds_solvent();
        let titled = || {
            self.sheet
                .asides
                .iter()
                .flat_map(|aside| &aside.cells)
                .any(|(_, text)| {
                    ["nparaffin", "nalkane", "normalparaffin"]
                        .iter()
                        .any(|word| Header::new(text).key().contains(word))
                })
        };
        let named = |carbons: u32| entries.iter().any(|entry| chain(entry) == Some(carbons));
        let follows_alkanes = |entry: &Entry| match entry.label {
            Label::Plus {
                first: first @ 10..,
                ..
            }
            | Label::Lump {
                first: first @ 10..,
                ..
            } => (first - 3..first).all(named) && (is_partial || first > 20),
            _ => false,
        };
        let has_bare_rows = entries
            .iter()
            .any(|entry| matches!(entry.label, Label::Carbon(FIRST_CUT..) | Label::Cut(_)));
        !self.recipe.speaks_of_cuts()
            && (self.recipe.paraffin_mass_pct.is_some()
                || is_partial && titled()
                || !has_bare_rows && entries.iter().any(follows_alkanes))
    }

    fn evidence(&self, entries: &[Entry], basis: Basis) -> Evidence {
        let paraffinic = self.is_paraffin_analysis(entries);
        let stated_mean = self.fact(Property::MolarMass, None).map(|fact| fact.value);
        let if_alkanes = molar_masses::implied(entries, basis, stated_mean, |carbons| {
            Family::Paraffin.molar_mass(carbons)
        });
        let shows_cuts = |(entry, implied): (&Entry, &Option<f64>)| match entry.label {
            _ if entry.content != Content::Rows => false,
            Label::Carbon(carbons @ FIRST_CUT..) => {
                let implies_cut = implied.is_some_and(|implied| {
                    (implied / Family::Paraffin.molar_mass(carbons.into()) - 1.0).abs() > 0.012
                });
                entry
                    .molar_mass
                    .map_or(implies_cut, |stated| !is_alkane_mass(carbons, stated))
            }
            Label::Cut(FIRST_CUT..)
            | Label::Boiling(..)
            | Label::LightLump {
                last_cut: Some(_), ..
            } => true,
            Label::Lump { paraffinic, .. } | Label::Plus { paraffinic, .. } => !paraffinic,
            Label::Unknown => entry.boiling.is_some() && entry.molar_mass.is_none(),
            _ => false,
        };
        let is_told = self.sheet.from_simulator
            || self.recipe.speaks_of_cuts()
            || self.recipe.wax_mass_pct.is_some();
        let has_cuts = !paraffinic && (is_told || entries.iter().zip(&if_alkanes).any(shows_cuts));
        // A whole oil has no gaps in its carbon numbers, and a mixture that someone weighed in has few of them.
        let bare = entries.iter().filter(|entry| {
            matches!(entry.label, Label::Carbon(_)) && entry.content == Content::Rows
        });
        if !has_cuts && !paraffinic && bare.count() >= 5 {
            let notice = "rows like `C12` are taken as pure n-alkanes; if they are whole cuts, give their molar masses, or their n-paraffin content with ";
            self.sheet.notify(message![notice, Choice::ParaffinShare]);
        }
        Evidence {
            basis,
            has_cuts,
            paraffinic,
            heaviest: entries.iter().filter_map(last_carbons).max().unwrap_or(0),
            implied: if has_cuts {
                molar_masses::implied(entries, basis, stated_mean, cut_molar_mass)
            } else {
                if_alkanes
            },
        }
    }

    fn meaning(&self, entries: &[Entry], k: usize, evidence: &Evidence) -> Result<Meaning> {
        let entry = &entries[k];
        let is_paraffin = entry.content == Content::Family(Family::Paraffin);
        let other_family = match entry.content {
            Content::Family(Family::Paraffin) | Content::Rows => None,
            Content::Family(family) => Some(family),
            Content::NonParaffin | Content::Total => Some(Family::Naphthene),
        };
        let paraffinic = is_paraffin || evidence.paraffinic;
        let molar_mass = entry.molar_mass.or(evidence.implied[k]);
        let part = match (&entry.label, other_family) {
            (Label::Compound(component), _)
                if self.library.find(&component.name).is_some()
                    && (other_family.is_none()
                        || !entry.text.starts_with(|c: char| c.is_ascii_digit())) =>
            {
                if entry
                    .molar_mass
                    .is_some_and(|stated| (stated / component.molar_mass - 1.0).abs() > 0.03)
                {
                    self.sheet.note(entry.row, || {
                        format!(
                            "{} weighs {:.1} g/mol, so its stated molar mass is not used",
                            component.name, component.molar_mass
                        )
                    });
                }
                Part::Known(component.clone())
            }
            (_, Some(family)) => Part::Known(self.of_family(entry, family)?),
            (Label::Compound(component), None) => match entry.molar_mass {
                Some(stated) => {
                    Part::Known(Component::pseudo(entry.text, component.family, stated)?)
                }
                None => Part::Known(component.clone()),
            },
            (&Label::Carbon(carbons), None)
                if paraffinic
                    || !evidence.has_cuts && (carbons > 6 || entry.molar_mass.is_none()) =>
            {
                Part::Known(self.library.alkane(carbons)?)
            }
            (&Label::Cut(carbons), None) if paraffinic => {
                Part::Known(self.library.alkane(carbons)?)
            }
            (&(Label::Carbon(carbons) | Label::Cut(carbons)), None) => {
                return self.cut(entry, carbons, molar_mass, evidence);
            }
            (
                &Label::Lump {
                    first,
                    last,
                    paraffinic: named,
                },
                None,
            ) => {
                let cut = Cut::new(
                    first,
                    Some(last),
                    molar_mass.unwrap_or_else(|| molar_masses::of_lump(first, last)),
                );
                self.lump(
                    entry,
                    Cut {
                        paraffinic: paraffinic || named,
                        density: entry.density,
                        ..cut
                    },
                )?
            }
            (
                &Label::Plus {
                    first,
                    paraffinic: named,
                },
                None,
            ) => {
                return self.plus(entries, k, first, paraffinic || named, evidence);
            }
            (&Label::Range(from, to), None) if from < to => Part::Range(from, to),
            (Label::Range(..), None) => {
                return Err(Error::input(
                    format!("the range `{}` runs backwards", entry.text),
                    "write it like n-C10..n-C32",
                ));
            }
            (Label::LightLump { members, last_cut }, None) => {
                return Ok(self.light_lump(entry, members, *last_cut, molar_mass, evidence.basis));
            }
            (&Label::Boiling(from, to), None) => {
                return self.boiling_range(entries, k, (from, to), evidence);
            }
            (Label::Unknown | Label::Foreign, None) => {
                return self.unnamed(entries, entry, evidence);
            }
        };
        Ok(Meaning::Parts(vec![(part, entry.amount)]))
    }

    /// A pseudo-component that never freezes.
    fn of_family(&self, entry: &Entry, family: Family) -> Result<Arc<Component>> {
        let named = match &entry.label {
            Label::Carbon(carbons) | Label::Cut(carbons) | Label::Plus { first: carbons, .. } => {
                Some(f64::from(*carbons))
            }
            Label::Lump { first, last, .. } | Label::Range(first, last) => {
                Some(f64::from(first + last) / 2.0)
            }
            Label::Compound(component) => Some(component.carbons.round()),
            _ => None,
        };
        let carbons = entry
            .carbons
            .map(f64::from)
            .or(named)
            .or(entry.boiling.map(carbons_boiling_at));
        let molar_mass = entry
            .molar_mass
            .or(carbons.map(|carbons| family.molar_mass(carbons)));
        let kind = if entry.content == Content::NonParaffin {
            "rest"
        } else {
            family.name()
        };
        let name = match entry.label {
            Label::Carbon(carbons) | Label::Cut(carbons) => format!("C{carbons} {kind}"),
            Label::Lump { .. } | Label::Plus { .. } => format!("{} {kind}", entry.text),
            _ if entry.text.parse::<u32>().is_ok() => format!("C{} {kind}", entry.text),
            _ => entry.text.to_owned(),
        };
        Component::pseudo(
            &name,
            family,
            molar_mass.ok_or_else(|| self.library.unknown(&[entry.text]))?,
        )
    }

    fn cut(
        &self,
        entry: &Entry,
        carbons: u32,
        molar_mass: Option<f64>,
        evidence: &Evidence,
    ) -> Result<Meaning> {
        let alkane = Part::Known(self.library.alkane(carbons)?);
        let as_alkane = entry
            .molar_mass
            .is_some_and(|stated| (stated - alkane.molar_mass()).abs() <= SAME_MASS);
        let usual = cut_molar_mass(carbons.into());
        let mut cut = Cut {
            density: entry.density,
            ..Cut::new(carbons, Some(carbons), molar_mass.unwrap_or(usual))
        };
        let excess = cut_carbons(cut.molar_mass) - f64::from(carbons);
        if as_alkane && carbons < FIRST_CUT {
            return Ok(Meaning::Parts(vec![(alkane, entry.amount)]));
        } else if as_alkane {
            cut.first_reading = Some(Box::new(alkane));
        } else if excess > OVERWEIGHT && carbons == evidence.heaviest {
            cut.last = None;
            self.sheet.note(entry.row, || {
                format!(
                    "`{}` weighs {:.0} g/mol, far more than one cut, and is taken as the plus fraction C{carbons}+",
                    shorten(entry.text),
                    cut.molar_mass
                )
            });
        } else if excess > OVERWEIGHT + 0.06 * f64::from(carbons) {
            return Ok(Meaning::Pseudo {
                molar_mass: cut.molar_mass,
                first_reading: None,
            });
        } else if entry.molar_mass.is_none() && molar_mass.is_some() {
            cut.first_reading = Some(Box::new(Part::Cut(Cut::new(carbons, Some(carbons), usual))));
        }
        Ok(Meaning::Parts(vec![(Part::Cut(cut), entry.amount)]))
    }

    fn lump(&self, entry: &Entry, cut: Cut) -> Result<Part> {
        // Laboratories' molar masses of heavy cuts lie up to a sixth below 14 n − 4.
        let lightest = 0.8 * cut_molar_mass(cut.first.into());
        let heaviest = 1.15 * cut_molar_mass(cut.last.unwrap_or(LONGEST).into());
        if cut.last != Some(LONGEST) && !(lightest..=heaviest).contains(&cut.molar_mass) {
            let cause = format!(
                "the lump `{}` cannot weigh {:.1} g/mol",
                shorten(entry.text),
                cut.molar_mass
            );
            return Err(Error::input(cause, "correct its name or its molar mass"));
        }
        if entry.molar_mass.or(entry.other_basis).is_none() {
            self.sheet.notify(
                "a lump without a molar mass is assumed to fall off gently over its carbon numbers",
            );
        }
        Ok(Part::Cut(cut))
    }

    /// What one carbon number holds just below `first`, if enough rows lead up to it.
    fn leading_up_to(entries: &[Entry], plus: &Entry, first: u32) -> Option<f64> {
        let single = |entry: &Entry| match entry.label {
            Label::Carbon(carbons) | Label::Cut(carbons) => Some(carbons),
            _ => chain(entry),
        };
        let amount = |carbons: u32| {
            entries
                .iter()
                .find(|entry| entry.content == plus.content && single(entry) == Some(carbons))
                .map(|entry| entry.amount)
        };
        let last: Vec<f64> = (1..first)
            .rev()
            .take(CUTS_TO_CONTINUE)
            .map_while(amount)
            .collect();
        (last.len() == CUTS_TO_CONTINUE).then(|| last[0])
    }

    fn plus(
        &self,
        entries: &[Entry],
        k: usize,
        first: u32,
        paraffinic: bool,
        evidence: &Evidence,
    ) -> Result<Meaning> {
        let entry = &entries[k];
        let mass_of = |carbons: f64| {
            if paraffinic {
                Family::Paraffin.molar_mass(carbons)
            } else {
                cut_molar_mass(carbons)
            }
        };
        let reported = self
            .fact(Property::MolarMass, Some(first))
            .filter(|_| entry.molar_mass.is_none());
        if let Some(fact) = reported {
            self.sheet.notify(format!(
                "line {}: the molar mass of C{first}+ is taken from beside the table",
                fact.line
            ));
        }
        let continued = || {
            // Moles of cuts say too little about the mass of an oil's heavy end.
            let before = Self::leading_up_to(entries, entry, first)
                .filter(|_| paraffinic || evidence.basis == Basis::Mass)?;
            let molar_mass = mass_of(molar_masses::continued_carbons(first, entry.amount, before));
            self.sheet.note(entry.row, || {
                format!(
                    "`{}` has no molar mass, and is assumed to continue the rows before it, at {molar_mass:.0} g/mol",
                    shorten(entry.text)
                )
            });
            Some(molar_mass)
        };
        let Some(molar_mass) = entry
            .molar_mass
            .or(reported.map(|fact| fact.value))
            .or(evidence.implied[k])
            .or_else(continued)
        else {
            let cause = format!(
                "the plus fraction `{}` has no molar mass",
                shorten(entry.text)
            );
            return Err(Error::input(
                cause,
                "give it one in a `molar_mass_g_mol` column, or give both mole % and weight %",
            ));
        };
        let density = entry.density.or(self
            .fact(Property::Density, Some(first))
            .map(|fact| fact.value));
        let mut cut = Cut {
            density,
            paraffinic,
            ..Cut::new(first, None, molar_mass)
        };
        // Some simulators call each lump by its first carbon number.
        let next = entries.iter().filter_map(|other| match other.label {
            Label::Plus { first: next, .. } if next > first && other.content == entry.content => {
                Some(next)
            }
            _ => None,
        });
        cut.last = next.min().map(|next| next - 1);
        if self.sheet.from_simulator
            && cut.last.is_none()
            && cut_carbons(molar_mass) <= f64::from(first)
        {
            cut.last = Some(first);
            self.sheet.note(entry.row, || format!("`{}` weighs {molar_mass:.1} g/mol, less than its own first cut, so it is taken as that one cut; if that molar mass is wrong, the WAT is too low", shorten(entry.text)));
        }
        if first < 6 {
            return Ok(Meaning::Pseudo {
                molar_mass,
                first_reading: Some(Part::Cut(cut)),
            });
        }
        Ok(Meaning::Parts(vec![(Part::Cut(cut), entry.amount)]))
    }

    /// Shares the lump among its members so that it keeps its molar mass.
    fn light_lump(
        &self,
        entry: &Entry,
        members: &[Arc<Component>],
        last_cut: Option<u32>,
        molar_mass: Option<f64>,
        basis: Basis,
    ) -> Meaning {
        let cuts = (FIRST_CUT..=last_cut.unwrap_or(0)).map(|carbons| {
            Part::Cut(Cut::new(
                carbons,
                Some(carbons),
                cut_molar_mass(carbons.into()),
            ))
        });
        let parts: Vec<Part> = members
            .iter()
            .cloned()
            .map(Part::Known)
            .chain(cuts)
            .collect();
        let masses: Vec<f64> = parts.iter().map(Part::molar_mass).collect();
        let even = masses.iter().sum::<f64>() / masses.len() as f64;
        let mut shares = tilted(&masses, molar_mass.unwrap_or(even));
        let how = if molar_mass.is_some() {
            "so that it keeps its molar mass"
        } else {
            "in equal moles, since it has no molar mass"
        };
        self.sheet.notify(format!(
            "`{}` is shared among its members {how}",
            shorten(entry.text)
        ));
        if basis == Basis::Mass {
            shares
                .iter_mut()
                .zip(&masses)
                .for_each(|(share, mass)| *share *= mass);
            crate::math::normalise(&mut shares);
        }
        Meaning::Parts(
            parts
                .into_iter()
                .zip(shares)
                .map(|(part, share)| (part, share * entry.amount))
                .collect(),
        )
    }

    /// The cut Cn boils between the n-alkanes with n − 1 and n carbons.
    fn boiling_range(
        &self,
        entries: &[Entry],
        k: usize,
        (from, to): (Option<f64>, Option<f64>),
        evidence: &Evidence,
    ) -> Result<Meaning> {
        const LIGHTEST: u32 = 5;
        let entry = &entries[k];
        let edge = |kelvin: f64| carbons_boiling_at(kelvin).round() as u32;
        // Reports often give each cut only its upper end.
        let previous = entries[..k].last().and_then(|entry| {
            if let Label::Boiling(from, to) = entry.label {
                Some((from, to, entry.amount))
            } else {
                None
            }
        });
        let from = from.or(previous.and_then(|(_, to, _)| to));
        if from.zip(to).is_some_and(|(from, to)| from > to) {
            return Err(Error::input(
                format!(
                    "the boiling range of `{}` runs backwards",
                    shorten(entry.text)
                ),
                "list the cuts in rising order",
            ));
        }
        let last = to.map(|to| edge(to).max(LIGHTEST));
        let first = from
            .map_or(LIGHTEST, |from| edge(from) + 1)
            .clamp(LIGHTEST, last.unwrap_or(LONGEST));
        let estimate = || match (last, previous) {
            (Some(last), _) => Some(molar_masses::of_lump(first, last)),
            (None, Some((before, Some(end), amount))) => {
                let width = carbons_boiling_at(end)
                    - before.map_or(f64::from(LIGHTEST - 1), carbons_boiling_at);
                Some(cut_molar_mass(molar_masses::continued_carbons(
                    first,
                    entry.amount,
                    amount / width.max(0.1),
                )))
            }
            _ => None,
        };
        let molar_mass = entry.molar_mass.or(evidence.implied[k]).or_else(estimate);
        let lacking = || {
            Error::input(
                format!("the residue `{}` has no molar mass", shorten(entry.text)),
                "give it one in a `molar_mass_g_mol` column",
            )
        };
        self.sheet
            .notify("carbon numbers follow from the boiling points, by those of the n-alkanes");
        let mut cut = Cut {
            density: entry.density,
            ..Cut::new(first, last, molar_mass.ok_or_else(lacking)?)
        };
        if last.is_none() {
            // Rings make a residue lighter than the n-alkanes that boil with it.
            cut.first = first.min((cut_carbons(cut.molar_mass) - 1.0).max(LIGHTEST.into()) as u32);
        }
        Ok(Meaning::Parts(vec![(Part::Cut(cut), entry.amount)]))
    }

    /// A name that says nothing, with a molar mass or a boiling point.
    fn unnamed(&self, entries: &[Entry], entry: &Entry, evidence: &Evidence) -> Result<Meaning> {
        let known = |component: Arc<Component>| {
            Ok(Meaning::Parts(vec![(Part::Known(component), entry.amount)]))
        };
        if let Some(alkane) = entry
            .carbons
            .filter(|_| entry.content != Content::Rows)
            .and_then(|carbons| labels::member("", Family::Paraffin, carbons, self.library))
        {
            return known(alkane);
        }
        let by_boiling = entry
            .boiling
            .map(|kelvin| cut_molar_mass(carbons_boiling_at(kelvin) + 0.5));
        let molar_mass = entry
            .molar_mass
            .or(by_boiling)
            .ok_or_else(|| self.library.unknown(&[entry.text]))?;
        let has_wax = entries.iter().any(|other| {
            chain(other)
                .or(last_carbons(other))
                .is_some_and(|carbons| carbons > 10)
        });
        let is_solvent =
            Header::new(entry.text).mentions(SOLVENTS) || !evidence.has_cuts && has_wax;
        if is_solvent {
            self.sheet.notify(format!(
                "`{}` has no `family`, and is taken as an isoparaffin that never freezes",
                shorten(entry.text)
            ));
            return known(Component::pseudo(
                entry.text,
                Family::Isoparaffin,
                molar_mass,
            )?);
        }
        if molar_mass < cut_molar_mass(5.0) {
            let cause = format!(
                "`{}` weighs {molar_mass:.1} g/mol, and nothing says which gases it holds",
                shorten(entry.text)
            );
            return Err(Error::input(
                cause,
                "name it by its members, like `N2+C1` or `C2-C3`",
            ));
        }
        let was_read = entry.molar_mass.is_some() && !self.sheet.from_simulator;
        let first_reading = Component::pseudo(entry.text, Family::Isoparaffin, molar_mass)
            .ok()
            .filter(|_| was_read)
            .map(Part::Known);
        Ok(Meaning::Pseudo {
            molar_mass,
            first_reading,
        })
    }

    /// Each pseudo-component takes the carbon numbers that lie nearer to it than to its neighbours, on a logarithmic
    /// scale, since lumps widen as they grow heavier. The heaviest is the plus fraction.
    fn place_pseudo_components(
        &self,
        entries: &[Entry],
        meanings: Vec<Meaning>,
    ) -> Vec<Vec<(Part, f64)>> {
        // The mean, first and last carbon numbers of each heavy row. A pseudo-component has only its mean.
        let extent = |meaning: &Meaning| match meaning {
            Meaning::Pseudo { molar_mass, .. } => Some((cut_carbons(*molar_mass), None)),
            Meaning::Parts(parts) => match parts.last()? {
                (Part::Cut(cut), _) => Some((
                    cut_carbons(cut.molar_mass),
                    Some((cut.first, cut.last.unwrap_or(LONGEST))),
                )),
                _ => None,
            },
        };
        let extents: Vec<(f64, Option<(u32, u32)>)> = meanings.iter().filter_map(extent).collect();
        let place = |(entry, meaning): (&Entry, Meaning)| match meaning {
            Meaning::Parts(parts) => parts,
            Meaning::Pseudo {
                molar_mass,
                first_reading,
            } => {
                let mean = cut_carbons(molar_mass).min(LONGEST.into());
                let below = extents
                    .iter()
                    .filter(|other| other.0 < mean)
                    .max_by(|a, b| a.0.total_cmp(&b.0));
                let above = extents
                    .iter()
                    .filter(|other| other.0 > cut_carbons(molar_mass))
                    .min_by(|a, b| a.0.total_cmp(&b.0));
                let between = |other: f64| (other * mean).sqrt() as u32;
                let first = below
                    .map_or(FIRST_CUT, |&(other, named)| {
                        named.map_or(between(other), |(_, last)| last) + 1
                    })
                    .min((mean - 0.01) as u32);
                let last = above.map(|&(other, named)| {
                    named
                        .map_or(between(other), |(first, _)| first - 1)
                        .clamp(mean.ceil() as u32, LONGEST)
                });
                self.sheet.notify("pseudo-components are taken as cuts, and spread over carbon numbers by their molar masses; `waxfit check` shows how");
                let cut = Cut {
                    density: entry.density,
                    first_reading: first_reading.map(Box::new),
                    ..Cut::new(first, last, molar_mass)
                };
                vec![(Part::Cut(cut), entry.amount)]
            }
        };
        entries.iter().zip(meanings).map(place).collect()
    }

    /// The widest group whose density the report gives. A live fluid's own density says nothing of its oil.
    fn bulk_density(&self, analysis: &Analysis) -> Option<BulkDensity> {
        let gas = analysis
            .parts
            .iter()
            .filter(|(part, _)| matches!(part, Part::Known(component) if component.is_gas()));
        let is_dead = gas.map(|(_, amount)| amount).sum::<f64>() < 0.05;
        let usable = |fact: &&&Fact| {
            fact.property == Property::Density
                && (0.65..1.2).contains(&fact.value)
                && (fact.plus.is_some() || is_dead)
        };
        let fact = self
            .facts
            .iter()
            .filter(usable)
            .min_by_key(|fact| fact.plus.unwrap_or(FIRST_CUT + 1))
            .filter(|_| analysis.has_unknown_paraffins())?;
        let group = fact
            .plus
            .map_or("the oil".into(), |first| format!("C{first}+"));
        self.sheet.notify(format!(
            "line {}: the density of {group} is taken from beside the table",
            fact.line
        ));
        Some(BulkDensity {
            from_carbons: fact.plus.unwrap_or(0),
            g_cm3: fact.value,
        })
    }
}
