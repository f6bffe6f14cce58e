//! Puts into a listing what the source of an exercise [says](Given), where the text is an answer.

use super::word::{
    Declared, Heading, Instruction, Listing, Machine, Name, Operator, Read, Unit, Variable, Word,
};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::given::{Given, GivenFunction};
use crate::ir::notation::short_name;
use crate::ir::{BinaryOp, Symbol, TypeId, Types};

/// Gives each unit the source's heading, and each variable the source's name.
pub fn apply<'a>(listing: &mut Listing<'a>, given: &'a Given, whole: Span) -> Read<()> {
    let is_typed = listing.machine == Machine::Jvm;
    for unit in &mut listing.units {
        let function = match &unit.heading {
            Some(heading) if heading.name != "main" || !given.outermost().is_fragment() => {
                given.function(heading.name)
            }
            _ => Some(given.outermost()),
        };
        let own_parameters = unit.heading.iter().flat_map(|heading| &heading.parameters);
        let own_parameters = own_parameters.map(|it| it.name.clone()).collect();
        let scope = Scope { given, function, own_parameters, slot_names: unit.slot_names.clone() };
        for instruction in &mut unit.code {
            scope.resolve(instruction, is_typed)?;
        }
        drop_placeholder_values(&mut unit.code, given);
        function.into_iter().for_each(|it| set_heading(unit, it, &given.types, whole));
    }
    listing.entry = listing.units.iter().position(|unit| unit.heading.is_none());
    Ok(())
}

/// `S1` gives no value, so the `pop` that may be written after a call of it has nothing to do.
fn drop_placeholder_values(code: &mut [Instruction], given: &Given) {
    for at in 1..code.len() {
        if let Word::Call(call) = &code[at - 1].word
            && given.placeholder(&call.name).is_some()
            && code[at].text.eq_ignore_ascii_case("pop")
        {
            (code[at].word, code[at].span) = (Word::Nothing, Span::NONE);
        }
    }
}

fn set_heading<'a>(unit: &mut Unit<'a>, function: &'a GivenFunction, types: &Types, whole: Span) {
    let parameter =
        |it: &'a Symbol| Variable { name: Name::Local(&it.name), declared: declared(it.ty, types) };
    unit.heading = (!function.is_fragment()).then(|| Heading {
        name: &function.name,
        parameters: function.parameters.iter().map(parameter).collect(),
        gives_value: function.result != TypeId::VOID,
        result: declared(function.result, types),
        span: unit.heading.as_ref().map_or(whole, |heading| heading.span),
    });
}

/// A type as the JVM's descriptors have it, unless it has to do with records.
fn declared(ty: TypeId, types: &Types) -> Option<Declared> {
    let whole = types.target(ty).or(types.is_array(ty).then(|| types.flatten(ty).0));
    let Some(element) = whole else { return Some(Declared::number(types.scalar(ty)?.signed())) };
    declared(element, types).map(|it| Declared { dimensions: it.dimensions + 1, ..it })
}

struct Scope<'a> {
    given: &'a Given,
    function: Option<&'a GivenFunction>,
    /// What the answer's own heading calls the parameters.
    own_parameters: Vec<Name<'a>>,
    slot_names: rustc_hash::FxHashMap<u16, &'a str>,
}

impl<'a> Scope<'a> {
    fn resolve(&self, instruction: &mut Instruction<'a>, is_typed: bool) -> Read<()> {
        let is_slash = matches!(instruction.text, "/" | "÷");
        match &mut instruction.word {
            Word::Declare(_) => (instruction.word, instruction.span) = (Word::Nothing, Span::NONE),
            Word::Operator(operator) if is_slash && self.given.divides_as_reals => {
                *operator = Operator::RealDivide;
            }
            Word::Operator(operator) if is_slash => *operator = Operator::Binary(BinaryOp::Divide),
            Word::Operator(Operator::Convert(from, to)) if !is_typed => {
                (*from, *to) = (self.given.meant(*from), self.given.meant(*to));
            }
            Word::Number(number)
                if !is_typed && let Some((real, _)) = self.given.meant_real(*number) =>
            {
                *number = real;
            }
            Word::Load(Variable { name: Name::Local(name), .. })
                if let Some(placeholder) = self.given.placeholder(name) =>
            {
                instruction.word = Word::statement(placeholder);
            }
            Word::Call(call) if let Some(placeholder) = self.given.placeholder(&call.name) => {
                instruction.word = Word::statement(placeholder);
            }
            _ => {}
        }
        let kind = instruction.gives.or(instruction.takes.last().copied()).filter(|_| is_typed);
        let Some(variable) = instruction.word.variable_mut() else { return Ok(()) };
        let Some((name, symbol)) = self.lookup(&variable.name) else { return Ok(()) };
        *variable = name.into();
        match declared(symbol.ty, &self.given.types) {
            Some(ty) if kind.is_some_and(|kind| kind != ty.kind()) => {
                let element = ty.element.map_or("", short_name);
                let ty = element.to_owned() + &"[]".repeat(ty.dimensions.into());
                let message =
                    format!("this is for another type than that of `{}`, `{ty}`", symbol.name);
                Err(Problem::error(instruction.span, message).into())
            }
            _ => Ok(()),
        }
    }

    fn lookup(&self, name: &Name<'a>) -> Option<(Name<'a>, &'a Symbol)> {
        let position = self.own_parameters.iter().position(|it| it == name);
        let parameter = self.function.zip(position).and_then(|(it, at)| it.parameters.get(at));
        if let Some(parameter) = parameter {
            return Some((Name::Local(&parameter.name), parameter));
        }
        match *name {
            Name::Local(name) | Name::Global(name) => self.named(name),
            // A local of a function has whatever slot the answer stores it in.
            Name::Slot(slot) => {
                let slots = &self.function?.slots;
                let has_slot = |name: &&str| slots.iter().any(|(_, it)| it == name);
                let usual = slots.iter().find(|&&(it, _)| it == slot).map(|(_, name)| &**name);
                self.named(self.slot_names.get(&slot).copied().filter(has_slot).or(usual)?)
            }
        }
    }

    fn named(&self, name: &str) -> Option<(Name<'a>, &'a Symbol)> {
        match self.function.and_then(|function| self.given.local(function, name)) {
            Some(local) => Some((Name::Local(&local.name), local)),
            None => self.given.variable(name).map(|global| (Name::Global(&global.name), global)),
        }
    }
}
