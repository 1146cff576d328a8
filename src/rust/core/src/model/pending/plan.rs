//! The part of the sum over imputations that does not depend on `a`: what each
//! interval's hazard contributes, for each count of DLTs imputed beyond it. Those
//! counts are the *states*, and come in chunks.

use std::array::from_fn;
use std::ops::Range;

use multiversion::multiversion;

use super::gamma_nodes::{gamma_nodes, Accuracy, Node};
use super::Group;
use crate::error::Result;
use crate::model::hazard::{locate, Gamma};
use crate::numerics::lanes::one_turn_at_a_time;
use crate::numerics::real::Real;

pub(super) const CHUNK: usize = 4;

/// Constants and their logarithms.
#[derive(Clone, Debug, Default)]
pub(super) struct Factors<T> {
    pub values: Vec<[T; CHUNK]>,
    pub lns: Vec<[T; CHUNK]>,
}

#[derive(Clone, Debug)]
pub(super) struct Stage {
    /// The groups whose follow-up ends inside this interval.
    pub groups: Range<usize>,
    pub n_chunks: usize,
    pub sum: Sum,
}

#[derive(Clone, Debug)]
pub(super) enum Sum {
    /// Every pattern of DLT counts over the groups, in closed form. Each chunk has
    /// a factor for each pattern.
    Enumerated {
        patterns: Range<usize>,
        first: usize,
    },
    /// Each node of the hazard has factors for the groups, and then for the chunks
    /// in its reach.
    Integrated { reaches: Range<usize>, first: usize },
}

#[derive(Clone, Debug, Default)]
pub struct Plan<T> {
    /// From the last interval to the first.
    pub(super) stages: Vec<Stage>,
    pub(super) n_patients: usize,
    /// Each enumerated pattern's number of DLTs.
    pub(super) dlts: Vec<usize>,
    pub(super) closed_forms: Factors<T>,
    /// The chunks of those in use; the memory of any others is kept.
    n_closed_forms: usize,
    pub(super) reaches: Vec<Range<usize>>,
    pub(super) at_nodes: Factors<T>,
    pub relative_error: f64,
    /// A chance is negligible this far down, in logs.
    pub(super) depth: f64,
    /// Each group's interval, and its time there.
    places: Vec<(usize, f64)>,
    /// Of the interval in hand: its hazard's nodes, or its patterns' exposures.
    nodes: Vec<Node>,
    exposures: Vec<T>,
}

/// One interval's hazard, and who is exposed to it.
struct Interval {
    gamma: Gamma,
    width: f64,
    inside: Range<usize>,
    n_inside: usize,
    n_patterns: usize,
    n_beyond: usize,
}

impl Interval {
    #[inline(always)]
    fn n_chunks(&self) -> usize {
        self.n_beyond / CHUNK + 1
    }

    /// The exposure of the DLTs beyond the interval, for each state of a chunk.
    #[inline(always)]
    fn exposures<T: Real>(&self, chunk: usize) -> [T; CHUNK] {
        let first = T::of(f64::from((chunk * CHUNK) as u32));
        from_fn(|state| (first + T::of(state as f64)) * T::of(self.width))
    }
}

/// `groups` must be sorted by falling follow-up.
#[multiversion(targets("x86_64+avx2"))]
pub fn make<T: Real>(
    plan: &mut Plan<T>,
    groups: &[Group],
    hazards: &[Gamma],
    accuracy: Accuracy,
) -> Result<()> {
    plan.stages.clear();
    plan.dlts.clear();
    plan.reaches.clear();
    plan.n_closed_forms = 0;
    plan.at_nodes.lns.clear();
    plan.places.clear();
    (plan.relative_error, plan.n_patients, plan.depth) = (0.0, 0, accuracy.depth());
    let place = |group: &Group| locate(group.followup, hazards.len());
    plan.places.extend(groups.iter().map(place));
    let reached = plan.places.first().map_or(0, |place| place.0 + 1);
    let (width, mut end) = (1.0 / hazards.len() as f64, 0);
    for (index, &gamma) in hazards[..reached].iter().enumerate().rev() {
        let (first, mut n_inside, mut n_patterns) = (end, 0, 1_usize);
        while plan.places.get(end).is_some_and(|place| place.0 == index) {
            n_inside += groups[end].size;
            n_patterns = n_patterns.saturating_mul(groups[end].size + 1);
            end += 1;
        }
        let interval = Interval {
            gamma,
            width,
            inside: first..end,
            n_inside,
            n_patterns,
            n_beyond: plan.n_patients,
        };
        // Quadrature costs as much as about so many patterns a patient.
        let sum = match n_patterns <= 2 * accuracy.digits() * (n_inside + 1) {
            true => plan.enumerate(&interval, groups),
            false => plan.integrate(&interval, accuracy)?,
        };
        plan.stages.push(Stage {
            groups: first..end,
            n_chunks: interval.n_chunks(),
            sum,
        });
        plan.n_patients += n_inside;
    }
    plan.finish();
    Ok(())
}

