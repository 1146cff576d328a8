//! The exact sum over imputations, with the hazards integrated out.
//!
//! The sweep runs from the last interval to the first. Its state is the number
//! of imputed DLTs among patients followed beyond the current interval, which is
//! all that the interval's exposure needs to know of them.

use std::ops::Range;

use multiversion::multiversion;

use super::algebra::{Factor, Weight};
use super::gamma_nodes::{gamma_nodes, Node};
use super::Group;
use crate::error::Result;
use crate::hazard::{locate, Gamma};
use crate::lanes::{exp_nonpositive, ln_1p_nonnegative};

/// Roughly where enumerating an interval starts to cost more than integrating.
const PATTERNS_PER_PATIENT: usize = 48;

#[derive(Clone, Debug)]
struct Stage {
    /// The groups whose follow-up ends inside this interval.
    groups: Range<usize>,
    n_patients: usize,
    sum: Sum,
}

#[derive(Clone, Debug)]
enum Sum {
    /// Every pattern of DLT counts over the groups, in closed form.
    Enumerated { patterns: Range<usize> },
    /// Per node of the hazard: a factor for each state, then for each group.
    Integrated { factors: Vec<Factor> },
}

/// The part of the sum that does not depend on `a`.
#[derive(Clone, Debug, Default)]
pub struct Sweep {
    stages: Vec<Stage>,
    /// Each enumerated pattern's number of DLTs and exposure.
    patterns: Vec<(usize, f64)>,
    /// One entry per enumerated pattern and state, in the order of use.
    values: Vec<f64>,
    lns: Vec<f64>,
}

/// Memory that an evaluation reuses.
#[derive(Clone, Debug)]
pub struct Scratch<W> {
    state: Vec<W>,
    next: Vec<W>,
    terms: Vec<W>,
    binomial: Vec<W>,
}

impl<W> Default for Scratch<W> {
    fn default() -> Self {
        Self {
            state: Vec::new(),
            next: Vec::new(),
            terms: Vec::new(),
            binomial: Vec::new(),
        }
    }
}

impl Sweep {
    /// `groups` must be sorted by falling follow-up.
    pub fn plan(&mut self, groups: &[Group], hazards: &[Gamma]) -> Result<()> {
        self.stages.clear();
        self.patterns.clear();
        self.values.clear();
        self.lns.clear();
        let width = 1.0 / hazards.len() as f64;
        let place = |group: &Group| locate(group.followup, hazards.len());
        let (mut first, mut n_states) = (0, 1);
        for (interval, &gamma) in hazards.iter().enumerate().rev() {
            let later = groups[first..].iter();
            let end = first + later.take_while(|g| place(g).0 == interval).count();
            if end == 0 {
                continue;
            }
            let inside = groups[first..end].iter().map(|g| (g.size, place(g).1));
            let n_patients: usize = inside.clone().map(|(size, _)| size).sum();
            let n_patterns = inside
                .clone()
                .fold(1usize, |count, (size, _)| count.saturating_mul(size + 1));
            let sum = if n_patterns <= PATTERNS_PER_PATIENT * (n_patients + 1) {
                self.enumerate(inside, gamma, n_states, width)
            } else {
                let nodes = gamma_nodes(gamma, width * (n_states + n_patients) as f64)?;
                integrate(&nodes, inside, n_states, width)
            };
            self.stages.push(Stage {
                groups: first..end,
                n_patients,
                sum,
            });
            (first, n_states) = (end, n_states + n_patients);
        }
        gamma_integrals(&mut self.values, &mut self.lns);
        Ok(())
    }

    /// Leaves each entry's relative exposure in `values` and its shape in `lns`.
    fn enumerate(
        &mut self,
        inside: impl Iterator<Item = (usize, f64)>,
        gamma: Gamma,
        n_states: usize,
        width: f64,
    ) -> Sum {
        let first = self.patterns.len();
        self.patterns.push((0, 0.0));
        for (size, time) in inside {
            let earlier = first..self.patterns.len();
            for dlts in 1..=size {
                for pattern in earlier.clone() {
                    let (count, exposure) = self.patterns[pattern];
                    self.patterns
                        .push((count + dlts, exposure + dlts as f64 * time));
                }
            }
        }
        let per_rate = 1.0 / gamma.rate;
        for &(_, exposure) in &self.patterns[first..] {
            let states = 0..n_states as i32;
            self.values
                .extend(states.map(|state| (exposure + width * f64::from(state)) * per_rate));
        }
        self.lns.resize(self.values.len(), gamma.shape);
        Sum::Enumerated {
            patterns: first..self.patterns.len(),
        }
    }

