//! The decision under each outcome of the pending patients and the next cohorts.
//!
//! Timing: each decision waits until everyone treated so far has an outcome. A
//! DLT falls halfway through what is left of the patient's window, and among a
//! level's pending patients it goes to those who entered last.

use super::predictive::{count_outcomes, decode, withdrawn, Predictive};
use crate::analysis::Design;
use crate::error::{Error, Result};
use crate::rules::Decision;
use crate::trial::latest::entry_order;
use crate::trial::records::{Patient, Records, State};
use crate::trial::snapshot::Snapshot;
use crate::trial::tally::Event;

/// The outcome of the pending patients, then the cohorts that follow.
#[derive(Clone, Debug, Default)]
pub struct Path {
    /// By cell.
    pub pending_dlts: Vec<u32>,
    /// Whether all the pending responses come, or none.
    pub pending_respond: bool,
    pub cohorts: Vec<Cohort>,
}

#[derive(Clone, Copy, Debug)]
pub struct Cohort {
    pub level: usize,
    pub size: usize,
    pub dlts: usize,
}

#[derive(Clone, Debug)]
pub struct Pathway {
    pub path: Path,
    /// The row that this one continues.
    pub parent: Option<usize>,
    pub probability: f64,
    pub known: Snapshot,
    pub decision: Decision,
}

/// The records as they would stand at the end of a path. Rows keep their order,
/// less those who had not started, and new patients follow.
pub fn follow_path(design: &Design, records: &Records, path: &Path) -> Records {
    let (window, clock) = (design.protocol.window, records.clock);
    let state = |patient: &Patient| patient.observe(clock, window).0;
    let mut future = records.clone();
    future.patients.retain(|p| state(p) != State::NotStarted);

    let present = Snapshot::new(&design.protocol, &future);
    let mut pending = present.tally(Event::Dlt).partial.clone();
    pending.retain(|partial| partial.awaited);
    let entry = |row: usize| entry_order(row, &future.patients[row], clock);
    pending.sort_by(|a, b| {
        let by_entry = entry(b.row).total_cmp(&entry(a.row));
        by_entry.then(a.followup.total_cmp(&b.followup))
    });
    let mut dlts_left = path.pending_dlts.clone();
    for partial in pending {
        let dlt = dlts_left[partial.level] > 0;
        dlts_left[partial.level] -= u32::from(dlt);
        let patient = &mut future.patients[partial.row];
        let end = finish(patient.start, partial.followup, dlt, window);
        (patient.end, patient.dlt, patient.status) = (end, dlt, Default::default());
    }
    let response_window = design.protocol.efficacy.map_or(0.0, |e| e.window);
    for partial in present.response.partial.iter().filter(|p| p.awaited) {
        let (response, seen) = (
            &mut future.patients[partial.row].response,
            path.pending_respond,
        );
        let end = finish(response.start, partial.followup, seen, response_window);
        (response.end, response.seen, response.status) = (end, seen, Default::default());
    }
    future.clock.now += window.max(response_window) + clock.lag;

    for cohort in &path.cohorts {
        let start = future.clock.now;
        let patient = |place: usize| Patient {
            level: cohort.level,
            start,
            end: finish(start, 0.0, place < cohort.dlts, window),
            dlt: place < cohort.dlts,
            ..Patient::default()
        };
        future.patients.extend((0..cohort.size).map(patient));
        future.clock.now += window + clock.lag;
        future.current_levels.clear();
    }
    future
}

/// When a patient's event falls, or else the window ends.
fn finish(start: f64, followed: f64, event: bool, window: f64) -> f64 {
    start + window * if event { 0.5 * (followed + 1.0) } else { 1.0 }
}

/// What is known, and decided, at the end of a path.
pub fn decide_after(
    design: &Design,
    records: &Records,
    path: &Path,
) -> Result<(Snapshot, Decision)> {
    let snapshot = Snapshot::new(&design.protocol, &follow_path(design, records, path));
    let decision = design.analyse(&snapshot)?.decision;
    Ok((snapshot, decision))
}

/// Every path of up to `n_cohorts` more cohorts, each before its continuations.
/// The trial must have one group and no response.
pub fn pathways(
    design: &Design,
    records: &Records,
    n_cohorts: usize,
    limit: usize,
) -> Result<Vec<Pathway>> {
    let snapshot = Snapshot::new(&design.protocol, records);
    let n_outcomes = count_outcomes(&snapshot.dlt.pending);
    // Outcomes of the withdrawn are summed out, at the cost of a fit each.
    let n_hidden = count_outcomes(&withdrawn(&snapshot));
    let too_many = |rows: usize| rows > limit || rows.saturating_mul(n_hidden) > 20 * limit;
    if too_many(n_outcomes) {
        return Err(Error::TooManyPathways { limit });
    }
    let mut predictive = Predictive::new(design, &snapshot)?;

    // Each entry: a path, its parent, its outcome's number, and how many
    // sequences of the later patients it stands for.
    let roots = (0..n_outcomes).rev().map(|outcome| {
        let path = Path {
            pending_dlts: decode(outcome, &snapshot.dlt.pending),
            ..Path::default()
        };
        (path, None, outcome, 1.0)
    });
    let mut to_visit: Vec<(Path, Option<usize>, usize, f64)> = roots.collect();
    let mut rows: Vec<Pathway> = Vec::new();
    while let Some((path, parent, outcome, ways)) = to_visit.pop() {
        if too_many(rows.len() + to_visit.len() + 1) {
            return Err(Error::TooManyPathways { limit });
        }
        let (future, decision) = decide_after(design, records, &path)?;
        let next_level = decision
            .next_level
            .filter(|_| path.cohorts.len() < n_cohorts);
        if let Some(level) = next_level {
            let size = future.next_cohort_size(&design.protocol, level);
            let mut ways = ways;
            for dlts in (0..=size).rev() {
                let mut longer = path.clone();
                longer.cohorts.push(Cohort { level, size, dlts });
                to_visit.push((longer, Some(rows.len()), outcome, ways));
                ways *= dlts as f64 / (size - dlts + 1) as f64;
            }
        }
        rows.push(Pathway {
            probability: (ways * predictive.probability(outcome, &future)?).min(1.0),
            path,
            parent,
            known: future,
            decision,
        });
    }
    Ok(rows)
}
