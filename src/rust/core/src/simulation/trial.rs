//! One simulated trial, from opening to its end.

use std::sync::atomic::{AtomicBool, Ordering};

use super::accrual::{Accrual, Intake};
use super::patients::{size_draws, toss_for_lead, Population, VirtualPatient};
use super::policy::{Approach, Policy};
use super::scenario::Scenario;
use crate::analysis::Decider;
use crate::error::{Error, Result};
use crate::numerics::random::uniform;
use crate::rules::cautions;
use crate::rules::judge::closest_to_target;
use crate::rules::{Action, Decision, Rule};
use crate::trial::records::{Clock, Patient, Status};
use crate::trial::snapshot::Snapshot;

/// What happens around the design.
#[derive(Clone, Debug)]
pub struct Conditions {
    pub accrual: Accrual,
    /// The chance of leaving at a uniform time in the window, unless a DLT is first.
    pub dropout: f64,
    pub replace_dropouts: bool,
    pub report_lag: f64,
    /// By level, the equally likely sizes of a cohort; empty if they never vary.
    pub cohort_sizes: Vec<Vec<usize>>,
}

/// Kept small, since a call may hold ten million.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ending {
    pub selected: Option<u8>,
    pub rule: Rule,
    /// Whether nobody had the level selected.
    pub untried: bool,
    /// One bit for each [`cautions::Code`] that a decision acted on raised.
    pub cautions: u16,
    pub patients: u32,
    pub backfill: u32,
    pub dlts: u32,
    pub above_mtd: u32,
    pub duration: f64,
    pub suspended: f64,
}

/// Runs trials one after another, reusing its memory.
pub struct Simulator<'a> {
    policy: &'a Policy,
    scenario: &'a Scenario,
    conditions: &'a Conditions,
    decider: Decider<'a>,
    snapshot: Snapshot,
    /// The last trial's patients, each followed to the end, and their cohorts.
    pub patients: Vec<Patient>,
    pub cohorts: Vec<Option<usize>>,
}

impl<'a> Simulator<'a> {
    pub fn new(policy: &'a Policy, scenario: &'a Scenario, conditions: &'a Conditions) -> Self {
        Self {
            policy,
            scenario,
            conditions,
            decider: policy.decider(),
            snapshot: Snapshot::default(),
            patients: Vec::new(),
            cohorts: Vec::new(),
        }
    }

    pub fn run(&mut self, seed: u64, trial: u64, cancelled: &AtomicBool) -> Result<Ending> {
        self.patients.clear();
        self.cohorts.clear();
        if cancelled.load(Ordering::Relaxed) {
            return Err(Error::Cancelled);
        }
        let population = Population::new(seed, trial);
        let design = &self.policy.design;
        if design.protocol.treats_agents_alike() {
            self.snapshot.lead = toss_for_lead(seed, trial);
        }
        if self.policy.approach == Approach::Benchmark {
            return Ok(self.benchmark(population));
        }
        self.snapshot.reset(design.protocol.n_levels());
        let mut intake = Intake::new(
            self.conditions.accrual,
            design.protocol.first_cohort_size(),
            population,
        );
        let mut clock = Clock {
            now: intake.due(),
            lag: self.conditions.report_lag,
            dated: true,
        };
        // A wait that ends in completion is the last follow-up, no suspension.
        let (mut suspended, mut waited) = (0.0, 0.0);
        let (mut cautions, mut n_cohorts, mut closed) = (0, 0, false);
        let mut size_draws =
            (!self.conditions.cohort_sizes.is_empty()).then(|| size_draws(seed, trial));
        while !cancelled.load(Ordering::Relaxed) {
            self.snapshot
                .advance(&design.protocol, &self.patients, clock);
            let decision = self.policy.decide(&mut self.decider, &self.snapshot)?;
            let admitting = decision.next_level.or(decision.backfill_level).is_some();
            if admitting && closed {
                intake.reopen(clock.now);
            }
            closed = !admitting;
            // The dose is chosen when a patient is there to take it.
            let due = intake.due() <= clock.now + clock.tolerance(design.protocol.window);
            if admitting && due {
                cautions |= self.cautions(&decision);
            }
            if decision.action == Action::Wait {
                let until = match decision.backfill_level {
                    Some(level) if due => self.enrol(&mut intake, level, None, (1, 1), clock.now),
                    Some(_) => self
                        .next_analysis(decision.grounds.rule, clock)?
                        .min(intake.due()),
                    None => self.next_analysis(decision.grounds.rule, clock)?,
                };
                waited += until - clock.now;
                clock.now = until;
                continue;
            }
            let Some(level) = decision.next_level else {
                let last_wait = decision.action == Action::Complete
                    || design.protocol.room(self.snapshot.n_counted) == 0;
                suspended += if last_wait { 0.0 } else { waited };
                return Ok(Ending {
                    cautions: cautions | self.cautions(&decision),
                    ..self.outcome(&decision, clock, suspended)
                });
            };
            suspended += std::mem::take(&mut waited);
            if due {
                let drawn = size_draws.as_mut().map(|draws| {
                    let sizes = &self.conditions.cohort_sizes[level];
                    sizes[(uniform(draws) * sizes.len() as f64) as usize]
                });
                let size = self.policy.cohort_size(&self.snapshot, level, drawn);
                clock.now = self.enrol(&mut intake, level, Some(n_cohorts), size, clock.now);
                n_cohorts += 1;
                if design.protocol.room(self.snapshot.n_counted + size.1) == 0 {
                    continue;
                }
            }
            clock.now = clock.now.max(intake.due());
        }
        Err(Error::Cancelled)
    }

