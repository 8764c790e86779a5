//! The files that a run writes.

use std::path::{Path, PathBuf};

use augmatch::io::OutputFile;
use augmatch::{Certificate, Error, Report};

use crate::flags::RunArgs;
use crate::{summary, wording};

/// The files of a run, found writable before the work starts.
pub struct Outputs {
    /// `-o`, or standard output.
    pub matching: OutputFile,
    certificate: Option<OutputFile>,
    report: Option<OutputFile>,
    quiet: bool,
}

impl Outputs {
    /// Refuses a file that would replace one of `inputs`, or another of the outputs.
    pub fn new(args: &RunArgs, inputs: &[PathBuf]) -> Result<Self, Error> {
        let mut taken: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
        let matching = claim(args.output.as_deref(), inputs, &mut taken)?.unwrap_or_else(OutputFile::stdout);
        let certificate = claim(args.certificate.as_deref(), inputs, &mut taken)?;
        let report = claim(args.report.as_deref(), inputs, &mut taken)?;
        if [&matching].into_iter().chain(&certificate).chain(&report).filter(|file| file.is_stdout()).count() > 1 {
            return Err(Error::Options(
                "standard output can take one output only; give the others files, as with -o".into(),
            ));
        }
        Ok(Self { matching, certificate, report, quiet: args.quiet })
    }

    /// Writes the certificate that `make` gives, if one was asked for.
    pub fn write_certificate(&self, make: impl FnOnce() -> Certificate) -> Result<(), Error> {
        self.certificate.as_ref().map_or(Ok(()), |file| file.write(|out| make().write(out)))
    }

    /// Writes the report, if one was asked for, and prints the summary. `written` is how writing the matching went:
    /// a closed pipe costs the summary, but none of the files.
    pub fn finish(&self, written: Result<(), Error>, report: &Report) -> Result<(), Error> {
        if written.as_ref().is_err_and(|error| *error != Error::ClosedPipe) {
            return written;
        }
        let mut report = report.clone();
        report.reword(&wording::flag);
        if let Some(file) = &self.report {
            let is_page = file.has_extension("html") || file.has_extension("htm");
            file.write(|out| if is_page { report.write_html(out) } else { report.write_json(out) })?;
        }
        written?;
        if self.quiet {
            summary::print_doubts(&report.notes);
        } else {
            summary::print(&report);
        }
        Ok(())
    }
}

/// The output at `path`, if there is one, which is then `taken` too.
fn claim<'a>(
    path: Option<&'a Path>,
    inputs: &[PathBuf],
    taken: &mut Vec<&'a Path>,
) -> Result<Option<OutputFile>, Error> {
    let Some(path) = path else { return Ok(None) };
    let file = OutputFile::new(path)?;
    if let Some(other) = taken.iter().find(|other| file.replaces(other)) {
        let name = other.display();
        return Err(Error::Options(format!("{name} is named twice, and would be overwritten; choose another name")));
    }
    if let Some(folder) = inputs.iter().find(|input| file.joins(input)) {
        let name = folder.display();
        return Err(Error::Options(format!(
            "an output inside {name} would become part of the graph; write it elsewhere"
        )));
    }
    taken.push(path);
    Ok(Some(file))
}
