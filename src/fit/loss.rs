//! What a residual costs.

/// What a fit minimises.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The sum of squares.
    #[default]
    LeastSquares,
    /// The sum of absolute deviations.
    Absolute,
    /// Squares within the scale, absolute values beyond it.
    Huber,
    /// A smooth form of Huber's.
    SoftL1,
    /// A logarithm, under which gross outliers hardly count.
    Cauchy,
}

#[derive(Debug, Clone, Copy)]
pub struct Loss {
    pub objective: Objective,
    /// Where a robust objective departs from squares, in units of a row's sigma.
    pub scale: f64,
}

/// The corner of |r| is rounded over this share of the scale, so that it has a gradient.
const CORNER: f64 = 1e-6;

impl Loss {
    pub fn is_quadratic(self) -> bool {
        self.objective == Objective::LeastSquares
    }

    pub fn cost(self, residual: f64) -> f64 {
        let (size, scale) = (residual.abs(), self.scale);
        match self.objective {
            Objective::Absolute => 2.0 * scale * size.hypot(CORNER * scale),
            Objective::Huber if size > scale => scale * (2.0 * size - scale),
            Objective::SoftL1 => 2.0 * size * size / (1.0 + (size / scale).hypot(1.0)),
            Objective::Cauchy => scale * scale * (size / scale).powi(2).ln_1p(),
            Objective::LeastSquares | Objective::Huber => size * size,
        }
    }

    /// ψ, half the slope of the cost.
    pub fn score(self, residual: f64) -> f64 {
        residual * self.weight(residual)
    }

    /// The weight with which a square touches the cost from above at `residual`.
    pub fn weight(self, residual: f64) -> f64 {
        let size = residual.abs() / self.scale;
        match self.objective {
            Objective::LeastSquares => 1.0,
            Objective::Absolute => size.hypot(CORNER).recip(),
            Objective::Huber => size.max(1.0).recip(),
            Objective::SoftL1 => size.hypot(1.0).recip(),
            Objective::Cauchy => (1.0 + size * size).recip(),
        }
    }
}
