//! The other processes, once all have met.

use std::io;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::connection::DataConnection;
use super::link::Link;
use super::meet::{Term, difference, meet};
use super::monitor::Monitor;
use super::plan::Plan;
use crate::{Cancel, Error};

/// Goes up whenever the processes' messages change.
const PROTOCOL: u32 = 4;

/// From the meeting on, the loss or failure of any process ends this one through the plan's `on_fault`.
pub struct Peers {
    index: usize,
    count: usize,
    data: Vec<Option<Link>>,
    monitor: Arc<Monitor>,
}

impl Peers {
    /// Waits for all processes, which must agree on `terms`.
    pub fn meet(plan: &Plan, terms: Vec<Term>, cancel: &Cancel) -> Result<Self, Error> {
        plan.check()?;
        let byte_order = if cfg!(target_endian = "little") { "little" } else { "big" };
        let mut all_terms: Vec<Term> = vec![
            ("version".into(), env!("CARGO_PKG_VERSION").into()),
            ("the protocol".into(), PROTOCOL.to_string()),
            ("architecture".into(), format!("{}-bit {byte_order}-endian", usize::BITS)),
            ("the number of processes".into(), plan.hosts.len().to_string()),
        ];
        all_terms.extend(terms);
        let monitor = Monitor::new(plan);
        let data = meet(plan, &all_terms, cancel, &monitor).unwrap_or_else(|error| monitor.fail(&error));
        Ok(Self { index: plan.index, count: plan.hosts.len(), data, monitor })
    }

    pub fn index(&self) -> usize {
        self.index
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Ends all processes with an error that arose in this one.
    pub fn fail(&self, error: &Error) -> ! {
        self.monitor.fail(error)
    }

    /// Sends a message to each process, and gives one from each.
    pub fn all_to_all<T: Serialize + DeserializeOwned>(&self, mut messages: Vec<T>) -> Result<Vec<T>, Error> {
        // In each step a process trades with one other, so that only one message at a time is held as text.
        for step in 0..self.count {
            let other = (step + self.count - self.index) % self.count;
            if other != self.index {
                self.send(other, &messages[other])?;
                messages[other] = self.receive(other)?;
            }
        }
        Ok(messages)
    }

    /// Gives every process everyone's `value`.
    pub fn all_gather<T: Clone + Serialize + DeserializeOwned>(&self, value: &T) -> Result<Vec<T>, Error> {
        self.all_to_all(vec![value.clone(); self.count])
    }

    /// Folds everyone's `value` in turn in process 0, and gives the others nothing.
    pub fn reduce<T: Serialize + DeserializeOwned>(&self, value: T, fold: fn(T, T) -> T) -> Result<Option<T>, Error> {
        if self.index > 0 {
            return self.send(0, &value).map(|()| None);
        }
        (1..self.count).try_fold(value, |all, from| Ok(fold(all, self.receive(from)?))).map(Some)
    }

    /// Refuses to go on unless all processes have the same `values` of the thing of this `name`.
    pub fn agree(&self, name: &str, values: Vec<String>) -> Result<(), Error> {
        for (from, theirs) in self.all_gather(&values)?.iter().enumerate() {
            if let Some((ours, theirs)) = values.iter().zip(theirs).find(|(ours, theirs)| ours != theirs) {
                return Err(difference(name.into(), [(self.index, ours), (from, theirs)]));
            }
        }
        Ok(())
    }

    /// Ends this process's part. The others wait for process 0, which may still need what they sent or find a fault.
    pub fn leave(&self) {
        match self.index {
            0 => (1..self.count).for_each(|peer| self.monitor.send(peer, &[])),
            _ => drop(self.monitor.receive(0)),
        }
        self.monitor.stand_down();
    }

    fn send(&self, to: usize, message: &impl Serialize) -> Result<(), Error> {
        serde_json::to_vec(message).map(|text| self.monitor.send(to, &text)).map_err(garbled)
    }

    fn receive<T: DeserializeOwned>(&self, from: usize) -> Result<T, Error> {
        serde_json::from_slice(&self.monitor.receive(from)?).map_err(garbled)
    }

    /// The data connection to each other process, for timely. They can be taken once.
    pub fn take_connections(&mut self) -> io::Result<Vec<Option<DataConnection>>> {
        // A busy peer may send no data for long. It is the monitor that tells a lost one.
        for socket in self.data.iter().flatten().map(Link::socket) {
            socket.set_read_timeout(None)?;
            socket.set_write_timeout(None)?;
        }
        let connection = |link, peer| DataConnection { link, peer, monitor: self.monitor.clone() };
        Ok(self.data.drain(..).enumerate().map(|(peer, link)| Some(connection(link?, peer))).collect())
    }

    /// Wraps timely's `transport`, whose drop waits until the workers of all processes have finished.
    pub fn leave_after<T>(&self, transport: T) -> Departure<T> {
        Departure { transport: Some(transport), monitor: self.monitor.clone() }
    }
}

/// Dropped when this process's workers have finished, so that the others do not take the end of its data for a fault.
pub struct Departure<T> {
    transport: Option<T>,
    monitor: Arc<Monitor>,
}

impl<T> Drop for Departure<T> {
    fn drop(&mut self) {
        self.monitor.announce_done();
        self.transport = None;
    }
}

fn garbled(error: serde_json::Error) -> Error {
    Error::Failed(format!("a message between processes was garbled: {error}"))
}
