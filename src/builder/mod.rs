//! Build postfix code directly, and get verified classes.
