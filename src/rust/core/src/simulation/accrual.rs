//! When simulated patients turn up, and when they may start.

use super::patients::{Population, VirtualPatient};
use crate::trial::records::TIME_TOLERANCE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    Cohort,
    Fixed,
    Poisson,
}

#[derive(Clone, Copy, Debug)]
pub struct Accrual {
    pub arrival: Arrival,
    pub rate: f64,
    pub min_gap: f64,
    /// Whether those who arrive during a suspension are lost, or queue.
    pub turn_away: bool,
    /// The time between cohorts taken from a queue, so that no two decisions
    /// share an instant.
    pub queue_gap: f64,
}

/// The stream of patients into one trial.
pub struct Intake {
    accrual: Accrual,
    /// The mean time between the last two arrivals, of cohorts or of patients.
    gap: f64,
    population: Population,
    next: VirtualPatient,
    arrives_at: f64,
    last_start: f64,
}

impl Intake {
    pub fn new(accrual: Accrual, cohort_size: usize, mut population: Population) -> Self {
        let mut intake = Self {
            accrual,
            gap: 0.0,
            next: population.next_patient(),
            population,
            arrives_at: 0.0,
            last_start: f64::NEG_INFINITY,
        };
        intake.schedule_next(cohort_size);
        intake
    }

    fn schedule_next(&mut self, cohort_size: usize) {
        let together = match self.accrual.arrival {
            Arrival::Cohort => cohort_size,
            Arrival::Fixed | Arrival::Poisson => 1,
        };
        self.gap = together as f64 / self.accrual.rate;
        self.arrives_at += match self.accrual.arrival {
            Arrival::Poisson => -self.gap * self.next.arrival.ln(),
            Arrival::Cohort | Arrival::Fixed => self.gap,
        };
    }

    pub fn earliest_start(&self) -> f64 {
        self.arrives_at.max(self.last_start + self.accrual.min_gap)
    }

    /// The earliest time at which the next cohort can open.
    pub fn due(&self) -> f64 {
        let earliest = self.earliest_start();
        if earliest > self.last_start {
            return earliest;
        }
        self.last_start + self.accrual.queue_gap
    }

    /// Takes the next patient, who starts no sooner than `now`. The last of a
    /// cohort gives the size that was planned for it.
    #[inline]
    pub fn admit(&mut self, now: f64, ends_cohort: Option<usize>) -> (VirtualPatient, f64) {
        self.last_start = self.earliest_start().max(now);
        let patient = std::mem::replace(&mut self.next, self.population.next_patient());
        if ends_cohort.is_some() || self.accrual.arrival != Arrival::Cohort {
            self.schedule_next(ends_cohort.unwrap_or(1));
        }
        (patient, self.last_start)
    }

    /// Ends a suspension of accrual.
    pub fn reopen(&mut self, now: f64) {
        if !self.accrual.turn_away || self.arrives_at >= now {
            return;
        }
        if self.accrual.arrival == Arrival::Poisson {
            self.arrives_at = now - self.gap * self.population.next_arrival_after_pause().ln();
        } else {
            let missed = ((now - self.arrives_at) / self.gap - TIME_TOLERANCE).ceil();
            self.arrives_at += missed * self.gap;
        }
    }
}
