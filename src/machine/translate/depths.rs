//! How deep the operand stack is before each instruction.

use crate::classfile::descriptor::{self, FieldType};
use crate::classfile::model::{Code, Instruction, Operand};
use crate::classfile::opcode::*;

/// An instruction that control never reaches has no depth. Code has none at all if its stack runs
/// empty, if two paths disagree, or if it has no end.
pub fn of(code: &Code) -> Option<Vec<Option<usize>>> {
    let mut depths = vec![None; code.instructions.len()];
    let mut pending = Vec::from_iter(code.handlers.iter().map(|handler| (handler.target, 1_usize)));
    pending.push((0, 0));
    while let Some((at, depth)) = pending.pop() {
        match depths.get_mut(at)?.replace(depth) {
            Some(known) if known == depth => continue,
            Some(_) => return None,
            None => {}
        }
        let instruction = &code.instructions[at];
        let (takes, gives) = effect(instruction.opcode, &instruction.operand);
        let after = depth.checked_sub(takes)? + gives;
        pending.extend(instruction.operand.targets().map(|target| (target, after)));
        match instruction {
            Instruction { opcode: JSR | JSR_W, .. } => pending.push((at + 1, depth)),
            _ if instruction.opcode.falls_through() => pending.push((at + 1, after)),
            _ => {}
        }
    }
    Some(depths)
}

/// How many slots an instruction takes, and how many it gives.
pub fn effect(opcode: Opcode, operand: &Operand) -> (usize, usize) {
    let (takes, gives) = (slots(opcode.effect().0), slots(opcode.effect().1));
    match operand {
        Operand::Dimensions(_, count) => (usize::from(*count), gives),
        Operand::Member(member) | Operand::CallSite(member, _) => {
            let value = descriptor::result(&member.descriptor).map_or(0, FieldType::slots);
            match opcode {
                PUTSTATIC | PUTFIELD => (takes + value, 0),
                _ => (takes + descriptor::parameter_slots(&member.descriptor), value),
            }
        }
        _ => (takes, gives),
    }
}
