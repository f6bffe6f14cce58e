//! Pascal's `goto` out of a procedure.
//!
//! The jump stores its label's number in a global, `destination`, and goes to the *unwinding* code
//! at the end of its procedure. So does every caller that finds `destination` set after the call:
//!
//! ```text
//!         p(x); if destination <> 0 goto unwind
//!         ...
//!         return
//! unwind: if destination = 2 then begin destination := 0; goto 99 end      { its own labels }
//!         return
//! ```
//!
//! A function cannot return like that, since the expression around its call would go on. But the
//! checker lets it jump only to the main program, which never returns to anything. So it calls the
//! main program anew, which starts at the label, and then ends the run.

use super::Lowering;
use crate::base::source::Span;
use crate::ir::tree::{ExprId, ExprKind, LabelId, StmtId, StmtKind};
use crate::ir::{FarJumps, FunctionId, Operation, Relation, Routine, TypeId, Variable};

pub fn lower(code: &mut Lowering) {
    let Some(id) = code.context.function else { return };
    let Some(jumps) = code.program.far_jumps.take() else { return };
    if code.function().is_users() {
        lower_in(code, id, &jumps);
    }
    code.program.far_jumps = Some(jumps);
}

fn lower_in(code: &mut Lowering, id: FunctionId, jumps: &FarJumps) {
    let (unwind, mut unwinds) = (code.tree.new_label(), false);
    for statement in code.statements_where(|kind| matches!(kind, StmtKind::Expr(_))) {
        let StmtKind::Expr(expr) = code.tree[statement].kind else { continue };
        code.context.at = code.tree[statement].span;
        let statements = match (code.tree[expr].kind, code.tree.as_built_in(expr)) {
            (_, Some((Operation::FarJump(number), _))) => set_and_go(code, jumps, number, unwind),
            (ExprKind::Call { function, .. }, _) if jumps.leavers.contains(&function) => {
                [code.statement(expr), unwind_if_under_way(code, jumps, unwind)]
            }
            _ => continue,
        };
        code.replace_statement(statement, &statements);
        unwinds = true;
    }
    code.context.at = Span::NONE;
    if code.program.main == Some(id) {
        let start = unwind_if_under_way(code, jumps, unwind);
        code.tree.top.insert(0, start);
    } else if unwinds {
        // Several threads would share `destination`.
        code.program.functions[id].is_synchronized = true;
    } else {
        return;
    }
    let mut ending = vec![code.stmt(StmtKind::Return(None)), code.stmt(StmtKind::Label(unwind))];
    for (number, own) in (1..).zip(&jumps.labels).filter(|(_, label)| label.owner == id) {
        let (is_meant, arrival) = (
            destination_is(code, jumps, Relation::Equal, number),
            set_and_go(code, jumps, 0, own.label),
        );
        let arrival = code.block(&arrival);
        ending.push(code.branch(is_meant, arrival, None));
    }
    let is_value = code.program.function_values.iter().any(|&(function, _)| function == id);
    if let Some(main) =
        code.program.main.filter(|_| is_value || code.function().result != TypeId::VOID)
    {
        let (rest, success) = (code.call(main, &[]), code.number(0));
        ending.extend([code.statement(rest), code.run(Routine::Exit, &[success])]);
    }
    code.tree.top.extend(ending);
}

fn set_and_go(code: &mut Lowering, jumps: &FarJumps, number: i32, label: LabelId) -> [StmtId; 2] {
    let (destination, number) =
        (code.load(Variable::Global(jumps.destination)), code.number(number));
    [code.store(destination, number), code.stmt(StmtKind::Goto(label))]
}

fn unwind_if_under_way(code: &mut Lowering, jumps: &FarJumps, unwind: LabelId) -> StmtId {
    let (is_set, jump) =
        (destination_is(code, jumps, Relation::NotEqual, 0), code.stmt(StmtKind::Goto(unwind)));
    code.branch(is_set, jump, None)
}

fn destination_is(
    code: &mut Lowering,
    jumps: &FarJumps,
    relation: Relation,
    number: i32,
) -> ExprId {
    let (destination, number) =
        (code.load(Variable::Global(jumps.destination)), code.number(number));
    code.relation(relation, destination, number)
}
