//! Checking a matching and its certificate, apart from the solver.
