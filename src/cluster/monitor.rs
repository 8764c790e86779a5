//! The control connections: signs of life, word of a failure, and the few messages sent before and after the dataflow.
//! They have their own threads, so a process that is only busy is never taken for dead.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use super::hostfile::Host;
use super::link::Link;
use super::plan::Plan;
use crate::Error;

const HEARTBEAT: Duration = Duration::from_millis(200);
/// How long word of a failure gets to leave before the process ends.
const FAULT_GRACE: Duration = Duration::from_millis(500);

// The kinds of frame.
const ALIVE: u8 = 0;
const MESSAGE: u8 = 1;
const FAULT: u8 = 2;
const DONE: u8 = 3;

pub struct Monitor {
    index: usize,
    hosts: Vec<Host>,
    silence: Duration,
    on_fault: fn(&Error) -> !,
    writers: Vec<OnceLock<Mutex<Link>>>,
    state: Mutex<PeerStates>,
    changed: Condvar,
}

struct PeerStates {
    inboxes: Vec<VecDeque<Vec<u8>>>,
    /// Whose workers have all finished. This process's own entry says that it needs nobody any more.
    done: Vec<bool>,
    /// Who has hung up after finishing.
    gone: Vec<bool>,
    failing: bool,
}

impl Monitor {
    pub fn new(plan: &Plan) -> Arc<Self> {
        let count = plan.hosts.len();
        let state = PeerStates {
            inboxes: vec![VecDeque::new(); count],
            done: vec![false; count],
            gone: vec![false; count],
            failing: false,
        };
        Arc::new(Self {
            index: plan.index,
            hosts: plan.hosts.clone(),
            silence: plan.peer_timeout,
            on_fault: plan.on_fault,
            writers: (0..count).map(|_| OnceLock::new()).collect(),
            state: Mutex::new(state),
            changed: Condvar::new(),
        })
    }

    pub fn name(&self, peer: usize) -> String {
        format!("process {peer} ({})", self.hosts[peer])
    }

    pub fn is_monitoring(&self, peer: usize) -> bool {
        self.writers[peer].get().is_some()
    }

    /// Starts to send signs of life to `peer`, and to expect them.
    pub fn add(self: &Arc<Self>, peer: usize, link: Link) -> io::Result<()> {
        link.socket().set_read_timeout(Some(self.silence))?;
        link.socket().set_write_timeout(None)?;
        let writer = Mutex::new(link.try_clone()?);
        self.writers[peer].get_or_init(|| writer);
        let beating = self.clone();
        let listening = self.clone();
        thread::Builder::new().spawn(move || {
            while beating.write(peer, ALIVE, &[]).is_ok() {
                thread::sleep(HEARTBEAT);
            }
        })?;
        thread::Builder::new().spawn(move || listening.listen(peer, link)).map(drop)
    }

