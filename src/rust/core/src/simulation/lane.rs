//! One group's course through a simulated trial. Most trials have one group.

use super::accrual::Intake;

/// A cohort whose level has been chosen, and that still has places.
#[derive(Clone, Copy)]
pub(super) struct OpenCohort {
    pub level: usize,
    pub number: usize,
    pub planned: usize,
    pub places: usize,
}

pub(super) struct Lane {
    pub intake: Intake,
    /// When it next needs a decision or takes a patient; infinite once it has ended.
    pub wakes_at: f64,
    pub cohort: Option<OpenCohort>,
    /// Whether arrivals have nowhere to go.
    pub closed: bool,
    /// A stop is final. Completion is not, while another group adds patients.
    pub stopped: bool,
    pub cautions: u16,
    /// The wait so far counts as a suspension only if a cohort or a stop ends it.
    pub waiting_since: Option<f64>,
    pub waited: f64,
    pub suspended: f64,
}

impl Lane {
    pub fn new(intake: Intake) -> Self {
        Self {
            wakes_at: intake.due(),
            intake,
            cohort: None,
            closed: false,
            stopped: false,
            cautions: 0,
            waiting_since: None,
            waited: 0.0,
            suspended: 0.0,
        }
    }

    pub fn wake(&mut self, now: f64) {
        if let Some(since) = self.waiting_since.take() {
            self.waited += now - since;
        }
    }

    pub fn wait(&mut self, now: f64, until: f64) {
        (self.waiting_since, self.wakes_at) = (Some(now), until);
    }

    /// Drops any open cohort, to decide again at once.
    pub fn interrupt(&mut self, now: f64) {
        if !self.stopped {
            (self.cohort, self.wakes_at) = (None, now);
        }
    }
}
