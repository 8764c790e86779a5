//! The flags that make this process one of several.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use augmatch::cluster::{Host, MAX_PROCESSES, Plan, parse_hostfile};
use augmatch::{Error, ErrorKind};

use crate::flags::seconds;
use crate::{exit, summary};

const TOKEN: &str = "AUGMATCH_TOKEN";
/// Where launchers put a process's rank. Open MPI's comes first, as `mpirun` inside a Slurm job leaves both set.
const RANKS: [&str; 2] = ["OMPI_COMM_WORLD_RANK", "SLURM_PROCID"];

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Cluster", about = None, long_about = None)]
pub struct HostArgs {
    /// One host[:port] a line, for each process in turn
    #[arg(long, value_name = "FILE")]
    hostfile: Option<PathBuf>,
    /// Which process this is, from 0 [default: the rank from Open MPI or Slurm]
    #[arg(short, long, value_name = "INDEX")]
    process: Option<usize>,
    /// How many processes there are; without a hostfile, they use localhost ports from 2101 [default: all listed]
    #[arg(short = 'n', long, value_name = "N")]
    processes: Option<usize>,
    /// How long to wait for the other processes to start
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    connect_timeout: Duration,
    /// How long a process may give no sign of life before the run ends
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    peer_timeout: Duration,
    /// A file that holds the shared secret [default: the variable AUGMATCH_TOKEN]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Run across machines without a shared secret
    #[arg(long, conflicts_with = "token_file")]
    insecure: bool,
}

impl HostArgs {
    /// How to join the other processes, if there are any.
    pub fn plan(&self, quiet: bool) -> Result<Option<Plan>, Error> {
        let hosts = self.hosts()?;
        let is_alone = hosts.len() == 1;
        let index = match self.process {
            Some(index) => index,
            None if is_alone => 0,
            None => rank()?,
        };
        if index > 0 && self.hostfile.is_none() && self.processes.is_none() {
            let cause = format!("-p {index} needs --hostfile or -n, to say which other processes there are");
            return Err(Error::Options(cause));
        }
        let plan = Plan::new(hosts, index, |error| std::process::exit(exit::complain(error) as i32))
            .insecure(self.insecure)
            .connect_timeout(self.connect_timeout)
            .peer_timeout(self.peer_timeout)
            .on_wait(if quiet { |_| () } else { summary::say });
        if is_alone {
            return plan.check().map(|()| None);
        }
        Ok(Some(plan.secret(self.secret()?)))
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

fn rank() -> Result<usize, Error> {
    let found = RANKS.iter().find_map(|name| Some((name, env::var(name).ok()?)));
    let (name, text) = found.ok_or(Error::Options("say which process this is with -p, counting from 0".into()))?;
    text.trim().parse().map_err(|_| Error::Options(format!("{name} is {text:?}, which is not a rank; pass -p")))
}
