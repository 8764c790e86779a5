//! The proof that a caller can keep.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use crate::Label;
use crate::certificate::{PairsProof, Proof};

/// A proof that no matching of a graph outweighs a bound: prices on vertices and odd sets that cover every edge.
/// For an [`Objective`](crate::Objective) that counts pairs, it also proves that no matching has more.
///
/// [`verify`](crate::verify) checks it without the solver. It names vertices as their ids print, so different ids must
/// print differently.
#[derive(Clone, PartialEq, Eq)]
pub struct Certificate {
    proof: Proof,
    pairs_proof: Option<PairsProof>,
    /// Each vertex's label, and whether it is on the second side of a two-sided graph.
    names: Vec<(Label, bool)>,
}

impl Certificate {
    /// `names` gives each vertex's id in turn, and whether it is on the second side of a two-sided graph.
    pub(crate) fn new(proof: Proof, names: impl IntoIterator<Item = (impl Display, bool)>) -> Self {
        let mut text = String::new();
        let labelled = names.into_iter().map(|(id, is_column)| {
            text.clear();
            // Only an id's own `Display` can fail here, and `verify` would then refuse the name that is left.
            let _ = write!(text, "{id}");
            (Label::from(text.as_str()), is_column)
        });
        Self { proof, pairs_proof: None, names: labelled.collect() }
    }

    pub(crate) fn with_pairs(self, pairs_proof: Option<PairsProof>) -> Self {
        Self { pairs_proof, ..self }
    }

    /// Writes it as text, a short line at a time, so `out` should be buffered.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let name = |v: u32| {
            let (label, is_column) = &self.names[v as usize];
            (label.borrowed(), *is_column)
        };
        crate::io::certificate::write(&self.proof, self.pairs_proof.as_ref(), &name, out)
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Certificate")
            .field("vertices", &self.names.len())
            .field("odd_sets", &self.proof.sets.len())
            .finish_non_exhaustive()
    }
}
