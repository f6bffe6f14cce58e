//! Checks that quadruples keep the rules that [`crate::ir::quad`] states.
//!
//! A debug build does so after every pass. A pass that breaks a rule is then named at once, and not
//! found later from a class that the JVM refuses.

use cranelift_entity::PrimaryMap;

use super::Shared;
use crate::flow::{Flaw, jump_targets, verify_targets};
use crate::ir::quad::{Instr, MemoryPlace, Operand, Quad, Test};
use crate::ir::{Body, Constant, Function, LocalId, Symbol, Type, TypeId, UnaryOp};

/// In a debug build, panics if `pass` has left a function's quadruples wrong.
pub fn verify_after(pass: &str, function: &Function, shared: Shared) {
    let Function { name, locals, result, body, .. } = function;
    if cfg!(debug_assertions)
        && let Body::Quads(code) = body
        && let Err((at, reason)) = (QuadVerifier { shared, locals, result: *result }).verify(code)
    {
        panic!("after `{pass}`, quadruple {at} of `{name}` {reason}: {:?}", code[at].instr);
    }
}

struct QuadVerifier<'a> {
    shared: Shared<'a>,
    locals: &'a PrimaryMap<LocalId, Symbol>,
    result: TypeId,
}

fn require(holds: bool, reason: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(reason.to_owned()) }
}

