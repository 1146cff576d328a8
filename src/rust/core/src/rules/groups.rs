//! The order of patient groups: none goes above the more tolerant one before it,
//! in its next level or its MTD, or goes on once that one has stopped.

use super::decision::{Action, Decision, Grounds, Rule};
use super::precedence::Case;
use crate::trial::evidence::Evidence;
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
        let mtd = decision.mtd_level;
        let next = if decision.waits_to_move() {
            snapshot.current_level.min(decision.model_step).min(mtd)
        } else {
            let finishes = finishing.contains(&decision.grounds.rule);
            decision.next_level.or(mtd.filter(|_| finishes))
        };
        Self {
            halt: next.is_none().then_some(decision.action),
            next: next
                .unwrap_or(0)
                .min(own.map_or(usize::MAX, |own| own.next)),
            mtd: mtd.unwrap_or(0),
            close_call: decision.close_call,
        }
    }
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
