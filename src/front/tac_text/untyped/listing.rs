//! The untyped IR as a `Program`, which is what the views print and analyse.
//!
//! Each step becomes one quadruple, with no conversions and no calls of the runtime. A name has its
//! declared type. Any other is taken for an integer, or for an array or a record if it is written
//! as one, so this program is not fit to be optimised or run.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::parameters::MOST_NAMED;
use super::scopes::Scopes;
use super::{
    ARRAY_LENGTH, Addressing, Arguments, Atom, AtomValue, Callee, Draft, Name, NameId, NameKind,
    StepOp, StepOperator, TOP_LEVEL, UNKNOWN, Unit, UnitId, unused_parameter,
};
use crate::base::diagnostic::Problems;
use crate::flow::{Position, retarget};
use crate::front::tac_text::conventions::Conventions;
use crate::ir::notation::short_name;
use crate::ir::quad::{Instr, MemoryPlace, Operand, Quad, Test};
use crate::ir::showing::{Untyped, Words};
use crate::ir::{
    BinaryOp, Body, Constant, Field, FieldId, Global, Labels, LocalId, Program, Record, RecordId,
    Role, Scalar, Symbol, Type, TypeId, Variable,
};

/// `linked` has the draft's types, strings and functions, as `link` has left them.
pub fn listing(text: &str, draft: &Draft, linked: &Program) -> Program {
    let mut program = linked.clone();
    let has_word =
        |wanted: &str| text.split_whitespace().any(|word| word.eq_ignore_ascii_case(wanted));
    let declares_all = draft.conventions == Conventions::COURSE;
    program.untyped = Some(Untyped { writes_mod: has_word("mod"), declares_all });
    let scopes = Scopes::of(draft, &mut Problems::default());
    let fields = Fields::of(draft, &mut program);
    let (variables, locals, words) = Default::default();
    let writes_div = has_word("div");
    let mut lister =
        Lister { text, draft, scopes, program, fields, writes_div, variables, locals, words };
    lister.declare_globals();
    draft.units.keys().for_each(|unit| lister.function(unit));
    let variables =
        |names: &[NameId]| names.iter().filter_map(|&it| lister.variables[it]).collect();
    let listed = draft.results.as_deref().map(variables);
    draft.describe(&mut lister.program, listed);
    lister.program
}

/// The fields that the steps select.
struct Fields<'a> {
    /// The first field of each name, in any record.
    by_name: FxHashMap<&'a str, FieldId>,
    /// For each undeclared name that a field is selected from, a record that has that field.
    records: SecondaryMap<NameId, Option<RecordId>>,
}

impl<'a> Fields<'a> {
    /// A field that no record declares gets a record of its own.
    fn of(draft: &Draft<'a>, program: &mut Program) -> Fields<'a> {
        let mut declared = FxHashMap::default();
        for (record, Record { fields, .. }) in &program.types.records {
            for (position, field) in (0..).zip(fields) {
                declared.entry(field.name.clone()).or_insert(FieldId { record, position });
            }
        }
        let (mut by_name, mut records) = (FxHashMap::default(), SecondaryMap::new());
        for (unit, step) in draft.steps() {
            let Some(Addressing::Field(name)) = step.op.addressing() else { continue };
            let made_up = || {
                let fields = vec![Field { name: name.to_owned(), ty: TypeId::INT }];
                let record = program.types.records.push(Record { name: String::new(), fields });
                FieldId { record, position: 0 }
            };
            let find = || declared.get(name).copied().unwrap_or_else(made_up);
            let field: &FieldId = by_name.entry(name).or_insert_with(find);
            if let Some(base) = unit.operands(step)[0].name() {
                records[base] = Some(field.record);
            }
        }
        Fields { by_name, records }
    }
}

struct Lister<'d, 'a> {
    text: &'d str,
    draft: &'d Draft<'a>,
    scopes: Scopes,
    program: Program,
    fields: Fields<'a>,
    /// Whether the text says `div`, and not `int/`.
    writes_div: bool,
    variables: SecondaryMap<NameId, Option<Variable>>,
    /// Those of the function that is being listed.
    locals: PrimaryMap<LocalId, Symbol>,
    words: Words,
}

impl Lister<'_, '_> {
    /// As in the typed program, a fragment keeps as locals its scalars that no function uses, and
    /// what it allocates.
    fn declare_globals(&mut self) {
        let draft = self.draft;
        let allocated = draft.units[TOP_LEVEL].allocated();
        for (id, name) in &draft.names {
            let is_outermost = name.unit == TOP_LEVEL && name.storage == NameKind::Local;
            let is_global = name.storage == NameKind::Global
                || is_outermost && {
                    let ty = self.symbol(id).ty;
                    !draft.is_fragment()
                        || self.program.types.is_aggregate(ty) && !allocated.contains(&id)
                };
            if let Some(global) = self.scopes.globals[id].or(is_global.then_some(id)) {
                self.variables[id] = Some(self.global(global, id));
            }
        }
    }

