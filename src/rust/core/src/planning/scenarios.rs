//! True dose-toxicity curves to test a design on.

use crate::numerics::random::{stream, uniform};

fn shift_odds(p: f64, ln_odds_ratio: f64) -> f64 {
    1.0 / (1.0 + (1.0 - p) / p * (-ln_odds_ratio).exp())
}

/// A curve whose odds grow by `odds_ratio` a level, and which meets the target
/// at `position`. That may lie outside the levels.
pub fn curve_through(target: f64, n_levels: usize, position: f64, odds_ratio: f64) -> Vec<f64> {
    (0..n_levels)
        .map(|level| shift_odds(target, (level as f64 - position) * odds_ratio.ln()))
        .collect()
}

/// A rising curve whose MTD is equally likely to be any level. Each step in log
/// odds is uniform from a quarter to seven quarters of `ln(odds_ratio)`.
pub fn random_curve(
    target: f64,
    n_levels: usize,
    odds_ratio: f64,
    seed: u64,
    index: u64,
) -> Vec<f64> {
    // Streams from the far end, so that none is shared with a simulated trial.
    let mut rng = stream(seed, u64::MAX - index);
    let mtd = (uniform(&mut rng) * n_levels as f64) as usize;
    let mut height = 0.0;
    let mut climb = |_| {
        height += odds_ratio.ln() * (0.25 + 1.5 * uniform(&mut rng));
        height
    };
    // One more level at each end gives every level two neighbours.
    let heights: Vec<f64> = (0..n_levels + 2).map(&mut climb).collect();
    let handover = |low: usize| {
        crate::numerics::bisect(-1e4, 1e4, |shift| {
            let rate = |index: usize| shift_odds(target, heights[index] + shift);
            rate(low) + rate(low + 1) > 2.0 * target
        })
    };
    let (least, most) = (handover(mtd + 1), handover(mtd));
    let shift = least + uniform(&mut rng) * (most - least);
    let levels = heights[1..=n_levels].iter();
    levels.map(|h| shift_odds(target, h + shift)).collect()
}
