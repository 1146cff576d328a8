//! The exact sum over imputations, with the hazards integrated out.
//!
//! An interval's exposure needs to know only one thing of the patients followed
//! beyond it: how many are imputed a DLT. With that count as the state, the sum
//! over the earlier intervals is built up one interval at a time.

use std::ops::Range;

use multiversion::multiversion;

use super::algebra::{Factor, Weight};
use super::gamma_nodes::{gamma_nodes, Node};
use super::Group;
use crate::error::Result;
use crate::model::hazard::{locate, Gamma};
use crate::numerics::lanes::{exp_nonpositive, ln_1p_nonnegative};

/// Roughly where enumerating an interval starts to cost more than integrating.
const PATTERNS_PER_PATIENT: usize = 48;

#[derive(Clone, Debug)]
struct Stage {
    /// The groups whose follow-up ends inside this interval.
    groups: Range<usize>,
    /// One more than the patients followed beyond this interval.
    n_states: usize,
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
    /// From the last interval to the first.
    stages: Vec<Stage>,
    n_patients: usize,
    /// Each enumerated pattern's number of DLTs and exposure.
    patterns: Vec<(usize, f64)>,
    /// One entry per enumerated stage, state and pattern.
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
                n_states,
                sum,
            });
            (first, n_states) = (end, n_states + n_patients);
        }
        self.n_patients = n_states - 1;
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
        let (per_rate, patterns) = (1.0 / gamma.rate, &self.patterns[first..]);
        self.values.reserve(n_states * patterns.len());
        let mut beyond = 0.0;
        for _ in 0..n_states {
            for (_, exposure) in patterns {
                self.values.push((exposure + beyond) * per_rate);
            }
            beyond += width;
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
        let Scratch {
            state,
            next,
            terms,
            binomial,
        } = scratch;
        state.clear();
        state.resize(self.n_patients + 1, W::constant(Factor::ONE));
        let mut unused = self.values.len();
        for stage in self.stages.iter().rev() {
            let inside = &groups[stage.groups.clone()];
            match &stage.sum {
                Sum::Enumerated { patterns } => {
                    let entries = unused - stage.n_states * patterns.len()..unused;
                    unused = entries.start;
                    let (values, lns) = (&self.values[entries.clone()], &self.lns[entries]);
                    if inside.is_empty() {
                        for ((sum, &value), &ln) in state.iter_mut().zip(values).zip(lns) {
                            *sum = sum.times(&W::constant(Factor { value, ln }));
                        }
                    } else {
                        let terms = room(terms, patterns.len());
                        pattern_chances(inside, &chances, terms, binomial);
                        add_patterns(state, &self.patterns[patterns.clone()], terms, values, lns);
                    }
                }
                Sum::Integrated { factors } => {
                    let terms = room(terms, inside.iter().map(|g| g.size).sum::<usize>() + 1);
                    next.clear();
                    next.resize(stage.n_states, W::constant(Factor::ZERO));
                    for node in factors.chunks_exact(stage.n_states + inside.len()) {
                        let (by_state, by_group) = node.split_at(stage.n_states);
                        terms[0] = W::constant(Factor::ONE);
                        let mut added = 0;
                        for (group, &survival) in inside.iter().zip(by_group) {
                            let (dlt, clear) = chances(group);
                            let unseen = dlt.times(&W::constant(survival));
                            add_patients(&mut terms[..=added + group.size], added, &unseen, &clear);
                            added += group.size;
                        }
                        add_node(next, state, terms, by_state);
                    }
                    std::mem::swap(state, next);
                }
            }
        }
        state[0].clone()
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

/// Makes sure of enough room, so that the loops below never allocate.
#[inline(always)]
fn room<W: Weight>(weights: &mut Vec<W>, length: usize) -> &mut [W] {
    if weights.len() < length {
        weights.resize(length, W::constant(Factor::ZERO));
    }
    &mut weights[..length]
}

/// Turns the chances of 0 to `known` DLTs into those of 0 to the slice's end, by
/// adding as many patients.
#[inline(always)]
fn add_patients<W: Weight>(by_count: &mut [W], known: usize, dlt: &W, clear: &W) {
    for top in known + 1..by_count.len() {
        by_count[top] = by_count[top - 1].times(dlt);
        for count in (1..top).rev() {
            by_count[count] = by_count[count]
                .times(clear)
                .plus(&by_count[count - 1].times(dlt));
        }
        by_count[0] = by_count[0].times(clear);
    }
}

/// The chance of each number of DLTs in one group.
#[inline(always)]
fn binomial_chances<W: Weight>(by_count: &mut [W], (dlt, clear): (W, W)) {
    match by_count {
        [none] => *none = W::constant(Factor::ONE),
        [none, one] => (*none, *one) = (clear, dlt),
        _ => {
            (by_count[0], by_count[1]) = (clear.clone(), dlt.clone());
            add_patients(by_count, 1, &dlt, &clear);
        }
    }
}

/// The chance of each pattern, in the order of [`Sweep::enumerate`].
#[inline(always)]
fn pattern_chances<W: Weight>(
    groups: &[Group],
    chances: &impl Fn(&Group) -> (W, W),
    terms: &mut [W],
    binomial: &mut Vec<W>,
) {
    let mut filled = groups[0].size + 1;
    binomial_chances(&mut terms[..filled], chances(&groups[0]));
    for group in &groups[1..] {
        let binomial = room(binomial, group.size + 1);
        binomial_chances(binomial, chances(group));
        // Downward, since the patterns with no DLT here are updated in place.
        for (dlts, chance) in binomial.iter().enumerate().rev() {
            for pattern in 0..filled {
                terms[dlts * filled + pattern] = terms[pattern].times(chance);
            }
        }
        filled *= group.size + 1;
    }
}

/// Takes `state` through one enumerated interval. Each new entry reads only
/// itself and later ones, so the update can be made in place.
#[inline(always)]
fn add_patterns<W: Weight>(
    state: &mut [W],
    patterns: &[(usize, f64)],
    terms: &[W],
    values: &[f64],
    lns: &[f64],
) {
    let (width, terms) = (patterns.len(), &terms[..patterns.len()]);
    let (mut beyond, mut first) = (0, 0);
    while first < values.len() {
        let (values, lns) = (&values[first..first + width], &lns[first..first + width]);
        let reached = &state[beyond..];
        let mut sum = W::constant(Factor::ZERO);
        for index in 0..width {
            let (value, ln) = (values[index], lns[index]);
            let weight = terms[index].times(&W::constant(Factor { value, ln }));
            sum = sum.plus(&weight.times(&reached[patterns[index].0]));
        }
        state[beyond] = sum;
        (beyond, first) = (beyond + 1, first + width);
    }
}

/// Adds one node of an integrated hazard; `terms` is by number of DLTs.
#[inline(always)]
fn add_node<W: Weight>(next: &mut [W], state: &[W], terms: &[W], factors: &[Factor]) {
    for ((next, reached), &factor) in next.iter_mut().zip(state.windows(terms.len())).zip(factors) {
        let mut sum = W::constant(Factor::ZERO);
        for (term, reached) in terms.iter().zip(reached) {
            sum = sum.plus(&term.times(reached));
        }
        *next = next.plus(&sum.times(&W::constant(factor)));
    }
}
