//! Which variables and fields have their address taken.
//!
//! Such a variable can be read or changed by code that does not name it. So the generator of
//! quadruples and the optimiser treat it as memory, and on the JVM it moves into an array.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;

use super::quad::{Instr, MemoryPlace, Operand, Quad};
use super::tree::{ExprId, ExprKind};
use super::{Body, FieldId, Function, LocalId, Program, Symbol, Tree, Types, Variable};

/// What the code of one function takes the address of. `&a[i].f` counts for both `a` and `f`.
#[derive(Default)]
pub struct AddressesTaken {
    pub variables: FxHashSet<Variable>,
    pub fields: FxHashSet<FieldId>,
}

impl AddressesTaken {
    pub fn in_function(function: &Function, program: &Program) -> AddressesTaken {
        let Body::Quads(code) = &function.body else {
            return AddressesTaken::in_trees(function.trees(), &program.types);
        };
        let is_aggregate = |it| program.types.is_aggregate(program.symbol(function, it).ty);
        AddressesTaken::in_quads(code, is_aggregate)
    }

    pub fn in_trees<'a>(trees: impl IntoIterator<Item = &'a Tree>, types: &Types) -> Self {
        let mut taken = AddressesTaken::default();
        for tree in trees {
            for expr in tree.exprs.values() {
                let ExprKind::AddressOf(place) = expr.kind else { continue };
                taken.variables.extend(tree.variable_holding(place, types));
                if let ExprKind::Field { field, .. } = tree[place].kind {
                    taken.fields.insert(field);
                }
            }
        }
        taken
    }

    pub fn in_quads(code: &[Quad], is_aggregate: impl Fn(Variable) -> bool) -> AddressesTaken {
        let mut taken = AddressesTaken::default();
        for quad in code {
            if let Instr::AddressOfVariable { of, .. } = quad.instr {
                taken.variables.insert(of);
            } else if let Instr::Address { of, .. } = quad.instr {
                taken.variables.extend(of.base().filter(|&base| is_aggregate(base)));
                if let MemoryPlace::Field { field, .. } = of {
                    taken.fields.insert(field);
                }
            }
        }
        taken
    }

    /// Whether a local may change without being named: an array, a record, or one whose address is
    /// taken.
    #[inline]
    pub fn is_in_memory(
        &self,
        local: LocalId,
        locals: &PrimaryMap<LocalId, Symbol>,
        types: &Types,
    ) -> bool {
        types.is_aggregate(locals[local].ty) || self.variables.contains(&Variable::Local(local))
    }
}

impl Tree {
    /// The variable that a place is, or is a part of, unless a pointer leads to the place.
    pub fn variable_holding(&self, mut place: ExprId, types: &Types) -> Option<Variable> {
        loop {
            match self[place].kind {
                ExprKind::Variable(variable) => return Some(variable),
                ExprKind::Field { record, .. } => place = record,
                ExprKind::Index { array, .. } if types.is_array(self[array].ty) => place = array,
                _ => return None,
            }
        }
    }
}

impl MemoryPlace {
    /// The array, record or pointer variable that it starts from.
    pub fn base(self) -> Option<Variable> {
        let (MemoryPlace::Indexed { base, .. }
        | MemoryPlace::Field { base, .. }
        | MemoryPlace::Indirect(base)) = self;
        if let Operand::Variable(variable) = base { Some(variable) } else { None }
    }
}
