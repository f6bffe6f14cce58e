//! Makes a program of what the machine has collected: its variables, functions and statements.

mod expression;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::infer::Inference;
use super::terms::{Action, Cell, CellId, Shown, Term, TermId, Untyped};
use super::word::{Declaration, Label, Listing, Machine, Read};
use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{Source, Span};
use crate::front::given::Given;
use crate::front::runtime::{self, Commands, Piece};
use crate::front::tac_text::ReaderOptions;
use crate::front::typing::{Rules, Typer, Typing};
use crate::ir::tree::{ExprId, LabelId, StmtKind};
use crate::ir::{
    Body, Constant, Function, FunctionId, Global, LocalId, Operation, Origin, Program, Results,
    Role, Routine, Symbol, Type, TypeId, Variable,
};

struct Builder<'c, 'a, 'p> {
    typer: Typer<'p>,
    source: &'c Source,
    given: Option<&'c Given>,
    code: &'c Untyped<'a>,
    inference: Inference<'c, 'a>,
    variables: SecondaryMap<CellId, Option<Variable>>,
    /// The functions that are called but not defined, by their names and parameters.
    missing: FxHashMap<(String, Vec<TypeId>), FunctionId>,
    commands: Commands,
    is_for_jvm: bool,
    has_output: bool,
}

/// The function of each unit has that unit's place among the program's functions.
pub fn program<'a>(
    listing: &Listing,
    code: &Untyped<'a>,
    source: &Source,
    options: &'a ReaderOptions,
    problems: &mut Problems,
) -> Read<Program> {
    let mut program = Program::new(listing.spelling);
    program.pointers_are_arrays = true;
    let given = options.given.as_deref();
    given.into_iter().for_each(|given| program.types = given.types.clone());
    let (variables, missing, commands) = Default::default();
    let mut builder = Builder {
        typer: Typer::new(&mut program, Typing::new(Rules::C.for_fragments(), problems)),
        source,
        code,
        given,
        inference: Inference::of(listing, code, given)?,
        variables,
        missing,
        commands,
        is_for_jvm: listing.machine == Machine::Jvm,
        has_output: false,
    };
    let idle = code.idle_temporaries();
    builder.declare(listing, &idle);
    for (at, _) in listing.units.iter().enumerate().filter(|(_, unit)| !unit.is_refused) {
        builder.define(at, &idle)?;
    }
    let has_output = builder.has_output;
    program.has_output = Some(has_output && program.results != Results::Value);
    program.at_exit = options.count.then_some(Routine::ReportCount);
    Ok(program)
}

impl<'a> Builder<'_, 'a, '_> {
    /// Makes every variable, and every function without its body.
    fn declare(&mut self, listing: &Listing, idle: &EntitySet<CellId>) {
        let (code, program) = (self.code, &mut *self.typer.program);
        let declarations: FxHashMap<_, _> = listing.declarations(code).into_iter().collect();
        let mut is_given = EntitySet::new();
        for body in &code.bodies {
            is_given.extend(body.parameters.iter().copied());
            is_given.extend(body.actions.iter().filter_map(|(action, _)| match *action {
                Action::Assign(target, _) if let Term::Cell(it) = code.terms[target].0 => Some(it),
                _ => None,
            }));
        }
        let mut owned: Vec<Vec<(CellId, Symbol)>> = vec![Vec::new(); code.bodies.len()];
        for (id, cell) in code.cells.iter().filter(|&(id, _)| !idle.contains(id)) {
            // As in any fragment, an array that is only used is there all the same.
            let is_outer = cell.owner.is_none() || cell.owner == listing.entry;
            let is_implied = is_outer
                && cell.slot.is_none()
                && cell.declared.is_none()
                && !is_given.contains(id);
            let ty = match declarations.get(&id) {
                Some(&&Declaration { scalar, length: Some(length), .. }) if is_implied => {
                    program.types.intern(Type::Array { low: 0, length, element: scalar.id() })
                }
                Some(&&Declaration { scalar, length: None, .. }) => scalar.id(),
                _ => self.inference.cell_type(id, is_implied, &mut program.types),
            };
            let values = declarations.get(&id).map_or(&[][..], |it| &it.values);
            let role = if cell.name.is_empty() { Role::Hidden } else { Role::Named };
            let symbol = Symbol { name: cell.name.clone(), ty, role, span: cell.span };
            match cell.owner.filter(|_| !program.types.is_aggregate(ty) && values.is_empty()) {
                Some(owner) => owned[owner].push((id, symbol)),
                None => {
                    let data = (0..).zip(values.iter().copied()).collect();
                    let global = program.globals.push(Global { data, ..Global::new(symbol) });
                    self.variables[id] = Some(Variable::Global(global));
                }
            }
        }
        for (at, (unit, mut cells)) in listing.units.iter().zip(owned).enumerate() {
            let mut locals = PrimaryMap::<LocalId, Symbol>::new();
            let mut parameters = code.bodies[at].parameters.len();
            let is_entry = listing.entry == Some(at);
            if is_entry {
                // A fragment's variables are its parameters. Slots keep their order.
                locals.push(Symbol::command_line());
                let order = |cell: &Cell| (cell.name.is_empty(), cell.slot, cell.span);
                cells.sort_by_key(|&(id, _)| order(&code.cells[id]));
                parameters = 1 + cells.iter().filter(|it| it.1.role == Role::Named).count();
            }
            for (id, symbol) in cells {
                self.variables[id] = Some(Variable::Local(locals.push(symbol)));
            }
            let gives_value = unit.heading.as_ref().is_some_and(|it| it.gives_value)
                || (code.bodies[at].actions.iter())
                    .any(|it| matches!(it.0, Action::Result(_) | Action::Return(Some(_))));
            let result = match gives_value {
                true => self.inference.value_type(self.inference.of_result(at), &mut program.types),
                false => TypeId::VOID,
            };
            let is_written = unit.code.is_empty() || unit.code.iter().any(|it| !it.span.is_none());
            let text = if is_written { (0..self.source.text.len()).into() } else { Span::NONE };
            let (name, span) =
                unit.heading.as_ref().map_or(("main", text), |it| (it.name, it.span));
            let origin = if is_entry { Origin::Fragment } else { Origin::User };
            let function = Function::new(name, locals, result, span);
            let id = program.functions.push(Function { origin, parameters, ..function });
            program.main = program.main.or(is_entry.then_some(id));
        }
    }

