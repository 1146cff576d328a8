//! What a safety committee should be told beside a decision. A caution never
//! changes one.

mod advice;
mod records;

pub use advice::of_advice;
pub use records::{of_patient, of_response};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    ToxicLevel,
    AfterDlt,
    ThinFollowup,
    UntriedMtd,
    SkipsLevel,
    /// A limit on the increase in dose leaves no step up.
    DeadEnd,
    /// The prior alone would rule out the first dose.
    RiskyStart,
    /// A patient has had more than the highest listed dose.
    AboveList,
    ModelMisfit,
    Tie,
    /// A tie for the level that the move starts from.
    TiedCurrent,
    /// The dose selected is estimated to fall short of `min_rate`.
    LowResponse,
    Unexplored,
    ToxicInGroup,
    UncountedDlt,
    ShortComplete,
    StaleContact,
    UncountedResponse,
    /// A response is still pending, though its window has passed.
    OverdueResponse,
}

impl Code {
    /// In the order of the variants.
    pub const NAMES: [&'static str; 19] = [
        "toxic_level",
        "after_dlt",
        "thin_followup",
        "untried_mtd",
        "skips_level",
        "dead_end",
        "risky_start",
        "above_list",
        "model_misfit",
        "tie",
        "tied_current",
        "low_response",
        "unexplored",
        "toxic_in_group",
        "uncounted_dlt",
        "short_complete",
        "stale_contact",
        "uncounted_response",
        "overdue_response",
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

/// A caution about a decision, the level that it concerns, and a figure there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Caution {
    pub code: Code,
    pub level: usize,
    pub figure: Option<f64>,
}
