//! Takes the support globals that no method uses out of the initializer.

use super::survey::{AllUses, needed_globals, reachable};
use super::uses::Uses;
use crate::ir::Variable;
use crate::ir::postfix::{Module, Op};
use crate::middle::postfix::stack::StackEffects;

/// Removes each statement that only gives such globals their storage or their starting values. A
/// statement ends where the stack is empty. An initializer that is left with nothing to do goes too.
pub fn trim(module: &mut Module, uses: &mut AllUses, effects: &StackEffects) {
    let Some(id) = module.initializer else { return };
    let mut others = reachable(module, uses);
    others.retain(|&function| function != id);
    let is_needed = needed_globals(module, &others, uses);

    let initializer = &mut module.functions[id];
    let mut is_kept = Vec::with_capacity(initializer.code.len());
    let (mut depth, mut stores, mut stores_needed) = (0, false, false);
    for (at, instr) in initializer.code.iter().enumerate() {
        if let Op::Store(Variable::Global(global)) = instr.op {
            stores = true;
            stores_needed |= is_needed[global];
        }
        let effect = effects.effect(instr.op, initializer);
        depth = depth + effect.results() - effect.pops;
        if depth == 0 {
            is_kept.resize(at + 1, stores_needed || !stores);
            (stores, stores_needed) = (false, false);
        }
    }
    initializer.rewrite(|function, at, instr| function.code.extend(is_kept[at].then_some(instr)));
    module.initializer = (initializer.code.len() > 1).then_some(id);
    uses[id] = Uses::of(&module.functions[id], module);
}