    /// `mention` is one of the names that stand for the global.
    fn global(&mut self, id: NameId, mention: NameId) -> Variable {
        let variable = self.variables[id].unwrap_or_else(|| {
            let data = self.draft.names[id].data.clone();
            let global = Global { data, ..Global::new(self.symbol(id)) };
            Variable::Global(self.program.globals.push(global))
        });
        // It may be indexed in one function, and only passed on in another.
        if let Variable::Global(global) = variable
            && !self.draft.names[id].is_declared
            && self.program.globals[global].symbol.ty == TypeId::INT
        {
            self.program.globals[global].symbol.ty = self.symbol(mention).ty;
        }
        *self.variables[id].insert(variable)
    }

    fn function(&mut self, id: UnitId) {
        let (draft, unit) = (self.draft, &self.draft.units[id]);
        let Some(function) = unit.function else { return };
        self.declare_parameters(id);
        let parameters = self.locals.len();
        let (quads, labels) = self.code(unit);
        let returns_value = quads.iter().any(|it| matches!(it.instr, Instr::Return(Some(_))));
        let function = &mut self.program.functions[function];
        (function.parameters, function.locals) = (parameters, std::mem::take(&mut self.locals));
        function.result = match draft.names[unit.result].ty {
            UNKNOWN if returns_value || unit.is_missing => TypeId::INT,
            declared => declared,
        };
        if !unit.is_missing {
            (function.body, function.labels) = (Body::Quads(quads), Some(Box::new(labels)));
        }
    }

    /// A fragment's parameters are its own scalars.
    fn declare_parameters(&mut self, id: UnitId) {
        let (draft, unit) = (self.draft, &self.draft.units[id]);
        if id == TOP_LEVEL && draft.is_fragment() {
            self.locals.push(unused_parameter());
            for (own, name) in &draft.names {
                let is_scalar = !self.program.types.is_aggregate(name.ty);
                if name.unit == id && name.storage == NameKind::Local && is_scalar {
                    self.variable(own);
                }
            }
        }
        let inferred = self.scopes.parameters[id].clone();
        let names = inferred.as_ref().map_or(unit.parameters(), |inferred| &inferred.names);
        names.iter().for_each(|&name| _ = self.variable(name));
        let count = inferred.map_or(0, |inferred| inferred.count.min(MOST_NAMED));
        while self.locals.len() < count {
            self.locals.push(Symbol { ty: TypeId::INT, ..unused_parameter() });
        }
    }

    fn code(&mut self, unit: &Unit) -> (Vec<Quad>, Labels) {
        let (mut quads, mut starts) = (Vec::new(), Vec::new());
        for (position, step) in unit.steps.iter().enumerate() {
            starts.push(Position::from(quads.len()));
            let operands: Vec<_> =
                unit.operands(step).iter().map(|&atom| self.operand(atom)).collect();
            let quad = |instr| Quad { instr, span: step.span };
            if let StepOp::Call(Callee::Unit(_) | Callee::Routine(_), Arguments::Operands) = step.op
            {
                quads.extend(operands.iter().copied().map(Instr::Param).map(quad));
            }
            quads.extend(self.instruction(unit, position, &operands).map(quad));
        }
        starts.push(quads.len().into());
        retarget(&mut quads, &starts);

        let mut labels: Vec<_> = unit.labels.iter().filter(|(_, it)| !it.text.is_empty()).collect();
        labels.sort_by_key(|(_, label)| label.span.start);
        let placed =
            labels.iter().map(|&(id, it)| (starts[unit.position(id)], it.text.to_string()));
        let jumps = unit.steps.iter().zip(&starts).filter_map(|(step, &at)| match step.op {
            StepOp::Goto(to) | StepOp::If { target: to, .. } => {
                Some((at, unit.labels[to].text.to_string()))
            }
            _ => None,
        });
        let of_jumps = jumps.filter(|(_, label)| !label.is_empty()).collect();
        (quads, Labels { placed: placed.collect(), of_jumps })
    }

