//! Shows on standard error how far a run has come.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rustc_hash::FxHashMap;

use crate::inspect::views::text::one_line;

/// A terminal gets a bar. A log, where none can be drawn, gets a line for each compiler.
pub struct Progress {
    bar: ProgressBar,
    tests: usize,
    /// How many tests of each compiler are done.
    done: Mutex<FxHashMap<String, usize>>,
}

impl Progress {
    pub fn new(compilers: usize, tests: usize) -> Progress {
        let style = ProgressStyle::with_template("{bar:40} {pos}/{len} {elapsed} {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new((compilers * tests) as u64).with_style(style);
        Progress { bar: bar.with_finish(ProgressFinish::AndClear), tests, done: Mutex::default() }
    }

    pub fn start(&self, compiler: Option<&str>) {
        self.bar.set_message(one_line(compiler.unwrap_or_default()).into_owned());
    }

    pub fn finish(&self, compiler: Option<&str>) {
        self.bar.inc(1);
        let Some(name) = compiler.filter(|_| self.bar.is_hidden()) else { return };
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        *done.entry(name.to_owned()).or_default() += 1;
        if done[name] == self.tests {
            let graded = done.values().filter(|&&it| it == self.tests).count();
            let all = self.bar.length().unwrap_or(0) / self.tests as u64;
            // With standard error gone, the report still tells.
            let _ = writeln!(io::stderr(), "graded {} ({graded} of {all})", one_line(name));
        }
    }

    /// Takes the bar away while something is printed.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}
