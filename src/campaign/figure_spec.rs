//! How a campaign asks for a figure.

use super::context::Context;
use super::outcome::Outcome;
use super::values::Either;
use crate::error::{Kind, Result};
use crate::present::figure::{Axis, Figure, Guide, Layer};
use crate::present::size::Size;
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
    /// Its printed size. Default: the campaign's `figure_size`.
    size: Option<Size>,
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
            size: self.size,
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
        let mut tables = Vec::new();
        for layer in &self.layers {
            let table = context.table(&layer.from, layer.condition.as_ref())?;
            reconstructed |= context.take_lineage().reconstructed && table.len() > 0;
            tables.push(table);
        }
        let layers: Vec<_> = tables.iter().zip(&self.layers).collect();
        figure.add_all(&layers, &context.constants)?;
        Ok(figure.marked(reconstructed))
    }
}

/// Gives the campaign's size to the figures that state none, and warns of the values that they leave out.
pub(super) fn finish(outcome: &mut Outcome, size: Option<Size>) {
    for (name, figure) in &mut outcome.figures {
        figure.size = figure.size.or(size);
        if let Some(remark) = figure.remark_on_bounds() {
            let warning = Kind::Interpreted.says(remark);
            outcome.warnings.push(warning.within(name));
        }
    }
}
