//! Many states at once, with the tables and figures that the commands give.

use super::model::Model;
use super::results::{Interrupt, Results, Table};
use crate::data::wax_table;
use crate::error::{Keys, Result, notice};
use crate::fluid::Fluid;
use crate::fluid::units::{Pressure, Temperature};
use crate::measurement::{Instrument, Wat};
use crate::present::units::Units;
use crate::present::{plots, tabulate};
use crate::study::predict::{self, Subjects};
use crate::study::solubility::solvent_notices;
use crate::study::solubility::{Given, liquidus};
use crate::study::wax_table::Extent;
use std::sync::Arc;

/// A wax table for a pipeline simulator.
#[derive(Debug, Clone)]
pub struct WaxTable {
    table: wax_table::WaxTable,
    warnings: Vec<String>,
}

impl WaxTable {
    /// The text of OLGA's file.
    pub fn to_olga(&self) -> String {
        crate::report::olga::wax_table(&self.table)
    }

    /// A row for each temperature and pressure.
    pub fn grid(&self) -> Table {
        Table(self.table.grid())
    }

    /// What would mislead a simulator, such as a jump of the cloud point.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

fn in_kelvin(temperatures: &[Temperature]) -> Option<Vec<f64>> {
    (!temperatures.is_empty()).then(|| {
        temperatures
            .iter()
            .map(|temperature| temperature.kelvin())
            .collect()
    })
}

impl Model {
    fn subjects(&self, fluid: &Fluid, pressures: &[Pressure]) -> Result<Subjects> {
        let fluids = [("fluid".to_owned(), Arc::new(fluid.clone()))].into();
        let pressures = pressures.iter().map(|pressure| pressure.mpa()).collect();
        Subjects::new(self.without_groups()?, fluids, pressures, self.library())
    }

    /// What `waxfit wat` gives. A threshold, in mass %, takes the place of the instrument.
    pub fn wats(
        &self,
        fluid: &Fluid,
        pressures: &[Pressure],
        threshold: Option<f64>,
        instrument: Option<Instrument>,
    ) -> Result<Results> {
        let subjects = self.subjects(fluid, pressures)?;
        let mut output =
            tabulate::wats(&subjects, &subjects.wats(Wat::new(threshold, instrument)?)?);
        output.figures = plots::wat(&output, Units::default())?;
        Ok(Results::of(output))
    }

    /// What `waxfit curve` gives. Without temperatures, it goes from the WAT to 60 K below.
    pub fn curve(
        &self,
        fluid: &Fluid,
        temperatures: &[Temperature],
        pressures: &[Pressure],
    ) -> Result<Results> {
        let subjects = self.subjects(fluid, pressures)?;
        let points = subjects.curve(&|wat| {
            in_kelvin(temperatures).unwrap_or_else(|| predict::below(wat(), predict::CURVE_POINTS))
        })?;
        let mut output = tabulate::curve(&subjects, &points);
        output.figures = plots::curve(&output, Units::default())?;
        Ok(Results::of(output))
    }

    /// What `waxfit envelope` gives. Without temperatures, bubble and dew points are sought around the WAT.
    pub fn envelope(
        &self,
        fluid: &Fluid,
        temperatures: &[Temperature],
        pressures: &[Pressure],
        threshold: Option<f64>,
        instrument: Option<Instrument>,
    ) -> Result<Results> {
        let subjects = self.subjects(fluid, pressures)?;
        let envelope = subjects.envelope(Wat::new(threshold, instrument)?, &|wat| {
            in_kelvin(temperatures).unwrap_or_else(|| predict::around(wat()))
        })?;
        let mut output = tabulate::envelope(&subjects, &envelope);
        output.figures = plots::envelope(&output, Units::default())?;
        Ok(Results::of(output))
    }

    /// What a `solubility` stage gives, at mole fractions of the solute or else at temperatures.
    #[doc(hidden)]
    pub fn solubility(
        &self,
        solute: &Fluid,
        solvent: &str,
        fractions: &[f64],
        temperatures: &[Temperature],
        pressures: &[Pressure],
    ) -> Result<Results> {
        let solutes = self.subjects(solute, pressures)?;
        let solvent = self.components().moles([(solvent, 1.0)])?;
        let fractions = (!fractions.is_empty()).then_some(fractions);
        let temperatures = in_kelvin(temperatures);
        let given = Given::either(fractions, temperatures.as_deref())?;
        let mut output = tabulate::solubility(&solutes, &liquidus(&solutes, &solvent, given)?);
        output.warnings.extend(solvent_notices(&solutes, &solvent));
        output.figures = plots::solubility(&output, Units::default())?;
        Ok(Results::of(output))
    }

    /// What `waxfit export` writes.
    pub fn wax_table(
        &self,
        name: &str,
        fluid: &Fluid,
        extent: &Extent,
        interrupt: &Interrupt,
    ) -> Result<WaxTable> {
        let bound = self.bind(fluid)?;
        let (table, notices) = extent.calculate(
            name,
            &bound.predictors.shared,
            &bound.fluid,
            self.library(),
            interrupt,
        )?;
        Ok(WaxTable {
            table,
            warnings: notice::listed(&notices, &Keys),
        })
    }
}
