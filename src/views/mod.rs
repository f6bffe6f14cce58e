//! What `show` and `compare` print.
