//! Cautions about a decision, whichever design made it.

use super::{Caution, Code};
use crate::rules::counts::too_toxic;
use crate::rules::escalation::{dose_cap, incoherence};
use crate::rules::groups::toxic_in_group;
use crate::rules::{Action, Decision, Grounds};
use crate::trial::evidence::TIE;
use crate::trial::protocol::Protocol;
use crate::trial::records::TIME_TOLERANCE;
use crate::trial::snapshot::Snapshot;

/// A level is toxic if its counts put Pr(p > target) above this.
const TOXIC_CHANCE: f64 = 0.95;
/// The share of the window that someone should have passed before an escalation.
const ENOUGH_FOLLOWUP: f64 = 0.5;

/// Calls `report` with each caution, in the order of [`Code`].
pub fn of_advice(
    protocol: &Protocol,
    snapshot: &Snapshot,
    decision: &Decision,
    mut report: impl FnMut(Caution),
) {
    let mut raise = |code, level, figure| {
        report(Caution {
            code,
            level,
            figure,
        })
    };
    let (ladder, chosen) = (&protocol.ladder, decision.chosen_level());
    if let Some(given) = chosen.or(decision.backfill_level) {
        for level in ladder.doses().filter(|&level| !ladder.raises(given, level)) {
            if let Some(chance) = too_toxic(snapshot, level, protocol.target, TOXIC_CHANCE) {
                raise(Code::ToxicLevel, level, Some(chance));
            }
        }
        if decision.action == Action::Complete && snapshot.known(given) == 0 {
            raise(Code::UntriedMtd, given, None);
        }
    }
    let current = snapshot.current_level.filter(|_| snapshot.n_treated > 0);
    if let Some((current, next)) = current.zip(decision.highest_next()) {
        // A move to the best dose may pass levels, and escalates from each.
        let is_passed =
            |&level: &usize| ladder.is_below(current, level) && ladder.is_below(level, next);
        let passed = (0..next).take_while(|_| protocol.efficacy.is_some());
        let bases = [current].into_iter().chain(passed.filter(is_passed));
        let mut bases = bases.filter(|_| ladder.raises(current, next));
        if let Some(grounds) = bases
            .clone()
            .find_map(|l| incoherence(protocol, snapshot, l))
        {
            let level = grounds.level.unwrap_or(current);
            let too_high = snapshot.exceeds(level, protocol.target);
            raise(Code::AfterDlt, level, grounds.figure.filter(|_| too_high));
        }
        if let Some(grounds) = toxic_in_group(protocol, snapshot, current, next) {
            raise(
                Code::ToxicInGroup,
                grounds.level.unwrap_or(next),
                grounds.figure,
            );
        }
        if let Some((level, longest)) = bases.find_map(|level| thin_followup(snapshot, level)) {
            raise(Code::ThinFollowup, level, Some(longest * protocol.window));
        }
        if let Some(skipped) = skipped_level(protocol, snapshot, current, next) {
            let closed = snapshot.closed_levels.contains(skipped);
            raise(Code::SkipsLevel, skipped, Some(closed.into()));
        } else if let Some(skipped) = leapt_level(protocol, snapshot, next) {
            raise(Code::SkipsLevel, skipped, None);
        }
    }
    if let Some((level, most)) = out_of_reach(protocol, snapshot, decision) {
        raise(Code::DeadEnd, level, Some(most));
    }
    if let (Action::Start, Some(Grounds { figure, .. })) = (decision.action, decision.held_by) {
        raise(Code::RiskyStart, chosen.unwrap_or(0), figure);
    }
    for dose in ladder.doses().skip(ladder.n_levels()) {
        if snapshot.treated[dose] > 0 && ladder.is_below(ladder.n_levels() - 1, dose) {
            raise(Code::AboveList, dose, None);
        }
    }
    if let Some((level, rate)) = decision.misfit {
        raise(Code::ModelMisfit, level, Some(rate));
    }
    if let (Action::Complete, Some((level, rate))) = (decision.action, decision.low_response) {
        raise(Code::LowResponse, level, Some(rate));
    }
    if let Some(level) = decision.unexplored.filter(|_| chosen.is_some()) {
        raise(Code::Unexplored, level, None);
    }
    for level in decision.tied.iter() {
        raise(Code::Tie, level, None);
    }
    for level in snapshot
        .rival_levels
        .iter()
        .filter(|_| decision.next_level.is_some())
    {
        raise(Code::TiedCurrent, level, None);
    }
}

/// The first level above those given, and the cap on the dose, if the model
/// would go at least that far and the cap will never let it.
fn out_of_reach(
    protocol: &Protocol,
    snapshot: &Snapshot,
    decision: &Decision,
) -> Option<(usize, f64)> {
    let (ladder, cap) = (&protocol.ladder, dose_cap(protocol, snapshot)?);
    let (highest, most) = cap.level.zip(cap.figure)?;
    let level = ladder.levels().find(|&l| ladder.is_below(highest, l))?;
    let wanted = decision.model_level? >= level && !decision.forbidden.contains(level);
    (wanted && ladder.amounts()[level] > most * (1.0 + TIE)).then_some((level, most))
}

/// A level, and the longest that anyone there has gone without a DLT, if that is
/// too short.
fn thin_followup(snapshot: &Snapshot, level: usize) -> Option<(usize, f64)> {
    // Where everyone has had a DLT, the fault is not the follow-up.
    let all_dlts = snapshot.dlt.events[level] >= snapshot.treated[level].max(1);
    if snapshot.dlt.clear[level] > 0 || all_dlts {
        return None;
    }
    let partial = snapshot.dlt.partial.iter().filter(|p| p.level == level);
    let longest = partial.map(|p| p.followup).fold(0.0, f64::max);
    (longest < ENOUGH_FOLLOWUP - TIME_TOLERANCE).then_some((level, longest))
}

/// A closed or untried level that giving `next` would pass. The current level
/// may have been set by hand, above any that was tried.
fn skipped_level(
    protocol: &Protocol,
    snapshot: &Snapshot,
    current: usize,
    next: usize,
) -> Option<usize> {
    let ladder = &protocol.ladder;
    let tried = |level: usize| snapshot.treated[level] > 0;
    if next == current && tried(current) {
        return None;
    }
    let leads_there = |level: usize| tried(level) && ladder.reaches(level, next, 1, usize::MAX);
    let leaps = !ladder.doses().any(leads_there);
    let passed = |&level: &usize| {
        let closed = snapshot.closed_levels.contains(level) && !ladder.is_below(level, current);
        closed || (!tried(level) && (leaps || !ladder.raises(level, current)))
    };
    let below = ladder
        .levels()
        .rev()
        .filter(|&level| ladder.is_below(level, next));
    below.into_iter().find(passed)
}

/// An untried level below `next`, if a patient's dose has carried the trial
/// further past it than one move could.
fn leapt_level(protocol: &Protocol, snapshot: &Snapshot, next: usize) -> Option<usize> {
    let (ladder, most) = (&protocol.ladder, protocol.rules.max_escalation);
    if ladder.is_partial() || snapshot.treated[next.checked_sub(1)?] > 0 {
        return None;
    }
    let tried = ladder.doses().filter(|&dose| snapshot.treated[dose] > 0);
    let lower = tried.filter(|&dose| ladder.is_below(dose, next));
    let nearest = lower.max_by_key(|&dose| ladder.height(dose))?;
    let from_start = next <= protocol.start_level;
    (!from_start && !ladder.reaches(nearest, next, most, 0)).then(|| next - 1)
}
