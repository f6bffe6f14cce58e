//! What one function refers to. This is all that the [survey](super::survey) needs of its code.

use super::near;
use super::symbol::Symbol;
use crate::base::source::Span;
use crate::ir::postfix::{Module, Op, PostfixFunction, PostfixInstr};
use crate::ir::{Constant, FunctionId, GlobalId, Variable};

#[derive(Clone, Default)]
pub struct Uses {
    pub callees: Vec<FunctionId>,
    /// Each load of a constant that `ldc` might load.
    pub constants: Vec<Symbol>,
    pub support_globals: Vec<GlobalId>,
    pub stored_finals: Vec<GlobalId>,
    /// The least and the greatest start of its spans, if it has any.
    pub extent: Option<(u32, u32)>,
}

impl Uses {
    pub fn of(function: &PostfixFunction, module: &Module) -> Uses {
        let mut uses = Uses { callees: Vec::from_iter(function.on_throw), ..Uses::default() };
        // The start of `Span::NONE` is too great to be the least, and one more than it wraps to 0.
        let (mut least, mut past_greatest) = (Span::NONE.start, 0);
        for PostfixInstr { op, span } in &function.code {
            least = least.min(span.start);
            past_greatest = past_greatest.max(span.start.wrapping_add(1));
            match *op {
                Op::Push(constant) => uses.load(constant, module),
                Op::Call(callee) => uses.callees.push(callee),
                Op::Increment(_, step) => uses.load(Constant::Int(step), module),
                Op::Fill(data) => module.data[data].iter().for_each(|it| uses.load(it.1, module)),
                Op::Load(Variable::Global(global)) => uses.name(global, module),
                Op::Store(Variable::Global(global)) => {
                    uses.name(global, module);
                    uses.stored_finals.extend(module.globals[global].is_final.then_some(global));
                }
                _ => {}
            }
        }
        uses.extent = past_greatest.checked_sub(1).map(|greatest| (least, greatest));
        uses
    }

    #[inline]
    fn load(&mut self, constant: Constant, module: &Module) {
        self.constants.extend(near::candidate(constant, module.is_optimised));
    }

    #[inline]
    fn name(&mut self, global: GlobalId, module: &Module) {
        self.support_globals.extend(module.globals[global].is_support.then_some(global));
    }
}
