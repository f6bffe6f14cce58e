//! The outer loop, and calls: frames, the initialisation of classes, and threads.

use super::classes::{ClassId, MethodId, SignatureId, signature};
use super::quad::{INITIALIZE, Quad, UNLINKED, WINDOW};
use super::stop::{Abrupt, Outcome, Stop};
use super::value::{Reference, Slot, Value};
use super::{Machine, library};
use crate::base::recurse;
use crate::classfile::model::INITIALIZER;
use crate::classfile::opcode::*;

/// How deep the library may call the program's code, which calls the library, and so on. Each level
/// takes some of the host's own stack.
const MOST_NESTED: usize = 1000;

/// One call under way.
#[derive(Clone, Copy)]
pub struct Frame {
    pub method: MethodId,
    /// The quadruple that runs next.
    pub next: u32,
    /// Where its registers start on the stack.
    pub base: u32,
    /// Where on the stack its result is wanted.
    pub result: u32,
}

/// What has become of a call that was started.
enum Started {
    /// It has a frame.
    Running,
    /// It was of the library, which has given its result, if it has one.
    Done(Option<Slot>),
}

impl Frame {
    /// The frame for a call that this one makes. The two overlap in the arguments.
    #[inline]
    pub fn callee(self, method: MethodId, call: &Quad) -> Frame {
        let [base, result] = [call.left, call.result].map(|it| self.base + u32::from(it));
        Frame { method, next: 0, base, result }
    }
}

impl Machine {
    /// Runs until only `floor` frames are left, and gives the result of the last that returned. It
    /// gives nothing if it has paused first. An exception that those frames do not catch is an error.
    pub(super) fn run_until(&mut self, pause_at: u64, floor: usize) -> Outcome<Option<Slot>> {
        let limit = self.setup.limits.instructions;
        while self.executed < pause_at {
            if self.executed >= limit {
                // A place is that of the quadruple before `next`, and the run may just have jumped.
                self.frames.last_mut().expect("a method is running").next += 1;
                return Err(Abrupt::Stop(Stop::OutOfInstructions(limit)));
            }
            let outcome = match self.execute(pause_at.min(limit), floor) {
                Ok(Some(quad)) if quad.opcode.place_among(IRETURN, RETURN).is_some() => {
                    let result = self.register(quad.left);
                    self.frames.pop();
                    return Ok(Some(result));
                }
                Ok(Some(quad)) => self.perform(&quad),
                other => other.map(drop),
            };
            outcome.or_else(|abrupt| self.unwind(abrupt, floor))?;
        }
        Ok(None)
    }

    /// Does what the inner loop has left undone.
    fn perform(&mut self, quad: &Quad) -> Outcome {
        let method = match quad.opcode {
            INVOKESTATIC => MethodId::from_u32(quad.link),
            INVOKESPECIAL => {
                self.heap.class_of(self.register(quad.left))?;
                MethodId::from_u32(quad.link)
            }
            INVOKEVIRTUAL => {
                let class = self.heap.class_of(self.register(quad.left))?;
                self.classes.select(class, SignatureId::from_u32(quad.link))?
            }
            INITIALIZE => return self.initialize(ClassId::from_u32(quad.link)),
            UNLINKED => return Err(self.why_unlinked()),
            _ => return self.perform_on_object(quad),
        };
        let frame = self.frame().callee(method, quad);
        if let Started::Done(Some(result)) = self.enter(frame)? {
            self.stack[frame.result as usize] = result;
        }
        Ok(())
    }

    fn enter(&mut self, frame: Frame) -> Outcome<Started> {
        if self.classes.methods[frame.method].native.is_some() {
            self.make_room(0)?;
            return library::call(self, frame.method, frame.base as usize).map(Started::Done);
        }
        if self.classes.methods[frame.method].code.is_none() {
            self.classes.methods[frame.method].code = Some(self.translate(frame.method)?);
        }
        if self.frames.len() >= self.setup.limits.depth {
            return Err(stack_overflow());
        }
        self.extend_stack(frame.base as usize)?;
        self.frames.push(frame);
        Ok(Started::Running)
    }

    /// Makes room for a frame that starts at `base`.
    fn extend_stack(&mut self, base: usize) -> Outcome {
        if base.saturating_mul(size_of::<Slot>()) > self.setup.limits.memory {
            return Err(stack_overflow());
        }
        if self.stack.len() < base + WINDOW {
            self.stack.resize(base + 2 * WINDOW, 0);
        }
        Ok(())
    }

