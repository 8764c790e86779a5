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
const PROTOCOL: u32 = 3;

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

    /// Sends `value` to every other process, and gives `each` theirs with their index, one at a time.
    pub fn share<T: Serialize + DeserializeOwned>(
        &self,
        value: &T,
        mut each: impl FnMut(usize, T),
    ) -> Result<(), Error> {
        let garbled = |error| Error::Failed(format!("a message between processes was garbled: {error}"));
        let message = serde_json::to_vec(value).map_err(garbled)?;
        for step in 1..self.count {
            let to = (self.index + step) % self.count;
            let from = (self.index + self.count - step) % self.count;
            self.monitor.send(to, &message);
            each(from, serde_json::from_slice(&self.monitor.receive(from)).map_err(garbled)?);
        }
        Ok(())
    }

    /// Refuses to go on unless all processes have the same `values` of the thing of this `name`.
    pub fn agree(&self, name: &str, values: Vec<String>) -> Result<(), Error> {
        let mut first = None;
        self.share(&values, |from, theirs| {
            let pairs = values.iter().zip(&theirs).filter(|(ours, theirs)| ours != theirs);
            let mut errors = pairs.map(|(ours, theirs)| difference(name.into(), [(self.index, ours), (from, theirs)]));
            first = first.take().or_else(|| errors.next());
        })?;
        first.map_or(Ok(()), Err)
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

/// Dropped when this process's workers have finished, so that the others do not take its leaving for a fault.
pub struct Departure<T> {
    transport: Option<T>,
    monitor: Arc<Monitor>,
}

impl<T> Drop for Departure<T> {
    fn drop(&mut self) {
        self.monitor.announce_done();
        self.transport = None;
        self.monitor.stand_down();
    }
}