    #[inline(always)]
    pub fn evaluate<W: Weight>(
        &self,
        groups: &[Group],
        chances: impl Fn(&Group) -> (W, W),
        scratch: &mut Scratch<W>,
    ) -> W {
        restart(&mut scratch.state);
        let mut used = 0;
        for stage in &self.stages {
            let inside = &groups[stage.groups.clone()];
            let n_states = scratch.state.len();
            scratch.next.clear();
            let zero = W::constant(Factor::ZERO);
            scratch.next.resize(n_states + stage.n_patients, zero);
            match &stage.sum {
                Sum::Enumerated { patterns } => {
                    pattern_chances(inside, &chances, &mut scratch.terms, &mut scratch.binomial);
                    let patterns = self.patterns[patterns.clone()].iter();
                    for (&(dlts, _), term) in patterns.zip(&scratch.terms) {
                        let entries = used..used + n_states;
                        let values = self.values[entries.clone()].iter();
                        let factors = values.zip(&self.lns[entries]);
                        let factors = factors.map(|(&value, &ln)| Factor { value, ln });
                        accumulate(&mut scratch.next[dlts..], &scratch.state, factors, term);
                        used += n_states;
                    }
                }
                Sum::Integrated { factors } => {
                    for node in factors.chunks_exact(n_states + inside.len()) {
                        let (by_state, by_group) = node.split_at(n_states);
                        restart(&mut scratch.terms);
                        for (group, &survival) in inside.iter().zip(by_group) {
                            let (dlt, clear) = chances(group);
                            let unseen = dlt.times(&W::constant(survival));
                            add_patients(&mut scratch.terms, group.size, &unseen, &clear);
                        }
                        for (dlts, term) in scratch.terms.iter().enumerate() {
                            let factors = by_state.iter().copied();
                            accumulate(&mut scratch.next[dlts..], &scratch.state, factors, term);
                        }
                    }
                }
            }
            std::mem::swap(&mut scratch.state, &mut scratch.next);
        }
        let mut total = W::constant(Factor::ZERO);
        for weight in &scratch.state {
            total = total.plus(weight);
        }
        total
    }
}

fn integrate(
    nodes: &[Node],
    inside: impl Iterator<Item = (usize, f64)> + Clone,
    n_states: usize,
    width: f64,
) -> Sum {
    let factors = nodes.iter().flat_map(|node| {
        let by_state = (0..n_states).map(|n| node.ln_weight - node.hazard * width * n as f64);
        by_state.chain(inside.clone().map(|(_, time)| -node.hazard * time))
    });
    Sum::Integrated {
        factors: factors.map(Factor::from_ln).collect(),
    }
}

/// Turns each pair (x, shape) into `(1 + x) ^ -shape` and its logarithm.
#[multiversion(targets("x86_64+avx2"))]
fn gamma_integrals(values: &mut [f64], lns: &mut [f64]) {
    for (value, ln) in values.iter().zip(lns.iter_mut()) {
        *ln *= -ln_1p_nonnegative(*value);
    }
    for (value, ln) in values.iter_mut().zip(lns.iter()) {
        *value = exp_nonpositive(*ln);
    }
}

#[inline(always)]
fn restart<W: Weight>(weights: &mut Vec<W>) {
    weights.clear();
    weights.push(W::constant(Factor::ONE));
}

/// Extends the chances of 0, 1, ... DLTs by `size` more patients.
#[inline(always)]
fn add_patients<W: Weight>(by_count: &mut Vec<W>, size: usize, dlt: &W, clear: &W) {
    for _ in 0..size {
        let mut carried = W::constant(Factor::ZERO);
        for weight in by_count.iter_mut() {
            let moved = weight.times(dlt);
            *weight = weight.times(clear).plus(&carried);
            carried = moved;
        }
        by_count.push(carried);
    }
}

/// The chance of each pattern, in the order of [`Sweep::enumerate`].
#[inline(always)]
fn pattern_chances<W: Weight>(
    groups: &[Group],
    chances: &impl Fn(&Group) -> (W, W),
    terms: &mut Vec<W>,
    binomial: &mut Vec<W>,
) {
    restart(terms);
    for group in groups {
        let (dlt, clear) = chances(group);
        if terms.len() == 1 {
            add_patients(terms, group.size, &dlt, &clear);
            continue;
        }
        restart(binomial);
        add_patients(binomial, group.size, &dlt, &clear);
        let n_earlier = terms.len();
        for chance in &binomial[1..] {
            for pattern in 0..n_earlier {
                terms.push(terms[pattern].times(chance));
            }
        }
        for term in &mut terms[..n_earlier] {
            *term = term.times(&binomial[0]);
        }
    }
}

#[inline(always)]
fn accumulate<W: Weight>(
    next: &mut [W],
    state: &[W],
    factors: impl Iterator<Item = Factor>,
    term: &W,
) {
    let term = term.clone();
    for ((next, state), factor) in next.iter_mut().zip(state).zip(factors) {
        *next = next.plus(&state.times(&W::constant(factor)).times(&term));
    }
}
