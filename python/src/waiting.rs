//! Long calls that leave the interpreter free, and that Ctrl-C can end.
//!
//! The library stops only between rounds, and Python runs signal handlers only on its main thread. So the job goes to
//! a thread of its own while the caller's thread watches for signals. After one, the caller does not wait: the job owns
//! its data, and ends by itself. No thread outlives its job, so a forked process misses none.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use augmatch::Error;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::guarded;

/// How long a signal or a report of progress may have to wait.
const TICK: Duration = Duration::from_millis(50);

/// Runs a short `job` on this thread, without the interpreter's lock.
pub fn briefly<T: Send>(py: Python<'_>, job: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    py.detach(|| guarded(job))
}

/// Runs `job` on another thread, and calls `tick` on this one now and then. An error of `tick` ends the wait.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce() -> Result<T, Error> + Send + 'static,
    mut tick: impl FnMut() -> PyResult<()>,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    let started = thread::Builder::new().name("augmatch".into()).spawn(move || drop(sender.send(guarded(job))));
    started.map_err(|cause| PyRuntimeError::new_err(format!("cannot start a thread: {cause}")))?;
    loop {
        // A receiver may be lent to the closure only if nothing else can use it.
        let lent = &mut receiver;
        match py.detach(move || lent.recv_timeout(TICK)) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => py.check_signals().and_then(|()| tick())?,
            Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("the solver's thread was lost")),
        }
    }
}
