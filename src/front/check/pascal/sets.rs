//! Pascal's sets. All sets of one base type are one type, whatever their subranges.

use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::check::Checker;
use crate::front::check::scope::Entity;
use crate::front::syntax::ast::{Expression, ExpressionId, Identifier, TypeExpressionId};
use crate::ir::sets::SetBits;
use crate::ir::tree::ExprId;
use crate::ir::{
    BinaryOp, Constant, Operation, Relation, Routine, SetOperation, Type, TypeId, Variable,
};

const OUT_OF_RANGE: &str = "the members of a set are numbered from 0 to 255";

impl Checker<'_> {
    pub(super) fn set_type(&mut self, members: TypeExpressionId) -> TypeId {
        let (ty, span) = (self.ty(members), self.ast[members].span);
        match self.bounds(ty) {
            Some(bounds) if bounds.low >= 0 && bounds.high <= 255 => {
                self.build.program.types.intern(Type::Set(bounds.base))
            }
            _ if ty == TypeId::ERROR => ty,
            _ => self.bad_type(Problem::error(span, OUT_OF_RANGE)),
        }
    }

    /// The type of the members, if `value` is a set. For `[]` it is `Void`.
    pub(in crate::front::check) fn set_base(&self, value: ExprId) -> Option<TypeId> {
        match self.build.program.types[self.build.ty(value)] {
            Type::Set(base) => Some(base),
            _ => None,
        }
    }

    /// `[a, b..c]`
    pub(in crate::front::check) fn set_of(&mut self, parts: &[ExpressionId], span: Span) -> ExprId {
        let set = self.brackets(parts, span);
        self.check_members(set);
        set
    }

    fn brackets(&mut self, parts: &[ExpressionId], span: Span) -> ExprId {
        let mut base = TypeId::VOID;
        let parts: Vec<ExprId> = (parts.iter())
            .map(|&part| match self.ast[part].kind {
                Expression::Range(low, high) => {
                    let ends = [low, high].map(|end| self.member(end, &mut base));
                    let range = Operation::Set(SetOperation::Range);
                    self.build.built_in("..", range, &ends, base, self.ast[part].span)
                }
                _ => self.member(part, &mut base),
            })
            .collect();
        if base == TypeId::ERROR {
            return self.build.poison(span);
        }
        let ty = self.build.program.types.intern(Type::Set(base));
        self.build.built_in("[]", Operation::Set(SetOperation::Construct), &parts, ty, span)
    }

    /// The first member decides the `base` type.
    fn member(&mut self, id: ExpressionId, base: &mut TypeId) -> ExprId {
        let mut value = self.operand(id);
        if !self.build.category_of(value).is_ordinal() {
            value = self.wrong_type(value, "an ordinal value");
        }
        if *base == TypeId::VOID {
            *base = self.base_type(self.build.ty(value));
        }
        self.build.coerce(value, *base)
    }

    fn check_members(&mut self, set: ExprId) {
        let tree = &self.build.tree;
        let parts = tree.as_built_in(set).map_or(&[][..], |(_, parts)| parts);
        let is_outside = |&end: &ExprId| {
            self.build.integer_value(end).is_some_and(|value| u8::try_from(value).is_err())
        };
        if let Some(end) = parts.iter().flat_map(|&part| tree.set_range(part)).find(is_outside) {
            self.report(Problem::error(self.build.span(end), OUT_OF_RANGE));
        }
    }

    /// `value in set`
    pub(in crate::front::check) fn membership(
        &mut self,
        [value, set]: [ExprId; 2],
        span: Span,
    ) -> ExprId {
        let Some(base) = self.set_base(set) else { return self.wrong_type(set, "a set") };
        if !self.build.category_of(value).is_ordinal() {
            return self.wrong_type(value, "an ordinal value");
        }
        if base != TypeId::VOID && self.base_type(self.build.ty(value)) != base {
            return self.build.error(self.build.mismatch(value, base));
        }
        self.build.built_in(
            "in",
            Operation::Set(SetOperation::Has),
            &[value, set],
            TypeId::BOOL,
            span,
        )
    }

    /// Gives both operands the same type of set.
    fn two_sets(&mut self, operands: [ExprId; 2]) -> ([ExprId; 2], TypeId) {
        let decides =
            |&operand: &ExprId| self.set_base(operand).is_some_and(|base| base != TypeId::VOID);
        let ty = self.build.ty(operands.into_iter().find(decides).unwrap_or(operands[0]));
        (operands.map(|operand| self.build.coerce(operand, ty)), ty)
    }

    pub(in crate::front::check) fn set_arithmetic(
        &mut self,
        op: BinaryOp,
        operands: [ExprId; 2],
        span: Span,
    ) -> ExprId {
        let (name, operation) = match op {
            BinaryOp::Add => ("+", SetOperation::Union),
            BinaryOp::Multiply => ("*", SetOperation::Intersection),
            BinaryOp::Subtract => ("-", SetOperation::Difference),
            _ => return self.build.error(Problem::error(span, "sets have only `+`, `*` and `-`")),
        };
        let (operands, ty) = self.two_sets(operands);
        self.build.built_in(name, Operation::Set(operation), &operands, ty, span)
    }

    pub(in crate::front::check) fn compare_sets(
        &mut self,
        relation: Relation,
        operands: [ExprId; 2],
        span: Span,
    ) -> ExprId {
        let (name, routine) = match relation {
            Relation::Equal => ("=", Routine::SetEquals),
            Relation::NotEqual => ("<>", Routine::SetDiffers),
            Relation::LessOrEqual => ("<=", Routine::SetIsSubset),
            Relation::GreaterOrEqual => (">=", Routine::SetIsSuperset),
            Relation::Less | Relation::Greater => {
                let problem =
                    Problem::error(span, "sets are compared with `=`, `<>`, `<=` and `>=`");
                return self.build.error(problem);
            }
        };
        let (operands, _) = self.two_sets(operands);
        self.build.built_in(name, Operation::OnArrays(routine), &operands, TypeId::BOOL, span)
    }

    /// The members of a set that must be constant.
    pub(in crate::front::check) fn constant_set(
        &mut self,
        id: ExpressionId,
        ty: TypeId,
    ) -> SetBits {
        self.unevaluated(|checker| {
            let set = checker.coerced(id, ty);
            let members = checker.build.tree.set_value(set, checker.build.program);
            if members.is_none() && checker.build.ty(set) != TypeId::ERROR {
                checker.not_constant(id, set);
            }
            members.unwrap_or_default()
        })
    }

    /// If a named constant is a set: a variable that never changes.
    pub(super) fn named_set(&mut self, name: Identifier, value: ExpressionId) -> Option<Entity> {
        let ty = self.unevaluated(|checker| {
            let is_set = checker.starts_with_set(value);
            is_set.then(|| checker.operand(value)).map(|set| checker.build.ty(set))
        })?;
        if !matches!(self.build.program.types[ty], Type::Set(_)) {
            return (ty == TypeId::ERROR).then_some(Entity::Error);
        }
        let (members, binding) = (self.constant_set(value, ty), self.new_variable(name, ty, true));
        if let Variable::Global(global) = binding.variable {
            let bytes = members.map(|byte| Constant::Int((byte as i8).into()));
            self.build.program.globals[global].data = (0..).zip(bytes).collect();
        }
        self.make_read_only(binding.variable);
        Some(Entity::Variable(binding))
    }

    /// Whether the first operand of a constant expression is in brackets, or is such a variable.
    fn starts_with_set(&self, mut id: ExpressionId) -> bool {
        loop {
            match self.ast[id].kind {
                Expression::Infix(_, left, _) => id = left,
                Expression::Set(_) => return true,
                Expression::Name(name)
                    if let Some(Entity::Variable(set)) = self.known.scopes.find(name) =>
                {
                    let ty = self.type_of_variable(set.variable, set.owner);
                    return matches!(self.build.program.types[ty], Type::Set(_));
                }
                _ => return false,
            }
        }
    }
}
