//! Provost et al., Rev. IFP 53 (1998) 27, doi:10.2516/ogst:1998005, Table 1: n-C26 and n-C28, with heat capacities.

use super::melting::Melting;
use super::source::{Crystals, Source};
use crate::fluid::Component;
use crate::math::Scalar;
use crate::models::crystal::{Crystal, Form, HeatCapacity};
use crate::models::parameters::Declared;

pub struct Set;

/// In K, J/mol and J/(mol K).
struct Alkane {
    /// Tm, ΔHm, Ttr and ΔHtr of the pure crystal.
    pure: [f64; 4],
    /// Tm and ΔHm of the β″ form.
    beta: [f64; 2],
    liquid_heat_capacity: f64,
    rotator_heat_capacity: f64,
    /// Einstein's N of the pure crystal.
    oscillators: f64,
}

const C26: Alkane = Alkane {
    pure: [329.4, 58_700.0, 325.9, 32_900.0],
    beta: [327.0, 82e3],
    liquid_heat_capacity: 850.0,
    rotator_heat_capacity: 1363.0,
    oscillators: 165.6,
};
const C28: Alkane = Alkane {
    pure: [333.9, 61_900.0, 330.5, 33_400.0],
    beta: [332.4, 88e3],
    liquid_heat_capacity: 930.0,
    rotator_heat_capacity: 1374.0,
    oscillators: 161.0,
};
const BETA_OSCILLATORS: f64 = 194.5;

/// Far below the paper's data its heat capacities would melt the wax again, so they stop at 250 K.
fn einstein<D>(oscillators: f64) -> HeatCapacity<D> {
    HeatCapacity::Einstein {
        oscillators,
        theta: 1553.0,
        coldest: 250.0,
    }
}

fn alkane(carbons: f64) -> &'static Alkane {
    if carbons == 26.0 { &C26 } else { &C28 }
}

impl Source for Set {
    const PARAMETERS: &'static [&'static Declared] = &[];
    const SOLUTION: Form = Form::BetaDoublePrime;

    fn correlate(carbons: f64, _: f64) -> Option<[f64; 4]> {
        [26.0, 28.0]
            .contains(&carbons)
            .then(|| alkane(carbons).pure)
    }

    fn in_solution<D: Scalar>(
        crystals: &Crystals<D>,
        component: &Component,
        _: &Melting<D>,
    ) -> Crystal<D> {
        let &Alkane {
            beta: [temperature, enthalpy],
            liquid_heat_capacity,
            ..
        } = alkane(component.carbons);
        let melting = crystals
            .step(D::of(temperature), D::of(enthalpy))
            .with_heat_capacity(D::of(liquid_heat_capacity));
        Crystal {
            heat_capacity: einstein(BETA_OSCILLATORS),
            ..Crystal::new(melting, None)
        }
    }

    fn pure<D: Scalar>(
        crystals: &Crystals<D>,
        component: &Component,
        pure: &Melting<D>,
        _: bool,
    ) -> Option<(Form, Crystal<D>)> {
        let own = alkane(component.carbons);
        let on_melting = D::of(own.liquid_heat_capacity - own.rotator_heat_capacity);
        let crystal = Crystal {
            melting: crystals
                .melting(component, pure.melting)
                .with_heat_capacity(on_melting),
            transition: crystals
                .transition(pure)
                .map(|step| step.with_heat_capacity(D::of(own.rotator_heat_capacity))),
            reverts: true,
            heat_capacity: einstein(own.oscillators),
        };
        Some((Form::Pure, crystal))
    }
}
