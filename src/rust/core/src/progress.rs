//! Lets one thread watch and stop the long work of others. Work that nobody
//! watches reports to nobody, and is never stopped.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::Arc;

use crate::error::{Error, Result};

#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

thread_local! {
    static WATCHER: OnceCell<Arc<Progress>> = const { OnceCell::new() };
}

impl Progress {
    /// Makes the calling thread report here, for the rest of its life.
    pub fn watch_this_thread(self: &Arc<Self>) {
        WATCHER.with(|watcher| drop(watcher.set(Arc::clone(self))));
    }

    /// The steps done, and those expected or else 0.
    pub fn steps(&self) -> (u64, u64) {
        (self.done.load(Relaxed), self.total.load(Relaxed))
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }
}

/// Where the calling thread reports, for it to pass on to threads that it starts.
pub(crate) fn watcher() -> Option<Arc<Progress>> {
    WATCHER.with(|watcher| watcher.get().cloned())
}

#[inline]
fn ask<T>(question: impl FnOnce(&Progress) -> T) -> Option<T> {
    WATCHER.with(|watcher| watcher.get().map(|progress| question(progress)))
}

pub(crate) fn expect(steps: usize) {
    ask(|progress| progress.total.fetch_add(steps as u64, Relaxed));
}

pub(crate) fn advance(steps: usize) -> Result<()> {
    ask(|progress| progress.done.fetch_add(steps as u64, Relaxed));
    check()
}

/// Fails once the work has been cancelled.
#[inline]
pub(crate) fn check() -> Result<()> {
    match ask(|progress| progress.cancelled.load(Relaxed)) {
        Some(true) => Err(Error::Cancelled),
        _ => Ok(()),
    }
}
