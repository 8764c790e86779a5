//! What stands in for the paper's constants, and the refusal of settings that cannot be run.

use crate::error::{Error, ErrorKind, Setting, message};
use crate::io::text::{Rounding, rounded};

/// A setting is refused if one round could make more copies of an edge than this,
const MAX_COPIES: f64 = 2e4;
/// or more records than this for one process.
const MAX_RECORDS: f64 = 1e9;
/// The table of weight classes is refused if it would be longer than this.
pub(super) const MAX_CLASSES: usize = 1 << 22;
/// Under this, rounding errors would be as large as the units that weights are rounded to.
const FINEST: f64 = 1e-12;

/// The constants of [`Engine::Paper`](crate::Engine::Paper). The paper's own are far too large to run, so start from
/// the defaults and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PaperParameters {
    /// Weights are rounded to multiples of this share of their class's weight W. The paper has ε¹².
    pub granularity: f64,
    /// The most layers of a layered graph, one more than the new edges of an augmentation. The paper has 32/ε² + 1.
    pub layers: u32,
    /// The ratio of one class's weight to the next lighter one's. The paper has 1 + ε⁴.
    pub class_ratio: f64,
    /// How many (τᴬ, τᴮ) pairs a class tries in a round. The paper tries all.
    pub samples: u32,
    /// Rounds end when so many together have gained under a tenth of ε. The paper's number of rounds is fixed.
    pub patience: u32,
}

impl Default for PaperParameters {
    fn default() -> Self {
        Self { granularity: 0.02, layers: 4, class_ratio: 1.2, samples: 2, patience: 32 }
    }
}

impl PaperParameters {
    /// Refuses a setting that is out of range, or that would explode on any graph.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let rules = [
            ((FINEST..=0.5).contains(&self.granularity), Setting::Granularity, "from 1e-12 to 0.5"),
            (self.layers >= 2, Setting::Layers, "at least 2"),
            (self.class_ratio > 1.0 && self.class_ratio <= 16.0, Setting::ClassRatio, "over 1 and at most 16"),
            (self.samples >= 1, Setting::Samples, "at least 1"),
            (self.patience >= 1, Setting::Patience, "at least 1"),
        ];
        if let Some((_, setting, range)) = rules.into_iter().find(|&(holds, ..)| !holds) {
            return Err(Error::new(ErrorKind::InvalidOption, message![setting.remedy(), " must be ", range]));
        }
        match self.copies() {
            copies if copies > MAX_COPIES => Err(self.refusal("copies of each edge", copies, MAX_COPIES)),
            _ => Ok(()),
        }
    }

    /// Refuses a setting that would explode on a graph with so many edges a process.
    pub(super) fn check_size(&self, edges: f64) -> Result<(), Error> {
        match self.copies() * edges {
            records if records > MAX_RECORDS => Err(self.refusal("records in each process", records, MAX_RECORDS)),
            _ => Ok(()),
        }
    }

    /// How many classes one edge can take part in: from where it weighs all that is allowed to where it is two units.
    fn classes_per_edge(&self) -> f64 {
        ((self.class_ratio / (2.0 * self.granularity)).ln() / self.class_ratio.ln()).floor() + 1.0
    }

    /// In each class an edge can lie in each layer of each sampled graph, and end a walk of each length.
    fn copies(&self) -> f64 {
        let layers = f64::from(self.layers);
        self.classes_per_edge() * (layers - 1.0) * f64::from(self.samples).max(layers / 2.0)
    }

    fn refusal(&self, what: &str, estimate: f64, limit: f64) -> Error {
        let [estimate, limit, classes] = [estimate, limit, self.classes_per_edge()].map(|n| rounded(n, Rounding::Up));
        let Self { layers, samples, .. } = self;
        let message = message![
            format!("a round of the paper engine could make {estimate} {what} "),
            format!("({classes} weight classes an edge, {layers} layers, {samples} samples), and the limit is {limit}"),
            message!["; raise ", Setting::ClassRatio.remedy(), " or ", Setting::Granularity.remedy()],
            message![", lower ", Setting::Layers.remedy(), " or ", Setting::Samples.remedy()],
            message![", or use ", Setting::Engine.set_to("priced")],
        ];
        Error::new(ErrorKind::InvalidOption, message)
    }
}
