//! Tables of the working models on a fixed grid, built once per design.

use super::tail_weights::below_weights;
use crate::model::curve::Curve;
use crate::model::{Family, Outcome};
use crate::numerics::interpolant::MOST_POINTS;
use crate::numerics::lanes::{Lanes, WIDTH};
use crate::numerics::real::Real;

/// How fine a grid is, and how wrong it may then be along a curve. The errors
/// are several times the largest found on random designs and data.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    /// Steps are divided by this.
    fineness: f64,
    /// The log of the share of the mass below which a node is skipped.
    pub(super) ln_negligible: f64,
    pub rate_error: f64,
    pub tail_error: f64,
}

pub const COARSE: Resolution = Resolution {
    fineness: 1.0,
    ln_negligible: -14.0,
    rate_error: 1e-4,
    tail_error: 2e-3,
};

pub const FINE: Resolution = Resolution {
    fineness: 2.0,
    ln_negligible: -22.0,
    rate_error: 4e-6,
    tail_error: 3e-5,
};

/// Nodes per standard deviation of the narrowest posterior that is expected.
const NODES_PER_SD: f64 = 1.3;
const MAX_STEP: f64 = 0.2;
/// Beyond this value of `a`, steps grow in proportion to it.
const LEAST_BEND: f64 = 2.0;
const BEND_IN_SDS: f64 = 1.5;
/// The grid ends where the prior is as low as a normal is this many standard
/// deviations out.
const REACH: f64 = 6.5;
/// Past these sizes the exact engine is the cheaper one.
const MAX_BLOCKS: usize = MOST_POINTS / WIDTH;
const MAX_ENTRIES: usize = 200_000;
/// No entry, times a count of patients, overflows in single precision.
const LARGEST: f64 = 1e30;

/// One level's figures over the grid, in blocks of nodes.
#[derive(Default)]
pub struct LevelTable<T> {
    pub ln_event: Vec<Lanes<T>>,
    pub ln_clear: Vec<Lanes<T>>,
    pub event: Vec<Lanes<T>>,
    /// For each limit, weights that give Pr(p > limit).
    pub above: Vec<Vec<Lanes<T>>>,
}

/// One working model's blocks, one member of its family after another.
#[derive(Default)]
pub struct ModelTable<T> {
    pub estimand: Vec<Lanes<T>>,
    pub member: Vec<Lanes<T>>,
    pub ln_prior: Vec<Lanes<T>>,
    /// 1 at the grid's outermost nodes.
    pub edge: Vec<Lanes<T>>,
    pub n_members: usize,
    pub blocks_per_member: usize,
    pub levels: Vec<LevelTable<T>>,
}

pub struct Tables<T> {
    pub(super) resolution: Resolution,
    pub(super) limits: Vec<f64>,
    pub(super) models: Vec<ModelTable<T>>,
}

impl<T: Real> Tables<T> {
    /// A grid fine enough for up to `n_patients`, if one of a useful size exists.
    pub fn new(
        outcome: &Outcome,
        n_patients: usize,
        limits: &[f64],
        resolution: Resolution,
    ) -> Option<Self> {
        let most = MAX_ENTRIES / outcome.models.len();
        let models = outcome.models.iter().map(|model| {
            ModelTable::new(
                &*model.family,
                n_patients,
                limits,
                resolution.fineness,
                most,
            )
        });
        Some(Self {
            resolution,
            limits: limits.to_vec(),
            models: models.collect::<Option<_>>()?,
        })
    }
}

impl<T: Real> ModelTable<T> {
    fn new(
        family: &dyn Family,
        n_patients: usize,
        limits: &[f64],
        fineness: f64,
        most_entries: usize,
    ) -> Option<Self> {
        let members = weighted_members(family, fineness);
        let Curve {
            link,
            scales,
            prior,
        } = family.curve(0.0);
        let information = 1.0 / prior.variance() + n_patients as f64 * link.max_information();
        let step = (1.0 / (NODES_PER_SD * information.sqrt())).min(MAX_STEP) / fineness;
        let (low, high) = prior.bracket(-0.5 * REACH * REACH);
        // Nodes are even in u, and so thin out where the data say little of `a`.
        let bend = (BEND_IN_SDS * prior.variance().sqrt()).max(LEAST_BEND);
        let u_of = |a: f64| bend * (a / bend).asinh();
        let (low, high) = (u_of(low), u_of(high));
        let n_blocks = ((high - low) / step / WIDTH as f64).ceil() as usize;
        if n_blocks > MAX_BLOCKS || members.len() * n_blocks * scales.len() > most_entries {
            return None;
        }
        let n_nodes = n_blocks * WIDTH;
        let first = 0.5 * (low + high - step * (n_nodes - 1) as f64);
        let tabulate = |figure: &dyn Fn(usize) -> f64| -> Vec<Lanes<T>> {
            let block = |block| {
                Lanes::from_fn(|lane| T::of(figure(block * WIDTH + lane).clamp(-LARGEST, LARGEST)))
            };
            (0..n_blocks).map(block).collect()
        };
        let u = |node: usize| first + step * node as f64;
        let a = |node: usize| bend * (u(node) / bend).sinh();
        let ln_prior = |node: usize| prior.ln_shape(a(node)) + (u(node) / bend).cosh().ln();
        let mut table = Self {
            n_members: members.len(),
            blocks_per_member: n_blocks,
            ..Self::default()
        };
        table.levels.resize_with(scales.len(), LevelTable::default);
        for (index, &(member, ln_weight)) in members.iter().enumerate() {
            let curve = family.curve(member);
            let ln_cell = ln_weight + (step / prior.variance().sqrt()).ln();
            let outermost = members.len() > 1 && index % (members.len() - 1) == 0;
            table
                .estimand
                .extend(tabulate(&|node| prior.estimand(a(node))));
            table.member.extend(tabulate(&|_| member));
            table
                .ln_prior
                .extend(tabulate(&|node| ln_cell + ln_prior(node)));
            table.edge.extend(tabulate(&|node| {
                f64::from(outermost || node % (n_nodes - 1) == 0)
            }));
            for (level, own) in table.levels.iter_mut().enumerate() {
                let logs = (0..n_nodes).map(|node| curve.ln_probabilities(level, a(node)));
                let logs: Vec<(f64, f64)> = logs.collect();
                own.ln_event.extend(tabulate(&|node| logs[node].0));
                own.ln_clear.extend(tabulate(&|node| logs[node].1));
                own.event
                    .extend(tabulate(&|node| logs[node].0.exp().max(T::FLOOR.sqrt())));
                own.above.resize(limits.len(), Vec::new());
                for (above, &limit) in own.above.iter_mut().zip(limits) {
                    let end = (u_of(curve.threshold(level, limit)) - first) / step;
                    let weights = below_weights(end, n_nodes);
                    above.extend(tabulate(&|node| weights[node]));
                }
            }
        }
        Some(table)
    }
}

/// Evenly spaced members of a family, each with the log of its prior weight.
fn weighted_members(family: &dyn Family, fineness: f64) -> Vec<(f64, f64)> {
    let Some(prior) = family.members() else {
        return vec![(0.0, 0.0)];
    };
    let sd = prior.variance.sqrt();
    let step = (0.4 * sd).min(MAX_STEP) / fineness;
    let each_way = (REACH * sd / step).ceil() as i32;
    let members = (-each_way..=each_way).map(|count| prior.mean + step * f64::from(count));
    let weighted = |member| (member, prior.ln_density(member) + step.ln());
    members.map(weighted).collect()
}
