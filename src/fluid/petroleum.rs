//! What tells a petroleum fluid from a mixture that someone weighed in.

use super::{Fluid, Library, share};

/// With at least this many n-alkanes, the wax is a distribution and not one or two crystals.
const BROAD_WAX: usize = 6;
/// No distillate fuel holds a chain as long as this.
const RESIDUE: u32 = 36;
/// A crude has at least this share of its mass in such chains. A diesel whose curve is continued has about 1e-6.
const LEAST_RESIDUE: f64 = 1e-4;
/// Chains that are less than this share of the oil's mass are only the far end of a formula.
const TRACE: f64 = 1e-8;

/// The mass share of the n-alkanes with at least this many carbons, in the fluid without its gases.
fn mass_of_chains_from(fluid: &Fluid, carbons: u32) -> f64 {
    let mut chains = 0.0;
    let mut oil = f64::MIN_POSITIVE;
    for (component, fraction) in fluid.components.iter().zip(&fluid.fractions) {
        if component.is_gas() {
            continue;
        }
        oil += fraction * component.molar_mass;
        if component.chain().is_some_and(|chain| chain >= carbons) {
            chains += fraction * component.molar_mass;
        }
    }
    chains / oil
}

/// Whether more than a trace of the oil is n-alkanes longer than this.
pub fn has_chains_beyond(fluid: &Fluid, carbons: u32) -> bool {
    mass_of_chains_from(fluid, carbons + 1) > TRACE
}

pub fn has_broad_wax(fluid: &Fluid) -> bool {
    let chains = fluid
        .components
        .iter()
        .filter(|component| component.chain().is_some() && !component.is_gas());
    chains.count() >= BROAD_WAX
}

/// Whether it has a broad wax in cuts, or in some other solvent that is no one compound.
pub fn is_petroleum(fluid: &Fluid) -> bool {
    let library = Library::built_in();
    let mut others = fluid.components.iter().filter(|own| own.chain().is_none());
    has_broad_wax(fluid) && others.any(|own| library.find(&own.name).is_none())
}

/// Whether it is a crude or a condensate with its heavy end, and not a distillate.
/// Cuts count whole, so that no tuning of their n-paraffins changes the kind of fluid.
pub fn is_crude(fluid: &Fluid) -> bool {
    let residue = match fluid.origin.as_deref() {
        Some(origin) if origin.analysis.has_unknown_paraffins() => {
            share::mass_from(&origin.analysis, f64::from(RESIDUE))
        }
        _ => mass_of_chains_from(fluid, RESIDUE),
    };
    residue >= LEAST_RESIDUE && is_petroleum(fluid)
}
