//! The settings of the dose rules. `rules/` applies them.

#[derive(Clone, Copy, Debug)]
pub struct OverdoseControl {
    pub limit: f64,
    pub max_probability: f64,
}

/// What makes one level better than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Select {
    /// An estimate closer to the target.
    Closest,
    /// A larger probability of lying in the target interval.
    Interval,
    Highest,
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
    pub target_interval: Option<[f64; 2]>,
    pub select: Select,
    pub stop_target_prob: Option<f64>,
    pub min_n: usize,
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
    pub max_escalation: usize,
    /// As shares of the highest dose given.
    pub max_increase: Option<f64>,
    pub max_increase_after_dlt: Option<f64>,
    /// The most patients that backfill may bring a level to, and may treat in all.
    pub backfill_per_level: Option<u32>,
    pub backfill_total: Option<u32>,
    /// Whether backfill needs a response at or below its level.
    pub backfill_response: bool,
}

/// The settings of a trial that seeks the best dose, by response.
#[derive(Clone, Copy, Debug)]
pub struct Efficacy {
    /// How long each patient is watched for a response.
    pub window: f64,
    pub min_rate: f64,
    pub futility_prob: f64,
    pub n_randomise: usize,
    /// Stop and move as the program of Wages and Tait (2015) does.
    pub as_published: bool,
}

impl Rules {
    pub fn backfills(&self) -> bool {
        self.backfill_per_level.is_some() || self.backfill_total.is_some()
    }
}
