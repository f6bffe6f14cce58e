//! Classes that count or trace what they execute.
