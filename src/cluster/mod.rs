//! Workers and transport.
