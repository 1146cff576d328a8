//! Response-adaptive randomisation among the admissible levels.

use super::best_dose::Aim;
use super::decision::{Action, Decision, Rule};
use super::precedence::Case;
use crate::trial::evidence::Evidence;

impl<E: Evidence> Case<'_, E> {
    /// Each level's share goes by its response estimate, and passes to the level
    /// that a move `toward` it may reach. A level with no room for more pending
    /// patients has none. `None` if no level has room.
    pub(super) fn randomise(
        &self,
        aim: &Aim<E>,
        current: usize,
        toward: impl Fn(usize) -> Option<usize>,
    ) -> Option<Decision> {
        let most = self.protocol.rules.max_pending.unwrap_or(u32::MAX);
        let has_room = |&level: &usize| self.snapshot.dlt.pending[level] < most;
        let (mut chances, mut error) = (vec![0.0; self.protocol.n_levels()], 0.0);
        for wanted in aim.admissible.iter() {
            if let Some(level) = toward(wanted).filter(has_room) {
                let rate = aim.response.rate(wanted);
                chances[level] += rate.value.max(f64::MIN_POSITIVE);
                error += rate.error;
            }
        }
        let total: f64 = chances.iter().sum();
        let lowest = chances.iter().position(|&chance| chance > 0.0)?;
        let highest = chances.iter().rposition(|&chance| chance > 0.0)?;
        chances.iter_mut().for_each(|chance| *chance /= total);
        let drawn = self.snapshot.draw.map(|draw| {
            let mut so_far = 0.0;
            let mut passed = (lowest..highest).filter(|&level| {
                so_far += chances[level];
                self.judge.doubt_if((draw - so_far).abs() < error / total);
                draw < so_far
            });
            passed.next().unwrap_or(highest)
        });
        let next_level = drawn.or((lowest == highest).then_some(lowest));
        let action = next_level.map_or(Action::Randomise, |next| self.direction(current, next));
        Some(Decision {
            next_level,
            chances,
            ..Decision::new(action, Rule::Randomised)
        })
    }
}
