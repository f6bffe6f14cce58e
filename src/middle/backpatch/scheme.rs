//! The translation scheme for conditions and flow of control, in one pass.
//!
//! Each production stands above its code, in the notation of the textbook's figures on
//! backpatching. `B` is a condition, `S` a statement, `L` a list of statements, `M` the marker
//! that remembers a position, and `N` the marker that emits a jump.
//!
//! `goto_hole` emits `goto _` and `if_hole` emits `if ... goto _`, and each gives `makelist` of its
//! jump. `merge` and `backpatch` do their work in `lists.rs`. They are called by way of
//! [`recorded`], which also notes each call in the log.
//!
//! Some calls do no translating, and you can read past them. `reduce` and `note_extent` write that
//! log, which `show backpatch` prints. `recurse` makes sure that the compiler's own stack has room
//! for a deep tree. A `span` is the source text that an instruction comes from.

mod recorded;

use std::mem::take;

use cranelift_entity::EntityRef;
use recorded::{
    backpatch, goto, goto_hole, if_hole, is_open, marker, merge, note_extent, reduce, reduce_b,
    reduce_s,
};

use super::{Attributes, JumpList, Log, Patchable, Production};
use crate::base::recurse;
use crate::base::source::Span;
use crate::flow::Position;
use crate::ir::tree::{Cases, ExprId, ExprKind, LabelId, StmtId, StmtKind};
use crate::ir::{Constant, LocalId, Part, Tree, TypeId, UnaryOp};

/// A way to emit each kind of instruction. Postfix code has one, and so have quadruples.
pub trait Emitter<'tree>: Patchable + Sized {
    fn flow(&mut self) -> &mut Flow<'tree>;

    /// Emits `goto target`.
    fn emit_goto(&mut self, target: Position, span: Span);

    /// Emits the operands of a comparison or a value, and then `if ... goto _`.
    fn emit_if(&mut self, condition: ExprId);

    /// Emits a many-way jump, whose table [`Emitter::fill_switch`] brings later.
    fn emit_switch(&mut self, value: ExprId, span: Span);

    fn fill_switch(&mut self, switch: Position, table: Cases<Position>);

    /// Emits an expression whose value nobody wants.
    fn emit_effects(&mut self, expr: ExprId);

    fn emit_declare(&mut self, local: LocalId, span: Span);

    fn emit_return(&mut self, value: Option<ExprId>, span: Span);

    /// False if `&&`, `||` and `!` are to be computed as numbers.
    fn short_circuits(&self) -> bool {
        true
    }
}

/// The jumps that wait for something other than the construct they stand in: `break`, `continue`,
/// `goto`, `switch` and `return`.
pub struct Flow<'tree> {
    tree: &'tree Tree,
    loops: Vec<Loop>,
    labels: Vec<LabelState>,
    switches: Vec<(Position, &'tree Cases<LabelId>)>,
    /// When code follows the body, a bare `return` is a jump to it.
    returns: Option<JumpList>,
    /// Kept only when a view asks.
    pub log: Option<Log>,
}

#[derive(Default)]
struct Loop {
    breaks: JumpList,
    continues: JumpList,
}

#[derive(Default)]
struct LabelState {
    position: Option<Position>,
    forward_gotos: JumpList,
}

impl<'tree> Flow<'tree> {
    pub fn new(tree: &'tree Tree, has_epilogue: bool, log: Option<Log>) -> Flow<'tree> {
        Flow {
            tree,
            loops: Vec::new(),
            labels: tree.labels.keys().map(|_| LabelState::default()).collect(),
            switches: Vec::new(),
            returns: has_epilogue.then(JumpList::default),
            log,
        }
    }
}

/// The synthesized attributes of `B`.
struct Exits {
    truelist: JumpList,
    falselist: JumpList,
}

/// P → L
pub fn function_body<'t>(code: &mut impl Emitter<'t>, span: Span) {
    let tree = code.flow().tree;
    let mut nextlist = sequence(code, &tree.top);
    if let Some(returns) = code.flow().returns.take() {
        nextlist = merge(code, nextlist, returns);
    }
    let end = code.next_instr();
    backpatch(code, nextlist, end);
    reduce(code, Production::Function, span, |_| Attributes::None);

    for (switch, table) in take(&mut code.flow().switches) {
        let labels = &code.flow().labels;
        let table = table.map(|label| labels[label.index()].position.expect("a case is placed"));
        code.fill_switch(switch, table);
    }
}

