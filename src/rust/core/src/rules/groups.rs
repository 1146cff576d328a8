//! The order of patient groups: none goes above the more tolerant one before it,
//! in its next level or its MTD, or goes on once that one has stopped.

use super::decision::{Action, Decision, Grounds, Rule};
use super::precedence::Case;
use crate::trial::evidence::Evidence;
use crate::trial::protocol::Protocol;
use crate::trial::snapshot::Snapshot;

/// What one group's decision allows the next group.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ceiling {
    /// The stop, or the wait for one, that both must share.
    pub halt: Option<Action>,
    pub next: usize,
    mtd: usize,
    pub close_call: bool,
}

impl Ceiling {
    /// `own` is the ceiling that this decision was under, and which holds in a wait.
    pub fn new(snapshot: &Snapshot, decision: &Decision, own: Option<Self>) -> Self {
        let finishing = [Rule::MaxN, Rule::StopN, Rule::StopTarget, Rule::MinAtMtd];
        let (mtd, rule) = (decision.mtd_level, decision.grounds.rule);
        let next = if decision.waits_to_move() {
            snapshot.current_level.min(decision.model_step).min(mtd)
        } else {
            decision
                .next_level
                .or(mtd.filter(|_| finishing.contains(&rule)))
        };
        // To have had too few patients for an MTD says nothing against a dose.
        let halts = next.is_none() && rule != Rule::MinAtMtd;
        let lowest = |level: Option<usize>, own: Option<usize>| level.into_iter().chain(own).min();
        Self {
            halt: halts.then_some(decision.action),
            next: lowest(next, own.map(|own| own.next)).unwrap_or(usize::MAX),
            mtd: lowest(mtd, own.map(|own| own.mtd)).unwrap_or(usize::MAX),
            close_call: decision.close_call,
        }
    }
}

/// A level on the way up whose observed rate exceeds the target in a more
/// tolerant group, with that rate.
#[inline]
pub(super) fn toxic_in_group(
    protocol: &Protocol,
    snapshot: &Snapshot,
    current: usize,
    next: usize,
) -> Option<Grounds> {
    let before = snapshot.more_tolerant.as_deref()?;
    let Some(level) = (current + 1..=next).find(|&l| before.exceeds(l, protocol.target)) else {
        return toxic_in_group(protocol, before, current, next);
    };
    let rate = f64::from(before.dlt.events[level]) / f64::from(before.known(level));
    Some(Grounds::new(Rule::ToxicInGroup, level, rate))
}

impl<E: Evidence> Case<'_, E> {
    /// Why a level may not be given next. The grounds' level is the limit.
    #[inline]
    pub(super) fn over_ceiling(&self, level: usize) -> Option<Grounds> {
        let most = self.ceiling?.next;
        (level > most).then(|| Grounds::new(Rule::GroupOrder, most, 0.0))
    }

    /// Why a level may not be the MTD. The figure tells this from the last.
    #[inline]
    pub(super) fn over_mtd(&self, level: usize) -> Option<Grounds> {
        let most = self.ceiling?.mtd;
        (level > most).then(|| Grounds::new(Rule::GroupOrder, most, 1.0))
    }
}
