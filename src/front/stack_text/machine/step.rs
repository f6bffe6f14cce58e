//! What each instruction does to the stack of expressions.

use super::Machine;
use super::jumps::Exit;
use super::stack::{Entry, Role};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::stack_text::terms::{Action, Term, TermId};
use crate::front::stack_text::word::{self, Call, Instruction, Operator, Read, Test, Word};
use crate::ir::postfix::ValueKind;
use crate::ir::{BinaryOp, Constant, Relation, UnaryOp};

impl<'a> Machine<'_, 'a> {
    pub(super) fn step<'i>(&mut self, instruction: &'i Instruction<'a>) -> Read<Exit<'i, 'a>> {
        let span = instruction.span;
        match &instruction.word {
            Word::Nothing | Word::Declare(_) | Word::Label(_) => {}
            Word::Number(number) => self.push(Term::Number(*number), span, instruction),
            Word::Text(text) => self.push(Term::Text(text.clone()), span, instruction),
            Word::Null => self.push(Term::Null, span, instruction),
            Word::Output => self.push_entry(Role::Output, None, span.start, instruction),
            Word::Load(variable) => {
                let cell = self.cell_to_read(variable, instruction.gives, instruction)?;
                let term = self.term(Term::Cell(cell), span);
                self.push_entry(Role::Name(cell), Some(term), span.start, instruction);
            }
            Word::Address(variable) => {
                let cell = self.cell_to_read(variable, None, instruction)?;
                self.push_entry(Role::Address(cell), None, span.start, instruction);
            }
            Word::Index => self.index(instruction)?,
            Word::Fetch => {
                let (place, whole) = self.pop_place(instruction)?;
                self.push_entry(Role::Value, Some(place), whole.start, instruction);
            }
            &Word::Operator(operator) => {
                let (operands, whole) = self.pop_values(operator.operands(), instruction)?;
                self.push(Term::Apply(operator, operands), whole, instruction);
            }
            &Word::Assign { keeps_value } => self.assign(keeps_value, instruction)?,
            Word::ReadInto => {
                let (target, whole) = self.pop_place(instruction)?;
                let value = self.term(Term::Apply(Operator::Read, Vec::new()), span);
                self.store(target, value, whole)?;
            }
            Word::Store(variable) => {
                let (value, whole) = self.pop_values(1, instruction)?;
                let cell = self.cell_to_write(variable, instruction.takes.last().copied(), span);
                let target = self.term(Term::Cell(cell), span);
                self.store(target, value[0], whole)?;
            }
            &Word::StoreIn(place) => {
                let (mut operands, whole) = self.pop_values(place.operands() + 1, instruction)?;
                let value = operands.pop().expect("the value is the last operand");
                let target = self.term(Term::Apply(place, operands), span);
                self.store(target, value, whole)?;
            }
            Word::Increment(variable, amount) => {
                let kind = self.is_for(word::Machine::Jvm).then_some(ValueKind::Int);
                let cell = self.cell_to_read(variable, kind, instruction)?;
                let operands = [Term::Cell(cell), Term::Number(Constant::Int(*amount))];
                let operands = operands.map(|it| self.term(it, span));
                let sum = Term::Apply(Operator::Binary(BinaryOp::Add), operands.into());
                let sum = self.term(sum, span);
                self.store(operands[0], sum, span)?;
            }
            Word::Shuffle { takes, gives } => self.shuffle(*takes, gives, instruction)?,
            Word::Call(call) => self.call(call, instruction)?,
            Word::Goto(label) => return Ok(Exit::Goto(label)),
            Word::Jump(test, label) => {
                let (condition, whole) = self.condition(*test, instruction)?;
                return Ok(Exit::Branch(condition, whole, label));
            }
            Word::Switch { cases, default } => {
                let (value, whole) = self.pop_values(1, instruction)?;
                self.settle(None, span)?;
                return Ok(Exit::Switch(self.kept(value[0], whole.start), cases, default));
            }
            Word::Return => {
                let has_value = match self.listing.machine {
                    word::Machine::Jvm => !instruction.takes.is_empty(),
                    _ => !self.stack.is_empty(),
                };
                let (value, whole) = self.pop_values(has_value.into(), instruction)?;
                return Ok(Exit::Return(value.first().copied(), whole));
            }
            Word::Stop => return Ok(Exit::Stop),
        }
        Ok(Exit::Next)
    }

    fn store(&mut self, target: TermId, value: TermId, whole: Span) -> Read<()> {
        let changing = if let Term::Cell(it) = self.code.terms[target].0 { Some(it) } else { None };
        self.settle(changing, whole)?;
        self.act(Action::Assign(target, value), whole);
        Ok(())
    }

    fn assign(&mut self, keeps_value: bool, instruction: &Instruction<'a>) -> Read<()> {
        self.require(2, instruction)?;
        let (top, target) = (self.stack[self.stack.len() - 1], self.stack[self.stack.len() - 2]);
        if matches!(target.role, Role::Value | Role::Output) {
            let span = Span { start: target.start, end: target.span.end };
            let problem = Problem::error(span, "only a variable can be assigned to")
                .hint("the target comes before its value, as in `x a b + =`");
            return Err(self.with_stack(problem.related(instruction.span, "by this")));
        }
        let is_element = matches!(target, Entry { role: Role::Address(_), term: Some(_), .. });
        if keeps_value && is_element {
            self.settle(None, instruction.span)?;
        }
        let (value, _) = self.pop_values(1, instruction)?;
        let (place, whole) = self.pop_place(instruction)?;
        self.code.targets.insert(target.span);
        self.store(place, value[0], whole)?;
        if keeps_value {
            let term = Some(if is_element { value[0] } else { place });
            self.stack.push(Entry { role: Role::Value, term, ..top });
        }
        Ok(())
    }

    /// Takes an address from the stack, and gives the variable or the element that lies there.
    fn pop_place(&mut self, instruction: &Instruction<'a>) -> Read<(TermId, Span)> {
        self.require(1, instruction)?;
        let entry = self.stack[self.stack.len() - 1];
        let (cell, index) = match entry.role {
            Role::Name(cell) => (cell, None),
            Role::Address(cell) => (cell, entry.term),
            _ => return Err(self.wrong_entry(&entry, "an address", instruction)),
        };
        self.stack.pop();
        let mut place = self.term(Term::Cell(cell), entry.span);
        if let Some(index) = index {
            place = self.term(Term::Apply(Operator::Element(None), vec![place, index]), entry.span);
        }
        Ok((place, Span { start: entry.start.min(instruction.span.start), ..instruction.span }))
    }

    fn index(&mut self, instruction: &Instruction<'a>) -> Read<()> {
        self.require(2, instruction)?;
        let array = self.stack[self.stack.len() - 2];
        let ((Role::Address(cell), None) | (Role::Name(cell), _)) = (array.role, array.term) else {
            let wanted = "the address of an array of one dimension";
            return Err(self.wrong_entry(&array, wanted, instruction));
        };
        let (index, _) = self.pop_values(1, instruction)?;
        self.stack.pop();
        self.push_entry(Role::Address(cell), Some(index[0]), array.start, instruction);
        Ok(())
    }

    fn call(&mut self, call: &Call<'a>, instruction: &Instruction<'a>) -> Read<()> {
        let (callee, count, gives_value) = self.callees.resolve(call, self.stack.is_empty());
        let (arguments, mut whole) = self.pop_values(count, instruction)?;
        if call.takes_output {
            let output = self.stack.pop().expect("the instruction has asked for it");
            if output.role != Role::Output {
                return Err(self.wrong_entry(&output, "`System.out`", instruction));
            }
            whole.start = whole.start.min(output.start);
        }
        if let Some((parameters, _)) = &call.signature {
            let demands = arguments.iter().zip(parameters);
            self.code.demands.extend(demands.map(|(&term, &ty)| (term, ty, instruction.span)));
        }
        if gives_value {
            self.push(Term::Call(callee, arguments), whole, instruction);
            let result = call.signature.as_ref().and_then(|(_, result)| *result);
            let demand = self.stack[self.stack.len() - 1].term.zip(result);
            self.code.demands.extend(demand.map(|(term, ty)| (term, ty, instruction.span)));
        } else {
            let call = self.term(Term::Call(callee, arguments), instruction.span);
            self.settle(None, instruction.span)?;
            self.act(Action::Discard(call), whole);
        }
        Ok(())
    }

    fn condition(&mut self, test: Test, instruction: &Instruction<'a>) -> Read<(TermId, Span)> {
        let Test { mut relation, against, mut sense } = test;
        let (mut operands, whole) =
            self.pop_values(2 - usize::from(against.is_some()), instruction)?;
        let span = if self.is_for(word::Machine::Postfix) { whole } else { instruction.span };
        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        let truth = match (against, &self.code.terms[operands[0]].0) {
            // `dcmpg` and `iflt` are one comparison. With a NaN, ours never holds, except for `!=`.
            (Some(Constant::Int(0)), Term::Apply(Operator::Order(nan), compared)) => {
                operands.clone_from(compared);
                if !is_equality && *nan != 0 && relation.holds(nan.cmp(&0)) {
                    (relation, sense) = (relation.opposite(), !sense);
                }
                None
            }
            // `les` and `fjp` are one too.
            (Some(Constant::Int(0)), Term::Apply(Operator::Compare(_), _)) if is_equality => {
                sense ^= relation == Relation::Equal;
                Some(operands[0])
            }
            (Some(constant), _) => {
                let zero =
                    if constant == Constant::Nil { Term::Null } else { Term::Number(constant) };
                operands.push(self.term(zero, instruction.span));
                None
            }
            (None, _) => None,
        };
        let mut condition = truth
            .unwrap_or_else(|| self.term(Term::Apply(Operator::Compare(relation), operands), span));
        if !sense {
            condition =
                self.term(Term::Apply(Operator::Unary(UnaryOp::Not), vec![condition]), span);
        }
        Ok((condition, whole))
    }
}