    /// Treats a cohort, or else backfill, and returns when the last patient starts.
    fn enrol(
        &mut self,
        intake: &mut Intake,
        level: usize,
        cohort: Option<usize>,
        (planned, size): (usize, usize),
        mut now: f64,
    ) -> f64 {
        for place in 1..=size {
            let (patient, start) = intake.admit(now, (place == size).then_some(planned));
            self.patients
                .push(self.follow(patient, level, start, cohort.is_none()));
            self.cohorts.push(cohort);
            now = start;
        }
        now
    }

    fn follow(&self, patient: VirtualPatient, level: usize, start: f64, backfill: bool) -> Patient {
        let rate = self.scenario.truth[level];
        let (mut dlt, mut time, mut status) = (patient.tolerance < rate, 1.0, Status::FromTimes);
        if dlt {
            time = self.scenario.curves[level].quantile(patient.tolerance / rate);
        }
        if patient.dropout < self.conditions.dropout * time {
            (dlt, time) = (false, patient.dropout / self.conditions.dropout);
            status = if self.conditions.replace_dropouts {
                Status::Replaced
            } else {
                Status::Withdrawn
            };
        }
        Patient {
            level,
            start,
            end: start + time * self.policy.design.protocol.window,
            dlt,
            status,
            backfill,
        }
    }

    /// A waiting trial meets again when it learns an outcome, or when a patient
    /// reaches the minimum follow-up.
    fn next_analysis(&self, rule: Rule, clock: Clock) -> Result<f64> {
        let design = &self.policy.design;
        let pending = self.snapshot.dlt.partial.iter().filter(|p| p.awaited);
        let pending = pending.map(|partial| &self.patients[partial.row]);
        let ends = pending.clone().map(|patient| patient.end + clock.lag);
        let may_reopen = self.conditions.replace_dropouts || design.protocol.rules.backfills();
        let time = if rule == Rule::AllOutcomes && !may_reopen {
            ends.reduce(f64::max)
        } else {
            let needed = design
                .protocol
                .rules
                .min_followup
                .map(|share| share * design.protocol.window);
            let milestones = pending.filter_map(|p| Some(p.start + needed? + clock.lag));
            let later =
                milestones.filter(|&t| t > clock.now + clock.tolerance(design.protocol.window));
            ends.chain(later).reduce(f64::min)
        };
        time.filter(|&time| time > clock.now)
            .ok_or(Error::Invalid("times: a simulated trial cannot advance"))
    }

    fn cautions(&self, decision: &Decision) -> u16 {
        let mut codes = 0;
        cautions::of_advice(
            &self.policy.design.protocol,
            &self.snapshot,
            decision,
            |caution| {
                codes |= 1 << caution.code as u16;
            },
        );
        codes
    }

    fn outcome(&self, decision: &Decision, clock: Clock, suspended: f64) -> Ending {
        let count = |is: &dyn Fn(&Patient) -> bool| self.patients.iter().filter(|p| is(p)).count();
        let ends = self.patients.iter().map(|patient| patient.end + clock.lag);
        Ending {
            selected: decision.mtd_level.map(|level| level as u8),
            rule: decision.grounds.rule,
            untried: decision
                .mtd_level
                .is_some_and(|l| self.snapshot.treated[l] == 0),
            cautions: 0,
            patients: self.patients.len() as u32,
            backfill: self.snapshot.n_backfill(),
            dlts: count(&|patient| patient.dlt) as u32,
            above_mtd: count(&|patient| self.scenario.above_mtd[patient.level]) as u32,
            duration: match decision.action {
                Action::Complete => ends.fold(0.0, f64::max),
                _ => clock.now,
            },
            suspended,
        }
    }

    fn benchmark(&self, mut population: Population) -> Ending {
        let (design, n) = (&self.policy.design, self.policy.max_n);
        let mut rates = vec![0.0; design.protocol.n_levels()];
        for _ in 0..n {
            let tolerance = population.next_patient().tolerance;
            for (rate, &truth) in rates.iter_mut().zip(&self.scenario.truth) {
                *rate += f64::from(tolerance < truth) / n as f64;
            }
        }
        Ending {
            selected: Some(closest_to_target(
                &design.protocol.ladder,
                design.protocol.target,
                &rates,
                self.snapshot.lead,
            ) as u8),
            ..Ending::default()
        }
    }
}
