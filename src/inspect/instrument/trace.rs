//! Records each executed instruction, with the value that it gave.

use cranelift_entity::EntityRef;

use super::{call_postfix, call_quads, prepend, rewrite_quads};
use crate::base::source::Span;
use crate::front::runtime;
use crate::ir::postfix::{self, Member, MemberId, Module, Op, ValueKind, ValueType};
use crate::ir::quad::{Instr, Operand, Quad};
use crate::ir::{
    Access, Constant, FunctionId, JavaMember, LocalId, Program, Role, Routine, Scalar, Symbol,
    TypeId, Variable,
};
use crate::middle::postfix::stack::{Pushes, StackEffects};

const EVENT: &[u8] = b"\x1etrace ";

/// A place in the code that reports when control passes it.
#[derive(Clone, Copy, Debug)]
pub enum Probe {
    /// A function has been called.
    Enter(FunctionId),
    /// It is about to return.
    Leave,
    /// The value of one of its parameters.
    Parameter(LocalId, ValueKind),
    /// The instruction at this position is about to be executed.
    Before(usize),
    /// The instruction at this position has been executed, and gave a value.
    After(usize, ValueKind),
}

pub struct Event {
    pub probe: Probe,
    /// The bits of the value. For a reference, a number that tells objects apart; 0 for null.
    pub bits: i64,
    /// What the program printed between this event and the next.
    pub output: Vec<u8>,
}

pub struct Tracer {
    /// The routines that report an int, a long, a float and a double.
    routines: [FunctionId; 4],
    probes: Vec<Probe>,
}

impl Tracer {
    /// Brings the tracing routines into a program.
    pub fn new(program: &mut Program) -> Tracer {
        let routines =
            [Routine::TraceInt, Routine::TraceLong, Routine::TraceFloat, Routine::TraceDouble];
        Tracer {
            routines: routines.map(|routine| runtime::link(program, routine)),
            probes: Vec::new(),
        }
    }

    /// The routine for a new probe, and the probe's number.
    fn add(&mut self, probe: Probe) -> (FunctionId, usize) {
        let [int, long, float, double] = self.routines;
        self.probes.push(probe);
        let routine = match probe.kind() {
            ValueKind::Int | ValueKind::Reference => int,
            ValueKind::Long => long,
            ValueKind::Float => float,
            ValueKind::Double => double,
        };
        (routine, self.probes.len() - 1)
    }

    /// Traces each function, up to the number of instructions that is given with it.
    pub fn probe_postfix(&mut self, module: &mut Module, functions: &[(FunctionId, usize)]) {
        let identity = identity_hash_code(module);
        let effects = StackEffects::of(module);
        let nothing = Op::Push(Constant::Int(0));
        let mut report = |code: &mut Vec<postfix::PostfixInstr>, value: Op, probe: Probe, span| {
            let as_number = (probe.kind() == ValueKind::Reference).then_some(Op::Invoke(identity));
            code.extend(
                [value].into_iter().chain(as_number).map(|op| postfix::PostfixInstr { op, span }),
            );
            let (routine, number) = self.add(probe);
            call_postfix(code, routine, number, span);
        };
        for &(id, own) in functions {
            let function = &mut module.functions[id];
            function.rewrite(|function, at, instr| {
                if at >= own {
                    return function.code.push(instr);
                }
                report(&mut function.code, nothing, Probe::Before(at), instr.span);
                function.code.push(instr);
                let (value, kind) = match (instr.op, effects.effect(instr.op, function).pushes) {
                    (Op::Increment(local, _), _) => {
                        (Op::Load(Variable::Local(local)), ValueKind::Int)
                    }
                    (_, Pushes::Value(ty)) => (Op::Dup { count: 1, under: 0 }, ty.kind()),
                    _ => return,
                };
                report(&mut function.code, value, Probe::After(at, kind), instr.span);
            });
            let mut head = Vec::new();
            for (local, ty) in (0..).map(LocalId::new).zip(function.parameter_types()) {
                let probe = Probe::Parameter(local, ty.kind());
                report(&mut head, Op::Load(Variable::Local(local)), probe, Span::NONE);
            }
            prepend(function, head);
        }
        functions.iter().for_each(|&(id, _)| self.probe_calls(&mut module.functions[id], id));
    }

