//! What a run says on standard error: a progress line on a terminal, and the summary.

use std::io::{IsTerminal, Write, stderr};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use augmatch::report::{Report, Rounding, counted, grouped, rounded};
use augmatch::{Message, Round};

use crate::{launched, wording};

/// The progress line is redrawn no more often than this.
const REDRAW: Duration = Duration::from_millis(100);

/// The width of the progress line that is on the screen, and when it was drawn.
static SHOWN: Mutex<Option<(usize, Instant)>> = Mutex::new(None);

/// Prints a line in place of any progress line. If standard error is closed, there is nobody to tell.
pub fn say(line: &str) {
    clear_progress();
    let _ = writeln!(stderr(), "{line}");
}

pub fn clear_progress() {
    if let Some((width, _)) = SHOWN.lock().unwrap_or_else(PoisonError::into_inner).take() {
        let _ = write!(stderr(), "\r{:width$}\r", "");
    }
}

/// Shows each round's weight and gap, if standard error is a terminal or leads to a launcher.
pub fn progress(quiet: bool) -> impl Fn(&Round) + Send + Sync {
    let is_launched = launched::brief().is_some();
    let is_shown = !quiet && (is_launched || stderr().is_terminal());
    let count = AtomicU64::new(0);
    move |round| {
        let number = count.fetch_add(1, Ordering::Relaxed) + 1;
        if is_shown {
            let weight = rounded(round.weight, Rounding::Nearest);
            let gap = 100.0 * round.gap();
            let total = if round.lower_bound.is_some() { "cost" } else { "weight" };
            let line = format!("round {number}: {total} {weight}, gap {gap:.3} %");
            if is_launched { launched::send_progress(&line) } else { draw_progress(&line) }
        }
    }
}

/// Puts `line` in place of the progress line, unless that was drawn a moment ago.
pub fn draw_progress(line: &str) {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if shown.is_none_or(|(_, drawn)| drawn.elapsed() >= REDRAW) {
        let width = shown.map_or(0, |(width, _)| width).max(line.len());
        let _ = write!(stderr(), "\r{line:width$}");
        *shown = Some((width, Instant::now()));
    }
}

/// The notes that put the result in doubt, which even a quiet run shows.
pub fn print_doubts(notes: &[Message]) {
    for note in notes.iter().filter(|note| note.is_doubt()) {
        say(&note.worded(&wording::flag));
    }
}

/// The notes, the size of the graph, and last the verdict.
pub fn print(report: &Report) {
    for note in &report.notes {
        say(&note.to_string());
    }
    say(&format!(
        "{} ({} left unmatched), {}; {:.2} s in all",
        counted(report.vertices, "vertex", "vertices"),
        grouped(report.vertices.saturating_sub(report.matched_vertices.unwrap_or(2 * report.pairs))),
        counted(report.edges, "edge", "edges"),
        report.seconds.total,
    ));
    if report.stopped {
        say("stopped early; this is the best matching so far");
    }
    say(&report.verdict());
}
