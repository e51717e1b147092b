//! Predictive Wilson, as in Sansot et al., AIChE J. 51 (2005) 2089, doi:10.1002/aic.10434.
//! Its equation 6 misprints λii as λji.
//!
//! Λ between two chains is a factor of the shorter one, times a factor for each step in length
//! between them. Running sums therefore give ln γ in O(n).

use super::cohesion::{self, COORDINATION, Chain, LocalCurvature};
use super::paired_wilson::PairedWilson;
use crate::math::semiseparable::{Generator, Semiseparable};
use crate::math::{Scalar, Square, wide};
use crate::models::activity::{Activity, Built, Context};

pub use cohesion::PARAMETERS;

/// A chain, with the energies that rise along the series of chains, J/mol.
pub struct Link<D> {
    pub chain: Chain<D>,
    /// Its differences are what a chain pays among shorter ones.
    pub protrusion: D,
    /// Its differences are what a chain pays among longer ones.
    pub void: D,
}

pub struct Wilson<D> {
    links: Vec<Link<D>>,
    /// For each chain: its own factor, then the factors of the step up to it from below, seen from above and from below.
    factors: Vec<D>,
    /// 1/Σⱼ xⱼ Λᵢⱼ.
    inverse: Vec<D>,
    lambda: Square,
    local: LocalCurvature,
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    of_links(
        cohesion::chains(context)
            .into_iter()
            .map(Link::predictive)
            .collect(),
        context,
    )
}

/// With running sums, unless each pair has a ξ of its own.
pub fn of_links<D: Scalar>(links: Vec<Link<D>>, context: &Context<D>) -> Built<D> {
    Ok(match cohesion::xi_of_pairs(context) {
        Some(xi) => Box::new(PairedWilson::new(links, xi)),
        None => Box::new(Wilson::new(links)),
    })
}

impl<D: Scalar> Link<D> {
    /// A pair has the energy of its shorter chain.
    pub fn predictive(chain: Chain<D>) -> Self {
        Self {
            chain,
            protrusion: chain.sublimation * (2.0 / COORDINATION),
            void: D::of(0.0),
        }
    }
}

impl<D: Scalar> Wilson<D> {
    pub fn new(links: Vec<Link<D>>) -> Self {
        let zeros = |count: usize| vec![D::of(0.0); count];
        Self {
            factors: zeros(3 * links.len()),
            inverse: zeros(links.len()),
            links,
            lambda: Square::default(),
            local: LocalCurvature::default(),
        }
    }

    fn surroundings(&mut self, x: &[f64]) {
        let (factors, sums) = (
            &self.factors.as_chunks::<3>().0[..x.len()],
            &mut self.inverse[..x.len()],
        );
        let (mut shorter, mut longer) = (D::of(0.0), D::of(0.0));
        sums.iter_mut().zip(x).for_each(|(sum, &x)| *sum = D::of(x));
        // Each sum waits for its own last term, so the two run side by side.
        for (i, j) in (0..x.len()).zip((0..x.len()).rev()) {
            let [contact, down, _] = factors[i];
            shorter *= down;
            sums[i] += shorter;
            shorter += contact * x[i];
            let [contact, _, up] = factors[j];
            sums[j] += contact * longer;
            longer = (longer + x[j]) * up;
        }
        wide!(sums.iter_mut().for_each(|sum| *sum = sum.inverse()));
    }
}

impl<D: Scalar> Activity<D> for Wilson<D> {
    fn set_conditions(&mut self, temperature: D, _: f64) {
        let beta = cohesion::beta(temperature);
        for (i, (factors, link)) in self
            .factors
            .as_chunks_mut::<3>()
            .0
            .iter_mut()
            .zip(&self.links)
            .enumerate()
        {
            let (below, (like, unlike)) =
                (&self.links[i.saturating_sub(1)], link.chain.energies(beta));
            *factors = [
                like - unlike,
                (below.protrusion - link.protrusion) * beta,
                (below.void - link.void) * beta,
            ];
        }
        D::exp_all(&mut self.factors);
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        self.surroundings(x);
        let n = x.len();
        let (factors, inverse, out) = (
            &self.factors.as_chunks::<3>().0[..n],
            &self.inverse[..n],
            &mut out[..n],
        );
        out.copy_from_slice(inverse);
        D::ln_all(out);
        let (mut shorter, mut longer) = (D::of(0.0), D::of(0.0));
        for (i, j) in (0..n).zip((0..n).rev()) {
            let ([contact, _, up], share) = (factors[i], inverse[i] * x[i]);
            shorter *= up;
            out[i] -= shorter + share - 1.0;
            shorter += share * contact;
            let [contact, down, _] = factors[j];
            out[j] -= longer * contact;
            longer = (longer + inverse[j] * x[j]) * down;
        }
    }

    /// The matrix is δᵢⱼ/xᵢ − Λᵢⱼ/Sᵢ − Λⱼᵢ/Sⱼ + Σₖ xₖ ΛₖᵢΛₖⱼ/Sₖ². Below the diagonal, the first running sum carries what
    /// falls off as Λ does towards longer chains, and the second as it does towards shorter ones.
    fn running_hessian(&mut self, x: &[f64], out: &mut Semiseparable) -> bool {
        self.surroundings(x);
        let factors = self.factors.as_chunks::<3>().0;
        let terms = |i: usize| {
            let inverse = self.inverse[i].value();
            (factors[i].map(D::value), inverse, x[i] * inverse * inverse)
        };
        out.rows.clear();
        let mut from_shorter = 0.0;
        for (i, x) in x.iter().enumerate() {
            let ([contact, down, up], inverse, weight) = terms(i);
            from_shorter *= up * up;
            out.rows.push(Generator {
                diagonal: (1.0 - x * inverse).powi(2) / x + from_shorter,
                source: [from_shorter + (weight - inverse) * contact, contact],
                decay: [up, down],
                reading: weight - inverse,
                transfer: weight * contact,
            });
            from_shorter += weight * contact * contact;
        }
        let mut from_longer = 0.0;
        for (i, row) in out.rows.iter_mut().enumerate().rev() {
            let ([contact, down, _], _, weight) = terms(i);
            row.diagonal += contact * contact * from_longer;
            row.reading += contact * from_longer;
            from_longer = (from_longer + weight) * (down * down);
        }
        true
    }

    fn curvature(&mut self, x: &[f64], rows: &[usize], out: &mut Square) {
        self.surroundings(x);
        let factors = self.factors.as_chunks::<3>().0;
        self.lambda.reset(x.len());
        for i in 0..x.len() {
            let (mut down, mut up) = (factors[i][0].value(), factors[i][0].value());
            self.lambda[(i, i)] = 1.0;
            for (j, step) in factors.iter().enumerate().skip(i + 1) {
                (down, up) = (
                    negligible_to_zero(down * step[1].value()),
                    negligible_to_zero(up * step[2].value()),
                );
                (self.lambda[(j, i)], self.lambda[(i, j)]) = (down, up);
            }
        }
        self.local
            .fill(rows, &self.lambda, |i| (x[i], self.inverse[i].value()), out);
    }
}

/// Subnormal numbers would slow every product that they enter.
fn negligible_to_zero(value: f64) -> f64 {
    if value < 1e-120 { 0.0 } else { value }
}
