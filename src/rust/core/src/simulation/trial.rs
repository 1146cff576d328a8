//! One simulated trial, from opening to its end. Each group has a lane, and the
//! lane that wakes first is attended to.

use super::accrual::{Accrual, Intake};
use super::lane::{Lane, OpenCohort};
use super::patients::{toss_for_lead, Chance, Population};
use super::policy::{Approach, Policy};
use super::{Conditions, Ending, Scenario};
use crate::analysis::Decider;
use crate::error::{Error, Result};
use crate::numerics::random::{uniform, Stream};
use crate::progress;
use crate::rules::judge::closest_to_target;
use crate::rules::{cautions, Action, Decision, Rule};
use crate::trial::protocol::Protocol;
use crate::trial::records::{Clock, Patient};
use crate::trial::snapshot::Snapshot;
use crate::trial::tally::{Event, Partial};

/// Runs trials one after another, reusing its memory.
pub struct Simulator<'a> {
    policy: &'a Policy,
    protocol: &'a Protocol,
    conditions: &'a Conditions,
    decider: Decider<'a>,
    /// These three, and `endings`, are by group.
    scenarios: &'a [Scenario],
    snapshots: Vec<Snapshot>,
    lanes: Vec<Lane>,
    size_draws: Option<Stream>,
    assignment_draws: Option<Stream>,
    response_draws: Option<Stream>,
    n_cohorts: usize,
    /// The places left in the trial.
    room: usize,
    /// The last trial's patients, each followed to the end, and their cohorts.
    pub patients: Vec<Patient>,
    pub cohorts: Vec<Option<usize>>,
    pub endings: Vec<Ending>,
}

impl<'a> Simulator<'a> {
    pub fn new(policy: &'a Policy, scenarios: &'a [Scenario], conditions: &'a Conditions) -> Self {
        Self {
            policy,
            protocol: &policy.design.protocol,
            conditions,
            decider: policy.decider(),
            scenarios,
            snapshots: vec![Snapshot::default(); scenarios.len()],
            lanes: Vec::new(),
            size_draws: None,
            assignment_draws: None,
            response_draws: None,
            n_cohorts: 0,
            room: 0,
            patients: Vec::new(),
            cohorts: Vec::new(),
            endings: vec![Ending::default(); scenarios.len()],
        }
    }

    pub fn run(&mut self, seed: u64, trial: u64) -> Result<()> {
        self.open(seed, trial);
        loop {
            progress::check()?;
            let times = self.lanes.iter().map(|lane| lane.wakes_at).enumerate();
            let first = times.reduce(|first, other| if other.1 < first.1 { other } else { first });
            let Some((group, now)) = first.filter(|first| first.1.is_finite()) else {
                return Ok(());
            };
            if self.lanes[group].cohort.is_none() {
                self.decide(group, now)?;
            }
            self.fill_cohort(group, now);
        }
    }

    fn open(&mut self, seed: u64, trial: u64) {
        let (protocol, conditions) = (self.protocol, self.conditions);
        self.patients.clear();
        self.cohorts.clear();
        self.lanes.clear();
        self.n_cohorts = 0;
        if protocol.treats_agents_alike() {
            self.snapshots[0].lead = toss_for_lead(seed, trial);
        }
        if self.policy.approach == Approach::Benchmark {
            self.endings[0] = self.benchmark(Population::new(seed, trial, 0));
            return;
        }
        let draws = |chance: Chance, needed: bool| needed.then(|| chance.draws(seed, trial));
        self.size_draws = draws(Chance::CohortSize, !conditions.cohort_sizes.is_empty());
        self.assignment_draws = draws(Chance::Assignment, protocol.efficacy.is_some());
        self.response_draws = draws(Chance::Response, protocol.efficacy.is_some());
        let groups = self.snapshots.iter_mut().zip(&conditions.group_shares);
        for (group, (snapshot, share)) in groups.enumerate() {
            snapshot.reset(protocol, group);
            snapshot.draw = None;
            let accrual = Accrual {
                rate: conditions.accrual.rate * share,
                ..conditions.accrual
            };
            let population = Population::new(seed, trial, group);
            let intake = Intake::new(accrual, protocol.first_cohort_size(), population);
            self.lanes.push(Lane::new(intake));
        }
    }

