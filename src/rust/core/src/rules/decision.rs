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
    /// The level is still to be drawn, by the decision's `chances`.
    Randomise,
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
            Self::Randomise => "randomise",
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
    /// The model has no estimate yet.
    StartUp,
    /// A more tolerant group's advice is the limit.
    GroupOrder,
    ToxicInGroup,
    Randomised,
    /// No untried level may be skipped on the way to the best dose.
    Untried,
    Futility,
    /// The stops of Wages and Tait, on exact binomial limits.
    BinomialFutility,
    BinomialSafety,
    /// BOIN12 has no level to give or to select.
    NoneAdmissible,
}

impl Rule {
    /// In the order of the variants.
    pub const NAMES: [&'static str; 33] = [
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
        "start_up",
        "group_order",
        "coherent_group",
        "n_randomise",
        "untried",
        "futility_prob",
        "binomial_futility",
        "binomial_safety",
        "none_admissible",
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Decision {
    pub action: Action,
    pub grounds: Grounds,
    /// A second rule that kept the level down, where `grounds` leave it out. At
    /// the start, the overdose control that the protocol's first dose overrides.
    pub held_by: Option<Grounds>,
    pub next_level: Option<usize>,
    pub mtd_level: Option<usize>,
    /// With a response: the levels safe enough to give, and the best of them.
    pub admissible: Levels,
    pub best_level: Option<usize>,
    /// Each level's chance of being next; empty unless they are randomised.
    pub chances: Vec<f64>,
    /// Levels that may be neither given nor selected.
    pub forbidden: Levels,
    /// Levels that may take backfill patients, and the highest of them.
    pub backfill_open: Levels,
    pub backfill_level: Option<usize>,
    /// Other levels that would have done exactly as well.
    pub tied: Levels,
    /// The best level by `select` or by response, and the step toward it with no rule but the
    /// limits on a move.
    pub model_level: Option<usize>,
    pub model_step: Option<usize>,
    /// A level whose outcomes the model does not explain, and its estimate.
    pub misfit: Option<(usize, f64)>,
    /// The best dose and its response estimate, if that is below `min_rate` or
    /// nobody has responded there.
    pub low_response: Option<(usize, f64)>,
    /// An admissible level that nobody has had, just above the best dose.
    pub unexplored: Option<usize>,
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
            admissible: Levels::default(),
            best_level: None,
            chances: Vec::new(),
            forbidden: Levels::default(),
            backfill_open: Levels::default(),
            backfill_level: None,
            tied: Levels::default(),
            model_level: None,
            model_step: None,
            misfit: None,
            low_response: None,
            unexplored: None,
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

    /// What the trial would select: its best dose, or else its MTD.
    pub fn selected_level(&self) -> Option<usize> {
        self.best_level.or(self.mtd_level)
    }

    /// The level that is to be given, or the highest that may be drawn.
    pub fn highest_next(&self) -> Option<usize> {
        self.next_level
            .or_else(|| self.chances.iter().rposition(|&chance| chance > 0.0))
    }

    /// That, or else the final selection.
    pub fn chosen_level(&self) -> Option<usize> {
        let complete = self.action == Action::Complete;
        self.highest_next()
            .or(self.selected_level().filter(|_| complete))
    }

    /// Whether it waits for a later move, and not to stop or to finish.
    pub(super) fn waits_to_move(&self) -> bool {
        use Rule::{AllOutcomes, MaxPending, MinComplete, PendingShare, StartUp};
        let rules = [AllOutcomes, PendingShare, MinComplete, MaxPending, StartUp];
        self.action == Action::Wait && rules.contains(&self.grounds.rule)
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
