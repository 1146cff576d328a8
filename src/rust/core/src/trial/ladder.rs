//! The dose levels and their known order. A level is numbered after those known
//! to be less toxic; in a grid, the first agent's dose varies fastest. Doses that
//! patients had but that are not on the list are numbered after the levels.

/// A set of levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Levels([u64; 2]);

impl Levels {
    pub const CAPACITY: usize = 128;

    #[inline]
    pub fn contains(self, level: usize) -> bool {
        let word = if level < 64 { self.0[0] } else { self.0[1] };
        word >> (level % 64) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, level: usize) {
        self.0[level / 64] |= 1 << (level % 64);
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == [0, 0]
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        let mut left = u128::from(self.0[1]) << 64 | u128::from(self.0[0]);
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
        let mut set = Self::default();
        levels.into_iter().for_each(|level| set.insert(level));
        set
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

/// The steps up, and down, that it takes to go from one dose to another.
type Move = (usize, usize);

#[derive(Clone, Debug)]
pub struct Ladder {
    n_levels: usize,
    is_partial: bool,
    heights: Vec<usize>,
    /// For each dose, the moves to every dose.
    moves: Vec<Vec<Move>>,
    /// For each dose, those that it takes no step up to reach.
    no_higher: Vec<Levels>,
    /// Each dose's amount; empty if the levels have none.
    amounts: Vec<f64>,
    /// The doses in the order that settles ties, under each lead.
    numberings: [Vec<usize>; 2],
}

impl Ladder {
    /// A grid of two agents; a single agent has one column.
    pub fn new(first_agent: usize, second_agent: usize) -> Self {
        let places: Vec<(usize, usize)> = (1..=second_agent)
            .flat_map(|second| (1..=first_agent).map(move |first| (first * STEP, second * STEP)))
            .collect();
        let mut ladder = Self::from_places(&places, places.len());
        ladder.numberings[1].sort_by_key(|&level| places[level]);
        ladder
    }

    /// One agent's rising amounts, and others that patients have had.
    pub fn with_amounts(listed: &[f64], unlisted: &[f64]) -> Self {
        let between = unlisted.iter().map(|&amount| {
            let below = |doses: &[f64]| doses.iter().filter(|&&dose| dose < amount).count();
            below(listed) * STEP + below(unlisted) + 1
        });
        let places = (1..=listed.len()).map(|level| level * STEP).chain(between);
        let places: Vec<(usize, usize)> = places.map(|place| (place, STEP)).collect();
        Self {
            amounts: [listed, unlisted].concat(),
            ..Self::from_places(&places, listed.len())
        }
    }

    /// A move goes up by both agents' steps together, and down by the larger.
    /// Part of a step counts as one.
    fn from_places(places: &[(usize, usize)], n_levels: usize) -> Self {
        let steps = |low: usize, high: usize| high.saturating_sub(low).div_ceil(STEP);
        let heights = places.iter().map(|place| place.0 + place.1).collect();
        Self::from_moves(heights, n_levels, |from, to| {
            let (from, to) = (places[from], places[to]);
            let down = steps(to.0, from.0).max(steps(to.1, from.1));
            (steps(from.0, to.0) + steps(from.1, to.1), down)
        })
    }

    /// The order that some orderings agree on, from each one's rank by level. A
    /// move goes down to a level below both ends, and then up; each leg counts
    /// the steps of its longest route.
    pub fn from_ranks(orderings: &[&[f64]]) -> Self {
        let n = orderings.first().map_or(0, |ranks| ranks.len());
        let is_below =
            |low: usize, high: usize| orderings.iter().all(|rank| rank[low] < rank[high]);
        // The last row starts from a level below all, which no one is given.
        let mut routes = vec![vec![None; n]; n + 1];
        for (base, route) in routes.iter_mut().enumerate() {
            for to in 0..n {
                let via = (0..to)
                    .filter(|&l| is_below(l, to))
                    .filter_map(|l| route[l]);
                let direct = if base == n {
                    Some(1)
                } else {
                    (base == to).then_some(0)
                };
                route[to] = via.max().map(|steps: usize| steps + 1).or(direct);
            }
        }
        let heights: Vec<usize> = routes[n].iter().flatten().copied().collect();
        let mut ladder = Self::from_moves(heights.clone(), n, |from, to| {
            let ways = routes.iter().filter_map(|route| route[to].zip(route[from]));
            ways.min().unwrap_or_default()
        });
        ladder.numberings[1].sort_by_key(|&level| (heights[level], n - level));
        ladder
    }

    fn from_moves(
        heights: Vec<usize>,
        n_levels: usize,
        find: impl Fn(usize, usize) -> Move,
    ) -> Self {
        let doses = 0..heights.len();
        let from = |from| doses.clone().map(|to| find(from, to)).collect();
        let moves: Vec<Vec<Move>> = doses.clone().map(from).collect();
        let no_higher = |moves: &Vec<Move>| {
            let countable = doses.clone().take(Levels::CAPACITY);
            countable.filter(|&to| moves[to].0 == 0).collect()
        };
        Self {
            n_levels,
            is_partial: moves.iter().flatten().any(|&(up, down)| up > 0 && down > 0),
            no_higher: moves.iter().map(no_higher).collect(),
            moves,
            heights,
            amounts: Vec::new(),
            numberings: [doses.clone().collect(), doses.collect()],
        }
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
        0..self.heights.len()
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
    pub fn is_partial(&self) -> bool {
        self.is_partial
    }

    /// A measure of how far up a dose is.
    pub fn height(&self, level: usize) -> usize {
        self.heights[level]
    }

    /// Whether moving between two levels takes a step up, as in any one agent.
    #[inline]
    pub fn raises(&self, from: usize, to: usize) -> bool {
        !self.no_higher[from].contains(to)
    }

    /// Whether `level` is known to be less toxic than `other`.
    #[inline]
    pub fn is_below(&self, level: usize, other: usize) -> bool {
        level != other && !self.raises(other, level)
    }

    /// Whether one move can go there, with no more than so many steps each way.
    #[inline]
    pub fn reaches(&self, from: usize, to: usize, max_up: usize, max_down: usize) -> bool {
        let (up, down) = self.moves[from][to];
        up <= max_up && down <= max_down
    }
}
