//! Records each executed instruction, with the value that it gave.

use std::ops::Range;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::{call_postfix, call_quads, prepend, rewrite_quads};
use crate::base::source::Span;
use crate::flow::ControlFlow;
use crate::front::runtime;
use crate::ir::postfix::{Base, Module, Op, PostfixFunction, PostfixInstr, ValueKind, ValueType};
use crate::ir::quad::{Instr, Operand, Quad};
use crate::ir::{
    Constant, FunctionId, LocalId, Program, Role, Routine, Scalar, Symbol, TypeId, Variable,
};
use crate::middle::postfix::stack::{Pushes, StackEffects};

const EVENT: &[u8] = b"\x1etrace ";
const NOTHING: Op = Op::Push(Constant::Int(0));

/// A place in the code that reports when control passes it.
#[derive(Clone, Copy, Debug)]
pub enum Probe {
    /// A function has been called.
    Enter(FunctionId),
    /// It is about to return.
    Leave,
    /// The value of one of its parameters.
    Parameter(LocalId, ValueKind),
    /// The value that a variable has been given. Only a trace that starts late has these.
    Holds(Variable, ValueKind),
    /// The instruction at this position is about to be executed.
    Before(usize),
    /// The instruction at this position has been executed, and gave a value.
    After(usize, ValueKind),
    /// The first bytes of a byte array, when it is first seen and when they change.
    Contents,
    /// Looks for such a change, and reports nothing itself.
    Refresh,
    /// A place at which the trace can start. It reports nothing either.
    Anchor,
    /// The program ends, and has passed so many anchors.
    End,
}

/// Where in a run the trace starts.
#[derive(Clone)]
pub enum Start {
    Beginning,
    /// When code for this part of the source first runs.
    Within(Range<u32>),
    /// When this round begins, counted from 1. Each call is a round, and so is each turn of a loop.
    Round(u64),
}

pub struct Event {
    pub probe: Probe,
    /// The bits of the value. For a reference, a number that tells objects apart; 0 for null.
    pub bits: i64,
    /// For [`Probe::Contents`].
    pub bytes: Vec<u8>,
    /// What the program printed between this event and the next.
    pub output: Vec<u8>,
}

pub struct Tracer {
    start: Start,
    /// The routines that report an int, a long, a float, a double and a reference.
    routines: [FunctionId; 5],
    /// Those that run when the program starts and when it ends, and its hook for the end.
    around: [FunctionId; 3],
    probes: Vec<Probe>,
}

impl Tracer {
    /// Brings the tracing routines into a program.
    pub fn new(program: &mut Program, start: Start) -> Tracer {
        use Routine::*;
        let mut link = |routine| runtime::link(program, routine);
        Tracer {
            start,
            routines: [TraceInt, TraceLong, TraceFloat, TraceDouble, TraceObject].map(&mut link),
            around: [StartTracing, ReportAnchors, Finish].map(link),
            probes: vec![Probe::End, Probe::Contents],
        }
    }

    /// The routine for a new probe, and the number by which `probes.c` knows the probe and its role.
    fn add(&mut self, probe: Probe) -> (FunctionId, usize) {
        let role = match probe {
            Probe::After(..) | Probe::Contents | Probe::End => 0,
            Probe::Before(_) => 1,
            Probe::Enter(_) => 2,
            Probe::Leave => 3,
            Probe::Holds(Variable::Global(_), _) => 5,
            Probe::Parameter(..) | Probe::Holds(..) => 4,
            Probe::Anchor => 6,
            Probe::Refresh => 7,
        };
        self.probes.push(probe);
        (self.routines[probe.kind() as usize], (self.probes.len() - 1) << 3 | role)
    }

    /// Adds a new probe to postfix code, for the value that `value` pushes.
    fn report(&mut self, code: &mut Vec<PostfixInstr>, value: Op, probe: Probe, span: Span) {
        let (routine, number) = self.add(probe);
        code.push(PostfixInstr { op: value, span });
        call_postfix(code, routine, number, span);
    }

    /// For each position, whether the trace can start there.
    fn anchors(
        &self,
        code: &(impl ControlFlow + ?Sized),
        span: impl Fn(usize) -> Span,
    ) -> Vec<bool> {
        let mut anchors = vec![false; code.length() + 1];
        for at in 0..code.length() {
            match &self.start {
                Start::Beginning => {}
                Start::Within(part) => anchors[at] = part.contains(&span(at).start),
                Start::Round(_) => {
                    anchors[0] = true;
                    code.for_each_target(at, |to| anchors[to.index()] |= to.index() <= at);
                }
            }
        }
        anchors
    }

