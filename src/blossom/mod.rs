//! The exact search: weighted blossoms on sparse graphs.
