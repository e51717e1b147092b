//! From an analysis and a recipe to a fluid of definite components.

use super::analysis::{Analysis, Cut, Part};
use super::component::LONGEST;
use super::paraffins::{self, Paraffins};
use super::recipe::Recipe;
use super::share;
use super::split::{self, LAST_SPLIT, Tail};
use super::tail::End;
use super::units::{P0, R, STANDARD_TEMPERATURE};
use super::{Basis, Component, Family, Fluid, Library};
use crate::error::{Choice, Error, Kind, Notice, Result, message};
use crate::math::bracketed_root;
use std::borrow::Cow;
use std::sync::Arc;

pub type Shares = std::collections::HashMap<Arc<str>, f64>;
type Parts = Vec<(Arc<Component>, f64)>;

/// A lump that reaches this carbon number holds the chains that set the WAT.
const WAXY_LUMP: u32 = 30;

/// A release's rules for cuts, with its instruments. A tuned model needs those that it was tuned with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    /// Those of parameter files of version 1: 15 % of n-paraffin in every oil.
    First = 1,
    /// Those of version 2 and of `polymorph-2`: the n-paraffin content of measured crudes.
    Second = 2,
    /// Those of version 3 and of `polymorph-3`: the tail has an end, and the share and the instruments are those of real oils.
    Third = 3,
}

impl Edition {
    pub const CURRENT: Self = Self::Third;

    pub fn numbered(number: u32) -> Result<Self> {
        [Self::First, Self::Second, Self::Third]
            .into_iter()
            .find(|edition| *edition as u32 == number)
            .ok_or_else(|| {
                Error::input(
                    format!("`characterisation` is {number}"),
                    format!("give a number from 1 to {}", Self::CURRENT as u32),
                )
            })
    }
}

/// The model that was tuned to a fluid and travels with it. Only the layers above know what it holds.
pub trait Tuning:
    std::any::Any + std::fmt::Debug + Send + Sync + std::panic::RefUnwindSafe
{
}

/// All that a fluid was made from, so that it can be made again under other assumptions.
#[derive(Debug, Clone)]
pub struct Origin {
    pub analysis: Analysis,
    pub recipe: Recipe,
    pub gas: Option<Fluid>,
    pub library: Arc<Library>,
    pub edition: Edition,
    /// Of a stock-tank oil: the share of each component that did not boil off.
    pub kept_in_tank: Option<Arc<Shares>>,
    /// Of a fluid that was read from a tuned oil's file.
    pub tuning: Option<Arc<dyn Tuning>>,
}

impl Origin {
    /// An analysis to which nothing is added.
    pub fn of(analysis: Analysis, library: Arc<Library>) -> Self {
        Self {
            analysis,
            recipe: Recipe::default(),
            gas: None,
            library,
            edition: Edition::CURRENT,
            kept_in_tank: None,
            tuning: None,
        }
    }

    /// With an earlier origin's recipe and gas, where it has none of its own.
    pub fn with_recipe_of(mut self, earlier: &Self) -> Self {
        self.recipe = self.recipe.or(&earlier.recipe);
        self.gas = self.gas.or_else(|| earlier.gas.clone());
        self
    }

    /// The fluid. One that rests on assumptions keeps its origin.
    pub fn into_fluid(self) -> Result<Fluid> {
        let mut fluid = self.recombine(self.dead_oil()?)?;
        if let Some(kept) = &self.kept_in_tank {
            fluid = fluid.thinned(kept)?;
        }
        let assumes = self.analysis.cuts().next().is_some()
            || self.recipe != Recipe::default()
            || self.tuning.is_some();
        Ok(Fluid {
            origin: assumes.then(|| Arc::new(self)),
            ..fluid
        })
    }

    /// The oil before its recombination.
    pub fn without_gas(&self) -> Self {
        let recipe = Recipe {
            gas_mole_pct: None,
            gor_sm3_sm3: None,
            gor_scf_bbl: None,
            ..self.recipe.clone()
        };
        Self {
            recipe,
            gas: None,
            ..self.clone()
        }
    }

    pub fn paraffins(&self) -> Paraffins {
        match self.edition {
            Edition::First => Paraffins::first_release(&self.recipe),
            Edition::Second => Paraffins::second_release(&self.analysis, &self.recipe),
            Edition::Third => share::estimate(&self.analysis, &self.recipe),
        }
    }

    /// Where the n-paraffins of the cuts end. Nothing if no cut is heavy enough, or if they run to a stated chain.
    pub fn paraffin_end(&self) -> Option<End> {
        let is_assumed = self.edition >= Edition::Third && self.recipe.extend_to.is_none();
        let assumed = is_assumed.then_some(End::USUAL);
        let end = self.recipe.paraffin_end.map(End::stated).or(assumed);
        end.filter(|_| self.has_heavy_cuts())
    }

