//! What a protocol fixes, apart from its statistical model.

use super::ladder::Ladder;
use super::settings::{Efficacy, Rules};

#[derive(Clone, Debug)]
pub struct Protocol {
    pub ladder: Ladder,
    pub target: f64,
    /// How long each patient is watched for a DLT.
    pub window: f64,
    pub start_level: usize,
    /// By dose.
    pub cohort_sizes: Vec<usize>,
    /// The most that a cohort has until the first DLT.
    pub run_in_size: Option<usize>,
    pub max_n: Option<usize>,
    /// Whether accrual waits until no outcome is pending.
    pub awaits_outcomes: bool,
    /// Whether the model has no estimate until outcomes of both kinds are known.
    pub has_start_up: bool,
    pub rules: Rules,
    pub efficacy: Option<Efficacy>,
    pub n_groups: usize,
    /// Decide as version 0.1.0 did, faults included, so that a simulation which
    /// it stored still gives its own patients.
    pub as_first_release: bool,
}

impl Protocol {
    pub fn n_levels(&self) -> usize {
        self.ladder.n_levels()
    }

    /// The model has a rate for each dose in each group.
    pub fn n_cells(&self) -> usize {
        self.n_groups * self.ladder.doses().len()
    }

    #[inline]
    pub fn cell(&self, group: usize, dose: usize) -> usize {
        group * self.ladder.doses().len() + dose
    }

    /// Whether ties between levels of no known order are settled evenly.
    pub fn treats_agents_alike(&self) -> bool {
        self.ladder.is_partial() && !self.as_first_release
    }

    /// The DLT rate that the safety stops guard against.
    pub fn stop_limit(&self) -> f64 {
        self.rules.stop_limit.unwrap_or(self.target)
    }

    /// Every rate that a rule compares a level's DLT rate with.
    pub fn limits(&self) -> Vec<f64> {
        let mut limits = vec![self.stop_limit()];
        limits.extend(self.rules.overdose.map(|control| control.limit));
        limits.extend(self.rules.target_interval.into_iter().flatten());
        limits.sort_unstable_by(f64::total_cmp);
        limits.dedup();
        limits
    }

    /// How many more patients the trial may take, given those who count.
    pub fn room(&self, counted: usize) -> usize {
        self.max_n
            .map_or(usize::MAX, |max_n| max_n.saturating_sub(counted))
    }

    pub fn cohort_size(&self, level: usize, after_dlt: bool) -> usize {
        let run_in = self.run_in_size.filter(|_| !after_dlt);
        self.cohort_sizes[level].min(run_in.unwrap_or(usize::MAX))
    }

    pub fn first_cohort_size(&self) -> usize {
        self.cohort_size(self.start_level, false)
    }
}
