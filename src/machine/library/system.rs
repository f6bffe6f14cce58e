//! `System`, `Runtime` and threads.

use std::time::Duration;

use super::object::identity;
use crate::machine::Machine;
use crate::machine::classes::Component;
use crate::machine::console::Stream;
use crate::machine::stop::{Abrupt, Outcome, Stop};
use crate::machine::value::{Reference, Slot};

/// The hidden fields of a `Thread`.
const TARGET: usize = 0;
const NAME: usize = 1;

members! {
    pub fn system(machine) {
        "in Ljava/io/InputStream;" () => machine.unique_with("java/io/BufferedInputStream", 0);
        "out Ljava/io/PrintStream;" () => {
            machine.unique_with("java/io/PrintStream", Stream::Output)
        };
        "err Ljava/io/PrintStream;" () => machine.unique_with("java/io/PrintStream", Stream::Error);
        "console()Ljava/io/Console;" () => Reference::NULL;
        "exit(I)V" (status: i32) => machine.exit(status);
        "gc()V" () => ();
        "identityHashCode(@)I" (object: Reference) => identity(object);
        "currentTimeMillis()J" () => machine.now().as_millis() as i64;
        "nanoTime()J" () => machine.now().as_nanos() as i64;
        "lineSeparator()$" () => "\n".to_owned();
        "getProperty($)$" (name: String) => match &*name {
            "line.separator" => Some("\n".to_owned()),
            "tac2jvm.lines" if machine.setup.flushes_lines => Some("true".to_owned()),
            _ => None,
        };
        "arraycopy(@I@II)V"
        (source: Reference, from: i32, target: Reference, to: i32, count: i32) => {
            machine.copy_elements((source, from), (target, to), count)
        };
    }

    pub fn runtime(machine) {
        "getRuntime()&" () => machine.unique_with("java/lang/Runtime", 0);
        "maxMemory()J" () => machine.setup.limits.memory as i64;
        "addShutdownHook(Ljava/lang/Thread;)V" (_this: Reference, hook: Reference) => {
            machine.hooks.push_back(hook)
        };
    }

    pub fn thread(machine) {
        "<init>()V" () => ();
        "<init>(Ljava/lang/Runnable;)V" (this: Reference, target: Reference) => {
            machine.heap.set_field(this, TARGET, target)
        };
        "<init>(Ljava/lang/ThreadGroup;Ljava/lang/Runnable;$J)V"
        (this: Reference, _group: Reference, target: Reference, name: Reference) => {
            machine.heap.set_field(this, NAME, name)?;
            machine.heap.set_field(this, TARGET, target)
        };
        "start()V" (this: Reference) => machine.threads.push_back(this);
        "run()V" (this: Reference) => match machine.heap.field(this, TARGET)? {
            Reference::NULL => Ok(()),
            target => machine.call_method(target, ("run", "()V"), &[]).map(drop),
        };
        "sleep(J)V" (milliseconds: i64) => {
            let pause = Duration::from_millis(milliseconds.max(0) as u64);
            machine.setup.clock = machine.setup.clock.saturating_add(pause);
        };
    }

    /// Threads run one after the other, so one value serves them all.
    pub fn thread_local(machine) {
        "<init>()V" () => ();
        "get()@" (this: Reference) => machine.heap.field::<Reference>(this, 0);
        "set(@)V" (this: Reference, value: Reference) => machine.heap.set_field(this, 0, value);
    }
}

impl Machine {
    pub(super) fn now(&self) -> Duration {
        self.setup.clock.saturating_add(Duration::from_nanos(self.executed))
    }

    /// The object whose `run` a thread calls, and the thread's name.
    pub(in crate::machine) fn work_of(&self, thread: Reference) -> Outcome<(Reference, String)> {
        let target: Reference = self.heap.field(thread, TARGET)?;
        let name = self.heap.chars(self.heap.field(thread, NAME)?);
        let name = name.map_or_else(|_| "Thread-0".to_owned(), String::from_utf16_lossy);
        Ok((if target.is_null() { thread } else { target }, name))
    }

    fn exit(&mut self, status: i32) -> Outcome {
        while let Some(hook) = self.hooks.pop_front() {
            self.call_method(self.work_of(hook)?.0, ("run", "()V"), &[])?;
        }
        Err(Abrupt::Stop(Stop::Exited(status & 0xff)))
    }

    fn copy_elements(
        &mut self,
        (source, from): (Reference, i32),
        (target, to): (Reference, i32),
        count: i32,
    ) -> Outcome {
        let (own, wanted) = (self.heap.class_of(source)?, self.heap.class_of(target)?);
        let kinds = [own, wanted].map(|it| self.classes[it].component.map(Component::primitive));
        if kinds[0].is_none() || kinds[0] != kinds[1] {
            return Err(Abrupt::fault("lang/ArrayStoreException", "arraycopy: type mismatch"));
        }
        let fits = |array, at: i32| {
            let end = at.checked_add(count).filter(|_| at >= 0 && count >= 0);
            end.is_some_and(|end| Some(end as usize) <= self.heap.body(array).length())
        };
        if !fits(source, from) || !fits(target, to) {
            let message = "arraycopy: the range is out of bounds";
            return Err(Abrupt::fault("lang/ArrayIndexOutOfBoundsException", message));
        }
        // Otherwise a loop of long copies would take hours to reach the limit.
        self.executed += count as Slot / 16;
        if self.classes.is_subtype(own, wanted) {
            self.heap.copy((source, from as usize), (target, to as usize), count as usize);
            return Ok(());
        }
        (0..count).try_for_each(|at| {
            self.store(target, to + at, self.heap.field(source, (from + at) as usize)?)
        })
    }
}
