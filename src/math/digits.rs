//! Numbers rounded for people.

/// Outside this range a number is written with an exponent.
const PLAIN: std::ops::Range<f64> = 1e-4..1e9;
/// Ten to a higher power than this is not exact.
const EXACT_POWERS: i32 = 22;
/// Up to this many digits, the rounding error of scaling a number is about a tenth of [`NEAR_TIE`] or less.
const MOST_QUICK_DIGITS: usize = 12;
/// A number this close to a tie, in units of its last digit, is rounded through text.
const NEAR_TIE: f64 = 2e-3;

/// `value` to `digits` significant digits, without trailing zeros.
pub fn significant(value: f64, digits: usize) -> String {
    let Some(rounded) = quickly_rounded(value, digits).or_else(|| exactly_rounded(value, digits))
    else {
        return value.to_string();
    };
    if rounded == 0.0 {
        "0".into()
    } else if PLAIN.contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

fn exactly_rounded(value: f64, digits: usize) -> Option<f64> {
    format!("{:.*e}", digits - 1, value).parse().ok()
}

/// Rounds to `digits` significant digits without a detour through text. Nothing where that might not be exact.
fn quickly_rounded(value: f64, digits: usize) -> Option<f64> {
    let decimals = digits as f64 - 1.0 - value.abs().log10().floor();
    if digits > MOST_QUICK_DIGITS || !(0.0..=f64::from(EXACT_POWERS)).contains(&decimals) {
        return None;
    }
    let scale = (0..decimals as i32).fold(1.0, |scale, _| scale * 10.0);
    let whole = (value * scale).round();
    ((value * scale - whole).abs() < 0.5 - NEAR_TIE).then_some(whole / scale)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    #[test]
    fn the_quick_rounding_is_the_exact_one() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut quick = 0;
        for case in 0..50_000 {
            let mantissa = match case % 3 {
                0 => rng.random_range(-10.0..10.0),
                1 => f64::from(rng.random_range(1..100_000)) / 2e3,
                _ => 1.0 + f64::from(rng.random_range(-9..9)) * f64::EPSILON,
            };
            let value = mantissa * 10f64.powi(rng.random_range(-14..9));
            let digits = rng.random_range(1..14);
            if let Some(rounded) = quickly_rounded(value, digits) {
                assert_eq!(Some(rounded), exactly_rounded(value, digits), "{value}");
                quick += 1;
            }
        }
        assert!(quick > 25_000);
        let shown = [0.0, 1234.56, -0.000_012_34, 9.999e8].map(|value| significant(value, 3));
        assert_eq!(shown, ["0", "1230", "-1.23e-5", "1e9"]);
    }
}
