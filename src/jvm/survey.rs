//! What follows from the call graph of the whole module: which functions and globals are emitted.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::uses::Uses;
use crate::ir::postfix::{Linkage, Module};
use crate::ir::{FunctionId, GlobalId};

pub type AllUses = SecondaryMap<FunctionId, Uses>;

pub struct Survey {
    /// The globals that become fields, in order.
    pub fields: Vec<GlobalId>,
    /// Whether a function may run at any depth of calls: it recurses, or one that does calls it.
    pub runs_deep: SecondaryMap<FunctionId, bool>,
    /// Whether a global is declared final, and the initializer is still the only one to store it.
    pub is_final: SecondaryMap<GlobalId, bool>,
}

impl Survey {
    pub fn of(module: &Module, emitted: &[FunctionId], uses: &AllUses) -> Survey {
        let mut is_final = SecondaryMap::new();
        module.globals.iter().for_each(|(id, global)| is_final[id] = global.is_final);
        for &function in emitted.iter().filter(|&&function| Some(function) != module.initializer) {
            uses[function].stored_finals.iter().for_each(|&it| is_final[it] = false);
        }
        let is_needed = needed_globals(module, emitted, uses);
        Survey {
            fields: module.globals.keys().filter(|&global| is_needed[global]).collect(),
            runs_deep: runs_deep(emitted, uses),
            is_final,
        }
    }
}

/// The functions that become methods, in order.
pub fn reachable(module: &Module, uses: &AllUses) -> Vec<FunctionId> {
    let functions = &module.functions;
    let public = functions.keys().filter(|&it| functions[it].linkage == Linkage::Public);
    let mut pending: Vec<_> = public.chain(module.initializer).chain(module.entry).collect();
    let mut is_reached = vec![false; functions.len()];
    while let Some(function) = pending.pop() {
        if !std::mem::replace(&mut is_reached[function.index()], true) {
            pending.extend(&uses[function].callees);
        }
    }
    functions.keys().filter(|function| is_reached[function.index()]).collect()
}

/// Whether each global is the user's, or else named by one of these functions.
pub fn needed_globals(
    module: &Module,
    functions: &[FunctionId],
    uses: &AllUses,
) -> SecondaryMap<GlobalId, bool> {
    let mut is_needed = SecondaryMap::new();
    module.globals.iter().for_each(|(id, global)| is_needed[id] = !global.is_support);
    for &global in functions.iter().flat_map(|&function| &uses[function].support_globals) {
        is_needed[global] = true;
    }
    is_needed
}

/// Removes each function that no remaining function calls, until none is left to remove. Those that
/// remain are recursive, or are called by one that is.
fn runs_deep(emitted: &[FunctionId], uses: &AllUses) -> SecondaryMap<FunctionId, bool> {
    let mut calls_to = SecondaryMap::<FunctionId, u32>::new();
    for &callee in emitted.iter().flat_map(|&caller| &uses[caller].callees) {
        calls_to[callee] += 1;
    }
    let mut runs_deep = SecondaryMap::with_default(true);
    let mut pending: Vec<_> = emitted.iter().copied().filter(|&it| calls_to[it] == 0).collect();
    while let Some(function) = pending.pop() {
        runs_deep[function] = false;
        for &callee in &uses[function].callees {
            calls_to[callee] -= 1;
            pending.extend((calls_to[callee] == 0).then_some(callee));
        }
    }
    runs_deep
}
