//! The paper's data augmentation sampler.

use super::diagnostics::Diagnostics;
use super::normalise;
use super::parameter_draw::{Conditional, Pair};
use super::unit_gammas::UnitGammas;
use crate::design::Design;
use crate::error::Result;
use crate::hazard::locate;
use crate::lanes::exp_nonpositive;
use crate::model::WorkingModel;
use crate::pending::Pending;
use crate::random::{chain_rng, uniform, ChainRng};
use crate::snapshot::Snapshot;

pub const N_CHAINS: usize = 4;
const WARM_UP: usize = 1000;
const MAX_STRIDE: usize = 10;
/// Keeps the extra steps of a large problem to a second or two.
const MAX_THINNED_TERMS: usize = 100_000_000;

/// The draws of all chains, one chain after another.
#[derive(Clone, Debug)]
pub struct Draws {
    pub a: Vec<f64>,
    pub model: Vec<usize>,
    /// By interval, per window; empty unless the method is DA.
    pub hazards: Vec<Vec<f64>>,
}

pub fn sample(design: &Design, snapshot: &Snapshot, per_chain: usize, seed: u64) -> Result<Draws> {
    let pending = Pending::new(design, snapshot)?;
    let treated = |&level: &usize| snapshot.treated[level] > 0;
    let levels: Vec<usize> = design.ladder.levels().filter(treated).collect();
    let problem = Problem::new(design, snapshot, &pending, &levels);
    let n_draws = N_CHAINS * per_chain;
    let mut draws = Draws {
        a: vec![0.0; n_draws],
        model: vec![0; n_draws],
        hazards: pending.hazards.iter().map(|_| vec![0.0; n_draws]).collect(),
    };
    let start = |index: usize| Chain::new(&problem, chain_rng(seed, index as u64));
    let mut chains: Vec<Chain> = (0..N_CHAINS).map(start).collect::<Result<_>>()?;
    let terms = snapshot.partial.len() + design.models.len() * levels.len() + draws.hazards.len();
    let affordable = MAX_THINNED_TERMS / n_draws.max(1) / (terms + 1);
    let stride = warm_up(&mut chains).min(affordable).clamp(1, MAX_STRIDE);
    for kept in 0..per_chain {
        (0..stride).for_each(|_| advance(&mut chains));
        for (index, chain) in chains.iter().enumerate() {
            let row = index * per_chain + kept;
            (draws.a[row], draws.model[row]) = (chain.a, chain.model);
            for (column, &hazard) in draws.hazards.iter_mut().zip(&chain.hazards) {
                column[row] = hazard;
            }
        }
    }
    Ok(draws)
}

/// Returns the steps that make one effective sample of `a`. Pending patients can
/// slow the chains tenfold, and keeping every step would then cost precision.
fn warm_up(chains: &mut [Chain]) -> usize {
    let mut trace = vec![0.0; WARM_UP * chains.len()];
    for step in 0..WARM_UP {
        advance(chains);
        for (index, chain) in chains.iter().enumerate() {
            trace[index * WARM_UP + step] = chain.a;
        }
    }
    (trace.len() as f64 / Diagnostics::new(&trace).ess) as usize
}

/// The chains take each step together, so the processor can overlap them.
fn advance(chains: &mut [Chain]) {
    chains.iter_mut().for_each(Chain::impute);
    chains.iter_mut().for_each(Chain::draw_model);
    chains.iter_mut().for_each(Chain::draw_a);
    chains.iter_mut().for_each(Chain::draw_hazards);
}

/// What the chains share. Levels are counted among those that have patients.
struct Problem<'a> {
    design: &'a Design,
    pending: &'a Pending,
    known: Vec<Pair>,
    conditionals: Vec<Conditional<'a>>,
    /// What to add to `a` to put the working models on one scale.
    offsets: Vec<f64>,
    /// Each group's level, last interval, and time in that interval.
    places: Vec<(usize, usize, f64)>,
}

impl<'a> Problem<'a> {
    fn new(design: &'a Design, data: &Snapshot, pending: &'a Pending, levels: &'a [usize]) -> Self {
        let offset = |model: &WorkingModel| {
            let by_level = model.scales.iter().zip(&data.treated);
            let total: f64 = by_level.map(|(scale, &n)| f64::from(n) * scale.ln()).sum();
            total / data.n_treated.max(1) as f64
        };
        let places = pending.groups.iter().map(|group| {
            let (interval, inside) = locate(group.followup, design.hazard_prior.len());
            (
                levels.partition_point(|&level| level < group.level),
                interval,
                inside,
            )
        });
        let known = |&level: &usize| [data.dlts[level].into(), data.clear[level].into()];
        let models = design.models.iter();
        Self {
            design,
            pending,
            known: levels.iter().map(known).collect(),
            conditionals: models
                .map(|model| Conditional::new(design, model, levels))
                .collect(),
            offsets: design.models.iter().map(offset).collect(),
            places: places.collect(),
        }
    }
}

