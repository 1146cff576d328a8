//! What the prior says about which level is the MTD.

use crate::design::Design;
use crate::error::Result;
use crate::model::WorkingModel;
use crate::pending::Pending;
use crate::posterior::bisect;
use crate::posterior::exact::Exact;

/// The prior probability that each level's rate is the closest to the target.
pub fn mtd_distribution(design: &Design) -> Result<Vec<f64>> {
    let nobody = vec![0; design.n_levels()];
    let prior = Exact::from_counts(design, &nobody, &nobody, &Pending::default())?;
    let mut chances = vec![0.0; design.n_levels()];
    let fits = design.models.iter().zip(&prior.densities);
    for ((model, density), weight) in fits.zip(&prior.model_probabilities) {
        let mut order: Vec<usize> = design.ladder.levels().collect();
        order.sort_by(|&a, &b| model.scales[b].total_cmp(&model.scales[a]));
        let mut below = 0.0;
        for (rank, &level) in order.iter().enumerate() {
            let up_to = order.get(rank + 1).map_or(1.0, |&next| {
                density.cdf(handover(model, level, next, design.target))
            });
            chances[level] += weight * (up_to - below).max(0.0);
            below = up_to;
        }
    }
    Ok(chances)
}

/// The value of `a` at which two levels are equally far from the target.
fn handover(model: &WorkingModel, level: usize, next: usize, target: f64) -> f64 {
    bisect(-1e5, 1e5, |a| {
        model.probability(level, a) + model.probability(next, a) < 2.0 * target
    })
}

/// The prior variance at which the MTD's level is as spread out as under a
/// uniform distribution (Lee and Cheung 2011), if there is one.
pub fn least_informative_variance(design: &Design) -> Option<f64> {
    let uniform = (design.n_levels().pow(2) - 1) as f64 / 12.0;
    let is_wider = |ln_variance: f64| {
        let trial = Design {
            prior_var: ln_variance.exp(),
            ..design.clone()
        };
        mtd_distribution(&trial).is_ok_and(|chances| {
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
