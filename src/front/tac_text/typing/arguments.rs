//! Gives each call its arguments.
//!
//! A `param` pushes a value and a call pops some, and anything may come between them: other calls,
//! assignments to the variable that was passed, even jumps. So we follow the flow of control with
//! the stack of `param`s that are waiting. Where two paths meet, their stacks must be equally deep,
//! and the `param`s at one depth are *alternatives*.
//!
//! Most often nothing can change the value between a `param` and its call, and the call simply
//! takes the operand. Otherwise the `param` and its alternatives copy it to a temporary.

use rustc_hash::{FxHashMap, FxHashSet};

use super::warnings;
use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::Span;
use crate::front::tac_text::counted;
use crate::front::tac_text::sets::Sets;
use crate::front::tac_text::untyped::link::built_in;
use crate::front::tac_text::untyped::{
    Arguments, Atom, AtomValue, Callee, Draft, NameKind, StepOp, Unit, UnitId,
};
use crate::ir::Program;

/// A stack, by the position of the `param` on its top.
type Stack = Option<usize>;

pub fn pass(draft: &mut Draft, program: &Program, problems: &mut Problems) {
    for id in draft.units.keys() {
        let unit = &draft.units[id];
        if !unit.steps.iter().any(|step| step.op == StepOp::Param || step.op.takes_params()) {
            continue;
        }
        let mut matching = Matching::new(draft, program, unit);
        match matching.follow_flow() {
            Ok(()) => {
                let Matching { alternatives, calls, .. } = matching;
                hand_over(draft, id, alternatives, calls);
            }
            Err(problem) => problems.report(*problem),
        }
    }
    for (_, step) in draft.steps() {
        let given = step.operands.len();
        if let StepOp::Call(callee, Arguments::Operands) = step.op
            && parameter_count(draft, program, callee).is_some_and(|wanted| wanted != given)
        {
            problems.report(wrong_count(draft, program, callee, given, step.span));
        }
    }
    for step in draft.units.values_mut().flat_map(|unit| &mut unit.steps) {
        if let StepOp::Call(Callee::Named(name, _), Arguments::Operands) = step.op {
            warnings::spaced_writeln(name, step, problems);
            step.op = built_in(name).unwrap_or(StepOp::Nothing);
        } else if step.op == StepOp::Receive {
            step.op = StepOp::Nothing;
        }
    }
}

fn parameter_count(draft: &Draft, program: &Program, callee: Callee) -> Option<usize> {
    match callee {
        Callee::Unit(unit) => draft.units[unit].parameters.as_ref().map(Vec::len),
        Callee::Routine(routine) => Some(program.functions[routine].parameters),
        Callee::Named(name, _) => (built_in(name) == Some(StepOp::Read)).then_some(0),
    }
}

fn wrong_count(
    draft: &Draft,
    program: &Program,
    callee: Callee,
    given: usize,
    span: Span,
) -> Problem {
    let name = match callee {
        Callee::Unit(unit) => draft.units[unit].name,
        Callee::Routine(routine) => &program.functions[routine].name,
        Callee::Named(name, _) => name,
    };
    let wanted = counted(parameter_count(draft, program, callee).unwrap_or(0), "argument");
    let problem = Problem::error(span, format!("`{name}` takes {wanted}, but is given {given}"));
    match callee {
        Callee::Unit(unit) => problem.related(draft.units[unit].span, "defined here"),
        _ => problem,
    }
}

struct Matching<'d, 'a> {
    draft: &'d Draft<'a>,
    program: &'d Program,
    unit: &'d Unit<'a>,
    /// The stack before each step that has been reached.
    before: Vec<Option<Stack>>,
    alternatives: Sets,
    /// The position of each call, and of its `param`s in order.
    calls: Vec<(usize, Vec<usize>)>,
    /// For a `param`, the last call that left it on top of the stack.
    passed_over: FxHashMap<usize, usize>,
}

impl<'d, 'a> Matching<'d, 'a> {
    fn new(draft: &'d Draft<'a>, program: &'d Program, unit: &'d Unit<'a>) -> Self {
        let count = unit.steps.len();
        let (before, alternatives) = (vec![None; count], Sets::new(count));
        let (calls, passed_over) = Default::default();
        Matching { draft, program, unit, before, alternatives, calls, passed_over }
    }

    /// Code that nothing reaches starts with an empty stack.
    fn follow_flow(&mut self) -> Result<(), Box<Problem>> {
        let mut work = Vec::new();
        for start in 0..self.unit.steps.len() {
            if self.before[start].is_some() {
                continue;
            }
            self.before[start] = Some(None);
            work.push(start);
            while let Some(position) = work.pop() {
                let after = self.step(position)?;
                for next in self.unit.successors(position) {
                    match self.before.get(next) {
                        Some(None) => {
                            self.before[next] = Some(after);
                            work.push(next);
                        }
                        Some(Some(_)) if start > 0 && after.is_none() => {}
                        other => self.join(other.copied().flatten().flatten(), after)?,
                    }
                }
            }
        }
        Ok(())
    }

    fn below(&self, param: usize) -> Stack {
        self.before[param].flatten()
    }

    /// The `param`s of a stack, from the top down.
    fn waiting(&self, stack: Stack) -> impl Iterator<Item = usize> {
        std::iter::successors(stack, |&param| self.below(param))
    }

