//! The paper's reduction as written.
