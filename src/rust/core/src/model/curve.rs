//! Curves with one parameter: how `a` sets each level's event rate.
//!
//! Each has the form `p = link(z)` with a falling link, where `z` joins `a` to
//! one number per level. So a higher `a` always means lower rates.

use super::prior::Prior;
use super::{Family, Normal};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    /// `p = skeleton ^ exp(a)`
    Power,
    /// `logit p = intercept + exp(a) (logit skeleton - intercept)`
    Logistic { intercept: f64 },
    /// `logit p = -scale - a`
    Shift,
}

impl Link {
    /// The inverse of [`Self::probability`]; not positive if `p` is out of reach.
    pub fn scale(self, p: f64) -> f64 {
        match self {
            Self::Power => -p.ln(),
            Self::Logistic { intercept } => intercept - (p / (1.0 - p)).ln(),
            Self::Shift => ((1.0 - p) / p).ln(),
        }
    }

    #[inline]
    pub fn probability(self, z: f64) -> f64 {
        match self {
            Self::Power => (-z).exp(),
            Self::Logistic { intercept } => 1.0 / (1.0 + (z - intercept).exp()),
            Self::Shift => 1.0 / (1.0 + z.exp()),
        }
    }

    /// `ln p` and `ln(1 - p)`, each accurate in its own tail.
    #[inline]
    pub fn ln_probabilities(self, z: f64) -> (f64, f64) {
        match self {
            // `exp_m1` is slow, and needed only where p is near 1.
            Self::Power if z > 0.1 => (-z, (1.0 - (-z).exp()).ln()),
            Self::Power => (-z, (-(-z).exp_m1()).ln()),
            Self::Logistic { intercept } => ln_chances(intercept - z),
            Self::Shift => ln_chances(-z),
        }
    }

    /// The change in `logit p` with `a`.
    #[inline]
    pub fn logit_slope(self, z: f64) -> f64 {
        match self {
            Self::Power => z / (-z).exp_m1(),
            Self::Logistic { .. } => -z,
            Self::Shift => -1.0,
        }
    }

    /// `z` on the scale on which `a` adds to it.
    pub fn position(self, z: f64) -> f64 {
        match self {
            Self::Shift => z,
            _ => z.max(0.0).ln(),
        }
    }

    /// The rate at a [`Self::position`].
    pub fn rate_at(self, position: f64) -> f64 {
        match self {
            Self::Shift => self.probability(position),
            _ => self.probability(position.exp()),
        }
    }

    /// The most Fisher information about `a` that one patient can give.
    pub fn max_information(self) -> f64 {
        let information = |z: f64| {
            let p = self.probability(z);
            match self {
                Self::Power => z * z * p / (1.0 - p),
                Self::Logistic { .. } => z * z * p * (1.0 - p),
                Self::Shift => 0.25,
            }
        };
        (1..300)
            .map(|step| information(0.1 * f64::from(step)))
            .fold(0.0, f64::max)
    }
}

#[inline]
fn ln_chances(logit: f64) -> (f64, f64) {
    let shared = (-logit.abs()).exp().ln_1p();
    (logit.min(0.0) - shared, (-logit).min(0.0) - shared)
}

#[derive(Clone, Debug)]
pub struct Curve {
    pub link: Link,
    /// Each level's `z` at `a = 0`.
    pub scales: Vec<f64>,
    pub prior: Prior,
}

impl Curve {
    pub fn from_skeleton(link: Link, skeleton: &[f64], prior: Prior) -> Result<Self> {
        let scales: Vec<f64> = skeleton.iter().map(|&p| link.scale(p)).collect();
        let positive = |x: &f64| x.is_finite() && *x > 0.0;
        if !scales.iter().all(positive) || !positive(&prior.variance()) {
            return Err(Error::Invalid("`skeleton` or `prior_var`"));
        }
        Ok(Self {
            link,
            scales,
            prior,
        })
    }

    /// `z` by level, with the work on `a` done once.
    #[inline]
    pub fn at(&self, a: f64) -> impl Fn(usize) -> f64 + '_ {
        let (multiplier, addend) = match self.link {
            Link::Shift => (1.0, a),
            // Past these bounds every probability has long since reached its limit.
            _ => (a.clamp(-600.0, 600.0).exp(), 0.0),
        };
        move |level| self.scales[level] * multiplier + addend
    }

    pub fn probability(&self, level: usize, a: f64) -> f64 {
        self.link.probability(self.at(a)(level))
    }

    pub fn ln_probabilities(&self, level: usize, a: f64) -> (f64, f64) {
        self.link.ln_probabilities(self.at(a)(level))
    }

    /// A level's rate depends on `a` plus this alone.
    pub fn shift(&self, level: usize) -> f64 {
        self.link.position(self.scales[level])
    }

    /// The level's rate exceeds `limit` when `a` is below this.
    pub fn threshold(&self, level: usize, limit: f64) -> f64 {
        self.link.position(self.link.scale(limit)) - self.shift(level)
    }

    /// The log likelihood of known outcomes, counted by level.
    pub fn ln_likelihood(&self, a: f64, events: &[u32], clear: &[u32]) -> f64 {
        let (z, mut total) = (self.at(a), 0.0);
        for (level, (&events, &clear)) in events.iter().zip(clear).enumerate() {
            if events + clear > 0 {
                let (ln_p, ln_q) = self.link.ln_probabilities(z(level));
                total += f64::from(events) * ln_p + f64::from(clear) * ln_q;
            }
        }
        total
    }
}

impl Family for Curve {
    fn members(&self) -> Option<Normal> {
        None
    }

    fn curve(&self, _: f64) -> Curve {
        self.clone()
    }

    fn parameter_names(&self) -> &'static [&'static str] {
        &["a"]
    }

    fn parameter(&self, _: usize, _: f64) -> (f64, f64) {
        (0.0, 1.0)
    }
}
