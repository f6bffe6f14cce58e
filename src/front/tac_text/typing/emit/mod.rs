//! Turns typed steps into the program's globals, functions and quadruples.
//!
//! A step is one quadruple. Where its operands have different types, each conversion is one more.

mod calls;
mod commands;
mod memory;
mod operations;
mod values;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::infer::Offsets;
use crate::base::diagnostic::{Problem, Problems, Severity};
use crate::base::source::Span;
use crate::flow::{Position, retarget};
use crate::front::runtime::Commands;
use crate::front::tac_text::ReaderOptions;
use crate::front::tac_text::cursor::Checked;
use crate::front::tac_text::untyped::{
    Draft, Name, NameId, NameKind, StepOp, TOP_LEVEL, UNKNOWN, Unit, UnitId, unused_parameter,
};
use crate::ir::quad::{Instr, Operand, Quad};
use crate::ir::{Body, FunctionId, Global, LocalId, Program, Role, Symbol, TypeId, Variable};

struct QuadEmitter<'d, 'a> {
    text: &'d str,
    draft: &'d Draft<'a>,
    program: &'d mut Program,
    offsets: &'d Offsets,
    options: &'d ReaderOptions,
    variables: SecondaryMap<NameId, Option<Variable>>,
    /// The names whose values the text uses.
    read: EntitySet<NameId>,
    commands: Commands,
    /// Whether every offset so far counts elements, once there is one.
    counts_elements: Option<bool>,

    // The remaining fields are about the unit that is being emitted.
    unit: &'d Unit<'a>,
    locals: PrimaryMap<LocalId, Symbol>,
    /// The webs of one temporary are one local again, if they have one type.
    temporaries: FxHashMap<(&'d str, TypeId), LocalId>,
    /// Until the unit is finished, jumps go to the positions of steps.
    quads: Vec<Quad>,
    span: Span,
}

pub fn emit(
    text: &str,
    draft: &Draft,
    offsets: &Offsets,
    program: &mut Program,
    options: &ReaderOptions,
    problems: &mut Problems,
) {
    let mut read = EntitySet::new();
    for (unit, step) in draft.steps().filter(|(_, it)| it.op != StepOp::Trace && !it.span.is_none())
    {
        for atom in unit.operands(step) {
            if let Some(name) = atom.name().filter(|&name| read.insert(name)) {
                check_written(draft, program, &draft.names[name], atom.span, problems);
            }
        }
    }
    let (variables, locals, temporaries, quads) = Default::default();
    let (unit, span) = (&draft.units[TOP_LEVEL], Span::NONE);
    let mut emitter = QuadEmitter {
        text,
        commands: Commands::default(),
        counts_elements: None,
        draft,
        program,
        offsets,
        options,
        variables,
        read,
        unit,
        locals,
        temporaries,
        quads,
        span,
    };
    emitter.declare_globals();
    draft.units.keys().for_each(|unit| emitter.declare_function(unit));
    draft.units.keys().for_each(|unit| emitter.define_function(unit, problems));
    emitter.check_main(problems);
    let variables = |names: &[NameId]| {
        names.iter().filter_map(|&name| emitter.result(name, problems)).collect()
    };
    let listed = draft.results.as_deref().map(variables);
    // The views of the typed code then count as the text does.
    program.implies_all_arrays = emitter.counts_elements == Some(true);
    draft.describe(program, listed);
}

/// Warns of a variable that is read but never written, unless it is a fragment's, which the command
/// line may set.
fn check_written(
    draft: &Draft,
    program: &Program,
    name: &Name,
    span: Span,
    problems: &mut Problems,
) {
    let has_value = name.is_declared || name.is_address_taken || program.types.is_array(name.ty);
    if name.is_free() && !has_value && !draft.is_fragment() {
        let problem = Problem::warning(span, format!("`{}` is read but never written", name.text));
        let declaration = name.declaration("integer");
        problems
            .report(problem.hint(format!("it reads as 0; if that is meant, add {declaration}")));
    }
}

impl<'d> QuadEmitter<'d, '_> {
    /// The top level keeps as locals its scalars that no function uses, and what it allocates.
    fn declare_globals(&mut self) {
        let draft = self.draft;
        let allocated = draft.units[TOP_LEVEL].allocated();
        for (id, name) in &draft.names {
            let is_local = draft.is_fragment()
                && (!self.program.types.is_aggregate(name.ty) || allocated.contains(&id));
            if name.storage == NameKind::Global
                || name.storage == NameKind::Local && name.unit == TOP_LEVEL && !is_local
            {
                let global = Global { data: name.data.clone(), ..Global::new(name.symbol()) };
                self.variables[id] = Some(Variable::Global(self.program.globals.push(global)));
            }
        }
    }

    fn declare_function(&mut self, id: UnitId) {
        let (draft, unit) = (self.draft, &self.draft.units[id]);
        let Some(function) = unit.function else { return };
        let is_fragment = id == TOP_LEVEL && draft.is_fragment();
        let mut locals = PrimaryMap::new();
        let mut parameters = unit.parameters().to_vec();
        if is_fragment {
            locals.push(unused_parameter());
            let is_scalar = |name: &Name| {
                name.storage == NameKind::Local && !self.program.types.is_aggregate(name.ty)
            };
            let own = draft.names.iter().filter(|(_, name)| name.unit == id && is_scalar(name));
            parameters
                .extend(own.map(|(name, _)| name).filter(|&name| self.variables[name].is_none()));
        }
        for name in parameters {
            self.variables[name] = Some(Variable::Local(locals.push(draft.names[name].symbol())));
        }
        let is_initializer = draft.initializer == Some(id);
        let result = match draft.names[unit.result].ty {
            _ if is_initializer => TypeId::VOID,
            UNKNOWN if unit.is_missing => TypeId::INT,
            ty => ty,
        };
        let function = &mut self.program.functions[function];
        (function.parameters, function.locals, function.result) = (locals.len(), locals, result);
    }

