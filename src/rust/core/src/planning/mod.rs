//! Choosing a design before the trial opens.

pub mod prior;
pub mod scenarios;
pub mod skeleton;
