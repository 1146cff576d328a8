//! One working model's posterior weights at the nodes that matter.

use std::f64::consts::LN_2;
use std::ops::Range;

use multiversion::multiversion;

use super::tables::{ModelTable, Resolution};
use crate::model::pending::algebra::Weight;
use crate::model::pending::{Accuracy, Pending, Scratch};
use crate::numerics::interpolant::Interpolant;
use crate::numerics::lanes::{one_turn_at_a_time, Lanes};
use crate::numerics::real::{larger, Real};
use crate::trial::evidence::Approx;

/// A normal density passes if it has at least one node per standard deviation.
const MAX_NODE_SHARE: f64 = 0.35;
const MAX_EDGE_SHARE: f64 = 1e-7;
/// The most by which alternate members of a family may differ in mass.
const MAX_IMBALANCE: f64 = 0.02;
/// With less mass, the floor under the pending patients' likelihood could count.
const MIN_MASS_IN_FLOORS: f64 = 1e8;
/// An interpolant that may be out by more than this, in logs, tells nothing.
const TRUSTED_ERROR: f64 = 0.5;

/// The care taken over the pending patients' likelihood. A fit adds the error that
/// it actually incurs to that of its grid.
#[derive(Clone, Copy, Debug)]
pub struct Care {
    /// The most that is accepted.
    interpolation_error: f64,
    /// An interpolant's error is only estimated, so this much is always added.
    pub(super) least_error: f64,
    pub(super) hazard_accuracy: Accuracy,
}

impl Care {
    pub const LEAST: Self = Self::new(0.1, 1e-3, 3);
    pub const SOME: Self = Self::new(2e-3, 4e-4, 4);
    pub const MORE: Self = Self::new(2e-4, 3e-4, 5);
    pub const MOST: Self = Self::new(1e-5, 1e-6, 7);

    const fn new(interpolation_error: f64, least_error: f64, digits: u8) -> Self {
        Self {
            interpolation_error,
            least_error,
            hazard_accuracy: Accuracy::new(digits),
        }
    }
}

/// The data, as each working model reads them.
#[derive(Default)]
pub struct Data<T> {
    /// Each level that has known outcomes, with its events and its clear patients.
    pub known: Vec<(usize, f64, f64)>,
    /// Each level that has partly followed patients, with their number and their
    /// total follow-up.
    pub partial: Vec<(usize, f64, f64)>,
    pub pending: Pending<T>,
}

/// Memory that the working models share.
#[derive(Default)]
pub struct Workspace<T> {
    /// By block: the log of the prior times the known outcomes' likelihood, and
    /// its largest.
    ln_known: Vec<Lanes<T>>,
    ln_tops: Vec<f64>,
    /// The same log, were no partly followed patient to have the event.
    ln_if_clear: Vec<Lanes<T>>,
    /// The number of events that they would be expected to have shown.
    places: Vec<Lanes<T>>,
    /// The log of their likelihood, as a polynomial in that number.
    ln_pending: Interpolant<T>,
    /// By level, the chance of the event and of none.
    chances: Vec<(Lanes<T>, Lanes<T>)>,
    scratch: Scratch<Lanes<T>>,
}

#[derive(Clone, Default)]
pub struct Weights<T> {
    weights: Vec<Lanes<T>>,
    /// The blocks that count along each curve, with 1 or -1 for alternate ones.
    spans: Vec<(Range<usize>, f64)>,
    pub mass: f64,
    /// The log of what a weight of 1 stands for.
    pub ln_unit: f64,
    /// The share of the mass by which alternate members differ.
    pub imbalance: f64,
    /// The mean square of the weights' relative error, from interpolation.
    pub square_error: f64,
}

impl<T: Real> Weights<T> {
    pub fn is_within<U: Real>(&self) -> bool {
        self.mass > MIN_MASS_IN_FLOORS * U::FLOOR
    }

    /// A figure's posterior mean, and that of its square. The error, from the
    /// spacing of the members, is the change from leaving out every other one.
    #[inline(always)]
    pub fn moments(&self, values: &[Lanes<T>]) -> (Approx, f64) {
        let [mut total, mut contrast, mut squares] = [Lanes::default(); 3];
        for (span, sign) in &self.spans {
            let mut sum = Lanes::default();
            for (&weight, &value) in self.weights[span.clone()].iter().zip(&values[span.clone()]) {
                one_turn_at_a_time();
                (sum, squares) = (sum + weight * value, squares + weight * value * value);
            }
            (total, contrast) = (total + sum, contrast + sum * Lanes::of(*sign));
        }
        let per_mass = 1.0 / self.mass;
        let mut mean = Approx::exact(total.sum() * per_mass);
        if self.spans.len() > 1 {
            mean.error = (contrast.sum() * per_mass - mean.value * self.imbalance).abs();
        }
        (mean, squares.sum() * per_mass)
    }
}

