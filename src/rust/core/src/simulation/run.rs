//! Many trials, on many threads, with results that do not depend on how many.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rayon::prelude::*;

use super::{Conditions, Ending, Policy, Scenario, Simulator};
use crate::error::{Error, Result};

/// Lets another thread watch and stop a run.
#[derive(Debug, Default)]
pub struct Progress {
    pub trials_done: AtomicU64,
    pub cancelled: AtomicBool,
}

/// Every policy under every scenario, on the same virtual patients.
pub struct Study {
    pub policies: Vec<Policy>,
    pub scenarios: Vec<Scenario>,
    pub conditions: Conditions,
    pub seed: u64,
}

/// Patients, DLTs and backfill patients by level, summed over trials. Whole numbers add up to the
/// same in any order.
#[derive(Clone, Debug, PartialEq)]
pub struct Totals(pub Vec<[u64; 3]>);

impl Totals {
    fn merge(mut self, other: Self) -> Self {
        for (total, more) in self.0.iter_mut().zip(other.0) {
            *total = std::array::from_fn(|i| total[i] + more[i]);
        }
        self
    }
}

impl Study {
    /// Outcomes by scenario, then policy, then trial; totals by the first two.
    pub fn run(
        &self,
        trials: Range<u64>,
        threads: usize,
        progress: &Progress,
    ) -> Result<(Vec<Ending>, Vec<Totals>)> {
        // rayon's global pool would hang in a forked process.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|cause| Error::Threads(cause.to_string()))?;
        let n_trials = trials.clone().count().max(1);
        let batch = (n_trials / (32 * threads)).clamp(1, 256);
        let cells = self.scenarios.iter().flat_map(|scenario| {
            let policies = self.policies.iter();
            policies.map(move |policy| (policy, scenario))
        });
        let mut outcomes = vec![Ending::default(); cells.clone().count() * n_trials];
        let run_cell = |(cell, outcomes): ((&Policy, &Scenario), &mut [Ending])| {
            let none = || Totals(vec![[0; 3]; cell.1.truth.len()]);
            let batches = outcomes.par_chunks_mut(batch).enumerate().with_max_len(1);
            let totals = batches.map(|(index, outcomes)| {
                let mut simulator = Simulator::new(cell.0, cell.1, &self.conditions);
                let mut totals = none();
                let first = trials.start + (index * batch) as u64;
                for (trial, outcome) in (first..).zip(outcomes.iter_mut()) {
                    *outcome = simulator.run(self.seed, trial, &progress.cancelled)?;
                    for patient in &simulator.patients {
                        let total = &mut totals.0[patient.level];
                        total[0] += 1;
                        total[1] += u64::from(patient.dlt);
                        total[2] += u64::from(patient.backfill);
                    }
                }
                let done = outcomes.len() as u64;
                progress.trials_done.fetch_add(done, Ordering::Relaxed);
                Ok(totals)
            });
            totals.try_reduce(none, |a, b| Ok(a.merge(b)))
        };
        let work = cells.zip(outcomes.chunks_mut(n_trials));
        let totals = pool.install(|| work.map(run_cell).collect::<Result<_>>())?;
        Ok((outcomes, totals))
    }
}
