//! Runs across several processes.
