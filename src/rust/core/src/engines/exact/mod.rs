//! The exact posterior: imputations summed, hazards and parameters integrated.

mod density;
mod integrand;
pub mod latent;
mod slices;

use super::{model_shares, Parameter, Summarise};
use crate::error::Result;
use crate::model::pending::Pending;
use crate::model::Outcome;
use crate::numerics::{bisect, normalise};
use crate::trial::evidence::{Approx, Evidence};
use crate::trial::tally::Tally;
pub(crate) use integrand::Data;
pub(crate) use slices::Slice;

/// No prior or data can move a parameter this far.
const FURTHEST: f64 = 1e5;

pub struct Exact<'a> {
    outcome: &'a Outcome,
    /// Each working model's curves, with weights that sum to 1 within it.
    pub(crate) slices: Vec<Vec<Slice>>,
    pub(crate) model_probabilities: Vec<f64>,
    shares: Vec<f64>,
    /// The log marginal likelihood over all working models, up to a constant.
    pub(crate) ln_marginal: f64,
    rates: Vec<f64>,
}

impl<'a> Exact<'a> {
    pub fn new(outcome: &'a Outcome, tally: &Tally) -> Result<Self> {
        let data = Data {
            events: &tally.events,
            clear: &tally.clear,
            pending: &Pending::new(outcome, tally)?,
        };
        Self::from_data(outcome, data)
    }

    pub(crate) fn from_data(outcome: &'a Outcome, data: Data) -> Result<Self> {
        let (mut all, mut model_probabilities) = (Vec::new(), Vec::new());
        for model in &outcome.models {
            let (slices, ln_mass) = slices::integrate(&*model.family, data)?;
            all.push(slices);
            model_probabilities.push(model.prior_weight.ln() + ln_mass);
        }
        let ln_marginal = normalise(&mut model_probabilities);
        let mut shares = Vec::new();
        let probabilities = model_probabilities.iter().map(|&p| Approx::exact(p));
        model_shares(outcome.model_choice, probabilities, &mut shares);
        let mut exact = Self {
            outcome,
            slices: all,
            model_probabilities,
            shares,
            ln_marginal,
            rates: Vec::new(),
        };
        exact.rates = exact.estimate_rates(data.events.len());
        Ok(exact)
    }

    fn estimate_rates(&self, n_levels: usize) -> Vec<f64> {
        let mut rates = vec![0.0; n_levels];
        let fits = self.outcome.models.iter().zip(&self.slices);
        for ((model, slices), share) in fits.zip(&self.shares) {
            let mean = |figure: &dyn Fn(&Slice) -> f64| -> f64 {
                slices
                    .iter()
                    .map(|slice| slice.weight * figure(slice))
                    .sum()
            };
            let plug_in = self.outcome.plug_in.then(|| {
                let curve = model.family.curve(mean(&|slice| slice.member));
                let prior = curve.prior;
                let estimate = mean(&|slice| slice.density.expect(|a| prior.estimand(a)));
                (curve, prior.a_at(estimate))
            });
            for (level, rate) in rates.iter_mut().enumerate() {
                *rate += share
                    * match &plug_in {
                        Some((curve, a)) => curve.probability(level, *a),
                        None => mean(&|slice| slice.rates[level]),
                    };
            }
        }
        rates.iter().map(|rate| rate.min(1.0)).collect()
    }

    /// The curves in use, each with its working model and its part in estimates.
    pub(crate) fn weighted(&self) -> impl Iterator<Item = (usize, &Slice, f64)> {
        let fits = self.slices.iter().zip(&self.shares).enumerate();
        fits.filter(|(_, (_, &share))| share > 0.0)
            .flat_map(|(model, (slices, share))| {
                let each = slices.iter();
                each.map(move |slice| (model, slice, share * slice.weight))
            })
    }

    fn mix(&self, figure: impl Fn(usize, &Slice) -> f64) -> f64 {
        let slices = self.weighted();
        slices
            .map(|(model, slice, weight)| weight * figure(model, slice))
            .sum()
    }
}

impl Evidence for Exact<'_> {
    fn rate(&self, level: usize) -> Approx {
        Approx::exact(self.rates[level])
    }

    fn above(&self, level: usize, limit: f64) -> Approx {
        Approx::exact(self.mix(|_, slice| slice.above(level, limit)).min(1.0))
    }
}

impl Summarise for Exact<'_> {
    fn rate_quantile(&self, level: usize, probability: f64) -> f64 {
        let shifted: Vec<_> = self
            .weighted()
            .map(|(_, slice, weight)| (&slice.density, slice.curve.shift(level), weight))
            .collect();
        let position = bisect(-FURTHEST, FURTHEST, |x| {
            let below = shifted.iter().map(|(d, shift, w)| w * d.cdf(x - shift));
            below.sum::<f64>() >= 1.0 - probability
        });
        self.slices[0][0].curve.link.rate_at(position)
    }

    fn parameter(&self, index: usize, tail: f64) -> Parameter {
        let line = |model: usize, slice: &Slice| {
            self.outcome.models[model]
                .family
                .parameter(index, slice.member)
        };
        let expect = |figure: &dyn Fn(f64) -> f64| {
            self.mix(|model, slice| {
                let (offset, slope) = line(model, slice);
                slice.density.expect(|a| figure(offset + slope * a))
            })
        };
        let quantile = |probability: f64| {
            let cdf = |x| self.mix(|model, slice| slice.below(line(model, slice), x));
            bisect(-FURTHEST, FURTHEST, |x| cdf(x) >= probability)
        };
        let mean = expect(&|x| x);
        Parameter {
            mean,
            sd: expect(&|x| (x - mean).powi(2)).sqrt(),
            lower: quantile(tail),
            upper: quantile(1.0 - tail),
        }
    }

    fn model_probabilities(&self) -> &[f64] {
        &self.model_probabilities
    }
}
