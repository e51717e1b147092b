//! Figures as data: what to draw.

use super::namesakes;
use super::size::Size;
use crate::data::evaluate::Constants;
use crate::data::values::{Expression, Many};
use crate::data::{Cell, Column, Table};
use crate::error::Result;
use crate::math::formula::Formula;
use crate::study::formula_fit::at_bound;
use crate::study::predictors::group_label;
use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Axis {
    /// With its unit.
    pub label: String,
    pub log: bool,
    /// Default: all the data.
    pub range: Option<[f64; 2]>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Style {
    #[default]
    Points,
    Line,
    Dashed,
    Dotted,
}

/// A reference line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Guide {
    /// y = x.
    Diagonal,
    /// y = 0.
    Zero,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Mark {
    pub at: (f64, f64),
    /// The two ends of its interval.
    pub band: Option<[(f64, f64); 2]>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Series {
    /// Series of one group share a colour.
    pub group: String,
    pub label: String,
    pub style: Style,
    /// A row without a value breaks the line.
    pub marks: Vec<Option<Mark>>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Figure {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// What the groups are.
    pub legend: String,
    pub guide: Option<Guide>,
    pub series: Vec<Series>,
    /// Small figures in a grid, which take the place of its own axes.
    pub panels: Vec<Panel>,
    #[serde(default)]
    pub notes: Vec<Note>,
    /// The components at the lower left, the lower right and the top of a triangle, which takes the place of the axes.
    /// `x` and `y` are then the mole fractions of the last two.
    #[serde(default)]
    pub corners: Option<[String; 3]>,
    #[serde(default)]
    pub size: Option<Size>,
    /// The groups that take the colour and the name of another, since they are the same system.
    #[serde(default)]
    pub namesakes: IndexMap<String, String>,
    /// How many marks are left out, since they are fitted values that ended on a bound.
    #[serde(default)]
    pub on_bound: usize,
}

/// Text that is centred on a point of the plot.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Note {
    pub at: (f64, f64),
    pub text: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Panel {
    pub row: usize,
    pub column: usize,
    pub figure: Figure,
}

/// Rows of one table, drawn in one style.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Layer {
    /// A dataset, or a stage's table.
    pub from: String,
    /// Use only the rows in which this holds.
    #[serde(rename = "where")]
    pub condition: Option<Expression>,
    pub x: Expression,
    pub y: Expression,
    /// Each group of these columns gets a colour, which layers share.
    #[serde(default)]
    pub by: Many<String>,
    /// Each group of these columns gets a line of its own, in the same colour.
    #[serde(default)]
    pub split: Many<String>,
    #[serde(default)]
    pub style: Style,
    #[serde(default)]
    pub label: String,
    /// The ends of an interval in x.
    pub x_band: Option<[Expression; 2]>,
    /// The ends of an interval in y.
    pub y_band: Option<[Expression; 2]>,
}

/// Gives the name of a row's group.
pub(super) fn group_names(table: &Table, layer: &Layer) -> Result<impl Fn(usize) -> String> {
    let mut names = table.select(&layer.by)?;
    for column in layer.by.iter() {
        names.fill(
            column,
            (0..table.len()).map(|row| Cell::from(table.cell(column, row).rounded(5))),
        );
    }
    Ok(move |row| group_label(&names, &layer.by, row))
}

/// For each row, whether one of the expressions uses a fitted value that ended on a bound.
fn rows_on_bound(table: &Table, expressions: &[&str]) -> Vec<bool> {
    let mut names = Vec::new();
    for &text in expressions {
        match table.get(text) {
            Some(_) => names.push(text.to_owned()),
            None => names.extend(Formula::parse(text).into_iter().flat_map(|own| own.names)),
        }
    }
    let flags = names.iter().filter_map(|name| table.get(&at_bound(name)));
    let flags: Vec<&Column> = flags.collect();
    let is_flagged = |row: usize| flags.iter().any(|flag| flag.get(row).number() == Some(1.0));
    (0..table.len()).map(is_flagged).collect()
}

impl Figure {
    pub fn remark_on_bounds(&self) -> Option<String> {
        match self.on_bound {
            0 => None,
            1 => Some("1 value on a bound is not drawn".into()),
            count => Some(format!("{count} values on a bound are not drawn")),
        }
    }

    /// Layers in which a system has one colour, whichever column names it.
    pub fn add_all(&mut self, layers: &[(&Table, &Layer)], constants: &Constants) -> Result<()> {
        for (table, layer) in layers {
            self.add(table, layer, constants)?;
        }
        self.namesakes = namesakes::find(layers)?;
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.series.is_empty() && self.panels.is_empty()
    }

    pub fn marked(mut self, reconstructed: bool) -> Self {
        self.title += if reconstructed {
            " (reconstructed)"
        } else {
            ""
        };
        self
    }

    pub fn add(&mut self, table: &Table, layer: &Layer, constants: &Constants) -> Result<()> {
        let value = |expression: &Expression| -> Result<Column> {
            // A column is taken by its name, even one that no formula could spell.
            table.get(&expression.0).map_or_else(
                || {
                    Ok(table
                        .evaluate(&Formula::parse(&expression.0)?, constants)?
                        .column)
                },
                |column| Ok(column.clone()),
            )
        };
        let ends = |band: &Option<[Expression; 2]>| {
            band.as_ref()
                .map(|[low, high]| Ok([value(low)?, value(high)?]))
                .transpose()
        };
        let (x, y, x_band, y_band): (_, _, Result<_>, Result<_>) = (
            value(&layer.x)?,
            value(&layer.y)?,
            ends(&layer.x_band),
            ends(&layer.y_band),
        );
        let (x_band, y_band) = (x_band?, y_band?);
        let mark = |&row: &usize| {
            let at = (x.get(row).number()?, y.get(row).number()?);
            let end = |side: usize| {
                let along = |band: &Option<[Column; 2]>, own: f64| {
                    band.as_ref()
                        .map_or(Some(own), |band| band[side].get(row).number())
                };
                along(&x_band, at.0).zip(along(&y_band, at.1))
            };
            Some(Mark {
                at,
                band: end(0)
                    .zip(end(1))
                    .map(Into::into)
                    .filter(|_| x_band.is_some() || y_band.is_some()),
            })
        };
        let is_on_bound = rows_on_bound(table, &[&layer.x.0, &layer.y.0]);
        let estimate = |row: &usize| if is_on_bound[*row] { None } else { mark(row) };
        self.on_bound += (0..table.len())
            .filter(|row| is_on_bound[*row] && mark(row).is_some())
            .count();
        let name = group_names(table, layer)?;
        for rows in table.groups(&[&layer.by[..], &layer.split].concat())? {
            let series = Series {
                group: name(rows[0]),
                label: layer.label.clone(),
                style: layer.style,
                marks: rows.iter().map(estimate).collect(),
            };
            self.series
                .extend(series.marks.iter().any(Option::is_some).then_some(series));
        }
        Ok(())
    }

    /// Every mark, as a table.
    pub fn data(&self) -> Table {
        if !self.panels.is_empty() {
            let of_panel = |Panel { figure, .. }: &Panel| {
                figure.data().labelled(
                    "panel",
                    format!("{} against {}", figure.y.label, figure.x.label),
                )
            };
            return Table::stack(&self.panels.iter().map(of_panel).collect::<Vec<_>>());
        }
        let row = |series: &Series, mark: &Mark| {
            let band = mark.band.map_or([None; 4], |[low, high]| {
                [low.0, high.0, low.1, high.1].map(Some)
            });
            [
                series.group.as_str().into(),
                series.label.as_str().into(),
                mark.at.0.into(),
                mark.at.1.into(),
            ]
            .into_iter()
            .chain(band.map(Cell::from))
            .collect()
        };
        let rows: Vec<Vec<Cell>> = self
            .series
            .iter()
            .flat_map(|series| {
                series
                    .marks
                    .iter()
                    .flatten()
                    .map(move |mark| row(series, mark))
            })
            .collect();
        Table::of_rows(
            &[
                "group", "series", "x", "y", "x_low", "x_high", "y_low", "y_high",
            ],
            &rows,
        )
    }
}
