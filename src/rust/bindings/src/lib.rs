//! Joins R to `dacrm-core`. R has checked the input. Only this file touches R's
//! own objects; the others work on copies.

mod conduct;
mod fields;
mod input;
mod job;
mod lookahead;
mod output;
mod planning;
mod routines;
mod simulation;
mod study;
mod summary;
mod value;

use std::panic::{catch_unwind, AssertUnwindSafe};

use dacrm_core::error::{Error, Result};
use extendr_api::prelude::*;

use fields::Fields;
use job::Job;
use value::Value;

fn from_r(object: &Robj) -> Value {
    let text = |text: &str| String::from_utf8_lossy(text.as_bytes()).into_owned();
    if let Some(list) = object.as_list() {
        let given = list.iter().filter(|(_, item)| !item.is_null());
        return Value::List(
            given
                .map(|(name, item)| (text(name), from_r(&item)))
                .collect(),
        );
    }
    let logicals = || {
        let flags = object.as_logical_slice()?.iter();
        let flags = flags.map(|flag| (!flag.is_na()).then(|| flag.is_true()));
        flags.collect::<Option<_>>().map(Value::Logicals)
    };
    let texts = || {
        let texts = object.is_string().then(|| object.as_str_iter())??;
        Some(Value::Texts(texts.map(text).collect()))
    };
    (object.as_real_vector().map(Value::Doubles))
        .or_else(|| object.as_integer_vector().map(Value::Integers))
        .or_else(logicals)
        .or_else(texts)
        .unwrap_or(Value::Other)
}

fn to_r(value: Value) -> Result<Robj> {
    Ok(match value {
        Value::Doubles(numbers) => Doubles::from_values(numbers).into(),
        Value::DoublesWithGaps(numbers) => numbers.into_iter().collect_robj(),
        Value::Integers(numbers) => Integers::from_values(numbers).into(),
        Value::Logicals(flags) => flags.into(),
        Value::Texts(texts) => texts.into(),
        Value::List(items) => {
            let (names, items): (Vec<String>, Vec<Value>) = items.into_iter().unzip();
            let items = items.into_iter().map(to_r).collect::<Result<Vec<_>>>()?;
            let mut list = List::from_values(items);
            if names.iter().any(|name| !name.is_empty()) {
                list.set_names(names).map_err(|_| Error::Bug)?;
            }
            list.into()
        }
        Value::Other => ().into(),
    })
}

/// Errors and panics go back as data, because extendr would pass their text to
/// R as a printf format.
fn guarded(work: impl FnOnce() -> Result<List>) -> List {
    let answer = catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Error::Bug));
    answer.unwrap_or_else(|error| list!(error = error.to_string()))
}

fn job_of(handle: Robj) -> Result<ExternalPtr<Job>> {
    handle.try_into().map_err(|_| Error::Invalid("job"))
}

/// Gives a quick routine's `value`, or else a `job` and its `label`.
#[extendr]
fn start_routine(name: Robj, input: Robj) -> List {
    guarded(|| {
        let (routine, label) = routines::find(name.as_str().unwrap_or_default())?;
        let input = from_r(&input);
        let work = move || routine(&Fields::new(&input)?);
        Ok(match label {
            None => list!(value = to_r(work()?)?),
            Some(label) => list!(job = ExternalPtr::new(Job::start(work)?), label = label),
        })
    })
}

/// Waits a moment, then gives the `value`, or else the steps `done` of a `total`.
#[extendr]
fn poll_job(handle: Robj) -> List {
    guarded(|| {
        let mut job = job_of(handle)?;
        if let Some(answer) = job.poll() {
            return Ok(list!(value = to_r(answer?)?));
        }
        let (done, total) = job.progress.steps();
        Ok(list!(done = done as f64, total = total as f64))
    })
}

#[extendr]
fn cancel_job(handle: Robj) -> List {
    guarded(|| {
        job_of(handle)?.progress.cancel();
        Ok(List::new(0))
    })
}

extendr_module! {
    mod dacrm;
    fn start_routine;
    fn poll_job;
    fn cancel_job;
}
