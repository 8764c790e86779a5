//! Small graphs and exact optima for the unit tests.
