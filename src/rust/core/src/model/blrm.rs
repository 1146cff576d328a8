//! The two-parameter logistic model (Neuenschwander, Branson and Gsponer 2008):
//! `logit p = a + exp(b) ln(dose / ref_dose)`, with `(a, b)` bivariate normal.
//!
//! Each `b` picks one member. Along it, the curve's own parameter is how far `a`
//! lies below its prior mean given that `b`.

use super::curve::{Curve, Link};
use super::prior::Prior;
use super::{Family, Normal};
use crate::error::{Error, Result};

/// Past this `b`, every dose but the reference has a rate of 0 or 1.
const STEEPEST: f64 = 30.0;

#[derive(Clone, Debug)]
pub struct Blrm {
    ln_ratios: Vec<f64>,
    mean: [f64; 2],
    sd: [f64; 2],
    corr: f64,
}

impl Blrm {
    pub fn new(
        doses: &[f64],
        ref_dose: f64,
        mean: [f64; 2],
        sd: [f64; 2],
        corr: f64,
    ) -> Result<Self> {
        let ln_ratios: Vec<f64> = doses.iter().map(|dose| (dose / ref_dose).ln()).collect();
        let sound = ln_ratios.iter().all(|x| x.is_finite())
            && sd.iter().all(|&sd| sd > 0.0)
            && corr.abs() < 1.0;
        let model = Self {
            ln_ratios,
            mean,
            sd,
            corr,
        };
        sound.then_some(model).ok_or(Error::Invalid("`model`"))
    }

    fn mean_of_a(&self, b: f64) -> f64 {
        self.mean[0] + self.corr * self.sd[0] * (b - self.mean[1]) / self.sd[1]
    }
}

impl Family for Blrm {
    fn members(&self) -> Option<Normal> {
        Some(Normal {
            mean: self.mean[1],
            variance: self.sd[1].powi(2),
        })
    }

    fn curve(&self, b: f64) -> Curve {
        let (a, slope) = (self.mean_of_a(b), b.min(STEEPEST).exp());
        Curve {
            link: Link::Shift,
            scales: self.ln_ratios.iter().map(|x| -a - slope * x).collect(),
            prior: Prior::Normal {
                variance: self.sd[0].powi(2) * (1.0 - self.corr.powi(2)),
            },
        }
    }

    fn parameter_names(&self) -> &'static [&'static str] {
        &["a", "b"]
    }

    fn parameter(&self, index: usize, b: f64) -> (f64, f64) {
        [(self.mean_of_a(b), -1.0), (b, 0.0)][index]
    }
}