    fn instruction(&mut self, unit: &Unit, at: usize, operands: &[Operand]) -> Option<Instr> {
        let step = &unit.steps[at];
        let position = |label| Position::from(unit.position(label));
        let result = step.result.map(|name| self.variable(name));
        Some(match (&step.op, result, operands) {
            (StepOp::Nothing | StepOp::Trace, ..) => return None,
            (StepOp::Copy, Some(result), &[value]) => Instr::Copy { result, value },
            (&StepOp::Unary(op), Some(result), &[operand]) => Instr::Unary { result, op, operand },
            (&StepOp::Binary(StepOperator::Compare(relation), _), Some(result), &[left, right]) => {
                Instr::Compare { result, relation, left, right }
            }
            (&StepOp::Binary(StepOperator::Arithmetic(op), None), Some(result), &[left, right]) => {
                Instr::Binary { result, op, left, right }
            }
            (StepOp::Binary(StepOperator::Arithmetic(BinaryOp::Divide), Some(Scalar::Int)), ..)
                if self.writes_div =>
            {
                self.command("div", result, operands)
            }
            (&StepOp::Binary(StepOperator::Arithmetic(op) | StepOperator::Logical(op), ty), ..) => {
                let word = format!("{}{}", ty.map_or("", short_name), sign(op));
                self.command(&word, result, operands)
            }
            (StepOp::Binary(StepOperator::Power, _), ..) => self.command("↑", result, operands),
            (&StepOp::Convert { from, to }, ..) => {
                let word = format!("{}to{}", from.map_or("", short_name), short_name(to));
                self.command(&word, result, operands)
            }
            (&StepOp::Load(access), Some(result), _) => {
                Instr::Load { result, from: self.place(access, operands)? }
            }
            (&StepOp::Address(access), Some(result), _) => {
                Instr::Address { result, of: self.place(access, operands)? }
            }
            (&StepOp::Store(access), _, &[ref place @ .., value]) => {
                Instr::Store { to: self.place(access, place)?, value }
            }
            (StepOp::AddressOfName, Some(result), &[Operand::Variable(of)]) => {
                Instr::AddressOfVariable { result, of }
            }
            (StepOp::Distance, Some(result), &[left, right]) => {
                Instr::Distance { result, left, right }
            }
            (StepOp::New, Some(result), &[count]) => Instr::New { result, count },
            (StepOp::Alloc, Some(Variable::Local(local)), _) => Instr::Declare(local),
            (&StepOp::Goto(target), ..) => Instr::Goto(position(target)),
            (&StepOp::If { relation: Some(relation), sense, target }, _, &[left, right]) => {
                Instr::If {
                    test: Test::Compare(relation, left, right),
                    sense,
                    target: position(target),
                }
            }
            (&StepOp::If { sense, target, .. }, _, &[value]) => {
                Instr::If { test: Test::NotZero(value), sense, target: position(target) }
            }
            (StepOp::Switch(table), _, &[value]) => {
                Instr::Switch { value, table: Box::new(table.map(position)) }
            }
            (StepOp::Param, _, &[value]) => Instr::Param(value),
            (StepOp::Return | StepOp::Halt, ..) => Instr::Return(operands.first().copied()),
            (StepOp::Receive, _, &[Operand::Variable(parameter)]) => {
                self.command(step.word(self.text), Some(parameter), &[])
            }
            // A built-in with its arguments in it, such as `print(x)`, is one instruction.
            (&StepOp::Call(Callee::Named(name, _), Arguments::Operands), ..) => {
                self.command(name, result, operands)
            }
            (&StepOp::Call(callee, source), ..) => {
                let (function, wanted) = match callee {
                    Callee::Unit(callee) => {
                        let callee = &self.draft.units[callee];
                        (callee.function?, callee.parameters.as_ref().map(Vec::len))
                    }
                    Callee::Routine(it) => (it, Some(self.program.functions[it].parameters)),
                    Callee::Named(name, _) => (self.words.get(name, &mut self.program), None),
                };
                let wanted = wanted.filter(|_| source == Arguments::Uncounted);
                let arguments = wanted.unwrap_or_else(|| unit.arguments_given(at)) as u32;
                Instr::Call { result, function, arguments }
            }
            _ => self.command(step.word(self.text), result, operands),
        })
    }

