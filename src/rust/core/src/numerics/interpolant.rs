//! A polynomial through a few of a smooth function's points, with its likely error.
//! It grows by eight points at a time.

use super::lanes::{one_turn_at_a_time, Lanes, WIDTH};
use super::real::Real;

/// The points that can be told apart when their positions are packed into a number.
pub const MOST_POINTS: usize = 4096;
/// The last miss may be small by chance, so this much of a few before it counts.
const SHARE_OF_EARLIER_MISSES: f64 = 0.5;

#[derive(Default)]
pub struct Interpolant<T> {
    /// Every point, moved onto -2 to 2, where products of gaps stay near 1.
    places: Vec<Lanes<T>>,
    /// Each point's product of its gaps to those chosen.
    gaps: Vec<Lanes<T>>,
    /// The position of the largest product.
    furthest: usize,
    /// Newton's form: each chosen place, and its coefficient.
    terms: Vec<[(T, T); WIDTH]>,
}

impl<T: Real> Interpolant<T> {
    /// Starts afresh, on places that fall from first to last.
    #[inline(always)]
    pub fn start(&mut self, places: &[Lanes<T>]) {
        let (high, low) = (places[0].0[0], places[places.len() - 1].0[WIDTH - 1]);
        let centre = Lanes::splat(T::of(0.5) * (high + low));
        let scale = Lanes::splat(T::of(4.0) / (high - low));
        self.places.resize(places.len(), Lanes::default());
        self.gaps.resize(places.len(), Lanes::default());
        for ((own, gap), &place) in self.places.iter_mut().zip(&mut self.gaps).zip(places) {
            one_turn_at_a_time();
            (*own, *gap) = ((place - centre) * scale, Lanes::of(1.0));
        }
        self.furthest = 0;
        self.terms.clear();
    }

    /// The positions of the next eight points. Each is the furthest from those
    /// before it, which makes them Leja's points.
    #[inline(always)]
    pub fn choose(&mut self) -> [usize; WIDTH] {
        const POSITION: u32 = MOST_POINTS as u32 - 1;
        let mut chosen = [0; WIDTH];
        for position in &mut chosen {
            *position = self.furthest;
            let taken = Lanes::splat(Lanes::pick(&self.places, self.furthest));
            // A size's last bits give way to its position, so one maximum finds both.
            let mut largest = [0; WIDTH];
            let mut positions: [u32; WIDTH] = std::array::from_fn(|lane| lane as u32);
            for (gap, &place) in self.gaps.iter_mut().zip(&self.places) {
                one_turn_at_a_time();
                *gap = *gap * (place - taken);
                for lane in 0..WIDTH {
                    let size = (gap.0[lane].into() as f32).abs().to_bits() & !POSITION;
                    largest[lane] = u32::max(largest[lane], size | positions[lane]);
                    positions[lane] += WIDTH as u32;
                }
            }
            self.furthest = (largest.into_iter().fold(0, u32::max) & POSITION) as usize;
        }
        chosen
    }

    /// Takes the values at the points just chosen, and returns the likely error. That
    /// comes from how far the polynomial missed each of the last few points before it
    /// took them. It is not finite if two points coincide.
    #[inline(always)]
    pub fn take(&mut self, chosen: &[usize; WIDTH], values: Lanes<T>) -> f64 {
        let places = Lanes::gather(&self.places, chosen);
        let (mut misses, mut gaps) = (values, Lanes::of(1.0));
        for &(place, term) in self.terms.as_flattened() {
            misses = misses - gaps * Lanes::splat(term);
            gaps = gaps * (places - Lanes::splat(place));
        }
        let (mut terms, mut sizes) = ([Default::default(); WIDTH], [0.0; WIDTH]);
        for lane in 0..WIDTH {
            let (place, term) = (places.0[lane], misses.0[lane] * (T::of(1.0) / gaps.0[lane]));
            (terms[lane], sizes[lane]) = ((place, term), (term * gaps.0[lane]).into().abs());
            misses = misses - gaps * Lanes::splat(term);
            gaps = gaps * (places - Lanes::splat(place));
        }
        self.terms.push(terms);
        // The more points are needed, the more slowly and unevenly the misses fall.
        let rounds = self.terms.len();
        let earlier: f64 = sizes[WIDTH.saturating_sub(2 * rounds)..WIDTH - 1]
            .iter()
            .sum();
        f64::from(rounds as u32 + 1) * (sizes[WIDTH - 1] + SHARE_OF_EARLIER_MISSES * earlier)
    }

    /// The polynomial at one block of the places.
    #[inline(always)]
    pub fn at(&self, block: usize) -> Lanes<T> {
        let (places, mut value) = (self.places[block], Lanes::default());
        for terms in self.terms.iter().rev() {
            for &(place, term) in terms.iter().rev() {
                one_turn_at_a_time();
                value = value * (places - Lanes::splat(place)) + Lanes::splat(term);
            }
        }
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After each of three rounds, the stated error and the largest true one.
    fn errors<T: Real>(unit: f64, function: impl Fn(f64) -> f64) -> [(f64, f64); 3] {
        // The points crowd at both ends, as DLT rates do.
        let x = |point: usize| (-(0.1 * point as f64 - 6.0).exp()).exp();
        let table = |f: &dyn Fn(f64) -> f64| -> Vec<Lanes<T>> {
            let block = |block| Lanes::from_fn(|lane| T::of(f(x(block * WIDTH + lane))));
            (0..12).map(block).collect()
        };
        let (places, values) = (table(&|x| unit * x), table(&function));
        let mut interpolant = Interpolant::default();
        interpolant.start(&places);
        [(); 3].map(|()| {
            let chosen = interpolant.choose();
            let stated = interpolant.take(&chosen, Lanes::gather(&values, &chosen));
            let misses = (0..12).flat_map(|block| (interpolant.at(block) - values[block]).0);
            let sizes = misses.map(|miss| miss.into().abs());
            (stated, sizes.fold(0.0, f64::max))
        })
    }

    #[test]
    fn eight_points_give_a_polynomial_of_degree_seven() {
        for (_, error) in errors::<f64>(1.0, |x| (2.0 * x - 0.7).powi(7)) {
            assert!(error < 1e-12, "{error}");
        }
    }

    #[test]
    fn the_stated_error_covers_the_true_one_in_any_unit() {
        for unit in [1e-6, 1.0, 300.0] {
            for steepness in [-0.9, 5.0, 20.0] {
                let function = |x: f64| (steepness * x).ln_1p();
                let double = errors::<f64>(unit, function);
                assert!(double[2].0 < 0.01 * double[0].0, "{double:?}");
                for (stated, error) in double {
                    assert!(error < stated, "{steepness}: {double:?}");
                }
                for (stated, error) in errors::<f32>(unit, function) {
                    assert!(error < stated + f32::ERROR, "{steepness}: {error}");
                }
            }
        }
    }

    #[test]
    fn points_that_coincide_give_no_finite_error() {
        assert!(!errors::<f32>(0.0, f64::exp)[0].0.is_finite());
    }
}
