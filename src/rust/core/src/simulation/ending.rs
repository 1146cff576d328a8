//! How a simulated trial ended, for one group of its patients.

use super::scenario::Scenario;
use crate::rules::{Action, Decision, Rule};
use crate::trial::records::{Clock, Patient};

/// Kept small, since a call may hold ten million.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ending {
    pub selected: Option<u8>,
    pub rule: Rule,
    /// Whether nobody had the level selected.
    pub untried: bool,
    /// One bit for each [`crate::rules::cautions::Code`] that a decision acted on raised.
    pub cautions: u16,
    pub patients: u32,
    pub backfill: u32,
    pub dlts: u32,
    pub responses: u32,
    pub above_mtd: u32,
    pub duration: f64,
    pub suspended: f64,
}

impl Ending {
    /// A group that completes must wait for every group's outcomes.
    pub(super) fn new(
        decision: &Decision,
        patients: &[Patient],
        (group, scenario): (usize, &Scenario),
        clock: Clock,
    ) -> Self {
        let selected = decision.selected_level();
        let ends = patients
            .iter()
            .map(|p| p.end.max(p.response.end) + clock.lag);
        let mut ending = Self {
            selected: selected.map(|level| level as u8),
            rule: decision.grounds.rule,
            untried: selected.is_some(),
            duration: match decision.action {
                Action::Complete => ends.fold(0.0, f64::max),
                _ => clock.now,
            },
            ..Self::default()
        };
        for patient in patients.iter().filter(|patient| patient.group == group) {
            ending.untried &= Some(patient.level) != selected;
            ending.patients += 1;
            ending.backfill += u32::from(patient.backfill);
            ending.dlts += u32::from(patient.dlt);
            ending.responses += u32::from(patient.response.seen);
            ending.above_mtd += u32::from(scenario.above_mtd[patient.level]);
        }
        ending
    }
}
