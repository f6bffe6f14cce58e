//! `tac2jvm explain`: runs the program for the page, writes the page, and may open it.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use memchr::memmem;

use super::feed::Feed;
use super::input::Loaded;
use super::jasmin::Purpose;
use super::output::write_file;
use super::{Failure, Input, TranslationFlags, print};
use crate::assembly;
use crate::base::diagnostic::{Problem, Problems, Severity, printable};
use crate::base::source::Source;
use crate::classfile::hierarchy::Hierarchy;
use crate::classfile::model::Class;
use crate::flags::ListingFlags;
use crate::host::{Java, RunLimits, open_in_browser};
use crate::inspect::explain::{AssemblyPage, Page, check_size};
use crate::inspect::instrument::bytecode::{Probes, Trace};
use crate::jvm::ClassFile;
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
        let page = match Java::find() {
            Ok(java) if subject.obstacle_to_running().is_none() => {
                let launch = self.feed.launch(&self.input, subject.reads_input(), LIMITS)?;
                Page::new(&subject, presentation, Some(&|classes| java.capture(classes, &launch)))?
            }
            _ => Page::new(&subject, presentation, None)?,
        };
        if let Some(reason) = page.false_start() {
            anstream::eprintln!("warning: there is nothing to step through. {reason}");
        }
        Ok(page.html())
    }

    fn page_of_assembly(&self, mut loaded: Loaded) -> Result<String, Failure> {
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
        if let (Some(classes), Ok(java)) = (traced, Java::find()) {
            let reads_input = classes
                .iter()
                .any(|class| memmem::find(&class.bytes, b"java/io/InputStream").is_some());
            let launch = self.feed.launch(&self.input, reads_input, LIMITS)?;
            page.add_run(&java.with_class_path(&class_path).capture(&classes, &launch)?);
        }
        Ok(page.html())
    }
}

/// The classes with their probes, if they can run. A page without a run still has the types.
fn traced(
    classes: &mut Vec<Class>,
    source: &Source,
    hierarchy: &Hierarchy,
    warnings: &mut Problems,
) -> Option<Vec<ClassFile>> {
    let (probes, mut found) =
        (Probes { counts: false, trace: Some(Trace::ForPage) }, Problems::default());
    let files = classes[0]
        .has_main()
        .then(|| probes.class_files(classes, source, hierarchy, &mut found))?;
    if let Some(error) = found.first_error() {
        warnings.report(Problem { severity: Severity::Warning, ..error.clone() });
    }
    files
}
