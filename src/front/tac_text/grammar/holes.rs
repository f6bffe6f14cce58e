//! A lone condition, whose jumps lead nowhere yet. They go to `_` and are listed in a truelist and
//! a falselist, or go to the labels `Ltrue` and `Lfalse`.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::Span;
use crate::front::tac_text::cursor::{Checked, Cursor};
use crate::front::tac_text::normalise::is_list;
use crate::front::tac_text::token::TacKind;
use crate::front::tac_text::untyped::writer::Writer;
use crate::front::tac_text::untyped::{
    Atom, AtomValue, DraftLabel, LabelId, StepOp, TOP_LEVEL, UnitId,
};
use crate::ir::{Constant, TypeId};

#[derive(Default)]
pub struct Holes {
    /// Each `_`, with the number of its line.
    holes: Vec<(UnitId, LabelId, Option<u64>)>,
    /// For the number of a line, whether it is on the truelist or the falselist.
    outcomes: FxHashMap<u64, bool>,
    /// The number of the line that is being read.
    pub number: Option<u64>,
}

impl Holes {
    pub fn add(&mut self, writer: &mut Writer, span: Span) -> LabelId {
        let label =
            writer.current().labels.push(DraftLabel { text: "_".into(), position: None, span });
        self.holes.push((writer.unit, label, self.number));
        label
    }

    /// Reads `truelist = {100, 104}` and the like.
    pub fn lists(&mut self, cursor: &mut Cursor) -> Checked<()> {
        while is_list(*cursor) {
            let outcome = cursor.take().is("truelist");
            cursor.expect("=")?;
            cursor.expect("{")?;
            let numbers =
                cursor.list("}", |it| it.expect_kind(TacKind::Integer, "the number of a jump"))?;
            self.outcomes
                .extend(numbers.iter().filter_map(|it| Some((it.text.parse().ok()?, outcome))));
        }
        Ok(())
    }

    /// Makes the top level end by returning `true` or `false`, if it is a lone condition.
    pub fn fill(self, writer: &mut Writer, problems: &mut Problems) {
        let mut exits = Vec::new();
        for (unit, label, number) in self.holes {
            let outcome = number.and_then(|number| self.outcomes.get(&number));
            match outcome.filter(|_| unit == TOP_LEVEL) {
                Some(&outcome) => exits.push((label, outcome)),
                None => {
                    let label = &mut writer.draft.units[unit].labels[label];
                    label.position = Some(0);
                    let problem = Problem::error(label.span, "this jump is not backpatched yet");
                    problems.report(problem.hint(
                        "give its target, or put the number of its line on a `truelist = {...}` \
                         or a `falselist = {...}`",
                    ));
                }
            }
        }
        let top = writer.current();
        let undefined = |name: &str| {
            let mut labels = top.labels.iter().filter(|(_, label)| label.position.is_none());
            labels.find(|(_, label)| label.text.eq_ignore_ascii_case(name)).map(|(id, _)| id)
        };
        for [yes, no] in
            [["Ltrue", "Lfalse"], ["true", "false"], ["B.true", "B.false"], ["E.true", "E.false"]]
        {
            if let (Some(yes), Some(no)) = (undefined(yes), undefined(no)) {
                exits.extend([(yes, true), (no, false)]);
            }
        }
        if exits.is_empty() {
            return;
        }
        for outcome in [true, false] {
            for &(label, _) in exits.iter().filter(|&&(_, exit)| exit == outcome) {
                top.labels[label].position = Some(top.steps.len() as u32);
            }
            let value = AtomValue::Constant(Constant::Int(outcome.into()), TypeId::BOOL);
            top.push(StepOp::Return, None, &[Atom { value, span: Span::NONE }], Span::NONE);
        }
        writer.draft.gives_value = true;
    }
}
