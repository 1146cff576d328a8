//! The rules in their one order of precedence, safety first:
//!
//! 1. safety stops;
//! 2. forbidden levels, which bind every later step;
//! 3. the sample size;
//! 4. filling the first cohort;
//! 5. waiting for pending patients;
//! 6. the move toward the target, and what blocks an escalation;
//! 7. finishing early;
//! 8. waiting for room at the level to be given.

use std::cmp::Reverse;

use super::decision::{Action, Decision, Grounds, Rule};
use super::forbidden::Forbidden;
use super::judge::Judge;
use super::{escalation, misfit, stops};
use crate::trial::evidence::{Evidence, TIE};
use crate::trial::protocol::Protocol;
use crate::trial::snapshot::Snapshot;

/// Whether nobody can be treated until no patient is pending, whatever the
/// posterior says.
pub fn awaits_all_outcomes(protocol: &Protocol, snapshot: &Snapshot) -> bool {
    snapshot.n_pending > 0 && (protocol.awaits_outcomes || protocol.room(snapshot.n_counted) == 0)
}

pub fn decide(protocol: &Protocol, snapshot: &Snapshot, evidence: &impl Evidence) -> Decision {
    let tried: &[u32] = if protocol.treats_agents_alike() {
        &snapshot.treated
    } else {
        &[]
    };
    let judge = Judge::new(
        &protocol.ladder,
        protocol.target,
        evidence,
        snapshot.lead,
        tried,
    );
    let case = Case {
        protocol,
        snapshot,
        model_level: judge.closest(|_| true).unwrap_or(0),
        forbidden: Forbidden::new(protocol, snapshot, &judge),
        judge,
    };
    let current = snapshot.current_level.filter(|_| snapshot.n_treated > 0);
    let model_step = current.map(|current| case.step(current, 1));
    let decision = match current.zip(model_step) {
        None => case.start(),
        Some((current, model_step)) => case.carry_on(current, model_step),
    };
    Decision {
        model_level: Some(case.model_level),
        model_step,
        forbidden: case.forbidden.levels(),
        misfit: misfit::worst_level(snapshot, evidence),
        close_call: case.judge.had_close_call(),
        ..decision
    }
}

struct Case<'a, E> {
    protocol: &'a Protocol,
    snapshot: &'a Snapshot,
    judge: Judge<'a, E>,
    model_level: usize,
    forbidden: Forbidden<'a>,
}

