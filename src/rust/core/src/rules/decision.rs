//! A decision, and the grounds from which its reason can be written.

use crate::trial::ladder::Levels;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Start,
    Escalate,
    Stay,
    Deescalate,
    Wait,
    Stop,
    Complete,
}

impl Action {
    pub fn name(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Escalate => "escalate",
            Self::Stay => "stay",
            Self::Deescalate => "deescalate",
            Self::Wait => "wait",
            Self::Stop => "stop",
            Self::Complete => "complete",
        }
    }
}

/// The rule that decided.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rule {
    #[default]
    MaxN,
    StopN,
    StopProb,
    CountStop,
    Overdose,
    MinAtMtd,
    Closed,
    StartLevel,
    Model,
    FirstCohort,
    AllOutcomes,
    PendingShare,
    MinComplete,
    RecentDlt,
    ObservedRate,
    /// A comparator design has found its MTD, or given up on the lowest level.
    MtdFound,
    LowestTooToxic,
    /// The count-based stop would apply whatever the pending patients do.
    CertainStop,
    Eliminated,
    AboveClosed,
    MaxPending,
    MaxIncrease,
    MaxIncreaseAfterDlt,
    StopTarget,
}

impl Rule {
    /// In the order of the variants.
    pub const NAMES: [&'static str; 24] = [
        "max_n",
        "stop_n",
        "stop_prob",
        "count_stop_prob",
        "overdose_prob",
        "min_at_mtd",
        "closed_levels",
        "start_level",
        "model",
        "first_cohort",
        "all_outcomes",
        "max_pending_share",
        "min_complete",
        "coherent_dlt",
        "coherent_rate",
        "mtd_found",
        "lowest_too_toxic",
        "certain_stop",
        "eliminate_prob",
        "above_closed",
        "max_pending",
        "max_increase",
        "max_increase_after_dlt",
        "stop_target_prob",
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decision {
    pub action: Action,
    pub grounds: Grounds,
    /// A second rule that kept the level down, where `grounds` leave it out. At
    /// the start, the overdose control that the protocol's first dose overrides.
    pub held_by: Option<Grounds>,
    pub next_level: Option<usize>,
    pub mtd_level: Option<usize>,
    /// Levels that may be neither given nor selected.
    pub forbidden: Levels,
    /// Levels that may take backfill patients, and the highest of them.
    pub backfill_open: Levels,
    pub backfill_level: Option<usize>,
    /// Other levels that would have done exactly as well.
    pub tied: Levels,
    /// The best level by `select`, and the step toward it with no rule but the
    /// limits on a move.
    pub model_level: Option<usize>,
    pub model_step: Option<usize>,
    /// A level whose outcomes the model does not explain, and its estimate.
    pub misfit: Option<(usize, f64)>,
    /// Whether the error in the evidence could have changed anything.
    pub close_call: bool,
}

impl Decision {
    pub fn new(action: Action, grounds: impl Into<Grounds>) -> Self {
        Self {
            action,
            grounds: grounds.into(),
            held_by: None,
            next_level: None,
            mtd_level: None,
            forbidden: Levels::default(),
            backfill_open: Levels::default(),
            backfill_level: None,
            tied: Levels::default(),
            model_level: None,
            model_step: None,
            misfit: None,
            close_call: false,
        }
    }

    pub fn treating(self, level: usize) -> Self {
        Self {
            next_level: Some(level),
            ..self
        }
    }

    pub fn selecting(self, mtd_level: Option<usize>) -> Self {
        Self { mtd_level, ..self }
    }

    /// The level that is to be given, or else the final MTD.
    pub fn chosen_level(&self) -> Option<usize> {
        let complete = self.action == Action::Complete;
        self.next_level.or(self.mtd_level.filter(|_| complete))
    }
}

/// A rule that applies, the level that it looked at, and what it found there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grounds {
    pub rule: Rule,
    pub level: Option<usize>,
    pub figure: Option<f64>,
}

impl Grounds {
    pub fn new(rule: Rule, level: usize, figure: f64) -> Self {
        Self {
            rule,
            level: Some(level),
            figure: Some(figure),
        }
    }
}

impl From<Rule> for Grounds {
    fn from(rule: Rule) -> Self {
        Self {
            rule,
            level: None,
            figure: None,
        }
    }
}
