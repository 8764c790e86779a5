//! The summary on standard error.
