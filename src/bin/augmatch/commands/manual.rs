//! `augmatch completions` and `augmatch man`, both drawn from the definition of the flags.

use augmatch::Error;
use augmatch::io::OutputFile;
use clap::Command;

use crate::Exit;

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  augmatch completions bash > ~/.local/share/bash-completion/completions/augmatch")]
pub struct Completions {
    /// The shell that will run the script
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, mut command: Command) -> Result<Exit, Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "augmatch", &mut script);
        OutputFile::stdout().write(|out| out.write_all(&script))?;
        Ok(Exit::Done)
    }
}

/// Print the manual page of augmatch or of one command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  augmatch man solve | man -l -")]
pub struct Man {
    /// The command to describe
    command: Option<String>,
}

impl Man {
    pub fn run(self, mut program: Command) -> Result<Exit, Error> {
        program.build();
        let subject = match &self.command {
            None => &program,
            Some(name) => program
                .find_subcommand(name)
                .ok_or_else(|| Error::Options(format!("there is no command {name:?}; augmatch --help lists them")))?,
        };
        OutputFile::stdout().write(|out| clap_mangen::Man::new(subject.clone()).render(out))?;
        Ok(Exit::Done)
    }
}
