//! Where each postfix instruction went.

use std::ops::Range;

use cranelift_entity::SecondaryMap;

use super::method::AssembledMethod;
use super::names::{JvmNames, MethodName};
use crate::ir::FunctionId;
use crate::ir::postfix::Module;

#[derive(Clone, Debug, Default)]
pub struct CodeMap {
    /// By function and position in the module as it was given. Dead code has no placement.
    pub placements: SecondaryMap<FunctionId, Vec<Option<Placement>>>,
    /// By function of the module after `limits`, which keeps the given ids and may add more. A
    /// routine that nothing calls has no method.
    pub methods: SecondaryMap<FunctionId, Option<PlacedMethod>>,
}

#[derive(Clone, Debug)]
pub struct PlacedMethod {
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
    pub jump: Option<PlacedJump>,
}

#[derive(Clone, Copy, Debug)]
pub struct PlacedJump {
    /// The address of the branch instruction.
    pub address: u32,
    /// From there to the target.
    pub offset: i32,
}

/// Where the instructions of one method went.
#[derive(Clone)]
pub struct Trace {
    /// See [`PlacedMethod::prologue`].
    pub prologue: u32,
    /// Each with the end of its instruction's span.
    pub placements: Vec<(u32, Placement)>,
}

/// Follows instructions through `limits`, which copies their spans wherever they go. The assembler
/// reads only the start of a span, so the end is free to hold a serial number.
pub struct Tracker {
    pub map: CodeMap,
    /// The function and position of the instruction with each serial number.
    origins: Vec<(FunctionId, usize)>,
}

impl Tracker {
    pub fn new(module: &mut Module) -> Tracker {
        let mut tracker = Tracker { map: CodeMap::default(), origins: Vec::new() };
        for (id, function) in module.functions.iter_mut() {
            tracker.map.placements[id] = vec![None; function.code.len()];
            for (at, instr) in function.code.iter_mut().enumerate() {
                instr.span.end = tracker.origins.len() as u32;
                tracker.origins.push((id, at));
            }
        }
        tracker
    }

    /// Notes where the instructions of a function went, once `limits` has rewritten it.
    pub fn record(&mut self, method: &AssembledMethod, class: &str, names: &JvmNames) {
        let (id, Some(trace)) = (method.function, &method.trace) else { return };
        let (MethodName { name, descriptor }, prologue) =
            (names.methods[id].clone(), trace.prologue);
        self.map.methods[id] =
            Some(PlacedMethod { class: class.to_owned(), name, descriptor, prologue });
        for (serial, part) in &trace.placements {
            let Some(&(origin, at)) = self.origins.get(*serial as usize) else { continue };
            match &mut self.map.placements[origin][at] {
                Some(whole) if whole.method == id && whole.bytes.end == part.bytes.start => {
                    whole.bytes.end = part.bytes.end;
                    whole.instructions += part.instructions;
                    whole.jump = whole.jump.or(part.jump);
                }
                place => *place = Some(part.clone()),
            }
        }
    }
}
