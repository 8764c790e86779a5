//! Whether a matrix's rows and columns are one set of vertices or two, and which cells are edges then.

use crate::error::{Error, Message, Setting, message};
use crate::graph::LabelRef;
use crate::graph::hash::mix;
use crate::io::format::entries::{Entries, Sink};

/// So many of a fraction's last bits are rounded off before it is compared, which leaves about eight digits.
const NOISY_BITS: u32 = 27;

/// A hash of an entry that its mirror image cancels. The wrapping sum over a matrix is zero if that is symmetric, and
/// otherwise all but never. So symmetry is checked in any order, on any threads, and with no memory.
#[inline]
pub fn imbalance(row: u64, column: u64, value: f64) -> u64 {
    // Adding zero makes -0 into 0.
    let bits = if value.is_nan() { u64::MAX } else { (value + 0.0).to_bits() };
    let hash = mix(mix(bits, row.min(column)), row.max(column));
    hash.wrapping_mul(row.cmp(&column) as i64 as u64)
}

/// What the cells of a square matrix show of its symmetry.
#[derive(Default)]
pub struct Symmetry {
    imbalance: u64,
    /// Whether there is a weight above the diagonal, on it, and below it.
    above: bool,
    diagonal: bool,
    below: bool,
}

impl Symmetry {
    #[inline]
    pub fn add(&mut self, row: u64, column: u64, value: f64) {
        if value == 0.0 {
            return;
        }
        // The two halves of a computed matrix, such as that of `numpy.corrcoef`, differ in their last bits.
        let rounded = || f64::from_bits((value.to_bits() + (1 << (NOISY_BITS - 1))) >> NOISY_BITS << NOISY_BITS);
        let compared = if value.is_finite() && value.fract() != 0.0 { rounded() } else { value };
        self.imbalance = self.imbalance.wrapping_add(imbalance(row, column, compared));
        self.above |= row < column && value.is_finite();
        self.diagonal |= row == column && value.is_finite();
        self.below |= row > column && value.is_finite();
    }

    /// The sets of a square matrix that has no labels of its own, and a note that says why.
    pub fn sets_by_symmetry(&self) -> (Sets, Message) {
        if self.imbalance == 0 {
            return (Sets::Symmetric, one_set("the matrix is symmetric"));
        }
        let reason = "rows and columns are two sets, since the matrix is not symmetric";
        if self.diagonal {
            return (Sets::Two, reason.into());
        }
        let advice = "; if they are one, save the greater of it and its transpose, and if not, pass ";
        (Sets::Two, message![reason, advice, Setting::Bipartite.remedy()].into_doubt())
    }

    /// The same for a matrix whose rows and columns have the same labels.
    pub fn sets_by_labels(&self) -> (Sets, Message) {
        match self {
            Self { imbalance: 0, .. } => (Sets::Symmetric, one_set("their labels agree")),
            Self { above: true, below: true, .. } => {
                (Sets::Directed, one_set("their labels agree, though the matrix is not symmetric").into_doubt())
            }
            _ => (Sets::Triangle { is_upper: self.above }, one_set("their labels agree")),
        }
    }
}

fn one_set(reason: &str) -> Message {
    message!["rows and columns are one set, since ", reason, "; if they are two, pass ", Setting::Bipartite.remedy()]
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sets {
    Two,
    /// One set, in which a cell and its mirror image are the same edge.
    Symmetric,
    /// One set, in which a cell and its mirror image are parallel edges.
    Directed,
    /// One set, with weights on one side of the diagonal only.
    Triangle {
        is_upper: bool,
    },
}

impl Sets {
    /// Takes the cell at this row and column, which have these ids.
    #[inline]
    pub fn push(
        self,
        [row, column]: [u64; 2],
        [u, v]: [LabelRef<'_>; 2],
        value: f64,
        line: u64,
        entries: &mut Entries<'_, impl Sink>,
    ) -> Result<(), Error> {
        match self {
            Self::Symmetric if row > column => Ok(()),
            // These zeros only fill the other half.
            Self::Triangle { is_upper } if value == 0.0 && row != column && (row < column) != is_upper => {
                entries.counts.zero += u64::from(!entries.zero_cells_are_edges());
                Ok(())
            }
            _ if value == 0.0 => entries.push_zero_cell(u, v, line),
            // The diagonal plays no part, so it may be empty or infinite.
            _ if self != Self::Two && row == column => {
                entries.counts.loops += 1;
                entries.mention(u, v)
            }
            _ => entries.push_any(u, v, value, line),
        }
    }
}
