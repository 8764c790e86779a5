//! `augmatch stream`.
