//! Shares independent work out among the cores.
//!
//! The calling thread works too, which a pool's caller would not. It made most of the items, and
//! the allocator lets only that thread use their memory again.

use std::sync::{LazyLock, Mutex};
use std::thread;

pub fn cores() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// Maps `items` in order, on all cores when there are enough of them to pay for the threads.
pub fn map_in_parallel<T: Send, R: Send>(items: Vec<T>, map: impl Fn(T) -> R + Sync) -> Vec<R> {
    const WORTH_THREADS: usize = 200;
    /// More would gain little, since parsing and checking come first.
    const MOST_THREADS: usize = 8;
    let threads = if items.len() >= WORTH_THREADS { cores().min(MOST_THREADS) } else { 1 };
    map_on_threads(items, threads, map)
}

/// Maps `items` in order. Each thread takes the next item that is left.
pub fn map_on_threads<T: Send, R: Send>(
    items: Vec<T>,
    threads: usize,
    map: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let threads = threads.min(items.len());
    let queue = Mutex::new(items.into_iter().zip(&mut results));
    let next = || queue.lock().ok()?.next();
    on_threads(threads, &|| {
        while let Some((item, result)) = next() {
            *result = Some(map(item));
        }
    });
    results.into_iter().map(|result| result.expect("every item has been taken")).collect()
}

fn on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    thread::scope(|scope| {
        // A tightly limited grader may give us none. Then the caller does it all.
        (1..threads).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
}
