//! Several processes as one pool, on sockets that we connect and watch ourselves and then hand to timely.

mod handshake;
mod hostfile;
mod link;
mod meet;
mod watch;

pub use hostfile::{Host, MAX_PROCESSES, parse_hostfile};

use std::net::TcpStream;
use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use timely::communication::Hooks;
use timely::communication::allocator::zero_copy::initialize::{CommsGuard, initialize_networking_from_sockets};
use timely::communication::allocator::{AllocatorBuilder, ProcessBuilder};

use crate::Error;
use crate::runtime::{Cancel, WorkerPool};
use link::Link;
use watch::{OnFault, Watch};

/// How this process joins the others.
pub struct Plan {
    pub hosts: Vec<Host>,
    pub index: usize,
    pub threads: usize,
    pub secret: Option<Vec<u8>>,
    /// Whether hosts beyond loopback may go without a secret.
    pub insecure: bool,
    /// What else all processes must agree on, by name.
    pub terms: Vec<(String, String)>,
    pub connect_timeout: Duration,
    /// A peer that gives no sign of life for this long is taken for lost.
    pub peer_timeout: Duration,
    pub cancel: Cancel,
    /// Says whom we are waiting for.
    pub notice: fn(&str),
    pub on_fault: OnFault,
}

impl Plan {
    fn key(&self) -> Vec<u8> {
        self.secret.clone().unwrap_or_default()
    }

    fn all_terms(&self) -> Vec<(String, String)> {
        let order = if cfg!(target_endian = "little") { "little" } else { "big" };
        let own = [
            ("version", env!("CARGO_PKG_VERSION").to_owned()),
            ("architecture", format!("{}-bit {order}-endian", usize::BITS)),
            ("the number of processes", self.hosts.len().to_string()),
            ("--workers", self.threads.to_string()),
        ];
        own.into_iter().map(|(name, value)| (name.to_owned(), value)).chain(self.terms.iter().cloned()).collect()
    }
}

/// The other processes, once all have met. From then on, the loss or failure of any ends this one through
/// [`Plan::on_fault`].
pub struct Peers {
    pub index: usize,
    threads: usize,
    data: Vec<Option<TcpStream>>,
    count: usize,
    watch: Arc<Watch>,
}

impl Peers {
    pub fn meet(plan: &Plan) -> Result<Self, Error> {
        WorkerPool::check(plan.threads)?;
        let unguarded = plan.secret.is_none() && !plan.insecure;
        if let Some(host) = plan.hosts.iter().find(|host| unguarded && !host.is_loopback()) {
            return Err(Error::Options(format!(
                "{host} is not a loopback address, so the processes need a shared secret: set AUGMATCH_TOKEN or pass \
                 --token-file, or pass --insecure on a network that you trust"
            )));
        }
        let watch = Watch::new(plan.index, plan.hosts.clone(), plan.peer_timeout, plan.on_fault);
        let data = meet::meet(plan, &watch).unwrap_or_else(|error| watch.fail(&error));
        Ok(Self { index: plan.index, threads: plan.threads, data, count: plan.hosts.len(), watch })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Ends all processes with an error that arose in this one.
    pub fn fail(&self, error: &Error) -> ! {
        self.watch.fail(error)
    }

    /// Sends `value` to every other process, and gives `each` theirs with their index, one at a time.
    pub fn share<T: Serialize + DeserializeOwned>(
        &self,
        value: &T,
        mut each: impl FnMut(usize, T),
    ) -> Result<(), Error> {
        let garbled =
            |error: serde_json::Error| Error::Failed(format!("a message between processes was garbled: {error}"));
        let message = serde_json::to_vec(value).map_err(garbled)?;
        for step in 1..self.count {
            let from = (self.index + self.count - step) % self.count;
            self.watch.send((self.index + step) % self.count, &message);
            each(from, serde_json::from_slice(&self.watch.receive(from)).map_err(garbled)?);
        }
        Ok(())
    }

    /// Hands the data connections to timely. It can be done once.
    pub fn pool(&mut self) -> Result<WorkerPool, Error> {
        let failed = |error: std::io::Error| Error::Failed(format!("cannot start the transport: {error}"));
        let mut links = Vec::new();
        for (peer, stream) in std::mem::take(&mut self.data).into_iter().enumerate() {
            // A busy peer may send no data for long; it is the watch that tells a lost one.
            if let Some(stream) = &stream {
                stream.set_read_timeout(None).and_then(|()| stream.set_write_timeout(None)).map_err(failed)?;
            }
            links.push(stream.map(|stream| Link { stream, peer, watch: self.watch.clone() }));
        }
        let mut hooks = Hooks::default();
        hooks.refill.limit = Some(SPARE_BUFFERS);
        let local = ProcessBuilder::new_typed_vector(self.threads, hooks.refill.clone(), None);
        let (builders, guard) =
            initialize_networking_from_sockets(local, links, self.index, self.threads, hooks).map_err(failed)?;
        let transport = Transport { guard: Some(guard), watch: self.watch.clone() };
        let builders = builders.into_iter().map(AllocatorBuilder::Tcp).collect();
        Ok(WorkerPool { builders, transport: Box::new(transport), config: Default::default() })
    }
}

/// How many emptied buffers each connection keeps for reuse; timely would keep all.
const SPARE_BUFFERS: usize = 1;

/// Dropped when this process's workers have finished, it waits until everyone's have.
struct Transport {
    guard: Option<CommsGuard>,
    watch: Arc<Watch>,
}

impl Drop for Transport {
    fn drop(&mut self) {
        self.watch.announce_done();
        self.guard = None;
        self.watch.stand_down();
    }
}
