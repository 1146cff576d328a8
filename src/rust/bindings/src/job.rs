//! Work on a background thread, so that R stays free to show progress and to
//! take an interrupt.

use std::sync::mpsc::{channel, Receiver, RecvTimeoutError};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use dacrm_core::error::{Error, Result};
use dacrm_core::progress::Progress;

use crate::value::Value;

const POLL: Duration = Duration::from_millis(100);

pub struct Job {
    pub progress: Arc<Progress>,
    answer: Receiver<Result<Value>>,
    thread: Option<JoinHandle<()>>,
}

impl Job {
    pub fn start(work: impl FnOnce() -> Result<Value> + Send + 'static) -> Result<Self> {
        let (progress, (sender, answer)) = (Arc::new(Progress::default()), channel());
        let shared = Arc::clone(&progress);
        let thread = thread::Builder::new().spawn(move || {
            shared.watch_this_thread();
            // Sending fails only if nobody wants the answer any more.
            drop(sender.send(work()));
        });
        Ok(Self {
            progress,
            answer,
            thread: Some(thread.map_err(|cause| Error::Threads(cause.to_string()))?),
        })
    }

    /// Waits a moment for the answer.
    pub fn poll(&mut self) -> Option<Result<Value>> {
        let answer = match self.answer.recv_timeout(POLL) {
            Ok(answer) => answer,
            Err(RecvTimeoutError::Timeout) => return None,
            Err(RecvTimeoutError::Disconnected) => Err(Error::Bug),
        };
        drop(self.thread.take().map(JoinHandle::join));
        Some(answer)
    }
}

/// Nobody waits for an abandoned thread: it ends at its next check.
impl Drop for Job {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
