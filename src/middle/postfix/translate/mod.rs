//! From the typed tree to postfix code, in one pass over each function.
//!
//! An expression is its operands and then its operator ([`expression`]); conditions and statements
//! are the backpatching scheme's. What is left is storage: [`usage`] and [`storage`] decide it for
//! the whole program, and [`place`] emits the code that finds a value in it. [`split`] and
//! [`reuse`] spare the garbage collector some work.

mod assignment;
mod call;
mod exports;
mod expression;
mod fates;
mod function;
mod globals;
mod helpers;
mod members;
mod place;
mod records;
mod reuse;
mod split;
mod storage;
mod unsigned;
mod usage;

pub use exports::add_general_copies;

use cranelift_entity::PrimaryMap;
use function::Translator;
use helpers::Helper;
use members::Members;
use storage::{Needs, Storage};

use crate::base::map_in_parallel;
use crate::base::source::Source;
use crate::flow::Position;
use crate::ir::postfix::{Module, PostfixFunction, PostfixInstr};
use crate::ir::{Body, Function, FunctionId, Program, Tree};

/// Translates a program whose bodies are trees. Each gives way to its postfix code, so that the two
/// are never all in memory together.
pub fn translate(mut program: Program, source: &Source) -> Module {
    let needs = Needs::of(&program);
    let trees = take_trees(&mut program);
    let (storage, program) = (Storage::meeting(needs, &program), &program);
    let mut classes = storage.classes();
    let members = Members::of(&storage, &mut classes);
    let translate = |(id, tree)| {
        let (function, _) = Translator::new(&storage, &members, id, &tree, None).function();
        PostfixFunction { code: in_memory_of(tree, &function.code), ..function }
    };
    let mut functions = map_in_parallel(trees, translate);
    functions.extend(Helper::all(&storage).map(|helper| helper.function(&storage, &members)));

    let mut module = Module {
        source_file: source.name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned(),
        lines: Some(source.lines.clone()),
        classes,
        functions: functions.into_iter().collect(),
        texts: program.texts.clone(),
        entry: program.entry,
        ..Module::default()
    };
    globals::add_globals(&storage, &members, &mut module);
    module.members = members.table;
    for outermost in module.entry.into_iter().chain(module.initializer) {
        module.functions[outermost].on_throw = program.on_fault;
    }
    for id in program.functions.keys() {
        let overload = exports::whole_array_overload(&storage, id, &module.functions[id]);
        module.functions.extend(overload);
    }
    super::verify::verify_module("translate", &mut module);
    module
}

/// What became of each function's jumps, in the order of [`crate::middle::backpatch::Log::jumps`]: the
/// position in the result of [`translate`] of the instruction that goes where the jump went, or
/// `None` if control now just falls through.
pub fn follow_jumps(mut program: Program) -> PrimaryMap<FunctionId, Vec<Option<Position>>> {
    let needs = Needs::of(&program);
    let trees = take_trees(&mut program);
    let storage = Storage::meeting(needs, &program);
    let members = Members::of(&storage, &mut storage.classes());
    let follow = |(id, tree)| {
        Translator::new(&storage, &members, id, &tree, Some(Default::default())).function().1
    };
    trees.into_iter().map(follow).collect()
}

/// Copies code to where its tree's expressions were. Memory that was merely freed would be of use
/// only to the thread that built the tree.
fn in_memory_of(tree: Tree, code: &[PostfixInstr]) -> Vec<PostfixInstr> {
    // Collecting from a vector keeps its buffer.
    let mut buffer: Vec<_> = Vec::from(tree.exprs).into_iter().map_while(|_| None).collect();
    buffer.reserve_exact(code.len());
    buffer.extend_from_slice(code);
    buffer
}

fn take_trees(program: &mut Program) -> Vec<(FunctionId, Tree)> {
    let take_tree = |function: &mut Function| match &mut function.body {
        Body::Tree(tree) => std::mem::take(tree),
        // These keep their ids, but no class calls them.
        Body::Java(_) | Body::Missing => Tree::default(),
        Body::Written(_) | Body::Quads(_) => unreachable!("it has been lowered, or scheduled"),
    };
    program.functions.iter_mut().map(|(id, function)| (id, take_tree(function))).collect()
}
