//! The levels that may take backfill patients.

use std::cmp::Reverse;

use super::decision::Decision;
use super::precedence::Case;
use crate::trial::evidence::Evidence;

impl<E: Evidence> Case<'_, E> {
    /// Adds the open levels to a decision, and the highest of them.
    pub(super) fn add_backfill(&self, decision: &mut Decision) {
        let (ladder, rules, snapshot) =
            (&self.protocol.ladder, &self.protocol.rules, self.snapshot);
        let under = |n: u32, cap: Option<u32>| cap.map_or(true, |cap| n < cap);
        if !rules.backfills()
            || !(decision.highest_next().is_some() || decision.waits_to_move())
            || !under(snapshot.n_backfill(), rules.backfill_total)
        {
            return;
        }
        // Backfill never gives more than the next cohort would get.
        let ceiling = decision.next_level.or(decision.model_step);
        let Some((current, ceiling)) = snapshot.current_level.zip(ceiling) else {
            return;
        };
        let responded_up_to = |level: usize| {
            let mut responses = snapshot.response.events.iter().enumerate();
            responses.any(|(dose, &n)| n > 0 && !ladder.raises(level, dose))
        };
        let is_open = |&level: &usize| {
            ladder.is_below(level, current)
                && !ladder.raises(ceiling, level)
                && snapshot.treated[level] > snapshot.backfill[level]
                && self.is_allowed(level)
                && (!rules.backfill_response || responded_up_to(level))
                && under(snapshot.treated[level], rules.backfill_per_level)
                && under(snapshot.dlt.pending[level], rules.max_pending)
        };
        let open = || ladder.in_turn(snapshot.lead).filter(is_open);
        let rank = |&level: &usize| (Reverse(ladder.height(level)), snapshot.treated[level]);
        decision.backfill_open = open().collect();
        decision.backfill_level = open().min_by_key(rank);
    }
}
