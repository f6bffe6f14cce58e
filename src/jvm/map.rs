//! Where each postfix instruction went.

use std::ops::Range;

use cranelift_entity::SecondaryMap;

use crate::program::FunctionId;

#[derive(Clone, Debug, Default)]
pub struct CodeMap {
    /// By function and position in the module as it was given. Dead code has no placement.
    pub placements: SecondaryMap<FunctionId, Vec<Option<Placement>>>,
    /// By function of the lowered module, which keeps the given ids and may add more. A routine
    /// that nothing calls has no method.
    pub methods: SecondaryMap<FunctionId, Option<Method>>,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub class: String,
    pub name: String,
    pub descriptor: String,
    /// The JVM instructions ahead of the first postfix instruction, which run once for each call.
    pub prologue: u32,
}

#[derive(Clone, Debug)]
pub struct Placement {
    /// The instruction's own function, or a piece of it.
    pub method: FunctionId,
    /// Empty for an instruction that needs no bytecode.
    pub bytes: Range<u32>,
    /// How many JVM instructions run each time that it does.
    pub instructions: u32,
    /// What the target of a `Goto` or an `If` became, unless control just falls through to it.
    pub jump: Option<Jump>,
}

#[derive(Clone, Copy, Debug)]
pub struct Jump {
    /// The address of the branch instruction.
    pub address: u32,
    /// From there to the target.
    pub offset: i32,
}
