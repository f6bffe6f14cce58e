//! The routines that compiled programs call.
