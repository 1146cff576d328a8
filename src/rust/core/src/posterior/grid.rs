//! The posterior on a fixed grid: the exact sum over imputations, with a cheap
//! rule for `a`. It states its error, and declines data that it cannot resolve.

use std::f64::consts::LN_2;
use std::ops::Range;

use multiversion::multiversion;

use super::grid_tables::LevelTable;
pub use super::grid_tables::Tables;
use super::{model_shares, normalise, Approx, Evidence};
use crate::design::{Design, Method};
use crate::error::Result;
use crate::lanes::{exp_nonpositive, larger, Lanes, WIDTH};
use crate::pending::{Pending, Scratch};
use crate::snapshot::Snapshot;

/// Several times the largest errors found on random designs and data.
pub const RATE_ERROR: f64 = 3e-5;
pub const TAIL_ERROR: f64 = 2e-3;
/// A normal density passes if it has at least one node per standard deviation.
const MAX_NODE_SHARE: f64 = 0.35;
const MAX_EDGE_SHARE: f64 = 1e-7;
/// Blocks in which no node can hold this share of the mass are skipped.
const NEGLIGIBLE: f64 = 1e-7;

#[derive(Clone, Default)]
struct ModelFit {
    weights: Vec<Lanes>,
    /// The blocks outside which every weight is zero.
    span: Range<usize>,
    /// The largest log weight in each block, before pending patients count.
    ln_tops: Vec<f64>,
    mass: f64,
    /// The log of what a weight of 1 stands for.
    ln_unit: f64,
    resolved: bool,
}

pub struct Grid<'a> {
    design: &'a Design,
    tables: &'a Tables,
    pending: Pending,
    scratch: Scratch<Lanes>,
    fits: Vec<ModelFit>,
    model_probabilities: Vec<f64>,
    shares: Vec<f64>,
    model_in_doubt: bool,
    rates: Vec<f64>,
}

impl<'a> Grid<'a> {
    pub fn new(design: &'a Design, tables: &'a Tables) -> Self {
        Self {
            design,
            tables,
            pending: Pending::default(),
            scratch: Scratch::default(),
            fits: vec![ModelFit::default(); design.models.len()],
            model_probabilities: Vec::new(),
            shares: vec![1.0],
            model_in_doubt: false,
            rates: vec![0.0; design.n_levels()],
        }
    }