    /// The stack after a step.
    fn step(&mut self, position: usize) -> Result<Stack, Box<Problem>> {
        let (step, stack) = (&self.unit.steps[position], self.below(position));
        let (callee, arguments) = match step.op {
            StepOp::Param => return Ok(Some(position)),
            StepOp::Call(callee, arguments) if step.op.takes_params() => (callee, arguments),
            _ => return Ok(stack),
        };
        let count = match arguments {
            Arguments::Counted(count) => Some(count as usize),
            _ => parameter_count(self.draft, self.program, callee),
        };
        let mut params: Vec<_> = self.waiting(stack).take(count.unwrap_or(usize::MAX)).collect();
        if let Some(count) = count.filter(|&count| params.len() < count) {
            return Err(Box::new(if arguments == Arguments::Uncounted {
                wrong_count(self.draft, self.program, callee, params.len(), step.span)
            } else {
                let (wanted, given) = (counted(count, "argument"), params.len());
                Problem::error(
                    step.span,
                    format!("this call passes {wanted}, but `param` has given only {given}"),
                )
            }));
        }
        let rest = params.last().map_or(stack, |&lowest| self.below(lowest));
        self.passed_over.extend(rest.map(|param| (param, position)));
        if !self.draft.conventions.passes_last_argument_first {
            params.reverse();
        }
        self.calls.push((position, params));
        Ok(rest)
    }

    fn join(&mut self, mut first: Stack, mut second: Stack) -> Result<(), Box<Problem>> {
        let tops = [first, second];
        while first.map(|it| self.alternatives.find(it))
            != second.map(|it| self.alternatives.find(it))
        {
            let (Some(one), Some(other)) = (first, second) else {
                let deeper = if first.is_some() { tops[0] } else { tops[1] };
                return Err(Box::new(self.surplus(deeper.unwrap_or_default())));
            };
            self.alternatives.union(one, other);
            (first, second) = (self.below(one), self.below(other));
        }
        Ok(())
    }

    fn surplus(&self, param: usize) -> Problem {
        let span = self.unit.steps[param].span;
        let Some(&position) = self.passed_over.get(&param) else {
            return Problem::error(span, "on some path, no call takes this argument");
        };
        let (call, given) =
            (&self.unit.steps[position], self.waiting(self.below(position)).count());
        let problem = match call.op {
            StepOp::Call(callee, Arguments::Uncounted) => {
                wrong_count(self.draft, self.program, callee, given, call.span)
            }
            _ => Problem::error(
                call.span,
                format!("this call passes fewer arguments than the {given} that `param` has given"),
            ),
        };
        problem.related(span, "no call takes this one")
    }
}

/// Makes the arguments of each call its operands, and takes the `param`s away.
fn hand_over(
    draft: &mut Draft,
    id: UnitId,
    mut alternatives: Sets,
    mut calls: Vec<(usize, Vec<usize>)>,
) {
    calls.sort_unstable();
    let mut copied = changing(draft, &draft.units[id], &calls);
    for position in 0..draft.units[id].steps.len() {
        let first = alternatives.find(position);
        if first != position {
            copied.insert(first);
        }
    }
    let mut values = FxHashMap::default();
    for position in 0..draft.units[id].steps.len() {
        let step = draft.units[id].steps[position].clone();
        if step.op != StepOp::Param {
            continue;
        }
        let (first, mut value) = (alternatives.find(position), draft.units[id].operands(&step)[0]);
        if copied.contains(&first) {
            let copy = values.get(&first).and_then(|it: &Atom| it.name());
            let copy = copy.unwrap_or_else(|| draft.add_temporary(id, step.span));
            draft.names[copy].is_assigned = true;
            value.value = AtomValue::Name(copy);
            let step = &mut draft.units[id].steps[position];
            (step.op, step.result) = (StepOp::Copy, Some(copy));
        } else {
            let step = &mut draft.units[id].steps[position];
            (step.op, step.operands) = (StepOp::Nothing, 0..0);
        }
        values.insert(position, value);
    }
    let unit = &mut draft.units[id];
    for (position, params) in calls {
        let arguments: Vec<_> = params.iter().map(|param| values[param]).collect();
        unit.steps[position].operands = unit.add_operands(&arguments);
        if let StepOp::Call(_, source) = &mut unit.steps[position].op {
            *source = Arguments::Operands;
        }
    }
}

/// The `param`s whose operands may have another value by the time of their calls.
fn changing(draft: &Draft, unit: &Unit, calls: &[(usize, Vec<usize>)]) -> FxHashSet<usize> {
    let targets = unit.steps.iter().flat_map(|step| step.op.targets());
    let targets: FxHashSet<_> = targets.map(|label| unit.position(label)).collect();
    let is_private = |name| {
        draft.names[name].storage == NameKind::Temporary && !draft.names[name].is_address_taken
    };
    let mut changing = FxHashSet::default();
    let mut calls = calls.iter().peekable();
    // The positions of the last target of a jump, after the last write to a variable, and after the
    // last write to each temporary.
    let (mut straight_since, mut quiet_since, mut same_since) = (0, 0, FxHashMap::default());
    for (position, step) in unit.steps.iter().enumerate() {
        if targets.contains(&position) {
            straight_since = position;
        }
        for &param in calls.next_if(|call| call.0 == position).iter().flat_map(|call| &call.1) {
            let Some(name) = unit.operands(&unit.steps[param])[0].name() else { continue };
            let since = if is_private(name) {
                same_since.get(&name).copied().unwrap_or(0)
            } else {
                quiet_since
            };
            if !(since.max(straight_since)..position).contains(&param) {
                changing.insert(param);
            }
        }
        if matches!(step.op, StepOp::Store(_))
            || step.op.takes_params()
            || matches!(step.op, StepOp::Call(..)) && !step.operands.is_empty()
        {
            quiet_since = position + 1;
        }
        match step.result {
            Some(name) if is_private(name) => _ = same_since.insert(name, position + 1),
            Some(_) => quiet_since = position + 1,
            None => {}
        }
    }
    changing
}
