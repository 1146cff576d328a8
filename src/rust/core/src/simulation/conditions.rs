//! What happens around the design, and so what becomes of each patient.

use super::accrual::Accrual;
use super::patients::{associated, VirtualPatient};
use super::scenario::Scenario;
use crate::trial::protocol::Protocol;
use crate::trial::records::{Patient, Response, Status};

#[derive(Clone, Debug)]
pub struct Conditions {
    pub accrual: Accrual,
    /// Each group's share of the arrivals.
    pub group_shares: Vec<f64>,
    /// The chance of leaving at a uniform time in the window, unless a DLT is first.
    pub dropout: f64,
    pub replace_dropouts: bool,
    pub report_lag: f64,
    /// By level, the equally likely sizes of a cohort; empty if they never vary.
    pub cohort_sizes: Vec<Vec<usize>>,
    /// The odds ratio between a patient's DLT and response.
    pub association: f64,
}

impl Conditions {
    /// Completes the record of a patient who has a level and a start. A DLT does
    /// not end the watch for a response, but leaving does.
    #[inline]
    pub(super) fn follow(
        &self,
        protocol: &Protocol,
        scenario: &Scenario,
        (person, response_draw): (VirtualPatient, Option<f64>),
        patient: &mut Patient,
    ) {
        let onset = scenario.dlt.time(patient.level, person.tolerance);
        let mut time = onset.unwrap_or(1.0);
        let leaves = person.dropout < self.dropout * time;
        if leaves {
            time = person.dropout / self.dropout;
            patient.status = match self.replace_dropouts {
                true => Status::Replaced,
                false => Status::Withdrawn,
            };
        }
        patient.dlt = onset.is_some() && !leaves;
        patient.end = patient.start + time * protocol.window;
        if let (Some(truth), Some(efficacy), Some(draw)) =
            (&scenario.response, &protocol.efficacy, response_draw)
        {
            let threshold = associated(person.tolerance, draw, self.association);
            let onset = truth.time(patient.level, threshold);
            let end = patient.start + onset.unwrap_or(1.0) * efficacy.window;
            let lost = leaves && patient.end < end;
            patient.response = Response {
                start: patient.start,
                end: if lost { patient.end } else { end },
                seen: onset.is_some() && !lost,
                status: Status::FromTimes,
            };
        }
    }
}
