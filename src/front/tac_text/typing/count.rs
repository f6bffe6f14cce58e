//! Makes a program count the quadruples that it executes, for `test --count`.
//!
//! A text can say much in one instruction, as in `x[i] = a[j] + b[k]`. Here an instruction costs as
//! much as the plain ones that it stands for, so that no notation wins a contest by itself.

use crate::front::runtime;
use crate::front::tac_text::untyped::{
    Arguments, Atom, AtomValue, Callee, Draft, DraftStep, StepOp, Unit,
};
use crate::ir::tree::Cases;
use crate::ir::{Constant, Program, Relation, Routine, TypeId};

/// Puts before each step a counting call for each of its quadruples. It must come before the other
/// passes, which take steps away and add their own.
pub fn add_counts(draft: &mut Draft, program: &mut Program) {
    let counter = Callee::Routine(runtime::link(program, Routine::CountInstruction));
    for id in draft.units.keys() {
        let unit = &draft.units[id];
        let costs: Vec<_> = (0..unit.steps.len()).map(|at| quadruples(draft, unit, at)).collect();
        let unit = &mut draft.units[id];
        let mut moved_to = Vec::with_capacity(costs.len() + 1);
        for (step, cost) in std::mem::take(&mut unit.steps).into_iter().zip(costs) {
            moved_to.push(unit.steps.len() as u32);
            for step in without_table(unit, step) {
                for _ in 0..cost {
                    unit.push(StepOp::Call(counter, Arguments::Operands), None, &[], step.span);
                }
                unit.steps.push(step);
            }
        }
        moved_to.push(unit.steps.len() as u32);
        let labels = unit.labels.values_mut().filter_map(|label| label.position.as_mut());
        for position in labels.chain(&mut unit.instructions) {
            *position = moved_to[*position as usize];
        }
    }
}

/// The grammar has already given a step of its own to an operand such as `*p` or `a[i]`, and to
/// each test of a condition. This adds what is left within a step.
fn quadruples(draft: &Draft, unit: &Unit, position: usize) -> usize {
    let step = &unit.steps[position];
    let operands = unit.operands(step);
    let own = match step.op {
        // The `end` of a text is no instruction, nor is a `return` that the reader has added.
        StepOp::Halt if unit.instructions.binary_search(&(position as u32)).is_err() => 0,
        StepOp::Return if operands.iter().any(|value| value.span.is_none()) => 0,
        // `f(a, b)` has a `param` for each argument.
        StepOp::Call(..) => operands.len() + 1,
        StepOp::Print => operands.len().max(1),
        _ => 1,
    };
    // In the course IR, `&x` within a larger instruction is a name.
    let names = operands.iter().filter_map(|atom| atom.name());
    own + names.filter(|&name| draft.names[name].text.starts_with('&')).count()
}

/// A `switch` becomes a test for each case in turn, and then a jump to the default, as in the
/// textbook's section 6.8. Any other step stays as it is.
fn without_table<'a>(unit: &mut Unit<'a>, step: DraftStep<'a>) -> Vec<DraftStep<'a>> {
    let (StepOp::Switch(table), &[value]) = (&step.op, unit.operands(&step)) else {
        return vec![step];
    };
    let test = |&(case, target)| {
        let case = Atom { value: AtomValue::Constant(Constant::Int(case), TypeId::INT), ..value };
        let op = StepOp::If { relation: Some(Relation::Equal), sense: true, target };
        DraftStep { op, result: None, operands: unit.add_operands(&[value, case]), span: step.span }
    };
    let mut steps: Vec<_> = table.cases.iter().map(test).collect();
    // It stays a `switch`, so that its value must still be an integer.
    let default = StepOp::Switch(Box::new(Cases { cases: Vec::new(), default: table.default }));
    steps.push(DraftStep { op: default, ..step });
    steps
}
