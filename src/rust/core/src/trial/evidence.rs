//! What an engine tells the rules.

/// Figures closer than this are tied.
pub const TIE: f64 = 1e-9;

/// A figure, and a bound on how far it may be from the exact one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Approx {
    pub value: f64,
    pub error: f64,
}

impl Approx {
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// Whether the exact figures might be in the other order. Agreement to
    /// rounding comes from a symmetry, which the exact figures share.
    #[inline]
    pub fn may_swap_with(self, other: Self) -> bool {
        let gap = (self.value - other.value).abs();
        gap > 1e-13 && gap < self.error + other.error
    }
}

/// What the rules ask of a posterior.
pub trait Evidence {
    /// The estimate of a level's event rate.
    fn rate(&self, level: usize) -> Approx;
    /// The probability that a level's event rate exceeds `limit`.
    fn above(&self, level: usize, limit: f64) -> Approx;
    /// Whether a different working model might be the most probable.
    fn model_in_doubt(&self) -> bool {
        false
    }
}

/// The evidence on one group's levels, whose cells start at `first_cell`.
pub struct OfGroup<'a, E> {
    pub evidence: &'a E,
    pub first_cell: usize,
}

impl<E: Evidence> Evidence for OfGroup<'_, E> {
    #[inline]
    fn rate(&self, level: usize) -> Approx {
        self.evidence.rate(self.first_cell + level)
    }

    #[inline]
    fn above(&self, level: usize, limit: f64) -> Approx {
        self.evidence.above(self.first_cell + level, limit)
    }

    fn model_in_doubt(&self) -> bool {
        self.evidence.model_in_doubt()
    }
}
