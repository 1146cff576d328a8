//! What can go wrong once the input has been checked.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    /// The input breaks an assumption that the caller should have checked.
    Invalid(&'static str),
    HazardPriorTooNarrow,
    Integration,
    TooManyPathways {
        limit: usize,
    },
    Threads(String),
    Cancelled,
    /// A panic that the caller caught.
    Bug,
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(what) => write!(f, "Invalid {what}."),
            Self::HazardPriorTooNarrow => f.write_str(
                "The hazard prior is too narrow to integrate with so many pending patients. \
                 Raise `hazard_c`, or lower `hazard_shape`.",
            ),
            Self::Integration => f.write_str(
                "The posterior could not be integrated to full accuracy. \
                 Use a less extreme prior, `skeleton` or `ref_dose`.",
            ),
            Self::TooManyPathways { limit } => write!(
                f,
                "There are more than {limit} pathways. \
                 Lower `cohorts`, or look ahead when fewer patients are pending."
            ),
            Self::Threads(cause) => {
                write!(f, "Could not start threads ({cause}). Lower `threads`.")
            }
            Self::Cancelled => f.write_str("The computation was cancelled."),
            Self::Bug => f.write_str("This is a fault in dacrm. Please report it with the call."),
        }
    }
}

impl std::error::Error for Error {}
