//! The rules that can hold back an escalation from the current level.

use super::decision::{Grounds, Rule};
use crate::trial::protocol::Protocol;
use crate::trial::records::TIME_TOLERANCE;
use crate::trial::snapshot::Snapshot;

pub(super) struct Block {
    pub grounds: Grounds,
    /// Whether to wait for the block to lift, in place of staying.
    pub wait: bool,
}

/// Whether the first cohort has room, with everyone so far at the start level.
pub(super) fn in_first_cohort(protocol: &Protocol, snapshot: &Snapshot, current: usize) -> bool {
    current == protocol.start_level
        && snapshot.left_of_first_cohort(protocol).is_some()
        && snapshot.n_treated == snapshot.treated[current] as usize
}

/// Why an escalation would be incoherent, whether or not the design minds.
pub(crate) fn incoherence(
    protocol: &Protocol,
    snapshot: &Snapshot,
    current: usize,
) -> Option<Grounds> {
    let rule = if snapshot.recent_dlt {
        Rule::RecentDlt
    } else if snapshot.exceeds(current, protocol.target) {
        Rule::ObservedRate
    } else {
        return None;
    };
    let rate = f64::from(snapshot.dlt.events[current]) / f64::from(snapshot.known(current).max(1));
    Some(Grounds::new(rule, current, rate))
}

/// The first rule that blocks escalation, if any does.
pub(super) fn block(protocol: &Protocol, snapshot: &Snapshot, current: usize) -> Option<Block> {
    let rules = &protocol.rules;
    let first_cohort = in_first_cohort(protocol, snapshot, current)
        .then(|| Grounds::new(Rule::FirstCohort, current, snapshot.n_treated as f64));
    let coherence = || incoherence(protocol, snapshot, current).filter(|_| rules.coherent);
    if let Some(grounds) = first_cohort.or_else(coherence) {
        return Some(Block {
            grounds,
            wait: false,
        });
    }
    let (mut ready, mut to_come) = (snapshot.known(current), 0);
    if ready >= rules.min_complete {
        return None;
    }
    for patient in snapshot.dlt.partial.iter().filter(|p| p.level == current) {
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

/// The most that the next dose may be, as the figure of the rule that says so.
/// A dose above the current one is a base only once it has a known outcome.
pub(crate) fn dose_cap(protocol: &Protocol, snapshot: &Snapshot) -> Option<Grounds> {
    let rules = &protocol.rules;
    let after_dlt = rules.max_increase_after_dlt.filter(|_| snapshot.has_dlt());
    let (rule, increase) = match after_dlt {
        Some(increase) => (Rule::MaxIncreaseAfterDlt, increase),
        None => (Rule::MaxIncrease, rules.max_increase?),
    };
    let (ladder, current) = (&protocol.ladder, snapshot.current_level?);
    let is_base = |&dose: &usize| {
        snapshot.known(dose) > 0 || (snapshot.treated[dose] > 0 && !ladder.raises(current, dose))
    };
    let bases = ladder.doses().filter(is_base);
    let highest = bases.max_by_key(|&dose| ladder.height(dose));
    let highest = highest.unwrap_or(current);
    let amount = ladder.amounts().get(highest)?;
    Some(Grounds::new(rule, highest, amount * (1.0 + increase)))
}
