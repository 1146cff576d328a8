//! Every comparison that the rules make with the posterior, noting any that the
//! engine's error could have turned.

use std::cell::Cell;

use crate::trial::evidence::{Approx, Evidence, TIE};
use crate::trial::ladder::{Ladder, Lead, Levels};

pub struct Judge<'a, E> {
    ladder: &'a Ladder,
    target: f64,
    evidence: &'a E,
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
            lead,
            treated,
            close_call: Cell::new(evidence.model_in_doubt()),
        }
    }

    pub fn had_close_call(&self) -> bool {
        self.close_call.get()
    }

    fn doubt_if(&self, doubtful: bool) {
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

    /// By the known order where there is one, since estimates can round to equal.
    #[inline]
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
        if self.ladder.raises(level, other) && self.ladder.raises(other, level) {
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

    /// The candidate whose estimate is closest to the target. A tie goes to the
    /// lower estimate, then to the less tried cell, then to the lead agent.
    pub fn closest(&self, is_candidate: impl Fn(usize) -> bool) -> Option<usize> {
        let candidates = || self.ladder.in_turn(self.lead).filter(|&l| is_candidate(l));
        let winner = candidates().reduce(|best, level| {
            let better = match self.ranks_lower(best, level) {
                Some(higher) => higher == (self.overshoot(best, level).value < -TIE),
                None => self.treated.get(level) < self.treated.get(best),
            };
            if better {
                level
            } else {
                best
            }
        })?;
        for rival in candidates().filter(|&rival| rival != winner) {
            let overshoot = self.overshoot(winner, rival);
            self.doubt_if(overshoot.value.abs() < overshoot.error);
            self.doubt_order(winner, rival);
        }
        Some(winner)
    }

    /// The other candidates that are exactly as close to the target as `chosen`.
    pub fn tied_with(&self, chosen: usize, is_candidate: impl Fn(usize) -> bool) -> Levels {
        let ties = |level: usize| {
            self.ranks_lower(chosen, level).is_none()
                || self.overshoot(chosen, level).value.abs() <= TIE
        };
        let others = self.ladder.levels().filter(|&level| level != chosen);
        others.filter(|&l| ties(l) && is_candidate(l)).collect()
    }

    /// The closest candidate that is no more toxic than `ceiling`.
    pub fn closest_up_to(&self, ceiling: usize, admits: impl Fn(usize) -> bool) -> Option<usize> {
        if admits(ceiling) {
            return Some(ceiling);
        }
        self.closest(|level| admits(level) && !self.is_more_toxic(level, ceiling))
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
    judge.closest(|_| true).unwrap_or(0)
}
