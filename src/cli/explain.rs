//! `tac2jvm explain`: runs the program for the page, writes the page, and may open it.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::feed::Feed;
use super::output::write_file;
use super::{Failure, Input, TranslationFlags, print};
use crate::base::diagnostic::printable;
use crate::flags::ListingFlags;
use crate::host::{Java, RunLimits, open_in_browser};
use crate::inspect::explain::{Page, check_size};
use crate::reading::Needs;

/// An endless loop is stopped by its own trace, which soon passes the limit on output.
const LIMITS: RunLimits = RunLimits { time: Duration::from_secs(20), output: 512 << 10 };

#[derive(Debug, clap::Args)]
pub struct ExplainArguments {
    #[command(flatten)]
    input: Input,
    /// The page to write, or - for standard output [default: the program's name, with .html]
    #[arg(short, long, value_name = "PAGE")]
    output: Option<PathBuf>,
    /// Explain only this function
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// Open the page in a browser
    #[arg(long)]
    open: bool,
    #[command(flatten)]
    feed: Feed,
    #[command(flatten)]
    translation: TranslationFlags,
    #[command(flatten)]
    listing: ListingFlags,
}

impl ExplainArguments {
    pub fn run(self) -> Result<(), Failure> {
        let mut loaded = self.input.load_confined()?;
        self.translation.apply(&mut loaded.options);
        let subject = loaded.subject(Needs::Types, self.function.as_deref())?;
        check_size(&subject)?;
        let presentation = self.listing.presentation();
        let page = match Java::find() {
            Ok(java) if subject.obstacle_to_running().is_none() => {
                let launch = self.feed.launch(&self.input, &subject, LIMITS)?;
                Page::new(&subject, presentation, Some(&|classes| java.capture(classes, &launch)))?
            }
            _ => Page::new(&subject, presentation, None)?,
        };
        if let Some(reason) = page.false_start() {
            anstream::eprintln!("warning: there is nothing to step through. {reason}");
        }
        let path = self.output.clone().unwrap_or_else(|| {
            let name = self.input.path().and_then(Path::file_name);
            Path::new(name.unwrap_or("explain".as_ref())).with_extension("html")
        });
        if path == *"-" {
            return print(page.html());
        }
        write_file(&path, page.html(), &self.input)?;
        if self.output.is_none() && io::stderr().is_terminal() {
            anstream::eprintln!("wrote {}", printable(&path.to_string_lossy()));
        }
        if self.open { open_in_browser(&path) } else { Ok(()) }
    }
}
