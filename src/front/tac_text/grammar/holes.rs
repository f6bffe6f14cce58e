//! Jumps that lead nowhere yet. Those of a lone condition go to `_` and are listed in a truelist and
//! a falselist, or go to the labels `Ltrue` and `Lfalse`. A line such as `S.CHAIN -> 12 -> 8` lists
//! jumps whose target fields are only the links of a chain.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::Span;
use crate::front::tac_text::conventions::Conventions;
use crate::front::tac_text::cursor::{Checked, Cursor};
use crate::front::tac_text::normalise::{Piece, for_each_piece, is_list, skip_owner};
use crate::front::tac_text::token::{TacKind, TacToken};
use crate::front::tac_text::untyped::writer::Writer;
use crate::front::tac_text::untyped::{
    Atom, AtomValue, DraftLabel, LabelId, StepOp, TOP_LEVEL, UnitId,
};
use crate::ir::{Constant, TypeId};

#[derive(Clone, Copy)]
pub enum Exit {
    Outcome(bool),
    /// To whatever follows the code.
    Next,
}

/// The lines that `S.CHAIN -> 12 -> 8`, `E.TC -> 6` or `E.FC -> 5` names, if it is such a line.
pub fn chain(tokens: &[TacToken]) -> Option<(Exit, Vec<u64>)> {
    let [_, dot, name, links @ ..] = tokens else { return None };
    let exit = match name.text {
        "CHAIN" => Exit::Next,
        "TC" | "FC" => Exit::Outcome(name.text == "TC"),
        _ => return None,
    };
    let number = |link: &[TacToken]| link.get(1).filter(|_| link[0].is("->"))?.text.parse().ok();
    let numbers: Vec<_> = links.chunks(2).map(number).collect::<Option<_>>()?;
    (dot.is_any(&[".", "*", "•"]) && !numbers.is_empty()).then_some((exit, numbers))
}

#[derive(Default)]
pub struct Holes {
    /// Each `_`, with the number of its line.
    holes: Vec<(UnitId, LabelId, Option<u64>)>,
    /// For the number of a line, the list that it is on.
    exits: FxHashMap<u64, Exit>,
    /// The lines that are on a chain.
    chained: FxHashSet<u64>,
    /// The number of the line that is being read.
    pub number: Option<u64>,
    /// The highest so far.
    pub last_number: u64,
}

impl Holes {
    /// A chain is listed below its jumps, but it changes how they are read.
    pub fn of(text: &str, conventions: Conventions) -> Holes {
        let mut holes = Holes::default();
        if ["CHAIN", "TC", "FC"].iter().any(|name| text.contains(name)) {
            for_each_piece(text, conventions, |piece| {
                let Piece::Statement { tokens, .. } = piece else { return };
                let Some((exit, numbers)) = chain(tokens) else { return };
                holes.exits.extend(numbers.iter().map(|&number| (number, exit)));
                holes.chained.extend(numbers);
            });
        }
        holes
    }

    /// Whether the line that is being read is on a chain.
    pub fn is_chained(&self) -> bool {
        self.number.is_some_and(|number| self.chained.contains(&number))
    }

    pub fn add(&mut self, writer: &mut Writer, span: Span) -> LabelId {
        let label =
            writer.current().labels.push(DraftLabel { text: "_".into(), position: None, span });
        self.holes.push((writer.unit, label, self.number));
        label
    }

    /// Reads `truelist = {100, 104}` and the like.
    pub fn lists(&mut self, cursor: &mut Cursor) -> Checked<()> {
        while is_list(*cursor) {
            skip_owner(cursor);
            let exit = Exit::Outcome(cursor.take().is("truelist"));
            cursor.expect("=")?;
            cursor.expect("{")?;
            let numbers =
                cursor.list("}", |it| it.expect_kind(TacKind::Integer, "the number of a jump"))?;
            self.exits.extend(numbers.iter().filter_map(|it| Some((it.text.parse().ok()?, exit))));
        }
        Ok(())
    }

    /// Makes the top level end by returning `true` or `false`, if it is a lone condition.
    pub fn fill(self, writer: &mut Writer, problems: &mut Problems) {
        let mut exits = Vec::new();
        // The answer to an exercise may leave its nextlist open, as the scheme does.
        let given = writer.options.given.as_deref();
        let unlisted =
            given.filter(|it| it.outermost().result == TypeId::VOID).map(|_| &Exit::Next);
        for (unit, label, number) in self.holes {
            match number.and_then(|number| self.exits.get(&number)).or(unlisted) {
                Some(&Exit::Outcome(outcome)) if unit == TOP_LEVEL => exits.push((label, outcome)),
                Some(Exit::Next) => {
                    let unit = &mut writer.draft.units[unit];
                    unit.labels[label].position = Some(unit.steps.len() as u32);
                    unit.labels[label].text = self.last_number.saturating_add(1).to_string().into();
                }
                _ => {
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
