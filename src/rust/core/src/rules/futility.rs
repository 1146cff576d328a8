//! The stop for futility.

use super::best_dose::Aim;
use super::decision::{Grounds, Rule};
use super::precedence::Case;
use super::stops::BINOMIAL_TAIL;
use crate::numerics::binomial_cdf;
use crate::trial::evidence::{Evidence, TIE};

/// The model ties the levels together, so poor results at low doses would
/// condemn a higher one unseen. The highest admissible level needs this many
/// outcomes of its own, and to fall short even if its next patient responds.
const MIN_KNOWN: u32 = 6;

impl<E: Evidence> Case<'_, E> {
    /// The grounds name the level with the best chance of working.
    pub(super) fn futility(&self, aim: &Aim<E>, current: usize) -> Option<Grounds> {
        let (efficacy, tally) = (aim.efficacy, &self.snapshot.response);
        if efficacy.as_published {
            let level = self.within_reach(current, aim.best);
            let tail = binomial_cdf(tally.events[level], tally.known(level), efficacy.min_rate);
            let futile = !aim.randomises && tail < BINOMIAL_TAIL;
            return futile.then(|| Grounds::new(Rule::BinomialFutility, level, tail));
        }
        let highest = aim.admissible.iter().last()?;
        let over = self.protocol.room(self.snapshot.n_counted) == 0;
        let (known, responses) = (tally.known(highest), tally.events[highest]);
        let hope = f64::from(responses + 1) / f64::from(known + 1);
        let tested = known >= MIN_KNOWN && hope < efficacy.min_rate - TIE;
        if efficacy.futility_prob >= 1.0 || !(tested || over) {
            return None;
        }
        let mut least = (highest, 1.0);
        for level in aim.admissible.iter() {
            let works = aim.response.above(level, efficacy.min_rate);
            let fails = 1.0 - works.value;
            self.judge
                .doubt_if((fails - efficacy.futility_prob).abs() < works.error);
            // Nor may the other levels outweigh this one's own responses.
            let observed = f64::from(tally.events[level]) / f64::from(tally.known(level).max(1));
            if fails <= efficacy.futility_prob || observed >= efficacy.min_rate - TIE {
                return None;
            }
            if fails < least.1 {
                least = (level, fails);
            }
        }
        Some(Grounds::new(Rule::Futility, least.0, least.1))
    }
}
