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

/// The integrals of ΔCp over a range of t.
#[derive(Clone, Copy)]
struct Panel<D> {
    from: f64,
    to: f64,
    weighted: D,
    /// Without the weight, which is zero at T and would hide a step there.
    plain: f64,
}

struct Integrand<C, D> {
    capacity: C,
    temperature: D,
}

impl<D: Scalar, C: Fn(D) -> D> Integrand<C, D> {
    fn weight(&self, at: f64) -> D {
        self.temperature.recip() - at.recip()
    }

    fn panel(&self, from: f64, to: f64) -> Panel<D> {
        let mut weighted = D::of(0.0);
        let mut plain = 0.0;
        for (node, share) in WITH_ENDS {
            let at = from + (to - from) * node;
            let part = (self.capacity)(D::of(at)) * (share * (to - from));
            weighted += part * self.weight(at);
            plain += part.value();
        }
        Panel {
            from,
            to,
            weighted,
            plain,
        }
    }

    /// Halves a panel until its halves agree with it.
    fn refined(&self, whole: Panel<D>, halvings: u32) -> D {
        let middle = 0.5 * (whole.from + whole.to);
        let first = self.panel(whole.from, middle);
        let second = self.panel(middle, whole.to);
        let sum = first.weighted + second.weighted;
        let hidden = (first.plain + second.plain - whole.plain) * self.weight(middle).value();
        let error = (sum - whole.weighted).value().abs().max(hidden.abs());
        if halvings == 0 || error <= TOLERANCE {
            return sum;
        }
        self.refined(first, halvings - 1) + self.refined(second, halvings - 1)
    }
}

/// For a ΔCp that may have steps or peaks. The nodes stay where they are as T and Tm move, so a step keeps its derivative.
pub fn mean_of_rough<D: Scalar>(capacity: impl Fn(D) -> D, temperature: D, melting: D) -> D {
    /// Within this many K of the melting point, the weights vanish and ΔCp no longer matters.
    const NEAR: f64 = 0.05;
    let span = melting.value() - temperature.value();
    if span.abs() < NEAR {
        return mean_of_smooth(capacity, temperature, melting);
    }
    let at_melting = capacity(D::of(melting.value()));
    let integrand = Integrand {
        capacity,
        temperature,
    };
    let panels = (span.abs() / PANEL).ceil();
    let edge = |k: usize| temperature.value() + span * k as f64 / panels;
    let of_panel = |k: usize| integrand.refined(integrand.panel(edge(k), edge(k + 1)), HALVINGS);
    let from_moving_end =
        at_melting * integrand.weight(melting.value()) * (melting - melting.value());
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
