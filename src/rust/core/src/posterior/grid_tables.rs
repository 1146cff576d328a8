//! Tables of the working models on a fixed grid of `a`, built once per design.

use std::f64::consts::PI;

use super::chebyshev::{dot, RULE};
use crate::design::Design;
use crate::lanes::{Lanes, WIDTH};
use crate::model::WorkingModel;

/// Nodes per standard deviation of the narrowest posterior that is expected.
const RESOLUTION: f64 = 1.3;
const MAX_STEP: f64 = 0.2;
/// The grid spans this many prior standard deviations each way.
const REACH: f64 = 6.5;
/// Past these sizes the exact engine is the cheaper one.
const MAX_BLOCKS: usize = 512;
const MAX_ENTRIES: usize = 200_000;

/// One level's figures over the grid, in blocks of nodes.
pub struct LevelTable {
    pub ln_dlt: Vec<Lanes>,
    pub ln_clear: Vec<Lanes>,
    pub dlt: Vec<Lanes>,
    pub clear: Vec<Lanes>,
    /// For each limit in the rules, weights that give Pr(p > limit).
    pub above: Vec<(f64, Vec<Lanes>)>,
}

pub struct Tables {
    pub a: Vec<Lanes>,
    pub ln_prior: Vec<Lanes>,
    /// By working model, then level.
    pub models: Vec<Vec<LevelTable>>,
}

impl Tables {
    /// A grid fine enough for up to `n_patients`, if one of a useful size exists.
    pub fn new(design: &Design, n_patients: usize) -> Option<Self> {
        let link = design.models[0].link;
        let information = 1.0 / design.prior_var + n_patients as f64 * link.max_information();
        let step = (1.0 / (RESOLUTION * information.sqrt())).min(MAX_STEP);
        let span = 2.0 * REACH * design.prior_var.sqrt();
        let n_blocks = (span / step / WIDTH as f64).ceil() as usize;
        if n_blocks > MAX_BLOCKS || n_blocks * design.n_levels() * design.models.len() > MAX_ENTRIES
        {
            return None;
        }
        let first = -0.5 * step * (n_blocks * WIDTH - 1) as f64;
        let a: Vec<Lanes> = (0..n_blocks)
            .map(|block| Lanes::from_fn(|lane| first + step * (block * WIDTH + lane) as f64))
            .collect();
        let overdose_limit = design.rules.overdose.map(|control| control.limit);
        let level_table = |model: &WorkingModel, level: usize| {
            let ln = |a: f64| model.ln_probabilities(level, a);
            let limits = [design.stop_limit()].into_iter().chain(overdose_limit);
            let weights = |limit| below_weights((model.threshold(level, limit) - first) / step);
            LevelTable {
                ln_dlt: tabulate(&a, |a| ln(a).0),
                ln_clear: tabulate(&a, |a| ln(a).1),
                dlt: tabulate(&a, |a| ln(a).0.exp()),
                clear: tabulate(&a, |a| ln(a).1.exp()),
                above: limits
                    .map(|limit| (limit, weights(limit).take(n_blocks).collect()))
                    .collect(),
            }
        };
        let model_tables = |model| {
            let levels = design.ladder.levels();
            levels.map(|level| level_table(model, level)).collect()
        };
        Some(Self {
            ln_prior: tabulate(&a, |a| -0.5 * a * a / design.prior_var),
            models: design.models.iter().map(model_tables).collect(),
            a,
        })
    }
}

fn tabulate(a: &[Lanes], f: impl Fn(f64) -> f64) -> Vec<Lanes> {
    a.iter().map(|block| Lanes(block.0.map(&f))).collect()
}

/// A plain sum over nodes is a poor integral up to an end point. This integrates
/// each node's sinc interpolant instead, up to `end` steps from the first node.
fn below_weights(end: f64) -> impl Iterator<Item = Lanes> {
    let sinc = |x: f64| {
        if x == 0.0 {
            1.0
        } else {
            (PI * x).sin() / (PI * x)
        }
    };
    let area = move |from: f64, to: f64| {
        let (centre, half) = (0.5 * (from + to), 0.5 * (to - from));
        half * dot(&RULE.weights, &RULE.nodes.map(|x| sinc(centre + half * x)))
    };
    let furthest = (MAX_BLOCKS * WIDTH) as f64;
    let mut distance = end.clamp(-16.0, furthest + 16.0);
    let pieces = distance.abs().ceil().max(1.0);
    let cut = |piece: usize| distance * piece as f64 / pieces;
    let pieces = 0..pieces as usize;
    let mut weight = 0.5 + pieces.map(|i| area(cut(i), cut(i + 1))).sum::<f64>();
    std::iter::repeat_with(move || {
        Lanes::from_fn(|_| {
            let this = weight;
            weight -= area(distance - 1.0, distance);
            distance -= 1.0;
            this
        })
    })
}
