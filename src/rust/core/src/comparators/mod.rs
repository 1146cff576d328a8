//! Designs without a dose-toxicity model, for comparison in simulations. They
//! take a design's target, window and start level, but not its rules.

pub mod boin;
pub mod boin12;
pub mod three_plus_three;

use std::cmp::Ordering;

use crate::rules::{Action, Decision, Rule};

fn move_to(current: usize, next: usize) -> Decision {
    let action = match next.cmp(&current) {
        Ordering::Less => Action::Deescalate,
        Ordering::Equal => Action::Stay,
        Ordering::Greater => Action::Escalate,
    };
    Decision::new(action, Rule::Model).treating(next)
}
