//! Our own set with heat capacities from calorimetry, and with pure crystals of the n-alkanes that are too short for a wax.

use super::melting::{Change, Melting};
use super::polymorph::{
    self, EVEN_ROTATOR_SHIFT, HEAT_CAPACITY, MONOCLINIC_ENTHALPY, MONOCLINIC_GAP,
};
use super::source::{Crystals, Source};
use crate::fluid::Component;
use crate::fluid::units::CALORIE;
use crate::math::Scalar;
use crate::models::crystal::{Crystal, Form, Step};
use crate::models::parameters::Declared;

// `scripts/heat_capacities.py` derives the three defaults. None is fitted to a mixture.
const PER_CARBON: Declared = Declared {
    default: Some(6.3),
    ..HEAT_CAPACITY
};
const OF_ENDS: Declared = Declared::global(
    "heat_capacity_ends",
    16.0,
    (-50.0, 100.0),
    "J/(mol K)",
    "the part of that difference which every chain has",
);
const RISE: Declared = Declared::global(
    "heat_capacity_rise",
    0.026,
    (-0.1, 0.2),
    "J/(mol K²)",
    "its growth with each kelvin of cooling, per carbon",
);
const OF_ROTATOR: Declared = Declared::global(
    "rotator_heat_capacity",
    0.0,
    (-1.0, 1.5),
    "",
    "the share of that difference which lies between the liquid and the rotator",
);

/// Measured by Finke et al., JACS 76 (1954) 333 for C8; otherwise from the CRC Handbook, as the `chemicals` package has it.
fn light(carbons: u32) -> Option<Change> {
    let (temperature, enthalpy) = match carbons {
        6 => (178.075, 13_080.0),
        7 => (182.15, 14_030.0),
        8 => (216.375, 4957.0 * CALORIE),
        _ => return None,
    };
    Some(Change {
        temperature,
        enthalpy,
    })
}

/// The parameters of ΔCp = Cp(liquid) − Cp(ordered solid).
struct HeatCapacities<D> {
    /// The part that each carbon adds, in J/(mol K).
    per_carbon: D,
    /// The part that every chain has, in J/(mol K).
    of_ends: D,
    /// The growth with each kelvin of cooling, per carbon, in J/(mol K²).
    rise: D,
    /// The share of ΔCp that lies between the liquid and the rotator.
    rotator_share: D,
}

impl<D: Scalar> HeatCapacities<D> {
    /// Names the values of [`Set::PARAMETERS`] that concern ΔCp.
    fn of(crystals: &Crystals<D>) -> Self {
        let [per_carbon, .., of_ends, rise, rotator_share] = crystals.own[..] else {
            unreachable!("each parameter of the set has a value")
        };
        Self {
            per_carbon,
            of_ends,
            rise,
            rotator_share,
        }
    }

    /// Gives a step its `share` of ΔCp.
    fn cooled(&self, step: Step<D>, share: D, component: &Component) -> Step<D> {
        let per_carbon = self.per_carbon * share;
        let of_ends = self.of_ends * share;
        let rise = self.rise * share;
        step.with_heat_capacity(per_carbon * component.carbons + of_ends)
            .with_rise(rise * component.carbons)
    }

    /// Shares the whole of ΔCp among the steps of an ordered crystal.
    fn ordered(&self, crystal: Crystal<D>, component: &Component) -> Crystal<D> {
        let of_melting = if crystal.transition.is_some() {
            self.rotator_share
        } else {
            D::of(1.0)
        };
        Crystal {
            melting: self.cooled(crystal.melting, of_melting, component),
            transition: crystal
                .transition
                .map(|step| self.cooled(step, -of_melting + 1.0, component)),
            ..crystal
        }
    }
}

pub struct Set;

impl Source for Set {
    /// The first four are those of the set that this one builds on. [`HeatCapacities::of`] relies on the order.
    const PARAMETERS: &'static [&'static Declared] = &[
        &PER_CARBON,
        &MONOCLINIC_GAP,
        &MONOCLINIC_ENTHALPY,
        &EVEN_ROTATOR_SHIFT,
        &OF_ENDS,
        &RISE,
        &OF_ROTATOR,
    ];
    const SOLUTION: Form = Form::Orthorhombic;

    fn correlate(carbons: f64, molar_mass: f64) -> Option<[f64; 4]> {
        polymorph::Set::correlate(carbons, molar_mass)
    }

    fn rotator<D: Scalar>(
        crystals: &Crystals<D>,
        component: &Component,
        pure: &Melting<D>,
    ) -> Crystal<D> {
        let crystal = polymorph::Set::rotator(crystals, component, pure);
        let capacities = HeatCapacities::of(crystals);
        Crystal {
            melting: capacities.cooled(crystal.melting, capacities.rotator_share, component),
            ..crystal
        }
    }

    fn in_solution<D: Scalar>(
        crystals: &Crystals<D>,
        component: &Component,
        pure: &Melting<D>,
    ) -> Crystal<D> {
        let crystal = polymorph::Set::in_solution(crystals, component, pure);
        HeatCapacities::of(crystals).ordered(crystal, component)
    }

    fn pure<D: Scalar>(
        crystals: &Crystals<D>,
        component: &Component,
        pure: &Melting<D>,
        among_solutions: bool,
    ) -> Option<(Form, Crystal<D>)> {
        let (form, crystal) = polymorph::Set::pure(crystals, component, pure, among_solutions)?;
        let crystal = HeatCapacities::of(crystals).ordered(crystal, component);
        Some((form, crystal))
    }

    fn solvent<D: Scalar>(crystals: &Crystals<D>, component: &Component) -> Option<Crystal<D>> {
        let Some(change) = component.chain().and_then(light) else {
            return polymorph::Set::solvent(crystals, component);
        };
        let crystal = Crystal::new(crystals.melting(component, change.lifted()), None);
        Some(HeatCapacities::of(crystals).ordered(crystal, component))
    }
}
