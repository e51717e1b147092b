//! Which colour and marker each series gets, and the legend that explains them.

use crate::present::figure::{Figure, Series, Style};
use indexmap::IndexSet;
use plotters::style::RGBColor;

/// Okabe and Ito's colours, which stay distinct under every common colour blindness. Yellow is left out for white paper.
const DISTINCT: [(u8, u8, u8); 7] = [
    (0, 114, 178),
    (213, 94, 0),
    (0, 158, 115),
    (204, 121, 167),
    (230, 159, 0),
    (86, 180, 233),
    (0, 0, 0),
];
/// Points on the viridis scale, for groups that are many and ordered.
const ORDERED: [(u8, u8, u8); 5] = [
    (68, 1, 84),
    (59, 82, 139),
    (33, 145, 140),
    (94, 201, 98),
    (210, 190, 20),
];
const NEUTRAL: RGBColor = RGBColor(70, 70, 70);
const ENTRIES: usize = 20;

#[derive(Clone, Copy)]
pub struct Look {
    pub colour: RGBColor,
    pub marker: usize,
    pub style: Style,
}

pub struct Legend {
    /// Of each series.
    pub looks: Vec<Look>,
    /// Each text with the samples that stand before it.
    pub entries: Vec<(String, Vec<Look>)>,
}

fn ordered(position: f64) -> RGBColor {
    let at = position * (ORDERED.len() - 1) as f64;
    let (from, to) = (ORDERED[at.floor() as usize], ORDERED[at.ceil() as usize]);
    let mix =
        |from: u8, to: u8| (f64::from(from) + at.fract() * (f64::from(to) - f64::from(from))) as u8;
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}

impl Legend {
    pub fn of(figure: &Figure) -> Self {
        let key = |series: &'_ Series| {
            if series.group.is_empty() {
                series.label.clone()
            } else {
                let namesake = figure.namesakes.get(&series.group);
                namesake.unwrap_or(&series.group).clone()
            }
        };
        let mut keys: IndexSet<String> = figure.series.iter().map(key).collect();
        let numeric = keys.iter().all(|key| key.parse::<f64>().is_ok());
        if numeric {
            keys.sort_by(|a, b| {
                a.parse()
                    .unwrap_or(0f64)
                    .total_cmp(&b.parse().unwrap_or(0.0))
            });
        }
        let labels: IndexSet<&str> = figure
            .series
            .iter()
            .filter(|series| !series.group.is_empty() && !series.label.is_empty())
            .map(|series| series.label.as_str())
            .collect();
        let as_points: IndexSet<&str> = figure
            .series
            .iter()
            .filter(|series| series.style == Style::Points && !series.group.is_empty())
            .map(|series| series.label.as_str())
            .collect();
        let look = |series: &Series| {
            let index = keys.get_index_of(&key(series)).unwrap_or(0);
            let (red, green, blue) = DISTINCT[index % DISTINCT.len()];
            let graded = numeric && keys.len() > DISTINCT.len();
            // Lines past the last colour are told apart by their dashes.
            let repeats = series.style == Style::Line && !graded && labels.len() < 2;
            Look {
                colour: if graded {
                    ordered(index as f64 / (keys.len() - 1) as f64)
                } else {
                    RGBColor(red, green, blue)
                },
                marker: as_points
                    .get_index_of(series.label.as_str())
                    .filter(|_| as_points.len() > 1)
                    .unwrap_or(index),
                style: if repeats {
                    [Style::Line, Style::Dashed, Style::Dotted][index / DISTINCT.len() % 3]
                } else {
                    series.style
                },
            }
        };
        let looks: Vec<Look> = figure.series.iter().map(look).collect();
        let samples = |belongs: &dyn Fn(&Series) -> bool| -> Vec<Look> {
            let own = || {
                figure
                    .series
                    .iter()
                    .zip(&looks)
                    .filter(|(series, _)| belongs(series))
                    .map(|(_, look)| *look)
            };
            own()
                .find(|look| look.style != Style::Points)
                .into_iter()
                .chain(own().find(|look| look.style == Style::Points))
                .collect()
        };
        let mut entries: Vec<(String, Vec<Look>)> = keys
            .iter()
            .filter(|key| !key.is_empty())
            .take(ENTRIES)
            .map(|own| (own.clone(), samples(&|series| key(series) == *own)))
            .collect();
        entries.extend(
            (keys.len() > ENTRIES)
                .then(|| (format!("and {} more", keys.len() - ENTRIES), Vec::new())),
        );
        for label in labels {
            let neutral = samples(&|series| series.label == label && !series.group.is_empty())
                .into_iter()
                .map(|look| Look {
                    colour: NEUTRAL,
                    ..look
                });
            entries.push((label.into(), neutral.collect()));
        }
        if !figure.legend.is_empty() {
            entries.insert(0, (figure.legend.clone(), Vec::new()));
        }
        entries.extend(figure.remark_on_bounds().map(|text| (text, Vec::new())));
        Self { looks, entries }
    }
}