impl<T: Real> Plan<T> {
    /// At an exposure x, the hazard integrates to `(1 + x / rate) ^ -shape`. This
    /// leaves `x / rate` in place of each value, and `-shape` in place of its log.
    #[inline(always)]
    fn enumerate(&mut self, interval: &Interval, groups: &[Group]) -> Sum {
        let (start, first) = (self.dlts.len(), self.n_closed_forms);
        self.dlts.resize(start + interval.n_patterns, 0);
        self.exposures
            .resize(self.exposures.len().max(interval.n_patterns), T::default());
        let (dlts, exposures) = (
            &mut self.dlts[start..],
            &mut self.exposures[..interval.n_patterns],
        );
        let (per_rate, mut filled) = (1.0 / interval.gamma.rate, 1);
        for index in interval.inside.clone() {
            let (time, earlier) = (T::of(self.places[index].1 * per_rate), filled);
            filled *= groups[index].size + 1;
            for pattern in earlier..filled {
                one_turn_at_a_time();
                dlts[pattern] = dlts[pattern - earlier] + 1;
                exposures[pattern] = exposures[pattern - earlier] + time;
            }
        }
        let power = [T::of(-interval.gamma.shape); CHUNK];
        self.n_closed_forms += interval.n_chunks() * interval.n_patterns;
        let Factors { values, lns } = &mut self.closed_forms;
        if values.len() < self.n_closed_forms {
            values.resize(self.n_closed_forms, power);
            lns.resize(self.n_closed_forms, power);
        }
        let n = exposures.len();
        for chunk in 0..interval.n_chunks() {
            let beyond: [T; CHUNK] = interval.exposures(chunk).map(|x: T| x * T::of(per_rate));
            let own = first + chunk * n;
            let factors = values[own..][..n].iter_mut().zip(&mut lns[own..][..n]);
            for (&inside, (value, ln)) in exposures.iter().zip(factors) {
                one_turn_at_a_time();
                (*value, *ln) = (from_fn(|state| beyond[state] + inside), power);
            }
        }
        Sum::Enumerated {
            patterns: start..self.dlts.len(),
            first,
        }
    }

    /// Leaves each factor's log.
    #[inline(always)]
    fn integrate(&mut self, interval: &Interval, accuracy: Accuracy) -> Result<Sum> {
        let (gamma, width) = (interval.gamma, interval.width);
        let inside = width * interval.n_inside as f64;
        let longest = inside + width * interval.n_beyond as f64;
        gamma_nodes(&mut self.nodes, gamma, longest, accuracy)?;
        // Once for the nodes, and once for the counts that the sweep leaves out.
        self.relative_error += accuracy.relative_error() + (-self.depth).exp();
        let (lns, n_reaches) = (&mut self.at_nodes.lns, self.reaches.len());
        let (first, per_chunk) = (lns.len(), width * CHUNK as f64);
        for node in &self.nodes {
            let (fall, ln_weight) = (T::of(-node.hazard), T::of(node.ln_weight));
            lns.extend(
                self.places[interval.inside.clone()]
                    .chunks(CHUNK)
                    .map(|times| {
                        from_fn(|group| T::of(times.get(group).map_or(0.0, |place| place.1)) * fall)
                    }),
            );
            let start = ((node.least_exposure - inside) / per_chunk) as usize;
            let end = ((node.most_exposure / per_chunk) as usize).min(interval.n_chunks() - 1) + 1;
            let reach = start.min(end)..end;
            lns.extend(reach.clone().map(|chunk| {
                one_turn_at_a_time();
                let beyond: [T; CHUNK] = interval.exposures(chunk);
                from_fn(|state| ln_weight + beyond[state] * fall)
            }));
            self.reaches.push(reach);
        }
        Ok(Sum::Integrated {
            reaches: n_reaches..self.reaches.len(),
            first,
        })
    }

    /// Gives every factor its log and its value, in long loops that vectorise well.
    #[inline(always)]
    fn finish(&mut self) {
        let Factors { values, lns } = &mut self.closed_forms;
        let (values, lns) = (values.as_flattened_mut(), &mut lns[..self.n_closed_forms]);
        for (ln, relative) in lns.as_flattened_mut().iter_mut().zip(&*values) {
            *ln = *ln * relative.ln_1p_nonnegative();
        }
        exponentiate(values, lns.as_flattened());
        let Factors { values, lns } = &mut self.at_nodes;
        values.resize(lns.len(), Default::default());
        exponentiate(values.as_flattened_mut(), lns.as_flattened());
    }
}

#[inline(always)]
fn exponentiate<T: Real>(values: &mut [T], lns: &[T]) {
    for (value, ln) in values.iter_mut().zip(lns) {
        *value = ln.exp_nonpositive();
    }
}
