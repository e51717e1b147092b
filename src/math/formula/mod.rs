//! Formulas: parsed once to postfix form, then evaluated with exact derivatives.

mod parse;

use crate::error::Result;
use crate::math::Scalar;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unary {
    Negate,
    Not,
    Exp,
    Ln,
    Log10,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Atan,
    Tanh,
    Abs,
    Round,
    /// Whether a cell has a value.
    Known,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Aggregate {
    Sum,
    Mean,
    Min,
    Max,
    Count,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Op {
    Number(f64),
    Text(String),
    /// An index into the formula's names.
    Name(usize),
    Unary(Unary),
    Binary(Binary),
    Aggregate(Aggregate),
    /// `if(condition, then, otherwise)`.
    Choose,
}

#[derive(Debug, Clone, Default)]
pub struct Formula {
    pub names: Vec<String>,
    pub program: Vec<Op>,
}

impl Unary {
    pub fn apply<D: Scalar>(self, x: D) -> D {
        match self {
            Self::Negate => -x,
            Self::Not => D::of(f64::from(x.value() == 0.0)),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Log10 => x.log10(),
            Self::Sqrt if x.value() == 0.0 => D::of(0.0),
            Self::Sqrt => x.sqrt(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Atan => x.atan(),
            Self::Tanh => x.tanh(),
            Self::Abs => x.abs(),
            Self::Round => D::of(x.value().round()),
            Self::Known => D::of(1.0),
        }
    }
}

impl Binary {
    pub fn apply<D: Scalar>(self, a: D, b: D) -> D {
        let (x, y) = (a.value(), b.value());
        D::of(f64::from(match self {
            Self::Add => return a + b,
            Self::Subtract => return a - b,
            Self::Multiply => return a * b,
            Self::Divide => return a / b,
            Self::Power => return power(a, b),
            Self::Less => x < y,
            Self::AtMost => x <= y,
            Self::Greater => x > y,
            Self::AtLeast => x >= y,
            Self::Equal => x == y,
            Self::Unequal => x != y,
            Self::And => x != 0.0 && y != 0.0,
            Self::Or => x != 0.0 || y != 0.0,
        }))
    }
}

/// The exponent's derivative exists only for a positive base. Elsewhere it is taken as fixed.
fn power<D: Scalar>(base: D, exponent: D) -> D {
    let (x, y) = (base.value(), exponent.value());
    let value = x.powf(y);
    if D::NDERIV == 0 || !value.is_finite() {
        return D::of(value);
    }
    let by_base = if x == 0.0 {
        f64::from(y == 1.0)
    } else {
        y * value / x
    };
    (base - x) * by_base + (exponent - y) * if x > 0.0 { value * x.ln() } else { 0.0 } + value
}

impl Formula {
    /// The two sides of `y = a*x + b`.
    pub fn equation(text: &str) -> Result<(Self, Self)> {
        parse::equation(text)
    }

    pub fn parse(text: &str) -> Result<Self> {
        parse::expression(text)
    }

    /// `stack` is working storage.
    pub fn evaluate<D: Scalar>(&self, name: impl Fn(usize) -> D, stack: &mut Vec<D>) -> Option<D> {
        stack.clear();
        for op in &self.program {
            let value = match op {
                Op::Number(number) => D::of(*number),
                Op::Name(index) => name(*index),
                Op::Unary(unary) => unary.apply(stack.pop()?),
                Op::Binary(binary) => {
                    let (b, a) = (stack.pop()?, stack.pop()?);
                    binary.apply(a, b)
                }
                Op::Choose => {
                    let (otherwise, then, condition) = (stack.pop()?, stack.pop()?, stack.pop()?);
                    if condition.value() != 0.0 {
                        then
                    } else {
                        otherwise
                    }
                }
                Op::Text(_) | Op::Aggregate(_) => return None,
            };
            stack.push(value);
        }
        stack.pop()
    }
}

#[cfg(test)]
mod tests;
