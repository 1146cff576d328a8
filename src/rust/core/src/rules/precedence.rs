//! The rules in their one order of precedence, safety first:
//!
//! 1. safety stops;
//! 2. forbidden levels, which bind every later step;
//! 3. the stop for futility;
//! 4. the sample size;
//! 5. filling the first cohort;
//! 6. waiting for pending patients;
//! 7. the move toward the target or the best dose, and what blocks an escalation;
//! 8. finishing early;
//! 9. waiting for room at the level to be given;
//! 10. backfill.

use super::best_dose::Aim;
use super::decision::{Action, Decision, Grounds, Rule};
use super::forbidden::Forbidden;
use super::groups::Ceiling;
use super::judge::Judge;
use super::{escalation, stops};
use crate::trial::evidence::{Evidence, OfGroup, TIE};
use crate::trial::protocol::Protocol;
use crate::trial::settings::Select;
use crate::trial::snapshot::Snapshot;
use crate::trial::tally::Event;

/// Whether no cohort can be treated until outcomes arrive, whatever the
/// posterior says.
pub fn awaits_all_outcomes(protocol: &Protocol, snapshot: &Snapshot) -> bool {
    (waits_for_cohorts(protocol, snapshot) && snapshot.cohorts_pending)
        || (snapshot.n_awaited > 0 && protocol.room(snapshot.n_counted) == 0)
}

fn waits_for_cohorts(protocol: &Protocol, snapshot: &Snapshot) -> bool {
    protocol.awaits_outcomes || snapshot.in_start_up(protocol)
}

/// The decision for the snapshot's group, from the evidence on each outcome.
pub fn decide<E: Evidence>(
    protocol: &Protocol,
    snapshot: &Snapshot,
    dlt: &E,
    response: Option<&E>,
) -> Decision {
    let mut decision = decide_under(
        ceiling(protocol, snapshot, dlt),
        protocol,
        snapshot,
        dlt,
        response,
    );
    if snapshot.in_start_up(protocol) && decision.action != Action::Complete {
        decision.mtd_level = None;
    }
    decision
}

/// What the more tolerant groups allow, each decided in turn.
fn ceiling(protocol: &Protocol, snapshot: &Snapshot, dlt: &impl Evidence) -> Option<Ceiling> {
    let before = snapshot.more_tolerant.as_deref()?;
    let own = ceiling(protocol, before, dlt);
    let decision = decide_under(own, protocol, before, dlt, None);
    Some(Ceiling::new(before, &decision, own))
}

fn decide_under<E: Evidence>(
    ceiling: Option<Ceiling>,
    protocol: &Protocol,
    snapshot: &Snapshot,
    dlt: &E,
    response: Option<&E>,
) -> Decision {
    let of_group = |evidence| OfGroup {
        evidence,
        first_cell: protocol.cell(snapshot.group, 0),
    };
    let (evidence, response) = (&of_group(dlt), response.map(of_group));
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
    let mut case = Case {
        protocol,
        snapshot,
        model_level: judge.best(aimed_at).unwrap_or(0),
        forbidden,
        judge,
        ceiling,
        aim: None,
    };
    if snapshot.in_start_up(protocol) && !snapshot.has_dlt() {
        let highest_given = snapshot.treated.iter().rposition(|&n| n > 0);
        case.model_level = highest_given.unwrap_or(protocol.start_level);
    }
    case.aim = response.as_ref().and_then(|response| case.aim_by(response));
    let current = snapshot.current_level.filter(|_| snapshot.n_treated > 0);
    let model_step = current.map(|current| case.step(current));
    let mut decision = match current.zip(model_step) {
        None => case.start(),
        Some((current, model_step)) => case.carry_on(current, model_step),
    };
    decision.model_level = Some(case.model_level);
    if let Some(aim) = &case.aim {
        case.describe_aim(aim, &mut decision);
    }
    decision.model_step = model_step;
    decision.forbidden = case.forbidden.levels();
    decision.misfit = case.misfit(evidence);
    decision.close_call = case.judge.had_close_call() || ceiling.is_some_and(|c| c.close_call);
    case.add_backfill(&mut decision);
    decision
}

/// One decision in the making.
pub(super) struct Case<'a, E> {
    pub protocol: &'a Protocol,
    pub snapshot: &'a Snapshot,
    pub judge: Judge<'a, E>,
    /// The best level by toxicity alone.
    pub model_level: usize,
    pub forbidden: Forbidden<'a>,
    pub ceiling: Option<Ceiling>,
    /// There is one if the trial has a response, and a level is allowed.
    pub aim: Option<Aim<'a, E>>,
}

