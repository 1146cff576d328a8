//! The levels that may be neither given nor selected, and why.

use super::counts::too_toxic;
use super::decision::{Grounds, Rule};
use super::judge::Judge;
use crate::trial::evidence::Evidence;
use crate::trial::ladder::Levels;
use crate::trial::protocol::Protocol;
use crate::trial::snapshot::Snapshot;

pub(super) struct Forbidden<'a> {
    protocol: &'a Protocol,
    snapshot: &'a Snapshot,
    /// Closed by the committee or ruled out by counts.
    barred: Levels,
    /// Forbidden by the posterior, which pending outcomes may yet move.
    overdosing: Levels,
}

impl<'a> Forbidden<'a> {
    pub fn new(
        protocol: &'a Protocol,
        snapshot: &'a Snapshot,
        judge: &Judge<impl Evidence>,
    ) -> Self {
        let mut forbidden = Self {
            protocol,
            snapshot,
            barred: snapshot.closed_levels,
            overdosing: Levels::default(),
        };
        let ladder = &protocol.ladder;
        if protocol.rules.eliminate_prob.is_some() || !snapshot.closed_levels.is_empty() {
            for level in ladder.doses() {
                if forbidden.bars_upward(level).is_some() {
                    let above = ladder.doses().filter(|&l| !ladder.raises(l, level));
                    forbidden.barred = forbidden.barred.union(above.collect());
                }
            }
        }
        // The protocol chooses the first dose, so the posterior has no say.
        if protocol.rules.overdose.is_some() && snapshot.has_begun() {
            let overdoses = |&level: &usize| {
                // The lowest level must stay open to a trial that has to step down.
                (level > 0 || snapshot.model_may_judge(protocol, 0))
                    && forbidden.overdose(level, judge).is_some()
            };
            forbidden.overdosing = ladder.levels().filter(overdoses).collect();
        }
        forbidden
    }

    #[inline]
    pub fn allows(&self, level: usize) -> bool {
        !self.levels().contains(level)
    }

    pub fn overdoses(&self, level: usize) -> bool {
        self.overdosing.contains(level)
    }

    #[inline]
    pub fn levels(&self) -> Levels {
        self.barred.union(self.overdosing)
    }

    /// The lowest level that pending outcomes could still leave usable.
    pub fn lowest_unbarred(&self) -> Option<usize> {
        let mut levels = self.protocol.ladder.in_turn(self.snapshot.lead);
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
            let ladder = &self.protocol.ladder;
            let mut up_to = ladder.doses().filter(|&l| !ladder.raises(level, l));
            return up_to.find_map(|lower| self.bars_upward(lower));
        }
        let overdosing = self.overdosing.contains(level);
        overdosing.then(|| self.overdose(level, judge))?
    }

    /// Why a level's counts rule out itself and every level above it.
    fn bars_upward(&self, level: usize) -> Option<Grounds> {
        let (protocol, snapshot) = (self.protocol, self.snapshot);
        if snapshot.closed_levels.contains(level) && snapshot.exceeds(level, protocol.target) {
            let rate = f64::from(snapshot.dlt.events[level]) / f64::from(snapshot.known(level));
            return Some(Grounds::new(Rule::AboveClosed, level, rate));
        }
        let chance = too_toxic(
            snapshot,
            level,
            protocol.target,
            protocol.rules.eliminate_prob?,
        )?;
        Some(Grounds::new(Rule::Eliminated, level, chance))
    }

    pub fn overdose(&self, level: usize, judge: &Judge<impl Evidence>) -> Option<Grounds> {
        let control = self.protocol.rules.overdose?;
        let chance = judge.excess(level, control.limit, control.max_probability)?;
        Some(Grounds::new(Rule::Overdose, level, chance))
    }
}
