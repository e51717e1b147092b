//! The optimiser and the intervals, on synthetic data.

use super::correlation::{Correlation, Operand};
use super::*;
use crate::math::formula::Formula;

const SEARCH: Search = Search {
    optimiser: Optimiser::MultiStart,
    starts: 1,
    seed: 1,
};
pub const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// A correlation in `x` with the parameters `a` and `b`.
pub fn correlation(text: &str, points: impl Iterator<Item = (f64, f64)>) -> Correlation {
    let (formula, (x, y)): (_, (Vec<f64>, Vec<f64>)) =
        (Formula::parse(text).unwrap(), points.unzip());
    let operand = |name: &String| {
        if name == "x" {
            Operand::Column(x.clone())
        } else {
            Operand::Parameter(usize::from(name == "b"))
        }
    };
    let operands = formula.names.iter().map(operand).collect();
    Correlation::new(formula, operands, y).unwrap()
}

pub fn fit<'a>(problem: &'a Correlation, variables: &[(f64, (f64, f64))]) -> Fit<'a, Correlation> {
    let variable = |(&(start, bounds), name): (&(f64, (f64, f64)), &str)| Variable {
        name: name.into(),
        start,
        bounds,
        range: (bounds.0.max(-10.0), bounds.1.min(10.0)),
        prior: None,
    };
    Fit {
        problem,
        variables: variables.iter().zip(["a", "b"]).map(variable).collect(),
        rows: (0..problem.observed.len()).map(Row::plain).collect(),
        loss: Loss {
            objective: Objective::LeastSquares,
            scale: 1.0,
        },
        stated: false,
        errors: Errors::Alike,
    }
}

fn line(slope: f64) -> impl Iterator<Item = (f64, f64)> {
    (0..10)
        .map(f64::from)
        .map(move |x| (x, slope * x + 1.0 + 0.01 * (3.0 * x).sin()))
}

fn warnings(fit: &Fit<Correlation>, search: Search) -> String {
    let minima = fit.search(search, &Silent);
    crate::error::notice::listed(
        &fit.warnings(&minima, &fit.covariance(&minima[0])),
        &crate::error::Keys,
    )
    .join("\n")
}

#[test]
fn bounds_hold_and_a_start_on_one_can_leave_it() {
    let (falling, rising) = (
        correlation("a*x + b", line(-2.0)),
        correlation("a*x + b", line(2.0)),
    );
    for start in [0.0, -5.0, -1.0] {
        let variables = [(start, (-5.0, 0.0)), (0.0, FREE)];
        assert!((fit(&falling, &variables).descend(vec![start, 0.0]).values[0] + 2.0).abs() < 0.01);
        let held = fit(&rising, &variables);
        let values = held.descend(held.start()).values;
        assert!(
            values[0] == 0.0 && (values[1] - 10.0).abs() < 0.01,
            "{values:?}"
        );
        assert!(warnings(&held, SEARCH).contains("`a` ended at its upper bound"));
    }
}

#[test]
fn a_variable_that_only_its_prior_holds_has_the_priors_interval() {
    for x in (1..40).map(|k| 1.7 * f64::from(k)) {
        let problem = correlation("a*x + b", [(x, 5.0)].into_iter());
        let mut fit = fit(&problem, &[(1.0, FREE), (0.0, FREE)]);
        fit.variables[0].prior = Some(Prior::Normal(0.1));
        fit.stated = true;
        let half_width = fit.covariance(&fit.descend(fit.start())).half_width(0);
        assert!((half_width.unwrap() - 0.195_996).abs() < 1e-6, "{x}");
    }
}

#[test]
fn robust_objectives_resist_an_outlier_which_is_flagged() {
    let problem = correlation(
        "a*x + b",
        line(2.0).map(|(x, y)| (x, if x == 7.0 { y + 30.0 } else { y })),
    );
    let mut fit = fit(&problem, &[(0.0, FREE), (0.0, FREE)]);
    assert!((fit.descend(fit.start()).values[0] - 2.0).abs() > 0.5);
    for objective in [
        Objective::Absolute,
        Objective::Huber,
        Objective::SoftL1,
        Objective::Cauchy,
    ] {
        fit.loss = Loss {
            objective,
            scale: 0.05,
        };
        let best = fit.descend(fit.start());
        assert!(
            best.converged && (best.values[0] - 2.0).abs() < 0.005,
            "{objective:?}: {:?}",
            best.values
        );
        assert_eq!(fit.outliers(&best), [7]);
    }
}

