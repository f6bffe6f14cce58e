//! Turns the user's instructions into postfix code. They name no types, so each one's opcode is
//! chosen from what the verifier has found on the stack, and then handed to the verifier.

use super::code::{Recording, Request};
use super::history::History;
use super::{Error, objects};
use crate::flow::{Control, ControlFlow, Position};
use crate::ir::postfix::{
    Base, Handler, Module, Op, PostfixFunction, PostfixInstr, StackTest, ValueKind, ValueType,
};
use crate::ir::tree::Cases;
use crate::ir::{BinaryOp, Constant, FunctionId, Relation};
use crate::jvm;
use crate::middle::postfix::stack::StackEffects;
use crate::middle::postfix::verify::{Operands, follow_paths, is_number};

/// The function `id` with its code. Dead code is left out.
pub fn translate(
    body: &Recording,
    id: FunctionId,
    module: &Module,
    effects: &StackEffects,
) -> Result<PostfixFunction, Error> {
    let mut function = module.functions[id].clone();
    let mut translations = vec![Vec::new(); body.length()];
    let mut history = History::new(body);
    let followed = follow_paths(body, module, effects, |at, operands| {
        history.arrive(at, operands)?;
        let instruction = match body.entries.get(at) {
            Some(entry) => &entry.instruction,
            None if function.result.is_none() => &Request::Leave,
            None => return Err("a path ends without `leave`".to_owned()),
        };
        translations[at] = choose(instruction, operands, body, &mut function, module, effects)?;
        translations[at].iter().try_for_each(|&op| {
            history
                .note_pops(at, operands.count().saturating_sub(effects.effect(op, &function).pops));
            operands.apply(op, &function)
        })?;
        history.depart(at);
        Ok(())
    });
    followed.map_err(|(at, message)| {
        let method = body.entries.get(at).map_or("", |entry| entry.method);
        Error::at(&function.name, body, at, method, message).with_notes(history.notes(at, module))
    })?;

    // One placeholder for each instruction and the end, so that `rewrite` can mend the jumps.
    let spans = body.entries.iter().map(|entry| entry.span).chain([body.span]);
    function.code = spans.map(|span| PostfixInstr { op: Op::Return, span }).collect();
    function.rewrite(|function, at, it| {
        function.emit_at(it.span, std::mem::take(&mut translations[at]))
    });
    if function.stays_as_written && !jvm::fits_whole(&function, module) {
        let message = format!(
            "a constructor, or a function with `catch` or `call_super`, \
             is not split, and has at most {} bytes",
            jvm::LARGEST_WHOLE
        );
        return Err(Error::in_function(Some(function.name), None, message, Vec::new()));
    }
    Ok(function)
}