/// Translates `B`, and gives `B.truelist` and `B.falselist`.
fn condition<'t>(code: &mut impl Emitter<'t>, b: ExprId) -> Exits {
    let tree = code.flow().tree;
    let (span, start) = (tree[b].span, code.next_instr());
    let jumping = code.short_circuits();
    let (production, exits) = match tree[b].kind {
        // B → B1 || M B2
        ExprKind::Or(b1, b2) if jumping => {
            let (b1, m, b2) = recurse(|| operands(code, b1, b2));
            backpatch(code, b1.falselist, m);
            let truelist = merge(code, b1.truelist, b2.truelist);
            (Production::Or, Exits { truelist, falselist: b2.falselist })
        }
        // B → B1 && M B2
        ExprKind::And(b1, b2) if jumping => {
            let (b1, m, b2) = recurse(|| operands(code, b1, b2));
            backpatch(code, b1.truelist, m);
            let falselist = merge(code, b1.falselist, b2.falselist);
            (Production::And, Exits { truelist: b2.truelist, falselist })
        }
        // B → ! B1
        ExprKind::Unary(UnaryOp::Not, b1) if jumping => {
            let b1 = recurse(|| condition(code, b1));
            (Production::Not, Exits { truelist: b1.falselist, falselist: b1.truelist })
        }
        // A condition that was widened to a number still jumps as it is.
        ExprKind::Convert(b1) if tree[b1].ty == TypeId::BOOL => return condition(code, b1),
        // B → false
        ExprKind::Constant(Constant::Int(0)) => {
            let falselist = goto_hole(code, span);
            (Production::False, Exits { truelist: JumpList::default(), falselist })
        }
        // B → true
        ExprKind::Constant(Constant::Int(_)) => {
            let truelist = goto_hole(code, span);
            (Production::True, Exits { truelist, falselist: JumpList::default() })
        }
        // B → E1 rel E2  |  E
        kind => {
            let truelist = if_hole(code, b);
            let falselist = goto_hole(code, span);
            let compares = matches!(kind, ExprKind::Compare(..));
            let production = if compares { Production::Relation } else { Production::Value };
            (production, Exits { truelist, falselist })
        }
    };
    reduce_b(code, production, span, &exits);
    note_extent(code, Part::Expr(b), start);
    exits
}

/// B1 M B2
fn operands<'t>(code: &mut impl Emitter<'t>, b1: ExprId, b2: ExprId) -> (Exits, Position, Exits) {
    let tree = code.flow().tree;
    (condition(code, b1), marker(code, tree[b2].span), condition(code, b2))
}

/// E → B ? M1 E1 N : M2 E2
///
/// `arm` emits E1 when it is given true, and E2 when false. A condition used as a value is the
/// case where they are 1 and 0.
pub fn choose<'t, E: Emitter<'t>>(
    code: &mut E,
    b: ExprId,
    span: Span,
    mut arm: impl FnMut(&mut E, bool),
) {
    let b = condition(code, b);
    let m1 = marker(code, span);
    arm(code, true);
    let n = jump_marker(code, span);
    let m2 = marker(code, span);
    arm(code, false);
    backpatch(code, b.truelist, m1);
    backpatch(code, b.falselist, m2);
    let end = code.next_instr();
    backpatch(code, n, end);
    reduce(code, Production::Choice, span, |_| Attributes::None);
}

