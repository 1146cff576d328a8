//! What is known of one outcome: all that an engine sees of the data.

use super::records::State;

/// Something that a patient may have within a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Dlt,
}

/// A patient with no event so far and less than the window of follow-up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Partial {
    pub row: usize,
    pub level: usize,
    pub followup: f64,
    /// False for those who have withdrawn.
    pub awaited: bool,
}

/// Counts are by level.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tally {
    pub events: Vec<u32>,
    pub clear: Vec<u32>,
    pub pending: Vec<u32>,
    pub event_times: Vec<f64>,
    pub partial: Vec<Partial>,
}

impl Tally {
    /// Forgets every patient, but keeps the memory.
    pub fn reset(&mut self, n_levels: usize) {
        for counts in [&mut self.events, &mut self.clear, &mut self.pending] {
            counts.clear();
            counts.resize(n_levels, 0);
        }
        self.event_times.clear();
        self.partial.clear();
    }

    /// Counts an outcome, or hands back a patient who has none.
    #[inline]
    pub(super) fn count(
        &mut self,
        row: usize,
        level: usize,
        state: State,
        followup: f64,
    ) -> Option<Partial> {
        match state {
            State::Dlt => {
                self.events[level] += 1;
                self.event_times.push(followup.min(1.0));
            }
            State::Clear | State::LateDlt => self.clear[level] += 1,
            _ => {
                let awaited = state == State::Pending;
                self.pending[level] += u32::from(awaited);
                return Some(Partial {
                    row,
                    level,
                    followup,
                    awaited,
                });
            }
        }
        None
    }
}
