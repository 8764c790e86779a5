//! The priced engine.
