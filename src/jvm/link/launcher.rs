//! What `java Main` runs. Java's own thread has a shallow stack, so the program gets another:
//!
//! ```java
//! public static void main(String[] arguments) {
//!     $arguments = arguments;
//!     new Thread(null, new Main(), "main", STACK_BYTES).start();
//! }
//!
//! public void run() {
//!     entry($arguments);
//! }
//! ```

use crate::classfile::flags::{PRIVATE, PUBLIC, STATIC, SYNTHETIC};
use crate::classfile::opcode::*;
use crate::classfile::write::{ClassWriter, Entry, MemberName, StraightCode};
use crate::jvm::names::ARGUMENTS_FIELD;

const THREAD: &str = "java/lang/Thread";
const THREAD_PARAMETERS: &str = "(Ljava/lang/ThreadGroup;Ljava/lang/Runnable;Ljava/lang/String;J)V";
const STRINGS: &str = "[Ljava/lang/String;";

/// Enough stack for a million calls, when the largest frame that may be among them has this many
/// slots. It is no larger, because endless recursion fails only once it has used all of it.
pub fn stack_bytes(frame_slots: usize) -> usize {
    const CALLS: usize = 1 << 20;
    const BOOKKEEPING_SLOTS: usize = 14;
    const SLOT_BYTES: usize = 8;
    (CALLS * SLOT_BYTES).saturating_mul(frame_slots + BOOKKEEPING_SLOTS)
}

pub fn add_launcher(class: &mut ClassWriter, entry: MemberName, stack_bytes: usize) {
    let arguments =
        Entry::Field(MemberName { class: class.name, name: ARGUMENTS_FIELD, descriptor: STRINGS });
    class.interfaces.push("java/lang/Runnable");
    class.field(PRIVATE | STATIC | SYNTHETIC, ARGUMENTS_FIELD, STRINGS, &[]);

    let start = MemberName { class: THREAD, name: "start", descriptor: "()V" };
    let mut main = StraightCode::new();
    main.op(ALOAD_0).op_on(PUTSTATIC, arguments);
    main.op_on(NEW, Entry::Class(THREAD)).op(DUP).op(ACONST_NULL);
    main.op_on(NEW, Entry::Class(class.name)).op(DUP);
    main.op_on(INVOKESPECIAL, Entry::Method(MemberName::constructor(class.name, "()V")));
    main.op_on(LDC_W, Entry::String("main")).op_on(LDC2_W, Entry::Long(stack_bytes as i64));
    main.op_on(INVOKESPECIAL, Entry::Method(MemberName::constructor(THREAD, THREAD_PARAMETERS)));
    main.op_on(INVOKEVIRTUAL, Entry::Method(start)).op(RETURN);
    main.add_to(class, PUBLIC | STATIC, ("main", "([Ljava/lang/String;)V"));

    let mut run = StraightCode::new();
    run.op_on(GETSTATIC, arguments).op_on(INVOKESTATIC, Entry::Method(entry)).op(RETURN);
    run.add_to(class, PUBLIC, ("run", "()V"));
    class.default_constructor(PRIVATE);
}
