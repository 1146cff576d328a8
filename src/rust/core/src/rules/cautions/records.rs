//! Cautions about one patient's record.

use super::Code;
use crate::trial::records::{Clock, Patient, State};

/// Shares of the window.
const SHORT_FOLLOWUP: f64 = 0.5;
const LONG_SILENCE: f64 = 0.2;

pub fn of_patient(patient: &Patient, clock: Clock, window: f64) -> Option<Code> {
    let (state, followup) = patient.observe(clock, window);
    let tolerance = clock.tolerance(window);
    let silence = clock.now - clock.lag - patient.end;
    match state {
        State::Dlt => None,
        State::Excluded if silence < -tolerance => None,
        _ if patient.dlt => Some(Code::UncountedDlt),
        State::Clear if followup < SHORT_FOLLOWUP * window - tolerance => Some(Code::ShortComplete),
        State::Pending if silence > LONG_SILENCE * window + tolerance => Some(Code::StaleContact),
        _ => None,
    }
}

/// Responses are assessed weeks apart, so a contact is stale only past the window.
pub fn of_response(patient: &Patient, clock: Clock, window: f64) -> Option<Code> {
    let elapsed = clock.now - clock.lag - patient.start;
    match patient.for_response().observe(clock, window).0 {
        State::Dlt => None,
        _ if patient.response.seen => Some(Code::UncountedResponse),
        State::Pending if clock.dated && elapsed > window => Some(Code::OverdueResponse),
        _ => None,
    }
}
