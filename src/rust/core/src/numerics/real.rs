//! Numbers in double or single precision, with an `exp` and a `ln` that have no
//! branches, and so can be vectorised.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Sub};

pub trait Real:
    Copy
    + Debug
    + Default
    + PartialOrd
    + Into<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    /// The relative error of the two functions below.
    const ERROR: f64;
    /// A probability may be raised to this. Products then seldom underflow, which
    /// some processors take a hundred times as long over.
    const FLOOR: f64;
    /// A long product may start here, not at 1, to keep further from the floor.
    const HEADROOM: f64;
    fn of(value: f64) -> Self;
    fn exp_nonpositive(self) -> Self;
    fn ln_1p_nonnegative(self) -> Self;
}

impl Real for f64 {
    const ERROR: f64 = 1e-13;
    const FLOOR: f64 = 1e-300;
    const HEADROOM: f64 = 1.0;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn exp_nonpositive(self) -> Self {
        exp_nonpositive(self)
    }
    #[inline(always)]
    fn ln_1p_nonnegative(self) -> Self {
        ln_1p_nonnegative(self)
    }
}

/// The same two methods with fewer terms. `exp` goes no lower than the floor.
impl Real for f32 {
    const ERROR: f64 = 1e-4;
    const FLOOR: f64 = 1e-18;
    const HEADROOM: f64 = (1_u64 << 60) as f64;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value as f32
    }

    #[inline(always)]
    fn exp_nonpositive(self) -> Self {
        const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
        let x = larger(self, -41.5);
        let shifted = x * LOG2_E as f32 + ROUNDER;
        let r = x - (shifted - ROUNDER) * LN_2 as f32;
        let series = (1.0 + r) + r * r * ((0.5 + r * (1.0 / 6.0)) + r * r * (1.0 / 24.0));
        f32::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 23))
    }

    #[inline(always)]
    fn ln_1p_nonnegative(self) -> Self {
        let bits = (1.0 + self).to_bits();
        let exponent = bits.wrapping_sub((FRAC_1_SQRT_2 as f32).to_bits()) >> 23;
        let mantissa = f32::from_bits(bits.wrapping_sub(exponent << 23));
        let excess = if exponent == 0 { self } else { mantissa - 1.0 };
        let s = excess / (2.0 + excess);
        let s2 = s * s;
        let series = 2.0 + s2 * (2.0 / 3.0 + s2 * (2.0 / 5.0));
        exponent as i32 as f32 * LN_2 as f32 + s * series
    }
}

/// `max` without its care for NaN, which costs three instructions.
#[inline(always)]
pub fn larger<T: Real>(a: T, b: T) -> T {
    if a > b {
        a
    } else {
        b
    }
}

/// Adding this leaves a small whole number in the low bits of the mantissa.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// `exp(x)` for `x <= 0`, without branches; 0 below -700. Relative error 1e-13.
#[inline(always)]
pub fn exp_nonpositive(x: f64) -> f64 {
    let shifted = x * LOG2_E + ROUNDER;
    let r = x - (shifted - ROUNDER) * LN_2;
    let r2 = r * r;
    let r4 = r2 * r2;
    // The Taylor series, grouped so that its terms do not wait for each other.
    let low = (1.0 + r) + r2 * (1.0 / 2.0 + r * (1.0 / 6.0));
    let middle = (1.0 / 24.0 + r * (1.0 / 120.0)) + r2 * (1.0 / 720.0 + r * (1.0 / 5040.0));
    let high = (1.0 / 40_320.0 + r * (1.0 / 362_880.0))
        + r2 * (1.0 / 3_628_800.0 + r * (1.0 / 39_916_800.0));
    let power_of_two = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    let value = (low + r4 * (middle + r4 * high)) * power_of_two;
    if x < -700.0 {
        0.0
    } else {
        value
    }
}

/// `ln(1 + x)` for finite `x >= 0`, without branches. Relative error 1e-13.
#[inline(always)]
pub fn ln_1p_nonnegative(x: f64) -> f64 {
    // 1 + x = 2^exponent * mantissa, with the mantissa within a factor sqrt(2) of 1.
    let bits = (1.0 + x).to_bits();
    let exponent = bits.wrapping_sub(FRAC_1_SQRT_2.to_bits()) >> 52;
    let mantissa = f64::from_bits(bits.wrapping_sub(exponent << 52));
    let excess = if exponent == 0 { x } else { mantissa - 1.0 };
    let s = excess / (2.0 + excess);
    let s2 = s * s;
    let s4 = s2 * s2;
    let low = (2.0 + s2 * (2.0 / 3.0)) + s4 * (2.0 / 5.0 + s2 * (2.0 / 7.0));
    let high = (2.0 / 9.0 + s2 * (2.0 / 11.0)) + s4 * (2.0 / 13.0 + s2 * (2.0 / 15.0));
    let twos = f64::from_bits(ROUNDER.to_bits() | exponent) - ROUNDER;
    twos * LN_2 + s * (low + (s4 * s4) * high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_matches_the_standard_library() {
        for step in 0..70_000 {
            let x = -0.009_999 * f64::from(step);
            assert!((exp_nonpositive(x) / x.exp() - 1.0).abs() < 1e-13, "{x}");
        }
        for x in (0..40_000).map(|step| -0.001 * step as f32) {
            let ratio = f64::from(x.exp_nonpositive()) / f64::from(x).exp();
            assert!((ratio - 1.0).abs() < f32::ERROR, "{x}");
        }
        assert_eq!(exp_nonpositive(-1e300), 0.0);
        assert_eq!(exp_nonpositive(f64::NEG_INFINITY), 0.0);
    }

    #[test]
    fn ln_1p_matches_the_standard_library() {
        for step in -40_000..40_000 {
            let x = (0.001 * f64::from(step)).exp();
            assert!(
                (ln_1p_nonnegative(x) / x.ln_1p() - 1.0).abs() < 1e-13,
                "{x}"
            );
            let single = f64::from((x as f32).ln_1p_nonnegative());
            assert!((single / x.ln_1p() - 1.0).abs() < 0.05 * f32::ERROR, "{x}");
        }
        assert_eq!(ln_1p_nonnegative(0.0), 0.0);
    }
}
