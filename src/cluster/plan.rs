//! How a process joins the others.

use std::fmt;
use std::time::Duration;

use super::hostfile::{Host, MAX_PROCESSES};
use crate::error::{Error, ErrorKind, Setting, message};

/// Signs of life come five times a second, so a shorter silence means nothing.
const LEAST_PEER_TIMEOUT: Duration = Duration::from_secs(1);

/// Where the processes are, which of them this is, and how long it waits for the others.
#[derive(Clone)]
#[must_use]
pub struct Plan {
    pub(super) hosts: Vec<Host>,
    pub(super) index: usize,
    pub(super) on_fault: fn(&Error) -> !,
    pub(super) secret: Vec<u8>,
    insecure: bool,
    pub(super) connect_timeout: Duration,
    pub(super) peer_timeout: Duration,
    pub(super) on_wait: fn(&str),
}

impl Plan {
    /// This is process `index`, counted from 0, of those that listen at `hosts`.
    ///
    /// If any process fails or is lost, `on_fault` is called in each of the others, on any thread, with the first
    /// cause. It must end the process, since workers may be deep in a read or a sweep and timely's transport cannot be
    /// called off.
    pub fn new(hosts: Vec<Host>, index: usize, on_fault: fn(&Error) -> !) -> Self {
        Self {
            hosts,
            index,
            on_fault,
            secret: Vec::new(),
            insecure: false,
            connect_timeout: Duration::from_secs(60),
            peer_timeout: Duration::from_secs(10),
            on_wait: |_| (),
        }
    }

    /// The secret by which the processes know each other. Hosts beyond loopback need one.
    ///
    /// All traffic is encrypted and authenticated, unless there is no secret and every host is a loopback address.
    pub fn secret(mut self, secret: impl Into<Vec<u8>>) -> Self {
        self.secret = secret.into();
        self
    }

    /// Whether hosts beyond loopback may go without a secret.
    pub fn insecure(mut self, insecure: bool) -> Self {
        self.insecure = insecure;
        self
    }

    /// How long to wait for the other processes to start. The default is a minute.
    pub fn connect_timeout(mut self, timeout: Duration) -> Self {
        self.connect_timeout = timeout;
        self
    }

    /// How long a process may give no sign of life before it is taken for lost: at least a second, and ten by default.
    pub fn peer_timeout(mut self, timeout: Duration) -> Self {
        self.peer_timeout = timeout;
        self
    }

    /// Calls `callback` now and then with a line that says which processes have yet to start.
    pub fn on_wait(mut self, callback: fn(&str)) -> Self {
        self.on_wait = callback;
        self
    }

    /// Refuses a plan that cannot be carried out, or that would be open to strangers.
    ///
    /// # Errors
    /// One of kind [`ErrorKind::InvalidOption`].
    pub fn check(&self) -> Result<(), Error> {
        let is_unguarded = self.secret.is_empty() && !self.insecure && self.hosts.len() > 1;
        let message = if !(1..=MAX_PROCESSES).contains(&self.hosts.len()) {
            message![format!("there must be from 1 to {MAX_PROCESSES} processes")]
        } else if self.index >= self.hosts.len() {
            let last = self.hosts.len() - 1;
            message![format!("there is no process {}: they are numbered from 0 to {last}", self.index)]
        } else if self.peer_timeout < LEAST_PEER_TIMEOUT {
            message![Setting::PeerTimeout.remedy(), " must be at least 1 second"]
        } else if let Some(host) = self.hosts.iter().find(|host| is_unguarded && !host.is_loopback()) {
            message![
                format!("{host} is not a loopback address, so the processes need a shared secret: set "),
                Setting::Secret.remedy(),
                message![", or pass ", Setting::Insecure.remedy(), " on a network that you trust"],
            ]
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::InvalidOption, message))
    }
}

/// It leaves out the secret.
impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan").field("hosts", &self.hosts).field("index", &self.index).finish_non_exhaustive()
    }
}
