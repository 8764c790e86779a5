//! How the command ends.

use augmatch::{Error, ErrorKind};

use crate::{summary, wording};

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// It did all that was asked.
    Done = 0,
    /// The matching or its proof is wrong.
    Refuted = 1,
    /// A flag or the input is wrong.
    BadInput = 2,
    /// A limit or Ctrl-C stopped it, and the best matching so far was written.
    Stopped = 3,
    /// The cluster or the machine failed.
    Failed = 4,
    /// A perfect matching was asked for, and there is none.
    NoPerfectMatching = 5,
}

impl Exit {
    pub fn after_run(stopped: bool) -> Self {
        if stopped { Self::Stopped } else { Self::Done }
    }
}

/// Tells the user of `error`, and gives the code for it.
pub fn complain(error: &Error) -> Exit {
    if error.kind() == ErrorKind::ClosedPipe {
        return Exit::Done;
    }
    summary::say(&wording::complaint(error));
    match error.kind() {
        ErrorKind::Failed => Exit::Failed,
        ErrorKind::NoPerfectMatching => Exit::NoPerfectMatching,
        _ => Exit::BadInput,
    }
}
