//! Replays a session of `jdb`. It answers in its own time, so each command waits for its prompt,
//! and for the lines that are shown before that.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use libtest_mimic::Failed;

use crate::common::jdk_path;

const PROMPTS: [&str; 2] = ["> ", "main[1] "];
const PATIENCE: Duration = Duration::from_secs(60);

pub fn replay(folder: &Path, session: &[String]) -> Result<(), Failed> {
    let mut command = Command::new(jdk_path("jdb"));
    command.args(["-J-Duser.language=en", "Main"]).current_dir(folder);
    let mut jdb = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let outcome = converse(&mut jdb, session);
    // At the end of its input, it ends the program and itself.
    jdb.wait()?;
    outcome
}

fn converse(jdb: &mut Child, session: &[String]) -> Result<(), Failed> {
    let (mut keyboard, screen) = (jdb.stdin.take().unwrap(), bytes_of(jdb.stdout.take().unwrap()));
    for line in session {
        let prompt = PROMPTS.into_iter().find(|prompt| line.starts_with(prompt));
        let (awaited, mut printed) = (prompt.unwrap_or(line), Vec::new());
        while !printed.ends_with(awaited.as_bytes()) {
            let missing = |_| format!("jdb prints `{}` for `{line}`", printed.escape_ascii());
            let byte = screen.recv_timeout(PATIENCE).map_err(missing)?;
            printed.push(byte);
        }
        if let Some(prompt) = prompt {
            writeln!(keyboard, "{}", &line[prompt.len()..])?;
        }
    }
    Ok(())
}

fn bytes_of(stream: impl Read + Send + 'static) -> Receiver<u8> {
    let (sender, receiver) = mpsc::channel();
    let mut bytes = std::io::BufReader::new(stream).bytes().map_while(Result::ok);
    thread::spawn(move || bytes.try_for_each(|byte| sender.send(byte)));
    receiver
}
