//! Readers of three-address text.
