//! The posterior of the working models, by three engines: [`exact`] for trial
//! conduct, [`grid`] to reach the same decisions faster, and [`gibbs`].

mod chebyshev;
pub mod decider;
pub mod diagnostics;
pub mod exact;
pub mod gibbs;
pub mod grid;
mod grid_tables;
pub(crate) mod integrand;
pub mod latent;
mod parameter_draw;
pub(crate) mod quadrature;
pub mod sampled;
pub mod summary;
mod unit_gammas;

use crate::design::Design;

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
    /// The estimate of a level's DLT probability.
    fn rate(&self, level: usize) -> Approx;
    /// The probability that a level's DLT probability exceeds `limit`.
    fn above(&self, level: usize, limit: f64) -> Approx;
    /// Whether a different working model might be the most probable.
    fn model_in_doubt(&self) -> bool {
        false
    }
}

/// Turns log weights into probabilities, and returns the log of their sum.
pub(crate) fn normalise(ln_weights: &mut [f64]) -> f64 {
    let top = ln_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    ln_weights.iter_mut().for_each(|w| *w = (*w - top).exp());
    let total: f64 = ln_weights.iter().sum();
    ln_weights.iter_mut().for_each(|w| *w /= total);
    top + total.ln()
}

/// Sets `shares` to each working model's part in the estimates. Returns whether
/// the error in the model probabilities could have changed that.
pub(crate) fn model_shares(
    design: &Design,
    probabilities: impl Iterator<Item = Approx> + Clone,
    shares: &mut Vec<f64>,
) -> bool {
    shares.clear();
    shares.extend(probabilities.clone().map(|p| p.value));
    if !design.select_model {
        return false;
    }
    let top = shares.iter().copied().fold(0.0, f64::max);
    let best = shares.iter().position(|&p| p >= top - TIE).unwrap_or(0);
    // Orderings often tie, and the first is an accident of which agent is first.
    let share_ties = design.treats_agents_alike();
    for (model, share) in shares.iter_mut().enumerate() {
        *share = f64::from(model == best || (share_ties && *share >= top - TIE));
    }
    let n_chosen: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|share| *share /= n_chosen);
    let winner = probabilities.clone().nth(best).unwrap_or_default();
    probabilities.into_iter().any(|p| p.may_swap_with(winner))
}

/// The point in `low..high` where `is_past` turns true.
pub(crate) fn bisect(mut low: f64, mut high: f64, is_past: impl Fn(f64) -> bool) -> f64 {
    while high - low > 1e-12 * (1.0 + high.abs()) {
        let middle = 0.5 * (low + high);
        if is_past(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    0.5 * (low + high)
}
