//! A decision, and the grounds from which its reason can be written.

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
}

impl Rule {
    /// In the order of the variants.
    pub const NAMES: [&'static str; 17] = [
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
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decision {
    pub action: Action,
    pub rule: Rule,
    pub next_level: Option<usize>,
    pub mtd_level: Option<usize>,
    /// The level that the rule looked at, and the figure that it found there.
    pub rule_level: Option<usize>,
    pub figure: Option<f64>,
    /// The level closest to the target, and the step toward it, with no rule
    /// but the limit of one level a move.
    pub model_level: Option<usize>,
    pub model_step: Option<usize>,
    /// Whether the error in the evidence could have changed anything.
    pub close_call: bool,
}

impl Decision {
    pub fn new(action: Action, rule: Rule) -> Self {
        Self {
            action,
            rule,
            next_level: None,
            mtd_level: None,
            rule_level: None,
            figure: None,
            model_level: None,
            model_step: None,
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

    pub(super) fn on(grounds: Grounds, action: Action) -> Self {
        Self {
            rule_level: grounds.level,
            figure: grounds.figure,
            ..Self::new(action, grounds.rule)
        }
    }
}

/// A rule that applies, with what it found.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grounds {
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
