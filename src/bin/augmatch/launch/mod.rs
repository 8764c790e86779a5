//! Starts all the processes of a cluster, and speaks for them. [`launched`](crate::launched) is their side.

mod member;
mod remote;
mod watch;

use std::env;
use std::io;
use std::net::{IpAddr, Ipv4Addr, TcpListener};
use std::process::{self, Command};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use augmatch::Error;
use augmatch::cluster::{Host, parse_hostfile};

pub use remote::RemoteArgs;

use crate::launched::Brief;
use crate::summary;
use watch::Watch;

/// A cluster that is ready to be started.
pub struct Launcher {
    hosts: Vec<Host>,
    /// One for each host.
    commands: Vec<Command>,
    /// That of process 0. The others' differ only in their index.
    brief: Brief,
    connect_timeout: Duration,
}

impl Launcher {
    pub fn new(
        hosts: Vec<Host>,
        remote: &RemoteArgs,
        connect_timeout: Duration,
        peer_timeout: Duration,
    ) -> Result<Self, Error> {
        let mut commands = Vec::new();
        let mut loopback = None;
        for host in &hosts {
            if host.is_this_machine() {
                loopback = loopback.or(is_spelt_as_loopback(host).then_some(host));
                commands.push(remote::local_command()?);
            } else if let Some(loopback) = loopback {
                // Each process dials those before it.
                let cause = format!("{host} could not reach {loopback}; list this machine by its name or address");
                return Err(Error::Options(cause));
            } else {
                commands.push(remote.command(host)?);
            }
        }
        let mut secret = [0; _];
        getrandom::fill(&mut secret).map_err(|error| Error::Failed(format!("cannot make a secret: {error}")))?;
        let brief = Brief {
            arguments: env::args_os().collect(),
            folder: env::current_dir().unwrap_or_default().into(),
            hosts: hosts.iter().map(Host::to_string).collect(),
            index: 0,
            secret,
            patience: peer_timeout,
        };
        Ok(Self { hosts, commands, brief, connect_timeout })
    }

    /// Runs the cluster, and exits as process 0 does, or as the first process that fails. `stop` asks all to stop.
    pub fn run(self, stop: &AtomicBool) -> ! {
        let mut watch = Watch::new(self);
        let ending = watch.until_over(stop);
        summary::clear_progress();
        if let Some(complaint) = &ending.complaint {
            summary::say(complaint);
        }
        watch.end_all();
        process::exit(ending.code)
    }
}

fn is_spelt_as_loopback(host: &Host) -> bool {
    host.name() == "localhost" || host.name().parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

/// So many hosts on loopback, at ports that are free now, so that several such clusters can run side by side.
pub fn on_free_ports(count: usize) -> Result<Vec<Host>, Error> {
    let lines = || {
        // All are held at once, so that they differ.
        let held = (0..count).map(|_| TcpListener::bind((Ipv4Addr::LOCALHOST, 0))).collect::<io::Result<Vec<_>>>()?;
        held.iter().map(|listener| Ok(format!("{}\n", listener.local_addr()?))).collect::<io::Result<String>>()
    };
    parse_hostfile("free ports", &lines().map_err(|error| Error::Failed(format!("cannot find free ports: {error}")))?)
}
