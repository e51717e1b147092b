//! The `wat`, `curve` and `envelope` stages.

use super::settings::{Settings, subjects};
use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::values::{Expression, Many, Values};
use crate::error::Result;
use crate::fluid::units::{P0, Pressure, Temperature};
use crate::measurement::{self, Instrument};
use crate::present::output::Output;
use crate::present::{plots, tabulate};
use crate::study::predict::{self, Subjects};

macro_rules! on_fluids {
    ($(#[$about:meta])* $name:ident { $($fields:tt)* }) => {
        $(#[$about])*
        #[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            /// Datasets of fluids.
            fluids: Many<String>,
            /// Use only the fluids for which this holds.
            #[serde(rename = "where")]
            condition: Option<Expression>,
            model: Option<ModelSpec>,
            /// Parameter values, each a formula of `formers`, `molar_mass_g_mol` and earlier stages' values.
            #[serde(default)]
            set: Settings,
            #[serde(rename = "P_MPa")]
            pressures: Option<Values>,
            $($fields)*
            /// Draw the result.
            #[serde(default)]
            plot: bool,
        }

        impl $name {
            fn subjects(&self, context: &Context, usual: Vec<f64>) -> Result<Subjects> {
                let pressures = self.pressures.as_ref().map_or(Ok(usual), |pressures| pressures.list(Pressure::from_mpa))?;
                subjects(context, &self.fluids, self.condition.as_ref(), self.model.as_ref(), &self.set, pressures)
            }
        }
    };
}

on_fluids! {
    /// The WAT of each fluid at each pressure.
    Wat {
        /// The solid, in mass %, at which the WAT is taken. It takes the place of any instrument.
        threshold_mass_pct: Option<f64>,
        /// How the WAT is seen. Default `equilibrium`.
        instrument: Option<Instrument>,
    }
}

on_fluids! {
    /// The solid in each fluid at each temperature and pressure. Tables: the amounts, and `composition`.
    Curve {
        /// Default: from the WAT to 60 K below it.
        #[serde(rename = "T_K")]
        temperatures: Option<Values>,
    }
}

on_fluids! {
    /// The WAT line, with the bubble and dew lines. Pressures default to 0.1-50 MPa.
    Envelope {
        /// The isotherms on which bubble and dew points are sought. Default: from 20 K below the WAT to 150 K above.
        #[serde(rename = "T_K")]
        temperatures: Option<Values>,
        /// The solid, in mass %, at which the WAT is taken. It takes the place of any instrument.
        threshold_mass_pct: Option<f64>,
        /// How the WAT is seen. Default `equilibrium`.
        instrument: Option<Instrument>,
    }
}

fn temperatures(values: &Option<Values>) -> Result<Option<Vec<f64>>> {
    values
        .as_ref()
        .map(|values| values.list(Temperature::from_kelvin))
        .transpose()
}

impl Wat {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let subjects = self.subjects(context, vec![P0])?;
        let wat = measurement::Wat::new(self.threshold_mass_pct, self.instrument)?;
        let mut output = tabulate::wats(&subjects, &subjects.wats(wat)?);
        if self.plot {
            output.figures = plots::wat(&output, context.units)?;
        }
        Ok(output)
    }
}

impl Curve {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let given = temperatures(&self.temperatures)?;
        let subjects = self.subjects(context, vec![P0])?;
        let points = subjects.curve(&|wat| {
            given
                .clone()
                .unwrap_or_else(|| predict::below(wat(), predict::CURVE_POINTS))
        })?;
        let mut output = tabulate::curve(&subjects, &points);
        if self.plot {
            output.figures = plots::curve(&output, context.units)?;
        }
        Ok(output)
    }
}

impl Envelope {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let (subjects, given) = (
            self.subjects(context, crate::math::linspace(P0, 50.0, 51))?,
            temperatures(&self.temperatures)?,
        );
        let wat = measurement::Wat::new(self.threshold_mass_pct, self.instrument)?;
        let envelope = subjects.envelope(wat, &|wat| {
            given.clone().unwrap_or_else(|| predict::around(wat()))
        })?;
        let mut output = tabulate::envelope(&subjects, &envelope);
        if self.plot {
            output.figures = plots::envelope(&output, context.units)?;
        }
        Ok(output)
    }
}
