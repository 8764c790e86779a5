//! The flags that every run shares, and Ctrl-C.
