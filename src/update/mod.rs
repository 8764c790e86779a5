//! The matching under edge changes.
