//! The launcher's hold on one running process.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;

use crate::launched::{ALIVE, Brief, HEARTBEAT, PLEASE_STOP};

/// A process's index, with a line from its standard error, or with none at the end of that.
pub type Heard = (usize, Option<String>);

/// Dropping it kills the process, or the remote shell that leads to it.
pub struct Member {
    child: Child,
    /// Carries bytes to its standard input, which is closed when this is dropped.
    input: Option<Sender<u8>>,
    /// Whether the program itself has spoken, and not only a remote shell.
    pub has_started: bool,
    /// Whether its standard error has ended.
    pub has_said_all: bool,
    /// The last lines that it said, which may explain a sudden end.
    pub last_words: Vec<String>,
}

impl Member {
    /// Runs `command` with this `brief`, and passes what it says on to `heard`.
    pub fn start(command: &mut Command, brief: &Brief, heard: Sender<Heard>) -> io::Result<Self> {
        let index = brief.index;
        let output = if index == 0 { Stdio::inherit() } else { Stdio::null() };
        command.stdin(Stdio::piped()).stdout(output).stderr(Stdio::piped());
        // Ctrl-C must reach the launcher alone, or it would end the remote shells before the results are written.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut child = command.spawn()?;
        let stdin = child.stdin.take().expect("it is piped");
        let stderr = child.stderr.take().expect("it is piped");
        let (input, to_write) = channel();
        let member =
            Self { child, input: Some(input), has_started: false, has_said_all: false, last_words: Vec::new() };

        // A long brief fills the pipe while a remote shell connects, so it is written by a thread of its own.
        let brief = serde_json::to_string(brief)? + "\n";
        thread::Builder::new().spawn(move || speak(stdin, &brief, &to_write))?;
        thread::Builder::new().spawn(move || {
            let lines = BufReader::new(stderr).split(b'\n').map_while(Result::ok);
            let lines = lines.map(|line| Some(String::from_utf8_lossy(&line).trim_end().to_owned()));
            lines.chain([None]).try_for_each(|line| heard.send((index, line)))
        })?;
        Ok(member)
    }

    /// Asks it to stop with the best matching so far.
    pub fn ask_to_stop(&self) {
        // A process that has gone is noticed by its status.
        let _ = self.input.as_ref().map(|input| input.send(PLEASE_STOP));
    }

    /// Closes its standard input, which ends it wherever it runs.
    pub fn hang_up(&mut self) {
        self.input = None;
    }

    /// How it ended, once all that it said has been heard.
    pub fn status(&mut self) -> Option<ExitStatus> {
        if self.has_said_all { self.child.try_wait().ok()? } else { None }
    }
}

/// Writes the `brief`, and then the `bytes` as they come, with signs of life between them.
fn speak(mut stdin: ChildStdin, brief: &str, bytes: &Receiver<u8>) -> io::Result<()> {
    stdin.write_all(brief.as_bytes())?;
    loop {
        match bytes.recv_timeout(HEARTBEAT) {
            Ok(byte) => stdin.write_all(&[byte])?,
            Err(RecvTimeoutError::Timeout) => stdin.write_all(&[ALIVE])?,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
