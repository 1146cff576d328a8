//! Skeletons from indifference intervals (Lee and Cheung 2009).

use crate::model::curve::Link;

/// Wherever one level's rate is `target - halfwidth`, the next one's is
/// `target + halfwidth`. That makes the scales a geometric series.
pub fn skeleton(
    link: Link,
    target: f64,
    halfwidth: f64,
    n_levels: usize,
    prior_mtd: usize,
) -> Vec<f64> {
    let ratio = link.scale(target + halfwidth) / link.scale(target - halfwidth);
    let scale = |level: usize| link.scale(target) * ratio.powi(level as i32 - prior_mtd as i32);
    (0..n_levels)
        .map(|level| link.probability(scale(level)))
        .collect()
}
