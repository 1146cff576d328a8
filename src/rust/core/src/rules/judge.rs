//! Every comparison that the rules make with the posterior, noting any that the
//! engine's error could have turned.

use std::cell::Cell;

use crate::trial::evidence::{Approx, Evidence, TIE};
use crate::trial::ladder::{Ladder, Lead, Levels};
use crate::trial::settings::{Rules, Select};

/// A probability too small to rank levels by.
const HOPELESS: f64 = 1e-6;

pub struct Judge<'a, E> {
    ladder: &'a Ladder,
    target: f64,
    evidence: &'a E,
    select: Select,
    interval: [f64; 2],
    lead: Lead,
    /// Patients by level; empty if ties ignore them.
    treated: &'a [u32],
    close_call: Cell<bool>,
}

impl<'a, E: Evidence> Judge<'a, E> {
    pub fn new(
        ladder: &'a Ladder,
        target: f64,
        evidence: &'a E,
        lead: Lead,
        treated: &'a [u32],
    ) -> Self {
        Self {
            ladder,
            target,
            evidence,
            select: Select::Closest,
            interval: [0.0, 1.0],
            lead,
            treated,
            close_call: Cell::new(evidence.model_in_doubt()),
        }
    }

    pub fn under(self, rules: &Rules) -> Self {
        Self {
            select: rules.select,
            interval: rules.target_interval.unwrap_or(self.interval),
            ..self
        }
    }

    pub fn had_close_call(&self) -> bool {
        self.close_call.get()
    }

    pub(super) fn doubt_if(&self, doubtful: bool) {
        self.close_call.set(self.close_call.get() || doubtful);
    }

    /// Pr(p > limit) at a level, if it exceeds `bound`.
    pub fn excess(&self, level: usize, limit: f64, bound: f64) -> Option<f64> {
        if bound >= 1.0 {
            return None;
        }
        let above = self.evidence.above(level, limit);
        self.doubt_if((above.value - bound).abs() < above.error);
        (above.value > bound).then_some(above.value)
    }

    /// Whether a level's estimate is at or below the target.
    pub fn is_within_target(&self, level: usize) -> bool {
        let rate = self.evidence.rate(level);
        self.doubt_if((rate.value - self.target).abs() < rate.error);
        rate.value <= self.target + TIE
    }

    /// By the known order where there is one, since estimates can round to equal.
    #[inline(always)]
    fn ranks_lower(&self, level: usize, other: usize) -> Option<bool> {
        if self.ladder.is_below(level, other) {
            return Some(true);
        }
        if self.ladder.is_below(other, level) {
            return Some(false);
        }
        let gap = self.evidence.rate(other).value - self.evidence.rate(level).value;
        (gap.abs() > TIE).then_some(gap > 0.0)
    }

    #[inline]
    fn doubt_order(&self, level: usize, other: usize) {
        if self.ladder.is_partial()
            && self.ladder.raises(level, other)
            && self.ladder.raises(other, level)
        {
            let (rate, other) = (self.evidence.rate(level), self.evidence.rate(other));
            self.doubt_if(rate.may_swap_with(other));
        }
    }

    pub fn is_more_toxic(&self, level: usize, other: usize) -> bool {
        self.doubt_order(level, other);
        self.ranks_lower(level, other) == Some(false)
    }

    /// How far the midpoint of two estimates lies above the target.
    #[inline]
    fn overshoot(&self, level: usize, other: usize) -> Approx {
        let (rate, other) = (self.evidence.rate(level), self.evidence.rate(other));
        Approx {
            value: 0.5 * (rate.value + other.value) - self.target,
            error: 0.5 * (rate.error + other.error),
        }
    }

    fn on_target(&self, level: usize) -> Approx {
        let [low, high] = self.interval.map(|limit| self.evidence.above(level, limit));
        Approx {
            value: low.value - high.value,
            error: low.error + high.error,
        }
    }

    /// Pr(p in the target interval) at a level, if it is at least `bound`.
    pub fn surely_on_target(&self, level: usize, bound: f64) -> Option<f64> {
        let chance = self.on_target(level);
        self.doubt_if((chance.value - bound).abs() < chance.error);
        (chance.value >= bound).then_some(chance.value)
    }

    /// By how much the less toxic of two levels is the better one.
    #[inline(always)]
    fn case_for_lower(&self, lower: usize, higher: usize) -> Approx {
        match self.select {
            Select::Closest => self.overshoot(lower, higher),
            Select::Highest => Approx::exact(-1.0),
            Select::Interval => self.case_by_interval(lower, higher),
        }
    }

    fn case_by_interval(&self, lower: usize, higher: usize) -> Approx {
        let (low, high) = (self.on_target(lower), self.on_target(higher));
        // Where neither has any chance, the estimates decide.
        if low.value.max(high.value) + low.error < HOPELESS {
            return self.overshoot(lower, higher);
        }
        Approx {
            value: low.value - high.value,
            error: low.error + high.error,
        }
    }

    /// The same for two levels in any order, with whether the first is the lower.
    /// `None` if they have one estimate and no known order.
    #[inline]
    fn compare(&self, level: usize, other: usize) -> Option<(bool, Approx)> {
        Some(match self.ranks_lower(level, other)? {
            true => (true, self.case_for_lower(level, other)),
            false => (false, self.case_for_lower(other, level)),
        })
    }

    /// The best candidate by the rule `select`. A tie goes to the lower estimate,
    /// then to the less tried cell, then to the lead agent.
    pub fn best(&self, is_candidate: impl Fn(usize) -> bool) -> Option<usize> {
        let candidates = || self.ladder.in_turn(self.lead).filter(|&l| is_candidate(l));
        let winner = candidates().reduce(|best, level| {
            let better = match self.compare(best, level) {
                Some((best_is_lower, case)) => best_is_lower == (case.value < -TIE),
                None => self.treated.get(level) < self.treated.get(best),
            };
            if better {
                level
            } else {
                best
            }
        })?;
        for rival in candidates().filter(|&rival| rival != winner) {
            let case = self.case_for_lower(winner, rival);
            self.doubt_if(case.value.abs() < case.error);
            self.doubt_order(winner, rival);
        }
        Some(winner)
    }

    /// The other candidates that are exactly as good as `chosen`.
    pub fn tied_with(&self, chosen: usize, is_candidate: impl Fn(usize) -> bool) -> Levels {
        let ties = |level| {
            self.compare(chosen, level)
                .map_or(true, |case| case.1.value.abs() <= TIE)
        };
        let others = self.ladder.levels().filter(|&level| level != chosen);
        others.filter(|&l| is_candidate(l) && ties(l)).collect()
    }

    /// The best candidate that is no more toxic than `ceiling`.
    pub fn best_up_to(&self, ceiling: usize, admits: impl Fn(usize) -> bool) -> Option<usize> {
        if admits(ceiling) {
            return Some(ceiling);
        }
        self.best(|level| admits(level) && !self.is_more_toxic(level, ceiling))
    }
}

/// Rates that are simply known, such as the true ones.
pub struct KnownRates<'a>(pub &'a [f64]);

impl Evidence for KnownRates<'_> {
    fn rate(&self, level: usize) -> Approx {
        Approx::exact(self.0[level])
    }

    fn above(&self, level: usize, limit: f64) -> Approx {
        Approx::exact(f64::from(self.0[level] > limit))
    }
}

pub fn closest_to_target(ladder: &Ladder, target: f64, rates: &[f64], lead: Lead) -> usize {
    let rates = KnownRates(rates);
    let judge = Judge::new(ladder, target, &rates, lead, &[]);
    judge.best(|_| true).unwrap_or(0)
}
