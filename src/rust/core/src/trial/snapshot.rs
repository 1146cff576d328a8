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
            self.n_counted -= usize::from(awaited && state == State::Replaced);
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
            let order = entry_order(row, patient, clock);
            self.last_dosed.update(order, patient.level);
            if state != State::Excluded {
                self.last_evaluable.update(order, patient.level);
                self.treated[patient.level] += 1;
                self.n_treated += 1;
                self.n_counted += usize::from(state != State::Replaced);
                let partial = self
                    .dlt
                    .count(row, patient.level, state, followup * per_window);
                self.dlt.partial.extend(partial);
            }
        }
        self.rows_read = patients.len();
        self.n_pending = self.dlt.pending.iter().sum::<u32>() as usize;
        self.find_current_level(protocol);
        self.recent_dlt = !self.dlt.event_times.is_empty()
            && has_recent_dlt(protocol, patients, clock, self.last_evaluable.order);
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

    pub fn next_cohort_size(&self, protocol: &Protocol) -> usize {
        protocol.next_cohort_size(self.n_treated, self.n_counted)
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
        self.treated.clear();
        self.treated.resize(n_levels, 0);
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
        order > last_with_dlt && order <= last_entry && patient.status != Status::Excluded
    });
    entered_later.take(protocol.cohort_size).count() < protocol.cohort_size
}
