//! The dose rules. Conduct, simulation and look-ahead all call [`decide`].

pub(crate) mod counts;
mod decision;
mod escalation;
pub(crate) mod judge;
mod precedence;

pub use decision::{Action, Decision, Rule};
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
    pub wait_to_stop: bool,
    pub overdose: Option<OverdoseControl>,
    pub stop_n: Option<u32>,
    pub min_at_mtd: u32,
    pub max_pending_share: Option<f64>,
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
            wait_to_stop: false,
            overdose: None,
            stop_n: None,
            min_at_mtd: 0,
            max_pending_share: None,
            min_complete: 0,
            min_followup: None,
            wait_if_blocked: false,
            coherent: false,
            max_deescalation: 1,
        }
    }
}
