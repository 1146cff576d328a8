//! The posterior on a fixed grid: the exact sum over imputations, with a cheap
//! rule for the parameters. It states its error, and declines data that it cannot
//! resolve.

mod tables;
mod tail_weights;
mod weights;

use std::cell::Cell;

use multiversion::multiversion;

use super::model_shares;
use crate::error::Result;
use crate::model::curve::Curve;
use crate::model::{Method, Outcome};
use crate::numerics::lanes::Lanes;
use crate::numerics::normalise;
use crate::numerics::real::{larger, Real};
use crate::trial::evidence::{Approx, Evidence};
use crate::trial::tally::Tally;
pub use tables::{Resolution, Tables, COARSE, FINE};
pub use weights::Care;
use weights::{weigh, Data, Weights, Workspace};

/// Rounding a log likelihood of this size costs as much as [`Real::ERROR`].
const LN_PER_ERROR: f64 = 100.0;

/// `T` is the precision of the work on each node.
pub struct Grid<'a, T> {
    outcome: &'a Outcome,
    tables: &'a Tables<T>,
    data: Data<T>,
    space: Workspace<T>,
    fits: Vec<Weights<T>>,
    model_probabilities: Vec<f64>,
    shares: Vec<f64>,
    model_in_doubt: bool,
    /// The error in the shares from the spacing of the members.
    share_error: f64,
    /// The root mean square of the weights' relative error. A mean is then out by
    /// at most this many of its figure's standard deviations.
    weight_error: f64,
    rates: Vec<Approx>,
    /// By limit and level, those that have been asked for.
    tails: Vec<Cell<Option<Approx>>>,
}

impl<'a, T: Real> Grid<'a, T> {
    pub fn new(outcome: &'a Outcome, tables: &'a Tables<T>) -> Self {
        let n_levels = tables.models[0].levels.len();
        Self {
            outcome,
            tables,
            data: Data::default(),
            space: Workspace::default(),
            fits: vec![Weights::default(); outcome.models.len()],
            model_probabilities: Vec::new(),
            shares: vec![1.0],
            model_in_doubt: false,
            share_error: 0.0,
            weight_error: 0.0,
            rates: vec![Approx::default(); n_levels],
            tails: vec![Cell::new(None); n_levels * tables.limits.len()],
        }
    }

    /// Fits the tally. The evidence may be used only if this returns true.
    pub fn fit(&mut self, tally: &Tally, care: Care) -> Result<bool> {
        self.read(tally, care)?;
        let mut square_error: f64 = 0.0;
        for (fit, table) in self.fits.iter_mut().zip(&self.tables.models) {
            if !weigh(
                fit,
                table,
                &self.data,
                &mut self.space,
                (&self.tables.resolution, care),
            ) {
                return Ok(false);
            }
            let rounding = T::ERROR * (1.0 + fit.ln_unit.abs() / LN_PER_ERROR);
            square_error = larger(square_error, fit.square_error + rounding * rounding);
        }
        self.weight_error =
            square_error.sqrt() + self.data.pending.relative_error() + care.least_error;
        if self.fits.len() > 1 {
            self.weigh_models();
        }
        estimate_rates(self);
        self.tails.fill(Cell::new(None));
        Ok(true)
    }

    /// Whether the last fit was within the range of another precision.
    pub fn is_within<U: Real>(&self) -> bool {
        self.fits.iter().all(Weights::is_within::<U>)
    }

    fn read(&mut self, tally: &Tally, care: Care) -> Result<()> {
        let Data {
            known,
            partial,
            pending,
        } = &mut self.data;
        known.clear();
        for (level, (&events, &clear)) in tally.events.iter().zip(&tally.clear).enumerate() {
            if events + clear > 0 {
                known.push((level, events.into(), clear.into()));
            }
        }
        partial.clear();
        if matches!(self.outcome.method, Method::Observed | Method::Complete) {
            return Ok(());
        }
        pending.prepare(self.outcome, tally, care.hazard_accuracy)?;
        for group in &pending.groups {
            let size = f64::from(group.size as u32);
            let followup = size * group.followup;
            match partial.iter_mut().rev().find(|own| own.0 == group.level) {
                Some(own) => (own.1, own.2) = (own.1 + size, own.2 + followup),
                None => partial.push((group.level, size, followup)),
            }
        }
        Ok(())
    }

