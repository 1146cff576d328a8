//! Who entered last, and whether a DLT is recent.

use crate::trial::ladder::Levels;
use crate::trial::records::{Clock, Patient, State, Status};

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
pub(super) struct Latest {
    pub order: f64,
    pub levels: Levels,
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
    pub fn update(&mut self, order: f64, level: usize) {
        if order > self.order {
            (self.order, self.levels) = (order, Levels::default());
        }
        if order == self.order {
            self.levels.insert(level);
        }
    }
}

/// A DLT in a group's last cohort, or one learnt of since its last patient entered.
pub(super) fn has_recent_dlt(
    window: f64,
    patients: &[Patient],
    clock: Clock,
    (group, last_entry): (usize, f64),
    cohort_size: usize,
) -> bool {
    let had_dlt = |patient: &Patient, clock| patient.observe(clock, window).0 == State::Dlt;
    let mut last_with_dlt = f64::NEG_INFINITY;
    for (row, patient) in patients.iter().enumerate() {
        if patient.dlt && patient.group == group && had_dlt(patient, clock) {
            if clock.dated && !had_dlt(patient, clock.at(last_entry)) {
                return true;
            }
            last_with_dlt = last_with_dlt.max(entry_order(row, patient, clock));
        }
    }
    let entered_later = patients.iter().enumerate().rev().filter(|(row, patient)| {
        let order = entry_order(*row, patient, clock);
        let in_cohort = patient.status != Status::Excluded && !patient.backfill;
        order > last_with_dlt && order <= last_entry && in_cohort && patient.group == group
    });
    entered_later.take(cohort_size).count() < cohort_size
}
