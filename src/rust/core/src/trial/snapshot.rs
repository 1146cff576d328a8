//! What is known at one moment: the only view of the data that the posterior
//! and the rules get.

use crate::numerics::random::{stream, uniform};
use crate::trial::evidence::TIE;
use crate::trial::ladder::{Lead, Levels};
use crate::trial::latest::{entry_order, Latest, LatestDlt};
use crate::trial::protocol::Protocol;
use crate::trial::records::{Clock, Patient, Records, Status};
use crate::trial::tally::{Event, Partial, Tally};

/// One group's view; most trials have only one. Counts are by level, and leave
/// out excluded patients.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    pub treated: Vec<u32>,
    pub dlt: Tally,
    /// Empty unless the trial has a response.
    pub response: Tally,
    pub n_treated: usize,
    /// Patients pending for a DLT.
    pub n_pending: usize,
    /// Outcomes of either kind that are pending, in any group.
    pub n_awaited: usize,
    /// Patients of any group who count toward the sample size.
    pub n_counted: usize,
    /// Those of `treated`, and of `n_pending`, who are backfill.
    pub backfill: Vec<u32>,
    pub backfill_pending: usize,
    /// Whether any outcome of a patient in the group's cohorts is pending.
    pub cohorts_pending: bool,
    pub current_level: Option<usize>,
    /// Other cells of a grid with as good a claim to be the current one.
    pub rival_levels: Levels,
    pub closed_levels: Levels,
    pub lead: Lead,
    pub recent_dlt: bool,
    /// A uniform draw, to choose among the levels if they are randomised.
    pub draw: Option<f64>,
    pub group: usize,
    /// The view of the group before, whose advice limits this one's.
    pub more_tolerant: Option<Box<Snapshot>>,
    /// Every group's DLTs by cell; empty if there is one group.
    pooled: Tally,
    rows_read: usize,
    n_entered: usize,
    last_dosed: Latest,
    last_evaluable: Latest,
    last_dlt: LatestDlt,
}

impl Snapshot {
    pub fn new(protocol: &Protocol, records: &Records) -> Self {
        let mut snapshot = Self::default();
        snapshot.reset(protocol, records.group);
        snapshot.lead = records.lead;
        snapshot.advance(protocol, &records.patients, records.clock);
        snapshot.take_from_committee(records);
        // One seed serves a whole trial, since each new patient changes the draw.
        let unit = snapshot.n_treated as u64;
        snapshot.draw = records.seed.map(|seed| uniform(&mut stream(seed, unit)));
        snapshot
    }

    fn take_from_committee(&mut self, records: &Records) {
        if let Some(&Some(level)) = records.current_levels.get(self.group) {
            (self.current_level, self.rival_levels) = (Some(level), Levels::default());
        }
        self.closed_levels = records.closed_levels;
        if let Some(before) = &mut self.more_tolerant {
            before.take_from_committee(records);
        }
    }

    /// Reads the rows added since the last call, and rereads the partly followed.
    /// The clock must not go back, and a row read before must have started.
    pub fn advance(&mut self, protocol: &Protocol, patients: &[Patient], clock: Clock) {
        if let Some(before) = &mut self.more_tolerant {
            before.advance(protocol, patients, clock);
        }
        let rows = std::mem::replace(&mut self.rows_read, patients.len())..patients.len();
        for row in rows.clone() {
            if patients[row].has_started(clock, protocol.window) {
                self.enter(&patients[row], entry_order(row, &patients[row], clock));
            }
        }
        self.follow_outcomes(protocol, patients, clock, rows);
        self.count_pending(patients);
        self.find_current_level(protocol);
        self.recent_dlt = !self.dlt.event_times.is_empty()
            && self.current_level.is_some_and(|current| {
                let size = protocol.cohort_size(current, true);
                let last = (self.group, self.last_evaluable.order);
                self.last_dlt
                    .is_recent(protocol.window, patients, clock, last, size)
            });
    }

