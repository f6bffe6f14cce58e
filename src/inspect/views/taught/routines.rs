//! Optimised three-address text, with its author's instructions in place of calls of the runtime.
//!
//! The optimiser works on the code that runs, in which `print x` and the course IR's `*p := x` are
//! calls. A call still has the span of the instruction that it came from.

use rustc_hash::FxHashMap;

use crate::base::source::Span;
use crate::ir::quad::{Instr, MemoryPlace, Operand, Quad};
use crate::ir::showing::Words;
use crate::ir::{Body, Constant, Function, FunctionId, Program, Variable};

pub struct Routines {
    /// The word of the instruction at each span, and how many operands it has.
    written: FxHashMap<Span, (FunctionId, usize)>,
    /// The word `DEC`, if the text has it.
    dec: Option<FunctionId>,
}

impl Routines {
    /// Adds the words of a text's `listing` to `program`, which is its typed code.
    pub fn of(listing: &Program, program: &mut Program) -> Routines {
        let (mut words, mut written) = (Words::default(), FxHashMap::default());
        for quad in listing.functions.values().flat_map(Function::quads) {
            let (id, count) = match quad.instr {
                Instr::Command { word, ref operands, .. } => (word, operands.len()),
                Instr::Call { function, arguments, .. } => (function, arguments as usize),
                _ => continue,
            };
            let word = &listing.functions[id];
            if !word.is_users() && !is_routine(word) {
                written.insert(quad.span, (words.get(&word.name, program), count));
            }
        }
        let has_dec = listing.functions.values().any(|it| it.name == "DEC");
        Routines { written, dec: has_dec.then(|| words.get("DEC", program)) }
    }

    /// What an instruction has become is `None`, but for its last call.
    pub fn fold(&self, code: &mut [Option<Quad>], program: &Program) {
        // The instruction that is being gathered: its start, its span and its operands.
        let (mut start, mut current, mut operands) = (0, Span::NONE, Vec::new());
        for at in 0..code.len() {
            let Some(Quad { ref instr, span }) = code[at] else { continue };
            if span != current {
                (start, current, operands) = (at, span, Vec::new());
            }
            match *instr {
                Instr::Param(operand) => {
                    operands.push(operand);
                    continue;
                }
                Instr::Call { result, function, .. }
                    if is_routine(&program.functions[function]) =>
                {
                    let name = program.functions[function].name.as_str();
                    // A line is printed by several calls.
                    if name.starts_with("print") && !name.ends_with("line") {
                        continue;
                    }
                    let instr = self.instruction(program, function, result, &operands, span);
                    if instr.is_some() || name == "leave_frame" {
                        code[start..at].fill(None);
                        code[at] = instr.map(|instr| Quad { instr, span });
                    }
                }
                _ => {}
            }
            (start, operands) = (at + 1, Vec::new());
        }
    }

    fn instruction(
        &self,
        program: &Program,
        routine: FunctionId,
        result: Option<Variable>,
        passed: &[Operand],
        span: Span,
    ) -> Option<Instr> {
        let (word, operands) = match (program.functions[routine].name.as_str(), result, passed) {
            ("load_word", Some(result), &[address]) => {
                return Some(Instr::Load { result, from: MemoryPlace::Indirect(address) });
            }
            ("store_word", _, &[address, value]) => {
                return Some(Instr::Store { to: MemoryPlace::Indirect(address), value });
            }
            // All the blocks of a function are reserved at once.
            ("enter_frame", ..) => (self.dec.unwrap_or(routine), passed.into()),
            _ => self.command(span, passed)?,
        };
        Some(Instr::Command { result, word, operands })
    }

    /// The word that is written at `span`, if `passed` are its operands and the spaces between
    /// them.
    fn command(&self, span: Span, passed: &[Operand]) -> Option<(FunctionId, Box<[Operand]>)> {
        let (word, count) = *self.written.get(&span)?;
        let is_space = |it: &Operand| matches!(it, Operand::Constant(Constant::Int(32), _));
        let is_spaced = passed.len() > count && passed.iter().skip(1).step_by(2).all(is_space);
        let operands: Box<[_]> =
            passed.iter().copied().step_by(1 + usize::from(is_spaced)).collect();
        (operands.len() == count).then_some((word, operands))
    }
}

fn is_routine(function: &Function) -> bool {
    !function.is_users() && !matches!(function.body, Body::Missing)
}
