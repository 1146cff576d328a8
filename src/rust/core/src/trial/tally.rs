//! What is known of one outcome: all that an engine sees of the data.

use std::ops::Range;

use super::records::State;

/// Something that a patient may have within a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Dlt,
    Response,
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

    #[inline]
    pub fn known(&self, level: usize) -> u32 {
        self.events[level] + self.clear[level]
    }

    #[inline]
    pub fn n_pending(&self) -> usize {
        self.pending.iter().sum::<u32>() as usize
    }

    /// Whether some patients are known to have had the event, and some not to.
    pub fn has_both_outcomes(&self) -> bool {
        !self.event_times.is_empty() && self.clear.iter().any(|&n| n > 0)
    }

    /// Rereads the partly followed, and adds new rows, each with its level.
    /// `observe` gives a row's state, and its follow-up as a share of the window.
    /// `on_event` is told each row whose event is new.
    #[inline]
    pub(super) fn advance(
        &mut self,
        new_rows: Range<usize>,
        level_of: impl Fn(usize) -> Option<usize>,
        observe: impl Fn(usize) -> (State, f64),
        mut on_event: impl FnMut(usize),
    ) {
        for row in new_rows {
            self.partial.extend(level_of(row).map(|level| Partial {
                row,
                level,
                followup: 0.0,
                awaited: false,
            }));
        }
        let (partial, mut kept) = (&mut self.partial[..], 0);
        for index in 0..partial.len() {
            let old = partial[index];
            let (state, followup) = observe(old.row);
            let awaited = state == State::Pending;
            if awaited != old.awaited {
                self.pending[old.level] += u32::from(awaited);
                self.pending[old.level] -= u32::from(old.awaited);
            }
            match state {
                State::Pending | State::Withdrawn | State::Replaced => {
                    partial[kept] = Partial {
                        followup,
                        awaited,
                        ..old
                    };
                    kept += 1;
                }
                State::Dlt => {
                    self.events[old.level] += 1;
                    self.event_times.push(followup.min(1.0));
                    on_event(old.row);
                }
                State::Clear | State::LateDlt => self.clear[old.level] += 1,
                State::NotStarted | State::Excluded => {}
            }
        }
        self.partial.truncate(kept);
    }
}
