//! The posterior as the Gibbs draws show it.

use super::diagnostics::{mean_with_error, Diagnostics};
use crate::engines::{model_shares, Parameter, Summarise};
use crate::model::curve::{Curve, Link};
use crate::model::Outcome;
use crate::trial::evidence::{Approx, Evidence};

/// A figure is taken to be within this many Monte Carlo errors of the truth.
const ERRORS: f64 = 3.0;

/// The draws of all chains, one chain after another.
#[derive(Clone, Debug, Default)]
pub struct Draws {
    pub a: Vec<f64>,
    pub member: Vec<f64>,
    pub model: Vec<usize>,
    /// By interval, per window; empty unless the method is DA.
    pub hazards: Vec<Vec<f64>>,
}

impl Draws {
    /// Each of the model's parameters at each draw.
    pub fn parameters(&self, outcome: &Outcome) -> Vec<Vec<f64>> {
        let at = |index: usize, row: usize| {
            let family = &outcome.models[self.model[row]].family;
            let (offset, slope) = family.parameter(index, self.member[row]);
            offset + slope * self.a[row]
        };
        let indices = 0..outcome.models[0].family.parameter_names().len();
        let series = |index| (0..self.a.len()).map(|row| at(index, row)).collect();
        indices.map(series).collect()
    }

    /// Each level's rate at each draw.
    pub fn rates(&self, outcome: &Outcome) -> Vec<Vec<f64>> {
        let (link, z) = self.arguments(outcome);
        z.iter().map(|z| rates_of(link, z)).collect()
    }

    /// The link, and each level's argument of it at each draw.
    fn arguments(&self, outcome: &Outcome) -> (Link, Vec<Vec<f64>>) {
        let first = outcome.models.iter().map(|m| (0.0, m.family.curve(0.0)));
        let mut curves: Vec<(f64, Curve)> = first.collect();
        let column = |_| Vec::with_capacity(self.a.len());
        let mut columns: Vec<Vec<f64>> = curves[0].1.scales.iter().map(column).collect();
        for ((&a, &member), &model) in self.a.iter().zip(&self.member).zip(&self.model) {
            if curves[model].0 != member {
                curves[model] = (member, outcome.models[model].family.curve(member));
            }
            let z = curves[model].1.at(a);
            for (level, column) in columns.iter_mut().enumerate() {
                column.push(z(level));
            }
        }
        (curves[0].1.link, columns)
    }
}

fn rates_of(link: Link, z: &[f64]) -> Vec<f64> {
    z.iter().map(|&z| link.probability(z)).collect()
}

fn approx((value, mcse): (f64, f64)) -> Approx {
    Approx {
        value,
        error: ERRORS * mcse,
    }
}

/// The least value that this share of the series does not exceed.
fn quantile(series: &[f64], probability: f64) -> f64 {
    let n = series.len() as f64;
    let guess = (probability * n).ceil();
    let rank = guess - f64::from((guess - 1.0) / n >= probability);
    let index = rank.clamp(1.0, n) as usize - 1;
    *series
        .to_vec()
        .select_nth_unstable_by(index, f64::total_cmp)
        .1
}

/// Made from the draws under the working models in use.
pub struct Sampled {
    link: Link,
    arguments: Vec<Vec<f64>>,
    parameters: Vec<Vec<f64>>,
    model_probabilities: Vec<f64>,
    model_in_doubt: bool,
    rates: Vec<Approx>,
    /// For each parameter, then each level's rate.
    pub diagnostics: Vec<Diagnostics>,
}

