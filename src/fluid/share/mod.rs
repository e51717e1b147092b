//! The third edition's estimate of the n-paraffins' share of the cuts.
//!
//! A whole crude has one estimate and a narrow distillate another, since a distillate's density and paraffin content
//! describe the very cuts that freeze. Any fluid takes a weighted mean of the two, in the logarithm.

mod constants;

use super::analysis::{Analysis, Part, cut_carbons};
use super::paraffins::{self, Cap, Evidence, Paraffins, dead_oil};
use super::recipe::{MOST_PARAFFIN, Recipe};
use super::split;
use constants::*;

/// Up to this standard deviation of ln of its carbon numbers, a fluid is a distillate. The assays' cuts have about 0.12.
const WIDEST_DISTILLATE: f64 = 0.2;
/// From this standard deviation of ln of its carbon numbers, a fluid is a whole crude or condensate.
const NARROWEST_CRUDE: f64 = 0.35;
/// The assays' distillates say nothing of cuts from this carbon number up.
const BEYOND_DIESEL: f64 = 25.0;
/// What is lighter than this carbon number is nearly all paraffin.
const FIRST_RINGS: f64 = 6.5;
/// No regression is carried far past the assays, whose paraffin contents are 0.45 to 1.6 times the usual.
const CONTENT_OVER_USUAL: (f64, f64) = (0.25, 2.0);
/// So many cuts with one density cannot each have their own: it is the whole oil's.
const CUTS_WITH_ONE_DENSITY: usize = 3;

/// A normal distribution of ln of the share.
#[derive(Clone, Copy)]
struct Estimate {
    ln_share: f64,
    spread: f64,
}

pub fn estimate(analysis: &Analysis, recipe: &Recipe) -> Paraffins {
    let recipe = Recipe {
        density_g_cm3: recipe.density().or_else(|| repeated_density(analysis)),
        ..recipe.clone()
    };
    let masses = masses_by_carbon(analysis);
    let excess_density = paraffins::bounded_excess_density(analysis, &recipe);
    let wax = paraffins::wax_in_c20_plus(analysis, &recipe);
    let ln_content = recipe.paraffin_content_pct.map(|percent| {
        let over_usual = percent / mean(&masses, usual_content);
        over_usual
            .clamp(CONTENT_OVER_USUAL.0, CONTENT_OVER_USUAL.1)
            .ln()
    });
    let crude = of_crude(excess_density, wax, ln_content);
    let distillate = of_distillate(excess_density, ln_content);
    let weight = distillate_weight(&masses);
    let between =
        |of_crude: f64, of_distillate: f64| of_crude + weight * (of_distillate - of_crude);
    let heeds_wax = wax.is_some() && weight < 1.0;
    let unheeded = recipe.wax_mass_pct.is_some() && !heeds_wax;
    let most_by_content = recipe
        .paraffin_content_pct
        .map_or(f64::INFINITY, |percent| {
            percent / 100.0 / mean(&masses, alkane_over_cut)
        });
    Paraffins {
        share: between(crude.ln_share, distillate.ln_share).exp(),
        spread: between(crude.spread, distillate.spread),
        evidence: Evidence {
            source: if weight > 0.5 {
                "assayed distillates"
            } else {
                "measured crudes"
            },
            density: excess_density.is_some(),
            paraffin_content: ln_content.is_some(),
            wax_content: heeds_wax,
        },
        unheeded: unheeded.then_some(
            "the wax content is not used, since it is known to tell the share only in a crude",
        ),
        ..Paraffins::USUAL
    }
    .capped(MOST_PARAFFIN, Cap::AnyCut)
    .capped(most_by_content, Cap::Content)
    .unless_stated(&recipe)
}

/// The second edition's regressions, moved to the level of all the evidence. No crude's paraffin content was measured
/// with its n-paraffins, so the share is assumed to be in proportion to it, and the spread stays.
fn of_crude(excess_density: Option<f64>, wax: Option<f64>, ln_content: Option<f64>) -> Estimate {
    let regressed = paraffins::regressed(excess_density, wax);
    let by_regression = (regressed.share / paraffins::regressed(None, None).share).ln();
    let shift = match ln_content {
        None => by_regression,
        Some(by_content) if excess_density.or(wax).is_none() => by_content,
        Some(by_content) => by_content.midpoint(by_regression),
    };
    Estimate {
        ln_share: CRUDE_SHARE.ln() + shift,
        spread: regressed.spread.hypot(CRUDE_SHARE_ERROR),
    }
}

