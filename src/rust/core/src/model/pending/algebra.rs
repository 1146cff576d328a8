//! The sum over imputations needs only sums and products of positive weights,
//! so one algorithm serves plain numbers, their logarithms and polynomials.

use crate::numerics::lanes::{exp_nonpositive, ln_1p_nonnegative, Lanes};

/// A constant with its logarithm, which survives where the value underflows.
#[derive(Clone, Copy, Debug)]
pub struct Factor {
    pub value: f64,
    pub ln: f64,
}

impl Factor {
    pub const ZERO: Self = Self {
        value: 0.0,
        ln: f64::MIN,
    };
    pub const ONE: Self = Self {
        value: 1.0,
        ln: 0.0,
    };

    pub fn from_ln(ln: f64) -> Self {
        Self {
            value: ln.exp(),
            ln,
        }
    }
}

pub trait Weight: Clone {
    fn constant(factor: Factor) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;

    #[inline(always)]
    fn from_value(value: f64) -> Self {
        let ln = value.ln().max(f64::MIN);
        Self::constant(Factor { value, ln })
    }
}

impl Weight for Lanes {
    #[inline(always)]
    fn constant(factor: Factor) -> Self {
        Self::splat(factor.value)
    }
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }
}

/// Logarithms of weights: slower, but safe from underflow.
#[derive(Clone, Copy, Debug)]
pub struct LnLanes(pub Lanes);

impl Weight for LnLanes {
    #[inline(always)]
    fn constant(factor: Factor) -> Self {
        Self(Lanes::splat(factor.ln))
    }
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let larger = self.0.max(other.0);
        let gap = Lanes::from_fn(|lane| -(self.0 .0[lane] - other.0 .0[lane]).abs());
        Self(larger + Lanes::from_fn(|lane| ln_1p_nonnegative(exp_nonpositive(gap.0[lane]))))
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        // Zero is the most negative finite number, so that differences are defined.
        Self((self.0 + other.0).max(Lanes::splat(f64::MIN)))
    }
}
