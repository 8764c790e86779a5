//! Ctrl-C.

use augmatch::{Cancel, Error};

use crate::summary;

/// The shell's code for a command ended by Ctrl-C.
const INTERRUPTED: i32 = 130;

/// A switch that the first Ctrl-C (or SIGTERM, or SIGHUP) throws. The second ends the process at once.
pub fn cancel_on_interrupt() -> Result<Cancel, Error> {
    let cancel = Cancel::new();
    let switch = cancel.clone();
    let handler = move || {
        if switch.is_cancelled() {
            std::process::exit(INTERRUPTED);
        }
        switch.cancel();
        summary::say("stopping with the best matching so far; press Ctrl-C again to quit without it");
    };
    ctrlc::set_handler(handler).map_err(|error| Error::Failed(format!("cannot watch for Ctrl-C: {error}")))?;
    Ok(cancel)
}
