//! How many bytes a function will take.

use cranelift_entity::PrimaryMap;

use crate::ir::postfix::{DataId, Module, Op, PostfixFunction, PostfixInstr};
use crate::ir::{Constant, Variable};
use crate::jvm::method::{Assembly, Context, table_bounds};
use crate::jvm::near::NearConstants;
use crate::middle::postfix::stack::StackEffects;

pub type DataTable = PrimaryMap<DataId, Vec<(u32, Constant)>>;

/// Quick upper bounds on the sizes of a function's instructions.
pub struct Sizes<'a> {
    function: &'a PostfixFunction,
    data: &'a DataTable,
    limit: usize,
    /// Of a load or a store of a local.
    access: usize,
    goto: usize,
}

impl<'a> Sizes<'a> {
    /// For a method that is meant to stay within `limit` bytes.
    pub fn new(function: &'a PostfixFunction, data: &'a DataTable, limit: usize) -> Sizes<'a> {
        let access = if 2 * function.locals.len() <= 256 { 2 } else { 4 };
        let goto = if limit <= i16::MAX as usize { 3 } else { 8 };
        Sizes { function, data, limit, access, goto }
    }

    /// The likely sizes once the function is cut into pieces, each with few locals.
    pub fn in_pieces(self) -> Sizes<'a> {
        Sizes { access: 2, ..self }
    }

    #[inline]
    pub fn of(&self, op: Op) -> usize {
        match op {
            Op::Lvalue(_) | Op::Guard(_) | Op::Caught(_) => 0,
            Op::Push(Constant::Int(-1..=5)) => 1,
            Op::Push(Constant::Int(-128..=127)) | Op::Convert(..) => 2,
            Op::Load(Variable::Local(_)) | Op::Store(Variable::Local(_)) => self.access,
            Op::Increment(_, -128..=127) if self.access == 2 => 3,
            Op::Increment(..) => 2 * self.access + 4,
            Op::Null(_) | Op::Negate(_) | Op::Binary(..) | Op::Length | Op::Return | Op::Throw => 1,
            Op::LoadElement(_) | Op::StoreElement(_) | Op::Dup { .. } | Op::Swap | Op::Pop => 1,
            Op::Push(_) | Op::Load(_) | Op::Store(_) | Op::Cast(_) | Op::NewArray(_) => 3,
            Op::LoadField(..) | Op::StoreField(..) | Op::Call(_) => 3,
            Op::New(_) | Op::Invoke(_) => 7,
            Op::Fill(data) => 8 * self.data[data].len(),
            Op::Goto(_) => self.goto,
            Op::If { .. } => 1 + self.goto,
            Op::Switch(table) => {
                let cases = &self.function.switches[table].cases;
                let entries =
                    table_bounds(cases).map(|(low, high)| high.abs_diff(low) as usize + 1);
                16 + 4 * entries.unwrap_or(2 * cases.len())
            }
        }
    }

    /// With a prologue that zeroes every local, and the handler for `on_throw`.
    fn total(&self) -> usize {
        let code: usize = self.function.code.iter().map(|instr| self.of(instr.op)).sum();
        let handler = if self.function.on_throw.is_some() { 5 } else { 0 };
        code + (1 + self.access) * self.function.locals.len() + handler
    }

    pub fn may_exceed_limit(&self) -> bool {
        self.total() > self.limit
    }
}

/// Whether a function is sure to fit, judging by its number of instructions. Only a switch, data or
/// a text can take more than a few bytes, and the last two need looking for only if the module
/// `has_bulk`: data or a long text.
pub fn is_plainly_small(function: &PostfixFunction, limit: usize, has_bulk: bool) -> bool {
    const LONGEST: usize = 12;
    let holds_more =
        |instr: &PostfixInstr| matches!(instr.op, Op::Fill(_) | Op::Push(Constant::Text(_)));
    LONGEST * (function.code.len() + function.locals.len()) <= limit
        && function.switches.is_empty()
        && !(has_bulk && function.code.iter().any(holds_more))
}

/// Whether a function stays within `limit` bytes. A close call is settled by assembling it.
pub fn fits(
    function: &PostfixFunction,
    module: &Module,
    effects: &StackEffects,
    limit: usize,
) -> bool {
    let bound = Sizes::new(function, &module.data, limit).total();
    if bound <= limit || function.code.is_empty() {
        return true;
    }
    let context = Context { module, effects, near_constants: &NearConstants::default() };
    bound <= (4 * limit).min(u16::MAX.into())
        && Assembly::of(function, context).code_length() <= limit
}
