//! Three-address code as text.
