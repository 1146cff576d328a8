//! One Markov chain of the sampler.

use std::borrow::Cow;

use super::parameter_draw::{slice_draw, Conditional, Pair};
use super::unit_gammas::UnitGammas;
use crate::error::Result;
use crate::model::hazard::locate;
use crate::model::pending::Pending;
use crate::model::{Normal, Outcome};
use crate::numerics::normalise;
use crate::numerics::random::{uniform, ChainRng};
use crate::numerics::real::exp_nonpositive;
use crate::trial::tally::Tally;

/// The chains take each step together, so the processor can overlap them.
pub fn advance(chains: &mut [Chain]) {
    chains.iter_mut().for_each(Chain::impute);
    chains.iter_mut().for_each(Chain::draw_model);
    chains.iter_mut().for_each(Chain::draw_member);
    chains.iter_mut().for_each(Chain::draw_a);
    chains.iter_mut().for_each(Chain::draw_hazards);
}

/// What the chains share. Levels are counted among those that have patients.
pub struct Problem<'a> {
    outcome: &'a Outcome,
    pending: &'a Pending,
    levels: &'a [usize],
    treated: &'a [u32],
    known: Vec<Pair>,
    /// By working model: the prior of its members, or else its one curve.
    members: Vec<Option<Normal>>,
    fixed: Vec<Option<Conditional<'a>>>,
    /// Each group's level, last interval, and time in that interval.
    places: Vec<(usize, usize, f64)>,
}

impl<'a> Problem<'a> {
    pub fn new(
        outcome: &'a Outcome,
        tally: &Tally,
        pending: &'a Pending,
        levels: &'a [usize],
        treated: &'a [u32],
    ) -> Self {
        let places = pending.groups.iter().map(|group| {
            let (interval, inside) = locate(group.followup, outcome.hazard_prior.len());
            (
                levels.partition_point(|&level| level < group.level),
                interval,
                inside,
            )
        });
        let known = |&level: &usize| [tally.events[level].into(), tally.clear[level].into()];
        let families = outcome.models.iter().map(|model| &model.family);
        let fixed = families.clone().map(|family| {
            let only = || Conditional::new(family.curve(0.0), levels, treated);
            let single = family.members().is_none();
            single.then(|| only().with_ceilings(outcome.models.len()))
        });
        Self {
            outcome,
            pending,
            levels,
            treated,
            known: levels.iter().map(known).collect(),
            members: families.map(|family| family.members()).collect(),
            fixed: fixed.collect(),
            places: places.collect(),
        }
    }

    /// Roughly how many curves one step evaluates.
    pub fn curves_a_step(&self) -> usize {
        self.members.len() + self.members[0].map_or(0, |_| 30)
    }

    #[inline]
    fn conditional(&self, model: usize, member: f64) -> Cow<'_, Conditional<'a>> {
        self.fixed[model]
            .as_ref()
            .map(Cow::Borrowed)
            .unwrap_or_else(|| {
                let curve = self.outcome.models[model].family.curve(member);
                Cow::Owned(Conditional::new(curve, self.levels, self.treated))
            })
    }
}

pub struct Chain<'a> {
    problem: &'a Problem<'a>,
    rng: ChainRng,
    pub a: f64,
    pub model: usize,
    pub member: f64,
    conditional: Cow<'a, Conditional<'a>>,
    pub hazards: Vec<f64>,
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
    pub fn new(problem: &'a Problem, mut rng: ChainRng) -> Result<Self> {
        let pending = problem.pending;
        // Scattered starts let R-hat see a chain that is stuck.
        let mut scatter =
            |variance: f64| variance.sqrt().min(2.0) * (2.0 * uniform(&mut rng) - 1.0);
        let member = problem.members[0].map_or(0.0, |prior| prior.mean + scatter(prior.variance));
        let conditional = problem.conditional(0, member);
        let mut chain = Self {
            problem,
            a: scatter(conditional.prior().variance()),
            member,
            conditional,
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
        chain.conditional.evaluate(chain.a, &mut chain.logs);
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
        let problem = self.problem;
        if problem.members.len() == 1 {
            return;
        }
        let common = self.a + self.conditional.offset;
        let models = problem.outcome.models.iter().zip(&problem.members);
        let mut chances: Vec<f64> = (models.enumerate())
            .map(|(index, (model, members))| {
                let conditional = problem.conditional(index, self.member);
                let a = common - conditional.offset;
                conditional.evaluate(a, &mut self.logs);
                let scale = -0.5 * conditional.prior().variance().ln();
                let ln_prior = members.map_or(0.0, |prior| prior.ln_density(self.member) + scale);
                model.prior_weight.ln()
                    + ln_prior
                    + conditional.ln_density(a, &self.counts, &self.logs)
            })
            .collect();
        normalise(&mut chances);
        let mut left = uniform(&mut self.rng);
        let drawn = chances.iter().position(|chance| {
            left -= chance;
            left < 0.0
        });
        self.model = drawn.unwrap_or(self.model);
        self.conditional = problem.conditional(self.model, self.member);
        self.a = common - self.conditional.offset;
        self.conditional.evaluate(self.a, &mut self.logs);
    }

    /// Draws the member twice: with `a` held, which mixes well while the prior
    /// leads, and then with `a` plus the offset held, which does once data lead.
    fn draw_member(&mut self) {
        let problem = self.problem;
        let Some(prior) = problem.members[self.model] else {
            return;
        };
        for pull in [0.0, 1.0] {
            let held = self.a + pull * self.conditional.offset;
            let along = self
                .conditional
                .ln_density(self.a, &self.counts, &self.logs);
            let ln_density = prior.ln_shape(self.member) + along;
            let mut move_to = |member: f64| {
                self.conditional = problem.conditional(self.model, member);
                self.a = held - pull * self.conditional.offset;
                self.conditional.evaluate(self.a, &mut self.logs);
                prior.ln_shape(member)
                    + self
                        .conditional
                        .ln_density(self.a, &self.counts, &self.logs)
            };
            let reaches = |member: f64, height: f64| move_to(member) >= height;
            let bracket = |height| prior.bracket(height);
            self.member = slice_draw(self.member, bracket, ln_density, &mut self.rng, reaches);
        }
    }

    fn draw_a(&mut self) {
        self.a = self
            .conditional
            .draw(self.a, &self.counts, &mut self.logs, &mut self.rng);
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
