//! The levels that may be neither given nor selected, and why.

use super::counts::too_toxic;
use super::decision::{Grounds, Rule};
use super::judge::Judge;
use crate::design::Design;
use crate::ladder::Levels;
use crate::posterior::Evidence;
use crate::snapshot::Snapshot;

pub(super) struct Forbidden<'a> {
    design: &'a Design,
    snapshot: &'a Snapshot,
    /// Closed by the committee or ruled out by counts.
    barred: Levels,
    /// Forbidden by the posterior, which pending outcomes may yet move.
    overdosing: Levels,
}

impl<'a> Forbidden<'a> {
    pub fn new(design: &'a Design, snapshot: &'a Snapshot, judge: &Judge<impl Evidence>) -> Self {
        let mut forbidden = Self {
            design,
            snapshot,
            barred: snapshot.closed_levels,
            overdosing: Levels::default(),
        };
        let ladder = &design.ladder;
        if design.rules.eliminate_prob.is_some() || !snapshot.closed_levels.is_empty() {
            for level in ladder.levels() {
                if forbidden.bars_upward(level).is_some() {
                    let above = ladder.levels().filter(|&l| !ladder.raises(l, level));
                    forbidden.barred = forbidden.barred.iter().chain(above).collect();
                }
            }
        }
        // The protocol chooses the first dose, so the posterior has no say.
        if design.rules.overdose.is_some() && snapshot.n_treated > 0 {
            let overdoses = |&level: &usize| forbidden.overdose(level, judge).is_some();
            forbidden.overdosing = ladder.levels().filter(overdoses).collect();
        }
        forbidden
    }

    #[inline]
    pub fn allows(&self, level: usize) -> bool {
        !self.barred.contains(level) && !self.overdosing.contains(level)
    }

    #[inline]
    pub fn levels(&self) -> Levels {
        self.barred.iter().chain(self.overdosing.iter()).collect()
    }

    /// The lowest level that pending outcomes could still leave usable.
    pub fn lowest_unbarred(&self) -> Option<usize> {
        let mut levels = self.design.ladder.in_turn(self.snapshot.lead);
        levels.find(|&level| !self.barred.contains(level))
    }

    /// Why a level is forbidden, if it is.
    pub fn grounds(&self, level: usize, judge: &Judge<impl Evidence>) -> Option<Grounds> {
        if self.snapshot.closed_levels.contains(level) {
            return Some(Grounds {
                level: Some(level),
                ..Rule::Closed.into()
            });
        }
        if self.barred.contains(level) {
            let ladder = &self.design.ladder;
            let mut up_to = ladder.levels().filter(|&l| !ladder.raises(level, l));
            return up_to.find_map(|lower| self.bars_upward(lower));
        }
        let overdosing = self.overdosing.contains(level);
        overdosing.then(|| self.overdose(level, judge))?
    }

    /// Why a level's counts rule out itself and every level above it.
    fn bars_upward(&self, level: usize) -> Option<Grounds> {
        let (design, snapshot) = (self.design, self.snapshot);
        if snapshot.closed_levels.contains(level) && snapshot.exceeds(level, design.target) {
            let rate = f64::from(snapshot.dlts[level]) / f64::from(snapshot.known(level));
            return Some(Grounds::new(Rule::AboveClosed, level, rate));
        }
        let chance = too_toxic(snapshot, level, design.target, design.rules.eliminate_prob?)?;
        Some(Grounds::new(Rule::Eliminated, level, chance))
    }

    fn overdose(&self, level: usize, judge: &Judge<impl Evidence>) -> Option<Grounds> {
        let control = self.design.rules.overdose?;
        let chance = judge.excess(level, control.limit, control.max_probability)?;
        Some(Grounds::new(Rule::Overdose, level, chance))
    }
}
