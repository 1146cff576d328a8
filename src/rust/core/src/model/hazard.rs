//! The piecewise exponential model for when a DLT shows, given that it does.
//! Time runs from 0 to 1 over the window.

use crate::trial::records::TIME_TOLERANCE;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gamma {
    pub shape: f64,
    pub rate: f64,
}

impl Gamma {
    pub fn mean(self) -> f64 {
        self.shape / self.rate
    }
}

/// The paper's prior, for any expected onset: each hazard has the mean that the
/// onset curve has in the middle of its interval, and `dispersion` times that as
/// its variance. `shares` splits the DLTs over equal parts of the window; one
/// share is the paper's uniform onset.
pub fn prior_from_shares(shares: &[f64], n_intervals: usize, dispersion: f64) -> Vec<Gamma> {
    let total: f64 = shares.iter().sum();
    let remaining = |cut: usize| -> f64 {
        let position = (cut * shares.len()) as f64 / n_intervals as f64;
        let parts = shares.iter().enumerate();
        parts
            .map(|(part, share)| share / total * (part as f64 + 1.0 - position).clamp(0.0, 1.0))
            .sum()
    };
    (0..n_intervals)
        .map(|interval| {
            let (before, after) = (remaining(interval), remaining(interval + 1));
            let mean = n_intervals as f64 * (before - after) / (0.5 * (before + after));
            Gamma {
                shape: mean / dispersion,
                rate: 1.0 / dispersion,
            }
        })
        .collect()
}

/// The interval that holds a time, and the time spent inside it. A cut point
/// belongs to the interval on its right, and the window's end to the last.
#[inline]
pub fn locate(time: f64, n_intervals: usize) -> (usize, f64) {
    // Narrow integers convert in one instruction.
    let last = n_intervals as i32 - 1;
    let per_window = f64::from(last + 1);
    let interval = (((time + TIME_TOLERANCE) * per_window) as i32).clamp(0, last);
    (
        interval as usize,
        (time - f64::from(interval) / per_window).max(0.0),
    )
}

/// The time spent in one interval by a patient followed to `time`.
pub fn exposure(time: f64, interval: usize, n_intervals: usize) -> f64 {
    let width = 1.0 / n_intervals as f64;
    (time - interval as f64 * width).clamp(0.0, width)
}

/// Sets `hazards` to the prior, updated with the observed DLTs alone.
#[inline]
pub fn update(hazards: &mut Vec<Gamma>, prior: &[Gamma], dlt_times: &[f64]) {
    hazards.clear();
    hazards.extend_from_slice(prior);
    for &time in dlt_times {
        let (interval, inside) = locate(time, prior.len());
        hazards[interval].shape += 1.0;
        hazards[interval].rate += inside;
    }
    let width = 1.0 / prior.len() as f64;
    let mut later_dlts = 0.0;
    for (hazard, prior) in hazards.iter_mut().zip(prior).rev() {
        hazard.rate += width * later_dlts;
        later_dlts += hazard.shape - prior.shape;
    }
}

/// The expected chance that a DLT still to come has not shown by `time`.
pub fn expected_survival(hazards: &[Gamma], time: f64) -> f64 {
    let intervals = hazards.iter().enumerate();
    intervals
        .map(|(k, gamma)| -gamma.shape * (exposure(time, k, hazards.len()) / gamma.rate).ln_1p())
        .sum::<f64>()
        .exp()
}

/// The same chance if every hazard were known to equal its mean.
pub fn survival_at_means(hazards: &[Gamma], time: f64) -> f64 {
    let intervals = hazards.iter().enumerate();
    intervals
        .map(|(k, gamma)| -gamma.mean() * exposure(time, k, hazards.len()))
        .sum::<f64>()
        .exp()
}
