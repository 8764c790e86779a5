//! The flags that make this process one of several.

use std::env;
use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use augmatch::Error;
use augmatch::internal::cluster::{Host, MAX_PROCESSES, Plan, parse_hostfile};
use augmatch::internal::runtime::Cancel;

use crate::run::seconds;
use crate::summary;

const TOKEN: &str = "AUGMATCH_TOKEN";
/// Where launchers put a process's rank. Open MPI's comes first, as `mpirun` inside a Slurm job leaves both set.
const RANKS: [&str; 2] = ["OMPI_COMM_WORLD_RANK", "SLURM_PROCID"];
/// Signs of life come five times a second, so a shorter silence means nothing.
const LEAST_PEER_TIMEOUT: Duration = Duration::from_secs(1);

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
    /// How to join the other processes, if there are any. The caller adds the terms.
    pub fn plan(&self, threads: usize, cancel: &Cancel, quiet: bool) -> Result<Option<Plan>, Error> {
        let hosts = self.hosts()?;
        let refuse = |cause: String| Err(Error::Options(cause));
        let index = match self.process {
            Some(index) => index,
            None if hosts.len() == 1 => 0,
            None => rank()?,
        };
        if index >= hosts.len() {
            return match self.hostfile.is_some() || self.processes.is_some() {
                true => refuse(format!("there is no process {index}: they are numbered from 0 to {}", hosts.len() - 1)),
                false => refuse(format!("-p {index} needs --hostfile or -n, to say which other processes there are")),
            };
        }
        if self.peer_timeout < LEAST_PEER_TIMEOUT {
            return refuse("--peer-timeout must be at least 1 second".into());
        }
        if hosts.len() == 1 {
            return Ok(None);
        }
        Ok(Some(Plan {
            hosts,
            index,
            threads,
            secret: self.secret()?,
            insecure: self.insecure,
            terms: Vec::new(),
            connect_timeout: self.connect_timeout,
            peer_timeout: self.peer_timeout,
            cancel: cancel.clone(),
            notice: if quiet { |_| () } else { summary::say },
            on_fault: |error| {
                summary::say(&format!("augmatch: {error}"));
                let code = if matches!(error, Error::Failed(_)) { crate::FAILED } else { crate::BAD_INPUT };
                std::process::exit(code.into())
            },
        }))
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
        let bytes = fs::read(path).map_err(|error| Error::in_file(&name, None, format!("cannot read it: {error}")))?;
        let mut hosts = parse_hostfile(&name, &encoding_rs::UTF_8.decode(&bytes).0)?;
        match self.processes {
            Some(count) if count > hosts.len() => {
                return Err(Error::Options(format!("-n is {count}, but {name} lists only {}", hosts.len())));
            }
            Some(count) => hosts.truncate(count),
            None => {}
        }
        Ok(hosts)
    }

    fn secret(&self) -> Result<Option<Vec<u8>>, Error> {
        let (source, secret) = match &self.token_file {
            Some(path) => {
                let name = path.display().to_string();
                let bytes =
                    fs::read(path).map_err(|error| Error::in_file(&name, None, format!("cannot read it: {error}")))?;
                (name, bytes)
            }
            None => match env::var_os(TOKEN) {
                Some(token) => (TOKEN.into(), token.into_encoded_bytes()),
                None => return Ok(None),
            },
        };
        match secret.trim_ascii() {
            [] => Err(Error::Options(format!("{source} is empty; put a long random secret in it"))),
            secret => Ok(Some(secret.to_vec())),
        }
    }
}

fn rank() -> Result<usize, Error> {
    let found = RANKS.iter().find_map(|name| Some((name, env::var(name).ok()?)));
    let (name, text) = found.ok_or(Error::Options("say which process this is with -p, counting from 0".into()))?;
    text.trim().parse().map_err(|_| Error::Options(format!("{name} is {text:?}, which is not a rank; pass -p")))
}
