//! Makes a typed expression of a term.

use super::Builder;
use crate::base::diagnostic::Problem;
use crate::base::recurse;
use crate::base::source::Span;
use crate::front::power::power;
use crate::front::stack_text::callee::{self, BuiltIn, Callee};
use crate::front::stack_text::terms::{Term, TermId};
use crate::front::stack_text::word::{Operator, Read};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{
    BinaryOp, Category, Constant, FieldId, Function, FunctionId, Operation, Role, Routine, Symbol,
    Type, TypeId, UnaryOp,
};

impl<'a> Builder<'_, 'a, '_> {
    /// The value of an array or a record is a pointer to it.
    pub(super) fn value(&mut self, term: TermId) -> Read<ExprId> {
        let place = self.place(term)?;
        Ok(match self.typer.program.types[self.typer.ty(place)] {
            Type::Record(_) => self.typer.address_of(place, self.typer.span(place)),
            _ => self.typer.decayed(place),
        })
    }

    pub(super) fn value_as(&mut self, term: TermId, ty: TypeId) -> Read<ExprId> {
        let value = self.value(term)?;
        if self.typer.as_constant(value).is_none() {
            self.check_conversion_is_written(value, ty)?;
        }
        Ok(self.typer.convert(value, ty))
    }

    /// The answer to an exercise may have to write its own `inttoreal`.
    fn check_conversion_is_written(&self, value: ExprId, to: TypeId) -> Read<()> {
        let (from, to) = (self.typer.scalar(self.typer.ty(value)), self.typer.scalar(to));
        let span = self.typer.span(value);
        let problem = self.given.and_then(|given| given.unwritten_conversion(from, to, span));
        problem.map_or(Ok(()), |problem| Err(problem.into()))
    }

    /// The same, but an array or a record is left as it is.
    pub(super) fn place(&mut self, id: TermId) -> Read<ExprId> {
        let (ref term, span) = self.code.terms[id];
        let ty =
            self.inference.value_type(self.inference.of_term(id), &mut self.typer.program.types);
        Ok(match *term {
            Term::Number(number) => {
                let ty = match number {
                    Constant::Double(_) => TypeId::DOUBLE,
                    Constant::Float(_) => TypeId::FLOAT,
                    Constant::Long(_) => TypeId::LONG,
                    _ => TypeId::INT,
                };
                self.typer.constant(number, ty, span)
            }
            Term::Text(ref bytes) => {
                let text = self.typer.program.texts.push(bytes.clone());
                self.typer.constant(Constant::Text(text), ty, span)
            }
            Term::Null => self.typer.constant(Constant::Nil, ty, span),
            Term::Cell(cell) => self
                .typer
                .variable(self.variables[cell].expect("a cell that is read is kept"), span),
            Term::Apply(operator @ (Operator::Element(_) | Operator::Field(_)), ref operands) => {
                recurse(|| self.part(operator, operands, span))?
            }
            Term::Apply(operator, ref operands) => {
                let operands = operands.iter().map(|&it| recurse(|| self.value(it)));
                let operands: Vec<_> = operands.collect::<Read<_>>()?;
                self.operation(operator, &operands, ty, span)?
            }
            Term::Call(ref callee, ref arguments) => {
                recurse(|| self.call(callee, arguments, ty, span))?
            }
        })
    }

    fn part(&mut self, operator: Operator, operands: &[TermId], span: Span) -> Read<ExprId> {
        let whole = self.place(operands[0])?;
        let (ty, types) = (self.typer.ty(whole), &self.typer.program.types);
        if let Operator::Field(name) = operator {
            let of_record = types.target(ty).unwrap_or(ty);
            let id = types.record(of_record).expect("what has a field is a record");
            let position = types.records[id].fields.iter().position(|field| field.name == name);
            let position = position
                .ok_or_else(|| Problem::error(span, format!("there is no field `{name}`")))?;
            let field = FieldId { record: id, position: position as u32 };
            let (of_field, tree) = (types.field(field).ty, &mut self.typer.tree);
            let record = if of_record == ty {
                whole
            } else {
                tree.expr(ExprKind::Deref(whole), of_record, span)
            };
            return Ok(tree.expr(ExprKind::Field { record, field }, of_field, span));
        }
        let (Type::Array { element, .. } | Type::Pointer(element)) = types[ty] else {
            return Err(Problem::error(span, "no array can hold itself").into());
        };
        let index = self.value(operands[1])?;
        let index = self.integer(index, span)?;
        Ok(self.typer.tree.expr(ExprKind::Index { array: whole, index }, element, span))
    }

