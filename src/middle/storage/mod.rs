//! Storage: how the program's variables and pointers are held on a machine that has no addresses.
//!
//! The JVM has only arrays and objects. There is one exact way to hold everything:
//!
//! - An array of any rank is one flat array, and a record is an object.
//! - A variable or field whose address is taken is a *cell*: an array of one element.
//! - A pointer is an array and an index. In memory, the two are put in a box.
//! - A variable that a nested procedure uses lies in a frame ([`frames`]).
//! - Memory behind a `void *` gets its type when the program runs ([`untyped`]).
//!
//! Anything cheaper is a *refinement*, which is made only where the [`Survey`] of each function
//! proves that no program can tell the difference:
//!
//! | refinement | what it holds | what must be proved |
//! |---|---|---|
//! | [`references`] | a pointer to a record, as the record itself | no such pointer is stepped or ordered |
//! | [`pointers`] | a local pointer, without its index | the index is always 0 |
//! | [`split`] | a pointer in a global or a field, without a box | neither a pointer nor Java code can reach it |
//! | [`spares`] | a large local array, in one from an earlier call | no pointer to it outlives the call |
//! | [`columns`] | a long local array of records, as an array for each field | no address within it is taken |
//! | [`arguments`] | an array passed by value, in the caller's own or in a buffer | nothing changes it during the call, or keeps it afterwards |
//!
//! All that one function needs to know of another is decided here, before `-O` and for every route
//! alike. So optimising cannot change what an address means, nor what Java code sees.

pub mod arguments;
mod columns;
mod exports;
mod forms;
pub mod frames;
mod pointers;
mod references;
pub mod spares;
pub mod split;
mod survey;
pub mod untyped;

use cranelift_entity::{PrimaryMap, SecondaryMap};
pub use forms::{Form, Holding, Storage, base, reference};
use frames::Frames;
use pointers::Pointers;
pub use references::RecordPointer;
use rustc_hash::{FxHashMap, FxHashSet};
use spares::Reused;
use split::Splits;
pub use survey::{Survey, constant_index};

use crate::base::map_in_parallel;
use crate::ir::{FieldId, Function, FunctionId, LocalId, Program, RecordId, TypeId, Variable};

/// What has been decided for the whole program.
#[derive(Clone, Default)]
pub struct Plan {
    pub frames: Frames,
    pub splits: Splits,
    /// The types of the large local arrays. Each has a stack of spares.
    pub spares: Vec<TypeId>,
    /// For a function that has lost an index, the id of its copy for Java code: see [`exports`].
    pub general_copies: FxHashMap<FunctionId, FunctionId>,
    /// The globals and the captured variables whose address is taken.
    addressed: FxHashSet<Variable>,
    addressed_fields: FxHashSet<FieldId>,
    record_pointers: SecondaryMap<RecordId, RecordPointer>,
    pointers: Pointers,
    /// Whether a `void *` may point to function values. Those then take 64 bits in an array, as
    /// they do in gcc, and so cannot be mistaken for `int`s.
    has_wide_function_values: bool,
}

type Surveys = PrimaryMap<FunctionId, Survey>;

/// What has been decided for the locals of one function, as its route has left them.
pub struct Locals {
    addressed: FxHashSet<Variable>,
    pointers: Pointers,
    pub reused: Vec<Reused>,
}

impl Plan {
    /// The program must be lowered and complete. `done` has the surveys that have been made already.
    pub fn decide(program: &mut Program, mut done: Vec<Option<Survey>>) -> Plan {
        done.resize_with(program.functions.len(), || None);
        let finish = |((id, function), done): (_, Option<_>)| {
            done.unwrap_or_else(|| Survey::of(id, function, program))
        };
        let mut surveys: Surveys =
            map_in_parallel(program.functions.iter().zip(done).collect(), finish).into();
        columns::split_arrays(program, &mut surveys);

        let pointers = Pointers::of_program(program, &surveys);
        let mut plan = Plan {
            frames: Frames::lay_out(program),
            spares: spares::types(program, &surveys),
            record_pointers: references::choose(program, &surveys, &pointers),
            pointers,
            ..Plan::default()
        };
        for survey in surveys.values() {
            let taken = &survey.addresses;
            plan.addressed
                .extend(taken.variables.iter().filter(|it| !matches!(it, Variable::Local(_))));
            plan.addressed_fields.extend(&taken.fields);
            plan.has_wide_function_values |=
                survey.behind_void.iter().any(|&ty| program.types.signature(ty).is_some());
        }
        plan.addressed_fields.extend(plan.addressed.iter().filter_map(|&it| plan.frames.field(it)));
        plan.splits = Splits::choose(plan.of(program));
        plan.general_copies = exports::general_copies(plan.of(program), &surveys);
        plan
    }

    pub fn of<'a>(&'a self, program: &'a Program) -> Storage<'a> {
        Storage { program, types: &program.types, plan: self }
    }
}

impl Storage<'_> {
    /// Decides for the locals of a function whose body is a tree. A route may have added some, so it
    /// is surveyed again. `is_general` asks for its copy for Java code.
    pub fn locals(&self, id: FunctionId, function: &Function, is_general: bool) -> Locals {
        let survey = Survey::of(id, function, self.program);
        let pointers = self.plan.pointers.within(id, function, &survey, is_general);
        let reused = spares::reused(self, id, function, &survey, &pointers);
        Locals { addressed: survey.addresses.variables, pointers, reused }
    }
}

impl Locals {
    pub fn is_addressed(&self, local: LocalId) -> bool {
        self.addressed.contains(&Variable::Local(local))
    }
}
