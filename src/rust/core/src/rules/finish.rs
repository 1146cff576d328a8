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

    pub(super) fn finish(&self, grounds: Grounds, best: usize) -> Decision {
        let held_by = self.first_between(best, self.model_level, |l| self.prohibition(l));
        let too_few = Grounds::new(Rule::MinAtMtd, best, self.snapshot.known(best).into());
        let eligible = |level: usize| self.is_allowed(level) && self.is_tried(level);
        let decision = if self.snapshot.n_pending > 0 {
            Decision::new(Action::Wait, grounds).selecting(Some(best))
        } else if let Some(mtd) = self.judge.best_up_to(best, eligible) {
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
