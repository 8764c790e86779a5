//! Unweighted bipartite matching.