    fn listen(self: &Arc<Self>, peer: usize, mut link: Link) {
        let name = self.name(peer);
        let error = loop {
            match read_frame(&mut link) {
                Ok((MESSAGE, message)) => self.state().inboxes[peer].push_back(message),
                Ok((DONE, _)) => self.state().done[peer] = true,
                Ok((FAULT, text)) => {
                    break serde_json::from_slice(&text).unwrap_or(Error::Failed(format!("{name} failed")));
                }
                Ok(_) => continue,
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                    let seconds = self.silence.as_secs_f64();
                    break Error::Failed(format!("{name} has been silent for {seconds} s: it is frozen or cut off"));
                }
                Err(error) if error.kind() == ErrorKind::InvalidData => break self.tampering(peer),
                Err(_) if self.state().done[peer] => {
                    self.state().gone[peer] = true;
                    return self.changed.notify_all();
                }
                Err(_) => break self.early_end(peer),
            }
            self.changed.notify_all();
        };
        if !self.state().done[self.index] {
            self.end(&error, &error);
        }
    }

    /// A failure to write is left to the listening thread, which learns its cause.
    pub fn send(&self, peer: usize, message: &[u8]) {
        let _ = self.write(peer, MESSAGE, message);
    }

    pub fn receive(&self, peer: usize) -> Result<Vec<u8>, Error> {
        let state = self.changed.wait_while(self.state(), |state| state.inboxes[peer].is_empty() && !state.gone[peer]);
        state.unwrap_or_else(PoisonError::into_inner).inboxes[peer].pop_front().ok_or_else(|| self.early_end(peer))
    }

    /// Tells the others that this process's workers have finished, so that its connections may close.
    pub fn announce_done(&self) {
        for peer in 0..self.hosts.len() {
            let _ = self.write(peer, DONE, &[]);
        }
    }

    /// From now on nothing that happens to a peer matters.
    pub fn stand_down(&self) {
        self.state().done[self.index] = true;
    }

    /// The data connection to `peer` has ended. Returns only if that is because the peer has finished.
    pub fn data_ended(self: &Arc<Self>, peer: usize) {
        let waited = self.changed.wait_timeout_while(self.state(), self.silence, |state| !state.done[peer]);
        if !waited.unwrap_or_else(PoisonError::into_inner).0.done[peer] {
            let error =
                Error::Failed(format!("the connection between process {} and {} broke", self.index, self.name(peer)));
            self.end(&error, &error);
        }
    }

    /// What came over the data connection from `peer` is not what it sent.
    pub fn data_tampered(self: &Arc<Self>, peer: usize) -> ! {
        let error = self.tampering(peer);
        self.end(&error, &error)
    }

    fn early_end(&self, peer: usize) -> Error {
        Error::Failed(format!("{} ended before the run did", self.name(peer)))
    }

    fn tampering(&self, peer: usize) -> Error {
        Error::Failed(format!("a message from {} to {} was changed on the way", self.name(peer), self.name(self.index)))
    }

    /// Ends this process and all others with an error that arose here.
    pub fn fail(self: &Arc<Self>, error: &Error) -> ! {
        let place = format!(" (found by {})", self.name(self.index));
        self.end(error, &error.clone().with_remark(place))
    }

    /// Passes the word on before leaving, so that every process names the first cause and not this one's exit.
    fn end(self: &Arc<Self>, own: &Error, told: &Error) -> ! {
        if std::mem::replace(&mut self.state().failing, true) {
            // Another thread is ending the process.
            loop {
                thread::park();
            }
        }
        // A write to a frozen peer could block, so each has a thread. The channel closes when all have finished.
        let (sent, all_sent) = std::sync::mpsc::channel::<()>();
        for peer in (0..self.hosts.len()).filter(|&peer| self.is_monitoring(peer)) {
            let monitor = self.clone();
            let sent = sent.clone();
            let text = serde_json::to_vec(told).unwrap_or_default();
            let _ = thread::Builder::new().spawn(move || {
                let _ = monitor.write(peer, FAULT, &text);
                drop(sent);
            });
        }
        drop(sent);
        let _ = all_sent.recv_timeout(FAULT_GRACE);
        (self.on_fault)(own)
    }

    fn write(&self, peer: usize, kind: u8, payload: &[u8]) -> io::Result<()> {
        let writer = self.writers[peer].get().ok_or(ErrorKind::NotConnected)?;
        let mut writer = writer.lock().unwrap_or_else(PoisonError::into_inner);
        writer.write_all(&[&[kind][..], &(payload.len() as u64).to_be_bytes()].concat())?;
        writer.write_all(payload)
    }

    fn state(&self) -> MutexGuard<'_, PeerStates> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn read_frame(link: &mut Link) -> io::Result<(u8, Vec<u8>)> {
    let mut head = [0; 1 + size_of::<u64>()];
    link.read_exact(&mut head)?;
    let [kind, length @ ..] = head;
    let length = u64::from_be_bytes(length);
    let mut payload = Vec::new();
    if link.take(length).read_to_end(&mut payload)? as u64 != length {
        return Err(ErrorKind::UnexpectedEof.into());
    }
    Ok((kind, payload))
}
