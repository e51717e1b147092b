//! What a source of pure properties provides, and the crystals that most sources make of them.

use super::melting::{Change, Melting};
use crate::fluid::Component;
use crate::fluid::units::R;
use crate::math::Scalar;
use crate::models::crystal::{Crystal, Form, HeatCapacity, Step};
use crate::models::parameters::{Declared, Scope, Values};
use crate::models::sample::GAS_SHIFT;

const SHIFT: Declared = Declared::global(
    "temperature_shift",
    0.0,
    (-50.0, 50.0),
    "K",
    "added to every n-alkane's melting and transition temperature",
);

const ENTHALPY_SCALE: Declared = Declared::global(
    "enthalpy_scale",
    1.0,
    (0.1, 5.0),
    "",
    "multiplies every n-alkane's melting and transition enthalpy",
);
const MELTING_TEMPERATURE: Declared = Declared::optional(
    "melting_temperature",
    Scope::Component,
    (100.0, 600.0),
    "K",
    "replaces a component's melting temperature",
);
const MELTING_ENTHALPY: Declared = Declared::optional(
    "melting_enthalpy",
    Scope::Component,
    (100.0, 1e6),
    "J/mol",
    "replaces a component's melting enthalpy",
);
const PEDERSEN: Declared = Declared::global(
    "pedersen_heat_capacity",
    0.0,
    (0.0, 2.0),
    "",
    "multiplies Pedersen's ΔCp; 1 turns it on",
);

/// The parameters that tune any source.
pub const ADJUSTMENTS: &[&Declared] = &[
    &SHIFT,
    &GAS_SHIFT,
    &ENTHALPY_SCALE,
    &MELTING_TEMPERATURE,
    &MELTING_ENTHALPY,
];

/// a in Pedersen's ΔCp = M (a + b T), in J/(g K).
const PEDERSEN_CONSTANT: f64 = 1.26957;
/// b in Pedersen's ΔCp = M (a + b T), in J/(g K²).
const PEDERSEN_SLOPE: f64 = -1.94014e-3;

/// Only `correlate` is required.
pub trait Source {
    /// The parameters that the source has besides [`ADJUSTMENTS`].
    const PARAMETERS: &'static [&'static Declared] = &[&PEDERSEN];
    const SOLUTION: Form = Form::Solution;

    /// Tm, ΔHm, Ttr and ΔHtr, in K and J/mol. Nothing outside the source's range.
    fn correlate(carbons: f64, molar_mass: f64) -> Option<[f64; 4]>;

    /// The melting step alone.
    fn rotator<D: Scalar>(
        crystals: &Crystals<D>,
        component: &Component,
        pure: &Melting<D>,
    ) -> Crystal<D> {
        let mut crystal = Crystal::new(crystals.melting(component, pure.melting), None);
        if let Some(factor) = crystals.pedersen {
            let per_mole = factor * component.molar_mass;
            crystal.melting = crystal
                .melting
                .with_heat_capacity(per_mole * PEDERSEN_CONSTANT);
            crystal.heat_capacity = HeatCapacity::Sloped(per_mole * (PEDERSEN_SLOPE / R));
        }
        crystal
    }

    /// The reference state of a component in a solid solution: it has melted and undergone its transition.
    fn in_solution<D: Scalar>(
        crystals: &Crystals<D>,
        component: &Component,
        pure: &Melting<D>,
    ) -> Crystal<D> {
        Crystal {
            transition: crystals.transition(pure),
            ..Self::rotator(crystals, component, pure)
        }
    }

    /// The pure crystal. `among_solutions` says that solid solutions compete with it: a crystal that is merely their
    /// pure limit is then left out.
    fn pure<D: Scalar>(
        crystals: &Crystals<D>,
        component: &Component,
        pure: &Melting<D>,
        among_solutions: bool,
    ) -> Option<(Form, Crystal<D>)> {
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

    /// The crystal of a solvent that freezes.
    fn solvent<D: Scalar>(_: &Crystals<D>, _: &Component) -> Option<Crystal<D>> {
        None
    }
}

/// The values that adjust a source's properties, looked up once.
pub struct Crystals<'a, D> {
    values: Values<'a, D>,
    overridden: bool,
    shift: D,
    scale: D,
    pedersen: Option<D>,
    /// The values of [`Source::PARAMETERS`], in their order.
    pub own: Vec<D>,
}

impl<'a, D: Scalar> Crystals<'a, D> {
    pub fn new(values: Values<'a, D>, own: &[&Declared]) -> Self {
        Self {
            values,
            overridden: values
                .given(&MELTING_TEMPERATURE)
                .or(values.given(&MELTING_ENTHALPY))
                .is_some(),
            shift: values.get(&SHIFT),
            scale: values.get(&ENTHALPY_SCALE),
            pedersen: values.given(&PEDERSEN),
            own: own.iter().map(|parameter| values.get(parameter)).collect(),
        }
    }

    /// `loading` runs from 0 for a dead oil to 1 for a live one. It is asked for only if it matters.
    pub fn under_gas(mut self, loading: impl FnOnce() -> f64) -> Self {
        if let Some(shift) = self.values.given(&GAS_SHIFT) {
            self.shift += shift * loading();
        }
        self
    }

    /// An n-alkane's phase change, shifted and scaled.
    pub fn step(&self, temperature: D, enthalpy: D) -> Step<D> {
        Step::new(temperature + self.shift, enthalpy * self.scale)
    }

    /// The component's melting temperature and enthalpy, after any replacement by the user.
    pub fn replaced(&self, component: &Component, change: Change<D>) -> (D, D) {
        let given = |parameter| {
            self.overridden
                .then(|| self.values.of_component(parameter, component))
                .flatten()
        };
        (
            given(&MELTING_TEMPERATURE).unwrap_or(change.temperature),
            given(&MELTING_ENTHALPY).unwrap_or(change.enthalpy),
        )
    }

    pub fn melting(&self, component: &Component, change: Change<D>) -> Step<D> {
        let (temperature, enthalpy) = self.replaced(component, change);
        self.step(temperature, enthalpy)
    }

    pub fn transition(&self, pure: &Melting<D>) -> Option<Step<D>> {
        let Change {
            temperature,
            enthalpy,
        } = pure.transition;
        (enthalpy.value() != 0.0 || pure.has_stated_enthalpy)
            .then(|| self.step(temperature, enthalpy))
    }
}
