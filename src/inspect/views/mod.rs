//! What `show` and `compare` print.
//!
//! A view copies the compiler's own data into a model, which it then prints as text or hands to
//! serde for JSON. No view translates anything, though some
//! leave out what only the JVM needs (`taught`). `explain` puts the same models on its page.

pub mod analysis;
pub mod assembled;
pub mod backpatch;
pub mod bytecode;
pub mod cfg;
pub mod compare;
pub mod dag;
mod forest;
mod json;
pub mod parse_tree;
pub mod picture;
pub mod postfix;
mod show;
mod subject;
pub mod symbols;
pub mod taught;
pub mod text;
mod three_address;
pub mod tokens;
pub mod tree;

pub use json::{escape_controls, json};
pub use show::{ANALYSES, View, ViewFormat, ViewRequest};
pub use subject::{Subject, no_such_function};
