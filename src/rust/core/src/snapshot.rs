//! What is known at one moment: the only view of the data that the posterior
//! and the rules get.

use crate::design::Design;
use crate::records::{Clock, Patient, Records, State};

/// A patient with no DLT so far and less than the window of follow-up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Partial {
    pub row: usize,
    pub level: usize,
    pub followup: f64,
    /// False for those who have withdrawn.
    pub awaited: bool,
}

/// Counts are by level, and leave out excluded patients.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    pub treated: Vec<u32>,
    pub dlts: Vec<u32>,
    pub clear: Vec<u32>,
    pub pending: Vec<u32>,
    pub dlt_times: Vec<f64>,
    pub partial: Vec<Partial>,
    pub n_treated: usize,
    pub n_pending: usize,
    /// Patients who count toward the sample size.
    pub n_counted: usize,
    pub current_level: Option<usize>,
    pub closed_levels: Vec<usize>,
    /// Worked out only if the design asks for coherence.
    pub recent_dlt: bool,
    rows_read: usize,
    last_dosed: Latest,
    last_evaluable: Latest,
}

impl Snapshot {
    pub fn new(design: &Design, records: &Records) -> Self {
        let mut snapshot = Self::default();
        snapshot.reset(design.n_levels());
        snapshot.advance(design, &records.patients, records.clock);
        snapshot.current_level = records.current_level.or(snapshot.current_level);
        snapshot.closed_levels.clone_from(&records.closed_levels);
        snapshot
    }

    /// Reads the rows added since the last call, and rereads the partly followed.
    /// The clock must not go back, and a row read before must have started.
    pub fn advance(&mut self, design: &Design, patients: &[Patient], clock: Clock) {
        let per_window = 1.0 / design.window;
        let mut still_partial = 0;
        for index in 0..self.partial.len() {
            let Partial {
                row,
                level,
                awaited,
                ..
            } = self.partial[index];
            self.pending[level] -= u32::from(awaited);
            self.n_pending -= usize::from(awaited);
            let (state, followup) = patients[row].observe(clock, design.window);
            self.n_counted -= usize::from(awaited && state == State::Replaced);
            if let Some(partial) = self.count(row, level, state, followup * per_window) {
                self.partial[still_partial] = partial;
                still_partial += 1;
            }
        }
        self.partial.truncate(still_partial);
        for (row, patient) in patients.iter().enumerate().skip(self.rows_read) {
            let (state, followup) = patient.observe(clock, design.window);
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
                let partial = self.count(row, patient.level, state, followup * per_window);
                self.partial.extend(partial);
            }
        }
        self.rows_read = patients.len();
        // An excluded patient may lower the current level, but never raise it.
        self.current_level =
            (self.n_treated > 0).then(|| self.last_dosed.level.min(self.last_evaluable.level));
        self.recent_dlt = design.rules.coherent && has_recent_dlt(design, patients, clock);
    }

    /// Patients at a level whose outcome is known.
    pub fn known(&self, level: usize) -> u32 {
        self.dlts[level] + self.clear[level]
    }

    /// Forgets every patient, but keeps the memory.
    pub fn reset(&mut self, n_levels: usize) {
        for counts in [
            &mut self.treated,
            &mut self.dlts,
            &mut self.clear,
            &mut self.pending,
        ] {
            counts.clear();
            counts.resize(n_levels, 0);
        }
        self.dlt_times.clear();
        self.partial.clear();
        (self.n_treated, self.n_pending, self.n_counted) = (0, 0, 0);
        (self.rows_read, self.last_dosed, self.last_evaluable) = Default::default();
    }

    /// Counts an outcome, or hands back a patient who has none.
    #[inline]
    fn count(&mut self, row: usize, level: usize, state: State, followup: f64) -> Option<Partial> {
        match state {
            State::Dlt => {
                self.dlts[level] += 1;
                self.dlt_times.push(followup.min(1.0));
            }
            State::Clear | State::LateDlt => self.clear[level] += 1,
            _ => {
                let awaited = state == State::Pending;
                self.pending[level] += u32::from(awaited);
                self.n_pending += usize::from(awaited);
                return Some(Partial {
                    row,
                    level,
                    followup,
                    awaited,
                });
            }
        }
        None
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

/// The level of the last patient to enter; the lowest, if several share a start.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Latest {
    order: f64,
    level: usize,
}

impl Default for Latest {
    fn default() -> Self {
        Self {
            order: f64::NEG_INFINITY,
            level: usize::MAX,
        }
    }
}

impl Latest {
    #[inline]
    fn update(&mut self, order: f64, level: usize) {
        if order > self.order || (order == self.order && level < self.level) {
            *self = Self { order, level };
        }
    }
}

/// A DLT in the last cohort, or one learnt of since the last patient entered.
fn has_recent_dlt(design: &Design, patients: &[Patient], clock: Clock) -> bool {
    let state = |patient: &Patient| patient.observe(clock, design.window).0;
    let evaluable = || {
        let rows = patients.iter().enumerate();
        rows.filter(|(_, patient)| !matches!(state(patient), State::NotStarted | State::Excluded))
    };
    let mut entries: Vec<f64> = evaluable()
        .map(|(row, patient)| entry_order(row, patient, clock))
        .collect();
    entries.sort_unstable_by(f64::total_cmp);
    let Some(&last_entry) = entries.last() else {
        return false;
    };
    let last_cohort = entries[entries.len().saturating_sub(design.cohort_size)];
    evaluable().any(|(row, patient)| {
        let is_news = || patient.observe(clock.at(last_entry), design.window).0 != State::Dlt;
        state(patient) == State::Dlt
            && (entry_order(row, patient, clock) >= last_cohort || (clock.dated && is_news()))
    })
}