impl QuadVerifier<'_> {
    fn verify(&self, code: &[Quad]) -> Result<(), Flaw> {
        verify_targets(code)?;
        let is_target = jump_targets(code);
        let mut params = Vec::new();
        for (at, Quad { instr, .. }) in code.iter().enumerate() {
            let is_in_call = matches!(instr, Instr::Param(_) | Instr::Call { .. });
            require(params.is_empty() || is_in_call, "stands between a `param` and its call")
                .and(require(params.is_empty() || !is_target[at], "is jumped to within a call"))
                .and_then(|()| self.instruction(instr, &mut params))
                .map_err(|reason| (at, reason))?;
        }
        require(params.is_empty(), "has no call").map_err(|reason| (code.len() - 1, reason))
    }

    /// `params` are those that wait for their call.
    fn instruction(&self, instr: &Instr, params: &mut Vec<Operand>) -> Result<(), String> {
        let types = self.shared.types;
        let result = instr.result().map_or(TypeId::VOID, |it| self.type_of(Operand::Variable(it)));
        let is_number = |ty| types.scalar(ty).is_some();
        let is_pointer = |ty| types.target(ty).is_some();
        match *instr {
            Instr::Binary { op, left, right, .. } => {
                require(is_number(result), "gives no number")?;
                self.has(left, result)?;
                self.has(right, if op.is_shift() { TypeId::INT } else { result })
            }
            Instr::Unary { op: UnaryOp::Not, .. } => require(is_number(result), "gives no number"),
            // The numerical representation writes its truth values as 0 and 1.
            Instr::Copy { value: Operand::Constant(Constant::Int(0 | 1), TypeId::INT), .. }
                if result == TypeId::BOOL =>
            {
                Ok(())
            }
            Instr::Unary { operand, .. } | Instr::Copy { value: operand, .. } => {
                self.has(operand, result)
            }
            Instr::Convert { operand, .. } => {
                let both = [self.type_of(operand), result];
                let is_possible =
                    both.into_iter().all(is_number) || both.into_iter().all(is_pointer);
                require(is_possible, "converts neither a number nor a pointer to another")
            }
            Instr::Compare { left, right, .. }
            | Instr::Distance { left, right, .. }
            | Instr::If { test: Test::Compare(_, left, right), .. } => {
                self.has(right, self.type_of(left))
            }
            Instr::Load { from, .. } => self.holds(from, result),
            Instr::Store { to, value } => self.holds(to, self.type_of(value)),
            Instr::AddressOfVariable { .. } => require(is_pointer(result), "gives no pointer"),
            Instr::Address { of, .. } => {
                self.place_type(of).and(require(is_pointer(result), "gives no pointer"))
            }
            Instr::New { count, .. } => {
                self.has(count, TypeId::INT).and(require(is_pointer(result), "gives no pointer"))
            }
            Instr::Declare(local) => {
                require(types.is_aggregate(self.locals[local].ty), "declares no array or record")
            }
            Instr::Switch { value, .. } => self.has(value, TypeId::INT),
            Instr::Param(value) => {
                params.push(value);
                Ok(())
            }
            Instr::Call { result: assigned, function, arguments } => {
                let wanted = self.shared.functions[function].parameter_symbols().map(|it| it.ty);
                let counts_agree = [wanted.len(), arguments as usize] == [params.len(); 2];
                require(counts_agree, "has the wrong number of `param`s")?;
                params.drain(..).zip(wanted).try_for_each(|(param, ty)| self.has(param, ty))?;
                assigned
                    .map_or(Ok(()), |_| self.agree(self.shared.functions[function].result, result))
            }
            Instr::Return(Some(value)) => self.has(value, self.result),
            Instr::Return(None) | Instr::Goto(_) | Instr::If { .. } => Ok(()),
            Instr::Command { .. } => Err("is only for views".to_owned()),
        }
    }

    /// Checks that a value of this type may be loaded from a location, or stored there.
    fn holds(&self, location: MemoryPlace, ty: TypeId) -> Result<(), String> {
        // An offset may lead to an element or to a whole row, so only the elements can be compared.
        let element = |ty| self.shared.types.flatten(ty).0;
        self.agree(element(ty), element(self.place_type(location)?))
    }

    fn place_type(&self, location: MemoryPlace) -> Result<TypeId, String> {
        let types = self.shared.types;
        let (place, reason) = match location {
            MemoryPlace::Indirect(pointer) => {
                (types.target(self.type_of(pointer)), "has no pointer")
            }
            MemoryPlace::Indexed { base, offset } => {
                let is_offset = matches!(types[self.type_of(offset)], Type::Offset(_));
                require(is_offset, "has a subscript that is no offset")?;
                let base = self.type_of(base);
                (types.target(base).or(types.is_array(base).then_some(base)), "indexes no array")
            }
            MemoryPlace::Field { base, field } => {
                let base = self.type_of(base);
                let is_its = types.record(types.target(base).unwrap_or(base)) == Some(field.record);
                (is_its.then(|| types.field(field).ty), "names a field of another record")
            }
        };
        place.ok_or_else(|| reason.to_owned())
    }

    fn has(&self, operand: Operand, wanted: TypeId) -> Result<(), String> {
        self.agree(self.type_of(operand), wanted)
    }

    /// A subrange, an enumeration and an offset each agree with the basic type that holds them.
    fn agree(&self, found: TypeId, wanted: TypeId) -> Result<(), String> {
        let types = self.shared.types;
        let basic = |ty| types.scalar(ty).map_or(types[ty], Type::Scalar);
        if basic(found) == basic(wanted) {
            return Ok(());
        }
        Err(format!("needs {:?} but finds {:?}", basic(wanted), basic(found)))
    }

    fn type_of(&self, operand: Operand) -> TypeId {
        self.shared.type_of(self.locals, operand)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::source::Span;
    use crate::flow::Position;
    use crate::ir::{BinaryOp, Program, Role, Variable};

    #[test]
    fn each_broken_rule_is_found() {
        let mut locals = PrimaryMap::new();
        let symbol =
            Symbol { name: "x".into(), ty: TypeId::INT, role: Role::Named, span: Span::NONE };
        let result = Variable::Local(locals.push(symbol));
        let mut program = Program::default();
        let function =
            program.functions.push(Function::new("f", locals.clone(), TypeId::VOID, Span::NONE));
        let shared = Shared::of(&program);
        let verifier = QuadVerifier { shared, locals: &locals, result: TypeId::INT };
        let flaw = |code: &[Instr]| {
            let quad = |instr: &Instr| Quad { instr: instr.clone(), span: Span::NONE };
            let flaw = verifier.verify(&code.iter().map(quad).collect::<Vec<_>>()).err();
            flaw.map(|(at, reason)| format!("{at} {reason}")).unwrap_or_default()
        };
        let (x, half) =
            (Operand::Variable(result), Operand::Constant(Constant::Double(0.5), TypeId::DOUBLE));
        let (param, goto) = (|| Instr::Param(x), |to| Instr::Goto(Position(to)));
        let call = || Instr::Call { result: None, function, arguments: 1 };
        let add = Instr::Binary { result, op: BinaryOp::Add, left: x, right: half };
        let not_int = "needs Scalar(Int) but finds Scalar(Double)";

        assert_eq!(flaw(&[goto(1), param(), call(), goto(4)]), "");
        assert_eq!(flaw(&[goto(2)]), "0 jumps past the end");
        assert_eq!(flaw(&[Instr::Goto(Position::HOLE)]), "0 is never backpatched");
        assert_eq!(flaw(&[param(), goto(0)]), "1 stands between a `param` and its call");
        assert_eq!(flaw(&[param(), call(), goto(1)]), "1 is jumped to within a call");
        assert_eq!(flaw(&[param(), param(), call()]), "2 has the wrong number of `param`s");
        assert_eq!(flaw(&[param()]), "0 has no call");
        assert_eq!(flaw(&[Instr::Param(half), call()]), format!("1 {not_int}"));
        assert_eq!(flaw(&[add]), format!("0 {not_int}"));
        assert_eq!(flaw(&[Instr::Return(Some(half))]), format!("0 {not_int}"));
        assert_eq!(
            flaw(&[Instr::Load { result, from: MemoryPlace::Indirect(x) }]),
            "0 has no pointer"
        );
    }
}