    fn clock(&self, now: f64) -> Clock {
        Clock {
            now,
            lag: self.conditions.report_lag,
            dated: true,
        }
    }

    fn decide(&mut self, group: usize, now: f64) -> Result<()> {
        let (protocol, clock) = (self.protocol, self.clock(now));
        let (snapshot, lane) = (&mut self.snapshots[group], &mut self.lanes[group]);
        lane.wake(now);
        snapshot.advance(protocol, &self.patients, clock);
        self.room = protocol.room(snapshot.n_counted);
        let decision = (self.policy).decide(&mut self.decider, snapshot, &self.patients)?;
        let admitting = decision.next_level.or(decision.backfill_level).is_some();
        if admitting && lane.closed {
            lane.intake.reopen(now);
        }
        lane.closed = !admitting;
        // The dose is chosen when a patient is there to take it.
        let arrival = lane.intake.due();
        let due = arrival <= now + clock.tolerance(protocol.window);
        if admitting && due {
            lane.cautions |= raised(protocol, snapshot, &decision);
        }
        if decision.action == Action::Wait {
            let until = match decision.backfill_level {
                Some(level) if due => self.admit(group, level, None, Some(1), now),
                Some(_) => self.next_analysis(group, &decision, clock)?.min(arrival),
                None => self.next_analysis(group, &decision, clock)?,
            };
            self.lanes[group].wait(now, until);
            return Ok(());
        }
        let Some(level) = decision.next_level else {
            self.end(group, &decision, clock);
            return Ok(());
        };
        lane.suspended += std::mem::take(&mut lane.waited);
        lane.wakes_at = now.max(arrival);
        if due {
            let drawn = self.size_draws.as_mut().map(|draws| {
                let sizes = &self.conditions.cohort_sizes[level];
                sizes[(uniform(draws) * sizes.len() as f64) as usize]
            });
            let (planned, places) = self.policy.cohort_size(snapshot, level, drawn);
            lane.cohort = Some(OpenCohort {
                level,
                number: self.n_cohorts,
                planned,
                places,
            });
            self.n_cohorts += 1;
            snapshot.draw = self.assignment_draws.as_mut().map(uniform);
        }
        Ok(())
    }

    /// Treats those of an open cohort who have come, or all if no other group
    /// could come between.
    fn fill_cohort(&mut self, group: usize, mut now: f64) {
        while let Some(mut cohort) = self.lanes[group].cohort {
            let (alone, tolerance) = (
                self.lanes.len() == 1,
                self.clock(now).tolerance(self.protocol.window),
            );
            let lane = &mut self.lanes[group];
            lane.wakes_at = lane.intake.earliest_start();
            if !alone && lane.wakes_at > now + tolerance {
                return;
            }
            cohort.places -= 1;
            lane.cohort = (cohort.places > 0).then_some(cohort);
            let ends_cohort = (cohort.places == 0).then_some(cohort.planned);
            now = self.admit(group, cohort.level, Some(cohort.number), ends_cohort, now);
            self.lanes[group].wakes_at = now.max(self.lanes[group].intake.due());
            self.room = self.room.saturating_sub(1);
            if self.room == 0 {
                self.lanes.iter_mut().for_each(|lane| lane.interrupt(now));
            }
        }
    }

    /// Treats the next patient, in a cohort or else as backfill. Returns the start.
    #[inline]
    fn admit(
        &mut self,
        group: usize,
        level: usize,
        cohort: Option<usize>,
        ends_cohort: Option<usize>,
        now: f64,
    ) -> f64 {
        let (person, start) = self.lanes[group].intake.admit(now, ends_cohort);
        let mut patient = Patient {
            level,
            start,
            group,
            backfill: cohort.is_none(),
            ..Patient::default()
        };
        let draws = (person, self.response_draws.as_mut().map(uniform));
        (self.conditions).follow(self.protocol, &self.scenarios[group], draws, &mut patient);
        let known_at = patient.end + self.conditions.report_lag;
        for lane in self.lanes.iter_mut().filter(|l| l.waiting_since.is_some()) {
            lane.wakes_at = lane.wakes_at.min(known_at);
        }
        self.patients.push(patient);
        self.cohorts.push(cohort);
        start
    }

