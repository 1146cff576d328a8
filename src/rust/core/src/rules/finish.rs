//! When a trial may end, and the MTD that it then selects.

use super::decision::{Action, Decision, Grounds, Rule};
use super::precedence::Case;
use crate::trial::evidence::Evidence;

impl<E: Evidence> Case<'_, E> {
    /// Why the trial may finish early at `best`, which would also be given next.
    pub(super) fn settled(&self, current: usize, best: usize) -> Option<Grounds> {
        let (protocol, snapshot, rules) = (self.protocol, self.snapshot, &self.protocol.rules);
        let patients = self.evaluable(best);
        let by_patients = rules.stop_n.filter(|&stop_n| patients >= stop_n);
        let grounds = match by_patients {
            Some(_) => Grounds::new(Rule::StopN, best, patients.into()),
            None => {
                let bound = rules.stop_target_prob.filter(|_| best == current)?;
                Grounds::new(
                    Rule::StopTarget,
                    best,
                    self.judge.surely_on_target(best, bound)?,
                )
            }
        };
        // More patients may yet eliminate a lowest level that looks too toxic.
        let lower = |level: usize| protocol.ladder.is_below(level, best) && self.is_allowed(level);
        let suspect = rules.eliminate_prob.is_some()
            && snapshot.exceeds(best, protocol.target)
            && !protocol.ladder.levels().any(lower);
        (self.is_tried(best) && snapshot.n_counted >= rules.min_n && !suspect).then_some(grounds)
    }

    pub(super) fn finish(&self, grounds: Grounds, estimate: usize) -> Decision {
        let best = self.aim.as_ref().map_or(estimate, |aim| aim.best);
        let obstacle = |level: usize| self.prohibition(level).or(self.over_mtd(level));
        let held_by = self.first_between(estimate, self.model_level, obstacle);
        let too_few = Grounds::new(Rule::MinAtMtd, best, self.snapshot.known(best).into());
        let eligible = |level: usize| {
            self.is_allowed(level) && self.is_tried(level) && self.over_mtd(level).is_none()
        };
        let decision = if self.snapshot.n_awaited > 0 {
            Decision::new(Action::Wait, grounds).selecting(Some(estimate))
        } else {
            let mtd = self.judge.best_up_to(estimate, eligible);
            let best_level = self.aim.as_ref().map(|aim| self.final_dose(aim, eligible));
            match best_level.unwrap_or(mtd) {
                None => Decision::new(Action::Stop, too_few),
                Some(selected) => {
                    let grounds = if self.is_tried(best) {
                        grounds
                    } else {
                        too_few
                    };
                    let mut decision = Decision::new(Action::Complete, grounds).selecting(mtd);
                    decision.best_level = best_level.flatten();
                    if self.aim.is_none() {
                        decision.tied = self.judge.tied_with(selected, eligible);
                    }
                    decision
                }
            }
        };
        Decision {
            held_by: held_by.filter(|_| self.aim.is_none()),
            ..decision
        }
    }

    /// A level's patients, less those who withdrew.
    fn evaluable(&self, level: usize) -> u32 {
        match self.protocol.as_first_release {
            true => self.snapshot.treated[level],
            false => self.snapshot.followed(level),
        }
    }

    /// Whether a level has, or will have, the known outcomes that an MTD needs.
    fn is_tried(&self, level: usize) -> bool {
        self.evaluable(level) >= self.protocol.rules.min_at_mtd
    }
}
