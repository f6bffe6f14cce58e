//! Large local arrays, which one call hands on to the next.
//!
//! Native code makes `int scratch[10000]` for nothing, but the JVM clears all of a new array. So a
//! function *takes* such an array from a stack of spare ones, and *gives it back* when it returns.
//! That is exact if no pointer to the array outlives the call. `postfix::translate::spares` has the
//! code.

use super::pointers::{Escape, Holder, Pointers};
use super::{Storage, Survey, Surveys};
use crate::ir::{Function, FunctionId, LocalId, Program, Role, TypeId, Types};

/// A shorter array is made anew sooner than a spare one is found.
const SHORTEST: u64 = 500;
/// The spares of one type hold at most so many elements, about as much as a native stack.
pub const MOST_SPARE: u64 = 1 << 22;

/// A local array that is reused.
#[derive(Clone, Copy)]
pub struct Reused {
    pub local: LocalId,
    /// The position of its type in `Plan::spares`.
    pub stack: usize,
    /// Whether its function sees every store to it, and so can mark the range that must be cleared.
    pub is_marked: bool,
}

pub fn is_large(ty: TypeId, types: &Types) -> bool {
    types.flatten(ty).1 >= SHORTEST
}

/// The arrays that might be reused. The main program runs only once.
fn candidates<'a>(
    program: &'a Program,
    id: FunctionId,
    function: &'a Function,
    survey: &'a Survey,
) -> impl Iterator<Item = (LocalId, TypeId)> + 'a {
    let runs_again = function.is_users() && program.main != Some(id);
    survey.large_arrays.iter().filter(move |_| runs_again).filter_map(|&local| {
        let symbol = &function.locals[local];
        let fits = program.types.flatten(symbol.ty).1 <= MOST_SPARE;
        (fits && symbol.role != Role::Temporary).then_some((local, symbol.ty))
    })
}

/// In ascending order.
pub(super) fn types(program: &Program, surveys: &Surveys) -> Vec<TypeId> {
    let functions = program.functions.iter();
    let all = functions.flat_map(|(id, function)| candidates(program, id, function, &surveys[id]));
    let mut types: Vec<TypeId> = all.map(|(_, ty)| ty).collect();
    types.sort_unstable();
    types.dedup();
    types
}

/// In ascending order of the locals.
pub(super) fn reused(
    storage: &Storage,
    id: FunctionId,
    function: &Function,
    survey: &Survey,
    pointers: &Pointers,
) -> Vec<Reused> {
    let reused = |(local, ty)| {
        let escape = pointers.escape(Holder { function: id, local: Some(local) });
        let stack = storage.plan.spares.binary_search(&ty).ok()?;
        (escape != Escape::Kept).then_some(Reused {
            local,
            stack,
            is_marked: escape <= Escape::Assigned,
        })
    };
    let mut all: Vec<_> =
        candidates(storage.program, id, function, survey).filter_map(reused).collect();
    all.sort_unstable_by_key(|it| it.local);
    all.dedup_by_key(|it| it.local);
    all
}
