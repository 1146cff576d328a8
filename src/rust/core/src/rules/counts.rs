//! Safety by counts alone, with no dose-toxicity model.

use crate::numerics::binomial_cdf;
use crate::trial::snapshot::Snapshot;

/// Fewer patients than this never rule a level out.
const MIN_PATIENTS: u32 = 3;

/// Pr(p > limit) under a uniform prior, once a level has enough patients.
/// That beta tail is the chance of at most `dlts` events in `n + 1` trials.
pub fn chance_above(limit: f64, dlts: u32, n: u32) -> Option<f64> {
    (n >= MIN_PATIENTS).then(|| binomial_cdf(dlts, n + 1, limit))
}

/// Pr(p > target) at a level if it is above `bound`, and the observed rate above
/// the target, even should no pending patient have a DLT.
#[inline]
pub fn too_toxic(snapshot: &Snapshot, level: usize, target: f64, bound: f64) -> Option<f64> {
    let (dlts, n) = (snapshot.dlt.events[level], snapshot.followed(level));
    if f64::from(dlts) <= target * f64::from(n) {
        return None;
    }
    chance_above(target, dlts, n).filter(|&chance| chance > bound)
}
