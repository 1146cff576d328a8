//! The dose levels and their known order. A single agent is a grid with one
//! column; the first agent's dose varies fastest in the level number.

#[derive(Clone, Debug)]
pub struct Ladder {
    steps: Vec<(usize, usize)>,
}

impl Ladder {
    pub fn new(first_agent: usize, second_agent: usize) -> Self {
        let steps = (0..second_agent)
            .flat_map(|second| (0..first_agent).map(move |first| (first, second)))
            .collect();
        Self { steps }
    }

    pub fn n_levels(&self) -> usize {
        self.steps.len()
    }

    pub fn levels(&self) -> std::ops::Range<usize> {
        0..self.n_levels()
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
