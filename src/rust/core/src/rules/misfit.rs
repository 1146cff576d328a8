//! Whether the model explains each level's own outcomes. No rule acts on this.

use crate::numerics::binomial_cdf;
use crate::trial::evidence::Evidence;
use crate::trial::snapshot::Snapshot;

/// Outcomes are very unlikely if either binomial tail is below this.
const TAIL: f64 = 0.005;

/// The level whose known outcomes are least likely at its estimated rate, with
/// that rate, if they are very unlikely.
pub(super) fn worst_level(snapshot: &Snapshot, evidence: &impl Evidence) -> Option<(usize, f64)> {
    let (mut worst, mut least) = (None, TAIL);
    for (level, &dlts) in snapshot.dlt.events.iter().enumerate() {
        let n = snapshot.known(level);
        let rate = evidence.rate(level).value.clamp(1e-12, 1.0 - 1e-12);
        let gap = f64::from(dlts) - f64::from(n) * rate;
        // No tail within two standard deviations is that small.
        if gap * gap <= 4.0 * f64::from(n) * rate * (1.0 - rate) {
            continue;
        }
        let tail = if gap < 0.0 {
            binomial_cdf(dlts, n, rate)
        } else {
            binomial_cdf(n - dlts, n, 1.0 - rate)
        };
        if tail < least {
            (worst, least) = (Some((level, rate)), tail);
        }
    }
    worst
}
