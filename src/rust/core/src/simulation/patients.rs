//! Virtual patients: uniform draws fixed by the seed, the trial and the order
//! of entry, so that every design meets the same people.

use crate::numerics::random::{stream, uniform, Stream};
use crate::trial::ladder::Lead;

#[derive(Clone, Copy, Debug)]
pub struct VirtualPatient {
    /// The patient has a DLT at any true rate above this; the lower, the sooner.
    pub tolerance: f64,
    pub arrival: f64,
    pub dropout: f64,
}

pub struct Population {
    patients: Stream,
    /// Kept apart, so that turning people away does not change who is treated.
    passers_by: Stream,
}

impl Population {
    pub fn new(seed: u64, trial: u64) -> Self {
        let patients = stream(seed, 2 * trial);
        let mut passers_by = patients.clone();
        passers_by.set_stream(2 * trial + 1);
        Self {
            patients,
            passers_by,
        }
    }

    #[inline]
    pub fn next_patient(&mut self) -> VirtualPatient {
        VirtualPatient {
            tolerance: uniform(&mut self.patients),
            arrival: uniform(&mut self.patients),
            dropout: uniform(&mut self.patients),
        }
    }

    pub fn next_arrival_after_pause(&mut self) -> f64 {
        uniform(&mut self.passers_by)
    }
}

/// A fair coin for a trial's ties, from a stream that no patient draws on.
pub fn toss_for_lead(seed: u64, trial: u64) -> Lead {
    match uniform(&mut stream(seed, 1 << 62 | trial)) < 0.5 {
        true => Lead::FirstAgent,
        false => Lead::SecondAgent,
    }
}

/// The draws that vary a trial's cohort sizes, likewise apart.
pub fn size_draws(seed: u64, trial: u64) -> Stream {
    stream(seed, 1 << 61 | trial)
}
