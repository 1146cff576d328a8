//! Who chooses the doses in a simulated trial.

use crate::analysis::Design;
use crate::analysis::{Decider, Grids};
use crate::comparators::{boin::Boin, three_plus_three};
use crate::error::{Error, Result};
use crate::model::Method;
use crate::rules::{awaits_all_outcomes, Action, Decision, Rule};
use crate::trial::snapshot::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Approach {
    Crm(Method),
    ThreePlusThree,
    Boin,
    TiteBoin,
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
}

impl Policy {
    pub fn new(design: &Design, approach: Approach) -> Result<Self> {
        let mut design = design.clone();
        let max_n = design.protocol.max_n.ok_or(Error::Invalid("`max_n`"))?;
        let mut boin = None;
        match approach {
            Approach::Crm(method) => design.set_method(method),
            Approach::ThreePlusThree => {
                design.set_method(Method::Complete);
                design.protocol.cohort_size = three_plus_three::COHORT_SIZE;
                design.protocol.max_n = None;
            }
            Approach::Boin | Approach::TiteBoin => {
                design.set_method(match approach {
                    Approach::Boin => Method::Complete,
                    _ => Method::TiteLinear,
                });
                boin = Some(Boin::new(design.protocol.target, max_n));
            }
            Approach::Benchmark => {}
        }
        Ok(Self {
            approach,
            design,
            max_n,
            grids: Grids::new(max_n),
            boin,
        })
    }

    pub(super) fn decider(&self) -> Decider<'_> {
        Decider::new(&self.design, &self.grids)
    }

    /// While all outcomes are awaited no analysis takes place, so the last
    /// cohort is always followed to its end.
    pub(super) fn decide(&self, decider: &mut Decider, snapshot: &Snapshot) -> Result<Decision> {
        let design = &self.design;
        let Some(current) = snapshot.current_level else {
            return Ok(Decision::new(Action::Start, Rule::StartLevel)
                .treating(design.protocol.start_level));
        };
        if awaits_all_outcomes(&design.protocol, snapshot) {
            return Ok(Decision::new(Action::Wait, Rule::AllOutcomes));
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

    pub(super) fn cohort_size(&self, snapshot: &Snapshot, level: usize) -> usize {
        if self.approach == Approach::ThreePlusThree {
            return three_plus_three::cohort_size(snapshot, level);
        }
        snapshot.next_cohort_size(&self.design.protocol)
    }
}
