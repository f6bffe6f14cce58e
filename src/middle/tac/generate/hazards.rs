//! What each expression may write.
//!
//! Stack code reads `x` in `x + f()` before the call. The quadruple `t2 = x + t1` reads it after.
//! To keep the order, the generator copies a variable that the code in between may change.

use cranelift_entity::PrimaryMap;

use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{AddressesTaken, LocalId, Role, Symbol, Tree, Types, Variable};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Assigned {
    None,
    One(Variable),
    Several,
}

#[derive(Clone, Copy)]
pub struct Writes {
    by_name: Assigned,
    /// Through a pointer, a subscript or a field, or in a call.
    memory: bool,
}

impl Writes {
    pub const NOTHING: Writes = Writes { by_name: Assigned::None, memory: false };

    pub fn and(self, other: Writes) -> Writes {
        let by_name = match (self.by_name, other.by_name) {
            (Assigned::None, only) | (only, Assigned::None) => only,
            (one, another) if one == another => one,
            _ => Assigned::Several,
        };
        Writes { by_name, memory: self.memory || other.memory }
    }
}

pub struct Hazards {
    writes: PrimaryMap<ExprId, Writes>,
    addressed: AddressesTaken,
}

impl Hazards {
    pub fn of(tree: &Tree, types: &Types) -> Hazards {
        let mut hazards = Hazards {
            writes: PrimaryMap::with_capacity(tree.exprs.len()),
            addressed: AddressesTaken::in_trees([tree], types),
        };
        let to_memory = Writes { memory: true, ..Writes::NOTHING };
        for (expr, node) in &tree.exprs {
            let mut writes = match node.kind {
                ExprKind::Call { .. } => to_memory,
                ExprKind::Assign { target, .. } | ExprKind::Update { target, .. } => {
                    match tree[target].kind {
                        ExprKind::Variable(variable) => {
                            Writes { by_name: Assigned::One(variable), memory: false }
                        }
                        _ => to_memory,
                    }
                }
                _ => Writes::NOTHING,
            };
            tree.for_each_operand(expr, |operand| writes = writes.and(hazards.writes[operand]));
            hazards.writes.push(writes);
        }
        hazards
    }

    pub fn writes(&self, expr: ExprId) -> Writes {
        self.writes[expr]
    }

    pub fn may_change(
        &self,
        writes: Writes,
        variable: Variable,
        locals: &PrimaryMap<LocalId, Symbol>,
        types: &Types,
    ) -> bool {
        let is_in_memory = match variable {
            Variable::Local(local) if locals[local].role == Role::Temporary => return false,
            Variable::Local(local) => self.addressed.is_in_memory(local, locals, types),
            Variable::Global(_) | Variable::Captured(_) => true,
        };
        writes.by_name == Assigned::Several
            || writes.by_name == Assigned::One(variable)
            || (writes.memory && is_in_memory)
    }
}
