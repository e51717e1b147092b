//! The band of a preset that knows its own errors: 95 % of new measurements should fall inside it.

use crate::error::Failure;
use crate::fit::noise::NORMAL;
use crate::fluid::characterise::Edition;
use crate::fluid::{Fluid, petroleum};
use crate::measurement::{Instrument, Memo, Observable, Probe, Solid, Wat, recipe};
use crate::models::accuracy::{Accuracy, Unsupported};
use crate::models::parameters::Declared;
use crate::models::sample::{DECAY, END, SHARE};
use crate::models::{Model, presets};

/// A wax curve as a whole is off by this part of a WAT's error, which also holds that of seeing the first crystal.
const CURVE_SHIFT: f64 = 0.6;
/// The standard deviation of ln of an amount beside that shift, in a defined mixture and in a petroleum fluid. See
/// `docs/real-oils.md`.
const AMOUNT_SPREAD: f64 = 0.1;
const PETROLEUM_AMOUNT_SPREAD: f64 = 0.5;

/// One calculated value.
pub struct Prediction<'a> {
    pub model: &'a Model,
    pub fluid: &'a Fluid,
    pub pressure: f64,
    pub observable: Observable,
    pub value: f64,
    pub memo: &'a Memo,
}

/// How far one cause moves the value at the two ends of its own 95 % interval.
type Effect = [f64; 2];

/// How far independent causes reach together, below the value and above it.
fn in_squares(effects: impl Iterator<Item = Effect>) -> [f64; 2] {
    effects.fold([0.0; 2], |[below, above], [first, second]| {
        [
            f64::hypot(below, first.min(second).min(0.0)),
            f64::hypot(above, first.max(second).max(0.0)),
        ]
    })
}

/// Whether it is an amount whose band scales with it. The second edition gave every amount the same.
pub fn has_scaled_band(model: &Model, observable: Observable) -> bool {
    observable.is_amount() && model.edition >= Edition::Third
}

impl Prediction<'_> {
    pub fn band(&self, accuracy: &Accuracy) -> Result<[f64; 2], Unsupported> {
        let is_scaled = has_scaled_band(self.model, self.observable);
        let unsolved = |_| Unsupported::Unsolved;
        let either_way = |half_width: f64| vec![[-half_width, half_width]];
        let mut effects = match self.observable {
            Observable::Wat(_) => either_way(accuracy.of_wat(self.fluid, self.pressure)?),
            Observable::Solid(solid) => {
                let half_width = accuracy.of_solid(self.fluid, self.pressure)?;
                if is_scaled {
                    let of_wat = accuracy.of_wat(self.fluid, self.pressure)?;
                    self.of_curve(solid, CURVE_SHIFT * of_wat, half_width)
                        .map_err(unsolved)?
                } else {
                    either_way(half_width)
                }
            }
            Observable::Saturation(_) => {
                either_way(accuracy.of_saturation(self.fluid)? / 100.0 * self.value)
            }
            Observable::Share(_) | Observable::Activity(_) => return Err(Unsupported::Quantity),
        };
        effects.extend(self.of_paraffins().map_err(unsolved)?);
        effects.extend(self.of_instrument().map_err(unsolved)?);
        let [below, above] = in_squares(effects.iter().copied());
        let low = if is_scaled && self.value > 0.0 {
            // What takes wax away does so by a factor, and factors add in logarithms.
            let in_logarithms =
                |effect: &Effect| effect.map(|change| (change / self.value).max(-1.0).ln_1p());
            self.value * (-in_squares(effects.iter().map(in_logarithms))[0]).exp()
        } else {
            self.value - below
        };
        Ok([low, self.value + above].map(|end| self.observable.possible(end)))
    }

    fn change(&self, fluid: &Fluid, observable: Observable) -> Result<f64, Failure> {
        let memo = &mut self.memo.clone();
        let observed =
            Probe::plain(self.model).observe(fluid, self.pressure, observable, memo, &mut [])?;
        Ok(observed.value - self.value)
    }

    /// The model's error moves a wax curve by `shift` K, and scales it: that of a defined mixture by no more than its
    /// `held_out` half-width, in mass %.
    fn of_curve(&self, solid: Solid, shift: f64, held_out: f64) -> Result<Vec<Effect>, Failure> {
        let [colder, warmer] = [-shift, shift].map(|shift| {
            let temperature = solid.temperature + shift;
            self.change(self.fluid, Observable::Solid(Solid { temperature }))
        });
        let (spread, most) = if petroleum::is_petroleum(self.fluid) {
            (PETROLEUM_AMOUNT_SPREAD, f64::INFINITY)
        } else {
            (AMOUNT_SPREAD, held_out)
        };
        let scaled = [-NORMAL, NORMAL]
            .map(|side| (self.value * (side * spread).exp_m1()).clamp(-most, most));
        Ok(vec![[colder?, warmer?], scaled])
    }

    /// The fluid is solved again at both ends of the range of measured crudes, since the effect is far from linear.
    fn of_paraffins(&self) -> Result<Vec<Effect>, Failure> {
        let mut effects = Vec::new();
        for parameter in [&SHARE, &DECAY, &END] {
            let Some(belief) =
                recipe::belief(parameter, self.fluid).filter(|belief| belief.spread > 0.0)
            else {
                continue;
            };
            let [low, high] = [-NORMAL, NORMAL].map(|side| {
                let value = (belief.value * (side * belief.spread).exp())
                    .clamp(parameter.bounds.0, parameter.bounds.1);
                let remade = recipe::remade(self.fluid, |own| {
                    (own.name == parameter.name).then_some(value)
                });
                self.change(
                    &remade.ok().flatten().ok_or(Failure::Undefined)?,
                    self.observable,
                )
            });
            effects.push([low?, high?]);
        }
        Ok(effects)
    }

    /// Whether nobody has stated this value of an instrument, or fitted it to many fluids.
    fn is_uncertain(&self, instrument: Instrument, parameter: &Declared) -> bool {
        let edition = self.model.edition;
        let usual = presets::instruments(edition).find(|(name, _)| *name == parameter.name);
        Probe::plain(self.model)
            .named()
            .given(parameter)
            .is_none_or(|value| {
                instrument.is_of_real_oils(edition)
                    && usual.is_some_and(|(_, usual)| usual == value)
            })
    }

    /// An uncertain instrument adds the width of its priors.
    fn of_instrument(&self) -> Result<Vec<Effect>, Failure> {
        let mut effects = Vec::new();
        let instrument = self.observable.wat().unwrap_or_default().instrument();
        let instrument = instrument.on(self.fluid, self.model.edition);
        let Some((undercooling, threshold)) = instrument.undercooling().zip(instrument.threshold())
        else {
            return Ok(effects);
        };
        let spreads = instrument.spreads(self.model.edition);
        if self.is_uncertain(instrument, undercooling) {
            effects.push([-NORMAL, NORMAL].map(|side| side * spreads.undercooling));
        }
        if self.is_uncertain(instrument, threshold) {
            let usual = Probe::plain(self.model).named().get(threshold);
            let at = |side: f64| {
                let mass_pct = usual * (side * spreads.ln_threshold).exp();
                self.change(self.fluid, Observable::Wat(Wat::Threshold(mass_pct)))
            };
            let centre = at(0.0)?;
            effects.push([at(-NORMAL)? - centre, at(NORMAL)? - centre]);
        }
        Ok(effects)
    }
}
