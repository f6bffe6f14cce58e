//! Finds the shared temporaries that are cheaper to compute again than to keep.
//!
//! In three-address code, `t = i * 4` is worth computing once. On the JVM the scaling is free, and
//! keeping `i + 1` in a local takes more bytes than adding again. Such a temporary is never stored:
//! each use gets a tree of its own.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::base::side_table;
use crate::ir::quad::{Instr, Operand, Quad};
use crate::ir::{BinaryOp, Constant, LocalId, Role, Symbol, Type, Types, Variable};
use crate::middle::tac::census::{Census, Residences};

/// A temporary that is a named local, plus a constant at most once, times the width of an element.
#[derive(Clone, Copy)]
pub struct Cheap {
    pub defined_at: usize,
    /// The named local.
    pub variable: LocalId,
    adds: bool,
    scales: bool,
}

/// The cheap temporaries whose variable keeps its value up to every use, with no label between.
pub fn find(
    code: &[Quad],
    is_target: &[bool],
    locals: &PrimaryMap<LocalId, Symbol>,
    (residences, census): (&Residences, &Census),
    types: &Types,
) -> SecondaryMap<LocalId, Option<Cheap>> {
    let mut cheap = side_table::<LocalId, Option<Cheap>>(locals.len());
    // Where each local was last written, or read if it is a temporary; 0 is never.
    let mut last_touched = side_table::<LocalId, usize>(locals.len());
    let mut last_label = 0;
    for (at, quad) in code.iter().enumerate() {
        if is_target[at] {
            last_label = at;
        }
        quad.instr.for_each_operand(|operand| {
            let Some(local) =
                operand.local().filter(|&local| locals[local].role == Role::Temporary)
            else {
                return;
            };
            last_touched[local] = at + 1;
            cheap[local].take_if(|cheap| {
                last_label > cheap.defined_at || last_touched[cheap.variable] > cheap.defined_at
            });
        });
        let Some(Variable::Local(result)) = quad.instr.result() else { continue };
        if let Instr::Binary {
            op,
            left: Operand::Variable(left),
            right: Operand::Constant(Constant::Int(constant), ty),
            ..
        } = quad.instr
            && let Some(left) = residences.private(left)
            && locals[result].role == Role::Temporary
            && residences.private(Variable::Local(result)).is_some()
            && (census.count(result).writes, last_touched[result]) == (1, 0)
        {
            let named = Cheap { defined_at: at, variable: left, adds: false, scales: false };
            let operand =
                if locals[left].role == Role::Temporary { cheap[left] } else { Some(named) };
            cheap[result] = operand.and_then(|operand| match op {
                BinaryOp::Add | BinaryOp::Subtract if !operand.adds => {
                    Some(Cheap { defined_at: at, adds: true, ..operand })
                }
                BinaryOp::Multiply
                    if constant == 1 && !operand.scales && matches!(types[ty], Type::Offset(_)) =>
                {
                    Some(Cheap { defined_at: at, scales: true, ..operand })
                }
                _ => None,
            });
        }
        last_touched[result] = at + 1;
    }
    cheap
}
