//! The sum over imputations needs only sums and products of positive weights,
//! so one algorithm serves plain numbers, their logarithms and polynomials.

use crate::numerics::lanes::Lanes;
use crate::numerics::real::{exp_nonpositive, ln_1p_nonnegative, Real};

/// A constant with its logarithm, which survives where the value underflows.
#[derive(Clone, Copy, Debug)]
pub struct Factor<T = f64> {
    pub value: T,
    pub ln: T,
}

pub trait Weight: Clone {
    type Real: Real;

    fn constant(factor: Factor<Self::Real>) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;

    /// The weight, raised to [`Real::FLOOR`] if it could otherwise underflow.
    #[inline(always)]
    fn floored(self) -> Self {
        self
    }

    /// A bound on a weight that is a probability.
    #[inline(always)]
    fn at_most(&self) -> f64 {
        1.0
    }

    #[inline(always)]
    fn from_value(value: f64) -> Self {
        let (value, ln) = (Real::of(value), Real::of(value.ln().max(f64::MIN)));
        Self::constant(Factor { value, ln })
    }
}

impl<T: Real> Weight for Lanes<T> {
    type Real = T;

    #[inline(always)]
    fn constant(factor: Factor<T>) -> Self {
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
    #[inline(always)]
    fn floored(self) -> Self {
        self.max(Self::splat(T::of(T::FLOOR)))
    }
    #[inline(always)]
    fn at_most(&self) -> f64 {
        self.largest()
    }
}

/// Logarithms of weights: slower, but safe from underflow.
#[derive(Clone, Copy, Debug)]
pub struct LnLanes(pub Lanes);

impl Weight for LnLanes {
    type Real = f64;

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
