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
    pub fn new(seed: u64, trial: u64, group: usize) -> Self {
        let unit = (group as u64) << 40 | (2 * trial);
        let patients = stream(seed, unit);
        let mut passers_by = patients.clone();
        passers_by.set_stream(unit + 1);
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

/// What else a trial leaves to chance, each on a stream of its own.
#[derive(Clone, Copy)]
pub enum Chance {
    CohortSize = 61,
    Assignment = 60,
    Response = 59,
}

impl Chance {
    pub fn draws(self, seed: u64, trial: u64) -> Stream {
        stream(seed, 1 << self as u64 | trial)
    }
}

/// A second uniform threshold, tied to `first` by the copula of Plackett (1965):
/// at any two rates, the two events have this odds ratio.
pub fn associated(first: f64, draw: f64, odds_ratio: f64) -> f64 {
    let (spread, excess) = (draw * (1.0 - draw), (odds_ratio - 1.0).powi(2));
    let centre = 2.0 * spread * (first * odds_ratio.powi(2) + 1.0 - first)
        + odds_ratio * (1.0 - 2.0 * spread);
    let root = (odds_ratio * (odds_ratio + 4.0 * spread * first * (1.0 - first) * excess)).sqrt();
    (centre - (1.0 - 2.0 * draw) * root) / (2.0 * (odds_ratio + spread * excess))
}
