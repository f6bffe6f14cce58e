//! Spells a decoded instruction: its mnemonic and its operands.

use super::JvmInstruction;
use super::pool::PoolSpeller;
use crate::classfile::descriptor::Primitive;
use crate::classfile::opcode::Layout;
use crate::classfile::read::{Instruction, Operands};

pub fn spell(instruction: &Instruction, offset: usize, pool: &PoolSpeller) -> JvmInstruction {
    let suffix = if instruction.is_wide { "_w" } else { "" };
    let targets = match instruction.operands {
        Operands::Jump(target) => vec![target],
        Operands::Switch { ref cases, default } => {
            cases.iter().map(|&(_, target)| target).chain([default]).collect()
        }
        _ => Vec::new(),
    };
    JvmInstruction {
        offset: offset as u32,
        opcode: instruction.opcode.name() + suffix,
        operands: operands(instruction, pool),
        targets,
        ..JvmInstruction::default()
    }
}

fn operands(instruction: &Instruction, pool: &PoolSpeller) -> String {
    match instruction.operands {
        Operands::None => String::new(),
        Operands::Local(_) if instruction.opcode.layout() != Layout::Local => String::new(),
        Operands::Local(slot) => slot.to_string(),
        Operands::Increment { slot, step } => format!("{slot}, {step}"),
        Operands::Number(value) => value.to_string(),
        Operands::ElementType(number) => Primitive::from_number(number)
            .map_or_else(|| number.to_string(), |element| element.name().to_owned()),
        Operands::Entry(index) => pool.constant(index),
        Operands::Dimensions { class, dimensions } => {
            format!("{}, {dimensions}", pool.class(class))
        }
        Operands::Jump(target) => target.to_string(),
        Operands::Switch { ref cases, default } => {
            let cases = cases.iter().map(|(value, target)| format!("{value}: {target}, "));
            cases.chain([format!("default: {default}")]).collect()
        }
    }
}