    fn define_function(&mut self, id: UnitId, problems: &mut Problems) {
        let unit = &self.draft.units[id];
        let Some(function) = unit.function.filter(|_| !unit.is_missing) else { return };
        self.unit = unit;
        self.locals = self.program.functions[function].locals.clone();
        self.temporaries.clear();
        self.allocate_aggregates();
        let mut starts = Vec::with_capacity(unit.steps.len() + 1);
        for step in &unit.steps {
            if problems.is_full(Severity::Error) {
                return;
            }
            starts.push(Position::from(self.quads.len()));
            self.span = step.span;
            self.step(step, function).unwrap_or_else(|problem| problems.report(*problem));
        }
        starts.push(Position::from(self.quads.len()));
        let mut quads = std::mem::take(&mut self.quads);
        retarget(&mut quads, &starts);
        let function = &mut self.program.functions[function];
        function.locals = std::mem::take(&mut self.locals);
        function.body = Body::Quads(quads);
    }

    /// A local array or record that the text does not allocate gets its storage on entry.
    fn allocate_aggregates(&mut self) {
        let unit = self.unit;
        let allocated = unit.allocated();
        for name in unit.steps.iter().flat_map(|step| unit.mentions(step)) {
            let entry = &self.draft.names[name];
            let is_new =
                self.variables[name].is_none() && self.program.types.is_aggregate(entry.ty);
            let is_assigned_whole = entry.storage == NameKind::Temporary && entry.is_assigned;
            if is_new
                && !is_assigned_whole
                && !allocated.contains(&name)
                && let Variable::Local(local) = self.variable(name)
            {
                self.span = entry.span;
                self.push(Instr::Declare(local));
            }
        }
    }

    /// What a fragment prints must outlive its code, as its parameters and the globals do.
    fn result(&self, name: NameId, problems: &mut Problems) -> Option<Variable> {
        let parameters = self.program.functions[self.main()?].parameters;
        let variable = self.variables[name].filter(|variable| match variable {
            Variable::Local(local) => (local.as_u32() as usize) < parameters,
            _ => true,
        });
        if variable.is_none() {
            let Name { text, span, .. } = &self.draft.names[name];
            let message =
                format!("`{text}` cannot be a result: it is a temporary, or has an `alloc`");
            problems.report(Problem::error(*span, message));
        }
        variable
    }

    fn main(&self) -> Option<FunctionId> {
        self.draft.units[self.draft.main?].function
    }

    fn check_main(&mut self, problems: &mut Problems) {
        let Some(main) = self.main().filter(|_| !self.draft.is_fragment()) else { return };
        let types = &mut self.program.types;
        let string = types.pointer_to(TypeId::CHAR);
        let expected = [TypeId::INT, types.pointer_to(string)];
        let main = &self.program.functions[main];
        let found: Vec<_> = main.parameter_symbols().map(|it| it.ty).collect();
        let bril_types = [TypeId::LONG, TypeId::DOUBLE, TypeId::BOOL, TypeId::UNSIGNED_INT];
        if !expected.starts_with(&found) && !found.iter().all(|ty| bril_types.contains(ty)) {
            problems.report(Problem::error(main.span, "`main` has parameters that nothing passes"));
        }
    }

    fn variable(&mut self, id: NameId) -> Variable {
        if let Some(variable) = self.variables[id] {
            return variable;
        }
        let name = &self.draft.names[id];
        let local = if name.text.is_empty() {
            self.locals.push(name.symbol())
        } else {
            *self
                .temporaries
                .entry((&name.text, name.ty))
                .or_insert_with(|| self.locals.push(name.symbol()))
        };
        *self.variables[id].insert(Variable::Local(local))
    }

    fn type_of_variable(&self, variable: Variable) -> TypeId {
        self.program.symbol_among(&self.locals, variable).ty
    }

    fn push(&mut self, instr: Instr) {
        self.quads.push(Quad { instr, span: self.span });
    }

    /// Emits an instruction whose result is a new temporary.
    fn compute(&mut self, ty: TypeId, instr: impl FnOnce(Variable) -> Instr) -> Operand {
        let symbol = Symbol { name: String::new(), ty, role: Role::Temporary, span: self.span };
        let result = Variable::Local(self.locals.push(symbol));
        self.push(instr(result));
        Operand::Variable(result)
    }

    /// Emits an instruction that gives a `ty`, and whatever converts that for the name `result`.
    fn assign(
        &mut self,
        result: NameId,
        ty: TypeId,
        instr: impl FnOnce(Variable) -> Instr,
    ) -> Checked<()> {
        let variable = self.variable(result);
        if self.type_of_variable(variable) == ty {
            self.push(instr(variable));
            return Ok(());
        }
        let value = self.compute(ty, instr);
        self.count_conversion(ty, self.type_of_variable(variable))?;
        self.copy(variable, value, self.span)
    }
}
