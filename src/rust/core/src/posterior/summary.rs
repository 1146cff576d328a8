//! What a fit reports, whichever engine made it.

use super::Evidence;

/// The posterior of `a`.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub mean: f64,
    pub sd: f64,
    pub lower: f64,
    pub upper: f64,
}

pub trait Summarise: Evidence {
    fn rate_quantile(&self, level: usize, probability: f64) -> f64;
    /// `tail` is the probability outside each end of the interval.
    fn parameter(&self, tail: f64) -> Parameter;
    fn model_probabilities(&self) -> &[f64];
}
