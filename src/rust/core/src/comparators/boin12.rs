//! BOIN12 (Lin et al. 2020), which seeks the dose of highest utility. It waits
//! for both outcomes, and leaves out a patient who lacks either.

use super::boin::{select_mtd, Boin};
use super::move_to;
use crate::numerics::beta_cdf;
use crate::rules::{Action, Decision, Rule};
use crate::trial::evidence::TIE;
use crate::trial::ladder::Levels;
use crate::trial::protocol::Protocol;
use crate::trial::records::{Clock, Patient, State};
use crate::trial::snapshot::Snapshot;

/// With this many patients at a level, an untried one above it is explored.
const EXPLORE_FROM: f64 = 9.0;
/// With this many, a rate past the escalation boundary rules out going up.
const SETTLED_FROM: f64 = 6.0;

/// A figure for each pair of outcomes, indexed by DLT and then by response.
pub type ByOutcome = [[f64; 2]; 2];

#[derive(Clone, Debug)]
pub struct Boin12 {
    dlt_limit: f64,
    min_rate: f64,
    boin: Boin,
    /// As proportions.
    pub utilities: ByOutcome,
    /// The probabilities at which a level is too toxic, and futile.
    pub bounds: [f64; 2],
}

fn total(counts: &ByOutcome) -> f64 {
    counts.iter().flatten().sum()
}

/// Pr(rate < limit), under a uniform prior.
fn chance_below(limit: f64, events: f64, n: f64) -> f64 {
    beta_cdf(limit, 1.0 + events, 1.0 + n - events)
}

impl Boin12 {
    pub fn new(dlt_limit: f64, min_rate: f64) -> Self {
        Self {
            dlt_limit,
            min_rate,
            boin: Boin::new(dlt_limit, 0),
            utilities: [[0.4, 1.0], [0.0, 0.6]],
            bounds: [0.95, 0.9],
        }
    }

    fn utility(&self, counts: &ByOutcome) -> f64 {
        let pairs = counts.iter().flatten().zip(self.utilities.iter().flatten());
        pairs.map(|(count, utility)| count * utility).sum()
    }

    /// The chance of a utility over halfway from that at the two limits to 1.
    pub fn desirability(&self, counts: &ByOutcome) -> f64 {
        let responses = [1.0 - self.min_rate, self.min_rate];
        let at_limits = [1.0 - self.dlt_limit, self.dlt_limit].map(|p| responses.map(|q| p * q));
        let benchmark = 0.5 * (self.utility(&at_limits) + 1.0);
        1.0 - chance_below(benchmark, self.utility(counts), total(counts))
    }

    /// A level that is too toxic rules out those above it.
    fn admissible(&self, counts: &[ByOutcome]) -> Levels {
        let chances = counts.iter().map(|c| match total(c) {
            0.0 => [0.0; 2],
            n => [
                1.0 - chance_below(self.dlt_limit, c[1][0] + c[1][1], n),
                chance_below(self.min_rate, c[0][1] + c[1][1], n),
            ],
        });
        let safe = chances.take_while(|chances| chances[0] < self.bounds[0]);
        let active = safe.enumerate().filter(|level| level.1[1] < self.bounds[1]);
        active.map(|level| level.0).collect()
    }

    /// The published decision table. A step down ignores what is admissible.
    pub fn table(&self, counts: &[ByOutcome], current: usize) -> Option<usize> {
        let n = total(&counts[current]);
        let rate = counts[current][1].iter().sum::<f64>() / n.max(1.0);
        let below = current.saturating_sub(1);
        if rate >= self.boin.deescalate_from {
            return Some(below);
        }
        if n >= EXPLORE_FROM && counts.get(current + 1).is_some_and(|c| total(c) == 0.0) {
            return Some(current + 1);
        }
        let may_rise = n > 0.0 && (n < SETTLED_FROM || rate <= self.boin.escalate_up_to);
        let near = below..=current + usize::from(may_rise);
        let candidates = self.admissible(counts).iter().filter(|l| near.contains(l));
        let scored = candidates.map(|level| (level, self.desirability(&counts[level])));
        let best = scored.reduce(|best, other| if other.1 > best.1 - TIE { other } else { best });
        best.map(|best| best.0)
    }

    pub fn decide(
        &self,
        protocol: &Protocol,
        snapshot: &Snapshot,
        patients: &[Patient],
        current: usize,
    ) -> Decision {
        let counts = count_outcomes(protocol, patients);
        let admissible = self.admissible(&counts);
        let stop = Decision::new(Action::Stop, Rule::NoneAdmissible);
        if protocol.room(snapshot.n_counted) == 0 {
            let mtd = select_mtd(protocol.target, snapshot, counts.len());
            let eligible = |&level: &usize| Some(level) <= mtd && total(&counts[level]) > 0.0;
            let mean =
                |level: usize| (1.0 + self.utility(&counts[level])) / (2.0 + total(&counts[level]));
            let better = |best, level| {
                if mean(level) > mean(best) + TIE {
                    level
                } else {
                    best
                }
            };
            return admissible
                .iter()
                .filter(eligible)
                .reduce(better)
                .map_or(stop, |best| Decision {
                    best_level: Some(best),
                    ..Decision::new(Action::Complete, Rule::MaxN).selecting(mtd)
                });
        }
        // In place of an inadmissible level: the nearest below, or else above.
        let wanted = self.table(&counts, current).unwrap_or(current);
        let below = admissible.iter().filter(|&level| level <= wanted).last();
        let next = below.or(admissible.iter().next());
        next.map_or(stop, |next| move_to(current, next))
    }
}

/// Every patient must have been followed to the end.
fn count_outcomes(protocol: &Protocol, patients: &[Patient]) -> Vec<ByOutcome> {
    let mut counts = vec![ByOutcome::default(); protocol.n_levels()];
    let response_window = protocol.efficacy.map_or(0.0, |efficacy| efficacy.window);
    let outcome = |patient: &Patient, window: f64| {
        let clock = Clock {
            now: patient.end,
            lag: 0.0,
            dated: true,
        };
        let state = patient.observe(clock, window).0;
        [State::Clear, State::Dlt].iter().position(|&s| s == state)
    };
    for patient in patients {
        let response = outcome(&patient.for_response(), response_window);
        if let Some((dlt, response)) = outcome(patient, protocol.window).zip(response) {
            counts[patient.level][dlt][response] += 1.0;
        }
    }
    counts
}
