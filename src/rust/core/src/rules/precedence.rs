//! The rules in their one order of precedence, safety first:
//!
//! 1. safety stops;
//! 2. forbidden levels, which bind every later step;
//! 3. the sample size;
//! 4. filling the first cohort;
//! 5. waiting for pending patients;
//! 6. the move toward the target, and what blocks an escalation;
//! 7. finishing early;
//! 8. waiting for room at the level to be given;
//! 9. backfill.

use std::cmp::Reverse;

use super::decision::{Action, Decision, Grounds, Rule};
use super::forbidden::Forbidden;
use super::judge::Judge;
use super::{escalation, misfit, stops};
use crate::trial::evidence::{Evidence, TIE};
use crate::trial::protocol::Protocol;
use crate::trial::settings::Select;
use crate::trial::snapshot::Snapshot;

/// Whether no cohort can be treated until outcomes arrive, whatever the
/// posterior says.
pub fn awaits_all_outcomes(protocol: &Protocol, snapshot: &Snapshot) -> bool {
    (protocol.awaits_outcomes && snapshot.n_pending > snapshot.backfill_pending)
        || (snapshot.n_pending > 0 && protocol.room(snapshot.n_counted) == 0)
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
    )
    .under(&protocol.rules);
    let forbidden = Forbidden::new(protocol, snapshot, &judge);
    // The highest level of all is no aim, so overdose control sets it.
    let aimed_at = |level| protocol.rules.select != Select::Highest || !forbidden.overdoses(level);
    let case = Case {
        protocol,
        snapshot,
        model_level: judge.best(aimed_at).unwrap_or(0),
        forbidden,
        judge,
    };
    let current = snapshot.current_level.filter(|_| snapshot.n_treated > 0);
    let model_step = current.map(|current| case.step(current));
    let decision = match current.zip(model_step) {
        None => case.start(),
        Some((current, model_step)) => case.carry_on(current, model_step),
    };
    case.with_backfill(Decision {
        model_level: Some(case.model_level),
        model_step,
        forbidden: case.forbidden.levels(),
        misfit: misfit::worst_level(snapshot, evidence),
        close_call: case.judge.had_close_call(),
        ..decision
    })
}

/// One decision in the making.
pub(super) struct Case<'a, E> {
    pub protocol: &'a Protocol,
    pub snapshot: &'a Snapshot,
    pub judge: Judge<'a, E>,
    pub model_level: usize,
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
            held_by: self.forbidden.overdose(level, &self.judge),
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
        let in_cohorts = snapshot.n_treated - snapshot.n_backfill() as usize;
        let share = (snapshot.n_pending - snapshot.backfill_pending) as f64 / in_cohorts as f64;
        if rules.max_pending_share.is_some_and(|max| share > max + TIE) {
            return wait(Grounds::new(Rule::PendingShare, current, share));
        }
        let decision = self.choose_move(current, model_step, mtd);
        if decision.next_level == mtd {
            if let Some(grounds) = self.settled(current, best) {
                return self.finish(grounds, best);
            }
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

    /// Pending outcomes may yet make a level usable, unless all are barred.
    pub(super) fn nowhere_to_go(&self, grounds: Grounds, mtd: Option<usize>) -> Decision {
        if self.snapshot.n_pending > 0 && self.forbidden.lowest_unbarred().is_some() {
            return Decision::new(Action::Wait, grounds).selecting(mtd);
        }
        Decision::new(Action::Stop, grounds)
    }

    /// The model's choice, or else the best allowed level, looking down first.
    fn mtd(&self) -> Option<usize> {
        let allowed = |level: usize| self.is_allowed(level);
        let lower = self.judge.best_up_to(self.model_level, allowed);
        lower.or_else(|| self.judge.best(allowed))
    }

    pub(super) fn is_allowed(&self, level: usize) -> bool {
        self.forbidden.allows(level)
    }

    pub(super) fn prohibition(&self, level: usize) -> Option<Grounds> {
        self.forbidden.grounds(level, &self.judge)
    }

    /// The first obstacle on the way up from `chosen` to `asked`, or at `asked`.
    pub(super) fn first_between(
        &self,
        chosen: usize,
        asked: usize,
        obstacle: impl Fn(usize) -> Option<Grounds>,
    ) -> Option<Grounds> {
        let ladder = &self.protocol.ladder;
        let on_the_way = |&l: &usize| ladder.is_below(chosen, l) && ladder.is_below(l, asked);
        (chosen..asked)
            .filter(on_the_way)
            .chain([asked])
            .find_map(obstacle)
    }
}
