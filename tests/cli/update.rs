//! `augmatch update`.
