//! Eight numbers at a time, in a form that the compiler turns into vector
//! instructions. Nothing here fuses a multiply with an add, so every
//! instruction set gives the same bits.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use std::ops::{Add, Mul};

pub const WIDTH: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f64; WIDTH]);

impl Lanes {
    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    pub fn from_fn(mut f: impl FnMut(usize) -> f64) -> Self {
        let mut values = [0.0; WIDTH];
        for (lane, value) in values.iter_mut().enumerate() {
            *value = f(lane);
        }
        Self(values)
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self::from_fn(|lane| larger(self.0[lane], other.0[lane]))
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    #[inline(always)]
    pub fn largest(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        let half = [larger(a, e), larger(b, f), larger(c, g), larger(d, h)];
        larger(larger(half[0], half[2]), larger(half[1], half[3]))
    }
}

impl Add for Lanes {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane] + other.0[lane])
    }
}

impl Mul for Lanes {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane] * other.0[lane])
    }
}

/// `f64::max` without its care for NaN, which costs three instructions.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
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
        }
        assert_eq!(ln_1p_nonnegative(0.0), 0.0);
    }
}
