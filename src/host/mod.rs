//! The machine that the compiler runs on: finding Java, running processes within limits, and
//! removing what they leave behind.

mod archive;
mod browser;
mod class_path;
mod cleanup;
mod confinement;
mod java;
#[cfg(target_os = "linux")]
mod memory;
mod process;
mod process_tree;
mod shell;

pub use browser::open_in_browser;
pub use class_path::{ClassPath, is_within_a_folder};
pub use cleanup::{Child, Extent, Scratch};
pub use confinement::{Confinement, opens_files};
pub use java::{Java, Launch, capture_java, file_name};
#[cfg(target_os = "linux")]
pub use memory::run_within_limit;
pub use process::{RunLimits, capture};
pub use shell::run_in_shell;
