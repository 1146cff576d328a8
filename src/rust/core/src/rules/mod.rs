//! The dose rules. Conduct, simulation and look-ahead all call [`decide`].

pub(crate) mod counts;
mod decision;
pub(crate) mod escalation;
mod forbidden;
pub(crate) mod judge;
mod misfit;
mod precedence;
mod stops;

pub use decision::{Action, Decision, Grounds, Rule};
pub use precedence::{awaits_all_outcomes, decide};

#[derive(Clone, Copy, Debug)]
pub struct OverdoseControl {
    pub limit: f64,
    pub max_probability: f64,
}

#[derive(Clone, Debug)]
pub struct Rules {
    pub stop_prob: f64,
    pub count_stop_prob: Option<f64>,
    /// The rate in those two stops, if not the target.
    pub stop_limit: Option<f64>,
    pub wait_to_stop: bool,
    pub eliminate_prob: Option<f64>,
    pub overdose: Option<OverdoseControl>,
    pub stop_n: Option<u32>,
    pub min_at_mtd: u32,
    pub max_pending_share: Option<f64>,
    pub max_pending: Option<u32>,
    pub min_complete: u32,
    /// Follow-up, as a share of the window, that counts toward `min_complete`.
    pub min_followup: Option<f64>,
    pub wait_if_blocked: bool,
    pub coherent: bool,
    pub max_deescalation: usize,
}

impl Default for Rules {
    /// The paper's rules.
    fn default() -> Self {
        Self {
            stop_prob: 0.96,
            count_stop_prob: None,
            stop_limit: None,
            wait_to_stop: false,
            eliminate_prob: None,
            overdose: None,
            stop_n: None,
            min_at_mtd: 0,
            max_pending_share: None,
            max_pending: None,
            min_complete: 0,
            min_followup: None,
            wait_if_blocked: false,
            coherent: false,
            max_deescalation: 1,
        }
    }
}
