//! A polynomial through eight points of a smooth function, with its likely error.

use super::lanes::{Lanes, WIDTH};
use super::real::Real;

/// Chebyshev's points, as shares of the way from one end to the other.
const SHARES: [f64; WIDTH] = [0.0, 0.05, 0.19, 0.39, 0.61, 0.81, 0.95, 1.0];
/// The last term may be small by chance, so this much of the one before counts.
const SHARE_OF_TERM_BEFORE: f64 = 0.5;
/// The terms left out fall slowly where a rate nears 0 or 1, so together they can
/// be several times the last one kept.
const TERMS_LEFT_OUT: f64 = 12.0;

/// Eight distinct positions among falling values, near Chebyshev's points.
#[inline(always)]
pub fn spread_nodes<T: Real>(places: &[Lanes<T>]) -> [usize; WIDTH] {
    let (high, low) = (places[0].0[0], places[places.len() - 1].0[WIDTH - 1]);
    let aims = Lanes::from_fn(|lane| high + T::of(SHARES[lane]) * (low - high));
    let mut above = Lanes::default();
    for block in places {
        for place in block.0 {
            above = above + Lanes::from_fn(|lane| T::of(f64::from(place > aims.0[lane])));
        }
    }
    let above = above.unpack();
    let (mut nodes, mut least) = ([0; WIDTH], 0);
    for (lane, node) in nodes.iter_mut().enumerate() {
        let most = (places.len() - 1) * WIDTH + lane;
        *node = (above[lane].into() as i32 as usize).max(least).min(most);
        least = *node + 1;
    }
    nodes
}

pub struct Interpolant {
    nodes: [f64; WIDTH],
    /// Newton's divided differences.
    terms: [f64; WIDTH],
    /// The size of the last terms between the outer nodes. It is not a number if
    /// two nodes coincide.
    pub error: f64,
}

impl Interpolant {
    #[inline(always)]
    pub fn new(nodes: Lanes, values: Lanes) -> Self {
        let (nodes, mut terms) = (nodes.unpack(), values.unpack());
        for order in 0..WIDTH - 1 {
            for later in order + 1..WIDTH {
                terms[later] = (terms[later] - terms[order]) / (nodes[later] - nodes[order]);
            }
        }
        let quarter = 0.25 * (nodes[0] - nodes[WIDTH - 1]);
        let centre = 0.5 * (nodes[0] + nodes[WIDTH - 1]);
        // The two highest coefficients about the centre, then as Chebyshev's.
        let offset: f64 = nodes[..WIDTH - 1].iter().map(|node| centre - node).sum();
        let (last, before) = (
            terms[WIDTH - 1],
            terms[WIDTH - 2] + terms[WIDTH - 1] * offset,
        );
        let size = (last * quarter).abs() + SHARE_OF_TERM_BEFORE * before.abs();
        Self {
            nodes,
            terms,
            error: TERMS_LEFT_OUT * size * quarter.powi(WIDTH as i32 - 2),
        }
    }

    #[inline(always)]
    pub fn at<T: Real>(&self, x: Lanes<T>) -> Lanes<T> {
        let mut value = Lanes::of(self.terms[WIDTH - 1]);
        for order in (0..WIDTH - 1).rev() {
            value = value * (x + Lanes::of(-self.nodes[order])) + Lanes::of(self.terms[order]);
        }
        value
    }
}
