//! Makes a class of a listing, which takes its input from the command line and prints its results.
//!
//! The key and every answer get the same code around them. It is a new fragment, which gives values
//! to what the command line cannot reach, and then calls the listing. A function that the listing
//! does not define prints its arguments, and gives the next value of a list that has its name.

use super::inputs::Slot;
use crate::base::source::Span;
use crate::ir::tree::{ExprId, ExprKind, StmtId, StmtKind};
use crate::ir::{
    BinaryOp, Body, Effects, FunctionId, Global, Origin, Relation, Results, Role, Routine, Symbol,
    Type, TypeId, Variable,
};
use crate::jvm::ClassFile;
use crate::mark::code::interface::Interface;
use crate::mark::code::names::function_name;
use crate::mark::code::solution::Solution;
use crate::middle::lower::{Helpers, Lowering};
use crate::options::Options;
use crate::pipeline;

/// How many values an input has that may be of any length.
const LIST_LENGTH: usize = 8;
/// A loop around a placeholder need never end, so a run stops after so many calls of one.
const MOST_CALLS: i32 = 30;
/// How long a chain of records a pointer leads to.
const MOST_LINKS: usize = 2;

/// The name of the result that holds what a function or a lone expression gives.
const VALUE: &str = "value";

/// `undefined` has the functions that the key calls and does not define.
pub fn classes(
    solution: &Solution,
    interface: &Interface,
    undefined: &[String],
) -> (Vec<ClassFile>, Vec<Slot>) {
    let (mut program, mut helpers) = (solution.checked.clone(), Helpers::default());
    // A parameter of the new fragment can then be an array of any length.
    program.pointers_are_arrays = true;
    let mut harness = Harness {
        code: Lowering::at(&mut program, &mut helpers, Span::NONE),
        interface,
        slots: Vec::new(),
        results: Vec::new(),
        afterwards: Vec::new(),
    };
    let outermost =
        solution.function(&interface.given.outermost().name).expect("its headings were checked");
    harness.call(outermost);
    undefined.iter().for_each(|name| harness.define(name));
    let Harness { mut code, mut slots, results, .. } = harness;
    code.context.origin = Origin::Fragment;
    let parameters = code
        .locals
        .values()
        .take_while(|it| it.role == Role::Named || it.ty == TypeId::OBJECT)
        .count();
    let main = code.finish("main", parameters);
    if let Some(old) = program.main.replace(main) {
        program.functions[old].origin = Origin::User;
    }
    program.results = Results::Listed(results);
    if solution.quadruples.runtime.effects.contains(Effects::READS_INPUT) {
        slots.push(Slot::list("", 2 * LIST_LENGTH, TypeId::INT, &program.types));
    }
    (pipeline::classes(program, &solution.source, &Options::default()), slots)
}

struct Harness<'a> {
    code: Lowering<'a>,
    interface: &'a Interface,
    slots: Vec<Slot>,
    results: Vec<Variable>,
    /// What runs after the listing.
    afterwards: Vec<StmtId>,
}

