//! Rewrites whatever exceeds a limit of the JVM, as postfix code, so that every route and the
//! library gain from it. An ordinary function comes through unchanged.

mod data;
mod locals;
mod shared;
mod size;
mod split;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use size::{DataTable, Sizes};

use super::{AssemblerOptions, HUGE_METHOD};
use crate::base::map_in_parallel;
use crate::flow::FlowGraph;
use crate::ir::postfix::{Linkage, Module, PostfixFunction};
use crate::ir::{FunctionId, TextId};
use crate::middle::postfix::stack::StackEffects;

/// Well within the 65,535 bytes of a method, so that one constant pool holds all that it names.
const LARGEST_METHOD: usize = 48_000;

pub const LARGEST_WHOLE: usize = 32_000;

/// Rewrites whatever exceeds a limit of the JVM, and lists the functions that it may have changed
/// or added. Assembling does this too, and a second time changes nothing.
pub fn fit_limits(module: &mut Module, options: &AssemblerOptions) -> Vec<FunctionId> {
    let limits = Limits::of(module, options);
    let mut changed = locals::pass_extra_parameters_in_arrays(module, &limits.crowded);
    let Module { functions, data, texts, .. } = module;
    let defined = functions.iter_mut().filter(|(_, function)| !function.code.is_empty());
    let inspect = |(id, function)| limits.may_be_too_big(id, function, data, texts).then_some(id);
    let mut big: Vec<_> =
        map_in_parallel(defined.collect(), inspect).into_iter().flatten().collect();
    if big.is_empty() {
        return changed;
    }

    let known = module.functions.len();
    changed.extend(&big);
    data::shorten(module, &big);
    big.extend(module.functions.keys().skip(known));
    let effects = StackEffects::of(module);
    for id in big {
        let limit = limits.bytes_of(id);
        drop_dead_code(&mut module.functions[id]);
        if !module.functions[id].stays_as_written
            && !size::fits(&module.functions[id], module, &effects, limit)
        {
            split::split(module, id, &effects, limit);
        }
    }
    changed.extend(module.functions.keys().skip(known));
    changed
}

/// Whether a function that may not be split is small enough. No instruction pushes more than two
/// slots for each byte, so its stack is within the JVM's limit too.
pub fn fits_whole(function: &PostfixFunction, module: &Module) -> bool {
    !Sizes::new(function, &module.data, LARGEST_WHOLE).may_exceed_limit()
}

fn drop_dead_code(function: &mut PostfixFunction) {
    let is_unreachable = FlowGraph::of(function).unreachable();
    function.rewrite(|function, at, it| function.code.extend((!is_unreachable[at]).then_some(it)));
}

/// Tells which functions of a module need rewriting.
pub struct Limits {
    threshold: usize,
    initializer: Option<FunctionId>,
    was_split: SecondaryMap<FunctionId, bool>,
    /// The functions with more parameters than a method can take, in order.
    crowded: Vec<FunctionId>,
    /// Whether the module has any data, or a long text.
    has_bulk: bool,
}

impl Limits {
    pub fn of(module: &Module, options: &AssemblerOptions) -> Limits {
        let (mut was_split, mut crowded) = (SecondaryMap::new(), Vec::new());
        for (id, function) in module.functions.iter() {
            if let Linkage::PieceOf(whole) = function.linkage {
                (was_split[id], was_split[whole]) = (true, true);
            }
            crowded.extend(locals::is_crowded(function).then_some(id));
        }
        let has_long_text = module.texts.values().any(|text| text.len() > data::CHUNK);
        Limits {
            threshold: options.split_threshold.min(LARGEST_METHOD),
            initializer: module.initializer,
            was_split,
            crowded,
            has_bulk: !module.data.is_empty() || has_long_text,
        }
    }

    /// If it has, both the function and its callers must be rewritten.
    pub fn has_extra_parameters(&self, function: FunctionId) -> bool {
        self.crowded.binary_search(&function).is_ok()
    }

    /// Whether a function has long data, or may not fit in one method, even without the unused
    /// locals that this takes from it.
    pub fn may_be_too_big(
        &self,
        id: FunctionId,
        function: &mut PostfixFunction,
        data: &DataTable,
        texts: &PrimaryMap<TextId, Vec<u8>>,
    ) -> bool {
        locals::drop_unused(function);
        if size::is_plainly_small(function, self.bytes_of(id), self.has_bulk) {
            return false;
        }
        let is_long = data::long_test(data, texts, Some(id) == self.initializer);
        function.code.iter().any(|instr| is_long(instr.op))
            || Sizes::new(function, data, self.bytes_of(id)).may_exceed_limit()
    }

    /// How many bytes a function's method may have.
    fn bytes_of(&self, function: FunctionId) -> usize {
        if self.was_split[function] {
            // A piece may exceed a tiny threshold, and splitting it again would not help.
            self.threshold.max(HUGE_METHOD)
        } else if Some(function) == self.initializer {
            // It runs once, and its arrays are constants to HotSpot only while it is whole.
            self.threshold.max((4 * self.threshold).min(4 * HUGE_METHOD))
        } else {
            self.threshold
        }
    }
}
