//! The posterior as the Gibbs draws show it.

use super::diagnostics::Diagnostics;
use super::gibbs::Draws;
use super::summary::{Parameter, Summarise};
use super::{model_shares, Approx, Evidence};
use crate::design::Design;

/// A figure is taken to be within this many Monte Carlo errors of the truth.
const ERRORS: f64 = 3.0;

pub struct Sampled<'a> {
    design: &'a Design,
    /// The draws under the working models in use.
    a: Vec<f64>,
    model: Vec<usize>,
    model_probabilities: Vec<f64>,
    model_in_doubt: bool,
    rates: Vec<Approx>,
    /// For `a`, then each level's DLT probability.
    pub diagnostics: Vec<Diagnostics>,
}

/// A level's DLT probability at each draw.
pub fn rate_draws(design: &Design, a: &[f64], model: &[usize], level: usize) -> Vec<f64> {
    let draws = a.iter().zip(model);
    draws
        .map(|(&a, &model)| design.models[model].probability(level, a))
        .collect()
}

fn approx(diagnostics: &Diagnostics) -> Approx {
    Approx {
        value: diagnostics.mean,
        error: ERRORS * diagnostics.mcse,
    }
}

fn share(events: impl Iterator<Item = bool>) -> Approx {
    let series: Vec<f64> = events.map(f64::from).collect();
    approx(&Diagnostics::new(&series))
}

fn quantile(mut values: Vec<f64>, probability: f64) -> f64 {
    let rank = ((probability * values.len() as f64) as usize).min(values.len() - 1);
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

impl<'a> Sampled<'a> {
    pub fn new(design: &'a Design, draws: &Draws) -> Self {
        let visits: Vec<Approx> = (0..design.models.len())
            .map(|model| share(draws.model.iter().map(|&drawn| drawn == model)))
            .collect();
        let mut shares = Vec::new();
        let model_in_doubt = model_shares(design, visits.iter().copied(), &mut shares);
        let pairs = draws.a.iter().copied().zip(draws.model.iter().copied());
        let (a, model): (Vec<f64>, Vec<usize>) = pairs.filter(|draw| shares[draw.1] > 0.0).unzip();

        let of_rate = |a: &[f64], level| Diagnostics::new(&rate_draws(design, a, &model, level));
        let mut diagnostics = vec![Diagnostics::new(&a)];
        diagnostics.extend(design.ladder.levels().map(|level| of_rate(&a, level)));
        let mut rates: Vec<Approx> = diagnostics[1..].iter().map(approx).collect();
        if design.plug_in {
            // Moving every mean by the error of `a` shows the plug-in's error.
            let centred = model_means(&a, &model, design.models.len());
            let error = approx(&diagnostics[0]).error;
            let moved: Vec<f64> = centred.iter().map(|a| a + error).collect();
            for (level, rate) in rates.iter_mut().enumerate() {
                *rate = approx(&of_rate(&centred, level));
                rate.error += (of_rate(&moved, level).mean - rate.value).abs();
            }
        }
        Self {
            design,
            model_probabilities: visits.iter().map(|visits| visits.value).collect(),
            model_in_doubt,
            rates,
            diagnostics,
            a,
            model,
        }
    }
}

/// Each draw of `a` replaced by the mean under its working model.
fn model_means(a: &[f64], model: &[usize], n_models: usize) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); n_models];
    for (a, &model) in a.iter().zip(model) {
        sums[model] = (sums[model].0 + a, sums[model].1 + 1.0);
    }
    model.iter().map(|&m| sums[m].0 / sums[m].1).collect()
}

impl Evidence for Sampled<'_> {
    fn rate(&self, level: usize) -> Approx {
        self.rates[level]
    }

    fn above(&self, level: usize, limit: f64) -> Approx {
        let models = self.design.models.iter();
        let thresholds: Vec<f64> = models.map(|model| model.threshold(level, limit)).collect();
        let draws = self.a.iter().zip(&self.model);
        share(draws.map(|(&a, &model)| a < thresholds[model]))
    }

    fn model_in_doubt(&self) -> bool {
        self.model_in_doubt
    }
}

impl Summarise for Sampled<'_> {
    fn rate_quantile(&self, level: usize, probability: f64) -> f64 {
        let rates = rate_draws(self.design, &self.a, &self.model, level);
        quantile(rates, probability)
    }

    fn parameter(&self, tail: f64) -> Parameter {
        Parameter {
            mean: self.diagnostics[0].mean,
            sd: self.diagnostics[0].sd,
            lower: quantile(self.a.clone(), tail),
            upper: quantile(self.a.clone(), 1.0 - tail),
        }
    }

    fn model_probabilities(&self) -> &[f64] {
        &self.model_probabilities
    }
}