impl Harness<'_> {
    fn call(&mut self, outermost: FunctionId) {
        let Interface { given, results, is_program, .. } = self.interface;
        let (function, mut variables) = (given.outermost(), Vec::new());
        for global in &given.variables {
            let own = self
                .code
                .program
                .globals
                .iter()
                .find(|(_, it)| it.symbol.name == global.symbol.name);
            let id = own
                .map(|(id, _)| id)
                .unwrap_or_else(|| self.code.program.globals.push(global.clone()));
            self.code.program.globals[id] = global.clone();
            let is_input = !is_program && global.data.is_empty();
            variables.push((Variable::Global(id), is_input, results.contains(&global.symbol.name)));
        }
        // What a function does to a parameter cannot be seen, but what it does through one can.
        let parameters: Vec<_> =
            function.parameters.iter().map(|it| self.global(&it.name, it.ty)).collect();
        variables.extend(parameters.iter().map(|&it| (it, !is_program, false)));

        self.code.locals.push(Symbol::command_line());
        variables.iter().filter(|it| it.1).for_each(|&(variable, ..)| self.point_to_list(variable));
        for (variable, is_input, is_result) in variables {
            if is_input {
                self.give_input(variable);
            }
            self.show(variable, is_result);
        }

        let mut arguments: Vec<_> = parameters.into_iter().map(|it| self.code.load(it)).collect();
        let further =
            self.code.program.functions[outermost].parameter_symbols().skip(arguments.len());
        for ty in further.map(|it| it.ty).collect::<Vec<_>>() {
            arguments.push(self.code.zero(ty));
        }
        let call = self.code.call(outermost, &arguments);
        let statement = match self.code.ty(call) {
            TypeId::VOID => self.code.statement(call),
            own => {
                let is_number = self.code.program.types.scalar(own).is_some();
                let ty = match function.result {
                    TypeId::BOOL if is_number => TypeId::BOOL,
                    _ if is_number => self.code.promoted(own),
                    _ => own,
                };
                let value = self.global(VALUE, ty);
                self.show(value, true);
                let value = self.code.load(value);
                self.code.store(value, call)
            }
        };
        self.code.add(statement);
        self.code.tree.top.append(&mut self.afterwards);
    }

    fn global(&mut self, name: &str, ty: TypeId) -> Variable {
        let symbol = Symbol { name: name.to_owned(), ty, role: Role::Named, span: Span::NONE };
        Variable::Global(self.code.program.globals.push(Global::new(symbol)))
    }

    /// A pointer to numbers starts at an array, which is both an input and a result.
    fn point_to_list(&mut self, variable: Variable) {
        let (symbol, types) = (self.code.symbol(variable).clone(), &self.code.program.types);
        let Some(element) = types.target(symbol.ty).filter(|&it| types.scalar(it).is_some()) else {
            return;
        };
        self.slots.push(Slot::list(&symbol.name, LIST_LENGTH, element, types));
        let array = Variable::Local(self.code.locals.push(symbol));
        self.results.push(array);
        let [pointer, array] = [variable, array].map(|it| self.code.load(it));
        let statement = self.code.store(pointer, array);
        self.code.add(statement);
    }

    fn give_input(&mut self, variable: Variable) {
        let (Symbol { name, ty, .. }, types) =
            (self.code.symbol(variable).clone(), &self.code.program.types);
        if types.scalar(types.flatten(ty).0).is_none() {
            let place = self.code.load(variable);
            let statement = self.fill(place, &name, 1, MOST_LINKS);
            self.code.add(statement);
        } else if !types.has_part(ty, |it| {
            matches!(types[it], Type::Set(_) | Type::File(_) | Type::String { .. })
        }) {
            self.slots.push(Slot::new(&name, ty, types));
        }
    }

    /// Gives each number in a record a value, from an input with a name such as `r.x`. The code runs
    /// so many `times`, since the record may be an element of an array.
    fn fill(&mut self, place: ExprId, name: &str, times: u32, links: usize) -> StmtId {
        let (ty, types) = (self.code.ty(place), &self.code.program.types);
        let statements = match types[ty] {
            Type::Array { low, length, element } => {
                let index = self.code.local("i", TypeId::INT);
                let element = self.code.node(ExprKind::Index { array: place, index }, element);
                let body = self.fill(element, name, times.saturating_mul(length), links);
                let range = [low, low.wrapping_add_unsigned(length)].map(|it| self.code.number(it));
                vec![self.code.count(index, range, 1, body)]
            }
            Type::Record(record) if !types.is_union(record) => {
                let fields = (0..).zip(types.records[record].fields.clone());
                let fill = |(position, field): (u32, crate::ir::Field)| {
                    let part = self.code.field(place, position);
                    self.fill(part, &format!("{name}.{}", field.name), times, links)
                };
                fields.map(fill).collect()
            }
            Type::Pointer(target) if types.record(target).is_some() && links > 0 => {
                let one = self.code.number(1);
                let (fresh, record) =
                    (self.code.new_array(&[one], ty, Span::NONE), self.code.dereference(place));
                vec![self.code.store(place, fresh), self.fill(record, name, times, links - 1)]
            }
            _ if types.scalar(ty).is_some() => {
                let count = self.code.local("count", TypeId::INT);
                let value = self.element_of_input(name, ty, times, count);
                vec![self.code.store(place, value), self.increment(count)]
            }
            _ => Vec::new(),
        };
        self.code.block(&statements)
    }

    /// Makes a new input of so many values, and gives the one at `index`.
    fn element_of_input(
        &mut self,
        name: &str,
        element: TypeId,
        length: u32,
        index: ExprId,
    ) -> ExprId {
        let ty = self.code.program.types.intern(Type::Array { low: 0, length, element });
        self.slots.push(Slot::new(
            name,
            if length > 1 { ty } else { element },
            &self.code.program.types,
        ));
        let array = self.global(name, ty);
        let array = self.code.load(array);
        self.code.node(ExprKind::Index { array, index }, element)
    }

    fn increment(&mut self, count: ExprId) -> StmtId {
        let one = self.code.number(1);
        let step = self.code.update(BinaryOp::Add, count, one);
        self.code.statement(step)
    }

    /// A pointer has no value to print, so what it points to is a result in its place.
    fn show(&mut self, variable: Variable, is_result: bool) {
        let (Symbol { name, ty, .. }, types) =
            (self.code.symbol(variable).clone(), &self.code.program.types);
        let Some(target) = types.target(ty) else {
            return self.results.extend(is_result.then_some(variable));
        };
        if types.record(target).is_some() || is_result && types.scalar(target).is_some() {
            let copy = self.global(&format!("*{name}"), target);
            self.results.push(copy);
            let [pointer, copy] = [variable, copy].map(|it| self.code.load(it));
            let value = self.code.dereference(pointer);
            let copying = self.code.store(copy, value);
            self.afterwards.push(self.code.branch(pointer, copying, None));
        }
    }

    /// Gives a body to each function of this name. A placeholder gives new values to the variables.
    fn define(&mut self, name: &str) {
        let Interface { given, changeable, .. } = self.interface;
        let outer = (std::mem::take(&mut self.code.tree), std::mem::take(&mut self.code.locals));
        let count = self.global("", TypeId::INT);
        let mut lists = Vec::new();
        if given.placeholder(name).is_some() {
            let globals = self.code.program.globals.iter();
            let is_changed = |it: &Global| {
                changeable.contains(&it.symbol.name) && given.types.scalar(it.symbol.ty).is_some()
            };
            let mut changed: Vec<_> = globals
                .filter(|it| is_changed(it.1))
                .map(|(id, it)| (it.symbol.clone(), id))
                .collect();
            changed.sort_by(|one, other| one.0.name.cmp(&other.0.name));
            for (symbol, id) in changed {
                lists.push((
                    Some(Variable::Global(id)),
                    self.list(&format!("{name}.{}", symbol.name), symbol.ty),
                ));
            }
        } else {
            lists.push((None, self.list(name, TypeId::INT)));
        }
        for id in self.code.program.functions.keys().collect::<Vec<_>>() {
            let function = &self.code.program.functions[id];
            if matches!(function.body, Body::Missing) && function_name(function, given) == name {
                self.code.locals = function.locals.clone();
                self.write_stub(name, function.result, count, &lists);
                self.code.tree.tidy();
                let function = &mut self.code.program.functions[id];
                (function.origin, function.span) = (Origin::Support, Span::NONE);
                function.body = Body::Tree(std::mem::take(&mut self.code.tree));
            }
        }
        (self.code.tree, self.code.locals) = outer;
    }

    /// An input with a value for each call.
    fn list(&mut self, name: &str, element: TypeId) -> Variable {
        let types = &mut self.code.program.types;
        let ty = types.intern(Type::Array { low: 0, length: MOST_CALLS as u32 + 1, element });
        self.slots.push(Slot::list(name, LIST_LENGTH, element, types));
        self.global(name, ty)
    }

    /// Each list has the values for a variable, or else for the result.
    fn write_stub(
        &mut self,
        name: &str,
        result: TypeId,
        count: Variable,
        lists: &[(Option<Variable>, Variable)],
    ) {
        let code = &mut self.code;
        let mut printed = vec![code.text(format!("call {name}"))];
        for local in code.locals.keys().collect::<Vec<_>>() {
            let argument = code.load(Variable::Local(local));
            if code.program.types.scalar(code.ty(argument)).is_some() {
                printed.extend([
                    code.text(" "),
                    code.convert(argument, code.promoted(code.ty(argument))),
                ]);
            }
        }
        printed.push(code.text("\n"));
        for value in printed {
            let call = code.print_value(value);
            let statement = code.statement(call);
            code.add(statement);
        }
        let (count, [zero, one, most]) =
            (code.load(count), [0, 1, MOST_CALLS].map(|it| code.number(it)));
        let (is_last, exit) =
            (code.relation(Relation::Equal, count, most), code.run(Routine::Exit, &[zero]));
        let stop = code.branch(is_last, exit, None);
        let step = self.increment(count);
        let code = &mut self.code;
        code.tree.top.extend([stop, step]);
        let index = code.arithmetic(BinaryOp::Subtract, count, one);
        for &(target, list) in lists {
            let array = code.load(list);
            let value = code.node(
                ExprKind::Index { array, index },
                code.program.types.flatten(code.ty(array)).0,
            );
            let statement = match target {
                Some(target) => {
                    let target = code.load(target);
                    code.store(target, value)
                }
                None if code.program.types.scalar(result).is_some() => {
                    let value = code.convert(value, result);
                    code.stmt(StmtKind::Return(Some(value)))
                }
                None => continue,
            };
            code.add(statement);
        }
    }
}
