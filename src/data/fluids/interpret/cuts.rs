//! Rows that stand for many compounds: cuts, lumps, plus fractions and pseudo-components.

use super::interpreter::{
    CUTS_TO_CONTINUE, Evidence, Interpreter, Meaning, OVERWEIGHT, SAME_MASS, SOLVENTS, chain,
    last_carbons,
};
use crate::data::facts::{Fact, Property};
use crate::data::fluids::columns::Content;
use crate::data::fluids::entries::Entry;
use crate::data::fluids::molar_masses;
use crate::data::headers::Header;
use crate::data::labels::{self, FIRST_CUT, Label};
use crate::error::{Error, Kind, Result, shorten};
use crate::fluid::analysis::{Analysis, BulkDensity, Cut, Part, cut_carbons, cut_molar_mass};
use crate::fluid::component::{LONGEST, carbons_boiling_at};
use crate::fluid::split::tilted;
use crate::fluid::{Basis, Component, Family};
use std::sync::Arc;

impl Interpreter<'_> {
    pub(super) fn cut(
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

    /// Warns of a last cut that holds far more than the one before it, unless it is taken as the plus fraction.
    pub(super) fn check_last_cut(&self, entries: &[Entry], meanings: &[Meaning], heaviest: u32) {
        /// Neighbouring cuts of an oil differ by much less than this factor.
        const HEAPED: f64 = 2.5;
        let is_last = |(entry, _): &(&Entry, &Meaning)| matches!(entry.label, Label::Carbon(own) | Label::Cut(own) if own == heaviest);
        let is_plus =
            |(part, _): &(Part, f64)| matches!(part, Part::Cut(cut) if cut.last.is_none());
        if let Some((entry, Meaning::Parts(parts))) = entries.iter().zip(meanings).find(is_last)
            && !parts.iter().any(is_plus)
            && let Some(before) = Self::leading_up_to(entries, entry, heaviest)
            && entry.amount > HEAPED * before
        {
            self.sheet.note(entry.row, || {
                format!(
                    "`{}` holds {:.1} times as much as the row before it, and looks like a plus fraction; it is taken as one carbon number, so the WAT may be far too low. If it is one, call it `C{heaviest}+` and give its molar mass",
                    shorten(entry.text),
                    entry.amount / before
                )
            });
        }
    }

    pub(super) fn lump(&self, entry: &Entry, cut: Cut) -> Result<Part> {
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
    pub(super) fn leading_up_to(entries: &[Entry], plus: &Entry, first: u32) -> Option<f64> {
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

    pub(super) fn plus(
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
            self.sheet.report(Kind::ValuesBeside.says(format!(
                "line {}: the molar mass of C{first}+ is taken from beside the table",
                fact.line
            )));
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
    pub(super) fn light_lump(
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
    pub(super) fn boiling_range(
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
        self.sheet.report(
            Kind::Format
                .says("carbon numbers follow from the boiling points, by those of the n-alkanes"),
        );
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
    pub(super) fn unnamed(
        &self,
        entries: &[Entry],
        entry: &Entry,
        evidence: &Evidence,
    ) -> Result<Meaning> {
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
    pub(super) fn place_pseudo_components(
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
                self.sheet.report(Kind::Format.says("pseudo-components are taken as cuts, and spread over carbon numbers by their molar masses; `waxfit check` shows how"));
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
    pub(super) fn bulk_density(&self, analysis: &Analysis) -> Option<BulkDensity> {
        let gas = analysis
            .parts
            .iter()
            .filter(|(part, _)| matches!(part, Part::Known(component) if component.is_gas()));
        let is_dead = gas.map(|(_, amount)| amount).sum::<f64>() < 0.05;
        let usable = |fact: &&&Fact| {
            fact.property == Property::Density
                && (0.65..1.2).contains(&fact.value)
                && (fact.plus.is_some() || fact.of_stock_tank || is_dead)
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
        self.sheet.report(Kind::ValuesBeside.says(format!(
            "line {}: the density of {group} is taken from beside the table",
            fact.line
        )));
        Some(BulkDensity {
            from_carbons: fact.plus.unwrap_or(0),
            g_cm3: fact.value,
        })
    }
}
