//! Ranks models on the same points, and says which differences are larger than their error.

use super::binding::BoundPoints;
use super::estimation::Fitted;
use super::method::{Method, ParameterSpec};
use super::model_fit::Request;
use super::predictors::Predictors;
use super::scores::{Scores, Statistics};
use super::training::Training;
use super::validate::{Residual, restate, validate};
use crate::data::Points;
use crate::error::{Notice, Result};
use crate::fit::Progress;
use crate::fit::noise::student;
use crate::fit::resample::aicc;
use crate::fluid::Library;
use crate::measurement::{Point, Unit};
use indexmap::IndexMap;

/// A model that has been scored, and perhaps fitted first.
pub struct Entrant {
    pub label: String,
    pub scores: Scores,
    pub fitted: Option<Fitted>,
    /// How a model that was not fitted here applies to the points.
    pub notices: Vec<Notice>,
    /// How many of its values were fitted, here or before.
    pub parameters: usize,
    /// Whether each point went into values that were not fitted again here.
    seen_before: Vec<bool>,
    /// Whether those points are unknown, so that any may be one.
    unrecorded: bool,
}

impl Entrant {
    pub fn score(
        label: &str,
        model: &Predictors,
        parameters: &IndexMap<String, ParameterSpec>,
        method: &Method,
        points: Points,
        library: &Library,
        progress: &dyn Progress,
    ) -> Result<Self> {
        if parameters.is_empty() {
            let mut bound = BoundPoints::new(points, model, library)?;
            let trainings = bound
                .models()
                .map(Predictors::training)
                .collect::<Result<Vec<_>>>()?;
            let applied = bound.model(0).shared.clone();
            restate(
                &mut bound.points,
                &applied.model,
                Residual::Temperature,
                library,
            );
            let scores = validate(&bound.points, &bound.assigned(), progress);
            return Ok(Self {
                notices: bound.notices,
                ..Self::of(label, scores, None, &bound.points.points, &trainings)
            });
        }
        let mut method = method.clone();
        method
            .cross_validation
            .iter_mut()
            .for_each(|folding| folding.over_all_rows = true);
        let request = Request {
            base: model,
            parameters,
            residual: Residual::Temperature,
            method: &method,
        };
        let fit = request.fit(points, library, progress)?;
        Ok(Self::of(
            label,
            fit.scores,
            Some(fit.fitted),
            &fit.points,
            &[fit.inherited],
        ))
    }

    /// `earlier` is what its values were fitted to before. Tuned oils bring one each.
    fn of(
        label: &str,
        scores: Scores,
        fitted: Option<Fitted>,
        points: &[Point],
        earlier: &[Training],
    ) -> Self {
        let inherited = earlier
            .iter()
            .map(|training| training.values)
            .max()
            .unwrap_or(0);
        Self {
            label: label.into(),
            scores,
            parameters: inherited + fitted.as_ref().map_or(0, |fitted| fitted.parameters.len()),
            fitted,
            notices: Vec::new(),
            seen_before: points
                .iter()
                .map(|point| earlier.iter().any(|training| training.saw(point)))
                .collect(),
            unrecorded: earlier
                .iter()
                .any(|training| training.unrecorded || !training.systems.is_empty()),
        }
    }

    /// The deviation at a point that no fit of this model has seen.
    fn unseen(&self, row: usize) -> Option<f64> {
        let deviation = if self.fitted.is_some() {
            self.scores.held_out_error(row)
        } else {
            self.scores.error(row)
        };
        deviation.filter(|_| !self.seen_before[row])
    }

