//! The columns of a table, in whichever format: what they hold, which make an edge, and what to say of the others.

mod choose;
mod kind;
mod names;
mod table;

pub use choose::EdgeColumns;
pub use kind::{ColumnKind, is_serial};
pub use names::{doubt_about_cost, name_two_kinds, names_end, names_old_index, names_only_an_end, names_weight};
pub use table::Table;
