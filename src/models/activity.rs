//! The one trait that every fluid and solid solution implements.

use super::parameters::{Declared, Values};
use crate::error::Failure;
use crate::fluid::Component;
use crate::math::semiseparable::Semiseparable;
use crate::math::{Scalar, Square};
use std::sync::Arc;

/// The non-ideality of one kind of phase. `D` carries derivatives with respect to temperature and
/// parameters. Fluids refer to the pure liquid at the same T and P, and solids to the pure solid.
pub trait Activity<D: Scalar> {
    /// Does the work that depends on temperature (K) and pressure (MPa) but not on composition.
    fn set_conditions(&mut self, temperature: D, pressure: f64);

    /// ln γ at the mole fractions `x`.
    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]);

    /// n ∂ln γᵢ/∂nⱼ for i and j in `rows`, into the zero matrix `out`. The components left out of
    /// `rows` are traces. This default takes finite differences.
    fn curvature(&mut self, x: &[f64], rows: &[usize], out: &mut Square) {
        const STEP: f64 = 2e-6;
        let mut ln_gamma = vec![D::of(0.0); x.len()];
        let mut moved = x.to_vec();
        for (column, &j) in rows.iter().enumerate() {
            for (added, weight) in [(0.0, -1.5), (STEP, 2.0), (2.0 * STEP, -0.5)] {
                moved
                    .iter_mut()
                    .zip(x)
                    .for_each(|(moved, x)| *moved = x / (1.0 + added));
                moved[j] += added / (1.0 + added);
                self.ln_gamma(&moved, &mut ln_gamma);
                for (row, &i) in rows.iter().enumerate() {
                    out[(row, column)] += weight / STEP * ln_gamma[i].value();
                }
            }
        }
    }

    /// β ∂²(G/RT)/∂nᵢ∂nⱼ of β moles of the phase, ideal mixing included, if that matrix is made of running sums. A flash
    /// then takes O(n) for each step. Returns whether `out` was filled.
    fn running_hessian(&mut self, _x: &[f64], _out: &mut Semiseparable) -> bool {
        false
    }

    /// Whether several phases of this kind can coexist at a temperature and pressure.
    fn can_split(&self, _temperature: f64, _pressure: f64) -> bool {
        false
    }

    /// How dense a fluid is, if the model knows.
    fn density(&mut self, _x: &[f64]) -> Option<Density> {
        None
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Density {
    /// Molar volume over covolume.
    pub expansion: f64,
    pub is_vapour: bool,
}

pub type Built<D> = Result<Box<dyn Activity<D>>, Failure>;

/// What an activity model is built from.
#[derive(Clone, Copy)]
pub struct Context<'a, D> {
    /// The components that can enter the phase. In a solid they are n-alkanes, shortest first.
    pub components: &'a [Arc<Component>],
    /// Their mole fractions in the feed.
    pub feed: &'a [f64],
    /// Their sublimation enthalpies; empty for a fluid.
    pub sublimation: &'a [D],
    pub values: Values<'a, D>,
}

impl<D: Scalar> Context<'_, D> {
    /// The value for the components i and j, in that order: `forward` given for (i, j), or `backward` for (j, i).
    pub fn ordered_pair(
        &self,
        forward: &Declared,
        backward: &Declared,
        i: usize,
        j: usize,
    ) -> Result<D, Failure> {
        let (first, second) = (&self.components[i], &self.components[j]);
        let absent = || {
            if i > j {
                missing(forward, first, second)
            } else {
                missing(backward, second, first)
            }
        };
        self.values
            .of_pair(forward, backward, first, second)
            .map(|(value, _)| value)
            .ok_or_else(absent)
    }

    /// All those values, with zeros on the diagonal.
    pub fn pair_matrix(
        &self,
        forward: &Declared,
        backward: &Declared,
    ) -> Result<Square<D>, Failure> {
        let size = self.components.len();
        let mut matrix = Square::zeros(size);
        for (i, j) in (0..size)
            .flat_map(|i| (0..size).map(move |j| (i, j)))
            .filter(|(i, j)| i != j)
        {
            matrix[(i, j)] = self.ordered_pair(forward, backward, i, j)?;
        }
        Ok(matrix)
    }
}

pub fn missing(parameter: &Declared, i: &Component, j: &Component) -> Failure {
    Failure::MissingParameter(format!("{}/{}/{}", parameter.name, i.name, j.name))
}

/// Declares the enum of a model's interchangeable parts. Each line names the part for campaigns,
/// and a module with `PARAMETERS` and `build`.
macro_rules! parts {
    ($(#[$doc:meta])* $enum:ident { $($(#[$about:meta])* $variant:ident = $name:literal => $module:ident,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        pub enum $enum {
            $($(#[$about])* #[serde(rename = $name)] $variant,)*
        }

        impl $enum {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn parameters(self) -> &'static [&'static $crate::models::parameters::Declared] {
                match self { $(Self::$variant => $module::PARAMETERS,)* }
            }

            pub fn build<D: $crate::math::Scalar>(
                self,
                context: &$crate::models::activity::Context<D>,
            ) -> $crate::models::activity::Built<D> {
                match self { $(Self::$variant => $module::build(context),)* }
            }
        }
    };
}
pub(crate) use parts;
