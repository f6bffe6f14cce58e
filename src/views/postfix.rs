//! `show postfix`: the stack code of a function, in postfix notation.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::Subject;
use super::text::Text;
use super::tree::assignment_symbol;
use crate::backpatch::Position;
use crate::listing::{binary_symbol, quoted, relation_symbol, unary_symbol};
use crate::postfix::{Base, Class, ClassId, Function, Kind, Module, Op, Test, ValueType};
use crate::program::{Constant, FunctionId, LocalId, Spelling, TypeId, UnaryOp, Variable};
use crate::source::Span;

#[derive(Serialize)]
pub struct Postfix {
    /// Entry `i` is the instruction at position `i`.
    pub code: Vec<Operation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_label: Option<String>,
}

#[derive(Serialize)]
pub struct Operation {
    pub label: Option<String>,
    pub text: String,
    pub kind: &'static str,
    pub targets: Vec<usize>,
    pub span: Span,
    /// Whether the text starts a new line after it.
    #[serde(skip)]
    ends_line: bool,
}

/// How many of a function's instructions are its own: a fragment's last ones print its variables.
pub fn own_length(function: &Function, is_fragment: bool) -> usize {
    if !is_fragment {
        return function.code.len();
    }
    let last_written = function.code.iter().rposition(|instr| !instr.span.is_none());
    let mut length = last_written.map_or(0, |last| last + 1);
    // Nobody wrote the 1 and the 0 that a lone condition jumps to, but its jumps need them.
    let mut at = 0;
    while at < length {
        function.for_each_target(function.code[at].op, |to| length = length.max(to.index()));
        at += 1;
    }
    length
}

impl Postfix {
    pub fn of(subject: &Subject, module: &Module, id: FunctionId) -> Postfix {
        let speller = Speller::new(subject, module, id);
        let function = speller.function;
        let mut awaited = Vec::new();
        let mut code = Vec::new();
        for (at, instr) in function.code[..speller.labels.len() - 1].iter().enumerate() {
            let (kind, mut text) = speller.operation(instr.op);
            match instr.op {
                Op::Lvalue(variable) => awaited.push(variable),
                Op::Store(variable) if awaited.pop_if(|it| *it == variable).is_some() => {
                    text = assignment_symbol(speller.spelling).to_owned();
                }
                _ => {}
            }
            let mut targets = Vec::new();
            function.for_each_target(instr.op, |target| targets.push(target.index()));
            let ends_line =
                instr.op.ends_block() || awaited.is_empty() && speller.is_action(instr.op);
            let label = speller.labels[at].clone();
            code.push(Operation { label, text, kind, targets, span: instr.span, ends_line });
        }
        Postfix { end_label: speller.labels[code.len()].clone(), code }
    }

    /// A line for each statement, or each stretch between jumps.
    pub fn lines(&self) -> Vec<String> {
        let labels = self.code.iter().filter_map(|it| it.label.as_ref()).chain(&self.end_label);
        let margin = labels.map(|label| label.len() + ": ".len()).max().unwrap_or(0);
        let statements = self.code.chunk_by(|last, next| !last.ends_line && next.label.is_none());
        let lines = statements.map(|operations| {
            let label = operations[0].label.as_ref().map(|label| format!("{label}:"));
            let texts: Vec<_> = operations.iter().map(|operation| &*operation.text).collect();
            format!("{:margin$}{}", label.unwrap_or_default(), texts.join(" "))
        });
        lines.chain(self.end_label.iter().map(|label| format!("{label}:"))).collect()
    }

    pub fn print(&self, out: &mut Text) {
        self.lines().iter().for_each(|line| out.line(line));
    }
}

/// Spells the instructions of one function.
pub struct Speller<'a> {
    subject: &'a Subject,
    module: &'a Module,
    function: &'a Function,
    spelling: Spelling,
    /// For each of the function's own positions, and their end.
    labels: Vec<Option<String>>,
    /// `t1`, `t2`... for the locals that have no name.
    temporaries: SecondaryMap<LocalId, String>,
}