/// Density and paraffin content say nearly the same, so that a regression on both is unstable. Their mean is not.
fn of_distillate(excess_density: Option<f64>, ln_content: Option<f64>) -> Estimate {
    let by_density =
        excess_density.map(|excess| SHARE_AT_USUAL_DENSITY.ln() + PER_EXCESS_DENSITY * excess);
    let by_content = ln_content.map(|ln| SHARE_AT_USUAL_CONTENT.ln() + PER_LN_CONTENT * ln);
    let (ln_share, spread) = match (by_density, by_content) {
        (None, None) => (DISTILLATE_SHARE.ln(), DISTILLATE_SPREAD),
        (Some(by_density), None) => (by_density, SPREAD_WITH_DENSITY),
        (None, Some(by_content)) => (by_content, SPREAD_WITH_CONTENT),
        (Some(by_density), Some(by_content)) => (by_density.midpoint(by_content), SPREAD_WITH_BOTH),
    };
    Estimate { ln_share, spread }
}

/// From 0 for a whole crude or a heavy cut to 1 for a kerosene or a diesel, with no step between them.
fn distillate_weight(masses: &[(f64, f64)]) -> f64 {
    let centre = mean(masses, f64::ln);
    let width = mean(masses, |carbons| (carbons.ln() - centre).powi(2)).sqrt();
    let narrow =
        ((NARROWEST_CRUDE - width) / (NARROWEST_CRUDE - WIDEST_DISTILLATE)).clamp(0.0, 1.0);
    let heavy = mean(masses, |carbons| f64::from(carbons >= BEYOND_DIESEL));
    narrow * narrow * (3.0 - 2.0 * narrow) * (1.0 - heavy)
}

/// The paraffins of a usual cut, straight and branched together, in %.
fn usual_content(carbons: f64) -> f64 {
    if carbons < FIRST_RINGS {
        100.0
    } else {
        USUAL_CONTENT_AT_C12 * CONTENT_DECAY.powf(carbons - 12.0)
    }
}

/// The molar mass of an n-alkane over that of its usual cut, which turns a share by moles into one by mass.
fn alkane_over_cut(carbons: f64) -> f64 {
    (14.027 * carbons + 2.016) / (14.0 * carbons - 4.0)
}

/// The mass share of the dead oil that has at least this many carbons.
pub(super) fn mass_from(analysis: &Analysis, carbons: f64) -> f64 {
    mean(&masses_by_carbon(analysis), |own| f64::from(own >= carbons))
}

/// The dead oil as (carbon number, mass), in any one unit.
fn masses_by_carbon(analysis: &Analysis) -> Vec<(f64, f64)> {
    let mut masses = Vec::new();
    for (part, mass) in dead_oil(analysis) {
        match part {
            Part::Cut(cut) => masses.extend(
                split::mass_shares(cut).map(|(carbons, share)| (f64::from(carbons), mass * share)),
            ),
            _ => masses.push((cut_carbons(part.molar_mass()), mass)),
        }
    }
    masses
}

/// The mean by mass of a function of the carbon number.
fn mean(masses: &[(f64, f64)], of: impl Fn(f64) -> f64) -> f64 {
    let total: f64 = masses.iter().map(|(_, mass)| mass).sum();
    let sum: f64 = masses
        .iter()
        .map(|&(carbons, mass)| mass * of(carbons))
        .sum();
    sum / total.max(f64::MIN_POSITIVE)
}

/// The density that a table repeats in each of a fluid's rows.
fn repeated_density(analysis: &Analysis) -> Option<f64> {
    let densities: Vec<f64> = analysis.cuts().filter_map(|cut| cut.density).collect();
    let first = *densities.first()?;
    let is_repeated =
        densities.len() >= CUTS_WITH_ONE_DENSITY && densities.iter().all(|&other| other == first);
    is_repeated.then_some(first)
}