    fn integer(&mut self, value: ExprId, span: Span) -> Read<ExprId> {
        match self.typer.category_of(value) {
            Category::Integer | Category::Boolean => Ok(self.typer.convert(value, TypeId::INT)),
            _ => Err(Problem { span, ..self.typer.unexpected_type(value, "an integer") }.into()),
        }
    }

    /// `inferred` is the type of the result, for an operator whose operands do not tell it.
    fn operation(
        &mut self,
        operator: Operator,
        operands: &[ExprId],
        inferred: TypeId,
        span: Span,
    ) -> Read<ExprId> {
        match operator {
            Operator::Read => {
                let routine =
                    if inferred == TypeId::DOUBLE { Routine::ReadReal } else { Routine::ReadWhole };
                let ty = if inferred == TypeId::DOUBLE { inferred } else { TypeId::INT };
                Ok(self.typer.built_in("read", Operation::Runs(routine), &[], ty, span))
            }
            Operator::Length => Ok(self.typer.built_in(
                "length",
                Operation::ArrayLength,
                operands,
                TypeId::INT,
                span,
            )),
            Operator::NewArray(..) | Operator::NewRecord => {
                let lengths = operands.iter().map(|&it| self.integer(it, span));
                let mut lengths: Vec<_> = lengths.collect::<Read<_>>()?;
                lengths.extend(operands.is_empty().then(|| self.typer.int(1, span)));
                Ok(self.typer.new_array(&lengths, inferred, span))
            }
            Operator::Compare(relation) if !self.typer.category_of(operands[0]).is_number() => {
                Ok(self.typer.compare(relation, [operands[0], operands[1]], span))
            }
            _ => self.arithmetic(operator, [operands[0], operands[operands.len() - 1]], span),
        }
    }

    fn arithmetic(&mut self, operator: Operator, both: [ExprId; 2], span: Span) -> Read<ExprId> {
        let typer = &self.typer;
        if let Some(&other) = both.iter().find(|&&it| !typer.category_of(it).is_number()) {
            return Err(Problem { span, ..typer.unexpected_type(other, "a number") }.into());
        }
        let widest = typer.promoted(typer.widest(typer.ty(both[0]), typer.ty(both[1])));
        for operand in both {
            let is_constant = typer.as_constant(operand).is_some();
            if matches!(
                (operator, is_constant),
                (Operator::Binary(_), _) | (Operator::Compare(_), false)
            ) {
                self.check_conversion_is_written(operand, widest)?;
            }
        }
        let typer = &mut self.typer;
        let needs_integers = match operator {
            // Only the JVM has a remainder of reals.
            Operator::Binary(op) => {
                op.is_bitwise() || op == BinaryOp::Remainder && !self.is_for_jvm
            }
            _ => matches!(operator, Operator::Unary(UnaryOp::Complement) | Operator::Odd),
        };
        if needs_integers && typer.category(widest) == Category::Real {
            let message = "this operator takes integers, and is given a real";
            return Err(Problem::error(span, message).into());
        }
        let mut widened = || both.map(|operand| typer.convert(operand, widest));
        Ok(match operator {
            Operator::Unary(op @ UnaryOp::Not) => {
                typer.tree.expr(ExprKind::Unary(op, both[0]), TypeId::BOOL, span)
            }
            Operator::Unary(op) => {
                let operand = typer.convert(both[0], widest);
                typer.tree.expr(ExprKind::Unary(op, operand), widest, span)
            }
            Operator::Convert(_, to) => {
                let name = format!("({})", typer.type_name(to.id()));
                match to.promoted() == to {
                    true => typer.convert(both[0], to.id()),
                    false => typer.built_in(&name, Operation::Cast, &both[..1], to.id(), span),
                }
            }
            Operator::Binary(op) if op.is_shift() => {
                typer.binary(op, both, typer.promoted(typer.ty(both[0])), span)
            }
            Operator::Binary(op) => typer.binary(op, both, widest, span),
            Operator::RealDivide => typer.binary(BinaryOp::Divide, both, TypeId::DOUBLE, span),
            Operator::Power(sign) => power(typer, sign, both, span),
            Operator::Compare(relation) => {
                let both = widened();
                typer.compare(relation, both, span)
            }
            Operator::Order(nan) => {
                let mut arguments = widened().to_vec();
                arguments.extend((nan != 0).then(|| typer.int(nan, span)));
                let routine = if nan == 0 { Routine::OrderOfLongs } else { Routine::OrderOfReals };
                typer.built_in("compare", Operation::Runs(routine), &arguments, TypeId::INT, span)
            }
            Operator::Odd => typer.built_in("odd", Operation::Odd, &both[..1], TypeId::BOOL, span),
            Operator::And => typer.tree.expr(ExprKind::And(both[0], both[1]), TypeId::BOOL, span),
            _ => typer.tree.expr(ExprKind::Or(both[0], both[1]), TypeId::BOOL, span),
        })
    }

