//! Turns a method's stack code into quadruples, in one pass.
//!
//! The translator keeps an operand stack of its own, which says where each value can be found. A load
//! emits nothing: it only notes the local on that stack, and the instruction that uses the value
//! reads the local itself. A value is copied to its own place, or *settled*, only when it must be:
//! before its local changes, for a call, and where paths meet.

mod depths;
mod members;

use super::Machine;
use super::classes::{ClassId, MethodId};
use super::quad::*;
use super::stop::{Abrupt, Outcome};
use super::value::{Slot, Value};
use crate::classfile::model::{self, Instruction, Operand};
use crate::classfile::opcode::*;

/// A shuffle such as `dup2_x2` makes the stack this much deeper for a moment.
const SCRATCH: usize = 6;

/// Where the value of one slot of the operand stack is.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Register(Register),
    Constant(Slot),
}

struct Translator<'a> {
    machine: &'a mut Machine,
    method: &'a model::Method,
    code: Code,
    stack: Vec<Source>,
    /// Of the instruction that is being translated.
    position: usize,
    /// How many instructions have not been given to a quadruple yet.
    weight: u16,
    /// The place that the latest quadruple has put its result in, if nothing has happened since.
    fresh: Option<Register>,
    /// The quadruples whose `link` is still the position of an instruction.
    jumps: Vec<usize>,
}

impl Machine {
    pub(super) fn translate(&mut self, id: MethodId) -> Outcome<Code> {
        let method = self.classes.methods[id].declared.clone();
        let model::Code { instructions, max_locals, .. } = &method.code;
        if instructions.is_empty() {
            return Err(Abrupt::unsupported(format!("the native method `{}`", method.name)));
        }
        let invalid = || Abrupt::invalid(format!("the code of `{}` does not verify", method.name));
        let depths = depths::of(&method.code).ok_or_else(invalid)?;
        let locals = max_locals.map_or(0, |(slots, _)| slots);
        let registers = locals + depths.iter().flatten().max().unwrap_or(&0) + SCRATCH + 2;
        if registers > WINDOW {
            return Err(Abrupt::unsupported(format!("room for the locals of `{}`", method.name)));
        }
        let mut translator = Translator {
            machine: self,
            method: &method,
            code: Code { first_place: locals as Register, registers, ..Code::default() },
            stack: Vec::new(),
            position: 0,
            weight: 0,
            fresh: None,
            jumps: Vec::new(),
        };
        let mut is_target = vec![false; instructions.len()];
        method.code.targets().for_each(|target| is_target[target] = true);
        let mut starts = vec![0; instructions.len()];
        for (at, instruction) in instructions.iter().enumerate() {
            let Some(depth) = depths[at] else { continue };
            if is_target[at] {
                translator.start_block(depth);
            }
            starts[at] = translator.code.quads.len() as u32;
            (translator.position, translator.weight) = (at, translator.weight.saturating_add(1));
            translator.instruction(instruction);
        }
        Ok(translator.finish(&starts))
    }
}

