//! Prints digests of seeded decisions, which must be the same on every platform.
//! Times and probabilities are left out: their last digit depends on the C library.

#[path = "../tests/common/mod.rs"]
mod common;

use std::fmt::Debug;

use common::Dice;
use dacrm_core::analysis::Design;
use dacrm_core::error::Result;
use dacrm_core::model::Method;
use dacrm_core::rules::Decision;
use dacrm_core::simulation::{
    Accrual, Approach, Arrival, Conditions, Onset, Policy, Scenario, Simulator, Truth,
};
use dacrm_core::trial::snapshot::Snapshot;

/// FNV-1a, since the standard library's hash may change between compilers.
struct Digest {
    hash: u64,
    count: usize,
}

impl Digest {
    fn new() -> Self {
        Self {
            hash: 0xcbf2_9ce4_8422_2325,
            count: 0,
        }
    }

    fn add(&mut self, item: impl Debug) {
        for byte in format!("{item:?}").bytes() {
            self.hash = (self.hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
        self.count += 1;
    }

    fn add_decision(&mut self, decision: &Decision) {
        let levels = [decision.next_level, decision.mtd_level, decision.best_level];
        self.add((decision.action, decision.grounds.rule, levels));
    }
}

fn scenarios(design: &Design) -> Result<Vec<Scenario>> {
    let protocol = &design.protocol;
    let n_levels = protocol.n_levels();
    let rising = |top: f64| {
        let rate = |level: usize| top * (level + 1) as f64 / n_levels as f64;
        let rates: Vec<f64> = (0..n_levels).map(rate).collect();
        Truth::new(&rates, &vec![Onset::Weibull { late_share: 0.7 }; n_levels])
    };
    let for_group = |group: usize| {
        let dlt = rising(0.45 + 0.1 * group as f64)?;
        Ok(match protocol.efficacy {
            Some(_) => Scenario::for_best_dose(dlt, rising(0.7)?, protocol.target, 0.2),
            None => Scenario::for_mtd(dlt, protocol.target, 0.05),
        })
    };
    (0..protocol.n_groups).map(for_group).collect()
}

/// Adds every patient's level and outcome, and how each trial ended.
fn simulate(design: &Design, seed: u64, n_trials: u64, digest: &mut Digest) -> Result<()> {
    let n_groups = design.protocol.n_groups;
    let conditions = Conditions {
        accrual: Accrual {
            arrival: Arrival::Poisson,
            rate: 6.0,
            min_gap: 0.0,
            turn_away: false,
            queue_gap: 0.01,
        },
        group_shares: vec![1.0 / n_groups as f64; n_groups],
        dropout: 0.05,
        replace_dropouts: true,
        report_lag: 0.0,
        cohort_sizes: Vec::new(),
        association: 1.5,
    };
    let policy = Policy::new(design, Approach::Crm(design.dlt.method))?;
    let scenarios = scenarios(design)?;
    let mut simulator = Simulator::new(&policy, &scenarios, &conditions);
    for trial in 0..n_trials {
        simulator.run(seed, trial)?;
        let patients = simulator.patients.iter();
        let patients = patients.map(|p| (p.group, p.level, p.dlt, p.response.seen));
        let endings = simulator.endings.iter();
        let endings = endings.map(|ending| (ending.selected, ending.rule, ending.cautions));
        digest.add((patients.collect::<Vec<_>>(), endings.collect::<Vec<_>>()));
    }
    Ok(())
}

fn report(kind: &str, n_designs: u64, draw: fn(&mut Dice) -> Design) -> Result<()> {
    let mut dice = Dice::new(1);
    let (mut trials, mut exact, mut sampled) = (Digest::new(), Digest::new(), Digest::new());
    for seed in 0..n_designs {
        let design = draw(&mut dice);
        simulate(&design, seed, 100, &mut trials)?;
        for turn in 0..5 {
            let snapshot = Snapshot::new(&design.protocol, &dice.records(&design));
            exact.add_decision(&design.analyse(&snapshot)?.decision);
            if turn == 0 && design.dlt.method == Method::Da {
                let (_, _, decision) = design.analyse_by_sampling(&snapshot, 200, seed)?;
                sampled.add_decision(&decision);
            }
        }
    }
    let units = ["trials", "exact fits", "sampled fits"];
    for (digest, unit) in [trials, exact, sampled].iter().zip(units) {
        println!("{:016x} {kind}: {} {unit}", digest.hash, digest.count);
    }
    Ok(())
}

fn main() -> Result<()> {
    #[cfg(target_arch = "x86_64")]
    eprintln!("AVX2: {}", is_x86_feature_detected!("avx2"));
    report("CRM", 100, Dice::design)?;
    report("BLRM", 10, Dice::blrm_design)?;
    report("response", 20, Dice::response_design)?;
    report("groups", 20, Dice::group_design)
}
