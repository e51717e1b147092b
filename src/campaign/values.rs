//! Lists of numbers, as a campaign writes them.

pub use crate::data::values::{Either, Expression, Many};

use crate::error::{Error, Result};
use crate::study::method::check_count;
use schemars::JsonSchema;
use serde::Deserialize;

/// Evenly spaced values.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Span {
    pub from: f64,
    pub to: f64,
    /// How many. Default 41.
    pub points: Option<usize>,
    /// Space them evenly in the logarithm.
    #[serde(default)]
    pub log: bool,
}

pub type Values = Either<Many<f64>, Span>;

impl Values {
    /// `check` refuses a value that is impossible.
    pub fn list<T>(&self, check: impl Fn(f64) -> Result<T>) -> Result<Vec<f64>> {
        let values = match *self {
            Self::Short(ref values) => values.0.clone(),
            Self::Long(Span {
                from,
                to,
                points,
                log,
            }) => {
                let steps = crate::math::linspace(
                    0.0,
                    1.0,
                    check_count(crate::error::Choice::Points, points.unwrap_or(41), 2)?,
                )
                .into_iter();
                steps
                    .map(|step| {
                        if step == 1.0 {
                            to
                        } else if log {
                            from * (to / from).powf(step)
                        } else {
                            from + (to - from) * step
                        }
                    })
                    .collect()
            }
        };
        if values.is_empty() || values.iter().any(|value| !value.is_finite()) {
            return Err(Error::input(
                "a list of values is empty or not finite",
                "give numbers; a `log` span needs positive ends",
            ));
        }
        values
            .iter()
            .try_for_each(|&value| check(value).map(drop))?;
        Ok(values)
    }
}
