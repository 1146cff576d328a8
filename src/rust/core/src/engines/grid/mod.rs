//! The posterior on a fixed grid: the exact sum over imputations, with a cheap
//! rule for the parameters. It states its error, and declines data that it cannot
//! resolve.

mod tables;
mod tail_weights;

use std::f64::consts::LN_2;

use multiversion::multiversion;

use super::model_shares;
use crate::error::Result;
use crate::model::pending::{Pending, Scratch};
use crate::model::{Method, Outcome};
use crate::numerics::lanes::{exp_nonpositive, larger, Lanes};
use crate::numerics::normalise;
use crate::trial::evidence::{Approx, Evidence};
use crate::trial::tally::Tally;
use tables::{LevelTable, ModelTable};
pub use tables::{Resolution, Tables, COARSE, FINE};

/// A normal density passes if it has at least one node per standard deviation.
const MAX_NODE_SHARE: f64 = 0.35;
const MAX_EDGE_SHARE: f64 = 1e-7;
/// The most by which alternate members of a family may differ in mass.
const MAX_IMBALANCE: f64 = 0.02;

#[derive(Clone, Default)]
struct ModelFit {
    weights: Vec<Lanes>,
    /// The blocks whose weights count.
    blocks: Vec<usize>,
    /// The largest log weight in each block, before pending patients count.
    ln_tops: Vec<f64>,
    mass: f64,
    /// The share of the mass by which alternate members differ.
    imbalance: f64,
    /// The log of what a weight of 1 stands for.
    ln_unit: f64,
}

impl ModelFit {
    /// A figure's posterior mean. Its error from the spacing of the members is
    /// taken as the change from leaving out every other one.
    #[inline]
    fn mean(&self, table: &ModelTable, values: &[Lanes]) -> Approx {
        if table.parity.is_empty() {
            return Approx::exact(weighted_sum(self, values) / self.mass);
        }
        let (total, contrast) = sum_and_contrast(self, values, &table.parity);
        let value = total / self.mass;
        let error = (contrast / self.mass - value * self.imbalance).abs();
        Approx { value, error }
    }
}

pub struct Grid<'a> {
    outcome: &'a Outcome,
    tables: &'a Tables,
    pending: Pending,
    scratch: Scratch<Lanes>,
    fits: Vec<ModelFit>,
    model_probabilities: Vec<f64>,
    shares: Vec<f64>,
    model_in_doubt: bool,
    /// The error in the shares from the spacing of the members.
    share_error: f64,
    rates: Vec<Approx>,
}

impl<'a> Grid<'a> {
    pub fn new(outcome: &'a Outcome, tables: &'a Tables) -> Self {
        Self {
            outcome,
            tables,
            pending: Pending::default(),
            scratch: Scratch::default(),
            fits: vec![ModelFit::default(); outcome.models.len()],
            model_probabilities: Vec::new(),
            shares: vec![1.0],
            model_in_doubt: false,
            share_error: 0.0,
            rates: vec![Approx::default(); tables.models[0].levels.len()],
        }
    }

    /// Fits the tally. The evidence may be used only if this returns true.
    pub fn fit(&mut self, tally: &Tally) -> Result<bool> {
        if !matches!(self.outcome.method, Method::Observed | Method::Complete) {
            self.pending.prepare(self.outcome, tally)?;
        }
        let negligible = self.tables.resolution.negligible;
        for (fit, table) in self.fits.iter_mut().zip(&self.tables.models) {
            weigh_known(fit, &table.ln_prior, &table.levels, tally);
            if !weigh_pending(fit, table, &self.pending, &mut self.scratch, negligible) {
                return Ok(false);
            }
        }
        if self.fits.len() > 1 {
            self.weigh_models();
        }
        self.estimate_rates();
        Ok(true)
    }

    fn weigh_models(&mut self) {
        let fits = self.outcome.models.iter().zip(&self.fits);
        self.model_probabilities.clear();
        self.model_probabilities
            .extend(fits.map(|(model, fit)| fit.ln_unit + (model.prior_weight * fit.mass).ln()));
        normalise(&mut self.model_probabilities);
        self.share_error = self.fits.iter().map(|fit| fit.imbalance.abs()).sum();
        let error = self.tables.resolution.rate_error + self.share_error;
        let probabilities = self.model_probabilities.iter();
        let probabilities = probabilities.map(|&value| Approx { value, error });
        let choice = self.outcome.model_choice;
        self.model_in_doubt = model_shares(choice, probabilities, &mut self.shares);
    }

    fn estimate_rates(&mut self) {
        let error = self.tables.resolution.rate_error + self.share_error;
        self.rates.fill(Approx { value: 0.0, error });
        let models = self.outcome.models.iter().zip(&self.tables.models);
        for (((model, table), fit), &share) in models.zip(&self.fits).zip(&self.shares) {
            let plug_in = self.outcome.plug_in.then(|| {
                let member = fit.mean(table, &table.member);
                let curve = model.family.curve(member.value);
                let estimate = fit.mean(table, &table.estimand);
                let a = curve.prior.a_at(estimate.value);
                let error = curve.prior.a_at(estimate.value + estimate.error) - a;
                (curve, a, error + member.error)
            });
            for (level, rate) in self.rates.iter_mut().enumerate() {
                let own = match &plug_in {
                    Some((curve, a, error)) => Approx {
                        value: curve.probability(level, *a),
                        error: *error,
                    },
                    None => fit.mean(table, &table.levels[level].event),
                };
                add(rate, share, own);
            }
        }
    }
}

