//! The command that starts one process, here or on another machine.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use augmatch::Error;
use augmatch::cluster::Host;

use crate::{launched, system};

#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct RemoteArgs {
    /// What starts a process on another machine; it is given the host and a command
    #[arg(long, value_name = "COMMAND", default_value = "ssh -T -o BatchMode=yes")]
    remote_shell: String,
    /// Where augmatch is on the other machines [default: where it is here]
    #[arg(long, value_name = "PATH")]
    remote_program: Option<String>,
}

impl RemoteArgs {
    /// The command for a process on `host`, which is another machine.
    pub fn command(&self, host: &Host) -> Result<Command, Error> {
        let words = shlex::split(&self.remote_shell).unwrap_or_default();
        let Some((shell, options)) = words.split_first() else {
            return Err(Error::Options("--remote-shell must be a command, with its quotes closed".into()));
        };
        let program = match &self.remote_program {
            Some(program) => program.clone(),
            None => this_program()?.to_string_lossy().into_owned(),
        };
        let mut command = Command::new(shell);
        command.args(options).arg(host.name()).arg(format!("{} {}", quoted(&program), launched::FLAG));
        // A shell that is still connecting reads no input, and so would not notice the launcher's end.
        system::kill_with_this_thread(&mut command);
        Ok(command)
    }
}

/// The command for a process on this machine.
pub fn local_command() -> Result<Command, Error> {
    let mut command = Command::new(this_program()?);
    command.arg(launched::FLAG);
    Ok(command)
}

fn this_program() -> Result<PathBuf, Error> {
    env::current_exe().map_err(|error| Error::Failed(format!("cannot find this program's own file: {error}")))
}

/// `path` as one word for a shell. A leading `~/` is left for that shell to expand.
fn quoted(path: &str) -> String {
    let (home, rest) = path.split_at(if path.starts_with("~/") { 2 } else { 0 });
    format!("{home}'{}'", rest.replace('\'', r"'\''"))
}
