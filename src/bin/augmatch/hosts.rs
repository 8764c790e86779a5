//! The flags that describe a cluster.
