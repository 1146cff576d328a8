//! The dose levels and their known order. A single agent is a grid with one
//! column; the first agent's dose varies fastest in the level number. Doses that
//! patients had but that are not on the list are numbered after the levels.

/// A set of levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Levels(u128);

impl Levels {
    pub const CAPACITY: usize = u128::BITS as usize;

    #[inline]
    pub fn contains(self, level: usize) -> bool {
        self.0 >> level & 1 == 1
    }

    pub fn insert(&mut self, level: usize) {
        self.0 |= 1 << level;
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        let mut left = self.0;
        std::iter::from_fn(move || {
            let lowest = (left != 0).then(|| left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some(lowest)
        })
    }
}

impl FromIterator<usize> for Levels {
    #[inline]
    fn from_iter<T: IntoIterator<Item = usize>>(levels: T) -> Self {
        Self(levels.into_iter().fold(0, |set, level| set | 1 << level))
    }
}

/// The agent that is raised when nothing else settles a tie between two cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lead {
    #[default]
    FirstAgent,
    SecondAgent,
}

/// One level's distance from the next, which leaves room for unlisted doses.
const STEP: usize = Levels::CAPACITY;

#[derive(Clone, Debug)]
pub struct Ladder {
    n_levels: usize,
    is_grid: bool,
    /// Each dose's place on the two agents.
    steps: Vec<(usize, usize)>,
    /// Each dose's amount; empty if the levels have none.
    amounts: Vec<f64>,
    /// The doses as they would be numbered with either agent listed first.
    numberings: [Vec<usize>; 2],
}

impl Ladder {
    pub fn new(first_agent: usize, second_agent: usize) -> Self {
        let steps: Vec<(usize, usize)> = (1..=second_agent)
            .flat_map(|second| (1..=first_agent).map(move |first| (first * STEP, second * STEP)))
            .collect();
        let as_given: Vec<usize> = (0..steps.len()).collect();
        let mut swapped = as_given.clone();
        swapped.sort_by_key(|&level| steps[level]);
        Self {
            n_levels: steps.len(),
            is_grid: first_agent > 1 && second_agent > 1,
            steps,
            amounts: Vec::new(),
            numberings: [as_given, swapped],
        }
    }

    /// One agent's rising amounts, and others that patients have had.
    pub fn with_amounts(listed: &[f64], unlisted: &[f64]) -> Self {
        let mut ladder = Self::new(listed.len(), 1);
        for &amount in unlisted {
            let below = |doses: &[f64]| doses.iter().filter(|&&dose| dose < amount).count();
            let dose = ladder.steps.len();
            ladder
                .steps
                .push((below(listed) * STEP + below(unlisted) + 1, STEP));
            ladder
                .numberings
                .iter_mut()
                .for_each(|order| order.push(dose));
        }
        ladder.amounts = [listed, unlisted].concat();
        ladder
    }

    pub fn n_levels(&self) -> usize {
        self.n_levels
    }

    /// The doses that may be advised.
    pub fn levels(&self) -> std::ops::Range<usize> {
        0..self.n_levels
    }

    /// Those, and then the unlisted ones.
    pub fn doses(&self) -> std::ops::Range<usize> {
        0..self.steps.len()
    }

    pub fn amounts(&self) -> &[f64] {
        &self.amounts
    }

    /// Every dose, in the order that settles ties.
    #[inline]
    pub fn doses_in_turn(&self, lead: Lead) -> impl Iterator<Item = usize> + '_ {
        self.numberings[lead as usize].iter().copied()
    }

    /// The same, for the levels alone.
    #[inline]
    pub fn in_turn(&self, lead: Lead) -> impl Iterator<Item = usize> + '_ {
        self.numberings[lead as usize][..self.n_levels]
            .iter()
            .copied()
    }

    /// Whether some levels have no known order.
    #[inline]
    pub fn is_grid(&self) -> bool {
        self.is_grid
    }

    /// A measure of how far up a dose is, on both agents together.
    pub fn height(&self, level: usize) -> usize {
        self.steps[level].0 + self.steps[level].1
    }

    /// Whether moving between two levels raises the dose of any agent.
    #[inline]
    pub fn raises(&self, from: usize, to: usize) -> bool {
        let (from, to) = (self.steps[from], self.steps[to]);
        to.0 > from.0 || to.1 > from.1
    }

    /// Whether `level` is known to be less toxic than `other`.
    #[inline]
    pub fn is_below(&self, level: usize, other: usize) -> bool {
        level != other && !self.raises(other, level)
    }

    /// Whether one move can go there: up no more than `max_up` steps in all, and
    /// down no more than `max_down` in either agent. Part of a step counts as one.
    #[inline]
    pub fn reaches(&self, from: usize, to: usize, max_up: usize, max_down: usize) -> bool {
        let (from, to) = (self.steps[from], self.steps[to]);
        let steps = |low: usize, high: usize| high.saturating_sub(low).div_ceil(STEP);
        steps(from.0, to.0) + steps(from.1, to.1) <= max_up
            && steps(to.0, from.0).max(steps(to.1, from.1)) <= max_down
    }
}
