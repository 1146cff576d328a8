//! The exact sum over imputations, with the hazards integrated out.
//!
//! An interval's exposure needs to know only one thing of the patients followed
//! beyond it: how many are imputed a DLT. With that count as the state, the sum
//! over the earlier intervals is built up one interval at a time.

use super::algebra::{Factor, Weight};
use super::plan::{Factors, Plan, Sum, CHUNK};
use super::Group;
use crate::numerics::lanes::one_turn_at_a_time;
use crate::numerics::real::Real;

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

impl<T: Real> Plan<T> {
    #[inline(always)]
    pub fn sweep<W: Weight<Real = T>>(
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
        // The last chunk of each stage runs on into states that nothing reads.
        let n_states = self.n_patients + CHUNK;
        room(state, n_states).fill(W::from_value(T::HEADROOM));
        for (interval, stage) in self.stages.iter().rev().enumerate() {
            let inside = &groups[stage.groups.clone()];
            match &stage.sum {
                Sum::Enumerated {
                    patterns,
                    mut first,
                } => {
                    let patterns = &self.dlts[patterns.clone()];
                    let terms = room(terms, patterns.len());
                    pattern_chances(inside, &chances, terms, binomial);
                    for chunk in 0..stage.n_chunks {
                        let factors = self.closed_forms.run(first, patterns.len());
                        add_patterns(&mut state[chunk * CHUNK..], patterns, terms, factors);
                        first += patterns.len();
                    }
                }
                Sum::Integrated { reaches, mut first } => {
                    // Nothing comes before the first interval, so its DLTs need no count.
                    let counted = inside.iter().filter(|_| interval > 0);
                    let terms = room(terms, counted.map(|g| g.size).sum::<usize>() + 1);
                    room(next, n_states).fill(W::from_value(0.0));
                    let beyond = &groups[..stage.groups.start];
                    let n_chunks = most_dlts(beyond, &chances, self.depth) / CHUNK + 1;
                    let n_times = inside.len().div_ceil(CHUNK);
                    for reach in &self.reaches[reaches.clone()] {
                        chances_by_count(
                            inside,
                            &chances,
                            self.at_nodes.run(first, n_times).flatten(),
                            terms,
                        );
                        first += n_times;
                        let likely = reach.start..reach.end.min(n_chunks);
                        for (chunk, factors) in likely.zip(self.at_nodes.run(first, reach.len())) {
                            let states = chunk * CHUNK..;
                            add_node(&mut next[states.clone()], &state[states], terms, factors);
                        }
                        first += reach.len();
                    }
                    std::mem::swap(state, next);
                }
            }
        }
        state[0].times(&W::from_value(1.0 / T::HEADROOM))
    }
}

/// The chance of more DLTs than this is below `exp(-depth)`, by Hoeffding's
/// inequality. That none has shown only makes more of them less likely.
#[inline(always)]
fn most_dlts<W: Weight>(
    groups: &[Group],
    chances: &impl Fn(&Group) -> (W, W),
    depth: f64,
) -> usize {
    let (mut n, mut expected) = (0.0, 0.0);
    for group in groups {
        let size = f64::from(group.size as u32);
        (n, expected) = (n + size, expected + size * chances(group).0.at_most());
    }
    (expected + (0.5 * depth * n).sqrt()) as usize
}

type Chunk<W> = [Factor<<W as Weight>::Real>; CHUNK];

impl<T: Real> Factors<T> {
    #[inline(always)]
    fn run(&self, first: usize, length: usize) -> impl Iterator<Item = [Factor<T>; CHUNK]> + '_ {
        let chunks = self.values[first..][..length]
            .iter()
            .zip(&self.lns[first..][..length]);
        chunks.map(|(values, lns)| {
            std::array::from_fn(|state| Factor {
                value: values[state],
                ln: lns[state],
            })
        })
    }
}

/// Does something for each state of a chunk. It is written out, since the
/// compiler would vectorise a loop across the states, and slow it fivefold.
macro_rules! each_state {
    (|$state:ident| $step:expr) => {
        each_state!($state, $step, 0 1 2 3)
    };
    ($state:ident, $step:expr, $($number:literal)*) => {
        $({
            let $state: usize = $number;
            $step;
        })*
    };
}

/// Makes sure of enough room, so that the loops below never allocate.
#[inline(always)]
fn room<W: Weight>(weights: &mut Vec<W>, length: usize) -> &mut [W] {
    if weights.len() < length {
        weights.resize(length, W::from_value(0.0));
    }
    &mut weights[..length]
}

/// Turns the chances of 0 to `known` DLTs into those of 0 to the slice's end, by
/// adding as many patients.
#[inline(always)]
fn add_patients<W: Weight>(by_count: &mut [W], known: usize, dlt: &W, clear: &W) {
    for top in known + 1..by_count.len() {
        let mut fewer = W::from_value(0.0);
        for chance in &mut by_count[..top] {
            one_turn_at_a_time();
            let same = std::mem::replace(&mut fewer, chance.times(dlt));
            *chance = chance.times(clear).plus(&same).floored();
        }
        by_count[top] = fewer.floored();
    }
}

