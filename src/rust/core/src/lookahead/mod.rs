//! What could happen next in a trial.

pub mod early_cautions;
pub mod next_change;
pub mod pathways;
mod predictive;
