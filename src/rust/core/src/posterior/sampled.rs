//! The posterior as the Gibbs draws show it.

use super::diagnostics::{mean_with_error, Diagnostics};
use super::gibbs::Draws;
use super::summary::Summarise;
use super::{model_shares, Approx, Evidence};
use crate::design::Design;
use crate::model::multiplier;

/// A figure is taken to be within this many Monte Carlo errors of the truth.
const ERRORS: f64 = 3.0;

pub struct Sampled<'a> {
    design: &'a Design,
    /// `exp(a)` and the working model, for the draws under the models in use.
    draws: Vec<(f64, usize)>,
    /// The same draws of `a`, sorted, by working model.
    sorted: Vec<Vec<f64>>,
    model_probabilities: Vec<f64>,
    model_in_doubt: bool,
    rates: Vec<Approx>,
    /// For `a`, then each level's DLT probability.
    pub diagnostics: Vec<Diagnostics>,
}

fn multipliers(a: &[f64], model: &[usize]) -> Vec<(f64, usize)> {
    a.iter()
        .zip(model)
        .map(|(&a, &model)| (multiplier(a), model))
        .collect()
}

fn rates_at(design: &Design, draws: &[(f64, usize)], level: usize) -> Vec<f64> {
    let link = design.models[0].link;
    let rate = |&(multiplier, model): &(f64, usize)| {
        link.probability(design.models[model].scales[level] * multiplier)
    };
    draws.iter().map(rate).collect()
}

/// A level's DLT probability at each draw.
pub fn rate_draws(design: &Design, a: &[f64], model: &[usize], level: usize) -> Vec<f64> {
    rates_at(design, &multipliers(a, model), level)
}

fn approx((value, mcse): (f64, f64)) -> Approx {
    Approx {
        value,
        error: ERRORS * mcse,
    }
}

impl<'a> Sampled<'a> {
    pub fn new(design: &'a Design, draws: &Draws) -> Self {
        let visits: Vec<Approx> = (0..design.models.len())
            .map(|model| {
                approx(mean_with_error(&draws.model, |&drawn| {
                    f64::from(drawn == model)
                }))
            })
            .collect();
        let mut shares = Vec::new();
        let model_in_doubt = model_shares(design, visits.iter().copied(), &mut shares);
        let pairs = draws.a.iter().copied().zip(draws.model.iter().copied());
        let (a, model): (Vec<f64>, Vec<usize>) = pairs.filter(|draw| shares[draw.1] > 0.0).unzip();
        let mut sorted = vec![Vec::new(); design.models.len()];
        for (&a, &model) in a.iter().zip(&model) {
            sorted[model].push(a);
        }
        for draws in &mut sorted {
            draws.sort_unstable_by(f64::total_cmp);
        }

        let draws = multipliers(&a, &model);
        let of_rate = |level| Diagnostics::new(&rates_at(design, &draws, level));
        let mut diagnostics = vec![Diagnostics::new(&a)];
        diagnostics.extend(design.ladder.levels().map(of_rate));
        let rate = |level: usize| match design.plug_in {
            true => plug_in(design, &sorted, &model, level, diagnostics[0].mcse),
            false => approx((diagnostics[level + 1].mean, diagnostics[level + 1].mcse)),
        };
        Self {
            design,
            model_probabilities: visits.iter().map(|visits| visits.value).collect(),
            model_in_doubt,
            rates: design.ladder.levels().map(rate).collect(),
            diagnostics,
            draws,
            sorted,
        }
    }
}

/// The rate at each working model's mean of `a`. Moving every mean by the error
/// of `a` shows the error that this adds.
fn plug_in(
    design: &Design,
    by_model: &[Vec<f64>],
    model: &[usize],
    level: usize,
    mcse: f64,
) -> Approx {
    let shifted = |shift: f64| {
        let fits = design.models.iter().zip(by_model);
        let rates: Vec<f64> = fits
            .map(|(fit, a)| fit.probability(level, a.iter().sum::<f64>() / a.len() as f64 + shift))
            .collect();
        approx(mean_with_error(model, |&model| rates[model]))
    };
    let mut rate = shifted(0.0);
    rate.error += (shifted(ERRORS * mcse).value - rate.value).abs();
    rate
}

impl Evidence for Sampled<'_> {
    fn rate(&self, level: usize) -> Approx {
        self.rates[level]
    }

    fn above(&self, level: usize, limit: f64) -> Approx {
        let models = self.design.models.iter();
        let thresholds: Vec<f64> = models
            .map(|model| model.threshold(level, limit).exp())
            .collect();
        approx(mean_with_error(&self.draws, |&(multiplier, model)| {
            f64::from(multiplier < thresholds[model])
        }))
    }

    fn model_in_doubt(&self) -> bool {
        self.model_in_doubt
    }
}

impl Summarise for Sampled<'_> {
    fn design(&self) -> &Design {
        self.design
    }

    fn shifted_cdf(&self, shifts: &[f64], x: f64) -> f64 {
        let by_model = self.sorted.iter().zip(shifts);
        let below: usize = by_model
            .map(|(a, shift)| a.partition_point(|a| a + shift <= x))
            .sum();
        below as f64 / self.draws.len() as f64
    }

    fn moments(&self) -> (f64, f64) {
        (self.diagnostics[0].mean, self.diagnostics[0].sd)
    }

    fn model_probabilities(&self) -> &[f64] {
        &self.model_probabilities
    }
}