    /// Traces each function, up to the number of instructions that is given with it.
    pub fn probe_postfix(&mut self, module: &mut Module, functions: &[(FunctionId, usize)]) {
        let effects = StackEffects::of(module);
        let global_kinds: Vec<_> =
            module.globals.values().map(|it| it.declaration.ty.kind()).collect();
        // A variable has one probe, wherever it is assigned.
        let mut holders = FxHashMap::default();
        for &(id, own) in functions {
            let function = &mut module.functions[id];
            let anchors = self.anchors(function, |at| function.code[at].span);
            function.rewrite(|function, at, instr| {
                if at >= own {
                    return function.code.push(instr);
                }
                let (PostfixInstr { op, span }, pushes) =
                    (instr, effects.effect(instr.op, function).pushes);
                let code = &mut function.code;
                if anchors[at] {
                    self.report(code, NOTHING, Probe::Anchor, span);
                }
                self.report(code, NOTHING, Probe::Before(at), span);
                code.push(instr);
                if let Op::Increment(local, _) = op {
                    let value = Op::Load(Variable::Local(local));
                    self.report(code, value, Probe::After(at, ValueKind::Int), span);
                } else if let Pushes::Value(ty) = pushes {
                    self.report(
                        code,
                        Op::Dup { count: 1, under: 0 },
                        Probe::After(at, ty.kind()),
                        span,
                    );
                }
                if let Op::Call(_)
                | Op::Invoke(_)
                | Op::StoreElement(ValueType { base: Base::Byte, .. }) = op
                {
                    self.report(code, NOTHING, Probe::Refresh, span);
                }
                if let Some(variable) =
                    assigned_by(op).filter(|_| !matches!(self.start, Start::Beginning))
                {
                    let (owner, kind) = match variable {
                        Variable::Global(global) => (None, global_kinds[global.index()]),
                        Variable::Local(local) => (Some(id), function.locals[local].ty.kind()),
                        Variable::Captured(_) => unreachable!("it has moved into a frame"),
                    };
                    let probe = holders.entry((owner, variable));
                    let &mut (routine, number) =
                        probe.or_insert_with(|| self.add(Probe::Holds(variable, kind)));
                    code.push(PostfixInstr { op: Op::Load(variable), span });
                    call_postfix(code, routine, number, span);
                }
            });
            let mut head = Vec::new();
            for (local, ty) in (0..).map(LocalId::new).zip(function.parameter_types()) {
                let probe = Probe::Parameter(local, ty.kind());
                self.report(&mut head, Op::Load(Variable::Local(local)), probe, Span::NONE);
            }
            prepend(function, head);
        }
    }

    /// Traces the first `own` quadruples of a function, and the numbers that temporaries get.
    pub fn probe_quadruples(&mut self, program: &mut Program, id: FunctionId, own: usize) {
        let function = &mut program.functions[id];
        let anchors = self.anchors(function.quads(), |at| function.quads()[at].span);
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
            for (at, &is_anchor) in (first..own.min(last + 1)).zip(&anchors[first..]) {
                let probes =
                    is_anchor.then_some(Probe::Anchor).into_iter().chain([Probe::Before(at)]);
                probes.for_each(|probe| report(code, nothing, probe, group[0].span));
            }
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

    /// The last thing to do, once all is postfix code: reports each call of these functions, and
    /// makes the program end after so many steps.
    pub fn connect(&mut self, module: &mut Module, functions: &[FunctionId], most_steps: usize) {
        functions.iter().for_each(|&id| self.probe_calls(&mut module.functions[id], id));
        let [start, report, finish] = self.around;
        let anchors = match self.start {
            Start::Beginning => 0,
            Start::Within(_) => 1,
            Start::Round(number) => number.try_into().unwrap_or(i64::MAX),
        };
        let unwritten = |op| PostfixInstr { op, span: Span::NONE };
        let arguments = [Constant::Long(anchors), Constant::Int(most_steps as i32)];
        let mut head = arguments.map(Op::Push).map(unwritten).to_vec();
        call_postfix(&mut head, start, self.probes.len(), Span::NONE);
        if let Some(entry) = module.entry {
            prepend(&mut module.functions[entry], head);
        }
        prepend(&mut module.functions[finish], vec![unwritten(Op::Call(report))]);
    }

    fn probe_calls(&mut self, function: &mut PostfixFunction, id: FunctionId) {
        function.rewrite(|function, _, instr| {
            if instr.op == Op::Return {
                self.report(&mut function.code, NOTHING, Probe::Leave, Span::NONE);
            }
            function.code.push(instr);
        });
        let mut head = Vec::new();
        self.report(&mut head, NOTHING, Probe::Enter(id), Span::NONE);
        prepend(function, head);
    }

    /// What the instrumented class printed before its first event, and the events up to the first
    /// that is cut off.
    pub fn read<'a>(&self, stdout: &'a [u8]) -> (&'a [u8], Vec<Event>) {
        let starts: Vec<_> =
            memchr::memmem::find_iter(stdout, EVENT).chain([stdout.len()]).collect();
        let event = |bounds: &[usize]| {
            let text = &stdout[bounds[0] + EVENT.len()..bounds[1]];
            let line_end = memchr::memchr(b'\n', text)?;
            let mut words = str::from_utf8(&text[..line_end]).ok()?.split_whitespace();
            Some(Event {
                probe: *self.probes.get(words.next()?.parse::<usize>().ok()?)?,
                bits: words.next()?.parse().ok()?,
                bytes: words.map(|word| word.parse().ok()).collect::<Option<_>>()?,
                output: text[line_end + 1..].to_vec(),
            })
        };
        (&stdout[..starts[0]], starts.windows(2).map_while(event).collect())
    }
}

impl Probe {
    pub fn kind(self) -> ValueKind {
        match self {
            Probe::Parameter(_, kind) | Probe::Holds(_, kind) | Probe::After(_, kind) => kind,
            _ => ValueKind::Int,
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

fn assigned_by(op: Op) -> Option<Variable> {
    match op {
        Op::Store(variable) => Some(variable),
        Op::Increment(local, _) => Some(Variable::Local(local)),
        _ => None,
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
