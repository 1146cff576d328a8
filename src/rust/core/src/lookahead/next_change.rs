//! The earliest time at which the decision changes if no further DLT or response
//! occurs.

use crate::analysis::Design;
use crate::analysis::{Decider, Grids};
use crate::error::Result;
use crate::progress;
use crate::rules::Decision;
use crate::trial::records::{Records, State, Status, TIME_TOLERANCE};
use crate::trial::snapshot::Snapshot;

/// A change that is undone within this share of the window can go unnoticed.
const SCAN_STEP: f64 = 1.0 / 256.0;

pub struct Change {
    pub delay: f64,
    pub known: Snapshot,
    pub decision: Decision,
}

/// How long from now until the decision changes, and what it becomes, with
/// nobody new treated. Given a `tick`, the answer is a whole number of them.
pub fn next_change(
    design: &Design,
    records: &Records,
    tick: Option<f64>,
) -> Result<Option<Change>> {
    let (window, clock) = (design.protocol.window, records.clock);
    let present = Snapshot::new(&design.protocol, records);
    let grids = Grids::new(records.patients.len());
    let mut decider = Decider::new(design, &grids);
    let today = decider.decide(&present)?;

    let mut future = records.clone();
    future
        .patients
        .retain(|patient| patient.observe(clock, window).0 != State::NotStarted);
    let mut horizon: f64 = 0.0;
    let response_window = design.protocol.efficacy.map(|efficacy| efficacy.window);
    for patient in &mut future.patients {
        let pending = |window| patient.for_response().observe(clock, window).0 == State::Pending;
        let awaits_response = response_window.is_some_and(pending);
        if patient.observe(clock, window).0 == State::Pending {
            (patient.end, patient.dlt) = (patient.start + window, false);
            patient.status = Status::FromTimes;
            horizon = horizon.max(patient.end + clock.lag - clock.now);
        }
        if let Some(window) = response_window.filter(|_| awaits_response) {
            let response = &mut patient.response;
            (response.end, response.seen) = (response.start + window, false);
            response.status = Status::FromTimes;
            horizon = horizon.max(patient.response.end + clock.lag - clock.now);
        }
    }
    let mut snapshot_after = |delay: f64| {
        future.clock.now = clock.now + delay;
        Snapshot::new(&design.protocol, &future)
    };
    let mut differs = |delay: f64| -> Result<bool> {
        progress::check()?;
        let then = decider.decide(&snapshot_after(delay))?;
        Ok((then.action, then.highest_next()) != (today.action, today.highest_next()))
    };

    let snap = |delay: f64| tick.map_or(delay, |t| (delay / t - TIME_TOLERANCE).ceil().abs() * t);
    let (mut before, mut after) = (0.0, 0.0);
    while !differs(after)? {
        if after >= horizon - clock.tolerance(window) {
            return Ok(None);
        }
        let stride = (SCAN_STEP * window).max(tick.unwrap_or(0.0));
        (before, after) = (
            after,
            snap((after + stride).min(horizon)).max(after + 1e-9 * window),
        );
    }
    loop {
        let middle = snap(0.5 * (before + after));
        if middle >= after || after - before < 0.1 * clock.tolerance(window) {
            break;
        }
        if differs(middle)? {
            after = middle;
        } else {
            before = middle;
        }
    }
    if tick.is_none() && after > 0.0 {
        // Step clear of the edge, where rounding could decide either way.
        after += 2.0 * clock.tolerance(window);
    }
    let then = snapshot_after(after);
    let decision = design.analyse(&then)?.decision;
    Ok(Some(Change {
        delay: after,
        known: then,
        decision,
    }))
}
