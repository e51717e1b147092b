//! Formulas that name a component on which they do nothing.

use crate::fluid::{Component, Fluid};
use crate::models::Model;
use crate::models::liquid::FluidPart;
use crate::models::parameters::Key;

impl Model {
    /// For each formula whose components the fluid has, and which has no effect on them, a sentence that says why.
    pub(crate) fn idle_formulas(&self, fluid: &Fluid) -> Vec<String> {
        let idle = |key: &Key| {
            let named = key
                .components
                .iter()
                .map(|name| Some(&*fluid.components[fluid.position(name)?]));
            let why = self.why_idle(key, &named.collect::<Option<Vec<_>>>()?)?;
            Some(format!("the formula for `{key}` is not used, since {why}"))
        };
        self.formulas.keys().filter_map(idle).collect()
    }

    fn why_idle(&self, key: &Key, named: &[&Component]) -> Option<String> {
        let is_former = |own: &Component| {
            !own.is_gas()
                && own
                    .chain()
                    .is_some_and(|carbons| carbons >= self.lightest_former)
        };
        let other = named.iter().find(|own| !is_former(own));
        let states_enthalpy = self
            .formulas
            .keys()
            .any(|own| own.name == "transition_enthalpy" && own.components == key.components);
        match (key.name, other) {
            ("kij", _) => {
                let has_no_gas = named.len() == 2 && named.iter().all(|own| !own.is_gas());
                (self.fluid == FluidPart::Joined && has_no_gas)
                    .then(|| "the `joined` liquid has a kij only with a gas".into())
            }
            ("xi" | "solid_a" | "solid_b", Some(own)) => {
                Some(format!("{} enters no solid solution", own.name))
            }
            (
                "melting_temperature"
                | "melting_enthalpy"
                | "transition_temperature"
                | "transition_enthalpy"
                | "heat_capacity",
                Some(own),
            ) => match own.solute {
                None => Some(format!(
                    "{} is neither a former nor a solute of your own; a solvent's melting takes values under `parameters`",
                    own.name
                )),
                Some(solute)
                    if key.name == "transition_temperature"
                        && solute.transition.is_none()
                        && !states_enthalpy =>
                {
                    Some(format!("{} has no transition enthalpy", own.name))
                }
                Some(_) => None,
            },
            _ => None,
        }
    }
}
