//! A quadrature rule for one gamma-distributed hazard.

use crate::error::{Error, Result};
use crate::model::hazard::Gamma;

const MAX_NODES: usize = 2000;
/// Nodes this far below the peak, in log density, are left out.
const NEGLIGIBLE: f64 = 30.0;
/// Below this cumulative hazard, survival is linear in the hazard to 1e-11.
const LINEAR: f64 = 4e-6;

pub struct Node {
    pub hazard: f64,
    pub ln_weight: f64,
}

/// Nodes that give `E exp(-hazard * s)` to a *relative* 1e-9 for every exposure
/// `s` up to `max_exposure`: a trapezoid rule in the log of the hazard.
pub fn gamma_nodes(gamma: Gamma, max_exposure: f64) -> Result<Vec<Node>> {
    let Gamma { shape, rate } = gamma;
    let step = std::f64::consts::TAU / (14.0 + 6.8 * shape.sqrt());
    // Up to a constant, the log density of x = ln(hazard / mean).
    let ln_density = |x: f64| shape * (x - x.exp_m1());
    // Exposure tilts the density into a copy of itself, moved this far down.
    let tilt = (max_exposure / rate).ln_1p();
    let linear_below = (LINEAR * rate / (shape * (max_exposure + rate))).ln();

    let mut top = 0.0;
    while ln_density(top) > -NEGLIGIBLE {
        top += step;
    }
    let mut nodes = Vec::new();
    let mut x = top;
    while x >= linear_below && (x > -tilt || ln_density(x + tilt) > -NEGLIGIBLE) {
        if nodes.len() == MAX_NODES {
            return Err(Error::HazardPriorTooNarrow);
        }
        nodes.push(Node {
            hazard: gamma.mean() * x.exp(),
            ln_weight: ln_density(x),
        });
        x -= step;
    }
    if x < linear_below {
        // A tiny shape leaves endless nodes. Their weights form geometric
        // series, and they act as one node at their mean.
        let series = |power: f64| -1.0 / (-power * step).exp_m1();
        let (first, moment) = (shape * x.exp(), series(shape + 1.0));
        let mass = series(shape) - first * moment;
        nodes.push(Node {
            hazard: gamma.mean() * x.exp() * moment / mass,
            ln_weight: shape * (x + 1.0) + mass.ln(),
        });
    }
    let total: f64 = nodes.iter().map(|node| node.ln_weight.exp()).sum();
    for node in &mut nodes {
        node.ln_weight -= total.ln();
    }
    Ok(nodes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nodes_give_the_gamma_laplace_transform() {
        for shape in [1e-12, 1e-4, 0.005, 0.3, 1.0, 3.0, 40.0, 1800.0] {
            for rate in [1e-8, 0.005, 1.0, 1e6] {
                let Ok(nodes) = gamma_nodes(Gamma { shape, rate }, 20.0) else {
                    assert!(shape > 1000.0 && rate < 0.1);
                    continue;
                };
                for exposure in [0.0, 1e-9, 1e-3, 0.1, 3.0, 20.0] {
                    let exact = -shape * (exposure / rate).ln_1p();
                    let term = |n: &Node| (n.ln_weight - n.hazard * exposure - exact).exp();
                    let ratio: f64 = nodes.iter().map(term).sum();
                    assert!(
                        (ratio - 1.0).abs() < 1e-9,
                        "{shape} {rate} {exposure}: {ratio}"
                    );
                }
            }
        }
    }
}
