//! Lexers and parsers for both spellings.
