//! Stops a process together with all that it has started.
//!
//! There are two ways to find those, and each finds some that the other misses. Unix's process
//! group keeps a process whose parent has ended. The links from child to parent keep one that has
//! made a group of its own, as `timeout` does.

use std::process::Command;

use shared_child::SharedChild;
use sysinfo::{Pid, Process, ProcessRefreshKind, RefreshKind, System};

/// Makes the command the leader of a new group, where the system has groups.
pub fn prepare(command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(not(unix))]
    let _ = command;
}

pub fn kill(root: &SharedChild) {
    // Once it has ended, its children have another parent, and its number may be another's.
    let system = matches!(root.try_wait(), Ok(None)).then(all_processes).flatten();
    #[cfg(unix)]
    if let Some(group) = rustix::process::Pid::from_raw(root.id() as i32) {
        // It fails if none of the group is left.
        let _ = rustix::process::kill_process_group(group, rustix::process::Signal::KILL);
    }
    for process in system.iter().flat_map(|system| tree(system, Pid::from_u32(root.id()))) {
        process.kill();
    }
}

fn all_processes() -> Option<System> {
    let processes = ProcessRefreshKind::nothing().without_tasks();
    System::new_with_specifics(RefreshKind::nothing().with_processes(processes)).ok()
}

/// A process and its descendants, each before its children, so that none can replace a child.
fn tree(system: &System, root: Pid) -> Vec<&Process> {
    let (mut found, mut next) = (Vec::from_iter(system.process(root)), 0);
    while let Some(&parent) = found.get(next) {
        // Windows keeps the number of a parent that has ended, and may give it to a later process.
        let is_child = |it: &&Process| {
            it.parent() == Some(parent.pid())
                && it.start_time() >= parent.start_time()
                && it.pid() != root
        };
        found.extend(system.processes().values().filter(is_child));
        next += 1;
    }
    found
}
