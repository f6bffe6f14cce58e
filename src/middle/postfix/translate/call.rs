//! Calls: the arguments in the form that the callee takes them, and then the call.

use super::function::Translator;
use super::helpers::{DUP, Helper, copy_array, int};
use crate::base::source::Span;
use crate::ir::postfix::Op;
use crate::ir::tree::{Expr, ExprId};
use crate::ir::{FunctionId, Notation, Origin, TypeId, Variable};
use crate::middle::storage::Holding;
use crate::middle::storage::arguments::{Call, Passing};

impl Translator<'_> {
    pub fn call(&mut self, function: FunctionId, arguments: &[ExprId], span: Span) {
        let result = self.storage.program.functions[function].result;
        if self.members.of_intrinsic.contains_key(&function) {
            return self.call_intrinsic(function, arguments, result, span);
        }
        if self.storage.program.functions[function].origin == Origin::BuiltIn(Notation::Length) {
            self.start_of(arguments[0]);
            return self.emit(Op::Length, span);
        }
        let copy = self.storage.plan.general_copies.get(&function).filter(|_| self.is_general);
        let holdings = self.storage.parameters(function, copy.is_some());
        for (position, (&argument, holding)) in arguments.iter().zip(holdings).enumerate() {
            let call = Call {
                caller: self.id,
                locals: &self.held,
                tree: self.tree,
                callee: function,
                arguments,
            };
            match (holding, self.storage.passing(&call, position)) {
                (Holding::Start(_), _) => self.start_of(argument),
                (_, Passing::Own) => self.own_value(argument),
                (_, Passing::Lent) => self.whole_array(argument),
                (_, Passing::InBuffer) => self.copy_to_buffer(argument),
            }
        }
        self.emit(Op::Call(copy.copied().unwrap_or(function)), span);
        self.unpack(result, span);
    }

    /// `→ buffer`, which is made when this call first runs.
    fn copy_to_buffer(&mut self, array: ExprId) {
        let Expr { ty, span, .. } = self.tree[array];
        let buffer = Variable::Local(self.new_local(String::new(), self.storage.array_of(ty)));
        let (length, find) = (int(self.storage.length(ty)), Helper::Buffer.call(self.storage));
        self.emit_all([Op::Load(buffer), length, find, DUP, Op::Store(buffer), DUP, int(0)], span);
        self.element(array);
        self.emit_all(copy_array(self.storage, ty), span);
    }

    fn call_intrinsic(
        &mut self,
        function: FunctionId,
        arguments: &[ExprId],
        result: TypeId,
        span: Span,
    ) {
        let member = self.members.of_intrinsic[&function];
        let mut parameters = self.members.table[member].parameters.as_slice();
        for &argument in arguments {
            let ty = self.tree[argument].ty;
            self.value(argument);
            if ty == TypeId::OBJECT && parameters[0] != self.storage.object() {
                self.emit(Op::Cast(parameters[0]), span);
            }
            let count = usize::from(self.storage.form(ty).count());
            if count > parameters.len() {
                // The member wants a pointer's array, and not its index.
                self.emit(Op::Pop, span);
            }
            parameters = &parameters[count.min(parameters.len())..];
        }
        self.emit(Op::Invoke(member), span);
        if self.is_pair(result) {
            self.emit(int(0), span);
        }
    }
}
