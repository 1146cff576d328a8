//! Calls that simulate trials.

use std::thread;

use dacrm_core::error::{Error, Result};
use dacrm_core::rules::cautions::Code;
use dacrm_core::rules::Rule;
use dacrm_core::simulation::{Ending, Scenario, Simulator};

use crate::fields::{Fields, REPEATS, THREADS};
use crate::value::{doubles, integers, levels, list, unnamed_list, Value};
use crate::{output, study};

fn outcome_columns(outcomes: &[Ending]) -> Value {
    list!(
        selected = levels(outcomes, |trial| trial.selected.map(usize::from)),
        reason = levels(outcomes, |trial| Some(trial.rule as usize)),
        patients = integers(outcomes, |trial| trial.patients),
        dlts = integers(outcomes, |trial| trial.dlts),
        above_mtd = integers(outcomes, |trial| trial.above_mtd),
        duration = doubles(outcomes, |trial| trial.duration),
        suspended = doubles(outcomes, |trial| trial.suspended),
        untried = integers(outcomes, |trial| trial.untried.into()),
        cautions = integers(outcomes, |trial| trial.cautions.into()),
        backfill = integers(outcomes, |trial| trial.backfill),
        responses = integers(outcomes, |trial| trial.responses)
    )
}

pub fn run_trials(fields: &Fields) -> Result<Value> {
    let study = study::read(&fields.record("study")?)?;
    let first = fields.size("first", REPEATS)? as u64 - 1;
    let trials = first..first + fields.size("n_trials", REPEATS)? as u64;
    let (outcomes, totals) = study.run(trials, fields.size("threads", THREADS)?)?;
    let by_level: Vec<[u64; 4]> = totals.iter().flat_map(|cell| cell.0.clone()).collect();
    Ok(list!(
        trials = outcome_columns(&outcomes),
        reasons = Rule::NAMES.to_vec(),
        codes = Code::NAMES.to_vec(),
        patients = doubles(&by_level, |total| total[0] as f64),
        dlts = doubles(&by_level, |total| total[1] as f64),
        backfill = doubles(&by_level, |total| total[2] as f64),
        responses = doubles(&by_level, |total| total[3] as f64)
    ))
}

/// Runs one trial of the study's first policy, in its one scenario.
pub fn one_trial(fields: &Fields) -> Result<Value> {
    let study = study::read(&fields.record("study")?)?;
    let policy = study.policies.first().ok_or(Error::Invalid("study"))?;
    let mut simulator = Simulator::new(policy, &study.scenarios, &study.conditions);
    let trial = fields.size("trial", REPEATS)? as u64 - 1;
    simulator.run(study.seed, trial)?;
    Ok(list!(
        patients = output::patients(&simulator.patients),
        cohort = levels(&simulator.cohorts, |&cohort| cohort),
        outcome = outcome_columns(&simulator.endings)
    ))
}

pub fn classify_levels(fields: &Fields) -> Result<Value> {
    let scenarios = study::scenarios(fields)?;
    let each = |flags: fn(&Scenario) -> &Vec<bool>| {
        unnamed_list(scenarios.iter().map(|scenario| flags(scenario).clone()))
    };
    Ok(list!(
        correct = each(|scenario| &scenario.correct),
        above = each(|scenario| &scenario.above_mtd)
    ))
}

pub fn usable_cores(_: &Fields) -> Result<Value> {
    Ok(thread::available_parallelism()
        .map_or(1, |cores| cores.get() as i32)
        .into())
}
