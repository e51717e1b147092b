//! What tells a petroleum fluid from a mixture that someone weighed in.

use super::{Fluid, Library};

/// With at least this many n-alkanes, the wax is a distribution and not one or two crystals.
const BROAD_WAX: usize = 6;
/// No distillate fuel holds a chain as long as this.
const RESIDUE: u32 = 36;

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
pub fn is_crude(fluid: &Fluid) -> bool {
    let longest = fluid.components.last().and_then(|own| own.chain());
    longest.is_some_and(|chain| chain >= RESIDUE) && is_petroleum(fluid)
}
