//! What a fit reports, whichever engine made it.

use super::{bisect, Evidence};
use crate::design::Design;

/// The posterior of `a`.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub mean: f64,
    pub sd: f64,
    pub lower: f64,
    pub upper: f64,
}

pub trait Summarise: Evidence {
    fn design(&self) -> &Design;
    /// The probability that `a`, plus its working model's shift, is below `x`.
    fn shifted_cdf(&self, shifts: &[f64], x: f64) -> f64;
    /// The mean and standard deviation of `a`.
    fn moments(&self) -> (f64, f64);
    fn model_probabilities(&self) -> &[f64];

    fn shifted_quantile(&self, shifts: &[f64], probability: f64) -> f64 {
        // No skeleton or data can move the posterior this far.
        let reach = 2000.0 + 20.0 * self.design().prior_var.sqrt();
        bisect(-reach, reach, |x| {
            self.shifted_cdf(shifts, x) >= probability
        })
    }

    fn rate_quantile(&self, level: usize, probability: f64) -> f64 {
        let models = &self.design().models;
        let shifts: Vec<f64> = models.iter().map(|m| m.scales[level].ln()).collect();
        let ln_z = self.shifted_quantile(&shifts, 1.0 - probability);
        models[0].link.probability(ln_z.exp())
    }

    /// `tail` is the probability outside each end of the interval.
    fn parameter(&self, tail: f64) -> Parameter {
        let (mean, sd) = self.moments();
        let no_shifts = vec![0.0; self.design().models.len()];
        Parameter {
            mean,
            sd,
            lower: self.shifted_quantile(&no_shifts, tail),
            upper: self.shifted_quantile(&no_shifts, 1.0 - tail),
        }
    }
}
