//! Results, as the columns that R expects.

use std::panic::{catch_unwind, AssertUnwindSafe};

use dacrm_core::error::{Error, Result};
use dacrm_core::records::Patient;
use dacrm_core::rules::Decision;
use dacrm_core::snapshot::Snapshot;
use extendr_api::prelude::{list, Doubles, Integers, List, Rfloat, Rint, Robj};
use extendr_api::CanBeNA;

use crate::fields::Fields;
use crate::input::STATUSES;

/// Errors and panics go back as data, because extendr would pass their text to
/// R as a printf format.
pub fn guarded(work: impl FnOnce() -> Result<Robj>) -> List {
    match catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Error::Bug)) {
        Ok(value) => list!(value = value),
        Err(error) => list!(error = error.to_string()),
    }
}

pub fn respond<T: Into<Robj>>(input: &Robj, work: impl FnOnce(&Fields) -> Result<T>) -> List {
    guarded(|| work(&Fields::new(input)?).map(Into::into))
}

pub fn doubles<T>(items: &[T], figure: impl Fn(&T) -> f64) -> Doubles {
    Doubles::from_values(items.iter().map(figure))
}

pub fn integers<T>(items: &[T], count: impl Fn(&T) -> u32) -> Integers {
    Integers::from_values(items.iter().map(|item| count(item) as i32))
}

/// Positions, counted from 1.
pub fn levels<T>(items: &[T], level: impl Fn(&T) -> Option<usize>) -> Integers {
    let convert = |item| level(item).map_or(Rint::na(), |level| Rint::from(level as i32 + 1));
    Integers::from_values(items.iter().map(convert))
}

pub fn texts<T>(items: &[T], text: impl Fn(&T) -> &'static str) -> Vec<&'static str> {
    items.iter().map(text).collect()
}

/// Decisions, each with what was known when it was made.
pub fn decisions(rows: &[(&Decision, &Snapshot)]) -> List {
    let figures = rows.iter().map(|row| row.0.figure);
    list!(
        decision = texts(rows, |row| row.0.action.name()),
        rule = texts(rows, |row| row.0.rule.name()),
        next_level = levels(rows, |row| row.0.next_level),
        mtd_level = levels(rows, |row| row.0.mtd_level),
        rule_level = levels(rows, |row| row.0.rule_level),
        figure = Doubles::from_values(figures.map(|x| x.map_or(Rfloat::na(), Rfloat::from))),
        model_level = levels(rows, |row| row.0.model_level),
        model_step = levels(rows, |row| row.0.model_step),
        current_level = levels(rows, |row| row.1.current_level),
        n_pending = integers(rows, |row| row.1.n_pending as u32),
        n_at_mtd = integers(rows, |row| row.0.mtd_level.map_or(0, |l| row.1.treated[l]))
    )
}

pub fn patients(patients: &[Patient]) -> List {
    let status = |patient: &Patient| {
        let named = STATUSES.iter().find(|known| known.1 == patient.status);
        named.map_or("", |known| known.0)
    };
    list!(
        level = levels(patients, |patient| Some(patient.level)),
        start = doubles(patients, |patient| patient.start),
        end = doubles(patients, |patient| patient.end),
        dlt = integers(patients, |patient| patient.dlt.into()),
        status = texts(patients, status)
    )
}
