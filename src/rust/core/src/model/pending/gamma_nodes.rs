//! A quadrature rule for one gamma-distributed hazard.

use std::f64::consts::{FRAC_2_PI, LN_10, TAU};

use crate::error::{Error, Result};
use crate::model::hazard::Gamma;

const MAX_NODES: usize = 2000;

/// The significant digits to which a hazard is integrated.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy(u8);

impl Accuracy {
    pub const fn new(digits: u8) -> Self {
        Self(digits)
    }

    pub fn digits(self) -> usize {
        self.0.into()
    }

    pub fn relative_error(self) -> f64 {
        0.1_f64.powi(self.0.into())
    }

    /// How far down, in logs, each source of error is kept.
    pub(super) fn depth(self) -> f64 {
        f64::from(self.0) * LN_10 + 1.8
    }
}

impl Default for Accuracy {
    fn default() -> Self {
        Self(10)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub hazard: f64,
    pub ln_weight: f64,
    /// Outside these exposures, the node adds too little to count.
    pub least_exposure: f64,
    pub most_exposure: f64,
}

/// Sets `nodes` to give `E exp(-hazard * s)` to a *relative* accuracy for every
/// exposure `s` up to `max_exposure`: a trapezoid rule in the log of the hazard.
pub fn gamma_nodes(
    nodes: &mut Vec<Node>,
    Gamma { shape, rate }: Gamma,
    max_exposure: f64,
    accuracy: Accuracy,
) -> Result<()> {
    // The rule's error is |gamma(shape + i f)| / gamma(shape), at frequency f.
    let depth = accuracy.depth();
    let frequency = FRAC_2_PI * (depth + shape.min(1.0).ln()).max(0.5 * depth);
    let step = TAU / (frequency * frequency + 2.4 * depth * shape).sqrt();
    // Up to a constant, the log density at x = ln(hazard / mean), given exp(x).
    let ln_density = |x: f64, ratio: f64| shape * (x + 1.0 - ratio);
    // Exposure tilts the density into a copy of itself, lower by this factor.
    let tilt = 1.0 + max_exposure / rate;
    let (ln_tilt, growth) = (tilt.ln(), step.exp());
    // Below this ratio, survival is as good as linear in the hazard.
    let linear_below = 3.0 * (-0.5 * depth).exp() / (shape * tilt);

    let (mut x, mut ratio) = (0.0, 1.0);
    while ln_density(x + step, ratio * growth) > -depth {
        (x, ratio) = (x + step, ratio * growth);
    }
    let (mean, highest, mut lowest) = (shape / rate, ratio * growth, 0.0);
    nodes.clear();
    while ratio >= linear_below && (x > -ln_tilt || ln_density(x + ln_tilt, ratio * tilt) > -depth)
    {
        if nodes.len() == MAX_NODES {
            return Err(Error::HazardPriorTooNarrow);
        }
        nodes.push(Node {
            hazard: mean * ratio,
            ln_weight: ln_density(x, ratio),
            least_exposure: rate * (lowest / ratio - 1.0),
            most_exposure: rate * (highest / ratio - 1.0),
        });
        if lowest == 0.0 && x < 0.0 && ln_density(x, ratio) < -depth {
            lowest = ratio;
        }
        (x, ratio) = (x - step, ratio / growth);
    }
    if ratio < linear_below {
        // A tiny shape leaves endless nodes. Their weights form geometric
        // series, and they act as one node at their mean.
        let series = |power: f64| -1.0 / (-power * step).exp_m1();
        let (first, moment) = (shape * ratio, series(shape + 1.0));
        let mass = series(shape) - first * moment;
        nodes.push(Node {
            hazard: mean * ratio * moment / mass,
            ln_weight: shape * (x + 1.0) + mass.ln(),
            least_exposure: 0.0,
            most_exposure: f64::INFINITY,
        });
    }
    let total: f64 = nodes.iter().map(|node| node.ln_weight.exp()).sum();
    let ln_total = total.ln();
    nodes.iter_mut().for_each(|node| node.ln_weight -= ln_total);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nodes_give_the_gamma_laplace_transform() {
        let mut nodes = Vec::new();
        let shapes = (-60..33).map(|power| 1.26_f64.powi(power)).chain([1e-12]);
        for (shape, accuracy) in shapes.flat_map(|s| [3, 4, 7, 10].map(|d| (s, Accuracy::new(d)))) {
            for rate in [1e-8, 0.005, 0.3, 1.0, 7.0, 1e6] {
                if gamma_nodes(&mut nodes, Gamma { shape, rate }, 20.0, accuracy).is_err() {
                    assert!(shape > 1000.0 && rate < 0.1);
                    continue;
                }
                for exposure in (0..100).map(|k| 20.0 * 0.8_f64.powi(k)).chain([0.0]) {
                    let exact = -shape * (exposure / rate).ln_1p();
                    let term = |n: &Node| (n.ln_weight - n.hazard * exposure - exact).exp();
                    let counts =
                        |n: &&Node| (n.least_exposure..=n.most_exposure).contains(&exposure);
                    let ratio: f64 = nodes.iter().filter(counts).map(term).sum();
                    let rounding = 1e-14 * exact.abs();
                    assert!(
                        (ratio - 1.0).abs() < accuracy.relative_error() + rounding,
                        "{shape} {rate} {exposure} {accuracy:?}: {ratio}"
                    );
                }
            }
        }
    }
}
