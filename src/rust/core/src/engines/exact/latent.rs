//! The exact posterior of what the dose decision integrates out: pending
//! outcomes and hazards. Each figure is a ratio of two marginal likelihoods.

use super::integrand::{Data, Integrand};
use super::Exact;
use crate::error::Result;
use crate::model::curve::Curve;
use crate::model::pending::Pending;
use crate::model::Outcome;
use crate::numerics::lanes::{Lanes, WIDTH};
use crate::progress;
use crate::trial::tally::Tally;

/// Values of `a` along one curve, with their posterior weights and the log of
/// the integrand there.
struct Block {
    curve: usize,
    a: Lanes,
    weight: Lanes,
    ln_integrand: Lanes,
}

pub struct Latent<'a> {
    tally: &'a Tally,
    pending: Pending,
    curves: Vec<Curve>,
    blocks: Vec<Block>,
}

impl<'a> Latent<'a> {
    pub fn new(outcome: &Outcome, tally: &'a Tally) -> Result<Self> {
        let exact = Exact::new(outcome, tally)?;
        let mut latent = Self {
            tally,
            pending: Pending::new(outcome, tally)?,
            curves: exact.weighted().map(|part| part.1.curve.clone()).collect(),
            blocks: Vec::new(),
        };
        for (curve, (_, slice, share)) in exact.weighted().enumerate() {
            let nodes = slice.density.nodes().map(|(a, weight)| (a, weight * share));
            let nodes: Vec<(f64, f64)> = nodes.filter(|node| node.1 > 1e-12).collect();
            for chunk in nodes.chunks(WIDTH) {
                let node = |lane: usize| chunk.get(lane).copied().unwrap_or((chunk[0].0, 0.0));
                let a = Lanes::from_fn(|lane| node(lane).0);
                let ln_integrand = latent.ln_integrand(curve, a, &tally.clear, &latent.pending)?;
                latent.blocks.push(Block {
                    curve,
                    a,
                    weight: Lanes::from_fn(|lane| node(lane).1),
                    ln_integrand,
                });
            }
        }
        Ok(latent)
    }

    /// The probability of a DLT within the window, for each of the tally's
    /// partly followed patients.
    pub fn dlt_probabilities(&self) -> Result<Vec<f64>> {
        let mut probabilities = vec![0.0; self.tally.partial.len()];
        for (index, group) in self.pending.groups.iter().enumerate() {
            let mut clear = self.tally.clear.clone();
            clear[group.level] += 1;
            let no_dlt = self.ratio(&clear, &self.pending.without_one_of(index)?)?;
            for (probability, patient) in probabilities.iter_mut().zip(&self.tally.partial) {
                if (patient.level, patient.followup) == (group.level, group.followup) {
                    *probability = (1.0 - no_dlt).clamp(0.0, 1.0);
                }
            }
        }
        Ok(probabilities)
    }

    /// Each hazard's posterior mean and standard deviation, per window.
    pub fn hazards(&self) -> Result<Vec<(f64, f64)>> {
        let moments = |interval: usize| {
            let gamma = self.pending.hazards[interval];
            let ratio = |by: f64| -> Result<f64> {
                let raised = self.pending.with_shape_raised(interval, by)?;
                self.ratio(&self.tally.clear, &raised)
            };
            let mean = gamma.mean() * ratio(1.0)?;
            let square = gamma.mean() * (gamma.shape + 1.0) / gamma.rate * ratio(2.0)?;
            Ok((mean, (square - mean * mean).max(0.0).sqrt()))
        };
        (0..self.pending.hazards.len()).map(moments).collect()
    }

    fn ln_integrand(
        &self,
        curve: usize,
        a: Lanes,
        clear: &[u32],
        pending: &Pending,
    ) -> Result<Lanes> {
        progress::check()?;
        let (curve, events) = (&self.curves[curve], &self.tally.events[..]);
        let data = Data {
            events,
            clear,
            pending,
        };
        Ok(Integrand { curve, data }.ln_at(a))
    }

    /// The marginal likelihood of changed data, over that of the data.
    fn ratio(&self, clear: &[u32], pending: &Pending) -> Result<f64> {
        let (mut total, mut weights) = (0.0, 0.0);
        for block in &self.blocks {
            let changed = self.ln_integrand(block.curve, block.a, clear, pending)?;
            let ratios = Lanes::from_fn(|i| (changed.0[i] - block.ln_integrand.0[i]).exp());
            total += (block.weight * ratios).sum();
            weights += block.weight.sum();
        }
        Ok(total / weights)
    }
}
