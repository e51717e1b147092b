//! The mean of ΔCp(t) over t from T to Tm, weighted by 1/T − 1/t. As a constant it takes as much from the driving force.

use crate::math::Scalar;

/// Gauss-Legendre's five nodes on 0-1, with their weights.
const QUADRATURE: [(f64, f64); 5] = [
    (0.046_910_077_030_668, 0.118_463_442_528_094_5),
    (0.230_765_344_947_158_5, 0.239_314_335_249_683_2),
    (0.5, 0.284_444_444_444_444_4),
    (0.769_234_655_052_841_5, 0.239_314_335_249_683_2),
    (0.953_089_922_969_332, 0.118_463_442_528_094_5),
];
/// Gauss-Lobatto's five nodes on 0-1, with their weights. They include the ends, so no step can hide beside one.
const WITH_ENDS: [(f64, f64); 5] = [
    (0.0, 0.05),
    (0.172_673_164_646_011_4, 49.0 / 180.0),
    (0.5, 16.0 / 45.0),
    (0.827_326_835_353_988_6, 49.0 / 180.0),
    (1.0, 0.05),
];
/// The widest panel, K.
const PANEL: f64 = 16.0;
/// In J/(mol K) of entropy. It moves a WAT by less than a microkelvin.
const TOLERANCE: f64 = 1e-8;
const HALVINGS: u32 = 18;

pub fn mean_of_smooth<D: Scalar>(capacity: impl Fn(D) -> D, temperature: D, melting: D) -> D {
    let mut sum = D::of(0.0);
    let mut total = D::of(0.0);
    for (node, weight) in QUADRATURE {
        let at = temperature + (melting - temperature) * node;
        let weight = at.recip() * (node * weight);
        sum += capacity(at) * weight;
        total += weight;
    }
    sum / total
}

fn panel<D: Scalar>(integrand: &impl Fn(f64) -> D, from: f64, to: f64) -> D {
    WITH_ENDS
        .iter()
        .map(|(node, weight)| integrand(from + (to - from) * node) * (weight * (to - from)))
        .sum()
}

/// Halves a panel until its halves agree with its `whole`.
fn refined<D: Scalar>(
    integrand: &impl Fn(f64) -> D,
    from: f64,
    to: f64,
    whole: D,
    halvings: u32,
) -> D {
    let middle = 0.5 * (from + to);
    let first = panel(integrand, from, middle);
    let second = panel(integrand, middle, to);

    if halvings == 0 || (first + second - whole).value().abs() <= TOLERANCE {
        return first + second;
    }
    refined(integrand, from, middle, first, halvings - 1)
        + refined(integrand, middle, to, second, halvings - 1)
}

/// For a ΔCp that may have steps or peaks. The nodes stay where they are as T and Tm move, so a step keeps its derivative.
pub fn mean_of_rough<D: Scalar>(capacity: impl Fn(D) -> D, temperature: D, melting: D) -> D {
    /// Within this many K of the melting point, the weights vanish and ΔCp no longer matters.
    const NEAR: f64 = 0.05;
    let span = melting.value() - temperature.value();
    if span.abs() < NEAR {
        return mean_of_smooth(capacity, temperature, melting);
    }
    let integrand = |at: f64| capacity(D::of(at)) * (temperature.recip() - at.recip());
    let panels = (span.abs() / PANEL).ceil();
    let edge = |k: usize| temperature.value() + span * k as f64 / panels;
    let of_panel = |k: usize| {
        refined(
            &integrand,
            edge(k),
            edge(k + 1),
            panel(&integrand, edge(k), edge(k + 1)),
            HALVINGS,
        )
    };
    let from_moving_end = integrand(melting.value()) * (melting - melting.value());
    let ratio = melting / temperature;
    ((0..panels as usize).map(of_panel).sum::<D>() + from_moving_end) / (ratio - 1.0 - ratio.ln())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_integrated_exactly() {
        let weight = |from: f64, to: f64| (to - from) / 295.0 - (to / from).ln();
        for step in [296.0, 320.0, 333.9] {
            let mean = mean_of_rough(
                |at: f64| if at < step { 200.0 } else { -100.0 },
                295.0,
                334.0,
            );
            let exact =
                (200.0 * weight(295.0, step) - 100.0 * weight(step, 334.0)) / weight(295.0, 334.0);
            assert!((mean - exact).abs() < 2e-3, "{mean} is not {exact}");
        }
    }
}
