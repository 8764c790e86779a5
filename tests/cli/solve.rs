//! `augmatch solve`.