impl Sampled {
    pub fn new(outcome: &Outcome, draws: &Draws) -> Self {
        let visits = |model| approx(mean_with_error(&draws.model, |&m| f64::from(m == model)));
        let visits: Vec<Approx> = (0..outcome.models.len()).map(visits).collect();
        let mut shares = Vec::new();
        let model_in_doubt =
            model_shares(outcome.model_choice, visits.iter().copied(), &mut shares);
        let rows = || (0..draws.a.len()).filter(|&row| shares[draws.model[row]] > 0.0);
        let used = Draws {
            a: rows().map(|row| draws.a[row]).collect(),
            member: rows().map(|row| draws.member[row]).collect(),
            model: rows().map(|row| draws.model[row]).collect(),
            hazards: Vec::new(),
        };
        let ((link, arguments), parameters) = (used.arguments(outcome), used.parameters(outcome));
        let of_rates: Vec<Diagnostics> = (arguments.iter())
            .map(|z| Diagnostics::new(&rates_of(link, z)))
            .collect();
        let rates = match outcome.plug_in {
            true => plug_in(outcome, &used),
            false => of_rates.iter().map(|d| approx((d.mean, d.mcse))).collect(),
        };
        let of_parameters = parameters.iter().map(|series| Diagnostics::new(series));
        Self {
            diagnostics: of_parameters.chain(of_rates).collect(),
            model_probabilities: visits.iter().map(|visits| visits.value).collect(),
            link,
            arguments,
            parameters,
            model_in_doubt,
            rates,
        }
    }
}

/// The rates at each working model's posterior mean. Moving the means by their
/// errors shows the error that this adds.
fn plug_in(outcome: &Outcome, draws: &Draws) -> Vec<Approx> {
    let error = |series: &[f64]| ERRORS * mean_with_error(series, |&x| x).1;
    let mean = |series: &[f64], model: usize| {
        let own = series
            .iter()
            .zip(&draws.model)
            .filter(|draw| *draw.1 == model);
        own.clone().map(|draw| draw.0).sum::<f64>() / own.count() as f64
    };
    let prior = outcome.models[0].family.curve(0.0).prior;
    let estimands: Vec<f64> = draws.a.iter().map(|&a| prior.estimand(a)).collect();
    let shifted = |by_a: f64, by_member: f64| -> Vec<Approx> {
        let fits: Vec<(Curve, f64)> = (outcome.models.iter().enumerate())
            .map(|(index, model)| {
                let curve = model.family.curve(mean(&draws.member, index) + by_member);
                (curve, prior.a_at(mean(&estimands, index) + by_a))
            })
            .collect();
        let estimate = |level: usize| {
            let rates: Vec<f64> = fits.iter().map(|(c, a)| c.probability(level, *a)).collect();
            approx(mean_with_error(&draws.model, |&model| rates[model]))
        };
        (0..fits[0].0.scales.len()).map(estimate).collect()
    };
    let mut rates = shifted(0.0, 0.0);
    for moved in [
        shifted(error(&estimands), 0.0),
        shifted(0.0, error(&draws.member)),
    ] {
        for (rate, moved) in rates.iter_mut().zip(moved) {
            rate.error += (moved.value - rate.value).abs();
        }
    }
    rates
}

impl Evidence for Sampled {
    fn rate(&self, level: usize) -> Approx {
        self.rates[level]
    }

    fn above(&self, level: usize, limit: f64) -> Approx {
        let bound = self.link.scale(limit);
        approx(mean_with_error(&self.arguments[level], |&z| {
            f64::from(z < bound)
        }))
    }

    fn model_in_doubt(&self) -> bool {
        self.model_in_doubt
    }
}

impl Summarise for Sampled {
    fn rate_quantile(&self, level: usize, probability: f64) -> f64 {
        self.link
            .probability(quantile(&self.arguments[level], 1.0 - probability))
    }

    fn parameter(&self, index: usize, tail: f64) -> Parameter {
        Parameter {
            mean: self.diagnostics[index].mean,
            sd: self.diagnostics[index].sd,
            lower: quantile(&self.parameters[index], tail),
            upper: quantile(&self.parameters[index], 1.0 - tail),
        }
    }

    fn model_probabilities(&self) -> &[f64] {
        &self.model_probabilities
    }
}
