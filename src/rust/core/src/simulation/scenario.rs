//! The true dose-toxicity curve of a simulation, and what counts as correct.

use super::onset::{Curve, Onset};
use crate::error::{Error, Result};
use crate::trial::evidence::TIE;

/// If even the lowest rate is this far above the target, there is no MTD.
const TOO_TOXIC_BY: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Scenario {
    pub truth: Vec<f64>,
    pub correct: Vec<bool>,
    pub above_mtd: Vec<bool>,
    pub(super) curves: Vec<Curve>,
}

impl Scenario {
    /// The true rate closest to the target is correct (the lower, in a tie), and
    /// so is any within `margin` of the target. Higher rates are above the MTD.
    /// Where there is no MTD, no level is correct and all are above it.
    pub fn new(truth: Vec<f64>, onsets: &[Onset], target: f64, margin: f64) -> Result<Self> {
        if onsets.len() != truth.len() || !truth.iter().all(|p| (0.0..=1.0).contains(p)) {
            return Err(Error::Invalid("`truth`"));
        }
        let distance = |rate: f64| (rate - target).abs();
        let nearest = truth.iter().map(|&p| distance(p)).fold(1.0, f64::min);
        let tied = truth.iter().filter(|&&p| distance(p) <= nearest + TIE);
        let lowest = truth.iter().copied().fold(1.0, f64::min);
        let mtd_rate = if lowest > target + TOO_TOXIC_BY.max(margin) + TIE {
            f64::NEG_INFINITY
        } else {
            tied.copied().fold(1.0, f64::min)
        };
        let is_correct = |p: f64| (p - mtd_rate).abs() <= TIE || distance(p) <= margin + TIE;
        let curves = onsets.iter().zip(&truth);
        Ok(Self {
            correct: truth.iter().map(|&p| is_correct(p)).collect(),
            above_mtd: truth
                .iter()
                .map(|&p| p > mtd_rate && !is_correct(p))
                .collect(),
            curves: curves.map(|(o, &p)| Curve::new(o.clone(), p)).collect(),
            truth,
        })
    }
}
