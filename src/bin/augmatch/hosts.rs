//! The flags that make this process one of several, or their launcher.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use augmatch::cluster::{Host, MAX_PROCESSES, Plan, parse_hostfile};
use augmatch::{Error, ErrorKind};

use crate::flags::seconds;
use crate::launch::{Launcher, RemoteArgs, on_free_ports};
use crate::{exit, launched, summary};

const TOKEN: &str = "AUGMATCH_TOKEN";
/// Where launchers put a process's rank. Slurm's comes last, as an `mpirun` inside a job inherits it.
const RANKS: [&str; 4] = ["OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "SLURM_PROCID"];
/// Only root may listen at the ports under this one, so such a number is more likely a count.
const FIRST_OPEN_PORT: u16 = 1024;

/// What this process does in a solve.
pub enum Place {
    Alone,
    /// It is one of the processes of this plan.
    Member(Plan),
    /// It starts the processes, and watches them.
    Launcher(Launcher),
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Cluster", about = None, long_about = None)]
pub struct HostArgs {
    /// One host[:port] a line, for each process in turn; without -p or a rank, all are started from here
    #[arg(long, value_name = "FILE")]
    hostfile: Option<PathBuf>,
    /// Which process this is, from 0, if each is started by hand [default: the rank from MPI or Slurm]
    #[arg(short, long, value_name = "INDEX")]
    process: Option<usize>,
    /// How many processes there are; without a hostfile, they are on this machine [default: all listed]
    #[arg(short = 'n', long, value_name = "N")]
    processes: Option<usize>,
    /// How long to wait for the other processes to start
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    connect_timeout: Duration,
    /// How long a process may give no sign of life before the run ends
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    peer_timeout: Duration,
    /// A file that holds the shared secret, if each process is started by hand [default: the variable AUGMATCH_TOKEN]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Run across machines without a shared secret
    #[arg(long, conflicts_with = "token_file")]
    insecure: bool,
    #[command(flatten)]
    remote: RemoteArgs,
}

impl HostArgs {
    pub fn place(&self, quiet: bool) -> Result<Place, Error> {
        if let Some(brief) = launched::brief() {
            let hosts = parse_hostfile("the launcher's hosts", &brief.hosts.join("\n"))?;
            return Ok(Place::Member(self.plan(hosts, brief.index, quiet).secret(brief.secret)));
        }
        let hosts = self.hosts()?;
        let is_single = hosts.len() == 1;
        let Some(index) = self.index(hosts.len())? else {
            if is_single && (self.hostfile.is_none() || hosts[0].is_this_machine()) {
                return self.plan(hosts, 0, quiet).check().map(|()| Place::Alone);
            }
            // The launcher makes its own secret, so only the other settings can be wrong.
            self.plan(hosts.clone(), 0, quiet).insecure(true).check()?;
            let hosts = if self.hostfile.is_some() { hosts } else { on_free_ports(hosts.len())? };
            return Launcher::new(hosts, &self.remote, self.connect_timeout, self.peer_timeout).map(Place::Launcher);
        };
        if index > 0 && self.hostfile.is_none() && self.processes.is_none() {
            let cause = format!("-p {index} needs --hostfile or -n, to say which other processes there are");
            return Err(Error::Options(cause));
        }
        let plan = self.plan(hosts, index, quiet);
        if is_single { plan.check().map(|()| Place::Alone) } else { Ok(Place::Member(plan.secret(self.secret()?))) }
    }

    fn plan(&self, hosts: Vec<Host>, index: usize, quiet: bool) -> Plan {
        Plan::new(hosts, index, |error| std::process::exit(exit::complain(error) as i32))
            .insecure(self.insecure)
            .connect_timeout(self.connect_timeout)
            .peer_timeout(self.peer_timeout)
            .on_wait(if quiet { |_| () } else { summary::say })
    }

    /// Which of so many processes this is, if a flag or a scheduler says.
    fn index(&self, count: usize) -> Result<Option<usize>, Error> {
        // Tasks that were given no cluster are separate runs, whatever their ranks.
        if self.process.is_some() || (count == 1 && self.hostfile.is_none()) {
            return Ok(self.process);
        }
        let Some((name, text)) = RANKS.iter().find_map(|name| Some((name, env::var(name).ok()?))) else {
            return Ok(None);
        };
        let cause = match text.trim().parse::<usize>() {
            Ok(rank) if rank < count => return Ok(Some(rank)),
            Ok(rank) => format!("{name} is {rank}, but the last process is {}; list a host for each task", count - 1),
            Err(_) => format!("{name} is {text:?}, which is not a rank; pass -p"),
        };
        Err(Error::Options(cause))
    }

    /// The files that these flags name.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.hostfile.iter().chain(&self.token_file)
    }

    fn hosts(&self) -> Result<Vec<Host>, Error> {
        if self.processes.is_some_and(|count| !(1..=MAX_PROCESSES).contains(&count)) {
            return Err(Error::Options(format!("-n must be from 1 to {MAX_PROCESSES}")));
        }
        let Some(path) = &self.hostfile else { return Ok(Host::local(self.processes.unwrap_or(1))) };
        let name = path.display().to_string();
        let mut hosts = parse_hostfile(&name, &encoding_rs::UTF_8.decode(&read(path)?).0)?;
        match self.processes {
            Some(count) if count > hosts.len() => {
                return Err(Error::Options(format!("-n is {count}, but {name} lists only {}", hosts.len())));
            }
            Some(count) => hosts.truncate(count),
            None => {}
        }
        if let Some(host) = hosts.iter().find(|host| host.port() < FIRST_OPEN_PORT) {
            let count = host.port();
            let advice = format!("for {count} processes there, write \"{} slots={count}\"", host.name());
            summary::say(&format!("{name}: {host} names a port, but looks like MPICH's count of processes; {advice}"));
        }
        Ok(hosts)
    }

    /// Empty if none is given.
    fn secret(&self) -> Result<Vec<u8>, Error> {
        let (source, secret) = match (&self.token_file, env::var_os(TOKEN)) {
            (Some(path), _) => (path.display().to_string(), read(path)?),
            (None, Some(token)) => (TOKEN.into(), token.into_encoded_bytes()),
            (None, None) => return Ok(Vec::new()),
        };
        match secret.trim_ascii() {
            [] => Err(Error::Options(format!("{source} is empty; put a long random secret in it"))),
            secret => Ok(secret.to_vec()),
        }
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let unreadable = |error| Error::new(ErrorKind::Unreadable, format!("cannot read it: {error}"));
    fs::read(path).map_err(|error| unreadable(error).with_file(path.display().to_string()))
}
