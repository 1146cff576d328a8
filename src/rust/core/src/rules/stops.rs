//! The safety stops, judged at the lowest level that is not closed.

use super::counts::chance_above;
use super::decision::{Grounds, Rule};
use super::judge::Judge;
use crate::numerics::binomial_cdf;
use crate::trial::evidence::Evidence;
use crate::trial::protocol::Protocol;
use crate::trial::snapshot::Snapshot;

/// The probability beyond each end of an exact 95% interval.
pub(super) const BINOMIAL_TAIL: f64 = 0.025;

pub(super) fn safety_stop(
    protocol: &Protocol,
    snapshot: &Snapshot,
    judge: &Judge<impl Evidence>,
) -> Option<Grounds> {
    let by_model = |level: usize| {
        let chance = judge.excess(level, protocol.stop_limit(), protocol.rules.stop_prob)?;
        let grounds = Grounds::new(Rule::StopProb, level, chance);
        snapshot.model_may_judge(protocol, level).then_some(grounds)
    };
    let by_counts = |level: usize| {
        let bound = protocol.rules.count_stop_prob?;
        let among = |n: u32, rule: Rule| {
            let chance = chance_above(protocol.stop_limit(), snapshot.dlt.events[level], n)?;
            (chance > bound).then(|| Grounds::new(rule, level, chance))
        };
        let certain = || among(snapshot.followed(level), Rule::CertainStop);
        among(snapshot.known(level), Rule::CountStop)
            .or_else(|| certain().filter(|_| !protocol.as_first_release))
    };
    // The lower end of the exact 95% interval is above the limit.
    let by_interval = |level: usize| {
        protocol.efficacy.filter(|efficacy| efficacy.as_published)?;
        let (clear, n) = (snapshot.dlt.clear[level], snapshot.known(level));
        let tail = binomial_cdf(clear, n, 1.0 - protocol.stop_limit());
        (tail < BINOMIAL_TAIL).then(|| Grounds::new(Rule::BinomialSafety, level, tail))
    };
    at_every_lowest_level(protocol, snapshot, by_model)
        .or_else(|| at_every_lowest_level(protocol, snapshot, by_interval))
        .or_else(|| at_every_lowest_level(protocol, snapshot, by_counts))
}

/// Closing levels can leave a grid with several that have no open one below.
fn at_every_lowest_level(
    protocol: &Protocol,
    snapshot: &Snapshot,
    too_toxic: impl Fn(usize) -> Option<Grounds>,
) -> Option<Grounds> {
    let ladder = &protocol.ladder;
    let is_open = |level: usize| !snapshot.closed_levels.contains(level);
    let mut first = None;
    for level in ladder.levels().filter(|&level| is_open(level)) {
        if !(0..level).any(|lower| is_open(lower) && ladder.is_below(lower, level)) {
            first.get_or_insert(too_toxic(level)?);
        }
    }
    first
}
