//! Working models: how the parameter `a` sets each level's DLT probability.
//!
//! Every model has the form `p = link(scale * exp(a))` with a falling link and
//! one positive scale per level. A plain design has one working model;
//! averaging and combinations have several.

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    /// `p = skeleton ^ exp(a)`
    Power,
    /// `logit p = intercept + exp(a) (logit skeleton - intercept)`
    Logistic { intercept: f64 },
}

impl Link {
    /// The inverse of [`Self::probability`]; not positive if `p` is out of reach.
    pub fn scale(self, p: f64) -> f64 {
        match self {
            Self::Power => -p.ln(),
            Self::Logistic { intercept } => intercept - (p / (1.0 - p)).ln(),
        }
    }

    #[inline]
    pub fn probability(self, z: f64) -> f64 {
        match self {
            Self::Power => (-z).exp(),
            Self::Logistic { intercept } => 1.0 / (1.0 + (z - intercept).exp()),
        }
    }

    /// `ln p` and `ln(1 - p)`, each accurate in its own tail.
    #[inline]
    pub fn ln_probabilities(self, z: f64) -> (f64, f64) {
        match self {
            // `exp_m1` is slow, and needed only where p is near 1.
            Self::Power if z > 0.1 => (-z, (1.0 - (-z).exp()).ln()),
            Self::Power => (-z, (-(-z).exp_m1()).ln()),
            Self::Logistic { intercept } => {
                let logit = intercept - z;
                let shared = (-logit.abs()).exp().ln_1p();
                (logit.min(0.0) - shared, (-logit).min(0.0) - shared)
            }
        }
    }

    /// The most Fisher information about `a` that one patient can give.
    pub fn max_information(self) -> f64 {
        let information = |z: f64| {
            let p = self.probability(z);
            match self {
                Self::Power => z * z * p / (1.0 - p),
                Self::Logistic { .. } => z * z * p * (1.0 - p),
            }
        };
        (1..300)
            .map(|step| information(0.1 * f64::from(step)))
            .fold(0.0, f64::max)
    }
}

/// `exp(a)`, held where every probability has long since reached its limit,
/// so that sums of log likelihoods stay finite.
#[inline]
pub fn multiplier(a: f64) -> f64 {
    a.clamp(-600.0, 600.0).exp()
}

#[derive(Clone, Debug)]
pub struct WorkingModel {
    pub link: Link,
    pub scales: Vec<f64>,
    pub prior_weight: f64,
}

impl WorkingModel {
    pub fn new(link: Link, skeleton: &[f64], prior_weight: f64) -> Result<Self> {
        let scales: Vec<f64> = skeleton.iter().map(|&p| link.scale(p)).collect();
        if !scales.iter().all(|scale| scale.is_finite() && *scale > 0.0) {
            return Err(Error::Invalid("`skeleton`"));
        }
        Ok(Self {
            link,
            scales,
            prior_weight,
        })
    }

    pub fn probability(&self, level: usize, a: f64) -> f64 {
        self.link.probability(self.scales[level] * multiplier(a))
    }

    pub fn ln_probabilities(&self, level: usize, a: f64) -> (f64, f64) {
        self.link
            .ln_probabilities(self.scales[level] * multiplier(a))
    }

    /// The level's DLT probability exceeds `limit` when `a` is below this.
    pub fn threshold(&self, level: usize, limit: f64) -> f64 {
        (self.link.scale(limit).max(0.0) / self.scales[level]).ln()
    }

    /// The log likelihood of known outcomes, counted by level.
    pub fn ln_likelihood(&self, a: f64, dlts: &[u32], clear: &[u32]) -> f64 {
        let multiplier = multiplier(a);
        let mut total = 0.0;
        for ((scale, &dlts), &clear) in self.scales.iter().zip(dlts).zip(clear) {
            if dlts + clear > 0 {
                let (ln_p, ln_q) = self.link.ln_probabilities(scale * multiplier);
                total += f64::from(dlts) * ln_p + f64::from(clear) * ln_q;
            }
        }
        total
    }
}
