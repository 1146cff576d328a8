//! Many trials, on many threads, with results that do not depend on how many.

use std::ops::Range;

use rayon::prelude::*;

use super::{Conditions, Ending, Policy, Scenario, Simulator};
use crate::error::{Error, Result};
use crate::progress;

/// Every policy under every scenario, on the same virtual patients.
pub struct Study {
    pub policies: Vec<Policy>,
    /// One for each group in turn.
    pub scenarios: Vec<Scenario>,
    pub conditions: Conditions,
    pub seed: u64,
}

/// Patients, DLTs, backfill patients and responses by level, summed over trials.
/// Whole numbers add up to the same in any order.
#[derive(Clone, Debug, PartialEq)]
pub struct Totals(pub Vec<[u64; 4]>);

impl Totals {
    fn merge(mut self, other: Self) -> Self {
        for (total, more) in self.0.iter_mut().zip(other.0) {
            *total = std::array::from_fn(|i| total[i] + more[i]);
        }
        self
    }
}

impl Study {
    /// Endings by scenario, group, policy and trial; totals by the first three.
    pub fn run(&self, trials: Range<u64>, threads: usize) -> Result<(Vec<Ending>, Vec<Totals>)> {
        // rayon's global pool would hang in a forked process.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let watcher = progress::watcher();
        let pool = pool
            .start_handler(move |_| watcher.iter().for_each(|w| w.watch_this_thread()))
            .build();
        let pool = pool.map_err(|cause| Error::Threads(cause.to_string()))?;
        let n_trials = trials.clone().count().max(1);
        let batch = (n_trials / (32 * threads)).clamp(1, 256);
        let n_groups = self.conditions.group_shares.len();
        let cells = self.scenarios.chunks(n_groups).flat_map(|scenarios| {
            let policies = self.policies.iter();
            policies.map(move |policy| (policy, scenarios))
        });
        let per_cell = n_trials * n_groups;
        let mut endings = vec![Ending::default(); cells.clone().count() * per_cell];
        progress::expect(endings.len());
        let run_cell = |((policy, scenarios), endings): ((&Policy, _), &mut [Ending])| {
            let protocol = &policy.design.protocol;
            let none = || Totals(vec![[0; 4]; protocol.n_cells()]);
            let batches = endings.par_chunks_mut(batch * n_groups);
            let totals = batches.enumerate().with_max_len(1).map(|(index, endings)| {
                let mut simulator = Simulator::new(policy, scenarios, &self.conditions);
                let mut totals = none();
                let first = trials.start + (index * batch) as u64;
                for (trial, endings) in (first..).zip(endings.chunks_mut(n_groups)) {
                    simulator.run(self.seed, trial)?;
                    endings.copy_from_slice(&simulator.endings);
                    for patient in &simulator.patients {
                        let total = &mut totals.0[protocol.cell(patient.group, patient.level)];
                        total[0] += 1;
                        total[1] += u64::from(patient.dlt);
                        total[2] += u64::from(patient.backfill);
                        total[3] += u64::from(patient.response.seen);
                    }
                }
                progress::advance(endings.len())?;
                Ok(totals)
            });
            totals.try_reduce(none, |a, b| Ok(a.merge(b)))
        };
        let work = cells.zip(endings.chunks_mut(per_cell));
        let totals: Vec<_> = pool.install(|| work.map(run_cell).collect::<Result<_>>())?;
        Ok(match n_groups {
            1 => (endings, totals),
            _ => self.by_group(&endings, &totals),
        })
    }

    /// Lays out each group's results as if it were a scenario of its own.
    fn by_group(&self, endings: &[Ending], totals: &[Totals]) -> (Vec<Ending>, Vec<Totals>) {
        let n_groups = self.conditions.group_shares.len();
        let cells: Vec<_> = endings
            .chunks(endings.len() / totals.len())
            .zip(totals)
            .collect();
        let (mut endings, mut totals) = (Vec::new(), Vec::new());
        for scenario in cells.chunks(self.policies.len()) {
            for group in 0..n_groups {
                for (trials, total) in scenario {
                    endings.extend(trials.iter().skip(group).step_by(n_groups));
                    let n_levels = total.0.len() / n_groups;
                    totals.push(Totals(total.0[group * n_levels..][..n_levels].to_vec()));
                }
            }
        }
        (endings, totals)
    }
}