    fn call(
        &mut self,
        callee: &Callee<'a>,
        arguments: &[TermId],
        inferred: TypeId,
        span: Span,
    ) -> Read<ExprId> {
        let function = match callee {
            Callee::BuiltIn(built_in) => return self.call_built_in(built_in, arguments, span),
            Callee::Placeholder(name) => {
                return Ok(self.typer.built_in(
                    name,
                    Operation::Placeholder,
                    &[],
                    TypeId::VOID,
                    span,
                ));
            }
            Callee::Unit(unit) => FunctionId::from_u32(*unit as u32),
            Callee::Missing(name, gives_value) => {
                let result = if *gives_value { inferred } else { TypeId::VOID };
                self.missing_function(name, arguments, result, span)
            }
        };
        let heading = &self.typer.program.functions[function];
        let (types, result) =
            (Vec::from_iter(heading.parameter_symbols().map(|it| it.ty)), heading.result);
        let values = arguments.iter().zip(types).map(|(&it, ty)| self.value_as(it, ty));
        let values: Vec<_> = values.collect::<Read<_>>()?;
        Ok(self.typer.tree.call(function, &values, result, span))
    }

    fn missing_function(
        &mut self,
        name: &str,
        arguments: &[TermId],
        result: TypeId,
        span: Span,
    ) -> FunctionId {
        let (inference, program) = (&mut self.inference, &mut *self.typer.program);
        let ty = |&it: &TermId| inference.value_type(inference.of_term(it), &mut program.types);
        let types: Vec<_> = arguments.iter().map(ty).collect();
        let parameter = |(at, &ty)| Symbol { name: format!("p{at}"), ty, role: Role::Named, span };
        let function =
            Function::new(name, (1..).zip(&types).map(parameter).collect(), result, span);
        let key = (name.to_owned(), [types, vec![result]].concat());
        *self.missing.entry(key).or_insert_with(|| program.functions.push(function))
    }

    /// The built-in checks its arguments by the rules of its own language.
    fn call_built_in(
        &mut self,
        built_in: &BuiltIn,
        arguments: &[TermId],
        span: Span,
    ) -> Read<ExprId> {
        self.has_output |= callee::prints(built_in.function.operation);
        let mut values = Vec::new();
        for (position, &argument) in arguments.iter().enumerate() {
            let declared = built_in.parameters.get(position).filter(|it| it.dimensions == 0);
            values.push(match (&self.code.terms[argument], declared.and_then(|it| it.element)) {
                ((Term::Text(bytes), span), _) => {
                    self.typer.context.rules = built_in.rules;
                    self.typer.literal(bytes.clone(), *span)
                }
                // The descriptor tells a character or a boolean from an `int`.
                (_, Some(scalar)) => self.value_as(argument, scalar.id())?,
                _ => self.value(argument)?,
            });
        }
        self.typer.context.rules = built_in.rules;
        let call = built_in.function.call(&mut self.typer, &built_in.name, values, span);
        match self.typer.problems().errors().next() {
            Some(problem) => Err(problem.clone().into()),
            None => Ok(call),
        }
    }
}
