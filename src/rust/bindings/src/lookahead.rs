//! Calls about what could happen next in a trial.

use dacrm_core::error::Result;
use dacrm_core::lookahead::next_change::next_change;
use dacrm_core::lookahead::pathways::{self, Cohort, Path};

use crate::fields::{Fields, PATIENTS};
use crate::input;
use crate::output::{self, decisions};
use crate::value::{doubles, integers, levels, list, unnamed_list, Value};

pub fn list_pathways(fields: &Fields) -> Result<Value> {
    let (design, records) = input::trial(fields)?;
    let (cohorts, limit) = (fields.count("cohorts")?, fields.count("limit")?);
    let rows = pathways::pathways(&design, &records, cohorts, limit)?;
    let last = |row: &pathways::Pathway| row.path.cohorts.last().copied();
    let pending_dlts = rows
        .iter()
        .map(|row| integers(&row.path.pending_dlts, |&n| n));
    let decided: Vec<_> = rows.iter().map(|row| (&row.decision, &row.known)).collect();
    Ok(list!(
        parent = levels(&rows, |row| row.parent),
        cohort = integers(&rows, |row| row.path.cohorts.len() as u32),
        level = levels(&rows, |row| last(row).map(|cohort| cohort.level)),
        size = integers(&rows, |row| last(row)
            .map_or(0, |cohort| cohort.size as u32)),
        dlts = integers(&rows, |row| last(row)
            .map_or(0, |cohort| cohort.dlts as u32)),
        pending_dlts = unnamed_list(pending_dlts),
        probability = doubles(&rows, |row| row.probability),
        decision = decisions(&design, &decided)
    ))
}

pub fn follow_path(fields: &Fields) -> Result<Value> {
    let (design, records) = input::trial(fields)?;
    let sizes = fields.sizes("size", PATIENTS)?;
    fields.check_lengths(&["level", "dlts"], sizes.len())?;
    fields.check_lengths(&["pending_dlts"], design.protocol.n_cells())?;
    let counts = sizes.into_iter().zip(fields.counts("dlts")?);
    let cohorts = fields
        .levels("level", design.protocol.n_levels())?
        .into_iter();
    let cohorts = cohorts
        .zip(counts)
        .map(|(level, (size, dlts))| Cohort { level, size, dlts });
    let pending_dlts = fields.numbers("pending_dlts")?.into_iter();
    let path = Path {
        pending_dlts: pending_dlts.map(|n| n as u32).collect(),
        pending_respond: fields.optional("pending_respond", Fields::flag)? == Some(true),
        cohorts: cohorts.collect(),
    };
    let future = pathways::follow_path(&design, &records, &path);
    let (known, decision) = pathways::decide_after(&design, &records, &path)?;
    Ok(list!(
        patients = output::patients(&future.patients),
        decision = decisions(&design, &[(&decision, &known)])
    ))
}

pub fn find_next_change(fields: &Fields) -> Result<Value> {
    let (design, records) = input::trial(fields)?;
    let change = next_change(&design, &records, fields.optional("tick", Fields::number)?)?;
    let decided = change
        .iter()
        .map(|change| (&change.decision, &change.known));
    Ok(list!(
        delay = doubles(change.as_slice(), |change| change.delay),
        decision = decisions(&design, &decided.collect::<Vec<_>>())
    ))
}
