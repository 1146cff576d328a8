//! The exact posterior: imputations summed, hazards and `a` integrated.

use super::integrand::Integrand;
use super::quadrature::Density;
use super::summary::Summarise;
use super::{model_shares, normalise, Approx, Evidence};
use crate::design::Design;
use crate::error::Result;
use crate::model::multiplier;
use crate::pending::Pending;
use crate::snapshot::Snapshot;

pub struct Exact<'a> {
    pub(crate) design: &'a Design,
    pub(crate) densities: Vec<Density>,
    pub(crate) model_probabilities: Vec<f64>,
    pub(crate) shares: Vec<f64>,
    /// The log marginal likelihood over all working models, up to a constant.
    pub(crate) ln_marginal: f64,
    rates: Vec<f64>,
}

impl<'a> Exact<'a> {
    pub fn new(design: &'a Design, snapshot: &Snapshot) -> Result<Self> {
        let pending = Pending::new(design, snapshot)?;
        Self::from_counts(design, &snapshot.dlts, &snapshot.clear, &pending)
    }

    pub(crate) fn from_counts(
        design: &'a Design,
        dlts: &[u32],
        clear: &[u32],
        pending: &Pending,
    ) -> Result<Self> {
        let density = |model| {
            Density::new(&Integrand {
                model,
                prior_var: design.prior_var,
                dlts,
                clear,
                pending,
            })
        };
        let densities: Vec<Density> = design.models.iter().map(density).collect::<Result<_>>()?;
        let fits = design.models.iter().zip(&densities);
        let mut model_probabilities: Vec<f64> = fits
            .map(|(model, density)| model.prior_weight.ln() + density.ln_mass)
            .collect();
        let ln_marginal = normalise(&mut model_probabilities);
        let mut shares = Vec::new();
        let probabilities = model_probabilities.iter().map(|&p| Approx::exact(p));
        model_shares(design, probabilities, &mut shares);
        let mut exact = Self {
            design,
            densities,
            model_probabilities,
            shares,
            ln_marginal,
            rates: Vec::new(),
        };
        exact.rates = exact.estimate_rates();
        Ok(exact)
    }

    fn estimate_rates(&self) -> Vec<f64> {
        let mut rates = vec![0.0; self.design.n_levels()];
        let fits = self.design.models.iter().zip(&self.densities);
        for ((model, density), share) in fits.zip(&self.shares) {
            let mut add = |(a, weight): (f64, f64)| {
                let multiplier = multiplier(a);
                for (rate, scale) in rates.iter_mut().zip(&model.scales) {
                    *rate += share * weight * model.link.probability(scale * multiplier);
                }
            };
            if self.design.plug_in {
                add((density.expect(|a| a), 1.0));
            } else {
                density.nodes().for_each(add);
            }
        }
        rates.iter().map(|rate| rate.min(1.0)).collect()
    }

    /// The average of a figure over the working models in use.
    pub(crate) fn mix(&self, figure: impl Fn(usize, &Density) -> f64) -> f64 {
        let fits = self.densities.iter().zip(&self.shares).enumerate();
        fits.filter(|(_, (_, &share))| share > 0.0)
            .map(|(model, (density, share))| share * figure(model, density))
            .sum()
    }
}

impl Evidence for Exact<'_> {
    fn rate(&self, level: usize) -> Approx {
        Approx::exact(self.rates[level])
    }

    fn above(&self, level: usize, limit: f64) -> Approx {
        let models = &self.design.models;
        let above = self.mix(|model, density| density.cdf(models[model].threshold(level, limit)));
        Approx::exact(above.min(1.0))
    }
}

impl Summarise for Exact<'_> {
    fn design(&self) -> &Design {
        self.design
    }

    fn shifted_cdf(&self, shifts: &[f64], x: f64) -> f64 {
        self.mix(|model, density| density.cdf(x - shifts[model]))
    }

    fn moments(&self) -> (f64, f64) {
        let mean = self.mix(|_, density| density.expect(|a| a));
        let variance = self.mix(|_, density| density.expect(|a| (a - mean).powi(2)));
        (mean, variance.sqrt())
    }

    fn model_probabilities(&self) -> &[f64] {
        &self.model_probabilities
    }
}
