//! The best dose: of the levels that are safe enough, the one that works best
//! (Wages and Tait 2015). The levels must have one order.

use super::decision::{Action, Decision, Grounds, Rule};
use super::escalation;
use super::precedence::Case;
use crate::trial::evidence::{Evidence, TIE};
use crate::trial::ladder::Levels;
use crate::trial::settings::Efficacy;

/// With this many known outcomes at the best dose, the trial has settled there.
const SETTLED_FROM: u32 = 9;

/// What the evidence on response makes the trial aim at.
pub(super) struct Aim<'a, E> {
    pub response: &'a E,
    pub efficacy: Efficacy,
    pub admissible: Levels,
    pub best: usize,
    pub randomises: bool,
}

impl<E: Evidence> Aim<'_, E> {
    /// The level at which the trial may finish early.
    pub fn settled_on(&self) -> Option<usize> {
        (!self.randomises).then_some(self.best)
    }
}

/// A level that a move may not reach, the rule that says so, and whether that
/// rule would have the trial wait.
#[derive(Clone, Copy)]
struct Barrier {
    level: usize,
    grounds: Grounds,
    wait: bool,
}

impl<'a, E: Evidence> Case<'a, E> {
    /// If no allowed level's estimate is within the target, the lowest serves.
    pub(super) fn aim_by(&self, response: &'a E) -> Option<Aim<'a, E>> {
        let efficacy = self.protocol.efficacy?;
        let mut allowed = self
            .protocol
            .ladder
            .levels()
            .filter(|&l| self.is_allowed(l));
        let lowest = allowed.next()?;
        let safe = allowed.filter(|&level| self.judge.is_within_target(level));
        let admissible: Levels = safe.chain([lowest]).collect();
        self.judge.doubt_if(response.model_in_doubt());
        // The authors' program randomises one patient more than it says.
        let n_randomise = efficacy.n_randomise + usize::from(efficacy.as_published);
        Some(Aim {
            response,
            efficacy,
            admissible,
            best: self.most_effective(response, admissible.iter())?,
            randomises: self.snapshot.n_counted < n_randomise,
        })
    }

    pub(super) fn describe_aim(&self, aim: &Aim<E>, decision: &mut Decision) {
        let (snapshot, min_rate) = (self.snapshot, aim.efficacy.min_rate);
        (decision.model_level, decision.admissible) = (Some(aim.best), aim.admissible);
        if !matches!(decision.action, Action::Stop | Action::Complete) {
            decision.best_level = Some(aim.best);
        }
        decision.low_response = decision.best_level.and_then(|level| {
            let rate = aim.response.rate(level);
            self.judge
                .doubt_if((rate.value - min_rate).abs() < rate.error);
            let low = rate.value < min_rate || snapshot.response.events[level] == 0;
            low.then_some((level, rate.value))
        });
        let settled = |&best: &usize| !aim.randomises && snapshot.known(best) >= SETTLED_FROM;
        let above = decision.best_level.filter(settled).map(|best| best + 1);
        decision.unexplored =
            above.filter(|&l| aim.admissible.contains(l) && snapshot.treated[l] == 0);
    }

    /// The lowest, in a tie.
    fn most_effective(
        &self,
        response: &E,
        levels: impl Iterator<Item = usize> + Clone,
    ) -> Option<usize> {
        let better = |level, best| response.rate(level).value > response.rate(best).value + TIE;
        let best = (levels.clone()).reduce(|best, l| if better(l, best) { l } else { best })?;
        let mut rivals = levels.map(|level| response.rate(level));
        let in_doubt = rivals.any(|rate| rate.may_swap_with(response.rate(best)));
        self.judge.doubt_if(in_doubt);
        Some(best)
    }

    /// The selection at the end. The authors' program selects its next move.
    pub(super) fn final_dose(
        &self,
        aim: &Aim<E>,
        eligible: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let eligible: Levels = aim.admissible.iter().filter(|&l| eligible(l)).collect();
        let best = self.most_effective(aim.response, eligible.iter())?;
        let current = self
            .snapshot
            .current_level
            .filter(|_| aim.efficacy.as_published);
        let reached = current.map(|current| self.within_reach(current, best));
        reached.filter(|&l| eligible.contains(l)).or(Some(best))
    }

    /// Each level above the current one, after the dose just below it.
    fn steps_up(&self, current: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let ladder = &self.protocol.ladder;
        let above = ladder.levels().filter(move |&l| ladder.raises(current, l));
        above.scan(current, |from, to| Some((std::mem::replace(from, to), to)))
    }

    /// The first level beyond one move, whatever the outcomes so far.
    fn out_of_reach(&self, current: usize) -> Option<Barrier> {
        let (protocol, treated) = (self.protocol, &self.snapshot.treated);
        let as_published = protocol.efficacy.is_some_and(|e| e.as_published);
        let most = match as_published && treated.contains(&0) {
            true => 1,
            false => protocol.rules.max_escalation,
        };
        self.steps_up(current).find_map(|(from, level)| {
            let grounds = if from != current && treated[from] == 0 {
                Grounds::new(Rule::Untried, from, 0.0)
            } else if !protocol.ladder.reaches(current, level, most, 0) {
                Rule::Model.into()
            } else {
                return None;
            };
            Some(Barrier {
                level,
                grounds,
                wait: false,
            })
        })
    }

    pub(super) fn within_reach(&self, current: usize, wanted: usize) -> usize {
        let limit = self.out_of_reach(current);
        limit.map_or(wanted, |limit| wanted.min(limit.level - 1))
    }

    /// A rule that holds back an escalation does so at every level on the way.
    fn first_barrier(&self, current: usize) -> Option<Barrier> {
        let cap = escalation::dose_cap(self.protocol, self.snapshot);
        let by_rule = self.steps_up(current).find_map(|(from, level)| {
            let block = escalation::block(self.protocol, self.snapshot, from);
            let block = block.map(|block| (block.grounds, block.wait));
            let (grounds, wait) = block.or(self.over_cap(cap, level).map(|cap| (cap, false)))?;
            Some(Barrier {
                level,
                grounds,
                wait,
            })
        });
        let barriers = self.out_of_reach(current).into_iter().chain(by_rule);
        barriers.min_by_key(|barrier| barrier.level)
    }

    /// The next level, or the chances of each.
    pub(super) fn assign(&self, aim: &Aim<E>, current: usize) -> Decision {
        let barrier = self.first_barrier(current);
        let held = barrier.filter(|barrier| barrier.level <= aim.best);
        let grounds = held.map_or(Rule::Model.into(), |barrier| barrier.grounds);
        let toward = |wanted: usize| {
            let passable = |&l: &usize| l <= wanted && barrier.map_or(true, |b| l < b.level);
            aim.admissible.iter().filter(passable).last()
        };
        let Some(next) = toward(aim.best) else {
            if self.protocol.ladder.is_below(current, 0) {
                return Decision::new(Action::Wait, grounds);
            }
            return self.nowhere_to_go(self.prohibition(current).unwrap_or(grounds), None);
        };
        let diverts = |barrier: &Barrier| aim.admissible.iter().any(|l| l >= barrier.level);
        match aim.randomises.then(|| self.randomise(aim, current, toward)) {
            Some(Some(decision)) => Decision {
                held_by: (barrier.filter(diverts).map(|barrier| barrier.grounds))
                    .filter(|grounds| grounds.rule != Rule::Model),
                ..decision
            },
            _ if held.is_some_and(|barrier| barrier.wait && barrier.level == current + 1) => {
                Decision::new(Action::Wait, grounds)
            }
            _ => Decision::new(self.direction(current, next), grounds).treating(next),
        }
    }
}
