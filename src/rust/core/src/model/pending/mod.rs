//! What partly followed patients add to the likelihood.

pub(crate) mod algebra;
mod gamma_nodes;
mod plan;
mod sweep;
mod tite;

use super::{Method, Outcome};
use crate::error::Result;
use crate::model::hazard::{self, Gamma};
use crate::numerics::real::Real;
use crate::trial::tally::Tally;
use algebra::Weight;
pub use gamma_nodes::Accuracy;
use plan::Plan;
pub(crate) use sweep::Scratch;

/// Patients who share a level and a follow-up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Group {
    pub level: usize,
    pub followup: f64,
    pub awaited: bool,
    pub size: usize,
}

/// The partly followed patients of one snapshot, prepared once and then
/// evaluated at many values of `a`, under any working model.
#[derive(Clone, Debug, Default)]
pub struct Pending<T = f64> {
    /// Longest follow-up first.
    pub(crate) groups: Vec<Group>,
    /// Updated with the observed DLTs; empty unless the method is DA.
    pub(crate) hazards: Vec<Gamma>,
    /// One minus each group's weight; empty if the method is DA.
    pub(crate) survival: Vec<f64>,
    dlt_times: Vec<f64>,
    accuracy: Accuracy,
    plan: Plan<T>,
}

impl Pending {
    pub fn new(outcome: &Outcome, tally: &Tally) -> Result<Self> {
        let mut pending = Self::default();
        pending.prepare(outcome, tally, Accuracy::default())?;
        Ok(pending)
    }
}

impl<T: Real> Pending<T> {
    pub(crate) fn prepare(
        &mut self,
        outcome: &Outcome,
        tally: &Tally,
        accuracy: Accuracy,
    ) -> Result<()> {
        self.merge_ties(tally);
        self.accuracy = accuracy;
        if matches!(outcome.method, Method::Da | Method::Em) {
            hazard::update(&mut self.hazards, &outcome.hazard_prior, &tally.event_times);
            return self.plan();
        }
        if outcome.method == Method::Tite {
            self.dlt_times.clone_from(&tally.event_times);
            self.dlt_times.sort_unstable_by(f64::total_cmp);
        }
        self.survival.clear();
        for index in 0..self.groups.len() {
            let weight = self.weight(outcome, self.groups[index].followup);
            self.survival.push(1.0 - weight);
        }
        Ok(())
    }

    /// How much a patient with no DLT by `followup` counts as having none.
    pub fn weight(&self, outcome: &Outcome, followup: f64) -> f64 {
        match outcome.method {
            _ if followup >= 1.0 => 1.0,
            Method::Da | Method::Em => 1.0 - hazard::expected_survival(&self.hazards, followup),
            Method::Tite => tite::adaptive_weight(&self.dlt_times, followup),
            Method::TiteLinear => tite::joined_weight(&outcome.weights, followup),
            Method::Observed | Method::Complete => 0.0,
        }
    }

    /// The share of DLTs seen by `followup`, were each hazard at its mean.
    pub fn onset(&self, followup: f64) -> f64 {
        1.0 - hazard::survival_at_means(&self.hazards, followup)
    }

    /// Whether the likelihood is the same with or without these patients.
    pub(crate) fn is_uninformative(&self) -> bool {
        self.groups.is_empty()
            || (self.hazards.is_empty() && self.survival.iter().all(|&s| s == 1.0))
    }

    pub(crate) fn sums_imputations(&self) -> bool {
        !self.hazards.is_empty()
    }

    /// A bound on the likelihood's error, from quadrature and from rounding.
    pub(crate) fn relative_error(&self) -> f64 {
        self.plan.relative_error + T::ERROR * self.plan.stages.len() as f64
    }

    /// A copy with one patient of a group taken out.
    pub(crate) fn without_one_of(&self, group: usize) -> Result<Self> {
        let mut copy = self.clone();
        copy.groups[group].size -= 1;
        if copy.sums_imputations() {
            copy.plan()?;
        }
        Ok(copy)
    }

    /// A copy with one hazard's shape raised, which gives that hazard's moments.
    pub(crate) fn with_shape_raised(&self, interval: usize, by: f64) -> Result<Self> {
        let mut copy = self.clone();
        copy.hazards[interval].shape += by;
        copy.plan()?;
        Ok(copy)
    }

    /// The sum over all imputations. `chances` gives the probability of a DLT
    /// and of none for one patient of a group.
    #[inline(always)]
    pub(crate) fn likelihood<W: Weight<Real = T>>(
        &self,
        chances: impl Fn(&Group) -> (W, W),
        scratch: &mut Scratch<W>,
    ) -> W {
        if self.sums_imputations() {
            return self.plan.sweep(&self.groups, chances, scratch);
        }
        let mut product = W::from_value(1.0);
        for (group, &survival) in self.groups.iter().zip(&self.survival) {
            let (dlt, clear) = chances(group);
            let each = clear.plus(&dlt.times(&W::from_value(survival)));
            for _ in 0..group.size {
                product = product.times(&each).floored();
            }
        }
        product
    }

    fn plan(&mut self) -> Result<()> {
        plan::make(&mut self.plan, &self.groups, &self.hazards, self.accuracy)
    }

    fn merge_ties(&mut self, tally: &Tally) {
        self.groups.clear();
        self.groups
            .extend(tally.partial.iter().map(|patient| Group {
                level: patient.level,
                followup: patient.followup,
                awaited: patient.awaited,
                size: 1,
            }));
        let key = |group: &Group| (!group.followup.to_bits(), group.level, group.awaited);
        self.groups.sort_unstable_by_key(key);
        self.groups.dedup_by(|next, kept| {
            let tied = key(next) == key(kept);
            kept.size += usize::from(tied);
            tied
        });
    }
}
