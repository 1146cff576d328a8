//! Who chooses the doses in a simulated trial.

use crate::analysis::Design;
use crate::analysis::{Decider, Grids};
use crate::comparators::{boin::Boin, boin12::Boin12, three_plus_three};
use crate::error::{Error, Result};
use crate::model::Method;
use crate::rules::{awaits_all_outcomes, Action, Decision, Rule};
use crate::trial::records::Patient;
use crate::trial::snapshot::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Approach {
    Crm(Method),
    ThreePlusThree,
    Boin,
    TiteBoin,
    Boin12,
    /// Sees every patient's outcome at every level (O'Quigley, Paoletti and
    /// Maccario 2002), so it runs no trial.
    Benchmark,
}

/// An approach with what it can work out before any trial.
pub struct Policy {
    pub(super) approach: Approach,
    pub(super) design: Design,
    pub(super) max_n: usize,
    grids: Grids,
    boin: Option<Boin>,
    boin12: Option<Boin12>,
}

impl Policy {
    pub fn new(design: &Design, approach: Approach) -> Result<Self> {
        let mut design = design.clone();
        let max_n = design.protocol.max_n.ok_or(Error::Invalid("`max_n`"))?;
        let (mut boin, mut boin12) = (None, None);
        match approach {
            Approach::Crm(method) => design.set_method(method),
            Approach::ThreePlusThree => {
                design.set_method(Method::Complete);
                design
                    .protocol
                    .cohort_sizes
                    .fill(three_plus_three::COHORT_SIZE);
                design.protocol.run_in_size = None;
                design.protocol.max_n = None;
            }
            Approach::Boin | Approach::TiteBoin => {
                design.set_method(match approach {
                    Approach::Boin => Method::Complete,
                    _ => Method::TiteLinear,
                });
                boin = Some(Boin::new(design.protocol.target, max_n));
            }
            Approach::Boin12 => {
                design.set_method(Method::Complete);
                let efficacy = design
                    .protocol
                    .efficacy
                    .ok_or(Error::Invalid("`efficacy`"))?;
                boin12 = Some(Boin12::new(design.protocol.target, efficacy.min_rate));
            }
            Approach::Benchmark => {}
        }
        let (n_levels, rules) = (design.protocol.n_levels(), &mut design.protocol.rules);
        if !matches!(approach, Approach::Crm(_)) {
            (rules.backfill_per_level, rules.backfill_total) = (None, None);
        }
        let by_levels = rules.backfill_per_level.map(|cap| cap * n_levels as u32);
        let most_backfill = by_levels.into_iter().chain(rules.backfill_total).min();
        Ok(Self {
            approach,
            design,
            max_n,
            grids: Grids::new(max_n + most_backfill.unwrap_or(0) as usize),
            boin,
            boin12,
        })
    }

    pub(super) fn decider(&self) -> Decider<'_> {
        Decider::new(&self.design, &self.grids)
    }

    /// While all outcomes are awaited no analysis takes place, unless backfill
    /// needs one, so the last cohort is always followed to its end.
    pub(super) fn decide(
        &self,
        decider: &mut Decider,
        snapshot: &Snapshot,
        patients: &[Patient],
    ) -> Result<Decision> {
        let design = &self.design;
        let start = design.protocol.start_level;
        if !snapshot.has_begun() {
            return Ok(Decision::new(Action::Start, Rule::StartLevel).treating(start));
        }
        let current = snapshot.current_level.unwrap_or(start);
        let may_backfill =
            design.protocol.rules.backfills() && design.protocol.room(snapshot.n_counted) > 0;
        if !may_backfill && awaits_all_outcomes(&design.protocol, snapshot) {
            return Ok(Decision::new(Action::Wait, Rule::AllOutcomes));
        }
        if let Some(boin12) = &self.boin12 {
            return Ok(boin12.decide(&design.protocol, snapshot, patients, current));
        }
        match (&self.boin, self.approach) {
            (Some(boin), approach) => Ok(boin.decide(
                &design.protocol,
                snapshot,
                current,
                approach == Approach::TiteBoin,
            )),
            (None, Approach::ThreePlusThree) => Ok(three_plus_three::decide(snapshot, current)),
            (None, _) => decider.decide(snapshot),
        }
    }

    /// The size planned for the next cohort, and the size that it can have.
    /// `drawn` replaces the plan, except in the first cohort and the run-in.
    pub(super) fn cohort_size(
        &self,
        snapshot: &Snapshot,
        level: usize,
        drawn: Option<usize>,
    ) -> (usize, usize) {
        let protocol = &self.design.protocol;
        let planned = protocol.cohort_size(level, snapshot.has_dlt());
        if self.approach == Approach::ThreePlusThree {
            return (planned, three_plus_three::cohort_size(snapshot, level));
        }
        let varies = snapshot.n_treated > 0 && planned == protocol.cohort_size(level, true);
        let planned = drawn.filter(|_| varies).unwrap_or(planned);
        (planned, snapshot.cut_to_fit(protocol, planned))
    }
}
