//! From bytes to lines, fields and numbers, whatever the format.

pub mod decode;
pub mod files;
pub mod lines;
pub mod number;
pub mod source;
pub mod spelling;
