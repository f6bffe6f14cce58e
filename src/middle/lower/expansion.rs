//! What the passes for built-in functions share: replacing one call by a sequence of steps.
//!
//! A step that needs an argument twice, or later, keeps it in a hidden local.

use cranelift_entity::EntitySet;

use super::Lowering;
use crate::base::recurse;
use crate::ir::tree::{Expr, ExprId, ExprKind, StmtKind};
use crate::ir::{BinaryOp, BuiltIn, Instance, Operation, Routine, Tree, TypeId, Variable, fold};

/// Writes the code for a call, and gives its result.
pub type Expander = fn(&mut Expansion) -> ExprId;

/// A call that is being replaced.
pub struct Expansion<'e, 'p> {
    pub code: &'e mut Lowering<'p>,
    /// What the source calls it.
    pub name: String,
    pub operation: Operation,
    pub arguments: Vec<ExprId>,
    /// The type of the result.
    pub ty: TypeId,
    /// Whether nobody wants the result.
    pub is_discarded: bool,
    /// What runs before the result is computed.
    pub steps: Vec<ExprId>,
    /// Within the function of a built-in that gives a string or a set, where that is to go.
    pub destination: Option<ExprId>,
}

/// Replaces each call for whose operation `expander` has something, inner calls first.
pub fn expand_calls(code: &mut Lowering, expander: impl Fn(Operation) -> Option<Expander>) {
    if code.tree.built_ins.values().all(|built_in| expander(built_in.operation).is_none()) {
        return;
    }
    let expressions = code.tree.expressions();
    let discarded = discarded(&code.tree, &expressions);
    for call in expressions {
        let Expr { kind: ExprKind::BuiltIn { built_in, arguments }, ty, span } = code.tree[call]
        else {
            continue;
        };
        let built_in = &code.tree.built_ins[built_in];
        let Some(expand) = expander(built_in.operation) else { continue };
        let (built_in, arguments) = (built_in.clone(), code.tree.arguments(arguments).to_vec());
        code.context.at = span;
        let mut expansion = Expansion::new(code, built_in, ty);
        (expansion.arguments, expansion.is_discarded) = (arguments, discarded.contains(call));
        let result = expand(&mut expansion);
        let result = expansion.finish(result);
        code.replace(call, result);
    }
}

/// The expressions that are evaluated for their effects alone.
fn discarded(tree: &Tree, expressions: &[ExprId]) -> EntitySet<ExprId> {
    let mut discarded = EntitySet::new();
    for stmt in tree.stmts.values() {
        if let StmtKind::Expr(expr) | StmtKind::For { step: Some(expr), .. } = stmt.kind {
            discarded.insert(expr);
        }
    }
    for &expr in expressions.iter().rev() {
        match tree[expr].kind {
            ExprKind::Sequence(first, second) if discarded.contains(expr) => {
                discarded.extend([first, second])
            }
            ExprKind::Sequence(first, _) => _ = discarded.insert(first),
            ExprKind::Convert(operand) if tree[expr].ty == TypeId::VOID => {
                _ = discarded.insert(operand)
            }
            _ => {}
        }
    }
    discarded
}

/// What evaluating an expression may do, besides giving its value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum SideEffect {
    Nothing,
    Fault,
    Anything,
}

impl<'e, 'p> Expansion<'e, 'p> {
    /// A call that has no arguments yet.
    pub fn new(code: &'e mut Lowering<'p>, built_in: BuiltIn, ty: TypeId) -> Self {
        let BuiltIn { name, operation } = built_in;
        let (arguments, steps, destination) = Default::default();
        Expansion { code, name, operation, arguments, ty, is_discarded: false, steps, destination }
    }

    /// The steps, and then the result with the type that the checker gave it.
    pub fn finish(self, mut result: ExprId) -> ExprId {
        let Expansion { code, steps, .. } = self;
        let span = code.context.at;
        code.context.instance = Instance::Main;
        let converted = if self.is_discarded { result } else { code.convert(result, self.ty) };
        if converted != result {
            code.tree.exprs[converted].span = span;
            result = converted;
        }
        steps.into_iter().rfold(result, |rest, step| code.sequence(step, rest, span))
    }

    /// Adds a step that calls a routine.
    pub fn run(&mut self, routine: Routine, arguments: &[ExprId]) {
        let step = self.code.routine(routine, arguments);
        self.steps.push(step);
    }

    /// Adds the step `target = routine()`.
    pub fn read_into(&mut self, target: ExprId, routine: Routine) {
        let value = self.code.routine(routine, &[]);
        self.steps.push(self.code.assign(target, value, self.code.context.at));
    }

    /// The result of a call that has none.
    pub fn no_result(&mut self) -> ExprId {
        let last = self.steps.pop().unwrap_or_else(|| self.code.number(0));
        self.code.convert(last, TypeId::VOID)
    }

    /// Adds the step that `call` makes of the arguments, and gives the first as the result.
    pub fn returning_first(&mut self, call: impl FnOnce(&mut Self, &[ExprId]) -> ExprId) -> ExprId {
        if !self.is_discarded {
            self.arguments[0] = self.held(self.arguments[0]);
        }
        let step = call(self, &self.arguments.clone());
        self.steps.push(step);
        if self.is_discarded { self.no_result() } else { self.arguments[0] }
    }

    /// Adds a step that computes `value` now, and gives what reads it any number of times.
    pub fn held(&mut self, value: ExprId) -> ExprId {
        let Expr { kind, ty, span } = self.code.tree[value];
        // In the function of a built-in, no step changes a parameter that a later one reads.
        let is_parameter =
            matches!(kind, ExprKind::Variable(_)) && self.code.context.function.is_none();
        if is_parameter || matches!(kind, ExprKind::Constant(_)) {
            return value;
        }
        let temporary = Variable::Local(self.code.hidden("argument", ty, self.code.context.at));
        let temporary = self.code.variable(temporary, span);
        self.steps.push(self.code.assign(temporary, value, span));
        temporary
    }

    /// The same place, with its subscripts and pointers computed now.
    pub fn located(&mut self, place: ExprId) -> ExprId {
        let Expr { kind, ty, span } = self.code.tree[place];
        let kind = recurse(|| match kind {
            ExprKind::Index { array, index } => {
                let is_array = self.code.program.types.is_array(self.code.ty(array));
                let array = if is_array { self.located(array) } else { self.held(array) };
                ExprKind::Index { array, index: self.held(index) }
            }
            ExprKind::Field { record, field } => {
                ExprKind::Field { record: self.located(record), field }
            }
            ExprKind::Deref(pointer) => ExprKind::Deref(self.held(pointer)),
            variable => variable,
        });
        self.code.tree.expr(kind, ty, span)
    }

    pub fn side_effect(&self, value: ExprId) -> SideEffect {
        use ExprKind::*;
        let of_node = |expr: Expr| match expr.kind {
            Assign { .. } | Update { .. } | Call { .. } | BuiltIn { .. } => SideEffect::Anything,
            Index { .. } | Deref(_) | New { .. } => SideEffect::Fault,
            Convert(_) if self.code.program.types.target(expr.ty).is_some() => SideEffect::Fault,
            Binary(BinaryOp::Divide | BinaryOp::Remainder, _, divisor)
                if !self.code.evaluate(divisor).is_some_and(fold::is_true) =>
            {
                SideEffect::Fault
            }
            _ => SideEffect::Nothing,
        };
        self.code.tree.nodes(value).map(of_node).max().unwrap_or(SideEffect::Nothing)
    }
}