#[test]
fn the_absolute_fit_of_a_constant_is_the_median() {
    let problem = correlation(
        "a + 0*x",
        [1.0, 2.0, 3.5, 9.0, 40.0].into_iter().map(|y| (0.0, y)),
    );
    let fit = Fit {
        loss: Loss {
            objective: Objective::Absolute,
            scale: 1.0,
        },
        ..fit(&problem, &[(20.0, FREE)])
    };
    assert!((fit.descend(fit.start()).values[0] - 3.5).abs() < 1e-4);
}

#[test]
fn rows_that_fail_at_the_start_neither_end_nor_bias_the_fit() {
    let problem = correlation(
        "a*ln(x - b)",
        (1..12)
            .map(f64::from)
            .map(|x| (x, 3.0 * (x - 0.5).ln() + 0.01 * x.sin())),
    );
    let good = fit(&problem, &[(3.0, FREE), (0.0, FREE)])
        .search(SEARCH, &Silent)
        .swap_remove(0);
    for start in [4.5, 20.0] {
        let best = fit(&problem, &[(1.0, FREE), (start, FREE)])
            .search(SEARCH, &Silent)
            .swap_remove(0);
        assert!(
            best.failed() == 0 && (best.values[1] - good.values[1]).abs() < 1e-8,
            "{:?}",
            best.values
        );
    }
}

#[test]
fn both_searches_find_the_global_minimum() {
    let problem = correlation(
        "sin(a*x)",
        (0..30)
            .map(|i| f64::from(i) * 0.1)
            .map(|x| (x, (7.3 * x).sin())),
    );
    let fit = fit(&problem, &[(1.0, (0.0, 10.0))]);
    assert!(fit.descend(fit.start()).cost > 1.0);
    for optimiser in [Optimiser::MultiStart, Optimiser::ParticleSwarm] {
        assert!(
            (fit.search(
                Search {
                    optimiser,
                    starts: 10,
                    seed: 1
                },
                &Silent
            )[0]
            .values[0]
                - 7.3)
                .abs()
                < 1e-9
        );
    }
}

#[test]
fn doubts_are_put_in_words() {
    let free = [(1.0, FREE), (1.0, FREE)];
    let said = |text: &str, shift: f64| {
        warnings(
            &fit(
                &correlation(text, line(2.0).map(|(x, y)| (x + shift, y))),
                &free,
            ),
            Search {
                starts: 8,
                ..SEARCH
            },
        )
    };
    assert_eq!(said("a*x + b", 0.0), "");
    assert!(said("a*b*x", 0.0).contains("cannot determine `b`"));
    assert!(said("a*x + b", 100.0).contains("strongly correlated"));
    assert!(said("a^2*x + b", 0.0).contains("several minima"));
}

#[test]
fn the_posterior_of_a_line_is_students_distribution() {
    let problem = correlation("a*x + b", line(2.0));
    let fit = fit(&problem, &[(0.0, (-50.0, 50.0)), (0.0, FREE)]);
    let best = fit.descend(fit.start());
    let covariance = fit.covariance(&best);
    let sampling = posterior::Sampling {
        draws: 3000,
        ..Default::default()
    };
    let posterior = fit.posterior(&best, &covariance, &[Some(0); 10], sampling, 1, &Silent);
    assert_eq!(fit.posterior_warnings(&posterior, sampling), []);
    for k in 0..2 {
        let half_width = covariance.half_width(k).unwrap();
        let inside = posterior
            .column(k)
            .iter()
            .filter(|&draw| (draw - best.values[k]).abs() < half_width)
            .count();
        assert!((inside as f64 / 12_000.0 - 0.95).abs() < 0.012, "{inside}");
    }
}
