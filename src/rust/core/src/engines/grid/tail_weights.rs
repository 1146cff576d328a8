//! A plain sum over nodes is a poor integral up to an end point. These weights
//! integrate each node's sinc interpolant instead.

use std::f64::consts::PI;

use crate::numerics::chebyshev::{dot, RULE};

/// Further outside the grid than this many steps, the end point changes nothing.
const MARGIN: f64 = 16.0;

fn sinc(x: f64) -> f64 {
    if x == 0.0 {
        1.0
    } else {
        (PI * x).sin() / (PI * x)
    }
}

/// Each node's weight in the integral up to `end` steps from the first node.
pub fn below_weights(end: f64, n_nodes: usize) -> Vec<f64> {
    let end = end.clamp(-MARGIN, n_nodes as f64 + MARGIN);
    let (whole, part) = (end.floor() as i32, end - end.floor());
    let offsets = RULE.nodes.map(|x| part - 0.5 + 0.5 * x);
    let sines = offsets.map(|offset| (PI * offset).sin() / PI);
    // The area over the step that ends at `step + part`. A whole step away, a
    // sine only changes its sign.
    let area = |step: i32| {
        let (shift, sign) = (f64::from(step), [1.0, -1.0][step as usize % 2]);
        let values = std::array::from_fn(|j| match step {
            -1..=1 => sinc(shift + offsets[j]),
            _ => sign * sines[j] / (shift + offsets[j]),
        });
        0.5 * dot(&RULE.weights, &values)
    };
    let to_part = 0.5
        * part
        * dot(
            &RULE.weights,
            &RULE.nodes.map(|x| sinc(0.5 * part * (1.0 + x))),
        );
    let beyond = (1..=whole).map(area).sum::<f64>() - (whole + 1..=0).map(area).sum::<f64>();
    let mut weight = 0.5 + to_part + beyond;
    let next = |node: usize| {
        let this = weight;
        weight -= area(whole - node as i32);
        this
    };
    (0..n_nodes).map(next).collect()
}
