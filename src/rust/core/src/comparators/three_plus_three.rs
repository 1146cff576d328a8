//! The 3+3 design in its common form: the MTD is the highest level with at most
//! one DLT in six patients. Patients who leave early are replaced.

use super::move_to;
use crate::rules::{Action, Decision, Rule};
use crate::trial::snapshot::Snapshot;

pub const COHORT_SIZE: usize = 3;

/// The patients needed to bring a level to three or six with a known outcome.
pub fn cohort_size(snapshot: &Snapshot, level: usize) -> usize {
    COHORT_SIZE - snapshot.known(level) as usize % COHORT_SIZE
}

/// Nobody may be pending.
pub fn decide(snapshot: &Snapshot, current: usize) -> Decision {
    let too_toxic = |level: usize| {
        snapshot
            .dlt
            .events
            .get(level)
            .map_or(true, |&dlts| dlts >= 2)
    };
    let found = |mtd| Decision::new(Action::Complete, Rule::MtdFound).selecting(Some(mtd));
    if too_toxic(current) {
        return match current.checked_sub(1) {
            None => Decision::new(Action::Stop, Rule::LowestTooToxic),
            Some(lower) if snapshot.known(lower) == 6 => found(lower),
            Some(lower) => move_to(current, lower),
        };
    }
    match (snapshot.known(current), snapshot.dlt.events[current]) {
        (3, 0) | (6, _) if !too_toxic(current + 1) => move_to(current, current + 1),
        (6, _) => found(current),
        _ => move_to(current, current),
    }
}