    fn has_heavy_cuts(&self) -> bool {
        let is_heavy = |cut: &Cut| !cut.paraffinic && cut.last.is_none_or(|last| last >= WAXY_LUMP);
        self.analysis.cuts().any(is_heavy)
    }

    fn tail(&self) -> Tail {
        let end = self.paraffin_end();
        let last_split = if end.is_some() { LONGEST } else { LAST_SPLIT };
        Tail {
            end: self.recipe.extend_to.unwrap_or(last_split),
            gamma_shape: self.recipe.gamma(),
        }
    }

    /// The carbon number from which the amount of each chain is not measured but follows from a rule.
    pub fn invented_from(&self) -> Option<u32> {
        let is_spread = |cut: &&Cut| {
            cut.last
                .is_none_or(|last| last > cut.first + 1 && last >= WAXY_LUMP)
        };
        let longest_listed = self
            .analysis
            .parts
            .iter()
            .filter_map(|(part, _)| match part {
                Part::Known(component) => component.chain(),
                Part::Range(_, last) => Some(*last),
                Part::Cut(cut) => cut.last,
            });
        let extended = longest_listed
            .max()
            .zip(self.recipe.extend_to)
            .filter(|(listed, end)| listed < end);
        self.analysis
            .cuts()
            .filter(is_spread)
            .map(|cut| cut.first)
            .min()
            .or(extended.map(|(listed, _)| listed + 1))
    }

