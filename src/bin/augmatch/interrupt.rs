//! Ctrl-C, SIGTERM and SIGHUP.
//!
//! Until a command calls [`watch`], each has its usual effect and ends the process. That is right while a pipe is being
//! read: the same Ctrl-C ends the program that feeds it, and what has come by then is not the graph.

use std::ffi::c_int;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use augmatch::io::OutputFile;
use augmatch::{Cancel, Error};
use signal_hook::{consts, flag};

use crate::{summary, system};

const SIGNALS: &[c_int] = &[
    consts::SIGINT,
    consts::SIGTERM,
    #[cfg(unix)]
    consts::SIGHUP,
];
/// The shell's code for a command ended by Ctrl-C.
const INTERRUPTED: c_int = 130;
const POLL: Duration = Duration::from_millis(50);
/// After a signal, an output that takes nothing for this long is given up.
const STALL: Duration = Duration::from_secs(2);

pub const STOPPING: &str = "stopping with the best matching so far; press Ctrl-C again to quit without it";

/// Whether the next signal is to end the process at once.
static NEXT_IS_FATAL: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// It is odd while a pipe or a device is being written, and moves on whenever that takes some bytes.
static WRITE_PROGRESS: AtomicU64 = AtomicU64::new(0);

/// From now on the first signal throws `switch` and says `notice`, and the second ends the process. A signal that was
/// ignored when the process started stays ignored.
pub fn watch(switch: &Arc<AtomicBool>, notice: &'static str) -> Result<(), Error> {
    let failed = |error: io::Error| Error::Failed(format!("cannot watch for Ctrl-C: {error}"));
    for &signal in SIGNALS.iter().filter(|&&signal| !system::is_ignored(signal)) {
        // These act in this order, and within the handler, so a pipe's end cannot be seen before its signal.
        flag::register_conditional_shutdown(signal, INTERRUPTED, NEXT_IS_FATAL.clone()).map_err(failed)?;
        flag::register(signal, NEXT_IS_FATAL.clone()).map_err(failed)?;
        flag::register(signal, switch.clone()).map_err(failed)?;
    }
    let switch = switch.clone();
    let announce = move || {
        while !switch.load(SeqCst) {
            thread::sleep(POLL);
        }
        summary::say(notice);
        exit_if_output_stalls();
    };
    thread::Builder::new().spawn(announce).map(drop).map_err(failed)
}

/// [`watch`] with a new switch.
pub fn cancel_on_interrupt(notice: &'static str) -> Result<Cancel, Error> {
    let switch = Arc::default();
    watch(&switch, notice).map(|()| switch.into())
}

/// Lets one more signal pass, so that files which are being replaced are not left half done.
pub fn spare_next_signal() {
    NEXT_IS_FATAL.store(false, SeqCst);
}

fn exit_if_output_stalls() -> ! {
    loop {
        let before = WRITE_PROGRESS.load(SeqCst);
        thread::sleep(STALL);
        if before % 2 == 1 && WRITE_PROGRESS.load(SeqCst) == before {
            signal_hook::low_level::exit(INTERRUPTED);
        }
    }
}

/// Writes to a pipe or a device, in a way that cannot outlast a signal if its reader has stalled.
pub fn write_direct(file: &OutputFile, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    WRITE_PROGRESS.fetch_add(1, SeqCst);
    let written = file.write(|out| {
        let mut out = io::BufWriter::new(NotingProgress(out));
        fill(&mut out).and_then(|()| out.flush())
    });
    WRITE_PROGRESS.fetch_add(1, SeqCst);
    written
}

struct NotingProgress<'a>(&'a mut dyn Write);

impl Write for NotingProgress<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        WRITE_PROGRESS.fetch_add(2, SeqCst);
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
