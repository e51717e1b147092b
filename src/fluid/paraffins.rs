//! How much of a cut is n-paraffin, where nobody measured it.
//!
//! The numbers are regressions on 30 fresh crudes of Environment and Climate Change Canada's Crude Oil and Petroleum
//! Product Database (2021). `scripts/crude_paraffins.py` derives and tests them. The second edition uses them as they
//! are, and the third as one of its lines of evidence.

use super::analysis::{Analysis, Part, cut_carbons, usual_density};
use super::recipe::{MOST_PARAFFIN, Recipe};
use super::split;
use super::units::STANDARD_TEMPERATURE;
use crate::error::{Choice, Kind, Notice, message};
use crate::math::{NORMAL_95, significant};
use indexmap::IndexSet;

/// The share is level up to this carbon number, and falls beyond it.
pub const KNEE: u32 = 20;
pub const USUAL_DECAY: f64 = 0.925;
/// The standard deviation of its logarithm among the crudes.
const DECAY_SPREAD: f64 = 0.041;
/// The regressions give the mass share of C20-C25, which is this part of the mole share up to the knee.
const REGRESSED_OVER_LEVEL: f64 = 0.852;
/// The wax content over the mass of C20+, on which the regressions are centred.
const USUAL_WAX_IN_C20_PLUS: f64 = 0.06;
/// No regression is carried far past the crudes, which span −0.02 to 0.07 g/cm³.
const DENSITY_EXCESS: (f64, f64) = (-0.04, 0.08);
/// Densities of single cuts speak for the oil only if those cuts are this much of it.
const ENOUGH_DENSITIES: f64 = 0.3;

/// ln share = ln `share` + `per_density` × excess density + `per_ln_wax` × ln(wax in C20+ over the usual).
struct Regression {
    share: f64,
    per_density: f64,
    per_ln_wax: f64,
    spread: f64,
}

const ON_NOTHING: Regression = Regression {
    share: 0.0713,
    per_density: 0.0,
    per_ln_wax: 0.0,
    spread: 0.90,
};
const ON_DENSITY: Regression = Regression {
    share: 0.0875,
    per_density: -16.7,
    per_ln_wax: 0.0,
    spread: 0.81,
};
const ON_WAX: Regression = Regression {
    share: 0.0637,
    per_density: 0.0,
    per_ln_wax: 0.375,
    spread: 0.72,
};
const ON_BOTH: Regression = Regression {
    share: 0.0858,
    per_density: -19.69,
    per_ln_wax: 0.475,
    spread: 0.62,
};

/// The n-paraffins' mole share of each cut.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Paraffins {
    /// Up to [`KNEE`].
    pub share: f64,
    /// The factor for each carbon beyond.
    pub decay: f64,
    /// The standard deviation of ln `share` among crudes. Zero if the user stated the share.
    pub spread: f64,
    /// The same of ln `decay`.
    pub decay_spread: f64,
    pub evidence: Evidence,
    /// What the user gave that had no part in the share, with the reason.
    pub unheeded: Option<&'static str>,
    /// What holds the share below its estimate, if anything does.
    pub cap: Option<Cap>,
}

/// An upper limit of the share.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cap {
    /// [`MOST_PARAFFIN`].
    AnyCut,
    /// The n-paraffins are a part of the stated paraffins.
    Content,
}

impl Cap {
    fn in_words(self) -> &'static str {
        match self {
            Self::AnyCut => {
                "the estimate was higher, and is clipped at the most that a cut may hold, so check what it rests on"
            }
            Self::Content => {
                "the estimate was higher, and is capped by the stated paraffin content, so check that content"
            }
        }
    }
}

/// Where a share comes from, and which of the oil's properties chose it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Evidence {
    pub source: &'static str,
    pub density: bool,
    pub paraffin_content: bool,
    pub wax_content: bool,
}

impl Evidence {
    const fn of(source: &'static str) -> Self {
        Self {
            source,
            density: false,
            paraffin_content: false,
            wax_content: false,
        }
    }
}

impl std::fmt::Display for Evidence {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let properties = [
            self.density.then_some("density"),
            self.paraffin_content.then_some("paraffin content"),
            self.wax_content.then_some("wax content"),
        ];
        formatter.write_str(self.source)?;
        for (k, property) in properties.into_iter().flatten().enumerate() {
            let link = if k == 0 { "of this" } else { "and" };
            write!(formatter, " {link} {property}")?;
        }
        Ok(())
    }
}

