//! Where measurements stop supporting `polymorph`.

use super::Model;
use crate::fluid::Fluid;
use crate::fluid::units::Pressure;

impl Model {
    /// The ways in which a prediction goes beyond the measurements that `polymorph` was fitted to.
    /// Empty for the published models, which state their own ranges.
    pub fn cautions(&self, fluid: &Fluid, pressure: Pressure) -> Vec<&'static str> {
        if self.preset != "polymorph" {
            return Vec::new();
        }
        let present =
            || fluid.components.iter().zip(&fluid.fractions).filter(|(_, x)| **x > 1e-10).map(|(component, _)| component);
        let longest = present().filter_map(|component| component.chain()).max().unwrap_or(0);
        let checks = [
            (pressure.mpa() > 106.5, "polymorph is extrapolated: its measurements stop at 106 MPa"),
            (longest > 44, "polymorph is extrapolated: its measurements stop at n-C44"),
            ((9..12).contains(&longest), "polymorph is extrapolated: its measurements have no wax shorter than n-C12"),
            (
                present().any(|component| component.is_gas() && component.chain() != Some(3)),
                "polymorph is extrapolated: propane is the only gas in its measurements, and none has methane",
            ),
            (
                pressure.mpa() > 6.0 && present().any(|component| component.freezing.is_some()),
                "polymorph is extrapolated: a solvent that freezes is given the n-alkanes' melting slope",
            ),
        ];
        checks.into_iter().filter(|check| check.0).map(|check| check.1).collect()
    }
}