    fn weigh_models(&mut self) {
        let fits = self.outcome.models.iter().zip(&self.fits);
        self.model_probabilities.clear();
        self.model_probabilities
            .extend(fits.map(|(model, fit)| fit.ln_unit + (model.prior_weight * fit.mass).ln()));
        normalise(&mut self.model_probabilities);
        self.share_error = self.fits.iter().map(|fit| fit.imbalance.abs()).sum::<f64>();
        let error = self.tables.resolution.rate_error + self.share_error;
        let probabilities = self.model_probabilities.iter().map(|&value| Approx {
            value,
            error: error + self.weight_error * spread(value, value),
        });
        let choice = self.outcome.model_choice;
        self.model_in_doubt = model_shares(choice, probabilities, &mut self.shares);
    }
}

impl<T: Real> Grid<'_, T> {
    /// A figure's mean over the working models, from its moments under each.
    #[inline(always)]
    fn mix(&self, error: f64, moments: impl Fn(usize) -> (Approx, f64)) -> Approx {
        let (mut value, mut error, mut square) = (0.0, error + self.share_error, 0.0);
        for (model, &share) in self.shares.iter().enumerate() {
            if share > 0.0 {
                let (own, own_square) = moments(model);
                (value, error) = (value + share * own.value, error + share * own.error);
                square += share * own_square;
            }
        }
        error += self.weight_error * spread(value, square);
        Approx { value, error }
    }

    /// A working model's curve and `a` at their posterior means, and their error.
    fn plug_in(&self, model: usize) -> (Curve, f64, f64) {
        let mean = |values: &[Lanes<T>]| {
            let (mut mean, square) = self.fits[model].moments(values);
            mean.error += self.weight_error * spread(mean.value, square);
            mean
        };
        let table = &self.tables.models[model];
        let (member, estimate) = (mean(&table.member), mean(&table.estimand));
        let curve = self.outcome.models[model].family.curve(member.value);
        let a = curve.prior.a_at(estimate.value);
        let error = curve.prior.a_at(estimate.value + estimate.error) - a;
        (curve, a, error + member.error)
    }
}

/// The standard deviation of a figure with this mean and mean square.
#[inline(always)]
fn spread(mean: f64, square: f64) -> f64 {
    (square - mean * mean).abs().sqrt()
}

#[multiversion(targets("x86_64+avx2"))]
fn estimate_rates<T: Real>(grid: &mut Grid<T>) {
    let models = (0..grid.fits.len()).take_while(|_| grid.outcome.plug_in);
    let plug_ins: Vec<_> = models.map(|model| grid.plug_in(model)).collect();
    for level in 0..grid.rates.len() {
        grid.rates[level] = grid.mix(
            grid.tables.resolution.rate_error,
            #[inline(always)]
            |model| match plug_ins.get(model) {
                None => grid.fits[model].moments(&grid.tables.models[model].levels[level].event),
                Some((curve, a, error)) => {
                    let (value, error) = (curve.probability(level, *a), *error);
                    (Approx { value, error }, value * value)
                }
            },
        );
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn estimate_tail<T: Real>(grid: &Grid<T>, level: usize, limit: usize) -> Approx {
    grid.mix(
        grid.tables.resolution.tail_error,
        #[inline(always)]
        |model| {
            let weights = &grid.tables.models[model].levels[level].above[limit];
            let (mean, _) = grid.fits[model].moments(weights);
            (mean, mean.value)
        },
    )
}

impl<T: Real> Evidence for Grid<'_, T> {
    #[inline]
    fn rate(&self, level: usize) -> Approx {
        self.rates[level]
    }

    #[inline]
    fn above(&self, level: usize, limit: f64) -> Approx {
        let Some(index) = self.tables.limits.iter().position(|&known| known == limit) else {
            return Approx {
                value: 0.0,
                error: f64::INFINITY,
            };
        };
        let kept = &self.tails[index * self.rates.len() + level];
        let above = kept
            .get()
            .unwrap_or_else(|| estimate_tail(self, level, index));
        kept.set(Some(above));
        above
    }

    fn model_in_doubt(&self) -> bool {
        self.model_in_doubt
    }
}
