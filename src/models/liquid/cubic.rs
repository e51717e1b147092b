//! The Peng-Robinson equation (Ind. Eng. Chem. Fundam. 15 (1976) 59) with classical mixing.
//! It is written in u = v/b, α = a/(bRT) and B = bP/(RT), which stay well scaled for long chains.

use super::attraction::Attraction;
use crate::fluid::Component;
use crate::fluid::component::Critical;
use crate::fluid::units::{P0, R};
use crate::math::{Scalar, Square, dot, wide};
use crate::models::activity::Density;
use std::f64::consts::SQRT_2;
use std::sync::Arc;

const OMEGA_A: f64 = 0.457_235_528_921_382_2;
const OMEGA_B: f64 = 0.077_796_073_903_888_47;
const CRITICAL_EXPANSION: f64 = 3.9514;
/// A reference liquid is not allowed past this v/b. It lies inside the spinodal, so the liquid's
/// Gibbs energy continues smoothly to temperatures where the equation has no liquid root.
const LOOSEST_LIQUID: f64 = 2.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Root {
    /// The root of least Gibbs energy.
    Stable,
    /// The liquid, real or continued.
    Liquid,
}

/// One component's constants, in cm³, mol and MPa.
#[derive(Debug, Clone, Copy)]
pub struct Pure {
    pub b: f64,
    /// √a = `attraction[0]` − `attraction[1]` √T.
    attraction: [f64; 2],
}

impl Pure {
    pub fn new(critical: Critical) -> Self {
        let Critical {
            temperature,
            pressure,
            acentric: w,
        } = critical;
        let m = if w <= 0.49 {
            0.37464 + w * (1.54226 - 0.26992 * w)
        } else {
            0.379642 + w * (1.48503 + w * (-0.164423 + 0.016666 * w))
        };
        let root_a = R * temperature * (OMEGA_A / pressure).sqrt();
        Self {
            b: OMEGA_B * R * temperature / pressure,
            attraction: [root_a * (1.0 + m), root_a * m / temperature.sqrt()],
        }
    }

    pub fn root_a<D: Scalar>(&self, root_temperature: D) -> D {
        (-root_temperature * self.attraction[1] + self.attraction[0]).abs()
    }

    fn liquid<D: Scalar>(&self, temperature: D, pressure: f64) -> State<D> {
        let beta = (temperature * R).recip();
        State::solve(
            self.root_a(temperature.sqrt()).powi(2) * beta / self.b,
            beta * (self.b * pressure),
            Root::Liquid,
        )
    }

    /// ln φ of the pure liquid.
    pub fn ln_phi<D: Scalar>(&self, temperature: D, pressure: f64) -> D {
        self.liquid(temperature, pressure).gibbs()
    }

    /// ∫ V dP/RT of the pure liquid from P0, with Peneloux's shift to `volume` at P0.
    pub fn compression<D: Scalar>(&self, temperature: D, pressure: f64, volume: D) -> D {
        let atmospheric = self.liquid(temperature, P0);
        let shift = volume - atmospheric.u * self.b;
        self.ln_phi(temperature, pressure) - atmospheric.gibbs()
            + (pressure / P0).ln()
            + shift * (pressure - P0) / (temperature * R)
    }
}

/// A u that no root exceeds. With d = u − 1 the cubic is −2 + slope d + bend d² + B d³. In a compressed liquid all its
/// terms rise, and the root without the last one lies just above the true one. Elsewhere the bound has no attraction.
fn above_roots(alpha: f64, b: f64) -> f64 {
    let (slope, bend) = (alpha + 2.0 * b - 4.0, 4.0 * b - 1.0);
    let without_attraction = b.recip();
    1.0 + if slope > 0.0 && bend > 0.0 {
        without_attraction.min(4.0 / (slope + (slope * slope + 8.0 * bend).sqrt()))
    } else {
        without_attraction
    }
}

#[derive(Clone, Copy)]
struct State<D> {
    alpha: D,
    b: D,
    u: D,
    /// Whether `u` is held at [`LOOSEST_LIQUID`].
    held: bool,
}

