//! How much memory a program under test may use, and how its heap and its stack share that.

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

const MEGABYTE: usize = 1 << 20;

/// What a JVM needs for itself, besides the program's heap and stack.
const JVM_MEGABYTES: usize = 48;
const LEAST_MEGABYTES: usize = 32;
/// For a system that does not tell.
const SMALL_MACHINE_MEGABYTES: usize = 4096;

#[derive(Clone, Copy)]
pub struct Memory {
    megabytes: usize,
}

impl Memory {
    /// Unless the user has chosen, all the runs that go on at once get half of the machine.
    pub fn new(chosen: Option<u32>, runs_at_once: usize) -> Memory {
        let share = || (machine_megabytes() / 2 / runs_at_once).saturating_sub(JVM_MEGABYTES);
        Memory { megabytes: chosen.map_or_else(|| share().max(LEAST_MEGABYTES), |it| it as usize) }
    }

    pub fn most_stack_bytes(self) -> usize {
        self.megabytes * MEGABYTE / 2
    }

    pub fn heap_bytes(self, stack_bytes: usize) -> usize {
        self.megabytes * MEGABYTE - stack_bytes
    }

    /// What to tell the user, if the limit is the cause of this fault. A stack that the limit has
    /// not made smaller overflows only in a recursion that is all but endless.
    pub fn excess(self, fault: &str, stack_bytes: usize) -> Option<String> {
        let says = |words: [&str; 2]| words.iter().any(|it| fault.contains(it));
        let is_cause = says(["run-time error: out of memory", "OutOfMemoryError"])
            || says(["run-time error: stack overflow", "StackOverflowError"])
                && stack_bytes == self.most_stack_bytes();
        is_cause
            .then(|| format!("it needs more than {} MB; `--memory MB` sets that", self.megabytes))
    }
}

/// In a container, that is the container's limit.
fn machine_megabytes() -> usize {
    let memory = MemoryRefreshKind::nothing().with_ram();
    let Ok(system) = System::new_with_specifics(RefreshKind::nothing().with_memory(memory)) else {
        return SMALL_MACHINE_MEGABYTES;
    };
    let bytes = system.cgroup_limits().map_or(system.total_memory(), |limits| limits.total_memory);
    (bytes / MEGABYTE as u64) as usize
}
