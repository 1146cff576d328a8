//! Plain data about a trial: what was planned, what was recorded, and what is
//! known at one moment.

pub mod evidence;
pub mod ladder;
pub mod latest;
pub mod protocol;
pub mod records;
pub mod settings;
pub mod snapshot;
pub mod tally;