    fn define(&mut self, unit: usize, idle: &EntitySet<CellId>) -> Read<()> {
        let (code, id) = (self.code, FunctionId::from_u32(unit as u32));
        self.typer.locals = self.typer.program.functions[id].locals.clone();
        let result = self.typer.program.functions[id].result;
        let mut labels = FxHashMap::<&Label, LabelId>::default();
        let actions = match &code.bodies[unit].actions[..] {
            // A fragment ends without being told to.
            [rest @ .., (Action::Return(None), _)]
                if self.typer.program.functions[id].origin == Origin::Fragment =>
            {
                rest
            }
            all => all,
        };
        for &(ref action, span) in actions {
            let mut label = |this: &mut Self, name| {
                *labels.entry(name).or_insert_with(|| this.typer.tree.labels.push(label_name(name)))
            };
            let kind = match *action {
                Action::Assign(target, _) if matches!(code.terms[target].0, Term::Cell(it) if idle.contains(it)) =>
                {
                    continue;
                }
                Action::Assign(target, value) => {
                    let target = self.place(target)?;
                    if self.typer.program.types.is_aggregate(self.typer.ty(target)) {
                        let message = "a whole array or record cannot be assigned to here";
                        return Err(Problem::error(span, message).into());
                    }
                    let value = self.value_as(value, self.typer.ty(target))?;
                    StmtKind::Expr(self.typer.assign(target, value, span))
                }
                Action::Discard(value) => StmtKind::Expr(self.value(value)?),
                Action::Label(ref name) => StmtKind::Label(label(self, name)),
                Action::Jump(None, ref name) => StmtKind::Goto(label(self, name)),
                Action::Jump(Some(test), ref name) => {
                    let jump = StmtKind::Goto(label(self, name));
                    let (condition, then) = (self.value(test)?, self.typer.tree.stmt(jump, span));
                    StmtKind::If { condition, then, otherwise: None }
                }
                Action::Return(value) => {
                    StmtKind::Return(value.map(|it| self.value_as(it, result)).transpose()?)
                }
                Action::Result(value) => {
                    self.typer.program.results = Results::Value;
                    StmtKind::LoneExpression(self.value_as(value, result)?)
                }
                Action::Print(ref values) => StmtKind::Expr(self.print(values, span)?),
                Action::Count => {
                    let count = runtime::link(self.typer.program, Routine::CountInstruction);
                    StmtKind::Expr(self.typer.tree.call(count, &[], TypeId::VOID, span))
                }
                Action::Trace(text, ref stack) => StmtKind::Expr(self.trace(text, stack, span)?),
            };
            let statement = self.typer.tree.stmt(kind, span);
            self.typer.tree.top.push(statement);
        }
        self.typer.program.functions[id].body = Body::Written(std::mem::take(&mut self.typer.tree));
        Ok(())
    }

    fn print(&mut self, values: &[TermId], span: Span) -> Read<ExprId> {
        self.has_output = true;
        let values = values.iter().map(|&it| self.value(it)).collect::<Read<Vec<_>>>()?;
        Ok(self.typer.built_in("print", Operation::Print, &values, TypeId::VOID, span))
    }

    /// A line such as `    3  iadd    [7, 12]`.
    fn trace(&mut self, text: &str, stack: &[Shown], span: Span) -> Read<ExprId> {
        let line = self.source.lines.line(span.start);
        let mut pieces = vec![Piece::Text(runtime::step_caption(line, text) + "[")];
        for (at, entry) in stack.iter().enumerate() {
            pieces.extend((at > 0).then(|| Piece::Text(", ".to_owned())));
            pieces.push(match *entry {
                Shown::Text(ref text) => Piece::Text(text.clone()),
                Shown::Value(_, pushed) if self.code.targets.contains(&pushed) => {
                    let name = self.source.text[pushed.range()].split_whitespace().next_back();
                    Piece::Text(format!("&{}", name.unwrap_or_default()))
                }
                Shown::Value(term, _) => {
                    let value = self.value(term)?;
                    Piece::Value(value, self.typer.ty(value))
                }
            });
        }
        pieces.push(Piece::Text("]".to_owned()));
        let (function, operands) = self.commands.trace(pieces, self.typer.program);
        let operand = |it: runtime::Operand<ExprId>| match it {
            runtime::Operand::Text(text) => {
                self.typer.constant(Constant::Text(text), TypeId::OBJECT, span)
            }
            runtime::Operand::Value(value) => value,
        };
        let operands: Vec<_> = operands.into_iter().map(operand).collect();
        Ok(self.typer.tree.call(function, &operands, TypeId::VOID, span))
    }
}

/// An offset or a line number as a label gets a letter, so that views show a name.
fn label_name(label: &str) -> String {
    if label.starts_with(|first: char| first.is_ascii_digit()) {
        format!("L{label}")
    } else {
        label.into()
    }
}
