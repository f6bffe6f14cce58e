//! The inner loop. It runs what needs no help: arithmetic, jumps, arrays, fields, and calls of static
//! methods that have run before.

use super::Machine;
use super::calls::Frame;
use super::classes::{ClassId, Classes, MethodId};
use super::heap::Body;
use super::quad::*;
use super::stop::{Abrupt, Outcome};
use super::value::{Reference, Slot, Value};
use crate::classfile::opcode::*;

impl Machine {
    /// Runs up to a quadruple that needs more, and gives it. It gives nothing if it has paused, which
    /// it does at the first jump or call once `pause_at` instructions have been executed. The frames
    /// below `floor` belong to a caller in the library, so it leaves the return to those undone.
    pub(super) fn execute(&mut self, pause_at: u64, floor: usize) -> Outcome<Option<Quad>> {
        let Machine { stack, frames, heap, classes, setup, .. } = self;
        let Classes { classes, methods, statics, .. } = classes;
        let (mut executed, mut frame) = (self.executed, frames.pop().expect("a method is running"));
        let mut next = frame.next as usize;
        let outcome = 'calls: loop {
            let code = methods[frame.method].code.as_ref().expect("a frame's method is translated");
            let quads = &code.quads[..];
            let base = frame.base as usize;
            let room = stack.len();
            let registers: &mut [Slot; WINDOW] =
                stack[base..].first_chunk_mut().expect("a call makes room for its window");
            loop {
                let Some(quad) = quads.get(next) else {
                    break 'calls Err(Abrupt::invalid("`ret` was given no return address"));
                };
                next += 1;
                executed += u64::from(quad.weight);

                macro_rules! get {
                    ($operand:ident: $type:ty) => {
                        <$type>::of(registers[usize::from(quad.$operand)])
                    };
                }
                macro_rules! give {
                    ($value:expr) => {
                        registers[usize::from(quad.result)] = $value.slot()
                    };
                }
                // Computes the result from the left operand, or from both.
                macro_rules! compute {
                    (|$a:ident: $left:ty $(, $b:ident: $right:ty)?| $value:expr) => {{
                        let $a = get!(left: $left);
                        $(let $b = get!(right: $right);)?
                        give!($value)
                    }};
                }
                macro_rules! divide {
                    ($type:ty, $operation:ident) => {
                        match get!(right: $type) {
                            0 => break 'calls Err(Abrupt::division_by_zero()),
                            divisor => give!(get!(left: $type).$operation(divisor)),
                        }
                    };
                }
                macro_rules! go_to {
                    ($target:expr) => {{
                        next = $target as usize;
                        if executed >= pause_at {
                            break 'calls Ok(None);
                        }
                    }};
                }
                macro_rules! branch {
                    ($relation:tt $right:expr) => {
                        if get!(left: i32) $relation $right {
                            go_to!(quad.link)
                        }
                    };
                }
                // Does something to the element or the field that the left operand has at an index.
                macro_rules! at {
                    ($index:expr, $($kind:ident)|+, |$element:ident| $action:expr) => {{
                        let (object, index) = (get!(left: Reference), $index);
                        if let Some($(Body::$kind(elements))|+) = heap.body_mut(object)
                            && let Some($element) = elements.get_mut(index as u32 as usize)
                        {
                            $action
                        } else {
                            break 'calls Err(out_of_reach(heap.body(object), index as i32));
                        }
                    }};
                }
                macro_rules! element {
                    ($($kind:ident)|+, |$element:ident| $action:expr) => {
                        at!(get!(right: i32), $($kind)|+, |$element| $action)
                    };
                }

                match quad.opcode {
                    NOP => {}
                    COPY => compute!(|a: Slot| a),
                    SET => give!(quad.constant),
                    ADD_CONSTANT => compute!(|a: i32| a.wrapping_add(quad.constant as i32)),

                    IADD => compute!(|a: i32, b: i32| a.wrapping_add(b)),
                    ISUB => compute!(|a: i32, b: i32| a.wrapping_sub(b)),
                    IMUL => compute!(|a: i32, b: i32| a.wrapping_mul(b)),
                    IDIV => divide!(i32, wrapping_div),
                    IREM => divide!(i32, wrapping_rem),
                    INEG => compute!(|a: i32| a.wrapping_neg()),
                    ISHL => compute!(|a: i32, b: i32| a << (b & 31)),
                    ISHR => compute!(|a: i32, b: i32| a >> (b & 31)),
                    IUSHR => compute!(|a: i32, b: i32| (a as u32 >> (b & 31)) as i32),
                    IAND | LAND => compute!(|a: Slot, b: Slot| a & b),
                    IOR | LOR => compute!(|a: Slot, b: Slot| a | b),
                    IXOR | LXOR => compute!(|a: Slot, b: Slot| a ^ b),

                    LADD => compute!(|a: i64, b: i64| a.wrapping_add(b)),
                    LSUB => compute!(|a: i64, b: i64| a.wrapping_sub(b)),
                    LMUL => compute!(|a: i64, b: i64| a.wrapping_mul(b)),
                    LDIV => divide!(i64, wrapping_div),
                    LREM => divide!(i64, wrapping_rem),
                    LNEG => compute!(|a: i64| a.wrapping_neg()),
                    LSHL => compute!(|a: i64, b: i32| a << (b & 63)),
                    LSHR => compute!(|a: i64, b: i32| a >> (b & 63)),
                    LUSHR => compute!(|a: Slot, b: i32| a >> (b & 63)),

                    FADD => compute!(|a: f32, b: f32| a + b),
                    FSUB => compute!(|a: f32, b: f32| a - b),
                    FMUL => compute!(|a: f32, b: f32| a * b),
                    FDIV => compute!(|a: f32, b: f32| a / b),
                    FREM => compute!(|a: f32, b: f32| a % b),
                    FNEG => compute!(|a: f32| -a),
                    DADD => compute!(|a: f64, b: f64| a + b),
                    DSUB => compute!(|a: f64, b: f64| a - b),
                    DMUL => compute!(|a: f64, b: f64| a * b),
                    DDIV => compute!(|a: f64, b: f64| a / b),
                    DREM => compute!(|a: f64, b: f64| a % b),
                    DNEG => compute!(|a: f64| -a),

                    // Rust's `as` saturates and turns NaN into 0, just as Java's casts do.
                    I2L => compute!(|a: i32| i64::from(a)),
                    I2F => compute!(|a: i32| a as f32),
                    I2D => compute!(|a: i32| f64::from(a)),
                    L2I => compute!(|a: i64| a as i32),
                    L2F => compute!(|a: i64| a as f32),
                    L2D => compute!(|a: i64| a as f64),
                    F2I => compute!(|a: f32| a as i32),
                    F2L => compute!(|a: f32| a as i64),
                    F2D => compute!(|a: f32| f64::from(a)),
                    D2I => compute!(|a: f64| a as i32),
                    D2L => compute!(|a: f64| a as i64),
                    D2F => compute!(|a: f64| a as f32),
                    I2B => compute!(|a: i32| i32::from(a as i8)),
                    I2C => compute!(|a: i32| i32::from(a as u16)),
                    I2S => compute!(|a: i32| i32::from(a as i16)),

                    LCMP => compute!(|a: i64, b: i64| a.cmp(&b) as i32),
                    FCMPL => {
                        compute!(|a: f32, b: f32| a.partial_cmp(&b).map_or(-1, |it| it as i32))
                    }
                    FCMPG => compute!(|a: f32, b: f32| a.partial_cmp(&b).map_or(1, |it| it as i32)),
                    DCMPL => {
                        compute!(|a: f64, b: f64| a.partial_cmp(&b).map_or(-1, |it| it as i32))
                    }
                    DCMPG => compute!(|a: f64, b: f64| a.partial_cmp(&b).map_or(1, |it| it as i32)),

                    IFEQ => branch!(== quad.constant as i32),
                    IFNE => branch!(!= quad.constant as i32),
                    IFLT => branch!(< quad.constant as i32),
                    IFGE => branch!(>= quad.constant as i32),
                    IFGT => branch!(> quad.constant as i32),
                    IFLE => branch!(<= quad.constant as i32),
                    IF_ICMPEQ => branch!(== get!(right: i32)),
                    IF_ICMPNE => branch!(!= get!(right: i32)),
                    IF_ICMPLT => branch!(< get!(right: i32)),
                    IF_ICMPGE => branch!(>= get!(right: i32)),
                    IF_ICMPGT => branch!(> get!(right: i32)),
                    IF_ICMPLE => branch!(<= get!(right: i32)),
                    GOTO => go_to!(quad.link),
                    LOOKUPSWITCH => {
                        go_to!(code.switches[quad.link as usize].target(get!(left: i32)))
                    }
                    JSR => {
                        give!(next as Slot);
                        go_to!(quad.link)
                    }
                    RET => go_to!(get!(left: Slot)),

                    IALOAD | FALOAD => element!(Words, |it| give!(Slot::from(*it))),
                    LALOAD | DALOAD => element!(Longs, |it| give!(*it)),
                    AALOAD => element!(Slots, |it| give!(*it)),
                    BALOAD => element!(Bytes | Booleans, |it| give!(i32::from(*it as i8))),
                    CALOAD => element!(Shorts, |it| give!(i32::from(*it))),
                    SALOAD => element!(Shorts, |it| give!(i32::from(*it as i16))),
                    IASTORE | FASTORE => element!(Words, |it| *it = get!(result: Slot) as u32),
                    LASTORE | DASTORE => element!(Longs, |it| *it = get!(result: Slot)),
                    CASTORE | SASTORE => element!(Shorts, |it| *it = get!(result: Slot) as u16),
                    BASTORE if matches!(heap.body(get!(left: Reference)), Body::Booleans(_)) => {
                        element!(Booleans, |it| *it = get!(result: Slot) as u8 & 1)
                    }
                    BASTORE => element!(Bytes, |it| *it = get!(result: Slot) as u8),
                    ARRAYLENGTH => match heap.body(get!(left: Reference)).length() {
                        Some(length) => give!(length as i32),
                        None => break 'calls Err(Abrupt::null_pointer()),
                    },

                    GETFIELD => at!(quad.link, Slots, |it| give!(*it)),
                    PUTFIELD => at!(quad.link, Slots, |it| *it = get!(right: Slot)),
                    GETSTATIC => give!(statics[quad.link as usize]),
                    PUTSTATIC => statics[quad.link as usize] = get!(left: Slot),
                    INITIALIZE if classes[ClassId::from_u32(quad.link)].is_initialized => {}

                    INVOKESTATIC
                        if methods[MethodId::from_u32(quad.link)].code.is_some()
                            && base + usize::from(quad.left) + WINDOW <= room
                            && frames.len() < setup.limits.depth
                            && executed < pause_at =>
                    {
                        frames.push(Frame { next: next as u32, ..frame });
                        (frame, next) = (frame.callee(MethodId::from_u32(quad.link), quad), 0);
                        continue 'calls;
                    }
                    IRETURN | LRETURN | FRETURN | DRETURN | ARETURN | RETURN
                        if frames.len() > floor =>
                    {
                        if quad.opcode != RETURN {
                            stack[frame.result as usize] = get!(left: Slot);
                        }
                        frame = frames.pop().expect("there are more than `floor`");
                        next = frame.next as usize;
                        continue 'calls;
                    }
                    _ => break 'calls Ok(Some(*quad)),
                }
            }
        };
        frames.push(Frame { next: next as u32, ..frame });
        self.executed = executed;
        outcome
    }
}

/// The exception for an element that an array does not have.
#[cold]
pub(super) fn out_of_reach(array: &Body, index: i32) -> Abrupt {
    match array.length() {
        Some(length) => Abrupt::bad_index("lang/ArrayIndexOutOfBoundsException", index, length),
        None => Abrupt::null_pointer(),
    }
}
