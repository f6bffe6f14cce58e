//! The flags that the command line and the playground share. The playground builds its menus from
//! these definitions, so a new view or option appears in both.

mod applicable;
mod mark;
pub mod options;
mod view;

pub use mark::MarkFlags;
pub use view::{ExecutionFlags, ListingFlags, ViewFlags};
