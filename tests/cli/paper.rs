//! The paper's engine.
