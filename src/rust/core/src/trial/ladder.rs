//! The dose levels and their known order. A single agent is a grid with one
//! column; the first agent's dose varies fastest in the level number.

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

#[derive(Clone, Debug)]
pub struct Ladder {
    steps: Vec<(usize, usize)>,
    /// The levels as they would be numbered with either agent listed first.
    numberings: [Vec<usize>; 2],
}

impl Ladder {
    pub fn new(first_agent: usize, second_agent: usize) -> Self {
        let steps: Vec<(usize, usize)> = (0..second_agent)
            .flat_map(|second| (0..first_agent).map(move |first| (first, second)))
            .collect();
        let as_given: Vec<usize> = (0..steps.len()).collect();
        let mut swapped = as_given.clone();
        swapped.sort_by_key(|&level| steps[level]);
        Self {
            steps,
            numberings: [as_given, swapped],
        }
    }

    pub fn n_levels(&self) -> usize {
        self.steps.len()
    }

    pub fn levels(&self) -> std::ops::Range<usize> {
        0..self.n_levels()
    }

    /// Every level, in the order that settles ties.
    #[inline]
    pub fn in_turn(&self, lead: Lead) -> impl Iterator<Item = usize> + '_ {
        self.numberings[lead as usize].iter().copied()
    }

    /// Whether some levels have no known order.
    #[inline]
    pub fn is_grid(&self) -> bool {
        self.steps.last().is_some_and(|top| top.0 > 0 && top.1 > 0)
    }

    /// Steps up from the lowest level.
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

    /// Whether one move can go there: up one step in one agent at most, and
    /// down no more than `max_down` steps in either.
    #[inline]
    pub fn reaches(&self, from: usize, to: usize, max_down: usize) -> bool {
        let (from, to) = (self.steps[from], self.steps[to]);
        let up = to.0.saturating_sub(from.0) + to.1.saturating_sub(from.1);
        up <= 1 && from.0.saturating_sub(to.0).max(from.1.saturating_sub(to.1)) <= max_down
    }
}