fn choose(
    instruction: &Request,
    operands: &Operands,
    body: &Recording,
    function: &mut PostfixFunction,
    module: &Module,
    effects: &StackEffects,
) -> Result<Vec<Op>, String> {
    let number = |ty: ValueType| is_number(ty).then_some(ty.kind());
    let integer = |ty| number(ty).filter(|kind| matches!(kind, ValueKind::Int | ValueKind::Long));
    let target = |hole| body.holes.filling(hole).ok_or("the jump is never backpatched");
    let op = match *instruction {
        Request::Start(ref ops) => {
            function.handlers = body.handlers().collect();
            return Ok(ops
                .iter()
                .copied()
                .chain((0..function.handlers.len() as u32).map(Op::Guard))
                .collect());
        }
        Request::Catch { class, .. } => Op::Caught(class),
        Request::Throw => {
            let is_throwable = |ty| objects::is_throwable(ty, module).then_some(Op::Throw);
            operands.find(0, "a java.lang.Throwable", is_throwable)?
        }
        Request::Known(ref ops) => return Ok(ops.clone()),
        Request::Store(variable) => {
            let ty = effects.type_of(variable, function);
            operands.needs(&[ty])?;
            let cut = match ty.base {
                _ if ty.on_stack() == ty => vec![],
                Base::Boolean => {
                    vec![Op::Push(Constant::Int(1)), Op::Binary(BinaryOp::And, ValueKind::Int)]
                }
                narrow => vec![Op::Convert(ValueKind::Int, narrow)],
            };
            return Ok([cut, vec![Op::Store(variable)]].concat());
        }
        Request::Binary(op) if op.is_bitwise() => {
            Op::Binary(op, operands.find(1, "two integers", integer)?)
        }
        Request::Binary(op) => Op::Binary(op, operands.find(1, "two numbers", number)?),
        Request::Negate => Op::Negate(operands.find(0, "a number", number)?),
        Request::Convert(to) => Op::Convert(operands.find(0, "a number", number)?, to),
        Request::LoadElement => {
            Op::LoadElement(operands.find(1, "an array and an index", ValueType::element)?)
        }
        Request::StoreElement => {
            let wanted = "an array, an index and an element";
            Op::StoreElement(operands.find(2, wanted, ValueType::element)?)
        }
        Request::Swap if operands.slots(0, 2) == Some(2) => Op::Swap,
        // The JVM's `swap` takes no long or double.
        Request::Swap => {
            operands.find(1, "two values", Some)?;
            return Ok(vec![Op::Dup { count: 1, under: 1 }, Op::Pop]);
        }
        Request::Jump(hole) => Op::Goto(target(hole)?),
        Request::Branch { relation, sense, hole } => {
            let kind = match relation {
                Relation::Equal | Relation::NotEqual => {
                    operands.find(1, "two values", Some)?.kind()
                }
                _ => operands.find(1, "two numbers", number)?,
            };
            Op::If { test: StackTest::Compare(relation, kind), sense, target: target(hole)? }
        }
        Request::Switch { ref cases, default } => {
            let cases = cases.iter().map(|&(value, hole)| Ok((value, target(hole)?)));
            let cases = cases.collect::<Result<_, &str>>()?;
            Op::Switch(function.switches.push(Cases { cases, default: target(default)? }))
        }
        Request::Leave => operands.needs_only(function.result.as_slice()).map(|()| Op::Return)?,
    };
    Ok(vec![op])
}

impl Recording {
    fn handlers(&self) -> impl Iterator<Item = Handler> {
        self.entries.iter().enumerate().filter_map(|(at, entry)| match &entry.instruction {
            Request::Catch { covers, class } => {
                Some(Handler { covers: covers.clone(), target: at.into(), class: *class })
            }
            _ => None,
        })
    }
}

/// The end of the body counts as one more instruction, a return.
impl ControlFlow for Recording {
    fn length(&self) -> usize {
        self.entries.len() + 1
    }

    fn control(&self, at: usize) -> Control {
        match self.entries.get(at).map(|entry| &entry.instruction) {
            Some(Request::Start(_)) if self.handlers().next().is_some() => Control::Branch,
            Some(Request::Branch { .. }) => Control::Branch,
            Some(Request::Jump(_) | Request::Switch { .. }) => Control::Jump,
            Some(Request::Leave | Request::Throw) | None => Control::Return,
            Some(_) => Control::Next,
        }
    }

    fn for_each_target(&self, at: usize, visit: impl FnMut(Position)) {
        let holes = match self.entries.get(at).map(|entry| &entry.instruction) {
            Some(Request::Start(_)) => return self.handlers().map(|it| it.target).for_each(visit),
            Some(Request::Jump(hole) | Request::Branch { hole, .. }) => vec![*hole],
            Some(Request::Switch { cases, default }) => {
                cases.iter().map(|&(_, hole)| hole).chain([*default]).collect()
            }
            _ => Vec::new(),
        };
        holes.into_iter().filter_map(|hole| self.holes.filling(hole)).for_each(visit);
    }
}
