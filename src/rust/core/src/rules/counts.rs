//! Safety by counts alone, with no dose-toxicity model.

use crate::snapshot::Snapshot;

/// Fewer patients than this never rule a level out.
const MIN_PATIENTS: u32 = 3;

/// The chance of at most `events` in `n` trials, for a rate below 1.
pub fn binomial_cdf(events: u32, n: u32, rate: f64) -> f64 {
    let odds = rate / (1.0 - rate);
    let (mut term, mut total, mut ln_scale) = (1.0, 1.0, f64::from(n) * (-rate).ln_1p());
    for k in 1..=events {
        term *= odds * f64::from(n + 1 - k) / f64::from(k);
        total += term;
        if total > 1e200 {
            (term, ln_scale, total) = (term / total, ln_scale + total.ln(), 1.0);
        }
    }
    (ln_scale + total.ln()).exp().min(1.0)
}

/// Pr(p > limit) under a uniform prior, once a level has enough patients.
/// That beta tail is the chance of at most `dlts` events in `n + 1` trials.
pub fn chance_above(limit: f64, dlts: u32, n: u32) -> Option<f64> {
    (n >= MIN_PATIENTS).then(|| binomial_cdf(dlts, n + 1, limit))
}

/// Pr(p > target) at a level if it is above `bound`, and the observed rate above
/// the target, even should no pending patient have a DLT.
#[inline]
pub fn too_toxic(snapshot: &Snapshot, level: usize, target: f64, bound: f64) -> Option<f64> {
    let (dlts, n) = (snapshot.dlts[level], snapshot.followed(level));
    if f64::from(dlts) <= target * f64::from(n) {
        return None;
    }
    chance_above(target, dlts, n).filter(|&chance| chance > bound)
}
