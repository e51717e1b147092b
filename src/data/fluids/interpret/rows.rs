//! What each row means, in the light of all the others.

use super::interpreter::{Evidence, Interpreter, Meaning, chain, is_alkane_mass, last_carbons};
use crate::data::facts::Property;
use crate::data::fluids::columns::Content;
use crate::data::fluids::entries::{Entry, Listed};
use crate::data::fluids::molar_masses;
use crate::data::headers::Header;
use crate::data::labels::{FIRST_CUT, Label};
use crate::error::{Choice, Error, Result, message};
use crate::fluid::analysis::{Analysis, Cut, Part, cut_molar_mass};
use crate::fluid::component::carbons_boiling_at;
use crate::fluid::{Basis, Component, Family};
use std::sync::Arc;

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
        self.check_last_cut(&entries, &meanings, evidence.heaviest);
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

    pub(super) fn is_paraffin_analysis(&self, entries: &[Entry]) -> bool {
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

    pub(super) fn evidence(&self, entries: &[Entry], basis: Basis) -> Evidence {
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

    pub(super) fn meaning(
        &self,
        entries: &[Entry],
        k: usize,
        evidence: &Evidence,
    ) -> Result<Meaning> {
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
    pub(super) fn of_family(&self, entry: &Entry, family: Family) -> Result<Arc<Component>> {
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
}