    fn place(&self, access: Addressing, operands: &[Operand]) -> Option<MemoryPlace> {
        Some(match (access, operands) {
            (Addressing::Field(name), &[base]) => {
                let field = self.own_field(base, name).unwrap_or(self.fields.by_name[name]);
                MemoryPlace::Field { base, field }
            }
            (_, &[base, offset]) => MemoryPlace::Indexed { base, offset },
            _ => MemoryPlace::Indirect(*operands.first()?),
        })
    }

    /// The field of this name in the record that `base` is, or points to.
    fn own_field(&self, base: Operand, name: &str) -> Option<FieldId> {
        let Operand::Variable(base) = base else { return None };
        let (types, ty) = (&self.program.types, self.program.symbol_among(&self.locals, base).ty);
        let record = types.record(types.target(ty).map_or(ty, |it| types.flatten(it).0))?;
        let position = types.records[record].fields.iter().position(|it| it.name == name)?;
        Some(FieldId { record, position: position as u32 })
    }

    fn command(&mut self, word: &str, result: Option<Variable>, operands: &[Operand]) -> Instr {
        let word = self.words.get(word, &mut self.program);
        Instr::Command { result, word, operands: operands.into() }
    }

    fn operand(&mut self, atom: Atom) -> Operand {
        match atom.value {
            AtomValue::Name(name) => Operand::Variable(self.variable(name)),
            AtomValue::Constant(constant, ty) => Operand::Constant(constant, ty),
            AtomValue::String(text) => Operand::Constant(Constant::Text(text), TypeId::OBJECT),
        }
    }

    fn variable(&mut self, id: NameId) -> Variable {
        let variable = self.variables[id].unwrap_or_else(|| {
            let symbol = self.symbol(id);
            Variable::Local(self.locals.push(symbol))
        });
        *self.variables[id].insert(variable)
    }

    /// An undeclared name has the shape that it is written with: `a[i]`, `r.f` or `p->f`.
    fn symbol(&mut self, id: NameId) -> Symbol {
        let name @ Name { is_declared, has_arrow, text, .. } = &self.draft.names[id];
        let (types, symbol) = (&mut self.program.types, name.symbol());
        let ty = match self.fields.records[id].map(|it| types.intern(Type::Record(it))) {
            _ if *is_declared => symbol.ty,
            Some(record) if *has_arrow || text.is_empty() => types.pointer_to(record),
            Some(record) => record,
            None if name.is_indexed && name.is_free() => {
                types.intern(Type::Array { low: 0, length: ARRAY_LENGTH, element: TypeId::INT })
            }
            None => symbol.ty,
        };
        // The course IR's `&v` is an operand, but no variable.
        let role = if text.starts_with('&') { Role::Hidden } else { symbol.role };
        Symbol { ty, role, ..symbol }
    }
}

/// An operator that has a type before it, as in `real+`, or that takes truth values.
fn sign(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "+",
        BinaryOp::Subtract => "-",
        BinaryOp::Multiply => "*",
        BinaryOp::Divide => "/",
        BinaryOp::And => "and",
        BinaryOp::Or => "or",
        BinaryOp::Xor => "xor",
        _ => "%",
    }
}