    /// Fits the snapshot. The evidence may be used only if this returns true.
    pub fn fit(&mut self, snapshot: &Snapshot) -> Result<bool> {
        if !matches!(self.design.method, Method::Observed | Method::Complete) {
            self.pending.prepare(self.design, snapshot)?;
        }
        for (fit, levels) in self.fits.iter_mut().zip(&self.tables.models) {
            weigh_known(fit, &self.tables.ln_prior, levels, snapshot);
            weigh_pending(fit, levels, &self.pending, &mut self.scratch);
            if !fit.resolved {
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
        let fits = self.design.models.iter().zip(&self.fits);
        self.model_probabilities.clear();
        self.model_probabilities
            .extend(fits.map(|(model, fit)| fit.ln_unit + (model.prior_weight * fit.mass).ln()));
        normalise(&mut self.model_probabilities);
        let error = RATE_ERROR;
        let probabilities = self.model_probabilities.iter();
        let probabilities = probabilities.map(|&value| Approx { value, error });
        self.model_in_doubt = model_shares(self.design, probabilities, &mut self.shares);
    }

    fn estimate_rates(&mut self) {
        self.rates.fill(0.0);
        for (model, (fit, share)) in self.fits.iter().zip(&self.shares).enumerate() {
            if self.design.plug_in {
                let mean = weighted_sum(fit, &self.tables.a) / fit.mass;
                for (level, rate) in self.rates.iter_mut().enumerate() {
                    *rate += share * self.design.models[model].probability(level, mean);
                }
            } else {
                let scale = share / fit.mass;
                for (rate, level) in self.rates.iter_mut().zip(&self.tables.models[model]) {
                    *rate += scale * weighted_sum(fit, &level.dlt);
                }
            }
        }
    }
}

impl Evidence for Grid<'_> {
    #[inline]
    fn rate(&self, level: usize) -> Approx {
        Approx {
            value: self.rates[level],
            error: RATE_ERROR,
        }
    }

    fn above(&self, level: usize, limit: f64) -> Approx {
        let mut above = Approx {
            value: 0.0,
            error: TAIL_ERROR,
        };
        for ((fit, share), levels) in self.fits.iter().zip(&self.shares).zip(&self.tables.models) {
            match levels[level].above.iter().find(|table| table.0 == limit) {
                Some((_, table)) => {
                    above.value += share * weighted_sum(fit, table) / fit.mass;
                }
                None => above.error = f64::INFINITY,
            }
        }
        above
    }

    fn model_in_doubt(&self) -> bool {
        self.model_in_doubt
    }
}

/// Sets the weights to the log of the prior times the known outcomes' likelihood.
#[multiversion(targets("x86_64+avx2"))]
fn weigh_known(fit: &mut ModelFit, ln_prior: &[Lanes], levels: &[LevelTable], data: &Snapshot) {
    fit.weights.clear();
    fit.weights.extend_from_slice(ln_prior);
    for ((level, &dlts), &clear) in levels.iter().zip(&data.dlts).zip(&data.clear) {
        if dlts + clear > 0 {
            let (dlts, clear) = (Lanes::splat(dlts.into()), Lanes::splat(clear.into()));
            let terms = level.ln_dlt.iter().zip(&level.ln_clear);
            for (ln, (&ln_dlt, &ln_clear)) in fit.weights.iter_mut().zip(terms) {
                *ln = *ln + (dlts * ln_dlt + clear * ln_clear);
            }
        }
    }
    fit.ln_tops.resize(ln_prior.len(), 0.0);
    for (top, block) in fit.ln_tops.iter_mut().zip(&fit.weights) {
        *top = block.largest();
    }
}

/// Leaves the log scale and multiplies in the pending patients, then checks
/// that the grid suffices.
#[multiversion(targets("x86_64+avx2"))]
fn weigh_pending(
    fit: &mut ModelFit,
    levels: &[LevelTable],
    pending: &Pending,
    scratch: &mut Scratch<Lanes>,
) {
    let (weights, ln_tops) = (&mut fit.weights, &fit.ln_tops);
    let ln_unit = ln_tops.iter().copied().fold(f64::NEG_INFINITY, larger);
    let peak = ln_tops.iter().position(|&top| top == ln_unit).unwrap_or(0);
    let informative = !pending.is_uninformative();
    let (mut mass, mut top, mut span) = (0.0, Lanes::default(), peak..peak + 1);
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
            weights[block] = Lanes::default();
            continue;
        }
        let ln = weights[block];
        let mut weight = Lanes::from_fn(|lane| exp_nonpositive(ln.0[lane] - ln_unit));
        if informative {
            let chances = |level: &LevelTable| (level.dlt[block], level.clear[block]);
            weight = weight * pending.likelihood(|g| chances(&levels[g.level]), scratch);
        }
        (weights[block], top) = (weight, top.max(weight));
        span = span.start.min(block)..span.end.max(block + 1);
        mass += weight.sum();
        ln_floor = ln_rounded_down(NEGLIGIBLE * mass);
    }
    let edges = weights[0].0[0] + weights[weights.len() - 1].0[WIDTH - 1];
    (fit.mass, fit.ln_unit, fit.span) = (mass, ln_unit, span);
    fit.resolved =
        mass > 1e-200 && top.largest() < MAX_NODE_SHARE * mass && edges < MAX_EDGE_SHARE * mass;
}

/// The log of the power of two at or below `x`.
#[inline(always)]
fn ln_rounded_down(x: f64) -> f64 {
    f64::from((x.to_bits() >> 52) as i32 - 1023) * LN_2
}

#[multiversion(targets("x86_64+avx2"))]
fn weighted_sum(fit: &ModelFit, values: &[Lanes]) -> f64 {
    let mut total = Lanes::default();
    for (&weight, &value) in fit.weights[fit.span.clone()]
        .iter()
        .zip(&values[fit.span.clone()])
    {
        total = total + weight * value;
    }
    total.sum()
}
