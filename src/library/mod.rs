//! The built-in functions of both spellings, and the code around a program.
