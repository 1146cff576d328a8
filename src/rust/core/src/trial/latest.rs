//! Who entered last, and whether a DLT is recent.

use crate::trial::ladder::Levels;
use crate::trial::records::{Clock, Patient, Status};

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

/// The latest entry and the latest DLT, among patients known to have had one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LatestDlt {
    order: f64,
    time: f64,
}

impl Default for LatestDlt {
    fn default() -> Self {
        Self {
            order: f64::NEG_INFINITY,
            time: f64::NEG_INFINITY,
        }
    }
}

impl LatestDlt {
    #[inline]
    pub fn update(&mut self, order: f64, time: f64) {
        (self.order, self.time) = (self.order.max(order), self.time.max(time));
    }

    /// Whether it is in a group's last cohort, or was learnt of since the group's
    /// last patient entered.
    pub fn is_recent(
        self,
        window: f64,
        patients: &[Patient],
        clock: Clock,
        (group, last_entry): (usize, f64),
        cohort_size: usize,
    ) -> bool {
        if clock.dated && !clock.at(last_entry).knows_of(self.time, window) {
            return true;
        }
        let entered_later = patients.iter().enumerate().rev().filter(|(row, patient)| {
            let order = entry_order(*row, patient, clock);
            let in_cohort = patient.status != Status::Excluded && !patient.backfill;
            order > self.order && order <= last_entry && in_cohort && patient.group == group
        });
        entered_later.take(cohort_size).count() < cohort_size
    }
}
