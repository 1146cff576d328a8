//! When a simulated DLT shows, as a share of the window.

use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Onset {
    Weibull {
        late_share: f64,
    },
    LogLogistic {
        late_share: f64,
    },
    Uniform,
    /// The share of DLTs seen by equally spaced times from 0 to 1.
    Table(Arc<[f64]>),
}

/// Neither curve can reach 1 within the window, so a true rate of 1 borrows
/// its shape from this one.
const HIGHEST_RATE: f64 = 1.0 - 1e-6;

/// An onset family at one level's true rate.
#[derive(Clone, Debug)]
pub struct Curve {
    onset: Onset,
    rate: f64,
    at_end: f64,
    exponent: f64,
}

impl Curve {
    pub fn new(onset: Onset, rate: f64) -> Self {
        let rate = rate.min(HIGHEST_RATE);
        let at_end = straighten(&onset, rate);
        let exponent = match onset {
            Onset::Weibull { late_share } | Onset::LogLogistic { late_share } => {
                1.0 / (at_end / straighten(&onset, (1.0 - late_share) * rate)).log2()
            }
            Onset::Uniform | Onset::Table(_) => 1.0,
        };
        Self {
            onset,
            rate,
            at_end,
            exponent,
        }
    }

    /// The time by which this share of the level's DLTs has shown.
    pub fn quantile(&self, share: f64) -> f64 {
        match &self.onset {
            Onset::Uniform => share,
            Onset::Table(cdf) => match cdf.partition_point(|&seen| seen < share) {
                0 => 0.0,
                next if next == cdf.len() => 1.0,
                next => {
                    let within = (share - cdf[next - 1]) / (cdf[next] - cdf[next - 1]);
                    ((next - 1) as f64 + within) / (cdf.len() - 1) as f64
                }
            },
            onset => (straighten(onset, share * self.rate) / self.at_end).powf(self.exponent),
        }
    }
}

/// The scale on which a distribution function is a power of time.
fn straighten(onset: &Onset, p: f64) -> f64 {
    match onset {
        Onset::Weibull { .. } => -(-p).ln_1p(),
        _ => p / (1.0 - p),
    }
}
