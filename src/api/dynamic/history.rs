//! What the batches so far have done, for the report.

use serde::Serialize;

use crate::report::{Report, grouped};

/// An entry of the report's `batches`.
#[derive(Serialize)]
pub struct BatchRecord {
    pub changes: usize,
    pub pairs_removed: usize,
    pub pairs_added: usize,
    pub absent: u64,
    pub weight: f64,
    pub upper_bound: f64,
    pub seconds: f64,
}

#[derive(Default)]
pub struct BatchHistory {
    /// Kept only on request, as they grow without end.
    pub records: Option<Vec<BatchRecord>>,
    batches: u64,
    moved: u64,
    absent: u64,
}

impl BatchHistory {
    pub fn push(&mut self, record: BatchRecord) {
        self.batches += 1;
        self.moved += (record.pairs_removed + record.pairs_added) as u64;
        self.absent += record.absent;
        if let Some(records) = &mut self.records {
            records.push(record);
        }
    }

    pub fn add_to(&self, report: &mut Report) {
        report.add("batches", &self.records);
        report.add("absent", self.absent);
        let batches = grouped(self.batches);
        let moved = grouped(self.moved);
        report.notes.push(format!("batches: {batches}; pairs that left or joined the matching: {moved}").into());
        if self.absent > 0 {
            report.notes.push(format!("warning: removals of an absent edge, skipped: {}", grouped(self.absent)).into());
        }
    }
}
