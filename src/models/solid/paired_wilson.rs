//! Predictive Wilson with a ξ for each pair. Λ then has no running sums, and ln γ takes O(n²).

use super::cohesion::{self, LocalCurvature};
use super::wilson::Link;
use crate::math::{Scalar, Square};
use crate::models::activity::Activity;
use crate::models::liquid::ln_gamma_of_lambda;

pub struct PairedWilson<D> {
    links: Vec<Link<D>>,
    xi: Square<D>,
    lambda: Square<D>,
    local: LocalCurvature,
}

impl<D: Scalar> PairedWilson<D> {
    pub fn new(links: Vec<Link<D>>, xi: Square<D>) -> Self {
        Self {
            lambda: Square::zeros(links.len()),
            links,
            xi,
            local: LocalCurvature::default(),
        }
    }
}

impl<D: Scalar> Activity<D> for PairedWilson<D> {
    fn set_conditions(&mut self, temperature: D, _: f64) {
        let beta = cohesion::beta(temperature);
        for (i, shorter) in self.links.iter().enumerate() {
            let (like, _) = shorter.chain.energies(beta);
            self.lambda[(i, i)] = D::of(1.0);
            for (j, longer) in self.links.iter().enumerate().skip(i + 1) {
                let contact = like * self.xi[(i, j)];
                self.lambda[(j, i)] =
                    (contact + (shorter.protrusion - longer.protrusion) * beta).exp();
                self.lambda[(i, j)] = (contact + (shorter.void - longer.void) * beta).exp();
            }
        }
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        ln_gamma_of_lambda(&self.lambda, x, out);
    }

    fn curvature(&mut self, x: &[f64], rows: &[usize], out: &mut Square) {
        let terms = |i: usize| (x[i], D::weighted(self.lambda.row(i), x).value().recip());
        self.local.fill(rows, &self.lambda, terms, out);
    }
}
