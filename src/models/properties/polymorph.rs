//! Our own set: measured values where there are any, and otherwise those of Coutinho et al. 2006. Even chains have a
//! pure crystal of their own, and solvents can freeze.

use super::coutinho2006::coutinho2006;
use super::melting::{Change, Melting};
use super::source::{Crystals, Source};
use crate::fluid::Component;
use crate::fluid::units::CALORIE;
use crate::math::Scalar;
use crate::models::crystal::{Crystal, Form, Step};
use crate::models::parameters::Declared;

pub const HEAT_CAPACITY: Declared = Declared::global(
    "heat_capacity",
    0.0,
    (-5.0, 12.0),
    "J/(mol K)",
    "Cp(liquid) − Cp(ordered solid), per carbon",
);
pub const MONOCLINIC_GAP: Declared = Declared::global(
    "monoclinic_gap",
    0.38,
    (-1.0, 1.5),
    "",
    "how far an even chain's transition lies from the odd chains' towards the melting point",
);
pub const MONOCLINIC_ENTHALPY: Declared = Declared::global(
    "monoclinic_enthalpy",
    4000.0,
    (-2e4, 4e4),
    "J/mol",
    "extra transition enthalpy of a pure even chain above C20",
);
pub const EVEN_ROTATOR_SHIFT: Declared = Declared::global(
    "even_rotator_shift",
    0.0,
    (-5.0, 5.0),
    "K",
    "added to the unobservable rotator melting point of even chains up to C20",
);

/// The two phase changes of an odd chain.
struct OddChain {
    carbons: u32,
    melting: Change,
    transition: Change,
}

/// Measured by Finke et al., JACS 76 (1954) 333.
const MEASURED_ODD: [OddChain; 4] = [
    OddChain {
        carbons: 9,
        melting: Change {
            temperature: 219.659,
            enthalpy: 3697.0 * CALORIE,
        },
        transition: Change {
            temperature: 217.2,
            enthalpy: 1501.0 * CALORIE,
        },
    },
    OddChain {
        carbons: 11,
        melting: Change {
            temperature: 247.592,
            enthalpy: 5301.0 * CALORIE,
        },
        transition: Change {
            temperature: 236.6,
            enthalpy: 1639.0 * CALORIE,
        },
    },
    OddChain {
        carbons: 13,
        melting: Change {
            temperature: 267.792,
            enthalpy: 6812.0 * CALORIE,
        },
        transition: Change {
            temperature: 255.0,
            enthalpy: 1831.0 * CALORIE,
        },
    },
    OddChain {
        carbons: 15,
        melting: Change {
            temperature: 283.108,
            enthalpy: 8268.0 * CALORIE,
        },
        transition: Change {
            temperature: 270.9,
            enthalpy: 2191.0 * CALORIE,
        },
    },
];

/// The triclinic crystal of an even chain. To C16 from Finke et al.; C18 and C20 from the CRC
/// Handbook, as tabulated in the `chemicals` package.
pub fn triclinic(carbons: u32) -> Option<Change> {
    let (temperature, enthalpy) = match carbons {
        10 => (243.512, 6863.0 * CALORIE),
        12 => (263.589, 8804.0 * CALORIE),
        14 => (279.027, 10772.0 * CALORIE),
        16 => (291.34, 12753.0 * CALORIE),
        18 => (301.32, 61_700.0),
        20 => (309.63, 69_900.0),
        _ => return None,
    };
    Some(Change {
        temperature,
        enthalpy,
    })
}

/// Tm, ΔHm, Ttr and ΔHtr of the chain with `n` carbons, in K and J/mol.
fn polymorph(n: f64) -> [f64; 4] {
    if let Some(chain) = MEASURED_ODD
        .iter()
        .find(|chain| f64::from(chain.carbons) == n)
    {
        return [
            chain.melting.temperature,
            chain.melting.enthalpy,
            chain.transition.temperature,
            chain.transition.enthalpy,
        ];
    }
    let [tm, hm, ttr, htr] = coutinho2006(n);
    // The published ΔHm jumps at C42. Past C36 its share of the total is held instead, and the
    // transition is not allowed above the melting point.
    let [_, last_hm, _, last_htr] = coutinho2006(36.0);
    let melting = if n > 36.0 {
        (hm + htr) * last_hm / (last_hm + last_htr)
    } else {
        hm
    };
    [tm, melting, ttr.min(tm), hm + htr - melting]
}

pub struct Set;

/// The values of the set's parameters.
struct Own<D> {
    /// Cp(liquid) − Cp(ordered solid) per carbon, in J/(mol K).
    heat_capacity: D,
    /// The share of the way from the odd chains' transition to the melting point at which an even chain's lies.
    monoclinic_gap: D,
    /// The extra transition enthalpy of a pure even chain above C20, in J/mol.
    monoclinic_enthalpy: D,
    /// Added to the rotator melting point of even chains up to C20, in K.
    even_rotator_shift: D,
}

