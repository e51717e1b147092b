//! The wax appearance temperature.

use super::instrument::Instrument;
use super::probe::{Calculation, Dependence, Observed, Quantity, Unit};
use crate::equilibrium::phases::{solid_share_of_oil, vapour};
use crate::equilibrium::{Onset, Solver, State};
use crate::error::{Error, Failure, Result};
use crate::math::lanes;
use crate::models::crystal::Form;

/// A threshold that is reached within this of the onset is reached at once, as when a pure component freezes, K.
const AT_ONCE: f64 = 1e-5;

/// Of a WAT that states no uncertainty, K.
const USUAL_UNCERTAINTY: f64 = 1.5;

/// The temperature at which wax is seen.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Wat {
    /// Where the solid reaches this mass % of the oil, without its free gas, at equilibrium. Zero is the first crystal.
    Threshold(f64),
    Seen(Instrument),
}

impl Default for Wat {
    fn default() -> Self {
        Self::FIRST_CRYSTAL
    }
}

impl Wat {
    /// What a column of amounts is called if it holds each row's threshold.
    pub const THRESHOLD_COLUMNS: &[&str] = &["threshold"];
    pub const FIRST_CRYSTAL: Self = Self::Seen(Instrument::Equilibrium);

    /// A stated threshold, in mass %, takes the place of the instrument.
    pub fn new(threshold: Option<f64>, instrument: Option<Instrument>) -> Result<Self> {
        match threshold {
            Some(mass_pct) if !(0.0..100.0).contains(&mass_pct) => Err(Error::input(
                format!("the threshold is {mass_pct} mass %"),
                "give a value from 0 to below 100",
            )),
            Some(mass_pct) => Ok(Self::Threshold(mass_pct)),
            None => Ok(Self::Seen(instrument.unwrap_or_default())),
        }
    }

    pub fn is_first_crystal(self) -> bool {
        self == Self::FIRST_CRYSTAL || self == Self::Threshold(0.0)
    }

    pub fn instrument(self) -> Instrument {
        match self {
            Self::Threshold(_) => Instrument::Equilibrium,
            Self::Seen(instrument) => instrument,
        }
    }
}

/// Where a threshold is reached.
enum Reached {
    AtOnset(Onset),
    Gradually(State),
}

/// With the form of the first solid, unless the memo has spared the search for it. A gradient always needs that search,
/// since it differs at the onset.
fn reach(
    solver: &mut Solver,
    threshold: f64,
    calculation: &mut Calculation,
) -> Result<(Reached, Option<Form>), Failure> {
    let memo = &mut *calculation.memo;
    let mut hint = memo.detected.take().filter(|_| threshold > 0.0);
    let alone = hint.take_if(|_| calculation.gradient.is_empty());
    if let Some(state) = alone.and_then(|hint| solver.detection_near(hint, threshold)) {
        memo.detected = Some(state.clone());
        return Ok((Reached::Gradually(state), None));
    }
    let onset = solver.onset(memo.wat)?;
    let first_crystal = onset.fluid.temperature;
    let form = solver.system.form(onset.incipient_solid.kind);
    let detected = (threshold > 0.0)
        .then(|| solver.detection(&onset, threshold, hint))
        .transpose()?;
    memo.wat = Some(first_crystal);
    memo.detected = detected.filter(|state| state.temperature < first_crystal - AT_ONCE);
    let reached = memo
        .detected
        .clone()
        .map_or(Reached::AtOnset(onset), Reached::Gradually);
    Ok((reached, form))
}

impl Quantity for Wat {
    const NAME: &'static str = "wat";

    fn usual_uncertainty(&self, _: f64, _: f64) -> f64 {
        USUAL_UNCERTAINTY
    }

    fn in_words(&self, _: &dyn Fn(f64) -> String) -> String {
        match self {
            _ if self.is_first_crystal() => "the WAT".into(),
            Self::Threshold(mass_pct) => format!("the WAT at {mass_pct} mass %"),
            Self::Seen(Instrument::Dsc) => "the WAT by DSC".into(),
            Self::Seen(Instrument::Wdt) => "the WDT".into(),
            Self::Seen(Instrument::Unknown | Instrument::PourPoint) => {
                "the WAT by an unknown method".into()
            }
            Self::Seen(instrument) => format!("the WAT by {}", instrument.name()),
        }
    }

    fn unit(&self) -> Unit {
        Unit::Kelvin
    }

    fn temperature(&self, measured: f64) -> f64 {
        measured
    }

    fn calculate(&self, calculation: &mut Calculation) -> Result<Observed, Failure> {
        let mut solver = calculation.solver()?;
        let probe = calculation.probe;
        let instrument = self.instrument().on(calculation.fluid, probe.model.edition);
        let threshold = match *self {
            Self::Threshold(mass_pct) => mass_pct,
            Self::Seen(_) => instrument
                .threshold()
                .map_or(0.0, |parameter| probe.named().get(parameter)),
        };
        let (reached, form) = reach(&mut solver, threshold, calculation)?;
        let implicit = Dependence::ImplicitInTemperature;
        let value = match reached {
            Reached::Gradually(state) => {
                let vapour = vapour(&mut solver.system, &state);
                let slope = calculation.differentiate(state.temperature, implicit, |twin| {
                    let moles = &solver.moles(twin, &state)?;
                    let of = |phase: usize, member: usize| moles[phase][member];
                    Ok(lanes(solid_share_of_oil(
                        &solver.system,
                        &state,
                        vapour,
                        of,
                    )))
                })?;
                if let Some((lane, slope)) = instrument
                    .threshold()
                    .and_then(|parameter| probe.lane_of(parameter))
                    .zip(slope)
                {
                    calculation.gradient[lane] = slope.recip();
                }
                state.temperature
            }
            Reached::AtOnset(onset) => {
                let first_crystal = onset.fluid.temperature;
                calculation.differentiate(first_crystal, implicit, |twin| {
                    solver.onset_slopes(twin, &onset)
                })?;
                first_crystal
            }
        };
        if let Some(lane) = instrument
            .undercooling()
            .and_then(|parameter| probe.lane_of(parameter))
        {
            calculation.gradient[lane] = -1.0;
        }
        let undercooling = instrument
            .undercooling()
            .map_or(0.0, |parameter| probe.named().get(parameter));
        Ok(Observed {
            value: value - undercooling,
            form,
        })
    }
}
