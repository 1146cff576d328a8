//! Whether the model explains each level's own outcomes. No rule acts on this.

use super::precedence::Case;
use crate::numerics::binomial_cdf;
use crate::trial::evidence::{Approx, Evidence};

/// Outcomes are very unlikely if either binomial tail is below this.
const TAIL: f64 = 0.005;

impl<E: Evidence> Case<'_, E> {
    /// The level whose known outcomes are least likely at its estimated rate, with
    /// that rate, if they are very unlikely.
    pub(super) fn misfit(&self, evidence: &E) -> Option<(usize, f64)> {
        let (mut worst, mut least) = (None, TAIL);
        for (level, &dlts) in self.snapshot.dlt.events.iter().enumerate() {
            let n = self.snapshot.known(level);
            let Approx { value, error } = evidence.rate(level);
            let gap = f64::from(dlts) - f64::from(n) * value;
            // No tail within two standard deviations is that small.
            if gap * gap <= 4.0 * f64::from(n) * value * (1.0 - value) {
                continue;
            }
            let tail_at = |rate: f64| match (gap < 0.0, rate.clamp(1e-12, 1.0 - 1e-12)) {
                (true, rate) => binomial_cdf(dlts, n, rate),
                (false, rate) => binomial_cdf(n - dlts, n, 1.0 - rate),
            };
            let (tail, unlikely) = (tail_at(value), |rate| tail_at(rate) < TAIL);
            (self.judge).doubt_if(unlikely(value - error) != unlikely(value + error));
            if tail < least {
                (worst, least) = (Some((level, value)), tail);
            }
        }
        worst
    }
}
