//! `augmatch verify`.
