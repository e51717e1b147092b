//! The `solubility` stage.

use super::settings::{Settings, subjects};
use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::values::{Expression, Many, Values};
use crate::error::Result;
use crate::fluid::units::{P0, Pressure, Temperature};
use crate::fluid::{Basis, Fluid};
use crate::present::output::Output;
use crate::present::{plots, tabulate};
use crate::study::solubility::solvent_notices;
use crate::study::solubility::{Given, liquidus};

/// The liquidus of solutes in a solvent: the temperature at each `fraction`, or the fraction at each `T_K`.
/// Tables: the liquidus, and `composition`.
#[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Solubility {
    /// Datasets of fluids, each of which is a solute.
    solutes: Many<String>,
    /// Use only the solutes for which this holds.
    #[serde(rename = "where")]
    condition: Option<Expression>,
    /// A component.
    solvent: String,
    model: Option<ModelSpec>,
    /// Parameter values, each a formula of earlier stages' values.
    #[serde(default)]
    set: Settings,
    /// Mole fractions of solute.
    fraction: Option<Values>,
    #[serde(rename = "T_K")]
    temperatures: Option<Values>,
    #[serde(rename = "P_MPa")]
    pressures: Option<Values>,
    /// Draw the result.
    #[serde(default)]
    plot: bool,
}

impl Solubility {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let pressures = self
            .pressures
            .as_ref()
            .map_or(Ok(vec![P0]), |pressures| pressures.list(Pressure::from_mpa))?;
        let solutes = subjects(
            context,
            &self.solutes,
            self.condition.as_ref(),
            self.model.as_ref(),
            &self.set,
            pressures,
        )?;
        let solvent = Fluid::new(
            vec![(context.library().get(&self.solvent)?, 1.0)],
            Basis::Mole,
        )?;
        let fractions = self.fraction.as_ref().map(|own| own.list(Ok)).transpose()?;
        let temperatures = self
            .temperatures
            .as_ref()
            .map(|own| own.list(Temperature::from_kelvin))
            .transpose()?;
        let given = Given::either(fractions.as_deref(), temperatures.as_deref())?;
        let mut output = tabulate::solubility(&solutes, &liquidus(&solutes, &solvent, given)?);
        output.warnings.extend(solvent_notices(&solutes, &solvent));
        if self.plot {
            output.figures = plots::solubility(&output, context.units)?;
        }
        Ok(output)
    }
}