impl<'a> Speller<'a> {
    pub fn new(subject: &'a Subject, module: &'a Module, id: FunctionId) -> Speller<'a> {
        let function = &module.functions[id];
        let own = &function.code[..own_length(function, subject.is_fragment(id))];
        let mut labels = vec![None; own.len() + 1];
        let mut temporaries = SecondaryMap::<LocalId, String>::new();
        let taken: FxHashSet<_> = function.locals.values().map(|local| &local.name).collect();
        let mut fresh = (1..).map(|number| format!("t{number}")).filter(|it| !taken.contains(it));
        for instr in own {
            function.for_each_target(instr.op, |to| labels[to.index()] = Some(String::new()));
            if let Some(local) = instr.op.local_read().or(instr.op.local_stored())
                && function.locals[local].name.is_empty()
                && temporaries[local].is_empty()
            {
                temporaries[local] = fresh.next().unwrap_or_default();
            }
        }
        for (number, label) in (1..).zip(labels.iter_mut().flatten()) {
            *label = format!("L{number}");
        }
        let spelling = subject.program.spelling;
        Speller { subject, module, function, spelling, labels, temporaries }
    }

    pub fn variable(&self, variable: Variable) -> &str {
        match variable {
            Variable::Local(local) if self.function.locals[local].name.is_empty() => {
                &self.temporaries[local]
            }
            Variable::Local(local) => &self.function.locals[local].name,
            Variable::Global(global) => &self.module.globals[global].declaration.name,
        }
    }

    pub fn field(&self, class: ClassId, position: u32) -> &str {
        match &self.module.classes[class] {
            Class::Record { fields, .. } => &fields[position as usize].name,
            Class::Java(name) => name,
        }
    }

    pub fn type_name(&self, ValueType { base, dimensions }: ValueType) -> String {
        let name = match base {
            Base::Boolean => "bool",
            Base::Byte => "byte",
            Base::Char => "char",
            Base::Short => "short",
            Base::Int => "int",
            Base::Long => "long",
            Base::Float => "float",
            Base::Double => "real",
            Base::Class(class) => match &self.module.classes[class] {
                Class::Java(name) => name.rsplit('/').next().unwrap_or_default(),
                Class::Record { name, .. } => name,
            },
        };
        name.to_owned() + &"[]".repeat(dimensions.into())
    }

    /// Whether an instruction is done for its effect, as a statement is.
    fn is_action(&self, op: Op) -> bool {
        match op {
            Op::Store(_) | Op::StoreElement(_) | Op::StoreField(..) => true,
            Op::Pop | Op::Increment(..) => true,
            Op::Call(callee) => self.module.functions[callee].result.is_none(),
            Op::Invoke(member) => self.module.members[member].result.is_none(),
            _ => false,
        }
    }

    pub fn text(&self, op: Op) -> String {
        self.operation(op).1
    }

    /// The kind of an instruction, and its text.
    fn operation(&self, op: Op) -> (&'static str, String) {
        let spelling = self.spelling;
        match op {
            Op::Push(Constant::Text(text)) => ("push", quoted(&self.module.texts[text])),
            Op::Push(Constant::Int(value)) => ("push", value.to_string()),
            Op::Push(Constant::Long(value)) => ("push", value.to_string()),
            Op::Push(Constant::Float(value)) => ("push", format!("{value:?}")),
            Op::Push(Constant::Double(value)) => ("push", format!("{value:?}")),
            Op::Push(Constant::Nil) | Op::Null(_) => ("push", "null".to_owned()),
            Op::Load(variable) => ("load", self.variable(variable).to_owned()),
            Op::Lvalue(variable) => ("lvalue", self.variable(variable).to_owned()),
            Op::Store(variable) => ("store", format!("store({})", self.variable(variable))),
            Op::Increment(local, by) => {
                ("increment", format!("inc({},{by})", self.variable(Variable::Local(local))))
            }
            Op::Negate(_) => ("negate", unary_symbol(UnaryOp::Negate, spelling).to_owned()),
            Op::Binary(op, kind) => {
                let is_real = matches!(kind, Kind::Float | Kind::Double);
                let ty = if is_real { TypeId::DOUBLE } else { TypeId::INT };
                ("binary", binary_symbol(op, ty, spelling).to_owned())
            }
            Op::Convert(from, to) => {
                ("convert", format!("{}to{}", kind_name(from), self.type_name(ValueType::of(to))))
            }
            Op::Cast(ty) => ("convert", format!("({})", self.type_name(ty))),
            Op::NewArray(element) => ("new_array", format!("new({}[])", self.type_name(element))),
            Op::Fill(_) => ("fill", "fill".to_owned()),
            Op::Length => ("length", "length".to_owned()),
            Op::LoadElement(_) => ("load_element", "[]".to_owned()),
            Op::StoreElement(_) => ("store_element", "[]=".to_owned()),
            Op::New(class) => {
                ("new", format!("new({})", self.type_name(ValueType::of(Base::Class(class)))))
            }
            Op::LoadField(class, at) => ("load_field", format!(".{}", self.field(class, at))),
            Op::StoreField(class, at) => ("store_field", format!(".{}=", self.field(class, at))),
            Op::Call(callee) => ("call", format!("call({})", self.function_name(callee))),
            Op::Invoke(member) => {
                ("call", format!("call({})", self.module.members[member].java.name))
            }
            Op::Dup { count: 1, under: 0 } => ("dup", "dup".to_owned()),
            Op::Dup { count, under: 0 } => ("dup", format!("dup{count}")),
            Op::Dup { count, under } => ("dup", format!("dup{count}_under{under}")),
            Op::Swap => ("swap", "swap".to_owned()),
            Op::Pop => ("pop", "pop".to_owned()),
            Op::Goto(target) => ("goto", format!("goto {}", self.label(target))),
            Op::If { test, sense, target } => {
                ("if", format!("{} {}", self.branch(test, sense), self.label(target)))
            }
            Op::Switch(table) => {
                let table = &self.function.switches[table];
                let cases =
                    table.cases.iter().map(|&(it, to)| format!("{it}: {}, ", self.label(to)));
                let cases: String = cases.collect();
                ("switch", format!("switch {{{cases}default: {}}}", self.label(table.default)))
            }
            Op::Return => ("return", "return".to_owned()),
        }
    }

    /// The jumps of the textbook's tuples: `j<` jumps if less, and `jnot<` unless less.
    fn branch(&self, test: Test, sense: bool) -> String {
        let (relation, against) = match test {
            Test::Compare(relation, _) => (relation, ""),
            Test::CompareWithZero(relation, Kind::Reference) => (relation, "null"),
            Test::CompareWithZero(relation, _) => (relation, "0"),
        };
        let jump = if sense { "j" } else { "jnot" };
        format!("{jump}{}{against}", relation_symbol(relation, self.spelling))
    }

    fn label(&self, position: Position) -> &str {
        self.labels[position.index()].as_deref().unwrap_or_default()
    }

    fn function_name(&self, function: FunctionId) -> &str {
        let name = self.subject.name(function);
        if name.is_empty() { &self.module.functions[function].name } else { name }
    }
}

fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Int => "int",
        Kind::Long => "long",
        Kind::Float => "float",
        Kind::Double => "real",
        Kind::Reference => "reference",
    }
}
