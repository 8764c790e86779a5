//! The files that a run writes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use augmatch::io::{OutputFile, PairFormat, StagedOutput};
use augmatch::{Certificate, Error, Report};

use crate::exit::Exit;
use crate::flags::RunArgs;
use crate::{interrupt, summary, wording};

/// What writes the content of one output.
type Fill<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// The outputs of a run, found writable before the work starts.
pub struct Outputs {
    /// `-o`, or else standard output.
    matching: OutputFile,
    certificate: Option<OutputFile>,
    report: Option<OutputFile>,
    quiet: bool,
}

impl Outputs {
    /// Refuses an output that would spoil one of `inputs`, or another of the outputs.
    pub fn new(args: &RunArgs, inputs: &[PathBuf]) -> Result<Self, Error> {
        let open = |path: &Option<PathBuf>| path.as_deref().map(OutputFile::new).transpose();
        let outputs = Self {
            matching: OutputFile::or_stdout(args.output.as_deref())?,
            certificate: open(&args.certificate)?,
            report: open(&args.report)?,
            quiet: args.quiet,
        };
        let files: Vec<_> = outputs.files().collect();
        if files.iter().filter(|file| file.is_stdout()).count() > 1 {
            let cause = "standard output can take one output only; give the others files, as with -o";
            return Err(Error::Options(cause.into()));
        }
        for (at, file) in files.iter().enumerate() {
            check_apart(file, files[..at].iter().copied(), inputs)?;
        }
        Ok(outputs)
    }

    /// The same checks for standard output, where a command prints there whatever its flags say.
    pub fn check_stdout(&self, inputs: &[PathBuf]) -> Result<(), Error> {
        check_apart(&OutputFile::stdout(), self.files().filter(|file| !file.is_stdout()), inputs)
    }

    fn files(&self) -> impl Iterator<Item = &OutputFile> {
        [&self.matching].into_iter().chain(&self.certificate).chain(&self.report)
    }

    /// Writes all the outputs and prints the summary. Files are replaced together or not at all. A closed pipe costs the
    /// summary, but no file, and leaves the exit code as it is.
    pub fn finish(
        &self,
        write_pairs: impl Fn(&mut dyn Write, PairFormat) -> io::Result<()>,
        certificate: impl FnOnce() -> Certificate,
        mut report: Report,
    ) -> Result<Exit, Error> {
        summary::clear_progress();
        report.reword(&wording::flag);
        let certificate = self.certificate.as_ref().map(|_| certificate());
        let is_page = self.report.as_ref().is_some_and(|file| file.has_extension("html") || file.has_extension("htm"));
        let contents: [(Option<&OutputFile>, Fill<'_>); 3] = [
            (self.certificate.as_ref(), &|out| certificate.as_ref().map_or(Ok(()), |proof| proof.write(out))),
            (Some(&self.matching), &|out| write_pairs(out, self.matching.pair_format())),
            (self.report.as_ref(), &|out| if is_page { report.write_html(out) } else { report.write_json(out) }),
        ];
        let wanted = contents.into_iter().filter_map(|(file, fill)| Some((file?, fill)));
        let (direct, replaced): (Vec<_>, Vec<_>) = wanted.partition(|(file, _)| file.is_direct());

        // What has gone to a pipe or a device cannot be taken back, so those come first.
        let mut is_quiet = self.quiet;
        for (file, fill) in direct {
            match interrupt::write_direct(file, fill) {
                Err(Error::ClosedPipe) => is_quiet = true,
                written => written?,
            }
        }
        interrupt::spare_next_signal();
        let staged: Result<Vec<_>, _> = replaced.into_iter().map(|(file, fill)| file.stage(fill)).collect();
        StagedOutput::commit_all(staged?)?;

        if is_quiet {
            summary::print_doubts(&report.notes);
        } else {
            summary::print(&report);
        }
        Ok(Exit::after_run(report.stopped))
    }
}

/// Refuses `file` if it is one of the `others`, or would spoil one of `inputs`.
pub fn check_apart<'a>(
    file: &OutputFile,
    mut others: impl Iterator<Item = &'a OutputFile>,
    inputs: &[PathBuf],
) -> Result<(), Error> {
    let name =
        |input: &Path| if input == Path::new("-") { "standard input".into() } else { input.display().to_string() };
    let cause = if let Some(other) = others.find(|other| file.is_same_file(other)) {
        format!("{other} and {file} are one file, and one would be overwritten; choose another name")
    } else if let Some(input) = inputs.iter().find(|input| file.overwrites(input)) {
        format!("the input from {} would be overwritten by {file}; choose another name", name(input))
    } else if let Some(folder) = inputs.iter().find(|input| file.joins(input)) {
        format!("an output inside {} would become part of the graph; write it elsewhere", name(folder))
    } else {
        return Ok(());
    };
    Err(Error::Options(cause))
}
