//! The posterior of an outcome's model, by three engines: [`exact`] for trial
//! conduct, [`grid`] to reach the same decisions faster, and [`gibbs`]. A fourth,
//! [`em`], maximises the likelihood. Each gives [`Evidence`], and knows no rule.

pub mod em;
pub mod exact;
pub mod gibbs;
pub mod grid;

use crate::model::ModelChoice;
use crate::trial::evidence::{Approx, Evidence, TIE};

/// The posterior of one of a model's parameters.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub mean: f64,
    pub sd: f64,
    pub lower: f64,
    pub upper: f64,
}

/// What a fit reports, whichever engine made it.
pub trait Summarise: Evidence {
    fn rate_quantile(&self, level: usize, probability: f64) -> f64;
    /// `tail` is the probability outside each end of the interval.
    fn parameter(&self, index: usize, tail: f64) -> Parameter;
    fn model_probabilities(&self) -> &[f64];
}

/// Sets `shares` to each working model's part in the estimates. Returns whether
/// the error in the model probabilities could have changed that.
fn model_shares(
    choice: ModelChoice,
    probabilities: impl Iterator<Item = Approx> + Clone,
    shares: &mut Vec<f64>,
) -> bool {
    shares.clear();
    shares.extend(probabilities.clone().map(|p| p.value));
    if choice == ModelChoice::Average {
        return false;
    }
    let top = shares.iter().copied().fold(0.0, f64::max);
    let best = shares.iter().position(|&p| p >= top - TIE).unwrap_or(0);
    let share_ties = choice == ModelChoice::AllBest;
    for (model, share) in shares.iter_mut().enumerate() {
        *share = f64::from(model == best || (share_ties && *share >= top - TIE));
    }
    let n_chosen: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|share| *share /= n_chosen);
    let winner = probabilities.clone().nth(best).unwrap_or_default();
    probabilities.into_iter().any(|p| p.may_swap_with(winner))
}