    /// A frame above all the others, with these arguments.
    fn frame_on_top(&mut self, method: MethodId, arguments: &[Slot]) -> Outcome<Frame> {
        let base = self.stack_top();
        self.extend_stack(base)?;
        self.stack[base..][..arguments.len()].copy_from_slice(arguments);
        Ok(Frame { method, next: 0, base: base as u32, result: base as u32 })
    }

    /// Lets the library call a method of an object, such as `toString`. The collector may run meanwhile.
    pub(super) fn call_method(
        &mut self,
        object: Reference,
        (name, descriptor): (&str, &str),
        arguments: &[Slot],
    ) -> Outcome<Slot> {
        let class = self.heap.class_of(object)?;
        let method = self.classes.method(class, &signature(name, descriptor), true)?;
        if self.nesting >= MOST_NESTED {
            return Err(stack_overflow());
        }
        let frame = self.frame_on_top(method, &[&[object.slot()], arguments].concat())?;
        let (floor, top) = (self.frames.len(), self.borrowed_top);
        self.nesting += 1;
        self.borrowed_top = frame.base as usize + 1 + arguments.len();
        let result = recurse(|| match self.enter(frame)? {
            Started::Done(result) => Ok(result),
            Started::Running => self.run_until(u64::MAX, floor),
        });
        (self.nesting, self.borrowed_top) = (self.nesting - 1, top);
        Ok(result?.unwrap_or_default())
    }

    /// Puts the initialisers of a class and of its superclasses on the stack, with the first to run on top.
    fn initialize(&mut self, class: ClassId) -> Outcome {
        let mut next = Some(class);
        while let Some(class) = next.filter(|&it| !self.classes[it].is_initialized) {
            self.classes.classes[class].is_initialized = true;
            for (index, value) in self.classes[class].constants.clone() {
                self.classes.statics[index] = self.constant(&value)?;
            }
            if let Some(method) = self.classes.declared(class, &signature(INITIALIZER, "()V")) {
                let frame = self.frame_on_top(method, &[])?;
                self.enter(frame)?;
            }
            next = self.classes[class].superclass;
        }
        Ok(())
    }

    /// Links the running instruction once more, to learn why that failed.
    fn why_unlinked(&mut self) -> Abrupt {
        let (method, position) = self.position_in(self.frame());
        let method = self.classes.methods[method].declared.clone();
        let instruction = &method.code.instructions[position.unwrap_or_default()];
        let reason = self.link(instruction.opcode, &instruction.operand).err();
        reason.unwrap_or_else(|| Abrupt::invalid("an instruction cannot be linked"))
    }

    /// Starts `main`, or else whatever has been waiting for the threads before it to end.
    pub(super) fn start_next_thread(&mut self) -> Outcome {
        if !std::mem::replace(&mut self.has_started, true) {
            let class = self.classes.load(&self.main)?;
            let main = signature("main", "([Ljava/lang/String;)V");
            let method = self.classes.method(class, &main, false)?;
            let arguments = self.new_strings(self.setup.arguments.clone())?;
            let frame = self.frame_on_top(method, &[arguments.slot()])?;
            self.enter(frame)?;
            return self.initialize(class);
        }
        let Some(thread) = self.threads.pop_front().or_else(|| self.hooks.pop_front()) else {
            return Err(Abrupt::Stop(Stop::Exited(self.status)));
        };
        let (runnable, name) = self.work_of(thread)?;
        self.thread_name = Some(name);
        let class = self.heap.class_of(runnable)?;
        let method = self.classes.method(class, &signature("run", "()V"), true)?;
        let frame = self.frame_on_top(method, &[runnable.slot()])?;
        self.enter(frame).map(drop)
    }

    pub(super) fn frame(&self) -> Frame {
        *self.frames.last().expect("a method is running")
    }

    /// A register of the running method.
    pub(super) fn register<T: Value>(&self, register: u16) -> T {
        T::of(self.stack[self.frame().base as usize + usize::from(register)])
    }

    /// The first slot of the stack that is not in use.
    pub(super) fn stack_top(&self) -> usize {
        let end = |frame: &Frame| {
            let code = self.classes.methods[frame.method].code.as_ref();
            frame.base as usize + code.map_or(0, |code| code.registers)
        };
        self.frames.last().map_or(0, end).max(self.borrowed_top)
    }

    /// A frame's method, and the position of the instruction that it is at, if it has begun.
    pub(super) fn position_in(&self, frame: Frame) -> (MethodId, Option<usize>) {
        let code = self.classes.methods[frame.method].code.as_ref();
        let origin = || Some(*code?.origins.get(frame.next.checked_sub(1)? as usize)? as usize);
        (frame.method, origin())
    }
}

fn stack_overflow() -> Abrupt {
    Abrupt::Fault("lang/StackOverflowError", None)
}