impl Translator<'_> {
    fn instruction(&mut self, Instruction { opcode: written, operand, .. }: &Instruction) {
        let (opcode, (takes, gives)) = (written.general(), written.effect());
        let quad = Quad::new(opcode);
        match (opcode, operand) {
            _ if let Some(value) = small_constant(opcode) => {
                self.push(Source::Constant(value), gives)
            }
            (IINC, &Operand::Increment(local, step)) => {
                self.settle_readers_of(local);
                let constant = i32::from(step).slot();
                self.emit(Quad { result: local, left: local, constant, ..Quad::new(ADD_CONSTANT) });
            }
            (RET, &Operand::Local(left)) => self.emit_transfer(Quad { left, ..quad }),
            (_, &Operand::Local(local)) if takes.is_empty() => {
                self.push(Source::Register(local), gives);
            }
            (_, &Operand::Local(local)) => self.store(local, takes),
            (JSR, &Operand::Jump(target)) => {
                self.settle_from(0);
                self.jump(Quad { result: self.place(self.stack.len()), ..quad }, target);
            }
            (_, &Operand::Jump(target)) => self.branch(opcode, target),
            (_, Operand::Switch { cases, default }) => {
                let mut cases = Vec::from_iter(cases.iter().map(|&(value, to)| (value, to as u32)));
                cases.sort_unstable();
                let (left, link) = (self.pop("I"), self.code.switches.len() as u32);
                self.code.switches.push(Switch { cases, default: *default as u32 });
                self.emit_transfer(Quad { left, link, ..Quad::new(LOOKUPSWITCH) });
            }
            _ if opcode.place_among(POP, SWAP).is_some() => self.shuffle(takes, gives),
            (IADD | ISUB, _) if let Some(step) = self.pop_constant() => {
                let step = if opcode == IADD { step } else { step.wrapping_neg() };
                self.operation(Quad { constant: step.slot(), ..Quad::new(ADD_CONSTANT) }, "I", "I");
            }
            (IRETURN, _) => {
                self.narrow(self.method.descriptor.rsplit(')').next().unwrap_or_default());
                self.operation(quad, takes, gives);
            }
            (NOP, _) => {}
            (_, Operand::None) => self.operation(quad, takes, gives),
            _ => self.linked(*written, operand),
        }
    }

    /// Gives a quadruple its operands from the stack, and a place for its result. `takes` and `gives`
    /// are letters, as in the table of opcodes.
    fn operation(&mut self, mut quad: Quad, takes: &str, gives: &str) {
        for at in (0..takes.len()).rev() {
            *[&mut quad.left, &mut quad.right, &mut quad.result][at] = self.pop(&takes[at..=at]);
        }
        if gives.is_empty() {
            return self.emit(quad);
        }
        let result = self.place(self.stack.len());
        self.emit(Quad { result, ..quad });
        self.push(Source::Register(result), gives);
        self.fresh = Some(result);
    }

    fn store(&mut self, local: Register, letter: &str) {
        let depth = self.stack.len() - slots(letter);
        let source = self.stack[depth];
        self.stack.truncate(depth);
        self.settle_readers_of(local);
        let is_fresh = self.fresh.take() == Some(self.place(depth));
        match self.code.quads.last_mut() {
            // `t = b + c; a = t` becomes `a = b + c`.
            Some(last) if is_fresh && source == Source::Register(last.result) => {
                last.result = local;
                last.weight = last.weight.saturating_add(std::mem::take(&mut self.weight));
            }
            _ => self.copy(local, source),
        }
    }

    /// A reference is equal to another, or null, if its number is. So ints' tests serve for them too.
    fn branch(&mut self, opcode: Opcode, target: usize) {
        let mut quad = match opcode {
            IF_ACMPEQ => Quad::new(IF_ICMPEQ),
            IF_ACMPNE => Quad::new(IF_ICMPNE),
            IFNULL => Quad::new(IFEQ),
            IFNONNULL => Quad::new(IFNE),
            _ => Quad::new(opcode),
        };
        if let Some(relation) = quad.opcode.place_among(IF_ICMPEQ, IF_ICMPLE) {
            match self.pop_constant() {
                Some(value) => (quad.opcode, quad.constant) = (IFEQ + relation, value.slot()),
                None => quad.right = self.pop("I"),
            }
        }
        if opcode != GOTO {
            quad.left = self.pop("I");
        }
        self.jump(quad, target);
    }

    fn jump(&mut self, quad: Quad, target: usize) {
        self.emit_transfer(Quad { link: target as u32, ..quad });
        self.jumps.push(self.code.quads.len() - 1);
    }

    /// `pop`, `dup`, `swap` and their kin. Each letter is one slot.
    fn shuffle(&mut self, takes: &str, gives: &str) {
        let bottom = self.stack.len() - takes.len();
        let mut taken = self.stack[bottom..].to_vec();
        let index = |letter| takes.find(letter).unwrap_or_default();
        if gives.is_empty() || gives.starts_with(takes) {
            self.stack.truncate(bottom);
            return self.stack.extend(gives.chars().map(|letter| taken[index(letter)]));
        }
        // A value could be moved onto one that is still needed, so all go by way of the top.
        for (at, source) in taken.iter_mut().enumerate() {
            if matches!(*source, Source::Register(it) if it >= self.place(bottom)) {
                let scratch = self.place(bottom + gives.len() + at);
                self.copy(scratch, std::mem::replace(source, Source::Register(scratch)));
            }
        }
        self.stack.truncate(bottom);
        self.stack.extend(gives.chars().map(|letter| taken[index(letter)]));
        self.settle_from(bottom);
    }

    /// Cuts the int on top down to the type of a field or a result, as the JVM does.
    fn narrow(&mut self, descriptor: &str) {
        match descriptor {
            "B" => self.operation(Quad::new(I2B), "I", "I"),
            "C" => self.operation(Quad::new(I2C), "I", "I"),
            "S" => self.operation(Quad::new(I2S), "I", "I"),
            "Z" => {
                self.stack.push(Source::Constant(1));
                self.operation(Quad::new(IAND), "II", "I");
            }
            _ => {}
        }
    }

    /// The register for the slot of the operand stack that has so many below it.
    fn place(&self, depth: usize) -> Register {
        self.code.first_place + depth as Register
    }

    /// A long or a double lies in the first of its two slots. The second is only there to be counted.
    fn push(&mut self, source: Source, letter: &str) {
        self.stack.push(source);
        if slots(letter) == 2 {
            self.stack.push(Source::Register(self.place(self.stack.len())));
        }
    }

    fn pop(&mut self, letter: &str) -> Register {
        let depth = self.stack.len() - slots(letter);
        let register = match self.stack[depth] {
            Source::Register(register) => register,
            Source::Constant(_) => self.settle(depth),
        };
        self.stack.truncate(depth);
        register
    }

    fn pop_constant(&mut self) -> Option<i32> {
        let &Source::Constant(value) = self.stack.last()? else { return None };
        self.stack.pop();
        Some(i32::of(value))
    }

    fn settle(&mut self, depth: usize) -> Register {
        let place = self.place(depth);
        let source = std::mem::replace(&mut self.stack[depth], Source::Register(place));
        self.copy(place, source);
        place
    }

    fn settle_from(&mut self, bottom: usize) {
        (bottom..self.stack.len()).for_each(|depth| _ = self.settle(depth));
    }

    fn settle_readers_of(&mut self, local: Register) {
        for depth in 0..self.stack.len() {
            if self.stack[depth] == Source::Register(local) {
                self.settle(depth);
            }
        }
    }

    fn copy(&mut self, result: Register, source: Source) {
        match source {
            Source::Register(left) if left == result => {}
            Source::Register(left) => self.emit(Quad { result, left, ..Quad::new(COPY) }),
            Source::Constant(constant) => self.emit(Quad { result, constant, ..Quad::new(SET) }),
        }
    }

    fn emit(&mut self, quad: Quad) {
        self.code.quads.push(Quad { weight: std::mem::take(&mut self.weight), ..quad });
        self.code.origins.push(self.position as u32);
        self.fresh = None;
    }

    /// Wherever a jump leads, each value is expected in its own place.
    fn emit_transfer(&mut self, quad: Quad) {
        self.settle_from(0);
        self.emit(quad);
    }

    fn start_block(&mut self, depth: usize) {
        self.settle_from(0);
        if self.weight > 0 {
            self.emit(Quad::new(NOP));
        }
        self.stack = (0..depth).map(|depth| Source::Register(self.place(depth))).collect();
        self.fresh = None;
    }

    /// Backpatches the jumps. `starts` has the first quadruple of each instruction.
    fn finish(mut self, starts: &[u32]) -> Code {
        let patch = |target: &mut u32| *target = starts[*target as usize];
        self.jumps.iter().for_each(|&jump| patch(&mut self.code.quads[jump].link));
        for Switch { cases, default } in &mut self.code.switches {
            cases.iter_mut().map(|case| &mut case.1).chain([default]).for_each(patch);
        }
        for model::Handler { covers, target, class, .. } in &self.method.code.handlers {
            let class = class.as_ref().map(|name| self.machine.classes.load(name));
            // No exception is of a class that cannot be loaded.
            let Ok(class) = class.unwrap_or(Ok(ClassId::OBJECT)) else { continue };
            let (covers, target) = (covers.clone(), starts[*target]);
            self.code.handlers.push(Handler { covers, class, target });
        }
        self.code
    }
}

/// The value that `aconst_null`, `iconst_2` or the like pushes.
fn small_constant(opcode: Opcode) -> Option<Slot> {
    let place = |first, last| opcode.place_among(first, last);
    Some(match opcode {
        ACONST_NULL => 0,
        _ if let Some(place) = place(ICONST_M1, ICONST_5) => (i32::from(place) - 1).slot(),
        _ if let Some(place) = place(LCONST_0, LCONST_1) => i64::from(place).slot(),
        _ if let Some(place) = place(FCONST_0, FCONST_2) => f32::from(place).slot(),
        _ => f64::from(place(DCONST_0, DCONST_1)?).slot(),
    })
}
