//! A process that a launcher has started, and what the two say to each other.
//!
//! Its command line is only [`FLAG`]. All else comes on standard input, where neither `ps` nor a remote shell can see it:
//! first a [`Brief`], then signs of life, and perhaps a request to stop. When the launcher ends, however it does, that
//! input ends or falls silent, and the process ends too. Standard error leads to the launcher, and has marked lines among the usual ones.

use std::env;
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use augmatch::Error;
use serde::{Deserialize, Serialize};

use crate::exit::{self, Exit};

pub const FLAG: &str = "--launched";
/// The line by which a process says that it runs. Any before it are the remote shell's.
pub const STARTED: &str = "\u{1e}started";
/// What a line of progress starts with.
pub const PROGRESS: &str = "\u{1e}progress ";
/// The bytes that follow the brief.
pub const ALIVE: u8 = b'.';
pub const PLEASE_STOP: u8 = b'!';
/// How often the launcher says that it is alive.
pub const HEARTBEAT: Duration = Duration::from_millis(200);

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
    /// How long the launcher may be silent.
    pub patience: Duration,
}

static BRIEF: OnceLock<Brief> = OnceLock::new();
static SWITCH: OnceLock<Arc<AtomicBool>> = OnceLock::new();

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
    let (heard, bytes) = channel();
    let listen = move || io::stdin().lock().bytes().map_while(Result::ok).try_for_each(|byte| heard.send(byte));
    thread::Builder::new().spawn(listen).map_err(failed)?;
    thread::Builder::new().spawn(move || follow_launcher(&bytes, brief.patience)).map_err(failed)?;
    send(STARTED);
    Ok(BRIEF.get_or_init(|| brief).arguments.clone())
}

/// This process's brief, if a launcher started it.
pub fn brief() -> Option<&'static Brief> {
    BRIEF.get()
}

/// Has the launcher's request to stop throw `switch`.
pub fn pass_stop_to(switch: &Arc<AtomicBool>) {
    SWITCH.get_or_init(|| switch.clone());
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

fn follow_launcher(bytes: &Receiver<u8>, patience: Duration) {
    loop {
        match bytes.recv_timeout(patience) {
            Ok(PLEASE_STOP) => SWITCH.wait().store(true, SeqCst),
            Ok(_) => {}
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {
                // A launcher that was only frozen will read this. The write may block, so it gets a thread and a moment.
                let cause = format!("the launcher has been silent for {} s", patience.as_secs_f64());
                let _ = thread::Builder::new().spawn(|| exit::complain(&Error::Failed(cause)));
                thread::sleep(HEARTBEAT);
                break;
            }
        }
    }
    // Another thread may be stuck in a write, with a lock that an orderly exit would want.
    signal_hook::low_level::exit(Exit::Failed as i32)
}
