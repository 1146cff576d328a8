//! The Gibbs sampler's draw of `a`, given completed data.

use rand_distr::{Distribution, Exp1};

use crate::design::Design;
use crate::model::{multiplier, WorkingModel};
use crate::random::{uniform, ChainRng};

/// Over all working models and levels.
const MAX_ENTRIES: usize = 400_000;
const MAX_CELLS: usize = 2048;

/// A level's `ln p` and `ln(1 - p)`, or its numbers of DLTs and of none.
pub type Pair = [f64; 2];

#[inline]
fn dot(counts: &[Pair], logs: &[Pair]) -> f64 {
    let mut sums = [0.0; 2];
    for (count, log) in counts.iter().zip(logs) {
        sums = [sums[0] + count[0] * log[0], sums[1] + count[1] * log[1]];
    }
    sums[0] + sums[1]
}

/// One working model's posterior of `a`, over the levels that have patients.
pub struct Conditional<'a> {
    model: &'a WorkingModel,
    levels: &'a [usize],
    prior_var: f64,
    /// For each cell of `a`, the most that each level's logs reach in it. Most
    /// proposals fail even against these, and need no logarithm.
    ceilings: Vec<Pair>,
    reach: f64,
    cells_per_unit: f64,
}

impl<'a> Conditional<'a> {
    pub fn new(design: &Design, model: &'a WorkingModel, levels: &'a [usize]) -> Self {
        let n_cells =
            (MAX_ENTRIES / (design.models.len() * levels.len().max(1))).clamp(1, MAX_CELLS);
        let reach = (10.0 * design.prior_var.sqrt()).min(15.0);
        let cells_per_unit = n_cells as f64 / (2.0 * reach);
        let edge = |cell: usize| cell as f64 / cells_per_unit - reach;
        let ceilings = (0..n_cells).flat_map(|cell| {
            levels.iter().map(move |&level| {
                let at = |cell| model.ln_probabilities(level, edge(cell));
                [at(cell).0, at(cell + 1).1]
            })
        });
        Self {
            model,
            levels,
            prior_var: design.prior_var,
            ceilings: ceilings.collect(),
            reach,
            cells_per_unit,
        }
    }

    /// Sets `logs` to each level's pair at `a`.
    #[inline]
    pub fn evaluate(&self, a: f64, logs: &mut [Pair]) {
        let multiplier = multiplier(a);
        for (log, &level) in logs.iter_mut().zip(self.levels) {
            *log = self
                .model
                .link
                .ln_probabilities(self.model.scales[level] * multiplier)
                .into();
        }
    }

    /// `logs` must have been evaluated at `a`.
    #[inline]
    pub fn ln_density(&self, a: f64, counts: &[Pair], logs: &[Pair]) -> f64 {
        dot(counts, logs) - a * a * (0.5 / self.prior_var)
    }

    #[inline]
    fn may_reach(&self, height: f64, a: f64, counts: &[Pair]) -> bool {
        let first = ((a + self.reach) * self.cells_per_unit) as u32 as usize * counts.len();
        match self.ceilings.get(first..first + counts.len()) {
            Some(ceilings) if a > -self.reach => self.ln_density(a, counts, ceilings) >= height,
            _ => true,
        }
    }

    /// Slice sampling with nothing to tune: the likelihood is at most 1, so the
    /// prior alone brackets the slice. `logs` follows `a` to its new value.
    #[inline]
    pub fn draw(&self, a: f64, counts: &[Pair], logs: &mut [Pair], rng: &mut ChainRng) -> f64 {
        let drop: f64 = Exp1.sample(rng);
        let height = self.ln_density(a, counts, logs) - drop;
        let reach = (-2.0 * self.prior_var * height).sqrt();
        let (mut low, mut high) = (-reach, reach);
        while high - low > 1e-12 * (1.0 + a.abs()) {
            let proposal = low + uniform(rng) * (high - low);
            if self.may_reach(height, proposal, counts) {
                self.evaluate(proposal, logs);
                if self.ln_density(proposal, counts, logs) >= height {
                    return proposal;
                }
            }
            (low, high) = if proposal < a {
                (proposal, high)
            } else {
                (low, proposal)
            };
        }
        self.evaluate(a, logs);
        a
    }
}
