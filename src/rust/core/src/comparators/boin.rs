//! The Bayesian optimal interval design (Liu and Yuan 2015), with the defaults
//! of the BOIN package. Its time-to-event form counts a partly followed patient
//! as that share of a patient, as the TITEgBOIN package does.

use super::move_to;
use crate::rules::counts::chance_above;
use crate::rules::judge::closest_to_target;
use crate::rules::{Action, Decision, Rule};
use crate::trial::ladder::{Ladder, Lead};
use crate::trial::protocol::Protocol;
use crate::trial::snapshot::Snapshot;

const ELIMINATE_ABOVE: f64 = 0.95;

#[derive(Clone, Debug)]
pub struct Boin {
    pub escalate_up_to: f64,
    pub deescalate_from: f64,
    /// By number of patients, the fewest DLTs that eliminate a level.
    pub eliminate_from: Vec<u32>,
}

impl Boin {
    pub fn new(target: f64, max_n: usize) -> Self {
        let boundary = |low: f64, high: f64| {
            let ln_ratio = ((1.0 - low) / (1.0 - high)).ln();
            ln_ratio / (ln_ratio + (high / low).ln())
        };
        let mut dlts = 0;
        let eliminate_from = (0..=max_n as u32).map(|n| {
            // The boundary never falls as patients are added.
            let safe = |dlts: u32| chance_above(target, dlts, n).map(|p| p <= ELIMINATE_ABOVE);
            while dlts <= n && safe(dlts) == Some(true) {
                dlts += 1;
            }
            safe(0).map_or(u32::MAX, |_| dlts)
        });
        Self {
            escalate_up_to: boundary(0.6 * target, target),
            deescalate_from: boundary(target, 1.4 * target),
            eliminate_from: eliminate_from.collect(),
        }
    }

    /// With `use_followup`, patients may be pending.
    pub fn decide(
        &self,
        protocol: &Protocol,
        snapshot: &Snapshot,
        current: usize,
        use_followup: bool,
    ) -> Decision {
        let eliminated = |&level: &usize| {
            let boundary = self.eliminate_from.get(snapshot.followed(level) as usize);
            boundary.is_some_and(|&dlts| snapshot.dlt.events[level] >= dlts)
        };
        let n_open = protocol.ladder.levels().find(eliminated);
        let n_open = n_open.unwrap_or(protocol.n_levels());
        if n_open == 0 {
            return Decision::new(Action::Stop, Rule::LowestTooToxic);
        }
        if protocol.room(snapshot.n_counted) == 0 {
            let mtd = select_mtd(protocol.target, snapshot, n_open);
            return Decision::new(Action::Complete, Rule::MaxN).selecting(mtd);
        }
        if current >= n_open {
            return move_to(current, n_open - 1);
        }
        let wait = Decision::new(Action::Wait, Rule::PendingShare);
        if 2 * snapshot.dlt.pending[current] > snapshot.followed(current) {
            return wait;
        }
        let partial = snapshot.dlt.partial.iter().filter(|p| p.level == current);
        let followed: f64 = partial.filter(|_| use_followup).map(|p| p.followup).sum();
        let effective_n = f64::from(snapshot.known(current)) + followed;
        let rate = f64::from(snapshot.dlt.events[current]) / effective_n;
        if snapshot.known(current) == 0 {
            move_to(current, current)
        } else if rate <= self.escalate_up_to {
            move_to(current, (current + 1).min(n_open - 1))
        } else if rate < self.deescalate_from {
            move_to(current, current)
        } else if current == 0 && snapshot.dlt.pending[0] > 0 {
            wait
        } else {
            move_to(current, current.saturating_sub(1))
        }
    }
}

/// The tried level whose isotonic estimate is closest to the target.
pub(super) fn select_mtd(target: f64, snapshot: &Snapshot, n_open: usize) -> Option<usize> {
    let tried: Vec<usize> = (0..n_open).filter(|&l| snapshot.known(l) > 0).collect();
    // Pools of adjacent levels: their rate, its precision, and their number.
    let mut pools: Vec<(f64, f64, usize)> = Vec::new();
    for &level in &tried {
        let n = f64::from(snapshot.known(level)) + 0.1;
        let rate = (f64::from(snapshot.dlt.events[level]) + 0.05) / n;
        let mut pool = (rate, (n + 1.0) / (rate * (1.0 - rate)), 1);
        while let Some(&last) = pools.last().filter(|last| last.0 > pool.0) {
            let precision = last.1 + pool.1;
            let rate = (last.0 * last.1 + pool.0 * pool.1) / precision;
            pool = (rate, precision, last.2 + pool.2);
            pools.pop();
        }
        pools.push(pool);
    }
    let rates: Vec<f64> = pools
        .iter()
        .flat_map(|&(rate, _, size)| std::iter::repeat(rate).take(size))
        .collect();
    let ladder = Ladder::new(rates.len(), 1);
    let closest = closest_to_target(&ladder, target, &rates, Lead::FirstAgent);
    tried.get(closest).copied()
}
