//! One function of the key or of an answer, with a home for each of its variables.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::run::Run;
use super::terms::{Callee, Symbol, Terms, term_type};
use crate::front::given::Given;
use crate::ir::quad::{Operand, Quad};
use crate::ir::{AddressesTaken, Constant, Function, FunctionId, Program, TypeId, Types, Variable};
use crate::mark::code::names::{callee, global_name};
use crate::middle::tac::numbers::{NO_VALUE, ValueId};

#[derive(Clone, Copy)]
pub enum Home {
    /// An index into the cells of a run.
    Cell(usize),
    /// A place, for what a pointer can reach.
    Memory(ValueId),
}

/// The name and the type of each of the source's variables that both programs keep in a cell.
pub type Globals = [(String, TypeId)];

pub struct Code<'a> {
    pub program: &'a Program,
    pub quads: &'a [Quad],
    pub globals: &'a Globals,
    function: &'a Function,
    given: &'a Given,
    homes: FxHashMap<Variable, Home>,
}

/// The source's variables that are no aggregates, and whose address neither program takes.
pub fn globals_in_cells(given: &Given, programs: [&Program; 2]) -> Vec<(String, TypeId)> {
    let mut addressed = FxHashSet::default();
    for program in programs {
        for function in program.functions.values().filter(|it| !it.quads().is_empty()) {
            let taken = AddressesTaken::in_function(function, program).variables;
            addressed.extend(taken.into_iter().map(|it| &program.symbol(function, it).name));
        }
    }
    let symbols = given.variables.iter().map(|it| &it.symbol);
    let in_cells =
        symbols.filter(|it| !given.types.is_aggregate(it.ty) && !addressed.contains(&it.name));
    in_cells.map(|it| (it.name.clone(), term_type(it.ty, &given.types))).collect()
}

impl<'a> Code<'a> {
    pub fn new(
        program: &'a Program,
        id: FunctionId,
        given: &'a Given,
        globals: &'a Globals,
        terms: &mut Terms,
    ) -> Code<'a> {
        let function = &program.functions[id];
        let mut homes = FxHashMap::default();
        for id in program.globals.keys() {
            let name = global_name(program, id);
            let cell = globals.iter().position(|(it, _)| *it == name).map(Home::Cell);
            let home = cell.unwrap_or_else(|| Home::Memory(terms.of(Symbol::Variable(name))));
            homes.insert(Variable::Global(id), home);
        }
        let taken = AddressesTaken::in_function(function, program);
        for (local, symbol) in &function.locals {
            let home = match taken.is_in_memory(local, &function.locals, &program.types) {
                // Two locals with no name must not share a place.
                true if symbol.name.is_empty() => Home::Memory(terms.numbers.unknown(TypeId::VOID)),
                true => Home::Memory(terms.of(Symbol::Variable(format!("local {}", symbol.name)))),
                false => Home::Cell(globals.len() + local.index()),
            };
            homes.insert(Variable::Local(local), home);
        }
        Code { program, quads: function.quads(), globals, function, given, homes }
    }

    /// `parameters` has the source's names for the function's parameters.
    pub fn start(&self, parameters: &[String], terms: &mut Terms) -> Run {
        let input =
            |terms: &mut Terms, name: &String, ty| terms.typed(Symbol::Input(name.clone()), ty);
        let mut cells: Vec<_> =
            self.globals.iter().map(|(name, ty)| input(terms, name, *ty)).collect();
        let mut memory = NO_VALUE;
        for local in self.function.locals.keys() {
            let (variable, name) = (Variable::Local(local), parameters.get(local.index()));
            let ty = self.term_type(variable);
            // Any other local starts as zero in a class, but an answer must not rely on that.
            let value = match name {
                Some(name) => input(terms, name, ty),
                None => terms.numbers.unknown(ty),
            };
            if let (Home::Memory(place), Some(_)) = (self.home(variable), name) {
                memory = terms.store(memory, place, value);
            }
            cells.push(value);
        }
        // A function that ends without a `return` gives zero.
        let result = term_type(self.function.result, self.types());
        let returned =
            terms.numbers.of_constant(Constant::zero(self.types().scalar(result)), result);
        let (hazards, effects, has_jumped_back, last_event) = Default::default();
        Run {
            at: 0,
            case: 0,
            cells,
            memory,
            world: NO_VALUE,
            returned,
            hazards,
            effects,
            has_jumped_back,
            last_event,
        }
    }

    pub fn types(&self) -> &'a Types {
        &self.program.types
    }

    pub fn type_of(&self, operand: Operand) -> TypeId {
        self.program.type_of(&self.function.locals, operand)
    }

    pub fn term_type(&self, variable: Variable) -> TypeId {
        term_type(self.type_of(Operand::Variable(variable)), self.types())
    }

    pub fn home(&self, variable: Variable) -> Home {
        self.homes[&variable]
    }

    pub fn callee(&self, function: FunctionId) -> Callee {
        callee(self.program, function, self.given)
    }
}
