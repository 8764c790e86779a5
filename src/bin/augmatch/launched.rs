//! A process that a launcher has started, and what the two say to each other.
//!
//! Its command line is only [`FLAG`]. All else comes on standard input, where neither `ps` nor a remote shell can see it:
//! first a [`Brief`], and later perhaps a request to stop. That input ends when the launcher does, however it does, and
//! the process ends with it. Standard error leads to the launcher, and has marked lines among the usual ones.

use std::env;
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::thread;

use augmatch::Error;
use serde::{Deserialize, Serialize};

use crate::exit::Exit;

pub const FLAG: &str = "--launched";
/// The line by which a process says that it runs. Any before it are the remote shell's.
pub const STARTED: &str = "\u{1e}started";
/// What a line of progress starts with.
pub const PROGRESS: &str = "\u{1e}progress ";

/// What a process is to do. It is sent as one line of JSON.
#[derive(Clone, Serialize, Deserialize)]
pub struct Brief {
    /// The launcher's own command line.
    pub arguments: Vec<OsString>,
    /// The launcher's working folder.
    pub folder: OsString,
    /// The lines of a hostfile.
    pub hosts: Vec<String>,
    pub index: usize,
    pub secret: [u8; 32],
}

static BRIEF: OnceLock<Brief> = OnceLock::new();
static STOP: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// The command line to obey: this process's own, or that of its launcher.
pub fn arguments() -> Result<Vec<OsString>, Error> {
    if !env::args_os().skip(1).eq([FLAG]) {
        return Ok(env::args_os().collect());
    }
    let failed = |error: io::Error| Error::Failed(format!("cannot hear the launcher: {error}"));
    let mut line = String::new();
    io::stdin().read_line(&mut line).map_err(failed)?;
    let brief: Brief = serde_json::from_str(&line).map_err(|error| failed(error.into()))?;
    // A host that lacks the folder stays where its remote shell started, and can still be given absolute paths.
    let _ = env::set_current_dir(&brief.folder);
    thread::Builder::new().spawn(follow_launcher).map_err(failed)?;
    send(STARTED);
    Ok(BRIEF.get_or_init(|| brief).arguments.clone())
}

/// This process's brief, if a launcher started it.
pub fn brief() -> Option<&'static Brief> {
    BRIEF.get()
}

/// Has the launcher's request to stop throw `switch`.
pub fn pass_stop_to(switch: &Arc<AtomicBool>) {
    STOP.get_or_init(|| switch.clone());
}

/// All processes make the same progress, so the first speaks for them.
pub fn send_progress(line: &str) {
    if brief().is_some_and(|brief| brief.index == 0) {
        send(&format!("{PROGRESS}{line}"));
    }
}

fn send(line: &str) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

fn follow_launcher() {
    while io::stdin().read_exact(&mut [0]).is_ok() {
        STOP.wait().store(true, SeqCst);
    }
    // Another thread may be stuck in a write, with a lock that an orderly exit would want.
    signal_hook::low_level::exit(Exit::Failed as i32)
}
