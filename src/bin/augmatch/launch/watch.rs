//! Follows the processes from their start to the end of the run, or to its first fault.

use std::io::{IsTerminal, stderr};
use std::process::ExitStatus;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use super::Launcher;
use super::member::{Heard, Member};
use crate::exit::Exit;
use crate::interrupt::STOPPING;
use crate::launched::{Brief, PROGRESS, STARTED};
use crate::summary;

const POLL: Duration = Duration::from_millis(5);
/// How long a process gets to end once it should.
const GRACE: Duration = Duration::from_secs(2);
/// So many processes of one host start at a time. By default, sshd turns callers away while ten are logging in.
const STARTING_AT_ONCE: usize = 8;
/// How many of a process's last lines go to explain its end.
const LAST_WORDS: usize = 3;
/// What the line of an error starts with.
const COMPLAINT: &str = "augmatch: ";
/// A shell's codes for a program that cannot be run, and for one that is not there.
const NO_PROGRAM: [i32; 2] = [126, 127];

/// How the launcher ends.
pub struct Ending {
    pub code: i32,
    pub complaint: Option<String>,
}

impl Ending {
    fn failed(cause: String) -> Self {
        Self { code: Exit::Failed as i32, complaint: Some(format!("{COMPLAINT}{cause}")) }
    }
}

pub struct Watch {
    launcher: Launcher,
    /// The processes that have been started, in the order of the hosts.
    members: Vec<Member>,
    heard: Sender<Heard>,
    inbox: Receiver<Heard>,
    /// The first error that any process told, and which one that was.
    complaint: Option<(usize, String)>,
}

impl Watch {
    pub fn new(launcher: Launcher) -> Self {
        let (heard, inbox) = channel();
        Self { launcher, members: Vec::new(), heard, inbox, complaint: None }
    }

    pub fn until_over(&mut self, stop: &AtomicBool) -> Ending {
        let began = Instant::now();
        let mut patience = self.launcher.connect_timeout;
        let mut has_asked_to_stop = false;
        loop {
            if let Err(ending) = self.start_more() {
                return ending;
            }
            self.listen();
            if let Some(ending) = self.first_complaint().or_else(|| self.by_exit()) {
                return ending;
            }
            if stop.load(SeqCst) {
                // A process that is about to start can still be asked to stop, but a stalled one must not hold us.
                patience = patience.min(began.elapsed() + GRACE);
            }
            match self.members.iter().position(|member| !member.has_started) {
                Some(late) if began.elapsed() > patience => {
                    let waited = format!("gave up after {:.1} s waiting for", began.elapsed().as_secs_f64());
                    return Ending::failed(format!("{waited} {} to start{}", self.name(late), self.last_words(late)));
                }
                None if stop.load(SeqCst) && !has_asked_to_stop && self.members.len() == self.launcher.hosts.len() => {
                    self.members.iter().for_each(Member::ask_to_stop);
                    has_asked_to_stop = true;
                }
                _ => {}
            }
        }
    }

    /// Ends every process that is left. A running one gets time to go by itself, since killing its remote shell would
    /// not tell us when it has.
    pub fn end_all(mut self) {
        self.members.iter_mut().for_each(Member::hang_up);
        self.wait_briefly(|members| members.iter_mut().all(|member| !member.has_started || member.status().is_some()));
    }

    fn start_more(&mut self) -> Result<(), Ending> {
        while let Some(host) = self.launcher.hosts.get(self.members.len()) {
            let members = self.members.iter().zip(&self.launcher.hosts);
            let starting = members.filter(|(member, other)| !member.has_started && other.name() == host.name());
            if starting.count() == STARTING_AT_ONCE {
                break;
            }
            let index = self.members.len();
            let name = self.name(index);
            let command = &mut self.launcher.commands[index];
            let member = Member::start(command, &Brief { index, ..self.launcher.brief.clone() }, self.heard.clone());
            let program = command.get_program().display();
            let failed = |error| Ending::failed(format!("cannot start {name}: cannot run {program}: {error}"));
            self.members.push(member.map_err(failed)?);
        }
        Ok(())
    }

    /// Waits a moment for a line, and takes it in.
    fn listen(&mut self) {
        let Ok((index, line)) = self.inbox.recv_timeout(POLL) else { return };
        let member = &mut self.members[index];
        let Some(line) = line else {
            member.has_said_all = true;
            return;
        };
        // A login script may have left a line unfinished.
        if line.ends_with(STARTED) {
            member.has_started = true;
            member.last_words.clear();
        } else if let Some(progress) = line.strip_prefix(PROGRESS) {
            if stderr().is_terminal() {
                summary::draw_progress(progress);
            }
        } else if member.has_started && line.starts_with(COMPLAINT) {
            self.complaint.get_or_insert((index, line));
        } else if member.has_started && index == 0 {
            // The launcher has its own word on stopping.
            if line != STOPPING {
                summary::say(&line);
            }
        } else if !line.is_empty() {
            member.last_words.push(line);
        }
    }

    /// The ending that the first error calls for, with the exit code of the process that told it.
    fn first_complaint(&mut self) -> Option<Ending> {
        let (index, mut complaint) = self.complaint.clone()?;
        self.wait_briefly(|members| members[index].status().is_some());
        // An error that was passed on from another process already says which.
        if !complaint.contains(" (found by process ") {
            complaint += &format!(" (found by {})", self.name(index));
        }
        // ssh has the code 255 for its own faults.
        let code = self.members[index].status().and_then(|status| status.code()).filter(|code| (1..255).contains(code));
        Some(Ending { code: code.unwrap_or(Exit::Failed as i32), complaint: Some(complaint) })
    }

    /// The ending if process 0 has finished, or if any has ended without a word.
    fn by_exit(&mut self) -> Option<Ending> {
        (0..self.members.len()).find_map(|index| {
            let status = self.members[index].status()?;
            let is_result = |&code: &i32| code == Exit::Done as i32 || code == Exit::Stopped as i32;
            match status.code().filter(is_result).filter(|_| self.members[index].has_started) {
                Some(code) => (index == 0).then_some(Ending { code, complaint: None }),
                None => Some(Ending::failed(self.sudden_end(index, status))),
            }
        })
    }

    fn sudden_end(&self, index: usize, status: ExitStatus) -> String {
        let name = self.name(index);
        let words = self.last_words(index);
        if self.members[index].has_started {
            format!("{name} ended before the run did ({status}){words}")
        } else if status.code().is_some_and(|code| NO_PROGRAM.contains(&code)) {
            format!("cannot start {name}{words}; install augmatch there, or say where it is with --remote-program")
        } else {
            format!("cannot start {name} ({status}){words}")
        }
    }

    fn wait_briefly(&mut self, is_done: impl Fn(&mut [Member]) -> bool) {
        let began = Instant::now();
        while !is_done(&mut self.members) && began.elapsed() < GRACE {
            // Whatever is said now is only an echo of the end.
            if let Ok((index, None)) = self.inbox.recv_timeout(POLL) {
                self.members[index].has_said_all = true;
            }
        }
    }

    fn name(&self, index: usize) -> String {
        format!("process {index} ({})", self.launcher.hosts[index])
    }

    fn last_words(&self, index: usize) -> String {
        let last = self.members[index].last_words.rchunks(LAST_WORDS).next();
        last.map_or(String::new(), |lines| format!(": {}", lines.join(" ")))
    }
}
