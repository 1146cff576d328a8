//! Results, as the columns that R expects.

use dacrm_core::analysis::Design;
use dacrm_core::rules::cautions::of_advice;
use dacrm_core::rules::{Decision, Grounds};
use dacrm_core::trial::records::Patient;
use dacrm_core::trial::snapshot::Snapshot;

use crate::input::STATUSES;
use crate::value::{doubles, integers, levels, list, optional, texts, Value};

/// What rules or cautions found: a level each, its counts, and a figure.
fn findings(rows: &[(&'static str, Option<usize>, Option<f64>, &Snapshot)]) -> Value {
    let count = |of: fn(&Snapshot, usize) -> u32| {
        integers(rows, |row| row.1.map_or(0, |level| of(row.3, level)))
    };
    list!(
        name = texts(rows, |row| row.0),
        level = levels(rows, |row| row.1),
        figure = optional(rows, |row| row.2),
        dlts = count(|data, level| data.dlt.events[level]),
        known = count(Snapshot::known),
        pending = count(|data, level| data.dlt.pending[level]),
        responses = count(|data, level| data.response.events.get(level).map_or(0, |&n| n)),
        assessed = count(|data, level| data
            .response
            .events
            .get(level)
            .map_or(0, |_| data.response.known(level)))
    )
}

/// Decisions, each with what was known when it was made.
pub fn decisions(design: &Design, rows: &[(&Decision, &Snapshot)]) -> Value {
    let grounds = |of: fn(&Decision) -> Option<Grounds>| {
        let found = rows.iter().map(|&(decision, data)| match of(decision) {
            Some(grounds) => (grounds.rule.name(), grounds.level, grounds.figure, data),
            None => ("", None, None, data),
        });
        findings(&found.collect::<Vec<_>>())
    };
    list!(
        decision = texts(rows, |row| row.0.action.name()),
        next_level = levels(rows, |row| row.0.next_level),
        mtd_level = levels(rows, |row| row.0.mtd_level),
        next_size = optional(rows, |row| Some(
            row.1
                .next_cohort_size(&design.protocol, row.0.highest_next()?) as f64
        )),
        backfill_level = levels(rows, |row| row.0.backfill_level),
        grounds = grounds(|decision| Some(decision.grounds)),
        held_by = grounds(|decision| decision.held_by),
        model_level = levels(rows, |row| row.0.model_level),
        model_step = levels(rows, |row| row.0.model_step),
        current_level = levels(rows, |row| row.1.current_level),
        n_pending = integers(rows, |row| row.1.n_awaited as u32),
        best_level = levels(rows, |row| row.0.best_level),
        room = doubles(rows, |row| design.protocol.room(row.1.n_counted) as f64),
        top_level = levels(rows, |row| row.0.highest_next()),
        chosen_level = levels(rows, |row| row.0.chosen_level()),
        in_start_up = rows
            .iter()
            .map(|row| row.1.in_start_up(&design.protocol))
            .collect::<Vec<_>>(),
        group = levels(rows, |row| Some(row.1.group)),
        n_at_mtd = integers(rows, |row| row
            .0
            .selected_level()
            .map_or(0, |l| row.1.treated[l]))
    )
}

/// The cautions that decisions raise, each with the number of its decision.
pub fn cautions(design: &Design, rows: &[(&Decision, &Snapshot)]) -> Value {
    let (mut found, mut of_row) = (Vec::new(), Vec::new());
    for (row, &(decision, data)) in rows.iter().enumerate() {
        of_advice(&design.protocol, data, decision, |caution| {
            found.push((
                caution.code.name(),
                Some(caution.level),
                caution.figure,
                data,
            ));
            of_row.push(row);
        });
    }
    list!(
        row = levels(&of_row, |&row| Some(row)),
        found = findings(&found)
    )
}

pub fn patients(patients: &[Patient]) -> Value {
    let status = |patient: &Patient| {
        let named = STATUSES.iter().find(|known| known.1 == patient.status);
        named.map_or("", |known| known.0)
    };
    list!(
        level = levels(patients, |patient| Some(patient.level)),
        start = doubles(patients, |patient| patient.start),
        end = doubles(patients, |patient| patient.end),
        dlt = integers(patients, |patient| patient.dlt.into()),
        status = texts(patients, status),
        backfill = integers(patients, |patient| patient.backfill.into()),
        group = levels(patients, |patient| Some(patient.group)),
        response = integers(patients, |patient| patient.response.seen.into()),
        response_end = doubles(patients, |patient| patient.response.end)
    )
}
