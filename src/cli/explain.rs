//! `tac2jvm explain`: runs the program for the page, writes the page, and may open it.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use memchr::memmem;

use super::feed::Feed;
use super::input::Loaded;
use super::jasmin::Purpose;
use super::output::write_file;
use super::{Failure, Input, TranslationFlags, interpret, print};
use crate::assembly;
use crate::base::diagnostic::printable;
use crate::flags::{ExecutionFlags, ListingFlags};
use crate::host::{Java, RunLimits, open_in_browser};
use crate::inspect::explain::{AssemblyPage, Page, Runs, TRACE_LIMITS, check_size, traced};
use crate::inspect::instrument::Runner;
use crate::reading::Needs;

/// A trace ends the program by itself, so the time matters only for one that starts late.
const LIMITS: RunLimits = RunLimits { time: Duration::from_secs(20), output: TRACE_LIMITS.output };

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
    execution: ExecutionFlags,
    #[command(flatten)]
    translation: TranslationFlags,
    #[command(flatten)]
    listing: ListingFlags,
}

impl ExplainArguments {
    pub fn run(self) -> Result<(), Failure> {
        let mut loaded = self.input.load_confined()?;
        self.translation.apply(&mut loaded.options);
        let html = if loaded.is_jasmin() {
            self.page_of_assembly(loaded)?
        } else {
            self.page_of_program(loaded)?
        };
        let path = self.output.clone().unwrap_or_else(|| {
            let name = self.input.path().and_then(Path::file_name);
            Path::new(name.unwrap_or("explain".as_ref())).with_extension("html")
        });
        if path == *"-" {
            return print(html);
        }
        write_file(&path, html, &self.input)?;
        if self.output.is_none() && io::stderr().is_terminal() {
            anstream::eprintln!("wrote {}", printable(&path.to_string_lossy()));
        }
        if self.open { open_in_browser(&path) } else { Ok(()) }
    }

    fn page_of_program(&self, loaded: Loaded) -> Result<String, Failure> {
        let subject = loaded.subject(Needs::Types, self.function.as_deref())?;
        check_size(&subject)?;
        let presentation = self.listing.presentation();
        let reads_input = subject.reads_input() && subject.obstacle_to_running().is_none();
        let page = self.with_runs(Java::find().ok(), reads_input, |runs| {
            Page::new(&subject, presentation, runs)
        })?;
        if let Some(reason) = page.false_start() {
            anstream::eprintln!("warning: there is nothing to step through. {reason}");
        }
        Ok(page.html())
    }

    fn page_of_assembly(&self, mut loaded: Loaded) -> Result<String, Failure> {
        if self.execution.from.is_some() {
            return Err(Failure::usage(
                "the page of a Jasmin program starts at the beginning, so it has no `--from`",
            ));
        }
        let class_path = loaded.class_path.clone();
        let (mut page, traced) =
            loaded.assemble(Purpose::RunningConfined, |classes, source, hierarchy, problems| {
                let page = AssemblyPage::new(classes, source, hierarchy);
                let libraries = assembly::needed_from(&|name| class_path.find(name), classes);
                assembly::class_files(classes, problems)?;
                let traced = traced(classes, source, hierarchy, problems);
                Some((page, traced.map(|own| [own, libraries].concat())))
            })?;
        self.function.as_deref().map_or(Ok(()), |name| page.pick(name))?;
        if let Some(classes) = traced {
            let reads_input = classes
                .iter()
                .any(|class| memmem::find(&class.bytes, b"java/io/InputStream").is_some());
            let java = Java::find().ok().map(|java| java.with_class_path(&class_path));
            self.with_runs(java, reads_input, |runs| page.run(&classes, runs))?;
        }
        Ok(page.html())
    }

    /// Gives `make` the means to run the program. Without Java, the interpreter does it all.
    fn with_runs<T>(
        &self,
        java: Option<Java>,
        reads_input: bool,
        make: impl FnOnce(Runs) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let launch = self.feed.launch(&self.input, reads_input, LIMITS)?;
        let setup = interpret::setup(launch.data_files.clone(), launch.arguments.to_vec());
        let on_java = java.as_ref().map(|java| |classes: &_| java.capture(classes, &launch));
        let java = on_java.as_ref().map(|runner| runner as Runner);
        make(Runs { setup: &setup, input: &launch.stdin, java, from: self.execution.from })
    }
}
