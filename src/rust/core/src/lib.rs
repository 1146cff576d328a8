//! The statistics of dacrm, with no knowledge of R.
//!
//! Data flows one way: [`records`] -> [`snapshot`] -> [`posterior`] ->
//! [`rules`] -> [`cautions`]. Simulation and look-ahead make up records and take
//! the same path. Levels count from 0. Past the snapshot, times are shares of
//! the window.

pub mod cautions;
pub mod comparators;
pub mod design;
pub mod error;
pub mod hazard;
pub mod ladder;
mod lanes;
pub mod lookahead;
pub mod model;
pub mod pending;
pub mod planning;
pub mod posterior;
mod random;
pub mod records;
pub mod rules;
pub mod simulation;
pub mod snapshot;
