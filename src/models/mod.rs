//! Pure properties, activity models, the equation of state, and the presets that combine them.

pub mod accuracy;
mod activity;
pub mod crystal;
pub mod formulas;
mod ideal;
pub mod liquid;
pub mod parameters;
pub mod presets;
pub mod pressure;
pub mod properties;
pub mod sample;
pub mod solid;
pub mod solute;
pub mod support;
mod system;
#[cfg(test)]
mod tests;

pub use activity::{Activity, Density};
pub use system::{FLUID, System};

use crate::error::{Error, Failure, Result};
use crate::fluid::characterise::Edition;
use crate::fluid::{Fluid, Library};
use formulas::Formulas;
use indexmap::IndexMap;
use liquid::FluidPart;
use parameters::{Declared, Key};
use pressure::PressureRule;
use properties::PropertySet;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use solid::SolidPart;
use std::ops::Range;

/// A model as campaigns and parameter files write it: a preset, and whatever differs from it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Parts {
    /// The preset to start from. Default `polymorph`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub preset: Option<String>,
    pub fluid: Option<FluidPart>,
    /// The kinds of solid that compete.
    pub solids: Option<Vec<SolidPart>>,
    pub properties: Option<PropertySet>,
    /// Carbon number of the shortest n-alkane that crystallises.
    pub lightest_former: Option<u32>,
    pub pressure: Option<PressureRule>,
    /// Correlations of your own, such as `melting_temperature: a*ln(M) + b`. Each coefficient needs a value in `parameters`.
    ///
    /// Of each former, from `n` and `M` (g/mol): `melting_temperature` and `transition_temperature` (K), `melting_enthalpy` and
    /// `transition_enthalpy` (J/mol), and `heat_capacity` (J/(mol K), liquid less solid). Of each pair, from `n_i`, `n_j`, `M_i` and
    /// `M_j`: `xi`, `kij`, `nrtl_alpha`, and `nrtl_dg12`, `nrtl_dg21`, `margules_a`, `margules_b`, `wilson_dl12`, `wilson_dl21`,
    /// `uniquac_du12`, `uniquac_du21`, `solid_a` and `solid_b` (J/mol). All see `formers` and `T` (K). `NAME/n-C28/n-C7` is of one pair.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub formulas: IndexMap<String, formulas::Text>,
    /// Values by name. `waxfit models` lists the names.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub parameters: IndexMap<String, f64>,
}

/// A wax model: a choice of fluid, solids, pure properties and pressure rule, with its parameters.
#[derive(Debug, Clone)]
pub struct Model {
    pub(crate) preset: &'static str,
    pub(crate) fluid: FluidPart,
    pub(crate) solids: Vec<SolidPart>,
    pub(crate) properties: PropertySet,
    pub(crate) lightest_former: u32,
    pub(crate) pressure: PressureRule,
    pub(crate) formulas: Formulas,
    /// The parameters that have values, from general to specific.
    pub(crate) keys: Vec<Key>,
    pub(crate) values: Vec<f64>,
    /// The rules by which it expects cuts to be completed.
    pub(crate) edition: Edition,
    pub(crate) support: &'static [support::Limit],
}