impl<E: Evidence> Case<'_, E> {
    /// Takes steps 1 to 4. If the trial goes on, `go_on` gets the MTD estimate.
    #[inline]
    pub(super) fn unless_over(
        &self,
        current: usize,
        go_on: impl Fn(usize) -> Decision,
    ) -> Decision {
        let (protocol, snapshot, mtd) = (self.protocol, self.snapshot, self.mtd());
        if let Some(action) = self.ceiling.and_then(|ceiling| ceiling.halt) {
            return Decision::new(action, Rule::GroupOrder);
        }
        if let Some(grounds) = stops::safety_stop(protocol, snapshot, &self.judge) {
            // The complete-data method never acts on partial data.
            if protocol.rules.wait_to_stop || waits_for_cohorts(protocol, snapshot) {
                return self.nowhere_to_go(grounds, mtd);
            }
            return Decision::new(Action::Stop, grounds);
        }
        let Some(mtd) = mtd else {
            let open = |&level: &usize| !snapshot.closed_levels.contains(level);
            let lowest = self.forbidden.lowest_unbarred();
            let lowest = lowest.or_else(|| protocol.ladder.levels().find(open));
            let grounds = self.prohibition(lowest.unwrap_or(current));
            return self.nowhere_to_go(grounds.unwrap_or(Rule::Closed.into()), None);
        };
        match self
            .aim
            .as_ref()
            .and_then(|aim| self.futility(aim, current))
        {
            Some(grounds) if snapshot.n_awaited == 0 => Decision::new(Action::Stop, grounds),
            Some(grounds) => Decision::new(Action::Wait, grounds).selecting(Some(mtd)),
            None if protocol.room(snapshot.n_counted) == 0 => self.finish(Rule::MaxN.into(), mtd),
            None => go_on(mtd),
        }
    }

    fn carry_on(&self, current: usize, model_step: usize) -> Decision {
        self.unless_over(current, |mtd| self.treat_or_wait(current, model_step, mtd))
    }

    fn treat_or_wait(&self, current: usize, model_step: usize, estimate: usize) -> Decision {
        let (protocol, snapshot, rules) = (self.protocol, self.snapshot, &self.protocol.rules);
        let mtd = Some(estimate);
        let wait = |grounds: Grounds| Decision::new(Action::Wait, grounds).selecting(mtd);

        let uneventful = snapshot.dlt.events[current] == 0
            && self.is_allowed(current)
            && self.over_ceiling(current).is_none();
        if uneventful && escalation::in_first_cohort(protocol, snapshot, current) {
            let grounds = Grounds::new(Rule::FirstCohort, current, snapshot.n_treated as f64);
            return Decision::new(Action::Stay, grounds)
                .treating(current)
                .selecting(mtd);
        }
        if awaits_all_outcomes(protocol, snapshot) {
            return wait(match protocol.awaits_outcomes {
                true => Rule::AllOutcomes.into(),
                false => Rule::StartUp.into(),
            });
        }
        let in_cohorts = snapshot.n_treated - snapshot.n_backfill() as usize;
        let share = (snapshot.n_pending - snapshot.backfill_pending) as f64 / in_cohorts as f64;
        if rules.max_pending_share.is_some_and(|max| share > max + TIE) {
            return wait(Grounds::new(Rule::PendingShare, current, share));
        }
        let (decision, best) = match &self.aim {
            Some(aim) => (self.assign(aim, current).selecting(mtd), aim.settled_on()),
            None => (self.choose_move(current, model_step, mtd), mtd),
        };
        let repeated = best.filter(|_| decision.next_level == best);
        if let Some(grounds) = repeated.and_then(|best| self.settled(current, best)) {
            return self.finish(grounds, estimate);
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
        let pending = self.snapshot.tally(Event::Dlt).n_pending();
        if pending > 0 && self.forbidden.lowest_unbarred().is_some() {
            return Decision::new(Action::Wait, grounds).selecting(mtd);
        }
        Decision::new(Action::Stop, grounds)
    }

    /// The model's choice, or else the best allowed level, looking down first.
    pub(super) fn mtd(&self) -> Option<usize> {
        let allowed = |level: usize| self.is_allowed(level) && self.over_mtd(level).is_none();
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
