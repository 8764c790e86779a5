//! Families of test graphs.