/// The first two editions knew no paraffin content.
fn unheeded_content(recipe: &Recipe) -> Option<&'static str> {
    recipe.paraffin_content_pct.map(|_| {
        "the paraffin content is not used, since this model completes cuts by the rules of an earlier release"
    })
}

/// What the regressions give. The share may be more than any cut can hold.
pub(super) fn regressed(excess: Option<f64>, wax: Option<f64>) -> Paraffins {
    let regression = match (excess, wax) {
        (None, None) => ON_NOTHING,
        (Some(_), None) => ON_DENSITY,
        (None, Some(_)) => ON_WAX,
        (Some(_), Some(_)) => ON_BOTH,
    };
    let by_density = regression.per_density * excess.unwrap_or(0.0);
    let by_wax = regression.per_ln_wax * wax.map_or(0.0, |wax| (wax / USUAL_WAX_IN_C20_PLUS).ln());
    Paraffins {
        share: regression.share / REGRESSED_OVER_LEVEL * (by_density + by_wax).exp(),
        spread: regression.spread,
        evidence: Evidence {
            density: excess.is_some(),
            wax_content: wax.is_some(),
            ..Paraffins::USUAL.evidence
        },
        ..Paraffins::USUAL
    }
}

impl Paraffins {
    /// Those of the measured crudes, where nothing else is known.
    pub(super) const USUAL: Self = Self {
        share: ON_NOTHING.share / REGRESSED_OVER_LEVEL,
        decay: USUAL_DECAY,
        spread: ON_NOTHING.spread,
        decay_spread: DECAY_SPREAD,
        evidence: Evidence::of("measured crudes"),
        unheeded: None,
        cap: None,
    };

    /// What the first release assumed. Parameter files of version 1 were tuned with it.
    pub fn first_release(recipe: &Recipe) -> Self {
        Self {
            share: 0.15,
            decay: 0.9,
            spread: 0.0,
            decay_spread: 0.0,
            evidence: Evidence::of("the first release"),
            unheeded: unheeded_content(recipe),
            cap: None,
        }
        .unless_stated(recipe)
    }

    /// What the second release estimated. Parameter files of version 2 were tuned with it.
    pub fn second_release(analysis: &Analysis, recipe: &Recipe) -> Self {
        let regressed = regressed(
            bounded_excess_density(analysis, recipe),
            wax_in_c20_plus(analysis, recipe),
        );
        Self {
            unheeded: unheeded_content(recipe),
            ..regressed
        }
        .capped(MOST_PARAFFIN, Cap::AnyCut)
        .unless_stated(recipe)
    }

    pub(super) fn capped(self, most: f64, cap: Cap) -> Self {
        if self.share <= most {
            return self;
        }
        Self {
            share: most,
            cap: Some(cap),
            ..self
        }
    }

    pub(super) fn unless_stated(self, recipe: &Recipe) -> Self {
        let (share, spread) = recipe
            .paraffin_share
            .map_or((self.share, self.spread), |stated| (stated, 0.0));
        let (decay, decay_spread) = recipe
            .paraffin_decay
            .map_or((self.decay, self.decay_spread), |stated| (stated, 0.0));
        Self {
            share,
            decay,
            spread,
            decay_spread,
            ..self
        }
    }

    pub fn of_cut(&self, carbons: u32) -> f64 {
        self.share * self.decay.powi(carbons.saturating_sub(KNEE) as i32)
    }
}

/// One notice for all the fluids of a file.
pub fn notice(assumed: &[Paraffins]) -> Option<Notice> {
    let by_share = |a: &&Paraffins, b: &&Paraffins| a.share.total_cmp(&b.share);
    let (least, most) = (
        assumed.iter().min_by(by_share)?,
        assumed.iter().max_by(by_share)?,
    );
    let percent = |share: f64| significant(100.0 * share.min(MOST_PARAFFIN), 2);
    let mut share = percent(least.share);
    if percent(most.share) != share {
        share = format!("{share} to {}", percent(most.share));
    }
    let [low, high] = [(least, -NORMAL_95), (most, NORMAL_95)]
        .map(|(own, reach)| percent(own.share * (reach * own.spread).exp()));
    let range = if most.spread > 0.0 {
        format!(" (95 % of them have {low}-{high} %)")
    } else {
        String::new()
    };
    let said = format!(
        "the cuts' n-paraffin content is not measured, and is assumed to be {share} % of each cut up to C20, as in {}{range}; set it with ",
        most.evidence
    );
    let remarks: IndexSet<&str> = assumed
        .iter()
        .flat_map(|own| [own.cap.map(Cap::in_words), own.unheeded])
        .flatten()
        .collect();
    let ending = remarks
        .into_iter()
        .fold(", or tune the model".to_owned(), |text, remark| {
            text + "; " + remark
        });
    Some(Kind::AssumedShare.says(message![said, Choice::ParaffinShare, ending]))
}

