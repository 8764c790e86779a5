//! From bytes to lines, fields and numbers, whatever the format.

pub mod decode;
pub mod dialect;
pub mod figures;
pub mod head;
pub mod lines;
pub mod number;
pub mod source;
pub mod spelling;
