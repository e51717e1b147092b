//! The formulas' values in one fluid at one temperature, with their derivatives.

use super::heat_capacity;
use super::target::{
    HEAT_CAPACITY, MELTING_ENTHALPY, MELTING_TEMPERATURE, TRANSITION_ENTHALPY,
    TRANSITION_TEMPERATURE,
};
use super::{Formulas, Input, Stated, Variable};
use crate::error::Failure;
use crate::fluid::Component;
use crate::math::{Scalar, significant};
use crate::models::parameters::{Declared, Values};
use crate::models::properties::Melting;
use std::cell::RefCell;

/// What one value of a formula is of.
#[derive(Clone, Copy)]
struct Subject<'a, D> {
    /// A pair, or one component twice. Nothing for the whole fluid.
    components: Option<[&'a Component; 2]>,
    temperature: D,
    melting_temperature: D,
    transition_temperature: D,
}

/// The values that formulas give a former. Nothing where its property set's stays.
pub struct Restated<D> {
    pub melting_temperature: Option<D>,
    pub melting_enthalpy: Option<D>,
    pub transition_temperature: Option<D>,
    pub transition_enthalpy: Option<D>,
}

/// The first value that cannot be.
pub struct Fault {
    pub failure: Failure,
    /// Whether it may be possible at another temperature.
    pub is_of_temperature: bool,
}

pub struct Evaluator<'a, D> {
    formulas: &'a Formulas,
    values: Values<'a, D>,
    coefficients: Vec<D>,
    formers: f64,
    temperature: D,
    stack: RefCell<Vec<D>>,
    fault: RefCell<Option<Fault>>,
}

impl<'a, D: Scalar> Evaluator<'a, D> {
    pub fn new(
        formulas: &'a Formulas,
        values: Values<'a, D>,
        formers: usize,
        temperature: D,
    ) -> Self {
        Self {
            formulas,
            values,
            coefficients: formulas
                .coefficients
                .iter()
                .map(|own| values.get(own))
                .collect(),
            formers: formers as f64,
            temperature,
            stack: RefCell::new(Vec::with_capacity(8)),
            fault: RefCell::new(None),
        }
    }

    pub fn take_fault(&self) -> Option<Fault> {
        self.fault.take()
    }