/// The parts that stay in a dead oil, with their masses.
pub(super) fn dead_oil(analysis: &Analysis) -> impl Iterator<Item = (&Part, f64)> {
    analysis.masses().filter(|(part, mass)| {
        *mass > 0.0 && !matches!(part, Part::Known(component) if component.is_gas())
    })
}

fn usual_density_of(part: &Part) -> f64 {
    match part {
        Part::Known(component) => {
            component.molar_mass / component.liquid_volume(STANDARD_TEMPERATURE)
        }
        _ => usual_density(part.molar_mass()),
    }
}

/// The density of an ideal blend of (mass, density).
fn blended(parts: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (mass, volume) = parts.fold((0.0, 0.0), |(total, volume), (mass, density)| {
        (total + mass, volume + mass / density)
    });
    (mass > 0.0).then(|| mass / volume)
}

/// The dead oil's density, if the analysis has any densities. Cuts without one have the usual.
pub fn stated_density(analysis: &Analysis) -> Option<f64> {
    let usual = blended(dead_oil(analysis).map(|(part, mass)| (mass, usual_density_of(part))))?;
    Some(usual + excess_density(analysis, &Recipe::default())?)
}

/// How much denser the oil is than usual cuts of the same molar masses. Unlike the density itself, this does not
/// take a light oil for a paraffinic one.
pub fn excess_density(analysis: &Analysis, recipe: &Recipe) -> Option<f64> {
    let usual_from = |carbons: u32| {
        let heavy = dead_oil(analysis)
            .filter(|(part, _)| cut_carbons(part.molar_mass()) > f64::from(carbons) - 0.6);
        blended(heavy.map(|(part, mass)| (mass, usual_density_of(part))))
    };
    if let Some(density) = recipe.density() {
        return Some(density - usual_from(0)?);
    }
    let measured = || {
        dead_oil(analysis).filter_map(|(part, mass)| match part {
            Part::Cut(cut) => Some((mass, cut.density?, usual_density(cut.molar_mass))),
            _ => None,
        })
    };
    let total: f64 = dead_oil(analysis).map(|(_, mass)| mass).sum();
    if measured().map(|(mass, ..)| mass).sum::<f64>() > ENOUGH_DENSITIES * total {
        let own = blended(measured().map(|(mass, own, _)| (mass, own)))?;
        return Some(own - blended(measured().map(|(mass, _, usual)| (mass, usual)))?);
    }
    let bulk = analysis.bulk_density?;
    Some(bulk.g_cm3 - usual_from(bulk.from_carbons)?)
}

/// The excess density, as far as a regression is carried.
pub(super) fn bounded_excess_density(analysis: &Analysis, recipe: &Recipe) -> Option<f64> {
    excess_density(analysis, recipe).map(|excess| excess.clamp(DENSITY_EXCESS.0, DENSITY_EXCESS.1))
}

/// The wax content as a share of the mass of C20+.
pub(super) fn wax_in_c20_plus(analysis: &Analysis, recipe: &Recipe) -> Option<f64> {
    Some((recipe.wax_mass_pct? / 100.0 / c20_plus(analysis)?).min(1.0))
}

/// The mass share of the dead oil that is C20 or heavier.
fn c20_plus(analysis: &Analysis) -> Option<f64> {
    let heavy_share = |part: &Part| match part {
        Part::Cut(cut) => 1.0 - split::mass_below(cut, KNEE),
        _ => f64::from(cut_carbons(part.molar_mass()) >= f64::from(KNEE)),
    };
    let heavy: f64 = dead_oil(analysis)
        .map(|(part, mass)| mass * heavy_share(part))
        .sum();
    (heavy > 0.0).then(|| heavy / dead_oil(analysis).map(|(_, mass)| mass).sum::<f64>())
}
