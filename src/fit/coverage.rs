//! How often each kind of 95 % interval holds the truth, in seeded synthetic data. docs/statistics.md has the table.

use super::bootstrap::Drawn;
use super::noise::normal_draw;
use super::problem::stream;
use super::{Errors, Fit, Loss, Objective, Problem, Row, Silent, Variable};
use rayon::prelude::*;

const TRIALS: usize = 1000;
/// How many of a case's profile intervals may be open. An open one never counts as covering.
const MOST_OPEN: usize = 10;
/// The fewest that have a 2.5 % point.
const RESAMPLES: usize = 39;
const SIGMA: f64 = 0.2;
const SLOPE: f64 = 0.8;

/// y = a x + b, solved only as closely as an interval needs.
struct Line(Vec<(f64, f64)>);

impl Problem for Line {
    type Memo = ();
    type Scratch = ();
    const TOLERANCE: f64 = 1e-4;
    const BATCH: usize = 1000;

    fn residual(
        &self,
        row: usize,
        values: &[f64],
        (): &mut (),
        (): &mut (),
        gradient: &mut [f64],
    ) -> Option<f64> {
        let (x, y) = self.0[row];
        gradient
            .iter_mut()
            .zip([x, 1.0])
            .for_each(|(slope, own)| *slope = own);
        Some(values[0] * x + values[1] - y)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Design {
    Plain,
    SixPoints,
    Stated,
    /// Sources of 60 and 3 points with the same total weight.
    TwoSources,
    /// Every third point is three times as precise, and has nine times the weight.
    Precisions,
    /// Ten laboratories, each with an offset as large as the scatter.
    Laboratories,
    /// The truth is drawn from a prior that is about as informative as the data.
    Prior,
}

impl Design {
    fn points(self) -> usize {
        match self {
            Self::SixPoints => 6,
            Self::TwoSources => 63,
            _ => 30,
        }
    }

    /// With six points the percentiles are expanded far beyond 2.5 %, where few resamples do not reach.
    fn resamples(self) -> usize {
        match self {
            Self::SixPoints => 200,
            _ => RESAMPLES,
        }
    }

    fn weight(self, i: usize) -> f64 {
        match self {
            Self::TwoSources => {
                if i % 21 == 20 {
                    10.5
                } else {
                    0.525
                }
            }
            Self::Precisions if i.is_multiple_of(3) => 9.0,
            _ => 1.0,
        }
    }
}

/// Whether each kind of interval holds the slope of a line.
struct Trial {
    covariance: bool,
    /// Nothing if the interval is open: it lacks an end.
    profile: Option<bool>,
    bootstrap: bool,
}

fn trial(design: Design, loss: Loss, job: usize) -> Trial {
    const PRIOR: f64 = 0.06;
    let mut rng = stream(7, job);
    let count = design.points();
    let truth = SLOPE
        + if design == Design::Prior {
            PRIOR * normal_draw(&mut rng)
        } else {
            0.0
        };
    let offsets: Vec<f64> = (0..count).map(|_| normal_draw(&mut rng)).collect();
    let mut error = |i: usize| match design {
        Design::Precisions => normal_draw(&mut rng) / design.weight(i).sqrt(),
        Design::Laboratories => normal_draw(&mut rng) + offsets[i / 3],
        _ => normal_draw(&mut rng),
    };
    let points = (0..count).map(|i| (3.0 * i as f64 / count as f64, SIGMA * error(i)));
    let problem = Line(
        points
            .map(|(x, error)| (x, truth * x + 1.0 + error))
            .collect(),
    );
    let variable = |start: f64| Variable {
        name: String::new(),
        start,
        bounds: (f64::NEG_INFINITY, f64::INFINITY),
        range: (-10.0, 10.0),
        prior: None,
    };
    let mut fit = Fit {
        problem: &problem,
        variables: vec![variable(SLOPE), variable(1.0)],
        rows: (0..count)
            .map(|i| Row {
                weight: design.weight(i),
                ..Row::plain(i)
            })
            .collect(),
        loss: Loss {
            objective: Objective::LeastSquares,
            scale: 1.0,
        },
        stated: false,
        errors: Errors::Alike,
    };
    match design {
        Design::Stated => {
            fit.rows.iter_mut().for_each(|row| row.sigma = SIGMA);
            fit.stated = true;
        }
        Design::Precisions => fit.errors = Errors::Unequal,
        Design::Laboratories => fit.errors = Errors::Clustered((0..count).map(|i| i / 3).collect()),
        Design::Prior => fit.variables[0].prior = Some(super::Prior::Normal(PRIOR)),
        _ => {}
    }
    // The search starts from least squares, and not from the truth.
    let start = fit.descend(fit.start()).values;
    fit.loss = loss;
    let best = fit.descend(start);
    let covariance = fit.covariance(&best);
    let wald = [-1.0, 1.0].map(|side| best.values[0] + side * covariance.half_width(0).unwrap());
    let [low, high] = fit.profile(&best, &covariance, 0);
    let bootstrap = fit
        .bootstrap(
            &best,
            &covariance,
            Drawn::Points,
            design.resamples(),
            job as u64 + 100,
            &Silent,
        )
        .intervals[0]
        .unwrap();
    let covers = |[low, high]: [f64; 2]| low < truth && truth < high;
    Trial {
        covariance: covers(wald),
        profile: low.zip(high).map(|(low, high)| covers([low, high])),
        bootstrap: covers(bootstrap),
    }
}

#[test]
fn every_kind_of_interval_covers_92_to_98_times_in_100() {
    use {Design::*, Objective::*};
    let cases = [
        ("least squares", Plain, LeastSquares, 1.0),
        ("six points", SixPoints, LeastSquares, 1.0),
        ("stated uncertainties", Stated, LeastSquares, 1.0),
        (
            "`equal_weight`, sources of 60 and 3 points",
            TwoSources,
            LeastSquares,
            1.0,
        ),
        ("the same with soft-L1 at 0.5 σ", TwoSources, SoftL1, 0.5),
        (
            "`weight`, with unequal precisions",
            Precisions,
            LeastSquares,
            1.0,
        ),
        (
            "`cluster`, ten laboratories with offsets",
            Laboratories,
            LeastSquares,
            1.0,
        ),
        (
            "a prior, with the truth drawn from it",
            Prior,
            LeastSquares,
            1.0,
        ),
        ("absolute", Plain, Absolute, 1.0),
        ("Huber at 0.3 σ", Plain, Huber, 0.3),
        ("soft-L1 at 0.3 σ", Plain, SoftL1, 0.3),
        ("Cauchy at 0.3 σ", Plain, Cauchy, 0.3),
        ("Cauchy at 2 σ", Plain, Cauchy, 2.0),
    ];
    let mut table = String::new();
    let mut all = Vec::new();
    let mut most_open = 0;
    for (name, design, objective, scale) in cases {
        let trials: Vec<_> = (0..TRIALS)
            .into_par_iter()
            .map(|job| {
                trial(
                    design,
                    Loss {
                        objective,
                        scale: scale * SIGMA,
                    },
                    job,
                )
            })
            .collect();
        let count = |holds: fn(&Trial) -> bool| trials.iter().filter(|trial| holds(trial)).count();
        let covered = [
            count(|trial| trial.covariance),
            count(|trial| trial.profile == Some(true)),
            count(|trial| trial.bootstrap),
        ]
        .map(|covering| 100.0 * covering as f64 / TRIALS as f64);
        let open = count(|trial| trial.profile.is_none());
        table += &format!(
            "| {name} | {:.1} | {:.1} | {:.1} | {open} |\n",
            covered[0], covered[1], covered[2]
        );
        all.extend(covered);
        most_open = most_open.max(open);
    }
    println!("{table}");
    assert!(
        all.iter().all(|covered| (92.0..=98.0).contains(covered)),
        "{table}"
    );
    assert!(most_open <= MOST_OPEN, "{table}");
}
