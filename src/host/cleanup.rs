//! Temporary folders and child processes, which are removed when they are dropped and on Ctrl-C.
//!
//! A signal ends the process without running destructors, so each folder and child is also listed
//! in one table, which a signal handler empties. Commands that need neither never install it.

use std::fs::{self, File};
use std::io;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};

use shared_child::SharedChild;
use tempfile::TempDir;

use super::process_tree;
use crate::base::Failure;

/// What shells report for a command that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

struct Alive {
    children: Vec<Arc<Running>>,
    folders: Vec<TempDir>,
}

static ALIVE: Mutex<Alive> = Mutex::new(Alive { children: Vec::new(), folders: Vec::new() });

fn alive() -> MutexGuard<'static, Alive> {
    static HANDLER: Once = Once::new();
    // Without a handler, all still works unless a signal comes.
    HANDLER.call_once(|| drop(ctrlc::set_handler(clean_up_and_exit)));
    ALIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps the lock to the end, so that no other thread starts anything, or reports a killed child.
fn clean_up_and_exit() {
    let mut alive = alive();
    alive.children.iter().for_each(|child| child.stop());
    alive.folders.clear();
    std::process::exit(INTERRUPTED);
}

/// On Unix, a class path cannot name a folder with a `:`, and under `LC_ALL=C` a JVM cannot open one
/// whose name is not ASCII.
fn temporary_folders() -> PathBuf {
    let usual = std::path::absolute(std::env::temp_dir()).unwrap_or_else(|_| std::env::temp_dir());
    let suits_java = usual.to_str().is_some_and(|name| name.is_ascii() && !name.contains(':'));
    if suits_java || !cfg!(unix) { usual } else { PathBuf::from("/tmp") }
}

/// A temporary folder, removed with all that it holds when dropped.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> Result<Scratch, Failure> {
        let mut alive = alive();
        let parent = temporary_folders();
        let folder = TempDir::with_prefix_in("tac2jvm-", &parent)
            .map_err(|error| Failure::io("make a temporary folder in", &parent, error))?;
        let path = folder.path().to_owned();
        alive.folders.push(folder);
        Ok(Scratch(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Makes a file in the folder. The lock keeps it from appearing while the folder is removed.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<PathBuf, Failure> {
        let _alive = alive();
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&self.0))
            .and_then(|()| fs::write(&path, bytes))
            .map_err(|error| Failure::io("write", &path, error))?;
        Ok(path)
    }

    /// Some bytes as a child's standard input. Unlike a pipe, a file needs no thread to fill it.
    pub fn stdin(&self, bytes: &[u8]) -> Result<File, Failure> {
        let path = self.write("stdin", bytes)?;
        File::open(&path).map_err(|error| Failure::io("read", &path, error))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        alive().folders.retain(|folder| folder.path() != self.0);
    }
}

/// Which processes are stopped with a child.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Alone,
    /// All that it has started too, as a shell does.
    Tree,
}

struct Running {
    process: SharedChild,
    extent: Extent,
}

impl Running {
    /// Each step fails only if the child is gone already.
    fn stop(&self) {
        if self.extent == Extent::Tree {
            process_tree::kill(&self.process);
        }
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// A child process, killed when dropped.
pub struct Child(Arc<Running>);

impl Child {
    pub fn spawn(command: &mut Command, extent: Extent) -> io::Result<Child> {
        if extent == Extent::Tree {
            process_tree::prepare(command);
        }
        let mut alive = alive();
        let child = Arc::new(Running { process: SharedChild::spawn(command)?, extent });
        alive.children.push(Arc::clone(&child));
        Ok(Child(child))
    }

    pub fn stop(&self) {
        self.0.stop();
    }
}

impl Deref for Child {
    type Target = SharedChild;

    fn deref(&self) -> &SharedChild {
        &self.0.process
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.stop();
        alive().children.retain(|child| !Arc::ptr_eq(child, &self.0));
    }
}
