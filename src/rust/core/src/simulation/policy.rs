//! Who chooses the doses in a simulated trial.

use crate::comparators::{boin::Boin, three_plus_three};
use crate::design::{Design, Method};
use crate::error::{Error, Result};
use crate::posterior::decider::Decider;
use crate::posterior::grid::Tables;
use crate::rules::{awaits_all_outcomes, Action, Decision, Rule};
use crate::snapshot::Snapshot;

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
    tables: Option<Tables>,
    boin: Option<Boin>,
}

impl Policy {
    pub fn new(design: &Design, approach: Approach) -> Result<Self> {
        let mut design = design.clone();
        let max_n = design.max_n.ok_or(Error::Invalid("`max_n`"))?;
        let (mut tables, mut boin) = (None, None);
        match approach {
            Approach::Crm(method) => {
                design.method = method;
                tables = Tables::new(&design, max_n);
            }
            Approach::ThreePlusThree => {
                design.method = Method::Complete;
                design.cohort_size = three_plus_three::COHORT_SIZE;
                design.max_n = None;
            }
            Approach::Boin | Approach::TiteBoin => {
                design.method = match approach {
                    Approach::Boin => Method::Complete,
                    _ => Method::TiteLinear,
                };
                boin = Some(Boin::new(design.target, max_n));
            }
            Approach::Benchmark => {}
        }
        Ok(Self {
            approach,
            design,
            max_n,
            tables,
            boin,
        })
    }

    pub(super) fn decider(&self) -> Decider<'_> {
        Decider::new(&self.design, self.tables.as_ref())
    }

    /// While all outcomes are awaited no analysis takes place, so the last
    /// cohort is always followed to its end.
    pub(super) fn decide(&self, decider: &mut Decider, snapshot: &Snapshot) -> Result<Decision> {
        let design = &self.design;
        let Some(current) = snapshot.current_level else {
            return Ok(Decision::new(Action::Start, Rule::StartLevel).treating(design.start_level));
        };
        if awaits_all_outcomes(design, snapshot) {
            return Ok(Decision::new(Action::Wait, Rule::AllOutcomes));
        }
        match (&self.boin, self.approach) {
            (Some(boin), approach) => {
                Ok(boin.decide(design, snapshot, current, approach == Approach::TiteBoin))
            }
            (None, Approach::ThreePlusThree) => Ok(three_plus_three::decide(snapshot, current)),
            (None, _) => decider.decide(snapshot),
        }
    }

    pub(super) fn cohort_size(&self, snapshot: &Snapshot, level: usize) -> usize {
        if self.approach == Approach::ThreePlusThree {
            return three_plus_three::cohort_size(snapshot, level);
        }
        self.design.next_cohort_size(snapshot)
    }
}
