//! What the prior says about the rates, and about which level is the MTD.

use std::ops::Range;

use crate::engines::exact::Exact;
use crate::engines::Summarise;
use crate::error::Result;
use crate::model::curve::Curve;
use crate::model::Outcome;
use crate::numerics::bisect;
use crate::trial::protocol::Protocol;
use crate::trial::tally::Tally;

fn before_any_data(outcome: &Outcome, n_levels: usize) -> Result<Exact<'_>> {
    let mut nobody = Tally::default();
    nobody.reset(n_levels);
    Exact::new(outcome, &nobody)
}

/// Each level's rate at each probability, one level after another.
pub fn rate_quantiles(
    outcome: &Outcome,
    n_levels: usize,
    probabilities: &[f64],
) -> Result<Vec<f64>> {
    let prior = &before_any_data(outcome, n_levels)?;
    let of_level = |level| {
        probabilities
            .iter()
            .map(move |&p| prior.rate_quantile(level, p))
    };
    Ok((0..n_levels).flat_map(of_level).collect())
}

/// The prior probability that each level's rate is the closest to the target,
/// for one group after another.
pub fn mtd_distribution(outcome: &Outcome, protocol: &Protocol) -> Result<Vec<f64>> {
    let prior = before_any_data(outcome, protocol.n_cells())?;
    let of_group = |group| {
        let cells = protocol.cell(group, 0)..protocol.cell(group + 1, 0);
        closest_among(&prior, cells, protocol.target)
    };
    Ok((0..protocol.n_groups).flat_map(of_group).collect())
}

fn closest_among(prior: &Exact, cells: Range<usize>, target: f64) -> Vec<f64> {
    let mut chances = vec![0.0; cells.len()];
    for (slices, weight) in prior.slices.iter().zip(&prior.model_probabilities) {
        for slice in slices {
            let curve = &slice.curve;
            let mut order: Vec<usize> = cells.clone().collect();
            order.sort_by(|&a, &b| curve.scales[b].total_cmp(&curve.scales[a]));
            let mut below = 0.0;
            for (rank, &level) in order.iter().enumerate() {
                let up_to = order.get(rank + 1).map_or(1.0, |&next| {
                    slice.density.cdf(handover(curve, level, next, target))
                });
                // Levels with one skeleton value share their chance.
                let alike = cells
                    .clone()
                    .filter(|&l| curve.scales[l] == curve.scales[level]);
                let share = (up_to - below).max(0.0) / alike.clone().count() as f64;
                alike.for_each(|level| {
                    chances[level - cells.start] += weight * slice.weight * share
                });
                below = up_to;
            }
        }
    }
    chances
}

/// The value of `a` at which two levels are equally far from the target.
fn handover(curve: &Curve, level: usize, next: usize, target: f64) -> f64 {
    bisect(-1e5, 1e5, |a| {
        curve.probability(level, a) + curve.probability(next, a) < 2.0 * target
    })
}

/// The prior variance at which the MTD's level is as spread out as under a
/// uniform distribution (Lee and Cheung 2011), if there is one.
pub fn least_informative_variance(
    n_levels: usize,
    distribution_at: impl Fn(f64) -> Result<Vec<f64>>,
) -> Option<f64> {
    let uniform = (n_levels.pow(2) - 1) as f64 / 12.0;
    let is_wider = |ln_variance: f64| {
        distribution_at(ln_variance.exp()).is_ok_and(|chances| {
            let moment = |power: i32| -> f64 {
                let levels = chances.iter().enumerate();
                levels.map(|(l, p)| p * (l as f64).powi(power)).sum()
            };
            moment(2) - moment(1).powi(2) > uniform + 1e-12
        })
    };
    let (low, high) = (1e-6_f64.ln(), 1e4_f64.ln());
    (!is_wider(low) && is_wider(high)).then(|| bisect(low, high, is_wider).exp())
}