impl Model {
    /// One name for each preset.
    pub fn presets() -> impl Iterator<Item = &'static str> {
        presets::distinct()
    }

    /// A named model, such as `polymorph` or `coutinho2000`.
    pub fn preset(name: &str) -> Result<Self> {
        Self::from_parts(
            &Parts {
                preset: Some(name.into()),
                ..Parts::default()
            },
            &Library::built_in(),
        )
    }

    /// The ways in which a prediction goes beyond the measurements that the model was fitted to.
    pub fn cautions(&self, fluid: &Fluid, pressure: crate::Pressure) -> Vec<&'static str> {
        let extent = support::Extent::of(fluid, pressure.mpa());
        self.support
            .iter()
            .filter(|limit| (limit.is_passed)(&extent))
            .map(|limit| limit.warning)
            .collect()
    }

    #[cfg(test)]
    pub fn set(&mut self, name: &str, value: f64) -> Result<()> {
        self.set_all([(name, value)], &Library::built_in())
    }

    pub(crate) fn from_parts(parts: &Parts, library: &Library) -> Result<Self> {
        Self::in_edition(parts, None, library)
    }

    /// With an earlier release's rules for cuts and its instruments, unless the preset's own are older still.
    pub(crate) fn in_edition(
        parts: &Parts,
        edition: Option<Edition>,
        library: &Library,
    ) -> Result<Self> {
        let name = parts.preset.as_deref().unwrap_or(presets::DEFAULT);
        let preset = presets::named(name)?;
        let mut model = Self {
            preset: preset.name,
            fluid: parts.fluid.unwrap_or(preset.fluid),
            solids: parts.solids.clone().unwrap_or(preset.solids.to_vec()),
            properties: parts.properties.unwrap_or(preset.properties),
            lightest_former: parts.lightest_former.unwrap_or(preset.lightest_former),
            pressure: parts.pressure.unwrap_or(preset.pressure),
            formulas: Formulas::default(),
            keys: Vec::new(),
            values: Vec::new(),
            edition: edition.map_or(preset.edition, |edition| edition.min(preset.edition)),
            support: preset.support,
        };
        if model.solids.is_empty()
            || (1..model.solids.len()).any(|i| model.solids[..i].contains(&model.solids[i]))
        {
            return Err(Error::input(
                "`solids` is empty or repeats a solid",
                "list each kind once, like `solids: [uniquac]`",
            ));
        }
        if model.lightest_former < 5 {
            return Err(Error::input(
                "`lightest_former` is below 5",
                "gases do not crystallise; give 5 or more",
            ));
        }
        let fitted =
            presets::values_in(preset.regressed).chain(presets::instruments(model.edition));
        // A part that was swapped out takes its values with it.
        let declared = model.declared();
        let applies = |name: &str| {
            declared
                .iter()
                .any(|parameter| name.split('/').next() == Some(parameter.name))
        };
        model.set_all(
            preset
                .parameters
                .iter()
                .copied()
                .chain(fitted)
                .filter(|(name, _)| applies(name)),
            library,
        )?;
        if !parts.formulas.is_empty() {
            model.take_formulas(Formulas::parse(
                &parts.formulas,
                &declared,
                &parts.parameters,
                library,
            )?)?;
        }
        model.set_all(
            parts
                .parameters
                .iter()
                .map(|(name, &value)| (name.as_str(), value)),
            library,
        )?;
        Ok(model)
    }

    /// The formulas take the place of the values that they cover.
    fn take_formulas(&mut self, formulas: Formulas) -> Result<()> {
        let states = |name: &str| {
            formulas.keys().any(|key| {
                key.name == name && key.components.iter().all(|own| own.starts_with("n-C"))
            })
        };
        let lacks_transition = self
            .properties
            .of_alkane(28)
            .is_some_and(|pure| pure.transition.enthalpy == 0.0);
        if states("transition_temperature") && !states("transition_enthalpy") && lacks_transition {
            return Err(Error::input(
                format!(
                    "`transition_temperature` has no effect, since the `{}` properties have no transition",
                    self.properties.name()
                ),
                "give a formula for transition_enthalpy too",
            ));
        }
        self.remove(|old| {
            formulas.replacing(old).is_some() || formulas.keys().any(|key| key.includes(old))
        });
        self.formulas = formulas;
        Ok(())
    }

    /// Whether it is its preset, but for what describes the sample or the instrument.
    pub(crate) fn is_preset(&self) -> bool {
        let own = |model: &Self| {
            let mut parts = model.to_parts();
            parts
                .parameters
                .retain(|name, _| !sample::is_of_recipe(name) && !sample::is_of_instrument(name));
            parts
        };
        Self::preset(self.preset)
            .is_ok_and(|preset| own(&preset) == own(self) && preset.edition == self.edition)
    }

    /// Everything needed to build this model again, whatever its preset later becomes.
    pub(crate) fn to_parts(&self) -> Parts {
        Parts {
            preset: Some(self.preset.into()),
            fluid: Some(self.fluid),
            solids: Some(self.solids.clone()),
            properties: Some(self.properties),
            lightest_former: Some(self.lightest_former),
            pressure: Some(self.pressure),
            formulas: self.formulas.texts(),
            parameters: self
                .keys
                .iter()
                .map(Key::to_string)
                .zip(self.values.iter().copied())
                .collect(),
        }
    }

    pub(crate) fn declared(&self) -> Vec<&'static Declared> {
        let solids = self.solids.iter().flat_map(|solid| solid.parameters());
        let parts = solids
            .chain(self.fluid.parameters())
            .chain(self.pressure.parameters())
            .copied();
        let mut declared: Vec<&Declared> = Vec::new();
        for parameter in parts.chain(self.properties.parameters()).chain(
            [
                sample::RECIPE,
                sample::INSTRUMENTS,
                self.formulas.coefficients(),
            ]
            .concat(),
        ) {
            if declared.iter().all(|known| known.name != parameter.name) {
                declared.push(parameter);
            }
        }
        declared
    }

    /// Parses a name such as `kij/C1/decane`.
    pub(crate) fn key(&self, text: &str, library: &Library) -> Result<(Key, &'static Declared)> {
        Key::parse(text, "parameter", &self.declared(), library)
    }

    /// Refuses names that mean one and the same value, such as `kij/C1/C10` and `kij/decane/methane`.
    pub(crate) fn check_distinct<'a>(
        &self,
        names: impl IntoIterator<Item = &'a str>,
        library: &Library,
    ) -> Result<()> {
        let mut seen: Vec<(Key, &str)> = Vec::new();
        for name in names {
            let (key, declared) = self.key(name, library)?;
            let mirrored = declared.mirrored(&key);
            if let Some((_, earlier)) = seen
                .iter()
                .find(|(old, _)| *old == key || Some(old) == mirrored.as_ref())
            {
                return Err(Error::input(
                    format!("`{name}` is given twice: it is the same parameter as `{earlier}`"),
                    "keep one",
                ));
            }
            seen.push((key, name));
        }
        Ok(())
    }

    /// Refuses a parameter that names a component of neither the library nor any of `fluids`.
    pub(crate) fn check_names<'a>(
        &self,
        library: &Library,
        fluids: impl Iterator<Item = &'a Fluid> + Clone,
    ) -> Result<()> {
        for name in self
            .keys
            .iter()
            .chain(self.formulas.keys())
            .flat_map(|key| &key.components)
        {
            if library.find(name).is_none()
                && !fluids.clone().any(|fluid| fluid.position(name).is_some())
            {
                library.get(name)?;
            }
        }
        let bare = self.keys.iter().filter(|key| key.components.is_empty());
        self.check_reach(bare.map(|key| key.name), fluids)
    }

    /// Refuses one melting temperature for a fluid in which several components freeze. `names` are of parameters.
    pub(crate) fn check_reach<'a, 'n>(
        &self,
        mut names: impl Iterator<Item = &'n str>,
        fluids: impl Iterator<Item = &'a Fluid>,
    ) -> Result<()> {
        if !names.any(|name| name.trim() == "melting_temperature") {
            return Ok(());
        }
        for fluid in fluids {
            let Ok(system) = self.system(fluid, crate::fluid::units::P0) else {
                continue;
            };
            let members = || system.solids().flat_map(|kind| system.members(kind));
            if let Some((first, last)) = members().min().zip(members().max())
                && first != last
            {
                let [light, heavy] = [first, last].map(|at| &fluid.components[at].name);
                return Err(Error::input(
                    format!(
                        "`melting_temperature` names no component, so {light} would get the same as {heavy}"
                    ),
                    format!(
                        "write melting_temperature/{heavy}; or give each its own with `formulas: {{melting_temperature: a*ln(M) + b}}` in the model"
                    ),
                ));
            }
        }
        Ok(())
    }

    /// Sets several parameters. A general value replaces earlier specific ones, but not those set with it.
    pub(crate) fn set_all<'a>(
        &mut self,
        values: impl IntoIterator<Item = (&'a str, f64)>,
        library: &Library,
    ) -> Result<()> {
        let mut parsed = Vec::new();
        for (name, value) in values {
            let (
                key,
                Declared {
                    bounds: (low, high),
                    ..
                },
            ) = self.key(name, library)?;
            if let Some(stated) = self.formulas.replacing(&key) {
                return Err(Error::input(
                    format!(
                        "`{name}` has no effect of its own, since {stated} is given by a formula"
                    ),
                    "set or fit the formula's coefficients instead",
                ));
            }
            if !(*low..=*high).contains(&value) || !value.is_finite() {
                return Err(Error::input(
                    format!("`{name}` is {value}"),
                    format!("give a value from {low} to {high}"),
                ));
            }
            parsed.push((key, value));
        }
        parsed.sort_by_key(|(key, _)| key.components.len());
        for (key, value) in parsed {
            self.remove(|old| key.includes(old));
            let index = self
                .keys
                .partition_point(|old| old.components.len() <= key.components.len());
            self.keys.insert(index, key);
            self.values.insert(index, value);
        }
        Ok(())
    }

    /// Takes away the values of the parameters with these names.
    pub(crate) fn unset(&mut self, names: &[&str]) {
        self.remove(|key| names.contains(&key.name));
    }

    fn remove(&mut self, is_unwanted: impl Fn(&Key) -> bool) {
        while let Some(slot) = self.keys.iter().position(&is_unwanted) {
            self.keys.remove(slot);
            self.values.remove(slot);
        }
    }

    /// Where a parameter that has a value stands in `values`.
    pub(crate) fn slot(&self, key: &Key) -> Option<usize> {
        self.keys.iter().position(|known| known == key)
    }

    /// The fluid's formers, or why the model does not cover it.
    pub(crate) fn formers_of(&self, fluid: &Fluid, pressure: f64) -> Result<Range<usize>, Failure> {
        if self.pressure == PressureRule::None && pressure > pressure::NEARLY_AMBIENT {
            return Err(Failure::OutOfRange(format!(
                "`{}` has no pressure rule and stops at 1 MPa; use `polymorph` or `sansot2005`",
                self.preset
            )));
        }
        let is_former = |component: &&std::sync::Arc<crate::fluid::Component>| {
            !component.is_gas() && component.chain().is_some_and(|n| n >= self.lightest_former)
        };
        let count = fluid.components.iter().rev().take_while(is_former).count();
        let formers = fluid.components.len() - count..fluid.components.len();
        match fluid.components[formers.clone()]
            .iter()
            .rev()
            .find(|c| self.properties.of_alkane(c.carbons as u32).is_none())
        {
            None => Ok(formers),
            Some(beyond) => Err(Failure::OutOfRange(format!(
                "the `{}` properties do not cover {}; use `polymorph` or `coutinho2006`",
                self.properties.name(),
                beyond.name
            ))),
        }
    }

    /// Whether a parameter belongs to the liquid, or is a coefficient of one of its formulas.
    pub(crate) fn is_of_liquid(&self, name: &str) -> bool {
        let is_own = |name: &str| self.fluid.parameters().iter().any(|own| own.name == name);
        is_own(name) || self.formulas.using(name).any(|key| is_own(key.name))
    }

    /// Whether one liquid serves for every composition and temperature.
    pub(crate) fn has_fixed_liquid(&self) -> bool {
        self.formulas.are_fixed_for(self.fluid.parameters())
    }

    /// The fluid phase alone, of a model that [has a fixed liquid](Self::has_fixed_liquid). `values` stand in for the model's own.
    pub(crate) fn liquid<D: crate::math::Scalar>(
        &self,
        values: &[D],
        fluid: &Fluid,
    ) -> activity::Built<D> {
        let values = parameters::Values {
            keys: &self.keys,
            values,
            formulas: None,
        };
        if self.formulas.is_empty() {
            return self.liquid_with(values, fluid);
        }
        let formulas = formulas::Evaluator::new(&self.formulas, values, 0, D::of(0.0));
        let liquid = self.liquid_with(
            parameters::Values {
                formulas: Some(&formulas),
                ..values
            },
            fluid,
        )?;
        formulas
            .take_fault()
            .map_or(Ok(liquid), |fault| Err(fault.failure))
    }

    fn liquid_with<D: crate::math::Scalar>(
        &self,
        values: parameters::Values<D>,
        fluid: &Fluid,
    ) -> activity::Built<D> {
        self.check_constants(fluid)?;
        self.fluid.build(&activity::Context {
            components: &fluid.components,
            feed: &fluid.fractions,
            sublimation: &[],
            values,
        })
    }

    /// A former's melting and transition, from the property set and the formulas.
    pub(crate) fn melting_of(
        &self,
        component: &crate::fluid::Component,
        fluid: &Fluid,
        temperature: f64,
    ) -> Option<properties::Melting> {
        let values = parameters::Values {
            keys: &self.keys,
            values: &self.values,
            formulas: None,
        };
        let formers = system::counted(&fluid.fractions[self.formers_of(fluid, 0.0).ok()?]);
        let formulas = formulas::Evaluator::new(&self.formulas, values, formers, temperature);
        let pure = self.properties.of_alkane(component.chain()?)?;
        Some(pure.restated(formulas.of_former(component, &pure), None))
    }

    pub(crate) fn system<'a>(
        &self,
        fluid: &'a Fluid,
        pressure: f64,
    ) -> Result<System<'a>, Failure> {
        System::new(self, &self.values, fluid, pressure)
    }
}