/// Translates an expression for its effects alone.
pub fn discard<'t>(code: &mut impl Emitter<'t>, expr: ExprId) {
    let tree = code.flow().tree;
    match tree[expr].kind {
        ExprKind::Sequence(first, second) => recurse(|| {
            discard(code, first);
            discard(code, second);
        }),
        ExprKind::Conditional { condition, then, otherwise } => recurse(|| {
            choose(code, condition, tree[expr].span, |code, holds| {
                discard(code, if holds { then } else { otherwise });
            });
        }),
        ExprKind::Convert(operand) if tree[expr].ty == TypeId::VOID => {
            recurse(|| discard(code, operand))
        }
        ExprKind::Constant(_) => {}
        _ => code.emit_effects(expr),
    }
}

/// N → ε
fn jump_marker<'t>(code: &mut impl Emitter<'t>, span: Span) -> JumpList {
    let nextlist = goto_hole(code, span);
    reduce_s(code, Production::JumpMarker, span, &nextlist);
    nextlist
}

/// L → L1 M S  |  S
fn sequence<'t>(code: &mut impl Emitter<'t>, statements: &[StmtId]) -> JumpList {
    let tree = code.flow().tree;
    let Some((&first, rest)) = statements.split_first() else { return JumpList::default() };
    let mut nextlist = statement(code, first);
    for &s in rest {
        let m = marker(code, tree[s].span);
        let s_nextlist = statement(code, s);
        backpatch(code, nextlist, m);
        nextlist = s_nextlist;
        reduce_s(code, Production::Sequence, tree[first].span.to(tree[s].span), &nextlist);
    }
    nextlist
}

/// Translates `S`, and gives `S.nextlist`.
fn statement<'t>(code: &mut impl Emitter<'t>, s: StmtId) -> JumpList {
    let tree = code.flow().tree;
    let (span, start) = (tree[s].span, code.next_instr());
    let (production, nextlist) = match tree[s].kind {
        // S → { L }
        StmtKind::Block(list) => {
            let nextlist = recurse(|| sequence(code, tree.statements(list)));
            note_extent(code, Part::Stmt(s), start);
            return nextlist;
        }
        StmtKind::If { condition, then, otherwise: None }
            if let StmtKind::Goto(label) = tree[then].kind
                && matches!(tree[condition].kind, ExprKind::Compare(..)) =>
        {
            (Production::IfGoto, if_goto(code, condition, label))
        }
        StmtKind::If { condition, then, otherwise: None } => {
            (Production::If, recurse(|| if_then(code, condition, then)))
        }
        StmtKind::If { condition, then, otherwise: Some(otherwise) } => {
            (Production::IfElse, recurse(|| if_then_else(code, condition, then, otherwise)))
        }
        StmtKind::While { condition, body } => {
            (Production::While, recurse(|| while_loop(code, condition, body, None, span)))
        }
        StmtKind::For { start, condition, step, body } => {
            (Production::For, recurse(|| for_loop(code, start, condition, step, body, span)))
        }
        StmtKind::DoWhile { body, condition } => {
            (Production::DoWhile, recurse(|| do_while(code, body, condition)))
        }
        StmtKind::Repeat { body, until } => {
            (Production::Repeat, recurse(|| repeat_until(code, body, until)))
        }
        StmtKind::Count { body, is_last, step } => {
            (Production::ForTo, recurse(|| for_to(code, body, is_last, step)))
        }
        // A placeholder stands for any statement, so there may be jumps out of it.
        StmtKind::Expr(expr) if is_open(code, tree[expr].span) => {
            discard(code, expr);
            (Production::Simple, goto_hole(code, tree[expr].span))
        }
        ref simple => (simple_statement(code, simple, span), JumpList::default()),
    };
    reduce_s(code, production, span, &nextlist);
    note_extent(code, Part::Stmt(s), start);
    nextlist
}

/// S → if (B) M S1
fn if_then<'t>(code: &mut impl Emitter<'t>, b: ExprId, s1: StmtId) -> JumpList {
    let tree = code.flow().tree;
    let b = condition(code, b);
    let m = marker(code, tree[s1].span);
    let s1_nextlist = statement(code, s1);
    backpatch(code, b.truelist, m);
    merge(code, b.falselist, s1_nextlist)
}