    /// A waiting trial meets again when it learns an outcome, or when a patient
    /// reaches the minimum follow-up.
    fn next_analysis(&self, group: usize, decision: &Decision, clock: Clock) -> Result<f64> {
        let (protocol, snapshot) = (self.protocol, &self.snapshots[group]);
        let pending = |event: Event| {
            let awaited = snapshot.tally(event).partial.iter().filter(|p| p.awaited);
            awaited.map(|partial: &Partial| &self.patients[partial.row])
        };
        let responses = pending(Event::Response).map(|patient| patient.response.end);
        let ends = pending(Event::Dlt).map(|patient| patient.end);
        let ends = ends.chain(responses).map(|end| end + clock.lag);
        let may_reopen = self.conditions.replace_dropouts
            || protocol.rules.backfills()
            || protocol.n_groups > 1
            || snapshot.in_start_up(protocol);
        let time = if decision.grounds.rule == Rule::AllOutcomes && !may_reopen {
            ends.reduce(f64::max)
        } else {
            let needed = protocol.rules.min_followup;
            let reached = |p: &Patient| Some(p.start + needed? * protocol.window + clock.lag);
            let milestones = pending(Event::Dlt).filter_map(reached);
            let later = milestones.filter(|&t| t > clock.now + clock.tolerance(protocol.window));
            ends.chain(later).reduce(f64::min)
        };
        time.filter(|&time| time > clock.now)
            .ok_or(Error::Invalid("times: a simulated trial cannot advance"))
    }

    /// A stop for toxicity ends the less tolerant groups too.
    fn end(&mut self, group: usize, decision: &Decision, clock: Clock) {
        let (lane, stops) = (&mut self.lanes[group], decision.action == Action::Stop);
        lane.wake(clock.now);
        // A wait that ends in completion is the last follow-up, no suspension.
        let last_wait = !stops || self.room == 0;
        let truth = (group, &self.scenarios[group]);
        self.endings[group] = Ending {
            cautions: lane.cautions | raised(self.protocol, &self.snapshots[group], decision),
            suspended: lane.suspended + if last_wait { 0.0 } else { lane.waited },
            ..Ending::new(decision, &self.patients, truth, clock)
        };
        (lane.cohort, lane.stopped, lane.wakes_at) = (None, stops, f64::INFINITY);
        if !stops {
            return lane.wait(clock.now, f64::INFINITY);
        }
        if group > 0 && decision.grounds.rule == Rule::GroupOrder {
            self.lanes[group - 1].interrupt(clock.now);
        }
        let passes_on = decision.grounds.rule != Rule::MinAtMtd;
        if passes_on && self.lanes.get(group + 1).is_some_and(|next| !next.stopped) {
            let inherited = Decision::new(Action::Stop, Rule::GroupOrder);
            self.end(group + 1, &inherited, clock);
        }
    }

    fn benchmark(&self, mut population: Population) -> Ending {
        let (protocol, n) = (self.protocol, self.policy.max_n);
        let mut rates = vec![0.0; protocol.n_levels()];
        for _ in 0..n {
            let tolerance = population.next_patient().tolerance;
            for (rate, &truth) in rates.iter_mut().zip(&self.scenarios[0].dlt.rates) {
                *rate += f64::from(tolerance < truth) / n as f64;
            }
        }
        let lead = self.snapshots[0].lead;
        Ending {
            selected: Some(
                closest_to_target(&protocol.ladder, protocol.target, &rates, lead) as u8,
            ),
            ..Ending::default()
        }
    }
}

/// A bit for each caution that a decision raises.
fn raised(protocol: &Protocol, snapshot: &Snapshot, decision: &Decision) -> u16 {
    let mut codes = 0;
    cautions::of_advice(protocol, snapshot, decision, |caution| {
        codes |= 1 << caution.code as u16;
    });
    codes
}
