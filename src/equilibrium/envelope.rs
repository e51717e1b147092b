//! Bubble, dew and liquid-liquid lines of the solid-free fluid. Each isotherm is scanned with the
//! stability test and its changes are bisected, which needs no starting point and no critical point.

use super::{Phase, Solver};
use crate::error::Failure;
use crate::fluid::Fluid;
use crate::math::linspace;
use crate::models::{Density, Model};

/// How many pressures are tested along an isotherm, evenly spaced in ln P.
const SAMPLES: usize = 25;
/// A boundary is bisected to this width in ln P.
const LN_PRESSURE_TOLERANCE: f64 = 1e-6;
/// A feed whose volume jumps by more than this factor across a closed bracket boils there.
const BOILING_EXPANSION: f64 = 1.05;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Boundary {
    Bubble,
    Dew,
    SecondLiquid,
}

impl Boundary {
    pub fn name(self) -> &'static str {
        match self {
            Self::Bubble => "bubble",
            Self::Dew => "dew",
            Self::SecondLiquid => "liquid-liquid",
        }
    }
}

#[derive(Clone, Copy)]
struct Sample {
    ln_pressure: f64,
    /// Of the feed as one phase. Nothing if the model treats it as a plain liquid.
    density: Option<Density>,
    /// The boundary behind which this sample lies, if the feed is unstable.
    split: Option<Boundary>,
}

impl Sample {
    fn expansion(&self) -> f64 {
        self.density.map_or(1.0, |density| density.expansion)
    }

    fn is_vapour(&self) -> bool {
        self.density.is_some_and(|density| density.is_vapour)
    }
}

struct Isotherm<'a> {
    model: &'a Model,
    fluid: &'a Fluid,
    temperature: f64,
}

impl Isotherm<'_> {
    fn sample(&self, ln_pressure: f64) -> Result<Sample, Failure> {
        let mut solver = Solver::new(self.model, self.fluid, ln_pressure.exp())?;
        solver.system.set_temperature(self.temperature);
        let feed = Phase::feed(&mut solver.system);
        solver.set_tangent_plane(std::slice::from_ref(&feed));
        let incipient = solver.most_unstable_fluid(&feed)?;
        let density = solver.system.density(&feed.x);
        let other = incipient.and_then(|phase| solver.system.density(&phase.x));
        let split = density.zip(other).map(|(own, other)| {
            if !own.is_vapour && !other.is_vapour {
                Boundary::SecondLiquid
            } else if other.expansion > own.expansion {
                Boundary::Bubble
            } else {
                Boundary::Dew
            }
        });
        Ok(Sample {
            ln_pressure,
            density,
            split,
        })
    }

    /// A two-phase region too narrow for the scan shows as a jump in the feed's density.
    fn bisect(
        &self,
        low: Sample,
        high: Sample,
        found: &mut Vec<(Boundary, f64)>,
    ) -> Result<(), Failure> {
        let jumps = low.split.is_none() && low.is_vapour() && !high.is_vapour();
        if low.split.is_some() == high.split.is_some() && !jumps {
            return Ok(());
        }
        let middle = 0.5 * (low.ln_pressure + high.ln_pressure);
        if high.ln_pressure - low.ln_pressure > LN_PRESSURE_TOLERANCE {
            let middle = self.sample(middle)?;
            self.bisect(low, middle, found)?;
            return self.bisect(middle, high, found);
        }
        let boiling =
            (low.expansion() > BOILING_EXPANSION * high.expansion()).then_some(Boundary::Bubble);
        found.extend(
            low.split
                .or(high.split)
                .or(boiling)
                .map(|boundary| (boundary, middle.exp())),
        );
        Ok(())
    }
}

/// The boundaries that an isotherm crosses between two pressures, from the lowest up.
pub fn boundaries(
    model: &Model,
    fluid: &Fluid,
    temperature: f64,
    lowest: f64,
    highest: f64,
) -> Result<Vec<(Boundary, f64)>, Failure> {
    let isotherm = Isotherm {
        model,
        fluid,
        temperature,
    };
    let samples = linspace(lowest.ln(), highest.ln(), SAMPLES)
        .into_iter()
        .map(|ln_pressure| isotherm.sample(ln_pressure));
    let mut found = Vec::new();
    for pair in samples.collect::<Result<Vec<_>, _>>()?.windows(2) {
        isotherm.bisect(pair[0], pair[1], &mut found)?;
    }
    Ok(found)
}