    #[inline]
    fn enter(&mut self, patient: &Patient, order: f64) {
        let evaluable = patient.status != Status::Excluded;
        self.n_entered += usize::from(evaluable && !patient.backfill);
        if patient.group != self.group {
            return;
        }
        self.treated[patient.level] += u32::from(evaluable);
        self.n_treated += usize::from(evaluable);
        if patient.backfill {
            self.backfill[patient.level] += u32::from(evaluable);
            return;
        }
        self.last_dosed.update(order, patient.level);
        if evaluable {
            self.last_evaluable.update(order, patient.level);
        }
    }

    #[inline]
    fn follow_outcomes(
        &mut self,
        protocol: &Protocol,
        patients: &[Patient],
        clock: Clock,
        rows: std::ops::Range<usize>,
    ) {
        let observe = |patient: &Patient, window: f64| {
            let (state, followup) = patient.observe(clock, window);
            (state, followup * (1.0 / window))
        };
        let own = |row: usize| (patients[row].group == self.group).then_some(patients[row].level);
        let dlt = |row: usize| observe(&patients[row], protocol.window);
        self.dlt.advance(rows.clone(), own, dlt, |row| {
            let patient = &patients[row];
            (self.last_dlt).update(entry_order(row, patient, clock), patient.end);
        });
        if protocol.n_groups > 1 {
            let cell = |row: usize| Some(protocol.cell(patients[row].group, patients[row].level));
            self.pooled.advance(rows.clone(), cell, dlt, |_| {});
        }
        if let Some(efficacy) = &protocol.efficacy {
            let started = |row: usize| patients[row].has_started(clock, protocol.window);
            let response = |row: usize| observe(&patients[row].for_response(), efficacy.window);
            let level = |row: usize| own(row).filter(|_| started(row));
            self.response.advance(rows, level, response, |_| {});
        }
    }

    #[inline]
    fn count_pending(&mut self, patients: &[Patient]) {
        let everyone = self.tally(Event::Dlt);
        let (n_pending, mut replaced) = (everyone.n_pending(), 0);
        if everyone.partial.len() > n_pending {
            let left = everyone.partial.iter().filter(|p| !p.awaited);
            let left = left.map(|p| &patients[p.row]);
            replaced = left
                .filter(|p| p.status == Status::Replaced && !p.backfill)
                .count();
        }
        self.n_counted = self.n_entered - replaced;
        self.n_awaited = n_pending + self.response.n_pending();
        self.n_pending = self.dlt.n_pending();
        self.backfill_pending = 0;
        if self.n_backfill() > 0 {
            let counts = |p: &&Partial| p.awaited && patients[p.row].backfill;
            self.backfill_pending = self.dlt.partial.iter().filter(counts).count();
        }
        let in_cohort = |p: &Partial| p.awaited && !patients[p.row].backfill;
        self.cohorts_pending =
            self.n_pending > self.backfill_pending || self.response.partial.iter().any(in_cohort);
    }

    /// The lowest level among those who entered last, and then the least tried.
    /// An excluded patient may lower it, but never raise it.
    fn find_current_level(&mut self, protocol: &Protocol) {
        let ladder = &protocol.ladder;
        let evaluable = self.last_evaluable.levels;
        if evaluable == self.last_dosed.levels && evaluable.iter().nth(1).is_none() {
            (self.current_level, self.rival_levels) = (evaluable.iter().next(), Levels::default());
            return;
        }
        let lowers = |&level: &usize| evaluable.iter().any(|other| ladder.is_below(level, other));
        let lowering = self.last_dosed.levels.iter().filter(lowers);
        let latest: Levels = evaluable.iter().chain(lowering).collect();
        let rank = |&level: &usize| (ladder.height(level), self.treated[level]);
        let in_turn = ladder.doses_in_turn(self.lead);
        let current = in_turn.filter(|&l| latest.contains(l)).min_by_key(rank);
        let rivals =
            |level: &usize| current.is_some_and(|c| c != *level && rank(&c) == rank(level));
        self.rival_levels = latest.iter().filter(rivals).collect();
        self.current_level = current;
    }

