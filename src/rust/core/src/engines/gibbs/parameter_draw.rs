//! The Gibbs sampler's draws of the parameters, given completed data.

use rand_distr::{Distribution, Exp1};

use crate::model::curve::Curve;
use crate::model::prior::Prior;
use crate::numerics::random::{uniform, ChainRng};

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

/// Slice sampling with nothing to tune: the likelihood is at most 1, so the prior
/// alone brackets the slice. `reaches` says whether the log density at a point is
/// at least some height, and is last called at the point returned.
#[inline]
pub fn slice_draw(
    x: f64,
    bracket: impl Fn(f64) -> (f64, f64),
    ln_density: f64,
    rng: &mut ChainRng,
    mut reaches: impl FnMut(f64, f64) -> bool,
) -> f64 {
    let drop: f64 = Exp1.sample(rng);
    let height = ln_density - drop;
    let (mut low, mut high) = bracket(height);
    while high - low > 1e-12 * (1.0 + x.abs()) {
        let proposal = low + uniform(rng) * (high - low);
        if reaches(proposal, height) {
            return proposal;
        }
        (low, high) = if proposal < x {
            (proposal, high)
        } else {
            (low, proposal)
        };
    }
    reaches(x, f64::NEG_INFINITY);
    x
}

/// The posterior of `a` along one curve, over the levels that have patients.
#[derive(Clone)]
pub struct Conditional<'a> {
    curve: Curve,
    levels: &'a [usize],
    /// What to add to `a` to put all curves on one scale.
    pub offset: f64,
    /// For each cell of `a`, the most that each level's logs reach in it. Most
    /// proposals fail even against these, and need no logarithm.
    ceilings: Vec<Pair>,
    reach: f64,
    cells_per_unit: f64,
}

impl<'a> Conditional<'a> {
    pub fn new(curve: Curve, levels: &'a [usize], treated: &[u32]) -> Self {
        let shifts = levels
            .iter()
            .map(|&l| f64::from(treated[l]) * curve.shift(l));
        Self {
            offset: shifts.sum::<f64>() / f64::from(treated.iter().sum::<u32>().max(1)),
            curve,
            levels,
            ceilings: Vec::new(),
            reach: 0.0,
            cells_per_unit: 0.0,
        }
    }

    /// Worth the cost for a curve that the chains stay on.
    pub fn with_ceilings(mut self, n_models: usize) -> Self {
        let n_cells = (MAX_ENTRIES / (n_models * self.levels.len().max(1))).clamp(1, MAX_CELLS);
        self.reach = (10.0 * self.prior().variance().sqrt()).min(15.0);
        self.cells_per_unit = n_cells as f64 / (2.0 * self.reach);
        for cell in 0..n_cells {
            for &level in self.levels {
                let edge = |cell: usize| cell as f64 / self.cells_per_unit - self.reach;
                let at = |cell| self.curve.ln_probabilities(level, edge(cell));
                self.ceilings.push([at(cell).0, at(cell + 1).1]);
            }
        }
        self
    }

    #[inline]
    pub fn prior(&self) -> Prior {
        self.curve.prior
    }

    /// Sets `logs` to each level's pair at `a`.
    #[inline]
    pub fn evaluate(&self, a: f64, logs: &mut [Pair]) {
        let z = self.curve.at(a);
        for (log, &level) in logs.iter_mut().zip(self.levels) {
            *log = self.curve.link.ln_probabilities(z(level)).into();
        }
    }

    /// `logs` must have been evaluated at `a`.
    #[inline]
    pub fn ln_density(&self, a: f64, counts: &[Pair], logs: &[Pair]) -> f64 {
        dot(counts, logs) + self.prior().ln_shape(a)
    }

    #[inline]
    fn may_reach(&self, height: f64, a: f64, counts: &[Pair]) -> bool {
        let first = ((a + self.reach) * self.cells_per_unit) as u32 as usize * counts.len();
        match self.ceilings.get(first..first + counts.len()) {
            Some(ceilings) if a > -self.reach => self.ln_density(a, counts, ceilings) >= height,
            _ => true,
        }
    }

    /// `logs` follows `a` to its new value.
    #[inline]
    pub fn draw(&self, a: f64, counts: &[Pair], logs: &mut [Pair], rng: &mut ChainRng) -> f64 {
        let ln_density = self.ln_density(a, counts, logs);
        let bracket = |height| self.prior().bracket(height);
        slice_draw(a, bracket, ln_density, rng, |proposal, height| {
            self.may_reach(height, proposal, counts) && {
                self.evaluate(proposal, logs);
                self.ln_density(proposal, counts, logs) >= height
            }
        })
    }
}
