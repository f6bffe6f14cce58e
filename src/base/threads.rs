//! Shares independent work out among the cores.
//!
//! The calling thread works too, beside its *helpers*. It made most of the items, and the allocator
//! lets only that thread use their memory again.

use std::sync::{LazyLock, Mutex};
use std::thread;

use rayon_core::{ThreadPool, ThreadPoolBuilder};

pub fn cores() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// The helpers of every compilation. They outlast each stage, since a new thread may wait for
/// milliseconds to be given a core. Even one core gets a helper, for the parser to run on.
pub fn helpers() -> Option<&'static ThreadPool> {
    /// More would gain little, since parsing and checking come first.
    const MOST_THREADS: usize = 8;
    static HELPERS: LazyLock<Option<ThreadPool>> =
        LazyLock::new(|| helpers_for(cores().clamp(2, MOST_THREADS)));
    HELPERS.as_ref()
}

/// A tightly limited grader may allow us none. Then the caller does it all.
fn helpers_for(threads: usize) -> Option<ThreadPool> {
    (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads - 1).build().ok())?
}

/// Maps `items` in order, on all cores when there are enough of them to pay for that.
pub fn map_in_parallel<T: Send, R: Send>(items: Vec<T>, map: impl Fn(T) -> R + Sync) -> Vec<R> {
    const WORTH_THREADS: usize = 200;
    map_with((items.len() >= WORTH_THREADS).then(helpers).flatten(), items, map)
}

/// Maps `items` in order, on threads of its own.
pub fn map_on_threads<T: Send, R: Send>(
    items: Vec<T>,
    threads: usize,
    map: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    map_with(helpers_for(threads.min(items.len())).as_ref(), items, map)
}

/// Each thread takes the next item that is left.
fn map_with<T: Send, R: Send>(
    helpers: Option<&ThreadPool>,
    items: Vec<T>,
    map: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let queue = Mutex::new(items.into_iter().zip(&mut results));
    let next = || queue.lock().ok()?.next();
    on_all(helpers, &|| {
        while let Some((item, result)) = next() {
            *result = Some(map(item));
        }
    });
    results.into_iter().map(|result| result.expect("every item has been taken")).collect()
}

fn on_all(helpers: Option<&ThreadPool>, work: &(dyn Fn() + Sync)) {
    let Some(helpers) = helpers else { return work() };
    helpers.in_place_scope(|scope| {
        (0..helpers.current_num_threads()).for_each(|_| scope.spawn(|_| work()));
        work();
    });
}