    /// What a model is fitted to: every group's patients, by cell.
    #[inline]
    pub fn tally(&self, event: Event) -> &Tally {
        match event {
            Event::Dlt if self.pooled.events.is_empty() => &self.dlt,
            Event::Dlt => &self.pooled,
            Event::Response => &self.response,
        }
    }

    /// Whether any group has an evaluable patient.
    #[inline]
    pub fn has_begun(&self) -> bool {
        self.n_entered + self.n_treated > 0
    }

    /// Whether any group has had a DLT.
    #[inline]
    pub fn has_dlt(&self) -> bool {
        !self.tally(Event::Dlt).event_times.is_empty()
    }

    /// Whether the model still lacks the outcomes that an estimate needs.
    #[inline]
    pub fn in_start_up(&self, protocol: &Protocol) -> bool {
        protocol.has_start_up && !self.tally(Event::Dlt).has_both_outcomes()
    }

    /// Whether the model may rule out a level. Without an estimate, that takes a
    /// DLT at it or below.
    #[inline]
    pub fn model_may_judge(&self, protocol: &Protocol, level: usize) -> bool {
        !self.in_start_up(protocol) || self.dlt.events[..=level].iter().any(|&n| n > 0)
    }

    pub fn n_backfill(&self) -> u32 {
        self.backfill.iter().sum()
    }

    /// What the first cohort still lacks, once it has begun.
    pub fn left_of_first_cohort(&self, protocol: &Protocol) -> Option<usize> {
        let left = protocol.first_cohort_size().saturating_sub(self.n_treated);
        (self.n_treated > 0 && left > 0).then_some(left)
    }

    /// A whole cohort, or what is left of the first one or of the sample size.
    pub fn cut_to_fit(&self, protocol: &Protocol, size: usize) -> usize {
        let size = self.left_of_first_cohort(protocol).unwrap_or(size);
        size.min(protocol.room(self.n_counted))
    }

    pub fn next_cohort_size(&self, protocol: &Protocol, level: usize) -> usize {
        self.cut_to_fit(protocol, protocol.cohort_size(level, self.has_dlt()))
    }

    /// Patients at a level whose outcome is known.
    pub fn known(&self, level: usize) -> u32 {
        self.dlt.known(level)
    }

    /// Patients at a level whose outcome is known or awaited.
    pub fn followed(&self, level: usize) -> u32 {
        self.known(level) + self.dlt.pending[level]
    }

    /// Whether a level's DLT rate among known outcomes is above `limit`.
    pub fn exceeds(&self, level: usize, limit: f64) -> bool {
        f64::from(self.dlt.events[level]) > (limit + TIE) * f64::from(self.known(level))
    }

    /// Forgets every patient, but keeps the memory.
    pub fn reset(&mut self, protocol: &Protocol, group: usize) {
        let n_doses = protocol.ladder.doses().len();
        for counts in [&mut self.treated, &mut self.backfill] {
            counts.clear();
            counts.resize(n_doses, 0);
        }
        self.dlt.reset(n_doses);
        if protocol.efficacy.is_some() {
            self.response.reset(n_doses);
        }
        if protocol.n_groups > 1 {
            self.pooled.reset(protocol.n_cells());
        }
        (self.group, self.n_treated, self.n_entered) = (group, 0, 0);
        self.last_dlt = LatestDlt::default();
        (self.rows_read, self.last_dosed, self.last_evaluable) = Default::default();
        if let Some(before) = group.checked_sub(1) {
            let view = self.more_tolerant.get_or_insert_with(Box::default);
            view.reset(protocol, before);
        }
    }
}
