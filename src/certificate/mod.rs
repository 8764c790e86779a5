//! Prices that bound the optimum from above.
