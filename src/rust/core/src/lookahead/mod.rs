//! What could happen next in a running trial.

pub mod next_change;
pub mod pathways;
mod predictive;
