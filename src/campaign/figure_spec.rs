//! How a campaign asks for a figure.

use super::context::Context;
use super::values::Either;
use crate::error::Result;
use crate::present::figure::{Axis, Figure, Guide, Layer};
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FigureSpec {
    title: String,
    /// The label, or `{label, log, range}`.
    x: Either<String, Axis>,
    y: Either<String, Axis>,
    /// The legend's heading.
    #[serde(default)]
    legend: String,
    guide: Option<Guide>,
    layers: Vec<Layer>,
}

impl FigureSpec {
    pub(super) fn build(&self, context: &Context) -> Result<Figure> {
        let axis = |axis: &Either<String, Axis>| match axis {
            Either::Short(label) => Axis {
                label: label.clone(),
                ..Axis::default()
            },
            Either::Long(axis) => axis.clone(),
        };
        let Self {
            title,
            legend,
            guide,
            ..
        } = self;
        let mut figure = Figure {
            title: title.clone(),
            x: axis(&self.x),
            y: axis(&self.y),
            legend: legend.clone(),
            guide: *guide,
            ..Figure::default()
        };
        if [&figure.x, &figure.y].iter().any(|axis| {
            axis.range.is_some_and(|[low, high]| {
                !(low < high && (high - low).is_finite()) || axis.log && low <= 0.0
            })
        }) {
            return Err(crate::Error::input(
                "an axis has a `range` that is empty",
                "give [low, high], both positive on a `log` axis",
            ));
        }
        let mut reconstructed = false;
        for layer in &self.layers {
            let table = context.table(&layer.from, layer.condition.as_ref())?;
            figure.add(&table, layer, &context.constants)?;
            reconstructed |= context.take_lineage().reconstructed && table.len() > 0;
        }
        Ok(figure.marked(reconstructed))
    }
}
