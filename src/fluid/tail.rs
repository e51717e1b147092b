//! Where an oil's n-paraffins end.
//!
//! Measured n-paraffins fall off exponentially, and then much faster over a few carbon numbers. The WAT says where that
//! happens, and little about how much wax there is. `docs/real-oils.md` lists the tails behind the prior.

/// The carbon number at which half of the n-paraffin that the exponential gives is left.
pub const USUAL_END: f64 = 50.0;
/// The standard deviation of its logarithm among oils.
pub const END_SPREAD: f64 = 0.2;
pub const END_BOUNDS: (f64, f64) = (20.0, 100.0);
/// In carbon numbers. Past the end each chain is e times rarer than the last, which outruns its loss of solubility, so
/// that the first crystal is a property of the oil and not of the last chain that is listed.
const WIDTH: f64 = 1.0;
/// Chains of which less than this is left are not listed.
const NOTHING_LEFT: f64 = 1e-9;

/// A logistic step in the carbon number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct End {
    pub carbons: f64,
    /// The standard deviation of ln `carbons`. Zero if the user stated it.
    pub spread: f64,
}

impl End {
    pub const USUAL: Self = Self {
        carbons: USUAL_END,
        spread: END_SPREAD,
    };

    pub fn stated(carbons: f64) -> Self {
        Self {
            carbons,
            spread: 0.0,
        }
    }

    /// The share of a chain that is left.
    pub fn left_of(self, carbons: u32) -> f64 {
        let left = 1.0 / (1.0 + ((f64::from(carbons) - self.carbons) / WIDTH).exp());
        if left < NOTHING_LEFT { 0.0 } else { left }
    }
}
