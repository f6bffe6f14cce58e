//! From the typed tree to postfix code, in one pass over each function.
//!
//! An expression is its operands and then its operator ([`expression`]), and conditions and
//! statements are the backpatching scheme's. [`storage`](crate::middle::storage) has decided how
//! each value is held, and [`place`] emits the code that finds it.

mod assignment;
mod call;
mod conversion;
mod exports;
mod expression;
mod function;
mod globals;
mod helpers;
mod markers;
mod members;
mod place;
mod pointers;
mod read;
mod records;
mod spares;
mod split;
mod unsigned;

use function::Translator;
use helpers::Helper;
use members::Members;

use crate::base::source::Source;
use crate::flow::Position;
use crate::ir::postfix::{Linkage, Module, PostfixFunction};
use crate::ir::{Function, FunctionId, Routine, Tree};
use crate::middle::backpatch::Log;
use crate::middle::storage::Storage;

/// What the translations of all the functions of a program share.
pub struct Translation {
    members: Members,
    /// Whether to tell what becomes of each jump.
    pub follows_jumps: bool,
}

pub struct Translated {
    pub id: FunctionId,
    pub function: PostfixFunction,
    /// For each jump in the order of [`Log::jumps`], the instruction that goes where it went, or
    /// `None` if control now just falls through.
    pub jumps: Vec<Option<Position>>,
}

impl Translation {
    /// Also gives the module, in which the program's functions have headings but no code yet.
    pub fn start(storage: &Storage, source: &Source) -> (Translation, Module) {
        let program = storage.program;
        let mut classes = storage.classes();
        let members = Members::of(storage, &mut classes);
        let mut copies: Vec<_> = storage.plan.general_copies.iter().collect();
        copies.sort_unstable_by_key(|&(_, &copy)| copy);

        let own = program.functions.keys().map(|id| heading(storage, id, false));
        let copies = copies.into_iter().map(|(&original, _)| heading(storage, original, true));
        let helpers = Helper::all(storage).map(|helper| helper.function(storage, &members));
        let mut module = Module {
            source_file: source.name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned(),
            lines: Some(source.lines.clone()),
            classes,
            functions: own.chain(copies).chain(helpers).collect(),
            members: members.table.clone(),
            texts: program.texts.clone(),
            entry: program.entry,
            frame_line: program.runtime.function(Routine::FrameLine),
            ..Module::default()
        };
        globals::add_globals(storage, &members, &mut module);
        for id in program.functions.keys() {
            if module.functions[id].linkage == Linkage::Public {
                module.functions.extend(exports::whole_array_overload(storage, id));
            }
        }
        (Translation { members, follows_jumps: false }, module)
    }

    /// The code of a function whose body is a tree, and then that of its general copy if it has one.
    pub fn translate(
        &self,
        storage: &Storage,
        id: FunctionId,
        source: &Function,
    ) -> Vec<Translated> {
        // A function that is never defined does nothing. Only views have one.
        let nothing = Tree::default();
        let tree = source.tree().unwrap_or(&nothing);
        let translate = |own: FunctionId| {
            let log = self.follows_jumps.then(Log::default);
            let translator =
                Translator::new(storage, &self.members, id, (source, tree), own != id, log);
            let (function, jumps) = translator.function();
            Translated { id: own, function, jumps }
        };
        [id].into_iter()
            .chain(storage.plan.general_copies.get(&id).copied())
            .map(translate)
            .collect()
    }
}

fn heading(storage: &Storage, id: FunctionId, is_general: bool) -> PostfixFunction {
    let source = &storage.program.functions[id];
    let linkage = function::linkage(id, source, storage.program);
    let mut heading = PostfixFunction::new("", linkage, storage.result(source.result));
    storage
        .parameters(id, is_general)
        .flat_map(|it| it.types())
        .for_each(|ty| _ = heading.parameter(ty));
    heading
}
