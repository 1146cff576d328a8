//! Polynomial interpolation and integration on [-1, 1], from 16 nodes that
//! include both ends.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

pub const N_NODES: usize = 16;
const DEGREE: usize = N_NODES - 1;

pub type Values = [f64; N_NODES];

pub struct Rule {
    pub nodes: Values,
    /// Clenshaw-Curtis weights.
    pub weights: Values,
    /// Row k maps values at the nodes to the coefficient of `T_k`.
    transform: [Values; N_NODES],
}

pub static RULE: LazyLock<Rule> = LazyLock::new(|| {
    let angle = |node: usize| PI * (DEGREE - node) as f64 / DEGREE as f64;
    let halved = |index: usize| if index % DEGREE == 0 { 0.5 } else { 1.0 };
    let transform: [Values; N_NODES] = from_fn(|k| {
        from_fn(|j| 2.0 / DEGREE as f64 * halved(k) * halved(j) * (k as f64 * angle(j)).cos())
    });
    let weight = |j: usize| -> f64 {
        let even = (0..N_NODES).step_by(2);
        even.map(|k| transform[k][j] * 2.0 / (1.0 - (k * k) as f64))
            .sum()
    };
    Rule {
        nodes: from_fn(|j| angle(j).cos()),
        weights: from_fn(weight),
        transform,
    }
});

pub fn dot(a: &Values, b: &Values) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Rule {
    /// The size of the last coefficients, which estimates the interpolation error.
    pub fn roughness(&self, values: &Values) -> f64 {
        let last = self.transform[N_NODES - 3..].iter();
        last.map(|row| dot(row, values).abs()).sum()
    }

    pub fn antiderivative(&self, values: &Values) -> Antiderivative {
        let coefficients: Values = from_fn(|k| dot(&self.transform[k], values));
        let at = |k: usize| coefficients.get(k).copied().unwrap_or(0.0);
        let mut series = Antiderivative(from_fn(|k| match k {
            0 => 0.0,
            1 => at(0) - 0.5 * at(2),
            _ => (at(k - 1) - at(k + 1)) / (2 * k) as f64,
        }));
        series.0[0] = -series.at(-1.0);
        series
    }
}

/// The integral of the interpolant from -1, as a Chebyshev series.
#[derive(Clone, Debug)]
pub struct Antiderivative([f64; N_NODES + 1]);

impl Antiderivative {
    pub fn at(&self, x: f64) -> f64 {
        let (mut last, mut before) = (0.0, 0.0);
        for coefficient in self.0[1..].iter().rev() {
            (last, before) = (coefficient + 2.0 * x * last - before, last);
        }
        self.0[0] + x * last - before
    }
}