struct Chain<'a> {
    problem: &'a Problem<'a>,
    rng: ChainRng,
    a: f64,
    model: usize,
    hazards: Vec<f64>,
    /// Imputed DLTs have no time yet, so the hazards' shapes never change.
    unit_gammas: UnitGammas,
    /// The log chances at `a`, and the completed counts, by level.
    logs: Vec<Pair>,
    counts: Vec<Pair>,
    /// By group: the imputed DLTs, and the log chance that one would be unseen.
    imputed: Vec<f64>,
    ln_survival: Vec<f64>,
    /// By interval: the imputed DLTs whose follow-up ends there with their time
    /// in it, and the cumulative hazard at its start.
    by_interval: Vec<[f64; 2]>,
    cumulative: Vec<f64>,
}

impl<'a> Chain<'a> {
    fn new(problem: &'a Problem, mut rng: ChainRng) -> Result<Self> {
        let pending = problem.pending;
        let mut chain = Self {
            problem,
            // Scattered starts let R-hat see a chain that is stuck.
            a: problem.design.prior_var.sqrt().min(2.0) * (2.0 * uniform(&mut rng) - 1.0),
            rng,
            model: 0,
            hazards: vec![0.0; pending.hazards.len()],
            unit_gammas: UnitGammas::new(&pending.hazards)?,
            by_interval: vec![[0.0; 2]; pending.hazards.len()],
            cumulative: vec![0.0; pending.hazards.len()],
            logs: problem.known.clone(),
            counts: problem.known.clone(),
            imputed: vec![0.0; pending.groups.len()],
            ln_survival: pending.survival.iter().map(|s| s.ln()).collect(),
        };
        chain.ln_survival.resize(pending.groups.len(), 0.0);
        problem.conditionals[0].evaluate(chain.a, &mut chain.logs);
        chain.draw_hazards();
        Ok(chain)
    }

    fn impute(&mut self) {
        let Problem {
            pending,
            known,
            places,
            ..
        } = self.problem;
        if pending.is_uninformative() {
            return;
        }
        self.counts.copy_from_slice(known);
        let groups = pending.groups.iter().zip(places).zip(&self.ln_survival);
        for (((group, &(level, ..)), ln_survival), imputed) in groups.zip(&mut self.imputed) {
            let [ln_dlt, ln_clear] = self.logs[level];
            let ln_odds = ln_dlt + ln_survival - ln_clear;
            let rarer = exp_nonpositive(-ln_odds.abs());
            let (dlt, either) = (if ln_odds < 0.0 { rarer } else { 1.0 }, 1.0 + rarer);
            let dlts: u32 = (0..group.size)
                .map(|_| u32::from(uniform(&mut self.rng) * either < dlt))
                .sum();
            *imputed = dlts.into();
            self.counts[level][0] += *imputed;
            self.counts[level][1] += f64::from(group.size as u32 - dlts);
        }
    }

    /// Draws the model with `a` plus the model's offset held fixed. Holding `a`
    /// itself would trap the chain when skeletons differ in height.
    fn draw_model(&mut self) {
        let Problem {
            design,
            conditionals,
            offsets,
            ..
        } = self.problem;
        if offsets.len() == 1 {
            return;
        }
        let common = self.a + offsets[self.model];
        let models = design.models.iter().zip(conditionals).zip(offsets);
        let mut chances: Vec<f64> = models
            .map(|((model, conditional), offset)| {
                conditional.evaluate(common - offset, &mut self.logs);
                model.prior_weight.ln()
                    + conditional.ln_density(common - offset, &self.counts, &self.logs)
            })
            .collect();
        normalise(&mut chances);
        let mut left = uniform(&mut self.rng);
        let drawn = chances.iter().position(|chance| {
            left -= chance;
            left < 0.0
        });
        self.model = drawn.unwrap_or(self.model);
        self.a = common - offsets[self.model];
        conditionals[self.model].evaluate(self.a, &mut self.logs);
    }

    fn draw_a(&mut self) {
        let conditional = &self.problem.conditionals[self.model];
        self.a = conditional.draw(self.a, &self.counts, &mut self.logs, &mut self.rng);
    }

    fn draw_hazards(&mut self) {
        let Problem {
            pending, places, ..
        } = self.problem;
        if self.hazards.is_empty() {
            return;
        }
        let width = 1.0 / self.hazards.len() as f64;
        self.by_interval.fill([0.0; 2]);
        for (&(_, interval, inside), dlts) in places.iter().zip(&self.imputed) {
            let [count, time] = self.by_interval[interval];
            self.by_interval[interval] = [count + dlts, time + dlts * inside];
        }
        let units = self.unit_gammas.next(&mut self.rng);
        let intervals = self.hazards.iter_mut().zip(&pending.hazards).zip(units);
        let mut beyond = 0.0;
        for (((hazard, gamma), unit), [count, time]) in intervals.zip(&self.by_interval).rev() {
            // A draw that underflows to zero only makes survival 1.
            *hazard = unit / (gamma.rate + time + width * beyond);
            beyond += count;
        }
        let mut passed = 0.0;
        for (before, hazard) in self.cumulative.iter_mut().zip(&self.hazards) {
            (*before, passed) = (passed, passed + width * hazard);
        }
        for (ln_survival, &(_, interval, inside)) in self.ln_survival.iter_mut().zip(places) {
            *ln_survival = -self.cumulative[interval] - self.hazards[interval] * inside;
        }
    }
}