/// The same for two patients at once, from their chances of 0, 1 and 2 DLTs.
#[inline(always)]
fn add_pair<W: Weight>(by_count: &mut [W], [none, one, two]: [W; 3]) {
    let (none, one, two) = (none.floored(), one.floored(), two.floored());
    let (known, new) = by_count.split_at_mut(by_count.len() - 2);
    let (mut next, mut after) = (W::from_value(0.0), W::from_value(0.0));
    for chance in known {
        one_turn_at_a_time();
        let own = chance.times(&none).plus(&next).floored();
        (next, after) = (chance.times(&one).plus(&after), chance.times(&two));
        *chance = own;
    }
    (new[0], new[1]) = (next.floored(), after.floored());
}

/// The chance of each number of DLTs in one group.
#[inline(always)]
fn binomial_chances<W: Weight>(by_count: &mut [W], (dlt, clear): (W, W)) {
    match by_count {
        [none] => *none = W::from_value(1.0),
        [none, one] => (*none, *one) = (clear, dlt),
        _ => {
            (by_count[0], by_count[1]) = (clear.clone(), dlt.clone());
            add_patients(by_count, 1, &dlt, &clear);
        }
    }
}

/// The chance of each pattern, in the order of the plan.
#[inline(always)]
fn pattern_chances<W: Weight>(
    groups: &[Group],
    chances: &impl Fn(&Group) -> (W, W),
    terms: &mut [W],
    binomial: &mut Vec<W>,
) {
    let Some((first, others)) = groups.split_first() else {
        terms[0] = W::from_value(1.0);
        return;
    };
    let mut filled = first.size + 1;
    binomial_chances(&mut terms[..filled], chances(first));
    for group in others {
        if group.size == 1 {
            let ((dlt, clear), (without, with)) = (chances(group), terms.split_at_mut(filled));
            for (without, with) in without.iter_mut().zip(with) {
                one_turn_at_a_time();
                *with = without.times(&dlt).floored();
                *without = without.times(&clear).floored();
            }
            filled *= 2;
            continue;
        }
        let binomial = room(binomial, group.size + 1);
        binomial_chances(binomial, chances(group));
        // Downward, since the patterns with no DLT here are updated in place.
        for (dlts, chance) in binomial.iter().enumerate().rev() {
            for pattern in 0..filled {
                one_turn_at_a_time();
                terms[dlts * filled + pattern] = terms[pattern].times(chance).floored();
            }
        }
        filled *= group.size + 1;
    }
}

/// Takes a chunk of states through an enumerated interval. Each reads only itself
/// and later ones, so the update can be made in place.
#[inline(always)]
fn add_patterns<W: Weight>(
    states: &mut [W],
    patterns: &[usize],
    terms: &[W],
    factors: impl Iterator<Item = Chunk<W>>,
) {
    let mut sums: [W; CHUNK] = std::array::from_fn(|_| W::from_value(0.0));
    // The limit never binds, but saves two checks of the bounds.
    let last = states[CHUNK..].len();
    for ((term, &dlts), factors) in terms.iter().zip(patterns).zip(factors) {
        let reached = &states[dlts.min(last)..][..CHUNK];
        each_state!(|state| {
            let weight = reached[state].times(&W::constant(factors[state]));
            sums[state] = sums[state].plus(&weight.times(term));
        });
    }
    let states = &mut states[..CHUNK];
    each_state!(|state| states[state] = sums[state].clone().floored());
}

/// At one node of a hazard, the chance of each number of DLTs that the interval
/// leaves unseen; or of any number, if there is room for just one.
#[inline(always)]
fn chances_by_count<W: Weight>(
    groups: &[Group],
    chances: &impl Fn(&Group) -> (W, W),
    survivals: impl Iterator<Item = Factor<W::Real>>,
    terms: &mut [W],
) {
    terms[0] = W::from_value(1.0);
    let (mut added, mut held) = (0, None);
    for (group, survival) in groups.iter().zip(survivals) {
        let (dlt, clear) = chances(group);
        let unseen = dlt.times(&W::constant(survival)).floored();
        if let [any] = terms {
            let either = unseen.plus(&clear);
            (0..group.size).for_each(|_| *any = any.times(&either).floored());
        } else {
            for _ in 0..group.size {
                let Some((other_unseen, other_clear)) = held.take() else {
                    held = Some((unseen.clone(), clear.clone()));
                    continue;
                };
                let one = unseen.times(&other_clear).plus(&clear.times(&other_unseen));
                let pair = [clear.times(&other_clear), one, unseen.times(&other_unseen)];
                added += 2;
                add_pair(&mut terms[..=added], pair);
            }
        }
    }
    if let Some((unseen, clear)) = held {
        add_patients(terms, added, &unseen, &clear);
    }
}

/// Adds one node of an integrated hazard to a chunk of states.
#[inline(always)]
fn add_node<W: Weight>(next: &mut [W], states: &[W], by_count: &[W], factors: Chunk<W>) {
    let mut sums: [W; CHUNK] = std::array::from_fn(|_| W::from_value(0.0));
    for (term, reached) in by_count.iter().zip(states.windows(CHUNK)) {
        each_state!(|state| sums[state] = sums[state].plus(&term.times(&reached[state])));
    }
    let next = &mut next[..CHUNK];
    each_state!(|state| {
        let more = sums[state].times(&W::constant(factors[state]));
        next[state] = next[state].plus(&more).floored();
    });
}
