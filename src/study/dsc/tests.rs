//! Seeded synthetic traces, with the bends, ripples and transients of a real baseline.

use super::{USUAL_WAX_ENTHALPY, interpret};
use crate::data::trace::Trace;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::f64::consts::TAU;

const TRACES: u64 = 100;

/// Draws the heat of the wax, J/(g K), as a function of the cooling below the WAT.
type Wax = fn(&mut Xoshiro256PlusPlus) -> Box<dyn Fn(f64) -> f64>;

/// From 70 to -20 °C, with its WAT.
fn trace(seed: u64, wax: Wax) -> (Trace, f64) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let wat = rng.random_range(285.0..322.0);
    let step = [0.05, 0.1, 0.25][rng.random_range(0..3)];
    let noise = [0.001, 0.003, 0.01][rng.random_range(0..3)] * 3f64.sqrt();
    let slope = rng.random_range(-0.01..0.01);
    let curvature = rng.random_range(-1e-4..1e-4);
    let transient = rng.random_range(-1.0..1.0) * f64::from(rng.random_range(0..2));
    let settling = rng.random_range(0.3..3.0);
    let bend = (0.04, 30.0..100.0);
    let ripple = (0.005, 1.5..6.0);
    let waves = [bend, ripple.clone(), ripple.clone(), ripple].map(|(height, lengths)| {
        (
            rng.random_range(0.0..height),
            rng.random_range(lengths),
            rng.random_range(0.0..TAU),
        )
    });
    let wax = wax(&mut rng);
    let cooling: Vec<f64> = (0..(90.0 / step) as u32)
        .map(|row| step * f64::from(row))
        .collect();
    let heat = |&x: &f64| {
        let below = wat - (343.15 - x);
        let waves: f64 = waves
            .iter()
            .map(|(height, length, phase)| height * (TAU * x / length + phase).sin())
            .sum();
        let baseline =
            2.0 + x * (slope + x * curvature) + waves + transient * (-x / settling).exp();
        baseline + rng.random_range(-noise..noise) + if below > 0.0 { wax(below) } else { 0.0 }
    };
    let heats = cooling.iter().map(heat).collect();
    let temperatures = cooling.iter().map(|x| 343.15 - x).collect();
    (
        Trace {
            temperatures,
            heats,
            cooling,
        },
        wat,
    )
}

/// How far off each WAT is that was not refused, K, from the best to the worst.
fn errors(wax: Wax) -> Vec<f64> {
    let error = |seed| {
        let (trace, wat) = trace(seed, wax);
        let found = interpret(&trace, USUAL_WAX_ENTHALPY, &|kelvin| kelvin.to_string()).ok()?;
        Some((found.wat - wat).abs())
    };
    let mut errors: Vec<f64> = (0..TRACES).filter_map(error).collect();
    errors.sort_by(f64::total_cmp);
    let within = errors.iter().filter(|&&error| error <= 1.5).count();
    println!(
        "of {TRACES}: {within} within 1.5 K, {} refused; median {:.2?} K, worst {:.2?} K",
        TRACES as usize - errors.len(),
        errors.get(errors.len() / 2),
        errors.last()
    );
    errors
}

fn is_found_or_refused(wax: Wax) {
    let errors = errors(wax);
    assert!(
        errors.len() >= 95 && errors.iter().all(|&error| error <= 1.5),
        "{errors:?}"
    );
}

#[test]
fn a_step_is_found_or_refused() {
    is_found_or_refused(|rng| {
        let height = rng.random_range(0.1..0.8);
        Box::new(move |below| height * (-below / 30.0).exp())
    });
}

#[test]
fn a_rise_is_found_or_refused() {
    is_found_or_refused(|rng| {
        let height = rng.random_range(0.15..0.8);
        let length = rng.random_range(0.5..4.0);
        Box::new(move |below| height * (1.0 - (-below / length).exp()) * (-below / 40.0).exp())
    });
}

#[test]
fn a_slow_rise_is_found_or_refused() {
    is_found_or_refused(|rng| {
        let height = rng.random_range(0.3..0.8);
        let length = rng.random_range(4.0..10.0);
        Box::new(move |below| height * (1.0 - (-below / length).exp()))
    });
}

#[test]
fn a_ramp_as_faint_as_the_bends_is_never_misplaced() {
    let errors = errors(|rng| {
        let slope = rng.random_range(0.01..0.03);
        Box::new(move |below| slope * below)
    });
    let misplaced = errors.iter().filter(|&&error| error > 1.5).count();
    assert!(errors.len() >= 60 && misplaced == 0, "{errors:?}");
}

#[test]
fn a_trace_without_wax_gives_no_wat() {
    assert_eq!(errors(|_| Box::new(|_| 0.0)), [0.0; 0]);
}