    fn subject<'c>(&self, components: Option<[&'c Component; 2]>) -> Subject<'c, D> {
        Subject {
            components,
            temperature: self.temperature,
            melting_temperature: D::of(0.0),
            transition_temperature: D::of(0.0),
        }
    }

    /// A value that cannot be is held at its bound, so that a search can pass it, and is recorded as the fault.
    fn value(&self, stated: &Stated, subject: &Subject<D>) -> D {
        let of = |at: usize, property: fn(&Component) -> f64| {
            D::of(subject.components.map_or(0.0, |own| property(own[at])))
        };
        let input = |name: usize| match stated.inputs[name] {
            Input::Coefficient(place) => self.coefficients[place],
            Input::Variable(Variable::Carbons | Variable::FirstCarbons) => of(0, |own| own.carbons),
            Input::Variable(Variable::MolarMass | Variable::FirstMolarMass) => {
                of(0, |own| own.molar_mass)
            }
            Input::Variable(Variable::SecondCarbons) => of(1, |own| own.carbons),
            Input::Variable(Variable::SecondMolarMass) => of(1, |own| own.molar_mass),
            Input::Variable(Variable::Formers) => D::of(self.formers),
            Input::Variable(Variable::Temperature) => subject.temperature,
            Input::Variable(Variable::MeltingTemperature) => subject.melting_temperature,
            Input::Variable(Variable::TransitionTemperature) => subject.transition_temperature,
        };
        let (low, high) = stated.target.declared.bounds;
        match stated.formula.evaluate(input, &mut self.stack.borrow_mut()) {
            Some(value) if (low..=high).contains(&value.value()) => value,
            value => {
                let value = value.map_or(f64::NAN, D::value);
                self.record(stated, subject, value);
                D::of(if value > high { high } else { low })
            }
        }
    }

    #[cold]
    fn record(&self, stated: &Stated, subject: &Subject<D>, value: f64) {
        let sees_another = stated.sees(Variable::MeltingTemperature)
            || stated.sees(Variable::TransitionTemperature);
        let is_of_temperature = stated.sees(Variable::Temperature)
            || sees_another && self.formulas.see(Variable::Temperature);
        let mut fault = self.fault.borrow_mut();
        if fault
            .as_ref()
            .is_some_and(|earlier| is_of_temperature || !earlier.is_of_temperature)
        {
            return;
        }
        let Declared {
            name,
            unit,
            bounds: (low, high),
            ..
        } = stated.target.declared;
        let whom = match subject.components {
            Some([first, second]) if first.name == second.name => first.name.to_string(),
            Some([first, second]) => format!("{} with {}", first.name, second.name),
            None => format!("a fluid of {} formers", self.formers),
        };
        let when = if is_of_temperature {
            format!(" at {:.1} K", subject.temperature.value())
        } else {
            String::new()
        };
        let what = if value.is_finite() {
            format!("{} {unit}", significant(value, 5))
                .trim_end()
                .to_owned()
        } else {
            "no finite value".into()
        };
        let failure = Failure::Impossible(format!(
            "the formula for `{name}` gives {what} for {whom}{when}, where {low} to {high} is possible"
        ));
        *fault = Some(Fault {
            failure,
            is_of_temperature,
        });
    }

    /// The formulas of a parameter, the most specific first.
    fn stated(&self, name: &'static str) -> impl Iterator<Item = &'a Stated> + use<'a, D> {
        self.formulas
            .stated
            .iter()
            .rev()
            .map(|own| &**own)
            .filter(move |own| own.key.name == name)
    }

    fn of_component(&self, parameter: &Declared, component: &Component) -> Option<&'a Stated> {
        self.stated(parameter.name).find(|own| {
            own.key
                .components
                .first()
                // A formula that names no component is for the n-alkanes.
                .map_or(component.solute.is_none(), |name| *name == component.name)
        })
    }

    /// A component's melting temperature: the parameter's value if it has one, and else `usual`.
    fn in_force(&self, component: &Component, usual: D) -> D {
        self.values
            .of_component(&MELTING_TEMPERATURE, component)
            .unwrap_or(usual)
    }

    /// `pure` are the property set's own values.
    pub fn of_former(&self, component: &Component, pure: &Melting) -> Restated<D> {
        let mut subject = self.subject(Some([component; 2]));
        let value = |parameter, subject: &Subject<D>| {
            Some(self.value(self.of_component(parameter, component)?, subject))
        };
        let melting_temperature = value(&MELTING_TEMPERATURE, &subject);
        subject.melting_temperature = self.in_force(
            component,
            melting_temperature.unwrap_or(D::of(pure.melting.temperature)),
        );
        let transition_temperature = value(&TRANSITION_TEMPERATURE, &subject);
        subject.transition_temperature =
            transition_temperature.unwrap_or(D::of(pure.transition.temperature));
        Restated {
            melting_temperature,
            melting_enthalpy: value(&MELTING_ENTHALPY, &subject),
            transition_temperature,
            transition_enthalpy: value(&TRANSITION_ENTHALPY, &subject),
        }
    }

    /// The constant ΔCp that takes as much from the driving force as the formula's: its mean over t from T to `melting`,
    /// weighted by 1/T − 1/t.
    pub fn heat_capacity(&self, component: &Component, pure: &Melting<D>, melting: D) -> Option<D> {
        let stated = self.of_component(&HEAT_CAPACITY, component)?;
        let subject = Subject {
            melting_temperature: self.in_force(component, pure.melting.temperature),
            transition_temperature: pure.transition.temperature,
            ..self.subject(Some([component; 2]))
        };
        if !stated.sees(Variable::Temperature) {
            return Some(self.value(stated, &subject));
        }
        let at = |temperature: D| {
            self.value(
                stated,
                &Subject {
                    temperature,
                    ..subject
                },
            )
        };
        Some(if stated.may_be_rough() {
            heat_capacity::mean_of_rough(at, self.temperature, melting)
        } else {
            heat_capacity::mean_of_smooth(at, self.temperature, melting)
        })
    }

    /// Whether some pair's value of the parameter may differ from another's.
    pub fn tells_pairs_apart(&self, parameter: &Declared) -> bool {
        use Variable::*;
        let of_pair = [FirstCarbons, SecondCarbons, FirstMolarMass, SecondMolarMass];
        self.stated(parameter.name).any(|own| {
            !own.key.components.is_empty() || of_pair.iter().any(|&variable| own.sees(variable))
        })
    }

    /// For a parameter whose formula does not tell pairs apart.
    pub fn of_fluid(&self, parameter: &Declared) -> Option<D> {
        Some(self.value(self.stated(parameter.name).next()?, &self.subject(None)))
    }

    /// As [`Values::of_pair`], from the formulas whose keys name at least `named` components.
    pub fn of_pair(
        &self,
        forward: &Declared,
        backward: &Declared,
        [i, j]: [&Component; 2],
        named: usize,
    ) -> Option<(D, bool)> {
        let mut specific = self
            .formulas
            .stated
            .iter()
            .rev()
            .take_while(|own| own.key.components.len() >= named);
        specific.find_map(|own| {
            let ahead = own.key.name == forward.name && own.key.covers(i, j);
            let pair = if ahead { [i, j] } else { [j, i] };
            (ahead || own.key.name == backward.name && own.key.covers(j, i))
                .then(|| (self.value(own, &self.subject(Some(pair))), ahead))
        })
    }
}
