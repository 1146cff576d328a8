//! What is known at one moment: the only view of the data that the posterior
//! and the rules get.

use crate::trial::evidence::TIE;
use crate::trial::ladder::{Lead, Levels};
use crate::trial::protocol::Protocol;
use crate::trial::records::{Clock, Patient, Records, State, Status};
use crate::trial::tally::{Event, Partial, Tally};

/// Counts are by level, and leave out excluded patients.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    pub treated: Vec<u32>,
    pub dlt: Tally,
    pub n_treated: usize,
    pub n_pending: usize,
    /// Patients who count toward the sample size.
    pub n_counted: usize,
    /// Those of `treated`, and of `n_pending`, who are backfill.
    pub backfill: Vec<u32>,
    pub backfill_pending: usize,
    pub current_level: Option<usize>,
    /// Other cells of a grid with as good a claim to be the current one.
    pub rival_levels: Levels,
    pub closed_levels: Levels,
    pub lead: Lead,
    pub recent_dlt: bool,
    rows_read: usize,
    last_dosed: Latest,
    last_evaluable: Latest,
}

impl Snapshot {
    pub fn new(protocol: &Protocol, records: &Records) -> Self {
        let mut snapshot = Self::default();
        snapshot.reset(protocol.ladder.doses().len());
        snapshot.lead = records.lead;
        snapshot.advance(protocol, &records.patients, records.clock);
        if records.current_level.is_some() {
            snapshot.current_level = records.current_level;
            snapshot.rival_levels = Levels::default();
        }
        snapshot.closed_levels = records.closed_levels;
        snapshot
    }

    /// Reads the rows added since the last call, and rereads the partly followed.
    /// The clock must not go back, and a row read before must have started.
    pub fn advance(&mut self, protocol: &Protocol, patients: &[Patient], clock: Clock) {
        let per_window = 1.0 / protocol.window;
        let mut still_partial = 0;
        for index in 0..self.dlt.partial.len() {
            let Partial {
                row,
                level,
                awaited,
                ..
            } = self.dlt.partial[index];
            self.dlt.pending[level] -= u32::from(awaited);
            let (state, followup) = patients[row].observe(clock, protocol.window);
            self.n_counted -=
                usize::from(awaited && state == State::Replaced && !patients[row].backfill);
            if let Some(partial) = self.dlt.count(row, level, state, followup * per_window) {
                self.dlt.partial[still_partial] = partial;
                still_partial += 1;
            }
        }
        self.dlt.partial.truncate(still_partial);
        for (row, patient) in patients.iter().enumerate().skip(self.rows_read) {
            let (state, followup) = patient.observe(clock, protocol.window);
            if state == State::NotStarted {
                continue;
            }
            let evaluable = state != State::Excluded;
            if patient.backfill {
                self.backfill[patient.level] += u32::from(evaluable);
            } else {
                let order = entry_order(row, patient, clock);
                self.last_dosed.update(order, patient.level);
                if evaluable {
                    self.last_evaluable.update(order, patient.level);
                    self.n_counted += usize::from(state != State::Replaced);
                }
            }
            if evaluable {
                self.treated[patient.level] += 1;
                self.n_treated += 1;
                let partial = self
                    .dlt
                    .count(row, patient.level, state, followup * per_window);
                self.dlt.partial.extend(partial);
            }
        }
        self.rows_read = patients.len();
        self.n_pending = self.dlt.pending.iter().sum::<u32>() as usize;
        if protocol.rules.backfills() {
            let counts = |p: &&Partial| p.awaited && patients[p.row].backfill;
            self.backfill_pending = self.dlt.partial.iter().filter(counts).count();
        }
        self.find_current_level(protocol);
        self.recent_dlt = self.has_dlt()
            && self.current_level.is_some_and(|current| {
                let size = protocol.cohort_size(current, true);
                has_recent_dlt(protocol, patients, clock, self.last_evaluable.order, size)
            });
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

    pub fn tally(&self, event: Event) -> &Tally {
        match event {
            Event::Dlt => &self.dlt,
        }
    }

    pub fn has_dlt(&self) -> bool {
        !self.dlt.event_times.is_empty()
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
        self.dlt.events[level] + self.dlt.clear[level]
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
    pub fn reset(&mut self, n_levels: usize) {
        for counts in [&mut self.treated, &mut self.backfill] {
            counts.clear();
            counts.resize(n_levels, 0);
        }
        self.dlt.reset(n_levels);
        (self.n_treated, self.n_pending, self.n_counted) = (0, 0, 0);
        (self.rows_read, self.last_dosed, self.last_evaluable) = Default::default();
    }
}

/// Sorts patients by when they entered.
#[inline]
pub fn entry_order(row: usize, patient: &Patient, clock: Clock) -> f64 {
    if clock.dated {
        patient.start
    } else {
        row as f64
    }
}

/// The levels of the last patients to enter, who share a start.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Latest {
    order: f64,
    levels: Levels,
}

impl Default for Latest {
    fn default() -> Self {
        Self {
            order: f64::NEG_INFINITY,
            levels: Levels::default(),
        }
    }
}

impl Latest {
    #[inline]
    fn update(&mut self, order: f64, level: usize) {
        if order > self.order {
            (self.order, self.levels) = (order, Levels::default());
        }
        if order == self.order {
            self.levels.insert(level);
        }
    }
}

/// A DLT in the last cohort, or one learnt of since the last patient entered.
fn has_recent_dlt(
    protocol: &Protocol,
    patients: &[Patient],
    clock: Clock,
    last_entry: f64,
    cohort_size: usize,
) -> bool {
    let had_dlt =
        |patient: &Patient, clock| patient.observe(clock, protocol.window).0 == State::Dlt;
    let mut last_with_dlt = f64::NEG_INFINITY;
    for (row, patient) in patients.iter().enumerate() {
        if patient.dlt && had_dlt(patient, clock) {
            if clock.dated && !had_dlt(patient, clock.at(last_entry)) {
                return true;
            }
            last_with_dlt = last_with_dlt.max(entry_order(row, patient, clock));
        }
    }
    let entered_later = patients.iter().enumerate().rev().filter(|(row, patient)| {
        let order = entry_order(*row, patient, clock);
        let in_cohort = patient.status != Status::Excluded && !patient.backfill;
        order > last_with_dlt && order <= last_entry && in_cohort
    });
    entered_later.take(cohort_size).count() < cohort_size
}
