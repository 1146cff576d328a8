//! The EM-CRM: the maximum-likelihood counterpart of the DA-CRM.
//!
//! In place of a posterior, the chance that `a` is below a value is the normal
//! probability of the signed root of the profile likelihood ratio there. Working
//! models are weighted by their maximised likelihoods.

mod profile;

use super::{model_shares, Parameter, Summarise};
use crate::model::curve::Curve;
use crate::model::Outcome;
use crate::numerics::{bisect, normal_cdf, normalise};
use crate::trial::evidence::{Approx, Evidence};
use crate::trial::tally::Tally;
use profile::{Onsets, Point, Profile, FURTHEST};

pub struct Em<'a> {
    tally: &'a Tally,
    onsets: Onsets,
    /// Each working model, and its maximum.
    fits: Vec<(Curve, Point)>,
    model_probabilities: Vec<f64>,
    shares: Vec<f64>,
    rates: Vec<f64>,
}

impl<'a> Em<'a> {
    /// Each working model must be a single curve.
    pub fn new(outcome: &Outcome, tally: &'a Tally) -> Self {
        let onsets = Onsets::new(tally);
        let (mut fits, mut model_probabilities) = (Vec::new(), Vec::new());
        for model in &outcome.models {
            let curve = model.family.curve(0.0);
            let profile = Profile {
                curve: &curve,
                tally,
                onsets: &onsets,
            };
            let top = profile.maximum();
            model_probabilities.push(model.prior_weight.ln() + top.ln_likelihood);
            fits.push((curve, top));
        }
        normalise(&mut model_probabilities);
        let mut shares = Vec::new();
        let probabilities = model_probabilities.iter().map(|&p| Approx::exact(p));
        model_shares(outcome.model_choice, probabilities, &mut shares);
        let mut em = Self {
            tally,
            onsets,
            fits,
            model_probabilities,
            shares,
            rates: Vec::new(),
        };
        let rate = |level| em.mix(|curve, top| curve.probability(level, top.a));
        em.rates = (0..tally.events.len()).map(rate).collect();
        em
    }

    /// How much a partly followed patient counts as free of a DLT, and their
    /// chance of one.
    pub fn partly_followed(&self, index: usize) -> (f64, f64) {
        (
            self.mix(|_, top| 1.0 - top.survival[index]),
            self.mix(|_, top| top.imputed[index]),
        )
    }

    fn mix(&self, figure: impl Fn(&Curve, &Point) -> f64) -> f64 {
        let used = self
            .fits
            .iter()
            .zip(&self.shares)
            .filter(|fit| *fit.1 > 0.0);
        used.map(|(fit, share)| share * figure(&fit.0, &fit.1))
            .sum()
    }

    /// The chance that `a` is below a value, which may depend on the curve.
    fn below(&self, value: impl Fn(&Curve) -> f64) -> f64 {
        self.mix(|curve, top| {
            let profile = Profile {
                curve,
                tally: self.tally,
                onsets: &self.onsets,
            };
            let a = value(curve).clamp(-FURTHEST, FURTHEST);
            let drop = (top.ln_likelihood - profile.at(a).ln_likelihood).max(0.0);
            normal_cdf((2.0 * drop).sqrt().copysign(a - top.a))
        })
    }
}

impl Evidence for Em<'_> {
    fn rate(&self, level: usize) -> Approx {
        Approx::exact(self.rates[level])
    }

    fn above(&self, level: usize, limit: f64) -> Approx {
        Approx::exact(self.below(|curve| curve.threshold(level, limit)))
    }
}

impl Summarise for Em<'_> {
    fn rate_quantile(&self, level: usize, probability: f64) -> f64 {
        let position = bisect(-FURTHEST, FURTHEST, |x| {
            self.below(|curve| x - curve.shift(level)) >= 1.0 - probability
        });
        self.fits[0].0.link.rate_at(position)
    }

    fn parameter(&self, _: usize, tail: f64) -> Parameter {
        let quantile = |p: f64| bisect(-FURTHEST, FURTHEST, |a| self.below(|_| a) >= p);
        Parameter {
            mean: self.mix(|_, top| top.a),
            sd: 0.5 * (quantile(normal_cdf(1.0)) - quantile(normal_cdf(-1.0))),
            lower: quantile(tail),
            upper: quantile(1.0 - tail),
        }
    }

    fn model_probabilities(&self) -> &[f64] {
        &self.model_probabilities
    }
}