/// S → if (E1 rel E2) goto label, which is one instruction as it stands
fn if_goto<'t>(code: &mut impl Emitter<'t>, b: ExprId, label: LabelId) -> JumpList {
    let jump = if_hole(code, b);
    match code.flow().labels[label.index()].position {
        Some(position) => backpatch(code, jump, position),
        None => put_on(code, jump, |flow| &mut flow.labels[label.index()].forward_gotos),
    }
    JumpList::default()
}

/// S → if (B) M1 S1 N else M2 S2
fn if_then_else<'t>(code: &mut impl Emitter<'t>, b: ExprId, s1: StmtId, s2: StmtId) -> JumpList {
    let tree = code.flow().tree;
    let b = condition(code, b);
    let m1 = marker(code, tree[s1].span);
    let s1_nextlist = statement(code, s1);
    let n = jump_marker(code, end_of(tree[s1].span));
    let m2 = marker(code, tree[s2].span);
    let s2_nextlist = statement(code, s2);
    backpatch(code, b.truelist, m1);
    backpatch(code, b.falselist, m2);
    let temp = merge(code, s1_nextlist, n);
    merge(code, temp, s2_nextlist)
}

/// S → for (S0; M1 B; M3 A) M2 S1
fn for_loop<'t>(
    code: &mut impl Emitter<'t>,
    s0: StmtId,
    b: ExprId,
    step: Option<ExprId>,
    s1: StmtId,
    span: Span,
) -> JumpList {
    let s0_nextlist = statement(code, s0);
    let m1 = code.next_instr();
    backpatch(code, s0_nextlist, m1);
    while_loop(code, b, s1, step, span)
}

/// S → while M1 (B) M2 S1, and the rest of a `for`
fn while_loop<'t>(
    code: &mut impl Emitter<'t>,
    b: ExprId,
    s1: StmtId,
    step: Option<ExprId>,
    span: Span,
) -> JumpList {
    let tree = code.flow().tree;
    let m1 = marker(code, tree[b].span);
    let b = condition(code, b);
    let m2 = marker(code, tree[s1].span);
    let (s1_nextlist, exits) = loop_body(code, s1);
    // After its body, a `while` goes straight back to the test. A `for` takes its step first.
    let again = step.map_or(m1, |step| {
        let m3 = marker(code, tree[step].span);
        discard(code, step);
        m3
    });
    backpatch(code, s1_nextlist, again);
    backpatch(code, exits.continues, again);
    backpatch(code, b.truelist, m2);
    goto(code, m1, step.map_or(end_of(span), |step| tree[step].span));
    merge(code, b.falselist, exits.breaks)
}

/// S → do M1 S1 while M2 (B)
fn do_while<'t>(code: &mut impl Emitter<'t>, s1: StmtId, b: ExprId) -> JumpList {
    let (m1, b, breaks) = body_then_test(code, s1, b);
    backpatch(code, b.truelist, m1);
    merge(code, b.falselist, breaks)
}

/// S → repeat M1 S1 until M2 B
fn repeat_until<'t>(code: &mut impl Emitter<'t>, s1: StmtId, b: ExprId) -> JumpList {
    let (m1, b, breaks) = body_then_test(code, s1, b);
    backpatch(code, b.falselist, m1);
    merge(code, b.truelist, breaks)
}

/// S → for id := E1 to E2 do M1 S1 M2 M3
///
/// `id` has its first value already. M2 tests whether it has reached E2, and M3 steps it.
fn for_to<'t>(code: &mut impl Emitter<'t>, s1: StmtId, is_last: ExprId, step: ExprId) -> JumpList {
    let span = code.flow().tree[step].span;
    let (m1, b, breaks) = body_then_test(code, s1, is_last);
    let m3 = marker(code, span);
    discard(code, step);
    backpatch(code, b.falselist, m3);
    goto(code, m1, span);
    merge(code, b.truelist, breaks)
}

