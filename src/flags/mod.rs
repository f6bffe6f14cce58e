//! The flags that the command line and the playground share. The playground builds its menus from
//! these definitions, so a new view or option appears in both.

mod applicable;
mod mark;
pub mod options;
mod view;

pub use mark::MarkFlags;
pub use view::{ExecutionFlags, ListingFlags, ViewFlags};

pub fn has_flag(command: &clap::Command, flag: &clap::Arg) -> bool {
    command.get_arguments().any(|it| it.get_id() == flag.get_id())
}

/// A flag as it is typed, such as `--start` or `-O`.
pub fn flag_of(argument: &clap::Arg) -> String {
    match argument.get_long() {
        Some(long) => format!("--{long}"),
        None => format!("-{}", argument.get_short().unwrap_or_default()),
    }
}