impl<D: Scalar> Own<D> {
    /// Names the values of [`Set::PARAMETERS`]. A set that builds on this one lists further ones after them.
    fn of(crystals: &Crystals<D>) -> Self {
        let [
            heat_capacity,
            monoclinic_gap,
            monoclinic_enthalpy,
            even_rotator_shift,
            ..,
        ] = crystals.own[..]
        else {
            unreachable!("each parameter of the set has a value")
        };
        Self {
            heat_capacity,
            monoclinic_gap,
            monoclinic_enthalpy,
            even_rotator_shift,
        }
    }

    /// The rotator's heat capacity is close to the liquid's, so all of ΔCp belongs to the ordering step.
    fn ordering(&self, component: &Component, step: Step<D>) -> Step<D> {
        step.with_heat_capacity(self.heat_capacity * component.carbons)
    }
}

impl Source for Set {
    const PARAMETERS: &'static [&'static Declared] = &[
        &HEAT_CAPACITY,
        &MONOCLINIC_GAP,
        &MONOCLINIC_ENTHALPY,
        &EVEN_ROTATOR_SHIFT,
    ];
    const SOLUTION: Form = Form::Orthorhombic;

    fn correlate(carbons: f64, _: f64) -> Option<[f64; 4]> {
        (carbons >= 9.0).then(|| polymorph(carbons))
    }

    fn rotator<D: Scalar>(
        crystals: &Crystals<D>,
        component: &Component,
        pure: &Melting<D>,
    ) -> Crystal<D> {
        let melting = match triclinic(component.carbons as u32) {
            // The melting point that a user measures or replaces is that of the triclinic crystal.
            Some(measured) => {
                let mut temperature =
                    Own::of(crystals).even_rotator_shift + pure.melting.temperature;
                if pure.has_stated_melting_point {
                    // The rotator keeps its distance from the triclinic crystal, and never melts above it.
                    temperature -= measured.temperature - polymorph(component.carbons)[0];
                    if temperature.value() > pure.melting.temperature.value() {
                        temperature = pure.melting.temperature;
                    }
                }
                crystals.step(temperature, pure.melting.enthalpy)
            }
            None => crystals.melting(component, pure.melting),
        };
        Crystal::new(melting, None)
    }

    fn in_solution<D: Scalar>(
        crystals: &Crystals<D>,
        component: &Component,
        pure: &Melting<D>,
    ) -> Crystal<D> {
        let transition = crystals
            .transition(pure)
            .map(|step| Own::of(crystals).ordering(component, step));
        Crystal {
            transition,
            ..Self::rotator(crystals, component, pure)
        }
    }

    fn pure<D: Scalar>(
        crystals: &Crystals<D>,
        component: &Component,
        pure: &Melting<D>,
        among_solutions: bool,
    ) -> Option<(Form, Crystal<D>)> {
        let own = Own::of(crystals);
        let carbons = component.carbons as u32;
        if let Some(measured) = triclinic(carbons) {
            let mut change = measured.lifted();
            if pure.has_stated_melting_point {
                change.temperature = pure.melting.temperature;
            }
            if pure.has_stated_enthalpy {
                let [_, usual_melting, _, usual_transition] = polymorph(component.carbons);
                change.enthalpy += pure.melting.enthalpy + pure.transition.enthalpy
                    - (usual_melting + usual_transition);
            }
            return Some((
                Form::Triclinic,
                Crystal::new(
                    own.ordering(component, crystals.melting(component, change)),
                    None,
                ),
            ));
        }
        if carbons.is_multiple_of(2) {
            let Change {
                temperature,
                enthalpy,
            } = pure.transition;
            let warmer = own.monoclinic_gap * (pure.melting.temperature - temperature);
            let transition = own.ordering(
                component,
                crystals.step(warmer + temperature, own.monoclinic_enthalpy + enthalpy),
            );
            let rotator = Self::rotator(crystals, component, pure);
            return Some((
                Form::Monoclinic,
                Crystal {
                    transition: Some(transition),
                    reverts: !among_solutions,
                    ..rotator
                },
            ));
        }
        (!among_solutions).then(|| {
            (
                Form::Pure,
                Crystal {
                    reverts: true,
                    ..Self::in_solution(crystals, component, pure)
                },
            )
        })
    }

    fn solvent<D: Scalar>(crystals: &Crystals<D>, component: &Component) -> Option<Crystal<D>> {
        let (temperature, enthalpy) = component.freezing?;
        if component.chain().is_some() {
            return None;
        }
        let (temperature, enthalpy) = crystals.replaced(
            component,
            Change {
                temperature,
                enthalpy,
            }
            .lifted(),
        );
        Some(Crystal::new(Step::new(temperature, enthalpy), None))
    }
}