impl<D: Scalar> State<D> {
    fn solve(alpha: D, b: D, root: Root) -> Self {
        let plain = |u: f64| State {
            alpha: alpha.value(),
            b: b.value(),
            u,
            held: false,
        };
        let inflection = (1.0 - b.value()) / (3.0 * b.value());
        // The cubic is concave below its inflection and convex above, so Newton's method from
        // either end moves one way, and reaches a root or proves that its side has none.
        let search = |mut u: f64, side: f64| {
            for _ in 0..200 {
                let (value, slope) = plain(u).cubic();
                if slope <= 0.0 || (u - inflection) * side < 0.0 {
                    return None;
                }
                u -= value / slope;
                if (value / slope).abs() <= 1e-9 * (u - 1.0) {
                    break;
                }
            }
            Some(u)
        };
        let dense = search(1.0, -1.0);
        let thin = || search(above_roots(alpha.value(), b.value()), 1.0);
        let u = match (dense, root) {
            (Some(dense), Root::Liquid) => dense,
            (Some(dense), Root::Stable) if plain(dense).is_only_root() => dense,
            (Some(dense), Root::Stable) => thin()
                .filter(|&thin| plain(thin).gibbs() < plain(dense).gibbs())
                .unwrap_or(dense),
            (None, _) => thin().unwrap_or(inflection),
        };
        let held = root == Root::Liquid && u > LOOSEST_LIQUID;
        let mut state = Self {
            alpha,
            b,
            u: D::of(if held { LOOSEST_LIQUID } else { u }),
            held,
        };
        if !held {
            // One Newton step in `D` gives the root its derivatives.
            let (value, slope) = state.cubic();
            state.u -= value / slope;
        }
        state
    }

    fn cubic(&self) -> (D, D) {
        let Self { alpha, b, u, .. } = *self;
        let (c2, c1) = (b - 1.0, alpha - b * 3.0 - 2.0);
        (
            ((b * u + c2) * u + c1) * u + b + 1.0 - alpha,
            (b * u * 3.0 + c2 * 2.0) * u + c1,
        )
    }

    /// Whether the quadratic that is left when this root is divided out has no root of its own.
    fn is_only_root(&self) -> bool {
        let [alpha, b, u] = [self.alpha, self.b, self.u].map(D::value);
        let linear = b - 1.0 + b * u;
        let constant = alpha - 3.0 * b - 2.0 + linear * u;
        linear * linear < 4.0 * b * constant
    }

    /// ln φᵢ = `[0]` bᵢ/b + `[1]` + `[2]` ∂(nα)/∂nᵢ.
    fn terms(&self) -> [D; 3] {
        let attraction =
            ((self.u + (1.0 + SQRT_2)) / (self.u + (1.0 - SQRT_2))).ln() / (2.0 * SQRT_2);
        [
            self.b * self.u - 1.0,
            -(self.b * (self.u - 1.0)).ln(),
            -attraction,
        ]
    }

    fn gibbs(&self) -> D {
        let terms = self.terms();
        terms[0] + terms[1] + terms[2] * self.alpha
    }
}

/// A mixture. Its owner fills `attraction` with aᵢⱼ after each change of temperature.
pub struct Cubic<D, A = Square<D>> {
    pub pure: Vec<Pure>,
    pub root_a: Vec<D>,
    pub attraction: A,
    covolume: Vec<f64>,
    beta: D,
    pressure: f64,
    sums: Vec<D>,
}

impl<D: Scalar, A: Attraction<D>> Cubic<D, A> {
    pub fn new(pure: Vec<Pure>, attraction: A) -> Self {
        let zeros = vec![D::of(0.0); pure.len()];
        Self {
            covolume: pure.iter().map(|pure| pure.b).collect(),
            attraction,
            pure,
            root_a: zeros.clone(),
            beta: D::of(0.0),
            pressure: P0,
            sums: zeros,
        }
    }

    pub fn set_conditions(&mut self, temperature: D, pressure: f64) {
        (self.beta, self.pressure) = ((temperature * R).recip(), pressure);
        let root_temperature = temperature.sqrt();
        self.root_a
            .iter_mut()
            .zip(&self.pure)
            .for_each(|(root_a, pure)| *root_a = pure.root_a(root_temperature));
    }

    /// The state and the covolume at `x`. Leaves Σⱼ xⱼ aᵢⱼ in `sums`.
    fn mix(&mut self, x: &[f64], absent: usize, root: Root) -> (State<D>, f64) {
        self.attraction.sums(x, absent, &mut self.sums);
        let b = dot(&self.covolume, x);
        (
            State::solve(
                D::weighted(&self.sums, x) * self.beta / b,
                self.beta * (b * self.pressure),
                root,
            ),
            b,
        )
    }