    /// Traces the first `own` quadruples of a function, and the numbers that temporaries get.
    pub fn probe_quadruples(&mut self, program: &mut Program, id: FunctionId, own: usize) {
        let function = &mut program.functions[id];
        let temporaries: Vec<_> = (function.locals.values())
            .map(|it| program.types.scalar(it.ty).filter(|_| it.role == Role::Temporary))
            .collect();
        // A narrow or unsigned number is converted to the type that its routine takes.
        let [int, long] = [TypeId::INT, TypeId::LONG].map(|ty| {
            let (name, role, span) = (String::new(), Role::Temporary, Span::NONE);
            Variable::Local(function.locals.push(Symbol { name, ty, role, span }))
        });
        let nothing = Operand::Constant(Constant::Int(0), TypeId::INT);
        let mut report = |code: &mut Vec<_>, value, probe, span| {
            let (routine, number) = self.add(probe);
            call_quads(code, routine, Some(value), number, span);
        };
        rewrite_quads(function, |code, first, group| {
            let last = first + group.len() - 1;
            (first..own.min(last + 1))
                .for_each(|at| report(code, nothing, Probe::Before(at), group[0].span));
            code.extend_from_slice(group);
            if let Some(result @ Variable::Local(local)) = group[last - first].instr.result()
                && let Some(scalar) = temporaries[local.index()].filter(|_| last < own)
            {
                let (kind, span) = (kind_of(scalar), group[0].span);
                let value = match (scalar, kind) {
                    (Scalar::Int | Scalar::Long | Scalar::Float | Scalar::Double, _) => result,
                    (_, ValueKind::Long) => long,
                    _ => int,
                };
                if value != result {
                    let operand = Operand::Variable(result);
                    code.push(Quad { instr: Instr::Convert { result: value, operand }, span });
                }
                report(code, Operand::Variable(value), Probe::After(last, kind), span);
            }
        });
    }

    /// Reports the start and the end of each call of a function, which is postfix code by now.
    pub fn probe_calls(&mut self, function: &mut postfix::PostfixFunction, id: FunctionId) {
        let mut report = |code: &mut Vec<_>, probe| {
            code.push(postfix::PostfixInstr { op: Op::Push(Constant::Int(0)), span: Span::NONE });
            let (routine, number) = self.add(probe);
            call_postfix(code, routine, number, Span::NONE);
        };
        function.rewrite(|function, _, instr| {
            if instr.op == Op::Return {
                report(&mut function.code, Probe::Leave);
            }
            function.code.push(instr);
        });
        let mut head = Vec::new();
        report(&mut head, Probe::Enter(id));
        prepend(function, head);
    }

    /// The events in what the instrumented class printed, up to the first that is cut off.
    pub fn read(&self, stdout: &[u8]) -> Vec<Event> {
        let starts: Vec<_> =
            memchr::memmem::find_iter(stdout, EVENT).chain([stdout.len()]).collect();
        let event = |bounds: &[usize]| {
            let text = &stdout[bounds[0] + EVENT.len()..bounds[1]];
            let line_end = memchr::memchr(b'\n', text)?;
            let (number, bits) =
                str::from_utf8(&text[..line_end]).ok()?.trim_end().split_once(' ')?;
            let probe = *self.probes.get(number.parse::<usize>().ok()?)?;
            Some(Event { probe, bits: bits.parse().ok()?, output: text[line_end + 1..].to_vec() })
        };
        starts.windows(2).map_while(event).collect()
    }
}

impl Probe {
    pub fn kind(self) -> ValueKind {
        match self {
            Probe::Parameter(_, kind) | Probe::After(_, kind) => kind,
            Probe::Enter(_) | Probe::Leave | Probe::Before(_) => ValueKind::Int,
        }
    }
}

impl Event {
    /// The value, unless it is a reference.
    pub fn number(&self) -> Option<Constant> {
        Some(match self.probe.kind() {
            ValueKind::Int => Constant::Int(self.bits as i32),
            ValueKind::Long => Constant::Long(self.bits),
            ValueKind::Float => Constant::Float(f32::from_bits(self.bits as u32)),
            ValueKind::Double => Constant::Double(f64::from_bits(self.bits as u64)),
            ValueKind::Reference => return None,
        })
    }
}

fn kind_of(scalar: Scalar) -> ValueKind {
    match scalar {
        Scalar::Long | Scalar::UnsignedLong => ValueKind::Long,
        Scalar::Float => ValueKind::Float,
        Scalar::Double => ValueKind::Double,
        _ => ValueKind::Int,
    }
}

fn identity_hash_code(module: &mut Module) -> MemberId {
    let java = JavaMember {
        access: Access::StaticMethod,
        class: "java/lang/System".to_owned(),
        name: "identityHashCode".to_owned(),
        descriptor: "(Ljava/lang/Object;)I".to_owned(),
    };
    let parameters = vec![module.java_type("java/lang/Object")];
    module.members.push(Member { java, parameters, result: Some(ValueType::INT) })
}
