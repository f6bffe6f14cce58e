//! What the source says of the values in postfix code, which itself knows only the JVM's types.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::source::Span;
use crate::ir::postfix::{Op, PostfixFunction, PostfixInstr};
use crate::ir::tree::ExprKind;
use crate::ir::{Function, FunctionId, Program, Spelling, TypeId, Variable};

/// For one function.
#[derive(Default)]
pub struct SourceTypes {
    /// For each instruction, the type of the expression that it completes or the place that it assigns.
    pub of_rows: Vec<Option<TypeId>>,
    /// Of its own variables, and those of the procedures around it. A name that two blocks declare
    /// with different types has none.
    of_names: FxHashMap<String, Option<TypeId>>,
    /// Pascal's `var` parameters.
    by_reference: FxHashSet<String>,
}

impl SourceTypes {
    pub fn of(program: &Program, id: FunctionId, postfix: &PostfixFunction) -> SourceTypes {
        let function = &program.functions[id];
        let mut types = SourceTypes { of_rows: of_rows(function, postfix), ..Default::default() };
        for scope in
            std::iter::successors(Some(function), |it| Some(&program.functions[it.parent?]))
        {
            let mut own = FxHashMap::default();
            for symbol in scope.locals.values() {
                own.entry(symbol.name.clone())
                    .or_insert(Some(symbol.ty))
                    .take_if(|it| *it != symbol.ty);
            }
            own.into_iter().for_each(|(name, ty)| _ = types.of_names.entry(name).or_insert(ty));
        }
        let Some(tree) = function.tree().filter(|_| program.spelling == Spelling::Pascal) else {
            return types;
        };
        // Such a parameter is a pointer that is followed without a `^` being written.
        for expr in tree.exprs.values() {
            if let ExprKind::Deref(pointer) = expr.kind
                && let ExprKind::Variable(variable @ Variable::Local(_)) = tree.exprs[pointer].kind
                && tree.exprs[pointer].span == expr.span
            {
                types.by_reference.insert(program.symbol(function, variable).name.clone());
            }
        }
        types
    }

    pub fn of_variable(&self, name: &str) -> Option<TypeId> {
        self.of_names.get(name).copied().flatten().filter(|_| !name.is_empty())
    }

    pub fn is_by_reference(&self, name: &str) -> bool {
        self.by_reference.contains(name)
    }
}

fn of_rows(function: &Function, postfix: &PostfixFunction) -> Vec<Option<TypeId>> {
    // An expression shares its span with the conversions around it, which come after it.
    let mut expressions = FxHashMap::<Span, (TypeId, TypeId)>::default();
    let mut targets = FxHashMap::default();
    if let Some(tree) = function.tree() {
        for expr in tree.exprs.values().filter(|expr| !expr.span.is_none()) {
            expressions.entry(expr.span).or_insert((expr.ty, expr.ty)).1 = expr.ty;
            if let ExprKind::Assign { target, .. } | ExprKind::Update { target, .. } = expr.kind {
                targets.insert(expr.span, tree.exprs[target].ty);
            }
        }
    }
    // Of the instructions for one expression, such as `a 1 - []`, only the last gives its value.
    let mut completed = FxHashSet::default();
    let type_of = |&PostfixInstr { op, span }: &PostfixInstr| {
        let (inner, outer) = expressions.get(&span).copied().unzip();
        if op.ends_block() {
            completed.clear();
        }
        match op {
            Op::Store(_) | Op::StoreElement(_) | Op::StoreField(..) => targets.get(&span).copied(),
            Op::Lvalue(_) | Op::Dup { .. } | Op::Swap | Op::Pop | Op::Return | Op::Goto(_) => None,
            Op::Convert(..) => outer.filter(|_| !completed.contains(&span)),
            Op::Push(_) => outer.filter(|_| completed.insert(span)),
            _ => inner.filter(|_| completed.insert(span)),
        }
    };
    let mut types: Vec<_> = postfix.code.iter().rev().map(type_of).collect();
    types.reverse();
    types
}
