//! The settings of the dose rules. `rules/` applies them.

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
