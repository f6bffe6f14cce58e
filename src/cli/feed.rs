//! The input and the arguments of a program that `compare` or `explain` runs several times.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use super::{Failure, Input, data_files};
use crate::host::{Launch, RunLimits};

#[derive(Debug, clap::Args)]
pub struct Feed {
    /// The program's input [default: standard input, unless that is a terminal]
    #[arg(long = "input", value_name = "FILE")]
    input_file: Option<PathBuf>,
    /// For the program; a fragment takes starting values, such as b=3 or a=1,2,3
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,
}

impl Feed {
    pub fn is_given(&self) -> bool {
        self.input_file.is_some() || !self.arguments.is_empty()
    }

    pub fn launch(
        &self,
        input: &Input,
        reads_input: bool,
        limits: RunLimits,
    ) -> Result<Launch<'_>, Failure> {
        let data_files = input.path().map(data_files::beside).unwrap_or_default();
        Ok(Launch {
            arguments: &self.arguments,
            stdin: self.bytes(reads_input)?,
            data_files,
            limits,
        })
    }

    /// Standard input is left alone unless the program can read, so that nothing waits on it.
    fn bytes(&self, reads_input: bool) -> Result<Vec<u8>, Failure> {
        if let Some(path) = self.input_file.as_ref().filter(|&path| path != "-") {
            return std::fs::read(path).map_err(|error| Failure::io("read", path, error));
        }
        let mut bytes = Vec::new();
        let is_offered = self.input_file.is_some() || !io::stdin().is_terminal();
        if is_offered && reads_input {
            let failure = |error| Failure::io("read", Path::new("standard input"), error);
            io::stdin().read_to_end(&mut bytes).map_err(failure)?;
        }
        Ok(bytes)
    }
}
