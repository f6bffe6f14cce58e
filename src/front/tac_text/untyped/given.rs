//! Puts into a draft what the source of an exercise [says](Given), where the text is an answer.

use std::borrow::Cow;

use super::writer::Writer;
use super::{
    Arguments, AtomValue, Callee, Draft, NameId, NameKind, StepOp, StepOperator, TOP_LEVEL, Unit,
    UnitId,
};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::given::{Given, GivenFunction};
use crate::ir::{BinaryOp, Scalar, TypeId};

impl<'a> Writer<'a, '_> {
    /// Declares the source's variables, before the first line is read.
    pub(super) fn start_answer(&mut self, given: &Given) {
        self.program.types = given.types.clone();
        for variable in &given.variables {
            let name = self.new_name(variable.symbol.name.clone().into(), Span::NONE);
            self.draft.names[name].declare(variable.symbol.ty);
            self.draft.names[name].storage = NameKind::Global;
        }
    }

    /// What a name stands for in an answer. A function's mention of a global is left undeclared,
    /// and `scopes` binds it as in any text.
    pub(super) fn given_name(&mut self, given: &Given, text: Cow<'a, str>, span: Span) -> NameId {
        let local =
            self.draft.given_function(given, self.unit).and_then(|it| given.local(it, &text));
        let symbol = local.or_else(|| given.variable(&text));
        let text = symbol.map_or(text, |symbol| symbol.name.clone().into());
        if let Some(&name) = self.current().scope.get(&text) {
            return name;
        }
        let name = self.new_name(text, span);
        let entry = &mut self.draft.names[name];
        entry.storage = if symbol.is_some() { NameKind::Local } else { NameKind::Temporary };
        local.into_iter().for_each(|local| entry.declare(local.ty));
        name
    }

    /// Whether the source has declared this name, so that the answer cannot.
    pub fn is_given(&self, name: NameId) -> bool {
        self.options.given.is_some() && self.draft.names[name].storage != NameKind::Temporary
    }

    /// Reports an instruction, whose steps start at `first`, that is several of three-address code.
    pub(super) fn check_three_addresses(&mut self, first: usize) {
        let is_operator = |op: &StepOp| {
            !matches!(op, StepOp::AddressOfName | StepOp::Goto(_) | StepOp::Read | StepOp::Nothing)
        };
        if self.current().steps[first..].iter().filter(|step| is_operator(&step.op)).count() > 1 {
            self.warn(two_operators(self.span));
        }
    }
}

pub fn two_operators(span: Span) -> Problem {
    Problem::error(span, "this has two operators, and three-address code allows one")
}

impl Draft<'_> {
    fn given_function<'g>(&self, given: &'g Given, unit: UnitId) -> Option<&'g GivenFunction> {
        given.function(if unit == TOP_LEVEL { "" } else { self.units[unit].name })
    }
}

/// Gives each function of an answer the source's heading, once all the lines are read.
pub fn complete(writer: &mut Writer, given: &Given) {
    for unit in writer.draft.units.keys().skip(1) {
        let Some(function) = writer.draft.given_function(given, unit) else { continue };
        writer.unit = unit;
        let span = writer.current().span;
        let usual = function.parameters.iter().map(|it| it.name.clone().into());
        let listed = writer.current().parameters.take();
        let names = listed.unwrap_or_else(|| usual.map(|it| writer.named(it, span)).collect());
        for (&name, parameter) in names.iter().zip(&function.parameters) {
            writer.draft.names[name].declare(parameter.ty);
            writer.draft.names[name].storage = NameKind::Parameter;
        }
        writer.current().parameters = Some(names);
        let result = writer.current().result;
        writer.draft.names[result].declare(function.result);
    }
    writer.unit = TOP_LEVEL;
    // The marker chooses what is printed.
    let gives_value = given.outermost().is_fragment() && given.outermost().result != TypeId::VOID;
    writer.draft.results = (!gives_value).then(Vec::new);
    for unit in writer.draft.units.values_mut() {
        use_reals_of(given, unit);
        (0..unit.steps.len()).for_each(|at| _ = call_as_read(unit, at));
    }
}

fn use_reals_of(given: &Given, unit: &mut Unit) {
    for step in &mut unit.steps {
        match &mut step.op {
            StepOp::Binary(StepOperator::Arithmetic(BinaryOp::Divide), ty @ None)
                if given.divides_as_reals =>
            {
                *ty = Some(Scalar::Double);
            }
            StepOp::Binary(_, ty) => *ty = ty.map(|it| given.meant(it)),
            StepOp::Convert { from, to } => {
                (*from, *to) = (from.map(|it| given.meant(it)), given.meant(*to))
            }
            _ => {}
        }
    }
    for atom in &mut unit.atoms {
        if let AtomValue::Constant(constant, _) = atom.value
            && let Some((real, ty)) = given.meant_real(constant)
        {
            atom.value = AtomValue::Constant(real, ty);
        }
    }
}

/// Makes a `read` of the step at this position, if it calls `readln` or `scanf` for one number. The
/// key takes that number as the call's result, and a student may pass an address instead.
fn call_as_read(unit: &mut Unit, at: usize) -> Option<()> {
    let wanted = match unit.steps[at].op {
        StepOp::Call(Callee::Named("readln", _), Arguments::Counted(0)) => 0,
        StepOp::Call(Callee::Named("scanf", _), Arguments::Counted(2)) => 2,
        _ => return None,
    };
    let params: Vec<_> =
        (0..at).rev().filter(|&it| unit.steps[it].op == StepOp::Param).take(wanted).collect();
    let last = params.first().and_then(|&it| unit.operands(&unit.steps[it])[0].name());
    let source = unit.steps[..at].iter().rfind(|step| last.is_some() && step.result == last);
    let addressed = source.filter(|step| step.op == StepOp::AddressOfName);
    let target = addressed.map_or(unit.steps[at].result, |step| unit.operands(step)[0].name())?;
    (unit.steps[at].op, unit.steps[at].result) = (StepOp::Read, Some(target));
    params
        .into_iter()
        .for_each(|it| (unit.steps[it].op, unit.steps[it].operands) = (StepOp::Nothing, 0..0));
    Some(())
}