    /// As its edition reads it.
    pub fn analysis_as_read(&self) -> Cow<'_, Analysis> {
        match self.edition {
            Edition::First => Cow::Owned(self.analysis.as_first_read()),
            _ => Cow::Borrowed(&self.analysis),
        }
    }

    fn dead_oil(&self) -> Result<Fluid> {
        let analysis = self.analysis_as_read();
        let basis = analysis.basis;
        let paraffins = self.paraffins();
        let end = self.paraffin_end();
        let share_of = |n| paraffins.of_cut(n) * end.map_or(1.0, |end| end.left_of(n));
        let mut parts = Vec::with_capacity(analysis.parts.len());
        for (part, amount) in analysis.parts.iter().filter(|(_, amount)| *amount != 0.0) {
            match part {
                Part::Known(component) => parts.push((component.clone(), *amount)),
                Part::Range(..) if basis == Basis::Mole => {
                    return Err(Error::input(
                        "a range of n-paraffins is given in moles",
                        "give the analysis in mass %",
                    ));
                }
                Part::Range(from, to) => parts.extend(self.falling_series(*from, *to, *amount)?),
                Part::Cut(cut) => {
                    let mut members = split::components(cut, self.tail(), share_of, &self.library)?;
                    if basis == Basis::Mass {
                        members
                            .iter_mut()
                            .for_each(|(component, share)| *share *= component.molar_mass);
                    }
                    let total: f64 = members.iter().map(|(_, share)| share).sum();
                    parts.extend(
                        members
                            .into_iter()
                            .map(|(component, share)| (component, amount * share / total)),
                    );
                }
            }
        }
        if let Some(end) = self
            .recipe
            .extend_to
            .filter(|_| analysis.plus_fraction().is_none())
        {
            parts.extend(continued(&parts, end, &self.library)?);
        }
        let total: f64 = parts.iter().map(|(_, amount)| amount).sum();
        let listed = Fluid::new(parts, basis)?;
        if self.recipe.adds_solvent() {
            self.with_solvent(listed, total)
        } else {
            Ok(listed)
        }
    }

    /// Masses in geometric progression that sum to `total` and end at `heaviest_mass_pct`.
    fn falling_series(&self, from: u32, to: u32, total: f64) -> Result<Parts> {
        let last = self.recipe.heaviest_mass_pct.unwrap_or(0.05) / 100.0;
        let mass = |ratio: f64, n: u32| last * ratio.powi((to - n) as i32);
        let excess = |ln_ratio: f64| {
            Ok::<_, Error>(((from..=to).map(|n| mass(ln_ratio.exp(), n)).sum::<f64>() / total).ln())
        };
        let ratio = bracketed_root(excess, -6.0, 6.0, 1e-13)?
            .map(f64::exp)
            .ok_or_else(|| {
                let cause = format!(
                    "{} mass % cannot be spread over C{from}-C{to} with {} % in C{to}",
                    total * 100.0,
                    last * 100.0
                );
                Error::input(cause, message!["choose another ", Choice::HeaviestMassPct])
            })?;
        (from..=to)
            .map(|n| Ok((self.library.alkane(n)?, mass(ratio, n))))
            .collect()
    }

    /// Fills the oil up with solvent: one isoparaffin and, if asked, one aromatic of the same molar mass.
    fn with_solvent(&self, listed: Fluid, total: f64) -> Result<Fluid> {
        let recipe = &self.recipe;
        let mean = recipe
            .molar_mass_g_mol
            .unwrap_or_else(|| listed.molar_mass());
        let share = match (recipe.paraffin_mass_pct, self.analysis.basis) {
            (Some(percent), _) => percent / 100.0,
            (None, Basis::Mass) => total,
            (None, Basis::Mole) => total * listed.molar_mass() / mean,
        };
        if (share - 1.0).abs() < 1e-9 && recipe.paraffin_mass_pct.is_some() {
            return Ok(listed);
        }
        let aromatic = recipe.aromatic_mass_pct.unwrap_or(0.0) / 100.0;
        let solvent_mass = (1.0 - share) / (1.0 / mean - share / listed.molar_mass());
        if share + aromatic > 1.0 || !(50.0..=5000.0).contains(&solvent_mass) {
            let cause = format!(
                "no solvent gives a mean molar mass of {mean} g/mol: the analysis is {:.2} mass % of the oil, at {:.1} g/mol",
                share * 100.0,
                listed.molar_mass()
            );
            let normalised =
                "; if the analysis is normalised to 100 %, give its share of the oil with ";
            return Err(Error::input(
                cause,
                message![
                    "check ",
                    Choice::MolarMass,
                    normalised,
                    Choice::ParaffinMassPct
                ],
            ));
        }
        let mut parts: Parts = listed
            .components
            .iter()
            .cloned()
            .zip(listed.mass_fractions().iter().map(|w| w * share))
            .collect();
        parts.push((
            Component::pseudo("solvent", Family::Isoparaffin, solvent_mass)?,
            1.0 - (share + aromatic),
        ));
        parts.push((
            Component::pseudo("aromatic solvent", Family::Aromatic, solvent_mass)?,
            aromatic,
        ));
        Fluid::new(parts, Basis::Mass)
    }

    /// The live oil.
    fn recombine(&self, oil: Fluid) -> Result<Fluid> {
        match (
            &self.gas,
            self.recipe.gas_mole_pct,
            self.recipe.gas_oil_ratio(),
        ) {
            (None, None, None) => Ok(oil),
            (Some(gas), Some(percent), None) => oil.blend(gas, percent / 100.0),
            (Some(gas), None, Some(ratio)) => {
                let of_cuts = paraffins::stated_density(&self.analysis)
                    .filter(|_| self.edition > Edition::First);
                let volume = match self.recipe.density().or(of_cuts) {
                    Some(density) => oil.molar_mass() / density,
                    None => oil.known_liquid_volume(STANDARD_TEMPERATURE, "a gas-oil ratio")?,
                };
                let moles = ratio * volume * P0 / (R * STANDARD_TEMPERATURE);
                oil.blend(gas, moles / (1.0 + moles))
            }
            _ => Err(Error::input(
                "recombination needs a gas and exactly one ratio",
                message![
                    "give ",
                    Choice::Gas,
                    " with either ",
                    Choice::GasMolePct,
                    " or ",
                    Choice::GasOilRatio
                ],
            )),
        }
    }

    /// What was assumed besides the share of n-paraffin.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = Vec::new();
        let recipe = &self.recipe;
        if let Some(first) = self.invented_from() {
            let rule = if recipe.gamma().is_some() {
                "a gamma distribution"
            } else {
                "an exponential decay"
            };
            let untuned = if self.tuning.is_none() {
                ". The WAT depends on where that tail ends, which only a tuning to a measured WAT settles"
            } else {
                ""
            };
            notices.push(Kind::InventedTail.says(format!(
                "the tail is invented: from C{first} up, the amount of each chain follows from {rule} and is not measured{untuned}"
            )));
        }
        if recipe.adds_solvent() && recipe.molar_mass_g_mol.is_none() {
            let assumed = "no mean molar mass is given, so the solvent takes that of the n-paraffins; set it with ";
            notices.push(Kind::Interpreted.says(message![assumed, Choice::MolarMass]));
        }
        notices
    }

    /// The n-paraffin content of the cuts, if nobody stated it.
    pub fn assumed_paraffins(&self) -> Option<Paraffins> {
        (self.analysis.has_unknown_paraffins() && self.recipe.paraffin_share.is_none())
            .then(|| self.paraffins())
    }

    /// The choices of its recipe that have no effect, each with the reason.
    pub fn unused(&self) -> impl Iterator<Item = (Choice, &'static str)> {
        let (recipe, analysis) = (&self.recipe, &self.analysis);
        let no_cuts = (!analysis.has_unknown_paraffins()).then_some("the fluid has no cuts");
        let no_estimate = no_cuts.or(recipe
            .paraffin_share
            .map(|_| "the share of n-paraffin is stated"));
        let whole_plus = analysis
            .plus_fraction()
            .is_some_and(|plus| !plus.paraffinic);
        let no_plus = (!whole_plus).then_some("the fluid has no plus fraction of whole cuts");
        let has_range = analysis
            .parts
            .iter()
            .any(|(part, _)| matches!(part, Part::Range(..)));
        let checks = [
            (
                Choice::ParaffinShare,
                recipe.paraffin_share.is_some(),
                no_cuts,
            ),
            (
                Choice::ParaffinDecay,
                recipe.paraffin_decay.is_some(),
                no_cuts,
            ),
            (
                Choice::ParaffinEnd,
                recipe.paraffin_end.is_some(),
                (!self.has_heavy_cuts()).then_some("the fluid has no cuts from C30 up"),
            ),
            (
                Choice::ParaffinContent,
                recipe.paraffin_content_pct.is_some(),
                no_estimate,
            ),
            (
                Choice::WaxContent,
                recipe.wax_mass_pct.is_some(),
                no_estimate,
            ),
            (
                Choice::Density,
                recipe.density().is_some() && recipe.gas_oil_ratio().is_none(),
                no_estimate,
            ),
            (Choice::Split, recipe.split.is_some(), no_plus),
            (Choice::GammaShape, recipe.gamma_shape.is_some(), no_plus),
            (
                Choice::HeaviestMassPct,
                recipe.heaviest_mass_pct.is_some(),
                (!has_range).then_some("no row is a range like n-C10..n-C32"),
            ),
            (
                Choice::AromaticMassPct,
                recipe.aromatic_mass_pct.is_some(),
                (!recipe.adds_solvent()).then_some("no solvent is added"),
            ),
            (
                Choice::ExtendTo,
                recipe.extend_to.is_some(),
                self.invented_from()
                    .is_none()
                    .then_some("the analysis goes as far"),
            ),
        ];
        checks
            .into_iter()
            .filter_map(|(choice, given, why)| Some((choice, why.filter(|_| given)?)))
    }
}