impl<E: Evidence> Case<'_, E> {
    /// The start level, or else the highest open one below it.
    fn start(&self) -> Decision {
        let (ladder, planned) = (&self.protocol.ladder, self.protocol.start_level);
        let grounds = self.prohibition(planned).unwrap_or(Rule::StartLevel.into());
        let usable = || {
            let levels = ladder.in_turn(self.snapshot.lead);
            levels.filter(|&level| self.is_allowed(level) && !ladder.raises(planned, level))
        };
        let Some(level) = usable().min_by_key(|&level| Reverse(ladder.height(level))) else {
            return Decision::new(Action::Stop, grounds);
        };
        let as_high =
            |&other: &usize| other != level && ladder.height(other) == ladder.height(level);
        Decision {
            tied: usable().filter(as_high).collect(),
            ..Decision::new(Action::Start, grounds)
        }
        .treating(level)
        .selecting(self.mtd())
    }

    fn carry_on(&self, current: usize, model_step: usize) -> Decision {
        let (protocol, snapshot, rules) = (self.protocol, self.snapshot, &self.protocol.rules);
        let mtd = self.mtd();
        let wait = |grounds: Grounds| Decision::new(Action::Wait, grounds).selecting(mtd);

        if let Some(grounds) = stops::safety_stop(protocol, snapshot, &self.judge) {
            // The complete-data method never acts on partial data.
            if rules.wait_to_stop || protocol.awaits_outcomes {
                return self.nowhere_to_go(grounds, mtd);
            }
            return Decision::new(Action::Stop, grounds);
        }
        let Some(best) = mtd else {
            let open = |&level: &usize| !snapshot.closed_levels.contains(level);
            let lowest = self.forbidden.lowest_unbarred();
            let lowest = lowest.or_else(|| protocol.ladder.levels().find(open));
            let grounds = self.prohibition(lowest.unwrap_or(current));
            return self.nowhere_to_go(grounds.unwrap_or(Rule::Closed.into()), None);
        };
        if protocol.room(snapshot.n_counted) == 0 {
            return self.finish(Rule::MaxN.into(), best);
        }
        let uneventful = snapshot.dlt.events[current] == 0 && self.is_allowed(current);
        if uneventful && escalation::in_first_cohort(protocol, snapshot, current) {
            let grounds = Grounds::new(Rule::FirstCohort, current, snapshot.n_treated as f64);
            return Decision::new(Action::Stay, grounds)
                .treating(current)
                .selecting(mtd);
        }
        if awaits_all_outcomes(protocol, snapshot) {
            return wait(Rule::AllOutcomes.into());
        }
        let share = snapshot.n_pending as f64 / snapshot.n_treated as f64;
        if rules.max_pending_share.is_some_and(|max| share > max + TIE) {
            return wait(Grounds::new(Rule::PendingShare, current, share));
        }
        let wanted = match rules.max_deescalation {
            1 => model_step,
            max_down => self.step(current, max_down),
        };
        let decision = self.choose_move(current, wanted, mtd);
        let treated = snapshot.treated[best];
        let enough = |stop_n: u32| treated >= stop_n && self.is_tried(best);
        if decision.next_level == mtd && rules.stop_n.is_some_and(enough) {
            return self.finish(Grounds::new(Rule::StopN, best, treated.into()), best);
        }
        match decision.next_level.zip(rules.max_pending) {
            Some((next, max)) if snapshot.dlt.pending[next] >= max => Decision {
                held_by: Some(decision.grounds).filter(|grounds| grounds.rule != Rule::Model),
                ..wait(Grounds::new(
                    Rule::MaxPending,
                    next,
                    snapshot.dlt.pending[next].into(),
                ))
            },
            _ => decision,
        }
    }

    /// The level within one move that is closest to the target.
    fn step(&self, current: usize, max_down: usize) -> usize {
        let reaches = |level: usize| self.protocol.ladder.reaches(current, level, max_down);
        if reaches(self.model_level) {
            return self.model_level;
        }
        self.judge.closest(reaches).unwrap_or(current)
    }

    fn choose_move(&self, current: usize, wanted: usize, mtd: Option<usize>) -> Decision {
        let (ladder, judge) = (&self.protocol.ladder, &self.judge);
        let block = escalation::block(self.protocol, self.snapshot, current);
        let blocked = |level: usize| block.is_some() && ladder.raises(current, level);
        let grounds = match (self.prohibition(wanted), &block) {
            (Some(grounds), _) => grounds,
            (None, Some(block)) if blocked(wanted) && block.wait => {
                return Decision::new(Action::Wait, block.grounds).selecting(mtd);
            }
            (None, Some(block)) if blocked(wanted) => block.grounds,
            _ => Rule::Model.into(),
        };
        let max_down = self.protocol.rules.max_deescalation;
        let usable = |level: usize| self.is_allowed(level) && !blocked(level);
        let near = |level: usize| usable(level) && ladder.reaches(current, level, max_down);
        let below = |level: usize| usable(level) && ladder.is_below(level, current);
        // Past a forbidden level, safety outranks the limit on de-escalation.
        let next = judge
            .closest_up_to(wanted, near)
            .or_else(|| judge.closest_up_to(wanted, below))
            .or_else(|| judge.closest(near));
        let Some(next) = next else {
            return self.nowhere_to_go(grounds, mtd);
        };
        let action = if next == current {
            Action::Stay
        } else if judge.is_more_toxic(current, next) {
            Action::Deescalate
        } else {
            Action::Escalate
        };
        let asked = if blocked(wanted) { current } else { wanted };
        Decision {
            held_by: self
                .prohibition_between(next, asked)
                .filter(|&g| g != grounds),
            tied: judge.tied_with(next, near),
            ..Decision::new(action, grounds)
        }
        .treating(next)
        .selecting(mtd)
    }

    /// Pending outcomes may yet make a level usable, unless all are barred.
    fn nowhere_to_go(&self, grounds: Grounds, mtd: Option<usize>) -> Decision {
        if self.snapshot.n_pending > 0 && self.forbidden.lowest_unbarred().is_some() {
            return Decision::new(Action::Wait, grounds).selecting(mtd);
        }
        Decision::new(Action::Stop, grounds)
    }

    fn finish(&self, grounds: Grounds, best: usize) -> Decision {
        let held_by = self.prohibition_between(best, self.model_level);
        let too_few = Grounds::new(Rule::MinAtMtd, best, self.snapshot.known(best).into());
        let eligible = |level: usize| self.is_allowed(level) && self.is_tried(level);
        let decision = if self.snapshot.n_pending > 0 {
            Decision::new(Action::Wait, grounds).selecting(Some(best))
        } else if let Some(mtd) = self.judge.closest_up_to(best, eligible) {
            Decision {
                tied: self.judge.tied_with(mtd, eligible),
                ..Decision::new(
                    Action::Complete,
                    if mtd == best { grounds } else { too_few },
                )
            }
            .selecting(Some(mtd))
        } else {
            Decision::new(Action::Stop, too_few)
        };
        Decision {
            held_by,
            ..decision
        }
    }

    /// The model's choice, or else the best allowed level, looking down first.
    fn mtd(&self) -> Option<usize> {
        let allowed = |level: usize| self.is_allowed(level);
        let lower = self.judge.closest_up_to(self.model_level, allowed);
        lower.or_else(|| self.judge.closest(allowed))
    }

    /// Whether a level has, or will have, the known outcomes that an MTD needs.
    fn is_tried(&self, level: usize) -> bool {
        let patients = match self.protocol.as_first_release {
            true => self.snapshot.treated[level],
            false => self.snapshot.followed(level),
        };
        patients >= self.protocol.rules.min_at_mtd
    }

    fn is_allowed(&self, level: usize) -> bool {
        self.forbidden.allows(level)
    }

    fn prohibition(&self, level: usize) -> Option<Grounds> {
        self.forbidden.grounds(level, &self.judge)
    }

    /// What forbids the first level on the way up from `chosen` to `asked`, or
    /// else `asked` itself.
    fn prohibition_between(&self, chosen: usize, asked: usize) -> Option<Grounds> {
        let ladder = &self.protocol.ladder;
        let on_the_way = |&l: &usize| ladder.is_below(chosen, l) && ladder.is_below(l, asked);
        let mut levels = (chosen..asked).filter(on_the_way).chain([asked]);
        levels.find_map(|level| self.prohibition(level))
    }
}