/// Sets the weights, and says whether the grid suffices.
#[multiversion(targets("x86_64+avx2"))]
pub fn weigh<T: Real>(
    fit: &mut Weights<T>,
    table: &ModelTable<T>,
    data: &Data<T>,
    space: &mut Workspace<T>,
    (resolution, care): (&Resolution, Care),
) -> bool {
    let n_blocks = table.ln_prior.len();
    space.make_room(n_blocks, table.levels.len());
    fit.weights.resize(n_blocks, Lanes::default());
    fit.spans.clear();
    let (peak, ln_unit) = space.weigh_known(table, data);
    (fit.mass, fit.ln_unit, fit.square_error) = (0.0, ln_unit, 0.0);
    let (mut top, mut edges, mut contrast) = (Lanes::default(), Lanes::default(), 0.0);
    // Starting at the peak shows early which curves cannot matter.
    let first = peak / table.blocks_per_member;
    for member in (first..table.n_members).chain((0..first).rev()) {
        let start = member * table.blocks_per_member;
        let mut curve = CurveFit {
            table,
            data,
            ln_negligible: resolution.ln_negligible,
            tolerance: care.interpolation_error,
            space,
            blocks: start..start + table.blocks_per_member,
            fit,
        };
        if !curve.trim() {
            continue;
        }
        curve.weigh();
        let (blocks, mut mass) = (curve.blocks, Lanes::default());
        for block in blocks.clone() {
            mass = mass + fit.weights[block];
            top = top.max(fit.weights[block]);
            edges = edges + fit.weights[block] * table.edge[block];
        }
        let (mass, sign) = (mass.sum(), [1.0, -1.0][member % 2]);
        fit.spans.push((blocks, sign));
        (fit.mass, contrast) = (fit.mass + mass, contrast + sign * mass);
    }
    fit.square_error /= fit.mass;
    fit.imbalance = match table.n_members {
        1 => 0.0,
        _ => contrast / fit.mass,
    };
    fit.is_within::<T>()
        && top.largest() < MAX_NODE_SHARE * fit.mass
        && edges.sum() < MAX_EDGE_SHARE * fit.mass
        && fit.imbalance.abs() < MAX_IMBALANCE
}

impl<T: Real> Workspace<T> {
    #[inline(always)]
    fn make_room(&mut self, n_blocks: usize, n_levels: usize) {
        if self.ln_known.len() < n_blocks {
            self.ln_known.resize(n_blocks, Lanes::default());
            self.places.resize(n_blocks, Lanes::default());
            self.ln_tops.resize(n_blocks, 0.0);
            self.ln_if_clear.resize(n_blocks, Lanes::default());
            self.chances.resize(n_levels, Default::default());
        }
    }

    /// Returns the block with the largest log weight, and that weight.
    #[inline(always)]
    fn weigh_known(&mut self, table: &ModelTable<T>, data: &Data<T>) -> (usize, f64) {
        let ln_known = &mut self.ln_known[..table.ln_prior.len()];
        ln_known.copy_from_slice(&table.ln_prior);
        for &(level, events, clear) in &data.known {
            add_multiple(ln_known, &table.levels[level].ln_event, events);
            add_multiple(ln_known, &table.levels[level].ln_clear, clear);
        }
        let mut peak = (0, f64::NEG_INFINITY);
        for (block, (ln, top)) in ln_known.iter().zip(&mut self.ln_tops).enumerate() {
            *top = ln.largest();
            if *top > peak.1 {
                peak = (block, *top);
            }
        }
        peak
    }
}

/// One curve's part in a fit.
struct CurveFit<'a, T> {
    table: &'a ModelTable<T>,
    data: &'a Data<T>,
    ln_negligible: f64,
    tolerance: f64,
    space: &'a mut Workspace<T>,
    blocks: Range<usize>,
    fit: &'a mut Weights<T>,
}

