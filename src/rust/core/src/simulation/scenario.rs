//! The true rates of a simulation's patients, and what counts as correct.

use super::onset::{Curve, Onset};
use crate::error::{Error, Result};
use crate::trial::evidence::TIE;

/// If even the lowest rate is this far above the target, there is no MTD.
const TOO_TOXIC_BY: f64 = 0.1;

/// An event's true rate and onset at each level.
#[derive(Clone, Debug)]
pub struct Truth {
    pub rates: Vec<f64>,
    curves: Vec<Curve>,
}

impl Truth {
    pub fn new(rates: &[f64], onsets: &[Onset]) -> Result<Self> {
        if onsets.len() != rates.len() || !rates.iter().all(|p| (0.0..=1.0).contains(p)) {
            return Err(Error::Invalid("`truth`"));
        }
        let curves = onsets.iter().zip(rates);
        Ok(Self {
            curves: curves.map(|(o, &p)| Curve::new(o.clone(), p)).collect(),
            rates: rates.to_vec(),
        })
    }

    /// When a patient has the event, as a share of the window, if they do.
    #[inline]
    pub(super) fn time(&self, level: usize, threshold: f64) -> Option<f64> {
        let rate = self.rates[level];
        (threshold < rate).then(|| self.curves[level].quantile(threshold / rate))
    }
}

/// The truth for one group of patients.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub dlt: Truth,
    pub response: Option<Truth>,
    pub correct: Vec<bool>,
    pub above_mtd: Vec<bool>,
}

impl Scenario {
    /// The true rate closest to the target is correct (the lower, in a tie), and
    /// so is any within `margin` of the target. Higher rates are above the MTD.
    /// Where there is no MTD, no level is correct and all are above it.
    pub fn for_mtd(dlt: Truth, target: f64, margin: f64) -> Self {
        let rates = || dlt.rates.iter().copied();
        let distance = |rate: f64| (rate - target).abs();
        let nearest = rates().map(distance).fold(1.0, f64::min);
        let tied = rates().filter(|&p| distance(p) <= nearest + TIE);
        let lowest = rates().fold(1.0, f64::min);
        let mtd_rate = if lowest > target + TOO_TOXIC_BY.max(margin) + TIE {
            f64::NEG_INFINITY
        } else {
            tied.fold(1.0, f64::min)
        };
        let is_correct = |p: f64| (p - mtd_rate).abs() <= TIE || distance(p) <= margin + TIE;
        Self {
            correct: rates().map(is_correct).collect(),
            above_mtd: rates().map(|p| p > mtd_rate && !is_correct(p)).collect(),
            response: None,
            dlt,
        }
    }

    /// Of the levels with a DLT rate up to `limit`, the lowest with the most
    /// responses is correct, unless those fall short of `min_rate`.
    pub fn for_best_dose(dlt: Truth, response: Truth, limit: f64, min_rate: f64) -> Self {
        let above_mtd: Vec<bool> = dlt.rates.iter().map(|&p| p > limit + TIE).collect();
        let (levels, rates) = (0..above_mtd.len(), &response.rates);
        let fit = |&level: &usize| !above_mtd[level] && rates[level] >= min_rate - TIE;
        let better = |best: usize, l: usize| {
            if rates[l] > rates[best] + TIE {
                l
            } else {
                best
            }
        };
        let best = levels.clone().filter(fit).reduce(better);
        Self {
            correct: levels.map(|level| Some(level) == best).collect(),
            above_mtd,
            dlt,
            response: Some(response),
        }
    }
}
