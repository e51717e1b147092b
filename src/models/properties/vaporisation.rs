//! The enthalpy of vaporisation, which with those of melting and transition makes that of sublimation.

use crate::fluid::component::twu;
use crate::fluid::units::R;
use crate::math::Scalar;

/// Morgan and Kobayashi's PERT2, with Twu's critical constants.
pub fn vaporisation<D: Scalar>(molar_mass: f64, temperature: D) -> D {
    const EXPONENTS: [f64; 6] = [0.3333, 0.8333, 1.2083, 1.0, 2.0, 3.0];
    // The `chemicals` package has 0.080022 in the second row; the wax literature has 0.80022.
    const COEFFICIENTS: [[f64; 6]; 3] = [
        [5.2804, 12.865, 1.171, -13.116, 0.4858, -1.088],
        [0.80022, 273.23, 465.08, -638.51, -145.12, 74.049],
        [7.2543, -346.45, -610.48, 839.89, 160.05, -50.711],
    ];
    let critical = twu(molar_mass).1;
    let below_critical = -temperature / critical.temperature + 1.0;
    if below_critical.value() <= 0.0 {
        return D::of(0.0);
    }
    let powers = EXPONENTS.map(|exponent| below_critical.powf(exponent));
    let [h0, h1, h2] = COEFFICIENTS.map(|row| D::weighted(&powers, &row));
    (h0 + (h1 + h2 * critical.acentric) * critical.acentric) * (R * critical.temperature)
}
