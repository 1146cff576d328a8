//! Patient records, and what one record shows at a given time.

use crate::trial::ladder::{Lead, Levels};

/// Times closer than this share of the window are the same time, so that a
/// change of unit cannot move anyone across a cut point.
pub const TIME_TOLERANCE: f64 = 1e-8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    #[default]
    FromTimes,
    Complete,
    Withdrawn,
    /// Withdrawn, and no longer counted toward the sample size.
    Replaced,
    Excluded,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Patient {
    pub level: usize,
    pub start: f64,
    /// The DLT, or the last contact without one.
    pub end: f64,
    pub dlt: bool,
    pub status: Status,
    /// Treated below the current level, outside the cohorts and the sample size.
    pub backfill: bool,
    /// Counted from the most tolerant.
    pub group: usize,
    pub response: Response,
}

/// A patient's second outcome, recorded as the DLT is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Response {
    /// The patient's own, unless records without dates give just a follow-up.
    pub start: f64,
    pub end: f64,
    pub seen: bool,
    pub status: Status,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    NotStarted,
    Excluded,
    Dlt,
    /// A DLT after the window, which the model counts as none.
    LateDlt,
    Clear,
    Pending,
    Withdrawn,
    Replaced,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::NotStarted => "not_started",
            Self::Excluded => "excluded",
            Self::Dlt => "dlt",
            Self::LateDlt => "late_dlt",
            Self::Clear => "no_dlt",
            Self::Pending => "pending",
            Self::Withdrawn => "withdrawn",
            Self::Replaced => "replaced",
        }
    }
}

/// When the records are read.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub now: f64,
    /// Outcomes are known up to `now - lag`; doses are known at once.
    pub lag: f64,
    /// Without real start times, the row order stands in for them.
    pub dated: bool,
}

impl Clock {
    pub fn at(self, now: f64) -> Self {
        Self { now, ..self }
    }

    #[inline]
    pub fn tolerance(self, window: f64) -> f64 {
        TIME_TOLERANCE * window + 4.0 * f64::EPSILON * self.now.abs()
    }

    /// Whether what happened at `time` has been reported.
    #[inline]
    pub fn knows_of(self, time: f64, window: f64) -> bool {
        time <= self.now - self.lag + self.tolerance(window)
    }
}

impl Patient {
    /// The record with the response in the DLT's place. A complete assessment of
    /// DLTs says nothing of the response.
    #[inline]
    pub fn for_response(&self) -> Self {
        let status = match (self.status, self.response.status) {
            (Status::Excluded, _) => Status::Excluded,
            (Status::Withdrawn | Status::Replaced, Status::FromTimes) => Status::Withdrawn,
            (_, own) => own,
        };
        Self {
            start: self.response.start,
            end: self.response.end,
            dlt: self.response.seen,
            status,
            ..*self
        }
    }

    #[inline]
    pub fn has_started(&self, clock: Clock, window: f64) -> bool {
        self.start <= clock.now + clock.tolerance(window)
    }

    /// The patient's state and follow-up, with everything later unseen.
    #[inline]
    pub fn observe(&self, clock: Clock, window: f64) -> (State, f64) {
        let tolerance = clock.tolerance(window);
        if !self.has_started(clock, window) {
            return (State::NotStarted, 0.0);
        }
        let horizon = clock.now - clock.lag;
        let ended = clock.knows_of(self.end, window);
        let followup = (if ended { self.end } else { horizon } - self.start).max(0.0);
        let state = match self.status {
            Status::Excluded => State::Excluded,
            _ if ended && self.dlt && followup <= window + tolerance => State::Dlt,
            _ if ended && self.dlt => State::LateDlt,
            _ if followup >= window - tolerance => State::Clear,
            Status::Complete if ended => State::Clear,
            Status::Withdrawn if ended => State::Withdrawn,
            Status::Replaced if ended => State::Replaced,
            _ => State::Pending,
        };
        (state, followup)
    }
}

/// A trial's records, with what the committee adds to them.
#[derive(Clone, Debug)]
pub struct Records {
    pub patients: Vec<Patient>,
    pub clock: Clock,
    /// By group, where the committee has set one.
    pub current_levels: Vec<Option<usize>>,
    pub closed_levels: Levels,
    pub lead: Lead,
    /// The group that is to be advised.
    pub group: usize,
    /// For a draw among the levels, if one is due.
    pub seed: Option<u64>,
}

impl Records {
    /// The records alone, with nothing added.
    pub fn new(patients: Vec<Patient>, clock: Clock) -> Self {
        Self {
            patients,
            clock,
            current_levels: Vec::new(),
            closed_levels: Levels::default(),
            lead: Lead::default(),
            group: 0,
            seed: None,
        }
    }
}
