//! Eight numbers at a time, in a form that the compiler turns into vector
//! instructions. Nothing here fuses a multiply with an add, so every
//! instruction set gives the same bits.

use std::hint::black_box;
use std::ops::{Add, Mul, Sub};
use std::sync::atomic::{compiler_fence, Ordering};

use super::real::{larger, Real};

pub const WIDTH: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Lanes<T = f64>(pub [T; WIDTH]);

impl<T: Real> Lanes<T> {
    #[inline(always)]
    pub fn splat(value: T) -> Self {
        Self([value; WIDTH])
    }

    /// The same number in every lane, in the lanes' precision.
    #[inline(always)]
    pub fn of(value: f64) -> Self {
        Self::splat(T::of(value))
    }

    #[inline(always)]
    pub fn from_fn(mut f: impl FnMut(usize) -> T) -> Self {
        let mut values = [T::default(); WIDTH];
        for (lane, value) in values.iter_mut().enumerate() {
            *value = f(lane);
        }
        Self(values)
    }

    /// One number of several blocks, counted through them all.
    #[inline(always)]
    pub fn pick(blocks: &[Self], position: usize) -> T {
        blocks[position / WIDTH].0[position % WIDTH]
    }

    #[inline(always)]
    pub fn gather(blocks: &[Self], positions: &[usize; WIDTH]) -> Self {
        Self::from_fn(|lane| Self::pick(blocks, positions[lane]))
    }

    #[inline(always)]
    pub fn map<U: Real>(self, f: impl Fn(T) -> U) -> Lanes<U> {
        Lanes::from_fn(|lane| f(self.0[lane]))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self::from_fn(|lane| larger(self.0[lane], other.0[lane]))
    }

    /// The lanes one by one. If the compiler saw how these are used, it would
    /// narrow the vectors of the code that made them.
    #[inline(always)]
    pub fn unpack(self) -> [T; WIDTH] {
        black_box(self).0
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.unpack();
        (((a + e) + (c + g)) + ((b + f) + (d + h))).into()
    }

    #[inline(always)]
    pub fn largest(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.unpack();
        let half = [larger(a, e), larger(b, f), larger(c, g), larger(d, h)];
        larger(larger(half[0], half[2]), larger(half[1], half[3])).into()
    }
}

impl<T: Real> Add for Lanes<T> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane] + other.0[lane])
    }
}

impl<T: Real> Sub for Lanes<T> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane] - other.0[lane])
    }
}

impl<T: Real> Mul for Lanes<T> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane] * other.0[lane])
    }
}

/// Keeps the compiler from vectorising a loop across its turns, when each turn is
/// a vector already. It costs nothing.
#[inline(always)]
pub fn one_turn_at_a_time() {
    compiler_fence(Ordering::Acquire);
}
