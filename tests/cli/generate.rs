//! `augmatch generate`.