/// The n-paraffins after the last one up to `end`, with the mean decay of the last six.
fn continued(parts: &Parts, end: u32, library: &Library) -> Result<Parts> {
    let mut chains: Vec<(u32, f64)> = parts
        .iter()
        .filter_map(|(component, amount)| Some((component.chain()?, *amount)))
        .collect();
    chains.retain(|(_, amount)| *amount > 0.0);
    chains.sort_by_key(|(carbons, _)| *carbons);
    match chains[chains.len().saturating_sub(6)..] {
        [(first, from), .., (last, to)] if to < from && first < last => {
            let ratio = (to / from).powf(1.0 / f64::from(last - first));
            (last + 1..=end)
                .map(|n| Ok((library.alkane(n)?, to * ratio.powi((n - last) as i32))))
                .collect()
        }
        _ => Err(Error::input(
            "the n-paraffins do not fall off, so no tail can be fitted to them",
            message!["leave out ", Choice::ExtendTo],
        )),
    }
}

impl Fluid {
    /// The same analysis completed under another edition's rules. Nothing if that changes nothing.
    pub(crate) fn in_edition(&self, edition: Edition) -> Result<Option<Self>> {
        let differs =
            |origin: &&Origin| origin.edition != edition && origin.analysis.has_unknown_paraffins();
        let origin = self.origin.as_deref().filter(differs);
        origin
            .map(|origin| {
                Origin {
                    edition,
                    ..origin.clone()
                }
                .into_fluid()
            })
            .transpose()
    }

    /// What it was made from. A defined mixture is its own analysis.
    pub(crate) fn origin(&self) -> Cow<'_, Origin> {
        match &self.origin {
            Some(origin) => Cow::Borrowed(origin),
            None => Cow::Owned(Origin::of(self.as_analysis(), Library::built_in())),
        }
    }

    /// Its components as they are.
    pub(crate) fn as_analysis(&self) -> Analysis {
        let parts = self.components.iter().cloned().map(Part::Known);
        Analysis {
            parts: parts.zip(self.fractions.iter().copied()).collect(),
            basis: Basis::Mole,
            bulk_density: None,
        }
    }

    /// With only a share of some components.
    pub(crate) fn thinned(&self, kept: &Shares) -> Result<Self> {
        let parts = self
            .components
            .iter()
            .zip(&self.fractions)
            .map(|(component, x)| {
                (
                    component.clone(),
                    x * kept.get(&component.name).unwrap_or(&1.0),
                )
            });
        Self::new(parts.collect(), Basis::Mole)
    }

    pub(crate) fn has_invented_tail(&self) -> bool {
        self.origin
            .as_ref()
            .is_some_and(|origin| origin.invented_from().is_some())
    }
}
