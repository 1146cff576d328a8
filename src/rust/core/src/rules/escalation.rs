//! The rules that can hold back an escalation from the current level.

use super::decision::{Grounds, Rule};
use crate::design::Design;
use crate::records::TIME_TOLERANCE;
use crate::snapshot::Snapshot;

pub(super) struct Block {
    pub grounds: Grounds,
    /// Whether to wait for the block to lift, in place of staying.
    pub wait: bool,
}

/// Whether the first cohort has room, with everyone so far at the start level.
pub(super) fn in_first_cohort(design: &Design, snapshot: &Snapshot, current: usize) -> bool {
    current == design.start_level
        && snapshot.n_treated < design.cohort_size
        && snapshot.n_treated == snapshot.treated[current] as usize
}

/// The first rule that blocks escalation, if any does.
pub(super) fn block(design: &Design, snapshot: &Snapshot, current: usize) -> Option<Block> {
    let rules = &design.rules;
    let stay = |rule: Rule, figure: f64| {
        Some(Block {
            grounds: Grounds::new(rule, current, figure),
            wait: false,
        })
    };
    if in_first_cohort(design, snapshot, current) {
        return stay(Rule::FirstCohort, snapshot.n_treated as f64);
    }
    if rules.coherent {
        let rate = f64::from(snapshot.dlts[current]) / f64::from(snapshot.known(current).max(1));
        if snapshot.recent_dlt {
            return stay(Rule::RecentDlt, rate);
        }
        if rate > design.target + crate::posterior::TIE {
            return stay(Rule::ObservedRate, rate);
        }
    }
    let (mut ready, mut to_come) = (snapshot.known(current), 0);
    if ready >= rules.min_complete {
        return None;
    }
    for patient in snapshot.partial.iter().filter(|p| p.level == current) {
        let followed = |needed: f64| patient.followup >= needed - TIME_TOLERANCE;
        if rules.min_followup.is_some_and(followed) {
            ready += 1;
        } else if patient.awaited {
            to_come += 1;
        }
    }
    (ready < rules.min_complete).then(|| Block {
        grounds: Grounds::new(Rule::MinComplete, current, ready.into()),
        // Waiting is pointless if the level needs more patients anyway.
        wait: rules.wait_if_blocked && ready + to_come >= rules.min_complete,
    })
}
