//! The dose rules. Conduct, simulation and look-ahead all call [`decide`].

mod backfill;
mod best_dose;
pub mod cautions;
pub(crate) mod counts;
mod decision;
pub(crate) mod escalation;
mod finish;
mod forbidden;
mod futility;
mod groups;
pub(crate) mod judge;
mod misfit;
mod moves;
mod precedence;
mod randomise;
mod start;
mod stops;

pub use decision::{Action, Decision, Grounds, Rule};
pub use precedence::{awaits_all_outcomes, decide};
