//! The statistics of dacrm, with no knowledge of R.
//!
//! Data flows one way: records -> snapshot -> posterior -> decision. Each module
//! imports only those listed before it:
//!
//! 1. [`error`], [`progress`] and `numerics`, which know nothing of trials;
//! 2. [`trial`], plain data;
//! 3. [`model`], how outcomes depend on dose and time;
//! 4. [`engines`] and [`rules`], neither of which knows the other;
//! 5. [`analysis`], which joins those two;
//! 6. [`comparators`], [`lookahead`], [`planning`] and [`simulation`].
//!
//! Levels count from 0. Past the snapshot, times are shares of the window.

pub mod analysis;
pub mod comparators;
pub mod engines;
pub mod error;
pub mod lookahead;
pub mod model;
mod numerics;
pub mod planning;
pub mod progress;
pub mod rules;
pub mod simulation;
pub mod trial;