    fn remark(&self, rows: &[usize]) -> Option<Remark> {
        match rows.iter().filter(|&&row| self.seen_before[row]).count() {
            0 => None,
            _ if self.unrecorded => Some(Remark::PerhapsFittedBefore),
            points => Some(Remark::FittedBefore { points }),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Remark {
    /// It is not ranked, since that would leave the others too few points.
    CoversFewPoints,
    FittedBefore {
        points: usize,
    },
    PerhapsFittedBefore,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Best,
    /// By more than the error of the difference.
    Worse,
    Indistinguishable,
    /// One laboratory's points say nothing of how another's would rank the models.
    OneSource,
}

/// An entrant's error less the best one's, on the same points.
#[derive(Debug, Clone, Copy)]
pub struct Difference {
    pub value: f64,
    /// Of its 95 % interval, with the points of a source taken together.
    pub half_width: Option<f64>,
    pub verdict: Verdict,
}

/// One entrant's place among the points of one unit.
pub struct Standing {
    pub entrant: usize,
    pub unit: Unit,
    pub rank: Option<usize>,
    /// On the points that every ranked entrant solves.
    pub in_sample: Option<Statistics>,
    /// On those of them that were held out, if the entrant has seen none.
    pub held_out: Option<Statistics>,
    pub left_out: usize,
    pub aicc: Option<f64>,
    pub difference: Option<Difference>,
    pub remark: Option<Remark>,
}

/// The best first, within each unit. The order is by held-out error if every ranked entrant has one.
pub fn rank(entrants: &[Entrant]) -> Result<Vec<Standing>> {
    let Some(first) = entrants.first() else {
        return Ok(Vec::new());
    };
    let described = &first.scores.described;
    let sources = described
        .get("source")
        .map_or(Ok(vec![0; described.len()]), |_| {
            described.group_numbers(&["source"])
        })?;
    Ok(first
        .scores
        .by_unit()
        .iter()
        .flat_map(|rows| rank_in_unit(entrants, rows, &sources))
        .collect())
}

fn rank_in_unit(entrants: &[Entrant], rows: &[usize], sources: &[usize]) -> Vec<Standing> {
    let solves = |entrant: &Entrant, row: usize| entrant.scores.error(row).is_some();
    let coverage = |entrant: &Entrant| rows.iter().filter(|&&row| solves(entrant, row)).count();
    let widest = entrants.iter().map(coverage).max().unwrap_or(0);
    let is_ranked = |entrant: &Entrant| 2 * coverage(entrant) >= widest;
    let ranked: Vec<&Entrant> = entrants
        .iter()
        .filter(|entrant| is_ranked(entrant))
        .collect();
    let common: Vec<usize> = rows
        .iter()
        .copied()
        .filter(|&row| ranked.iter().all(|entrant| solves(entrant, row)))
        .collect();
    // A cross-validation may hold only some rows out. Every entrant is then judged on those.
    let folded: Vec<&&Entrant> = ranked
        .iter()
        .filter(|entrant| {
            common
                .iter()
                .any(|&row| entrant.scores.held_out_error(row).is_some())
        })
        .collect();
    let is_held_out = |&row: &usize| {
        folded
            .iter()
            .all(|entrant| entrant.seen_before[row] || entrant.scores.held_out_error(row).is_some())
    };
    let held_out: Vec<usize> = common.iter().copied().filter(is_held_out).collect();
    let unseen = |entrant: &Entrant| {
        held_out
            .iter()
            .map(|&row| entrant.unseen(row))
            .collect::<Option<Vec<f64>>>()
    };

    let standing = |(k, entrant): (usize, &Entrant)| {
        let scored = if is_ranked(entrant) { &common[..] } else { &[] };
        let in_sample = Statistics::of(scored.iter().filter_map(|&row| entrant.scores.error(row)));
        Standing {
            entrant: k,
            unit: entrant.scores.units[rows[0]].of_errors(),
            rank: None,
            in_sample,
            held_out: in_sample
                .and(unseen(entrant))
                .and_then(|deviations| Statistics::of(deviations.into_iter())),
            left_out: rows.len() - scored.len(),
            aicc: in_sample
                .and_then(|all| aicc(all.n, all.n as f64 * all.rms * all.rms, entrant.parameters)),
            difference: None,
            remark: if is_ranked(entrant) {
                entrant.remark(scored)
            } else {
                Some(Remark::CoversFewPoints)
            },
        }
    };
    let mut standings: Vec<Standing> = entrants.iter().enumerate().map(standing).collect();
    let by_held_out = standings
        .iter()
        .all(|standing| standing.in_sample.is_some() == standing.held_out.is_some());
    let merit = |standing: &Standing| {
        if by_held_out {
            standing.held_out
        } else {
            standing.in_sample
        }
        .map_or(f64::INFINITY, |all| all.aad)
    };
    standings.sort_by(|a, b| merit(a).total_cmp(&merit(b)));

    let judged = if by_held_out { &held_out } else { &common };
    let size = |entrant: &Entrant, row: usize| {
        if by_held_out {
            entrant.unseen(row)
        } else {
            entrant.scores.error(row)
        }
        .map_or(0.0, f64::abs)
    };
    let best = &entrants[standings[0].entrant];
    for (place, standing) in (1..)
        .zip(&mut standings)
        .filter(|(_, standing)| standing.in_sample.is_some())
    {
        let excess = judged.iter().map(|&row| {
            (
                sources[row],
                size(&entrants[standing.entrant], row) - size(best, row),
            )
        });
        standing.rank = Some(place);
        standing.difference = Some(if place == 1 {
            Difference {
                value: 0.0,
                half_width: None,
                verdict: Verdict::Best,
            }
        } else {
            paired(excess)
        });
    }
    standings
}

/// The mean of some differences, each with its source. Its variance is the clustered one of Bell and McCaffrey,
/// Survey Methodology 28 (2002) 169, which for a mean is Σ (Σ (d − d̄))²/(1 − nₛ/n)/n² over the sources.
fn paired(differences: impl Iterator<Item = (usize, f64)> + Clone) -> Difference {
    let count = differences.clone().count() as f64;
    let value = differences
        .clone()
        .map(|(_, difference)| difference)
        .sum::<f64>()
        / count;
    let mut sources = IndexMap::<usize, (f64, f64)>::new();
    for (source, difference) in differences {
        let (points, excess) = sources.entry(source).or_default();
        *points += 1.0;
        *excess += difference - value;
    }
    if sources.len() < 2 {
        return Difference {
            value,
            half_width: None,
            verdict: Verdict::OneSource,
        };
    }
    let variance: f64 = sources
        .values()
        .map(|(points, excess)| excess * excess / (1.0 - points / count))
        .sum();
    let half_width = student(sources.len() as f64 - 1.0) * variance.sqrt() / count;
    Difference {
        value,
        half_width: Some(half_width),
        verdict: if value > half_width {
            Verdict::Worse
        } else {
            Verdict::Indistinguishable
        },
    }
}
