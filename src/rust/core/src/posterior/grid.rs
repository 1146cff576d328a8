//! The posterior on a fixed grid: the exact sum over imputations, with a cheap
//! rule for `a`. It states its error, and declines data that it cannot resolve.

use multiversion::multiversion;

use super::grid_tables::LevelTable;
pub use super::grid_tables::Tables;
use super::{model_shares, normalise, Approx, Evidence};
use crate::design::{Design, Method};
use crate::error::Result;
use crate::lanes::{exp_nonpositive, Lanes, WIDTH};
use crate::pending::{Pending, Scratch};
use crate::snapshot::Snapshot;

pub const RATE_ERROR: f64 = 1e-5;
pub const TAIL_ERROR: f64 = 2e-3;
/// A normal density passes if it has at least one node per standard deviation.
const MAX_NODE_SHARE: f64 = 0.35;
const MAX_EDGE_SHARE: f64 = 1e-7;
/// Blocks that can hold no more than this share of the mass are skipped.
const NEGLIGIBLE: f64 = 1e-7;

#[derive(Clone, Default)]
struct ModelFit {
    weights: Vec<Lanes>,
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
                let mean = weighted_sum(&fit.weights, &self.tables.a) / fit.mass;
                for (level, rate) in self.rates.iter_mut().enumerate() {
                    *rate += share * self.design.models[model].probability(level, mean);
                }
            } else {
                let scale = share / fit.mass;
                for (rate, level) in self.rates.iter_mut().zip(&self.tables.models[model]) {
                    *rate += scale * weighted_sum(&fit.weights, &level.dlt);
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
                    above.value += share * weighted_sum(&fit.weights, table) / fit.mass;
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

/// Sets the weights to the prior times the likelihood of the known outcomes.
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
    let mut top = Lanes::splat(f64::NEG_INFINITY);
    for &ln in &fit.weights {
        top = top.max(ln);
    }
    let ln_unit = top.largest();
    for block in &mut fit.weights {
        let ln = *block;
        *block = Lanes::from_fn(|lane| exp_nonpositive(ln.0[lane] - ln_unit));
    }
    fit.ln_unit = ln_unit;
}

/// Multiplies in the pending patients, then checks that the grid suffices.
#[multiversion(targets("x86_64+avx2"))]
fn weigh_pending(
    fit: &mut ModelFit,
    levels: &[LevelTable],
    pending: &Pending,
    scratch: &mut Scratch<Lanes>,
) {
    let weights = &mut fit.weights;
    if !pending.is_uninformative() {
        // Their likelihood is at most 1, so a weight can only fall. Starting at
        // the peak shows early which blocks cannot matter.
        let peak = weights.iter().position(|w| w.sum() >= 1.0).unwrap_or(0);
        let mut mass = 0.0;
        for block in (peak..weights.len()).chain((0..peak).rev()) {
            weights[block] = if weights[block].sum() > NEGLIGIBLE * mass {
                let chances = |level: &LevelTable| (level.dlt[block], level.clear[block]);
                weights[block] * pending.likelihood(|g| chances(&levels[g.level]), scratch)
            } else {
                Lanes::default()
            };
            mass += weights[block].sum();
        }
    }
    let (mut total, mut top) = (Lanes::default(), Lanes::default());
    for &block in weights.iter() {
        (total, top) = (total + block, top.max(block));
    }
    let edges = weights[0].0[0] + weights[weights.len() - 1].0[WIDTH - 1];
    fit.mass = total.sum();
    fit.resolved = fit.mass > 1e-200
        && top.largest() < MAX_NODE_SHARE * fit.mass
        && edges < MAX_EDGE_SHARE * fit.mass;
}

#[multiversion(targets("x86_64+avx2"))]
fn weighted_sum(weights: &[Lanes], values: &[Lanes]) -> f64 {
    let mut total = Lanes::default();
    for (&weight, &value) in weights.iter().zip(values) {
        total = total + weight * value;
    }
    total.sum()
}
