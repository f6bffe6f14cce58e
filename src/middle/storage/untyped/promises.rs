//! Memory from `malloc` that is kept as a `void *`, as in `void *allocate(size_t n) { return malloc(n); }`.
//!
//! The JVM cannot make an array without knowing its type. So such a call gives a *promise*: a record
//! of the size. The first conversion to a typed pointer makes the array, and the promise keeps it.
//! Only a program that makes promises has its conversions and comparisons changed.

use cranelift_entity::EntityRef;

use crate::ir::tree::{ExprId, ExprKind, StmtKind};
use crate::ir::{
    Constant, Field, FunctionId, LocalId, Origin, Program, Record, Routine, Type, TypeId, Variable,
};
use crate::middle::lower::{Helper, Helpers, Lowering, edit};

const SIZE: u32 = 0;
const MEMORY: u32 = 1;

/// Writes `void *malloc(long size)`, and has the program keep the promises that it makes.
pub fn define(program: &mut Program, helpers: &mut Helpers, allocate: FunctionId) {
    let fields = [("size", TypeId::LONG), ("memory", program.types.pointer_to(TypeId::VOID))];
    let fields = fields.map(|(name, ty)| Field { name: name.to_owned(), ty }).into();
    let record = program.types.records.push(Record { name: "promise".to_owned(), fields });
    let promise = program.types.intern(Type::Record(record));
    keep_at_each_use(program, helpers, promise);
    edit(program, helpers, allocate, |code| {
        let (size, fresh) =
            (code.load(Variable::Local(LocalId::new(0))), new_promise(code, promise));
        let made = code.local("promise", code.ty(fresh));
        let record = code.dereference(made);
        let (field, result) =
            (code.field(record, SIZE), code.convert(made, code.function().result));
        let leave = code.stmt(StmtKind::Return(Some(result)));
        code.tree.top = vec![code.store(made, fresh), code.store(field, size), leave];
    });
}

fn new_promise(code: &mut Lowering, ty: TypeId) -> ExprId {
    let (count, pointer) = (code.number(1), code.program.types.pointer_to(ty));
    code.node(ExprKind::New { count }, pointer)
}

/// It comes when all the functions are lowered, since the passes write conversions too.
fn keep_at_each_use(program: &mut Program, helpers: &mut Helpers, promise: TypeId) {
    let kept = |code: &mut Lowering, pointer: ExprId, ty: TypeId| {
        let write = |code: Lowering| keeping_function(code, promise, ty);
        let (function, untyped) =
            (code.helper(Helper::KeepPromise(ty), write), code.moved(pointer));
        let call = code.call(function, &[untyped]);
        code.replace(pointer, call);
    };
    for function in (0..program.functions.len()).map(FunctionId::new) {
        if is_routine(program, function) || program.functions[function].tree().is_none() {
            continue;
        }
        edit(program, helpers, function, |code| {
            for expr in code.tree.expressions() {
                code.context.at = code.span(expr);
                let is_untyped = |it: ExprId| {
                    code.is_void_pointer(code.ty(it)) && code.as_constant(it) != Some(Constant::Nil)
                };
                match code.tree[expr].kind {
                    ExprKind::Convert(pointer)
                        if is_untyped(pointer)
                            && code.program.types.target(code.ty(expr)).is_some() =>
                    {
                        kept(code, pointer, code.tree[expr].ty);
                    }
                    // The runtime knows nothing of promises.
                    ExprKind::Call { function, arguments }
                        if is_routine(code.program, function) =>
                    {
                        let pointers: Vec<ExprId> = code
                            .tree
                            .arguments(arguments)
                            .iter()
                            .copied()
                            .filter(|&it| is_untyped(it))
                            .collect();
                        pointers.into_iter().for_each(|it| kept(code, it, code.tree[it].ty));
                    }
                    ExprKind::Compare(_, left, right) if is_untyped(left) && is_untyped(right) => {
                        [left, right].into_iter().for_each(|it| kept(code, it, code.tree[it].ty));
                    }
                    _ => {}
                }
            }
        });
    }
}

fn is_routine(program: &Program, function: FunctionId) -> bool {
    matches!(program.functions[function].origin, Origin::Routine(_))
}

/// `void *keep(void *p)`: the memory that `p` promises, or `p` itself if it is no promise. The
/// memory is made for pointers of type `ty`, unless that is `void *`.
fn keeping_function(mut code: Lowering, promise: TypeId, ty: TypeId) -> FunctionId {
    let (untyped, promised) =
        (code.program.types.pointer_to(TypeId::VOID), code.program.types.pointer_to(promise));
    let (pointer, model) = (code.parameter("p", untyped), new_promise(&mut code, promise));
    let typed = code.convert(pointer, promised);
    let record = code.dereference(typed);
    let [size, memory] = [SIZE, MEMORY].map(|position| code.field(record, position));
    let target = code.program.types.target(ty).expect("it is a pointer");
    let making = (target != TypeId::VOID).then(|| {
        let each = code.program.types.size_of(target).max(1);
        let each = code.number_as(each.into(), TypeId::LONG, code.context.at);
        let count = code.routine(Routine::ElementsToHold, &[size, each]);
        let fresh = code.node(ExprKind::New { count }, ty);
        code.store(memory, fresh)
    });
    let [give_memory, give_pointer] =
        [memory, pointer].map(|it| code.stmt(StmtKind::Return(Some(it))));
    let mut keeping = vec![code.branch(memory, give_memory, None)];
    keeping.extend(making.into_iter().flat_map(|making| [making, give_memory]));
    let (is_promise, keeping) =
        (code.routine(Routine::AreOfOneClass, &[pointer, model]), code.block(&keeping));
    code.tree.top = vec![code.branch(is_promise, keeping, None), give_pointer];
    code.finish_returning("keep_promise", 1, untyped)
}
