//! The band of a preset that knows its own errors: 95 % of new measurements should fall inside it.

use crate::error::Failure;
use crate::fit::noise::NORMAL;
use crate::fluid::Fluid;
use crate::measurement::{Memo, Observable, Probe, recipe};
use crate::models::Model;
use crate::models::accuracy::{Accuracy, Unsupported};
use crate::models::sample::{DECAY, SHARE, THRESHOLD_SPREAD, UNDERCOOLING_SPREAD};

/// One calculated value.
pub struct Prediction<'a> {
    pub model: &'a Model,
    pub fluid: &'a Fluid,
    pub pressure: f64,
    pub observable: Observable,
    pub value: f64,
    pub memo: &'a Memo,
}

/// How far a band reaches below and above the value. Independent causes add in squares.
#[derive(Default)]
struct Reach([f64; 2]);

impl Reach {
    fn add(&mut self, [first, second]: [f64; 2]) {
        self.0 = [
            self.0[0].hypot(first.min(second).min(0.0)),
            self.0[1].hypot(first.max(second).max(0.0)),
        ];
    }
}

impl Prediction<'_> {
    pub fn band(&self, accuracy: &Accuracy) -> Result<[f64; 2], Unsupported> {
        let half_width = match self.observable {
            Observable::Wat(_) => accuracy.of_wat(self.fluid, self.pressure)?,
            Observable::Solid(_) => accuracy.of_solid(self.fluid, self.pressure)?,
            Observable::Saturation(_) => accuracy.of_saturation(self.fluid)? / 100.0 * self.value,
            Observable::Share(_) | Observable::Activity(_) => return Err(Unsupported::Quantity),
        };
        let mut reach = Reach([half_width; 2]);
        self.add_paraffins(&mut reach)
            .and_then(|()| self.add_instrument(&mut reach))
            .map_err(|_| Unsupported::Unsolved)?;
        let [below, above] = reach.0;
        Ok([self.value - below, self.value + above].map(|end| self.observable.possible(end)))
    }

    fn change(&self, fluid: &Fluid, observable: Observable) -> Result<f64, Failure> {
        Ok(Probe::plain(self.model)
            .observe(
                fluid,
                self.pressure,
                observable,
                &mut self.memo.clone(),
                &mut [],
            )?
            .value
            - self.value)
    }

    /// The fluid is solved again at both ends of the range of measured crudes, since the effect is far from linear.
    fn add_paraffins(&self, reach: &mut Reach) -> Result<(), Failure> {
        for parameter in [&SHARE, &DECAY] {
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
            reach.add([low?, high?]);
        }
        Ok(())
    }

    /// An instrument that was never fitted adds the width of its priors.
    fn add_instrument(&self, reach: &mut Reach) -> Result<(), Failure> {
        let Some(wat) = self.observable.wat() else {
            return Ok(());
        };
        let is_assumed = |name: &str| self.model.keys.iter().all(|key| key.name != name);
        let Some(undercooling) = wat.instrument().undercooling() else {
            return Ok(());
        };
        if is_assumed(undercooling.name) {
            reach.add([-NORMAL * UNDERCOOLING_SPREAD, NORMAL * UNDERCOOLING_SPREAD]);
        }
        if let Some(usual) = wat
            .instrument()
            .threshold()
            .filter(|own| is_assumed(own.name))
            .and_then(|own| own.default)
        {
            let at = |side: f64| {
                self.change(
                    self.fluid,
                    Observable::Wat(crate::measurement::Wat::Threshold(
                        usual * (side * THRESHOLD_SPREAD).exp(),
                    )),
                )
            };
            let centre = at(0.0)?;
            reach.add([at(-NORMAL)? - centre, at(NORMAL)? - centre]);
        }
        Ok(())
    }
}
