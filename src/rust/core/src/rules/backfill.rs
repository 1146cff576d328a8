//! The levels that may take backfill patients.

use std::cmp::Reverse;

use super::decision::{Action, Decision, Rule};
use super::precedence::Case;
use crate::trial::evidence::Evidence;

impl<E: Evidence> Case<'_, E> {
    /// Adds the open levels to a decision, and the highest of them.
    pub(super) fn with_backfill(&self, mut decision: Decision) -> Decision {
        let (ladder, rules, snapshot) =
            (&self.protocol.ladder, &self.protocol.rules, self.snapshot);
        let under = |n: u32, cap: Option<u32>| cap.map_or(true, |cap| n < cap);
        if !rules.backfills()
            || !goes_on(&decision)
            || !under(snapshot.n_backfill(), rules.backfill_total)
        {
            return decision;
        }
        // Backfill never gives more than the next cohort would get.
        let ceiling = decision.next_level.or(decision.model_step);
        let Some((current, ceiling)) = snapshot.current_level.zip(ceiling) else {
            return decision;
        };
        let is_open = |&level: &usize| {
            ladder.is_below(level, current)
                && !ladder.raises(ceiling, level)
                && snapshot.treated[level] > snapshot.backfill[level]
                && self.is_allowed(level)
                && under(snapshot.treated[level], rules.backfill_per_level)
                && under(snapshot.dlt.pending[level], rules.max_pending)
        };
        let open = || ladder.in_turn(snapshot.lead).filter(is_open);
        let rank = |&level: &usize| (Reverse(ladder.height(level)), snapshot.treated[level]);
        decision.backfill_open = open().collect();
        decision.backfill_level = open().min_by_key(rank);
        decision
    }
}

/// False once a trial has ended, or waits only to stop or to finish.
fn goes_on(decision: &Decision) -> bool {
    let for_escalation = matches!(
        decision.grounds.rule,
        Rule::AllOutcomes | Rule::PendingShare | Rule::MinComplete | Rule::MaxPending
    );
    decision.next_level.is_some() || (decision.action == Action::Wait && for_escalation)
}
