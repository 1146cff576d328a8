//! The move from the current level toward the best one.

use super::decision::{Action, Decision, Grounds, Rule};
use super::escalation;
use super::groups::toxic_in_group;
use super::precedence::Case;
use crate::trial::evidence::{Evidence, TIE};
use crate::trial::protocol::Protocol;
use crate::trial::settings::Select;

impl<E: Evidence> Case<'_, E> {
    fn reaches(&self, current: usize, level: usize) -> bool {
        let Protocol { ladder, rules, .. } = self.protocol;
        ladder.reaches(current, level, rules.max_escalation, rules.max_deescalation)
    }

    /// The best level within one move. Under `Highest`, every level is better
    /// than the one below, so a step down goes as far as it may.
    pub(super) fn step(&self, current: usize) -> usize {
        if let Some(aim) = &self.aim {
            return self.within_reach(current, aim.best);
        }
        if self.snapshot.in_start_up(self.protocol) && !self.snapshot.has_dlt() {
            return (current + 1).min(self.protocol.n_levels() - 1);
        }
        let reaches = |level: usize| self.reaches(current, level);
        if reaches(self.model_level) {
            return self.model_level;
        }
        if self.protocol.rules.select == Select::Highest
            && self.judge.is_more_toxic(current, self.model_level)
        {
            return self
                .protocol
                .ladder
                .levels()
                .find(|&l| reaches(l))
                .unwrap_or(0);
        }
        self.judge.best(reaches).unwrap_or(0)
    }

    /// The cap on the dose, if a level exceeds it.
    #[inline]
    pub(super) fn over_cap(&self, cap: Option<Grounds>, level: usize) -> Option<Grounds> {
        let exceeded = |most: f64| self.protocol.ladder.amounts()[level] > most * (1.0 + TIE);
        cap.filter(|cap| cap.figure.is_some_and(exceeded))
    }

    #[inline]
    pub(super) fn direction(&self, current: usize, next: usize) -> Action {
        if next == current {
            Action::Stay
        } else if self.judge.is_more_toxic(current, next) {
            Action::Deescalate
        } else {
            Action::Escalate
        }
    }

    pub(super) fn choose_move(
        &self,
        current: usize,
        wanted: usize,
        mtd: Option<usize>,
    ) -> Decision {
        let (ladder, judge) = (&self.protocol.ladder, &self.judge);
        let block = escalation::block(self.protocol, self.snapshot, current);
        let blocked = |level: usize| block.is_some() && ladder.raises(current, level);
        let cap = escalation::dose_cap(self.protocol, self.snapshot);
        let over_cap = |level: usize| {
            let toxic = || toxic_in_group(self.protocol, self.snapshot, current, level);
            self.over_cap(cap, level)
                .or(self.over_ceiling(level))
                .or_else(|| self.protocol.rules.coherent.then(toxic)?)
        };
        let unhindered = match self.snapshot.in_start_up(self.protocol) {
            true => Rule::StartUp,
            false => Rule::Model,
        };
        let grounds = match (self.prohibition(wanted), &block) {
            (Some(grounds), _) => grounds,
            (None, Some(block)) if blocked(wanted) && block.wait => {
                return Decision::new(Action::Wait, block.grounds).selecting(mtd);
            }
            (None, Some(block)) if blocked(wanted) => block.grounds,
            _ => over_cap(wanted).unwrap_or(unhindered.into()),
        };
        let usable =
            |level: usize| self.is_allowed(level) && !blocked(level) && over_cap(level).is_none();
        let near = |level: usize| self.reaches(current, level) && usable(level);
        let below = |level: usize| usable(level) && ladder.is_below(level, current);
        // Past a forbidden level, safety outranks the limit on de-escalation.
        let next = judge
            .best_up_to(wanted, near)
            .or_else(|| judge.best_up_to(wanted, below))
            .or_else(|| judge.best(near));
        let Some(next) = next else {
            if ladder.is_below(current, 0) {
                // Only the committee can give more of a dose below the list.
                return Decision::new(Action::Wait, grounds).selecting(mtd);
            }
            return self.nowhere_to_go(grounds, mtd);
        };
        let obstacle = |level: usize| match &block {
            Some(block) if blocked(level) && self.is_allowed(level) => Some(block.grounds),
            _ => self.prohibition(level).or(over_cap(level)),
        };
        Decision {
            held_by: self
                .first_between(next, wanted, obstacle)
                .filter(|&g| g != grounds),
            tied: judge.tied_with(next, near),
            ..Decision::new(self.direction(current, next), grounds)
        }
        .treating(next)
        .selecting(mtd)
    }
}
