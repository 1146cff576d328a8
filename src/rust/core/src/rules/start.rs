//! The first dose of a trial, or of a group.

use std::cmp::Reverse;

use super::decision::{Action, Decision, Grounds, Rule};
use super::precedence::Case;
use crate::trial::evidence::Evidence;

impl<E: Evidence> Case<'_, E> {
    /// Once another group has patients, what they have shown binds this one.
    pub(super) fn start(&self) -> Decision {
        let planned = self.protocol.start_level;
        if !self.snapshot.has_begun() {
            return self.start_up_to(planned, Rule::StartLevel.into());
        }
        self.unless_over(planned, |mtd| {
            let level = self.ceiling.map_or(mtd, |ceiling| ceiling.next.min(mtd));
            if level >= planned {
                return self.start_up_to(planned, Rule::StartLevel.into());
            }
            let limit = self.over_ceiling(level + 1).or(self.over_mtd(level + 1));
            self.start_up_to(level, limit.unwrap_or(Rule::Model.into()))
        })
    }

    /// That level, or else the highest open one below it.
    fn start_up_to(&self, highest: usize, grounds: Grounds) -> Decision {
        let (ladder, planned) = (&self.protocol.ladder, self.protocol.start_level);
        let grounds = self.prohibition(planned).unwrap_or(grounds);
        let usable = || {
            let levels = ladder.in_turn(self.snapshot.lead);
            levels.filter(|&level| self.is_allowed(level) && !ladder.raises(highest, level))
        };
        let Some(level) = usable().min_by_key(|&level| Reverse(ladder.height(level))) else {
            return Decision::new(Action::Stop, grounds);
        };
        let as_high =
            |&other: &usize| other != level && ladder.height(other) == ladder.height(level);
        Decision {
            tied: usable().filter(as_high).collect(),
            held_by: self.forbidden.overdose(level, &self.judge),
            ..Decision::new(Action::Start, grounds)
        }
        .treating(level)
        .selecting(self.mtd())
    }
}
