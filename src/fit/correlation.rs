//! A formula as a least-squares problem.

use super::Problem;
use crate::error::{Error, Result};
use crate::math::formula::{Formula, Op};
use crate::math::{Dual, LANES, Scalar, lanes, seeded};

/// What a name in a correlation stands for.
pub enum Operand {
    Parameter(usize),
    Constant(f64),
    Column(Vec<f64>),
}

/// A formula to be fitted to `observed`.
pub struct Correlation {
    formula: Formula,
    operands: Vec<Operand>,
    pub observed: Vec<f64>,
}

impl Correlation {
    pub fn new(formula: Formula, operands: Vec<Operand>, observed: Vec<f64>) -> Result<Self> {
        if formula
            .program
            .iter()
            .any(|op| matches!(op, Op::Text(_) | Op::Aggregate(_)))
        {
            return Err(Error::input(
                "a correlation holds text, or a sum over rows",
                "make that a column first, with a `compute` stage",
            ));
        }
        Ok(Self {
            formula,
            operands,
            observed,
        })
    }

    fn operand(&self, name: usize, row: usize, values: &[f64]) -> f64 {
        match &self.operands[name] {
            Operand::Parameter(k) => values[*k],
            Operand::Constant(value) => *value,
            Operand::Column(column) => column[row],
        }
    }

    /// The right side, with its gradient unless `gradient` is empty.
    pub fn calculate(&self, row: usize, values: &[f64], gradient: &mut [f64]) -> Option<f64> {
        thread_local!(static STACKS: std::cell::RefCell<(Vec<f64>, Vec<Dual>)> = const { std::cell::RefCell::new((Vec::new(), Vec::new())) });
        STACKS.with_borrow_mut(|(plain, duals)| {
            for (block, gradient) in gradient.chunks_mut(LANES).enumerate() {
                let name = |name: usize| match self.operands[name] {
                    Operand::Parameter(k) if k / LANES == block => seeded(values[k], k % LANES),
                    _ => Dual::of(self.operand(name, row, values)),
                };
                gradient
                    .iter_mut()
                    .zip(lanes(self.formula.evaluate(name, duals)?))
                    .for_each(|(out, slope)| *out = slope);
            }
            self.formula
                .evaluate(|name| self.operand(name, row, values), plain)
                .filter(|value| value.is_finite())
        })
    }
}

impl Problem for Correlation {
    type Memo = ();
    type Scratch = ();
    const TOLERANCE: f64 = 0.0;
    const BATCH: usize = 2048;

    fn residual(
        &self,
        row: usize,
        values: &[f64],
        _: &mut (),
        _: &mut (),
        gradient: &mut [f64],
    ) -> Option<f64> {
        Some(self.calculate(row, values, gradient)? - self.observed[row])
    }
}