#[inline]
fn add(total: &mut Approx, share: f64, part: Approx) {
    total.value += share * part.value;
    total.error += share * part.error;
}

impl Evidence for Grid<'_> {
    #[inline]
    fn rate(&self, level: usize) -> Approx {
        self.rates[level]
    }

    fn above(&self, level: usize, limit: f64) -> Approx {
        let Some(index) = self.tables.limits.iter().position(|&known| known == limit) else {
            return Approx {
                value: 0.0,
                error: f64::INFINITY,
            };
        };
        let mut above = Approx {
            value: 0.0,
            error: self.tables.resolution.tail_error + self.share_error,
        };
        for ((fit, &share), table) in self.fits.iter().zip(&self.shares).zip(&self.tables.models) {
            add(
                &mut above,
                share,
                fit.mean(table, &table.levels[level].above[index]),
            );
        }
        above
    }

    fn model_in_doubt(&self) -> bool {
        self.model_in_doubt
    }
}

/// Sets the weights to the log of the prior times the known outcomes' likelihood.
#[multiversion(targets("x86_64+avx2"))]
fn weigh_known(fit: &mut ModelFit, ln_prior: &[Lanes], levels: &[LevelTable], tally: &Tally) {
    fit.weights.clear();
    fit.weights.extend_from_slice(ln_prior);
    for ((level, &events), &clear) in levels.iter().zip(&tally.events).zip(&tally.clear) {
        if events + clear > 0 {
            let (events, clear) = (Lanes::splat(events.into()), Lanes::splat(clear.into()));
            let terms = level.ln_event.iter().zip(&level.ln_clear);
            for (ln, (&ln_event, &ln_clear)) in fit.weights.iter_mut().zip(terms) {
                *ln = *ln + (events * ln_event + clear * ln_clear);
            }
        }
    }
    fit.ln_tops.resize(ln_prior.len(), 0.0);
    for (top, block) in fit.ln_tops.iter_mut().zip(&fit.weights) {
        *top = block.largest();
    }
}

/// Leaves the log scale and multiplies in the pending patients, then says
/// whether the grid suffices.
#[multiversion(targets("x86_64+avx2"))]
fn weigh_pending(
    fit: &mut ModelFit,
    table: &ModelTable,
    pending: &Pending,
    scratch: &mut Scratch<Lanes>,
    negligible: f64,
) -> bool {
    let levels = &table.levels;
    fit.blocks.clear();
    let (weights, ln_tops) = (&mut fit.weights, &fit.ln_tops);
    let ln_unit = ln_tops.iter().copied().fold(f64::NEG_INFINITY, larger);
    let peak = ln_tops.iter().position(|&top| top == ln_unit).unwrap_or(0);
    let informative = !pending.is_uninformative();
    let (mut mass, mut contrast) = (0.0, 0.0);
    let (mut top, mut edges) = (Lanes::default(), Lanes::default());
    // The pending patients' likelihood is at most 1, so a weight can only fall.
    // Starting at the peak shows early which blocks cannot matter.
    let mut ln_floor = f64::NEG_INFINITY;
    for step in 0..weights.len() {
        let block = if peak + step < weights.len() {
            peak + step
        } else {
            weights.len() - 1 - step
        };
        if ln_tops[block] - ln_unit < ln_floor {
            continue;
        }
        let ln = weights[block];
        let mut weight = Lanes::from_fn(|lane| exp_nonpositive(ln.0[lane] - ln_unit));
        if informative {
            let chances = |level: &LevelTable| (level.event[block], level.clear[block]);
            weight = weight * pending.likelihood(|g| chances(&levels[g.level]), scratch);
        }
        (weights[block], top) = (weight, top.max(weight));
        edges = edges + weight * table.edge[block];
        fit.blocks.push(block);
        mass += weight.sum();
        contrast += table
            .parity
            .get(block)
            .map_or(0.0, |sign| sign * weight.sum());
        ln_floor = ln_rounded_down(negligible * mass);
    }
    (fit.mass, fit.ln_unit, fit.imbalance) = (mass, ln_unit, contrast / mass);
    mass > 1e-200
        && top.largest() < MAX_NODE_SHARE * mass
        && edges.sum() < MAX_EDGE_SHARE * mass
        && fit.imbalance.abs() < MAX_IMBALANCE
}

/// The log of the power of two at or below `x`.
#[inline(always)]
fn ln_rounded_down(x: f64) -> f64 {
    f64::from((x.to_bits() >> 52) as i32 - 1023) * LN_2
}

#[multiversion(targets("x86_64+avx2"))]
fn weighted_sum(fit: &ModelFit, values: &[Lanes]) -> f64 {
    let mut total = Lanes::default();
    for &block in &fit.blocks {
        total = total + fit.weights[block] * values[block];
    }
    total.sum()
}

#[multiversion(targets("x86_64+avx2"))]
fn sum_and_contrast(fit: &ModelFit, values: &[Lanes], parity: &[f64]) -> (f64, f64) {
    let (mut total, mut contrast) = (Lanes::default(), Lanes::default());
    for &block in &fit.blocks {
        let term = fit.weights[block] * values[block];
        (total, contrast) = (total + term, contrast + term * Lanes::splat(parity[block]));
    }
    (total.sum(), contrast.sum())
}
