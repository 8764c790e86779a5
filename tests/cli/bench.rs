//! `augmatch bench`.