impl<T: Real> CurveFit<'_, T> {
    /// Drops the blocks that cannot matter, and says whether any are left.
    ///
    /// The pending patients' likelihood is at most 1 and rises with `a`, but no
    /// faster than if all were clear. So the posterior's lower tail is thinner
    /// than without them, and its upper tail than with all clear.
    #[inline(always)]
    fn trim(&mut self) -> bool {
        let (space, ln_negligible) = (&mut *self.space, self.ln_negligible);
        let floor = self.fit.ln_unit + ln_rounded_down(self.fit.mass) + ln_negligible;
        let tops = space.ln_tops[self.blocks.clone()].iter().copied();
        let own_floor = larger(floor, tops.fold(f64::NEG_INFINITY, larger) + ln_negligible);
        let informative = !self.data.partial.is_empty();
        let upper_floor = if informative { floor } else { own_floor };
        drop_first(&mut self.blocks, |block| space.ln_tops[block] < own_floor);
        drop_last(&mut self.blocks, |block| space.ln_tops[block] < upper_floor);
        if informative {
            let blocks = self.blocks.clone();
            let (if_clear, places) = (
                &mut space.ln_if_clear[blocks.clone()],
                &mut space.places[blocks.clone()],
            );
            if_clear.copy_from_slice(&space.ln_known[blocks.clone()]);
            places.fill(Lanes::default());
            for &(level, n, followup) in &self.data.partial {
                let own = &self.table.levels[level];
                add_multiple(if_clear, &own.ln_clear[blocks.start..], n);
                add_multiple(places, &own.event[blocks.start..], followup);
            }
            let lowest = Lanes::of(f64::NEG_INFINITY);
            let floor = if_clear.iter().copied().fold(lowest, Lanes::max).largest() + ln_negligible;
            drop_last(&mut self.blocks, |block| {
                space.ln_if_clear[block].largest() < floor
            });
        }
        !self.blocks.is_empty()
    }

    /// Sets the curve's weights. A sum over imputations is costly but smooth, so it is
    /// interpolated, from ever more nodes until that is accurate or saves little.
    #[inline(always)]
    fn weigh(&mut self) {
        if self.data.pending.sums_imputations() && !self.data.partial.is_empty() {
            let places = &self.space.places[self.blocks.clone()];
            self.space.ln_pending.start(places);
            for _ in 0..self.blocks.len() / 2 {
                let error = self.add_nodes();
                if error < TRUSTED_ERROR && self.weigh_by_polynomial(error) {
                    return;
                }
                if !error.is_finite() {
                    break;
                }
            }
        }
        for block in self.blocks.clone() {
            let mut weight = self.leave_logs(self.space.ln_known[block]);
            if !self.data.partial.is_empty() {
                weight = weight * self.pending_at(|values| values[block]);
            }
            self.fit.weights[block] = weight;
        }
    }

    /// Gives the interpolant eight more values, and returns its error.
    #[inline(always)]
    fn add_nodes(&mut self) -> f64 {
        let (first, nodes) = (self.blocks.start, self.space.ln_pending.choose());
        let likelihood = self.pending_at(
            #[inline(always)]
            |values| Lanes::gather(&values[first..], &nodes),
        );
        let excess = likelihood.map(|value| T::of(1.0) / value) - Lanes::of(1.0);
        let ln = Lanes::default() - excess.map(T::ln_1p_nonnegative);
        self.space.ln_pending.take(&nodes, ln)
    }

    /// Says whether the error will do. A curve with little of the mass may have more.
    #[inline(always)]
    fn weigh_by_polynomial(&mut self, error: f64) -> bool {
        let mut mass = Lanes::default();
        for (own, block) in self.blocks.clone().enumerate() {
            let ln = self.space.ln_known[block] + self.space.ln_pending.at(own);
            let weight = self.leave_logs(ln);
            (self.fit.weights[block], mass) = (weight, mass + weight);
        }
        let mass = mass.sum();
        let square_error = error * error * mass;
        let will_do = square_error <= self.tolerance.powi(2) * larger(mass, self.fit.mass);
        if will_do {
            self.fit.square_error += square_error;
        }
        will_do
    }

    #[inline(always)]
    fn pending_at(&mut self, pick: impl Fn(&[Lanes<T>]) -> Lanes<T>) -> Lanes<T> {
        let Workspace {
            chances, scratch, ..
        } = self.space;
        for &(level, ..) in &self.data.partial {
            let event = pick(&self.table.levels[level].event);
            let clear = event.map(|event| T::of(1.0) - event);
            chances[level] = (event, clear.floored());
        }
        (self.data.pending).likelihood(|group| chances[group.level], scratch)
    }

    #[inline(always)]
    fn leave_logs(&self, ln: Lanes<T>) -> Lanes<T> {
        (ln + Lanes::of(-self.fit.ln_unit)).map(T::exp_nonpositive)
    }
}

#[inline(always)]
fn add_multiple<T: Real>(sums: &mut [Lanes<T>], terms: &[Lanes<T>], multiple: f64) {
    if multiple > 0.0 {
        for (sum, &term) in sums.iter_mut().zip(terms) {
            one_turn_at_a_time();
            *sum = *sum + term * Lanes::of(multiple);
        }
    }
}

#[inline(always)]
fn drop_first(blocks: &mut Range<usize>, negligible: impl Fn(usize) -> bool) {
    while blocks.start < blocks.end && negligible(blocks.start) {
        blocks.start += 1;
    }
}

#[inline(always)]
fn drop_last(blocks: &mut Range<usize>, negligible: impl Fn(usize) -> bool) {
    while blocks.start < blocks.end && negligible(blocks.end - 1) {
        blocks.end -= 1;
    }
}

/// The log of the power of two at or below `x`.
#[inline(always)]
fn ln_rounded_down(x: f64) -> f64 {
    f64::from((x.to_bits() >> 52) as i32 - 1023) * LN_2
}
