//! The `properties` and `fusion` stages: pure n-alkanes.

use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::values::{Expression, Many, Values};
use crate::data::{Dimension, Table};
use crate::equilibrium::phases::driving_force;
use crate::error::{Error, Result};
use crate::fluid::units::{P0, R, Temperature};
use crate::fluid::{Basis, Family, Fluid};
use crate::models::properties::{Melting, PropertySet};
use crate::present::output::{Output, Part};
use indexmap::IndexSet;

/// Repeats a table for each property set, with the columns `set`, `Tm_K`, `Ttr_K`, `dHm_kJ_mol` and `dHtr_kJ_mol`.
#[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Properties {
    /// A table with `molar_mass_g_mol` or `carbon_number`.
    from: String,
    /// Use only the rows in which this holds.
    #[serde(rename = "where")]
    condition: Option<Expression>,
    sets: Vec<PropertySet>,
}

impl Properties {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let table = context
            .table(&self.from, self.condition.as_ref())?
            .without_units();
        let masses: Vec<Option<f64>> = match table.get("molar_mass_g_mol") {
            Some(column) => (0..table.len())
                .map(|row| column.get(row).number())
                .collect(),
            None => table.column("carbon_number").map(|column| {
                (0..table.len())
                    .map(|row| {
                        column
                            .get(row)
                            .number()
                            .map(|n| Family::Paraffin.molar_mass(n))
                    })
                    .collect()
            })?,
        };
        let of_set = |set: &PropertySet| {
            let mut table = table.clone().labelled("set", set.name());
            let all: Vec<Option<Melting>> = masses
                .iter()
                .map(|mass| set.of_molar_mass((*mass)?))
                .collect();
            table.fill(
                "Tm_K",
                all.iter()
                    .map(|pure| pure.map(|pure| pure.melting.temperature)),
            );
            table.fill(
                "Ttr_K",
                all.iter()
                    .map(|pure| pure.map(|pure| pure.transition.temperature)),
            );
            table.fill(
                "dHm_kJ_mol",
                all.iter()
                    .map(|pure| pure.map(|pure| pure.melting.enthalpy / 1e3)),
            );
            table.fill(
                "dHtr_kJ_mol",
                all.iter()
                    .map(|pure| pure.map(|pure| pure.transition.enthalpy / 1e3)),
            );
            table.mark(&["Tm_K", "Ttr_K"], Dimension::Temperature);
            table
        };
        Ok(Output::default().with(
            Part::Main,
            Table::stack(&self.sets.iter().map(of_set).collect::<Vec<_>>()),
        ))
    }
}

/// The Gibbs energy of melting of each crystal form: `component`, `form`, `T_K` and `dG_kJ_mol`.
#[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Fusion {
    components: Many<String>,
    model: Option<ModelSpec>,
    #[serde(rename = "T_K")]
    temperatures: Values,
}

impl Fusion {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let (predictors, temperatures, mut rows) = (
            context.model(self.model.as_ref())?,
            self.temperatures.list(Temperature::from_kelvin)?,
            Vec::new(),
        );
        for name in self.components.iter() {
            let fluid = Fluid::new(vec![(context.library().get(name)?, 1.0)], Basis::Mole)?;
            predictors
                .shared
                .model
                .check_names(context.library(), [&fluid].into_iter())?;
            let mut system = predictors
                .shared
                .model
                .system(&fluid, P0)
                .map_err(|failure| {
                    Error::input(format!("`{name}`: {failure}"), "choose another model")
                })?;
            let forms: IndexSet<&str> = system
                .solids()
                .filter_map(|kind| Some(system.form(kind)?.name()))
                .filter(|_| !context.dry)
                .collect();
            for (form, &temperature) in forms.into_iter().flat_map(|form| {
                temperatures
                    .iter()
                    .map(move |temperature| (form, temperature))
            }) {
                system.check_formulas(temperature).map_err(|failure| {
                    Error::input(failure.to_string(), "correct the formula, or narrow `T_K`")
                })?;
                let energy = driving_force(&mut system, temperature, 0, |own| own.name() == form)
                    .map(|force| force * R * temperature / 1e3);
                rows.push(vec![
                    (*fluid.components[0].name).into(),
                    form.into(),
                    temperature.into(),
                    energy.into(),
                ]);
            }
        }
        let mut table = Table::of_rows(&["component", "form", "T_K", "dG_kJ_mol"], &rows);
        table.mark(&["T_K"], Dimension::Temperature);
        Ok(Output::default().with(Part::Main, table))
    }
}
