//! Simulations. They run on a background thread, so that R stays free to show
//! progress and to take an interrupt.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{channel, Receiver, RecvTimeoutError};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use dacrm_core::error::{Error, Result};
use dacrm_core::rules::cautions::Code;
use dacrm_core::rules::Rule;
use dacrm_core::simulation::{Ending, Progress, Scenario, Simulator, Totals};
use extendr_api::prelude::*;

use crate::output::{self, doubles, guarded, integers, levels, respond};
use crate::study;

const POLL: Duration = Duration::from_millis(100);

type Results = (Vec<Ending>, Vec<Totals>);

struct Job {
    progress: Arc<Progress>,
    results: Receiver<Result<Results>>,
    thread: Option<JoinHandle<()>>,
}

fn job_of(handle: Robj) -> Result<ExternalPtr<Job>> {
    handle.try_into().map_err(|_| Error::Invalid("job"))
}

#[extendr]
fn start_job(input: Robj) -> List {
    respond(&input, |fields| {
        let study = study::read(&fields.record("study")?)?;
        let first = fields.count("first")? as u64 - 1;
        let trials = first..first + fields.count("n_trials")? as u64;
        let threads = fields.count("threads")?.max(1);
        let (progress, (sender, results)) = (Arc::new(Progress::default()), channel());
        let shared = Arc::clone(&progress);
        // Sending fails only if nobody wants the results any more.
        let work = move || drop(sender.send(study.run(trials, threads, &shared)));
        let thread = thread::Builder::new().spawn(work);
        Ok(ExternalPtr::new(Job {
            progress,
            results,
            thread: Some(thread.map_err(|cause| Error::Threads(cause.to_string()))?),
        }))
    })
}

/// Waits a moment, then gives the results or else the number of trials done.
#[extendr]
fn poll_job(handle: Robj) -> List {
    guarded(|| {
        let job = job_of(handle)?;
        match job.results.recv_timeout(POLL) {
            Ok(results) => Ok(columns(&results?).into()),
            Err(RecvTimeoutError::Timeout) => {
                Ok((job.progress.trials_done.load(Ordering::Relaxed) as f64).into())
            }
            Err(RecvTimeoutError::Disconnected) => Err(Error::Bug),
        }
    })
}

#[extendr]
fn end_job(handle: Robj) -> List {
    guarded(|| {
        let mut job = job_of(handle)?;
        job.progress.cancelled.store(true, Ordering::Relaxed);
        // A panic in the thread has been reported by the last poll.
        drop(job.thread.take().map(JoinHandle::join));
        Ok(().into())
    })
}

fn outcome_columns(outcomes: &[Ending]) -> List {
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

fn columns((outcomes, totals): &Results) -> List {
    let by_level: Vec<[u64; 4]> = totals.iter().flat_map(|cell| cell.0.clone()).collect();
    list!(
        trials = outcome_columns(outcomes),
        reasons = Rule::NAMES.to_vec(),
        codes = Code::NAMES.to_vec(),
        patients = doubles(&by_level, |total| total[0] as f64),
        dlts = doubles(&by_level, |total| total[1] as f64),
        backfill = doubles(&by_level, |total| total[2] as f64),
        responses = doubles(&by_level, |total| total[3] as f64)
    )
}

/// Runs one trial of the study's first policy, in its one scenario.
#[extendr]
fn one_trial(input: Robj) -> List {
    respond(&input, |fields| {
        let study = study::read(&fields.record("study")?)?;
        let policy = study.policies.first().ok_or(Error::Invalid("study"))?;
        let mut simulator = Simulator::new(policy, &study.scenarios, &study.conditions);
        let trial = fields.count("trial")? as u64 - 1;
        simulator.run(study.seed, trial, &AtomicBool::new(false))?;
        Ok(list!(
            patients = output::patients(&simulator.patients),
            cohort = levels(&simulator.cohorts, |&cohort| cohort),
            outcome = outcome_columns(&simulator.endings)
        ))
    })
}

#[extendr]
fn classify_levels(input: Robj) -> List {
    respond(&input, |fields| {
        let scenarios = study::scenarios(fields)?;
        let each = |flags: fn(&Scenario) -> &Vec<bool>| {
            List::from_values(scenarios.iter().map(|scenario| flags(scenario).clone()))
        };
        Ok(list!(
            correct = each(|scenario| &scenario.correct),
            above = each(|scenario| &scenario.above_mtd)
        ))
    })
}

#[extendr]
fn usable_cores(input: Robj) -> List {
    respond(&input, |_| {
        Ok(thread::available_parallelism().map_or(1, |cores| cores.get() as i32))
    })
}

extendr_module! {
    mod simulation;
    fn start_job;
    fn poll_job;
    fn end_job;
    fn one_trial;
    fn classify_levels;
    fn usable_cores;
}