    /// Adds `sign` × ln φ to `out`, which may leave out first components that `x` lacks.
    pub fn add_ln_phi(&mut self, x: &[f64], root: Root, sign: f64, out: &mut [D]) {
        wide!({
            let first = x.len() - out.len();
            let (state, b) = self.mix(x, first, root);
            let terms = state.terms().map(|term| term * sign);
            let (by_size, by_sum) = (
                (terms[0] - terms[2] * state.alpha) / b,
                terms[2] * self.beta * (2.0 / b),
            );
            for ((out, &sum), &covolume) in out
                .iter_mut()
                .zip(&self.sums[first..])
                .zip(&self.covolume[first..])
            {
                *out += by_size * covolume + by_sum * sum + terms[1];
            }
        })
    }

    /// Adds `scale` × n ∂ln φᵢ/∂nⱼ to the last `rows.len()` rows and columns of `out`.
    pub fn add_curvature(
        &mut self,
        x: &[f64],
        root: Root,
        scale: f64,
        rows: &[usize],
        out: &mut Square,
    ) {
        let (state, b) = self.mix(x, 0, root);
        let (alpha, u, per_a) = (state.alpha.value(), state.u.value(), self.beta.value() / b);
        let (attraction, denominator) = (state.terms()[2].value(), u * u + 2.0 * u - 1.0);
        let stiffness = (u - 1.0).powi(-2) - alpha * (2.0 * u + 2.0) / denominator.powi(2);
        let compliance = if state.held { 0.0 } else { stiffness.recip() };
        let partial = |&i: &usize| {
            let (size, sum) = (self.covolume[i] / b, self.sums[i].value() * per_a);
            [
                size,
                sum,
                state.b.value() * size - (u - 1.0).recip()
                    + (2.0 * sum - alpha * size) / denominator,
            ]
        };
        let partials: Vec<[f64; 3]> = rows.iter().map(partial).collect();
        let first = out.size() - rows.len();
        for (row, (&i, [size_i, sum_i, push_i])) in rows.iter().zip(&partials).enumerate() {
            let cells = out.row_mut(first + row)[first..].iter_mut();
            for ((out, &j), [size_j, sum_j, push_j]) in cells.zip(rows).zip(&partials) {
                let energy =
                    self.attraction.between(i, j).value() * per_a - sum_i * size_j - sum_j * size_i
                        + alpha * size_i * size_j;
                *out += scale
                    * ((size_i - 1.0) * (size_j - 1.0) + 2.0 * attraction * energy
                        - push_i * push_j * compliance);
            }
        }
    }

    pub fn density(&mut self, x: &[f64]) -> Density {
        let (state, _) = self.mix(x, 0, Root::Stable);
        let expansion = state.u.value();
        Density {
            expansion,
            is_vapour: expansion > CRITICAL_EXPANSION || state.alpha.value() < OMEGA_A / OMEGA_B,
        }
    }
}

/// Whether a vapour or a second liquid is conceivable: there is a gas, or something near its boiling point.
pub fn is_volatile(components: &[Arc<Component>], temperature: f64, pressure: f64) -> bool {
    let ln_pressure = pressure.ln();
    let near_boiling =
        |c: &Component| c.critical.temperature < 2.0 * temperature || pressure < 0.05;
    components
        .iter()
        .any(|c| c.is_gas() || near_boiling(c) && c.ln_volatility(temperature, ln_pressure) > -0.6)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_from_above_starts_beyond_the_root_and_near_a_compressed_liquid() {
        for alpha in [0.1, 2.0, 5.0, 15.0, 80.0] {
            for b in [1e-4, 0.1, 0.25, 0.26, 1.0, 40.0] {
                let root = State::solve(alpha, b, Root::Stable);
                assert!(root.cubic().0.abs() < 1e-9 * root.cubic().1 * root.u);
                assert!(above_roots(alpha, b) >= root.u, "α {alpha}, B {b}");
            }
        }
        let oil = State::solve(15.0, 0.6, Root::Stable);
        assert!(above_roots(15.0, 0.6) - oil.u < 1e-3);
    }
}
