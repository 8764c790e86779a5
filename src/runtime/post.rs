//! A worker's place among the others: it addresses their mail, keeps the accounts, and agrees with them on stopping.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::mail::{Envelope, Letter, Mail};
use crate::cancel::Stop;

/// State that each process holds once. Only its first worker writes, from letters that every process gets alike and
/// while its other workers wait for word of it (see [`super::Gather::replicate`]), so the lock is never contended.
#[derive(Debug, Default)]
pub struct Replica<T>(Arc<RwLock<T>>);

impl<T> Clone for Replica<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Replica<T> {
    pub fn new(state: T) -> Self {
        Self(Arc::new(RwLock::new(state)))
    }

    // A poisoned lock means that a worker has panicked, which already fails the run.
    pub fn read(&self) -> RwLockReadGuard<'_, T> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn write(&self) -> RwLockWriteGuard<'_, T> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One worker's post office. In an exchange every worker sends a letter to each receiver, even an empty one, so a
/// receiver goes on as soon as its last letter is in, without waiting for progress messages as well.
#[derive(Clone)]
pub struct Post {
    /// This worker's number among those of all processes.
    pub index: usize,
    /// How many workers there are in all.
    pub peers: usize,
    /// How many workers a process has.
    pub threads: usize,
    accounts: Rc<Accounts>,
}

struct Accounts {
    stop: Stop,
    stopping: Cell<bool>,
    bytes_sent: Cell<u64>,
}

impl Post {
    pub(super) fn new(index: usize, peers: usize, threads: usize, stop: Stop) -> Self {
        let accounts = Accounts { stop, stopping: Cell::new(false), bytes_sent: Cell::new(0) };
        Self { index, peers, threads, accounts: Rc::new(accounts) }
    }

    /// Whether this is the first worker of its process.
    pub fn is_lead(&self) -> bool {
        self.index.is_multiple_of(self.threads)
    }

    /// Whether some worker has asked to stop. Between epochs, all workers agree on it.
    pub fn stopping(&self) -> bool {
        self.accounts.stopping.get()
    }

    /// The bytes that this worker has sent to others so far.
    pub fn bytes_sent(&self) -> u64 {
        self.accounts.bytes_sent.get()
    }

    /// An empty list for each worker.
    pub fn outboxes<T>(&self) -> Vec<Vec<T>> {
        (0..self.peers).map(|_| Vec::new()).collect()
    }

    /// A letter for each worker, in their order.
    pub fn to_each(&self, letters: impl IntoIterator<Item = Letter>) -> Mail {
        let mail = self.address((0..self.peers).zip(letters), self.peers, self.accounts.stop.is_due());
        assert_eq!(mail.0.len(), self.peers, "a worker would wait for ever for its letter");
        mail
    }

    /// The same letter for every worker.
    pub fn to_all(&self, letter: Letter) -> Mail {
        self.to_each(std::iter::repeat(letter))
    }

    /// The same letter for the first worker of each process, to be [replicated](super::Gather::replicate).
    pub fn to_leads(&self, letter: Letter) -> Mail {
        let leads = (0..self.peers).step_by(self.threads);
        self.address(leads.zip(std::iter::repeat(letter)), self.peers, self.accounts.stop.is_due())
    }

    /// From a lead to the workers of its process. It passes on what was agreed about stopping, and no wish of its own.
    pub fn to_siblings(&self, letter: Letter) -> Mail {
        self.address(self.siblings().zip(std::iter::repeat(letter)), 1, self.stopping())
    }

    fn siblings(&self) -> Range<usize> {
        self.index..self.index + self.threads
    }

    fn address(&self, letters: impl Iterator<Item = (usize, Letter)>, expected: usize, stop: bool) -> Mail {
        let envelope = Envelope { from: self.index as u32, to: 0, expected: expected as u32, stop: stop.into() };
        let mail = Mail(letters.map(|(to, letter)| (Envelope { to: to as u32, ..envelope }, letter)).collect());
        let bytes: usize = mail.0.iter().filter(|(e, _)| e.to != e.from).map(|(_, l)| l.length_in_bytes()).sum();
        self.accounts.bytes_sent.set(self.bytes_sent() + bytes as u64);
        mail
    }

    /// Opens a complete exchange: its letters in the order of their senders.
    pub(super) fn open(&self, mut mail: Mail) -> Vec<Letter> {
        mail.0.sort_unstable_by_key(|(envelope, _)| envelope.from);
        if mail.0.iter().any(|(envelope, _)| envelope.stop != 0) {
            self.accounts.stopping.set(true);
        }
        mail.0.into_iter().map(|(_, letter)| letter).collect()
    }
}
