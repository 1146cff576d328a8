//! The posterior predictive probability of outcomes not yet seen.

use std::collections::{BTreeMap, HashMap};

use crate::analysis::Design;
use crate::engines::exact::{Data, Exact};
use crate::error::Result;
use crate::model::pending::algebra::{Factor, Weight};
use crate::model::pending::{Group, Pending, Scratch};
use crate::trial::snapshot::Snapshot;

/// A polynomial in one variable, by exponent. Giving each class of patients its
/// own place value in the exponent makes the sum over imputations come out
/// sorted by how many DLTs each class has.
#[derive(Clone, Debug)]
struct Polynomial(BTreeMap<usize, f64>);

impl Weight for Polynomial {
    type Real = f64;

    fn constant(factor: Factor) -> Self {
        let term = (factor.value > 0.0).then_some((0, factor.value));
        Self(term.into_iter().collect())
    }

    fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        for (&exponent, value) in &other.0 {
            *sum.0.entry(exponent).or_default() += value;
        }
        sum
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = BTreeMap::new();
        for (first, a) in &self.0 {
            for (second, b) in &other.0 {
                *product.entry(first + second).or_default() += a * b;
            }
        }
        Self(product)
    }
}

/// The number of ways to give each class from none to all of its DLTs.
pub fn count_outcomes(sizes: &[u32]) -> usize {
    let choices = sizes.iter().map(|&size| size as usize + 1);
    choices.fold(1, usize::saturating_mul)
}

/// The DLT counts by class that an outcome's number stands for.
pub fn decode(mut outcome: usize, sizes: &[u32]) -> Vec<u32> {
    let digit = |&size: &u32| {
        let dlts = outcome % (size as usize + 1);
        outcome /= size as usize + 1;
        dlts as u32
    };
    sizes.iter().map(digit).collect()
}

pub struct Predictive<'a> {
    design: &'a Design,
    withdrawn: Vec<u32>,
    n_pending_outcomes: usize,
    /// By outcome of the pending, then of the withdrawn: the chance that so many
    /// DLTs would all be unseen so far, times the ways to choose them.
    unseen: Polynomial,
    ln_marginal: f64,
    ln_marginals: HashMap<(Vec<u32>, Vec<u32>), f64>,
}

/// Patients by level whose outcome will never be known.
pub fn withdrawn(snapshot: &Snapshot) -> Vec<u32> {
    let levels = 0..snapshot.treated.len();
    levels
        .map(|l| snapshot.treated[l] - snapshot.known(l) - snapshot.dlt.pending[l])
        .collect()
}

impl<'a> Predictive<'a> {
    pub fn new(design: &'a Design, snapshot: &Snapshot) -> Result<Self> {
        let withdrawn = withdrawn(snapshot);
        let n_pending_outcomes = count_outcomes(&snapshot.dlt.pending);
        let chances = |group: &Group| {
            let place = if group.awaited {
                count_outcomes(&snapshot.dlt.pending[..group.level])
            } else {
                n_pending_outcomes * count_outcomes(&withdrawn[..group.level])
            };
            (
                Polynomial([(place, 1.0)].into()),
                Polynomial::from_value(1.0),
            )
        };
        let pending = Pending::new(&design.dlt, &snapshot.dlt)?;
        Ok(Self {
            design,
            unseen: pending.likelihood(chances, &mut Scratch::default()),
            withdrawn,
            n_pending_outcomes,
            ln_marginal: Exact::new(&design.dlt, &snapshot.dlt)?.ln_marginal,
            ln_marginals: HashMap::new(),
        })
    }

    /// The probability that the pending patients have the numbered outcome and
    /// later patients have one given sequence, which together lead to `future`.
    pub fn probability(&mut self, outcome: usize, future: &Snapshot) -> Result<f64> {
        let mut total = 0.0;
        for hidden in 0..count_outcomes(&self.withdrawn) {
            let Some(unseen) = self
                .unseen
                .0
                .get(&(outcome + hidden * self.n_pending_outcomes))
            else {
                continue;
            };
            let ln_unseen = unseen.ln();
            let (mut dlts, mut clear) = (future.dlt.events.clone(), future.dlt.clear.clone());
            for (level, more) in decode(hidden, &self.withdrawn).into_iter().enumerate() {
                dlts[level] += more;
                clear[level] += self.withdrawn[level] - more;
            }
            total += (ln_unseen + self.ln_marginal_of(dlts, clear)? - self.ln_marginal).exp();
        }
        Ok(total)
    }

    fn ln_marginal_of(&mut self, dlts: Vec<u32>, clear: Vec<u32>) -> Result<f64> {
        let counts = (dlts, clear);
        if let Some(&known) = self.ln_marginals.get(&counts) {
            return Ok(known);
        }
        let data = Data {
            events: &counts.0,
            clear: &counts.1,
            pending: &Pending::default(),
        };
        let fit = Exact::from_data(&self.design.dlt, data)?;
        self.ln_marginals.insert(counts, fit.ln_marginal);
        Ok(fit.ln_marginal)
    }
}
