//! Everything that is fixed before a trial opens.

use crate::error::{Error, Result};
use crate::hazard::Gamma;
use crate::ladder::{Ladder, Levels};
use crate::model::WorkingModel;
use crate::rules::Rules;
use crate::snapshot::Snapshot;

/// How pending patients enter the likelihood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Da,
    Tite,
    TiteLinear,
    Observed,
    Complete,
}

#[derive(Clone, Debug)]
pub struct Design {
    pub ladder: Ladder,
    pub models: Vec<WorkingModel>,
    /// Use the most probable working model alone, not the mixture.
    pub select_model: bool,
    /// Estimate each rate at the posterior mean of `a`, not by its own mean.
    pub plug_in: bool,
    pub prior_var: f64,
    pub hazard_prior: Vec<Gamma>,
    pub method: Method,
    pub target: f64,
    pub window: f64,
    pub start_level: usize,
    pub cohort_size: usize,
    pub max_n: Option<usize>,
    pub rules: Rules,
    /// Decide as version 0.1.0 did, faults included, so that a simulation which
    /// it stored still gives its own patients.
    pub as_first_release: bool,
}

impl Design {
    pub fn n_levels(&self) -> usize {
        self.ladder.n_levels()
    }

    /// Whether ties between cells of a grid are settled evenly for both agents.
    pub fn treats_agents_alike(&self) -> bool {
        self.ladder.is_grid() && !self.as_first_release
    }

    /// The DLT rate that the safety stops guard against.
    pub fn stop_limit(&self) -> f64 {
        self.rules.stop_limit.unwrap_or(self.target)
    }

    /// How many more patients the trial may take, given those who count.
    pub fn room(&self, counted: usize) -> usize {
        self.max_n
            .map_or(usize::MAX, |max_n| max_n.saturating_sub(counted))
    }

    /// A whole cohort, or what is left of the first one or of the sample size.
    pub fn next_cohort_size(&self, snapshot: &Snapshot) -> usize {
        let size = match self.cohort_size.checked_sub(snapshot.n_treated) {
            Some(left @ 1..) => left,
            _ => self.cohort_size,
        };
        size.min(self.room(snapshot.n_counted))
    }

    /// Guards the assumptions that indexing and termination rest on.
    pub fn checked(self) -> Result<Self> {
        let positive = |x: f64| x.is_finite() && x > 0.0;
        let fits = |model: &WorkingModel| model.scales.len() == self.n_levels();
        let proper = |gamma: &Gamma| positive(gamma.shape) && positive(gamma.rate);
        let sound = !self.models.is_empty()
            && self.models.iter().all(fits)
            && !self.hazard_prior.is_empty()
            && self.hazard_prior.iter().all(proper)
            && positive(self.prior_var)
            && positive(self.window)
            && self.n_levels() <= Levels::CAPACITY
            && self.start_level < self.n_levels()
            && self.cohort_size > 0;
        sound.then_some(self).ok_or(Error::Invalid("`design`"))
    }
}