/// M1 S1 M2 B. Gives M1, the exits of B, and the `break`s in S1.
fn body_then_test<'t>(
    code: &mut impl Emitter<'t>,
    s1: StmtId,
    b: ExprId,
) -> (Position, Exits, JumpList) {
    let tree = code.flow().tree;
    let m1 = marker(code, tree[s1].span);
    let (s1_nextlist, exits) = loop_body(code, s1);
    let m2 = marker(code, tree[b].span);
    let b = condition(code, b);
    backpatch(code, s1_nextlist, m2);
    backpatch(code, exits.continues, m2);
    (m1, b, exits.breaks)
}

/// Gives the body's nextlist, and the `break`s and `continue`s in it.
fn loop_body<'t>(code: &mut impl Emitter<'t>, body: StmtId) -> (JumpList, Loop) {
    code.flow().loops.push(Loop::default());
    let nextlist = statement(code, body);
    (nextlist, code.flow().loops.pop().expect("pushed above"))
}

/// The statements that hold no other, and whose nextlist is empty.
fn simple_statement<'t>(code: &mut impl Emitter<'t>, s: &'t StmtKind, span: Span) -> Production {
    const IN_A_LOOP: &str = "the checker allows break and continue only in a loop";
    match *s {
        StmtKind::Expr(expr) => {
            discard(code, expr);
            Production::Simple
        }
        StmtKind::Declare(local) => {
            code.emit_declare(local, span);
            Production::Simple
        }
        StmtKind::Break => {
            goto_on(code, span, |flow| &mut flow.loops.last_mut().expect(IN_A_LOOP).breaks);
            Production::Break
        }
        StmtKind::Continue => {
            goto_on(code, span, |flow| &mut flow.loops.last_mut().expect(IN_A_LOOP).continues);
            Production::Continue
        }
        StmtKind::Goto(label) => {
            match code.flow().labels[label.index()].position {
                Some(position) => goto(code, position, span),
                None => goto_on(code, span, |flow| &mut flow.labels[label.index()].forward_gotos),
            }
            Production::Goto
        }
        StmtKind::Label(label) => {
            let here = code.next_instr();
            let label = &mut code.flow().labels[label.index()];
            label.position = Some(here);
            let forward_gotos = take(&mut label.forward_gotos);
            backpatch(code, forward_gotos, here);
            Production::Label
        }
        StmtKind::JumpTable { value, ref table } => {
            code.emit_switch(value, span);
            let switch = Position(code.next_instr().0 - 1);
            code.flow().switches.push((switch, table));
            Production::Switch
        }
        StmtKind::Return(None) if code.flow().returns.is_some() => {
            goto_on(code, span, |flow| flow.returns.get_or_insert_default());
            Production::Return
        }
        StmtKind::Return(value) => {
            code.emit_return(value, span);
            Production::Return
        }
        _ => unreachable!("the rest have productions of their own, or have been lowered"),
    }
}

/// Emits `goto _`, and puts it on one of the lists in the [`Flow`].
fn goto_on<'t>(
    code: &mut impl Emitter<'t>,
    span: Span,
    list: impl for<'a> Fn(&'a mut Flow<'t>) -> &'a mut JumpList,
) {
    let jump = goto_hole(code, span);
    put_on(code, jump, list);
}

fn put_on<'t>(
    code: &mut impl Emitter<'t>,
    jump: JumpList,
    list: impl for<'a> Fn(&'a mut Flow<'t>) -> &'a mut JumpList,
) {
    let earlier = take(list(code.flow()));
    *list(code.flow()) = merge(code, earlier, jump);
}

/// The last byte of a construct, which is where its closing jump belongs.
pub fn end_of(span: Span) -> Span {
    if span.is_none() {
        span
    } else {
        Span { start: span.end.saturating_sub(1).max(span.start), ..span }
    }
}
