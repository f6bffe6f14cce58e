//! One instruction: its mnemonic, and the operands that the table of opcodes asks for.

use super::labels::{Labels, Origin};
use super::lexer::Kind;
use super::line::Line;
use super::method::Draft;
use super::{Parsed, Parser};
use crate::base::diagnostic::{Problem, Severity, closest};
use crate::base::source::Span;
use crate::classfile::descriptor::{self, Primitive};
use crate::classfile::model::{Constant, Instruction, Member, Operand};
use crate::classfile::opcode::*;

/// The opcode, and whether it is written in its wide form, as `iload_w` is.
fn mnemonic(word: &str) -> Option<(Opcode, bool)> {
    let opcode = match word {
        "invokenonvirtual" => Some(INVOKESPECIAL),
        "int2byte" => Some(I2B),
        "int2char" => Some(I2C),
        "int2short" => Some(I2S),
        _ => Opcode::named(word),
    };
    let wide = || {
        Opcode::named(word.strip_suffix("_w")?)
            .filter(|it| matches!(it.layout(), Layout::Local | Layout::Increment))
    };
    opcode.map(|opcode| (opcode, false)).or_else(|| Some((wide()?, true)))
}

pub fn is_mnemonic(word: &str) -> bool {
    mnemonic(word).is_some()
}

impl Parser<'_, '_> {
    pub(super) fn instruction(&mut self, line: &mut Line, draft: &mut Draft) -> Parsed {
        let (word, span) =
            (line.keyword().ok_or_else(|| line.expected("an instruction"))?, line.span());
        line.eat_word(word);
        let Some((opcode, is_wide)) = mnemonic(word) else {
            let hint = if self.problems.is_full(Severity::Error) {
                None
            } else {
                what_was_meant(word, line)
            };
            return Err(Problem {
                hint,
                ..Problem::error(line.previous(), format!("there is no instruction `{word}`"))
            }
            .into());
        };
        // The assembler adds it wherever it is needed.
        if opcode == WIDE {
            return Ok(());
        }
        let operand = self.operand(opcode, line, span, draft)?;
        draft.labels.pass_instruction(size(opcode, is_wide, &operand, draft.labels.next_address()));
        draft.method.code.instructions.push(Instruction {
            opcode,
            operand,
            line: draft.line,
            span,
        });
        Ok(())
    }

    fn operand(
        &mut self,
        opcode: Opcode,
        line: &mut Line,
        span: Span,
        draft: &mut Draft,
    ) -> Parsed<Operand> {
        let own = &draft.class.name;
        Ok(match (opcode, opcode.layout()) {
            (LDC | LDC_W, _) => {
                Operand::Constant(self.narrow_constant(line, draft.class.version >= Some((49, 0)))?)
            }
            (LDC2_W, _) => Operand::Constant(self.wide_constant(line)?),
            (GETSTATIC | PUTSTATIC | GETFIELD | PUTFIELD, _) => {
                Operand::Member(field_reference(line, own)?.into())
            }
            (INVOKEVIRTUAL | INVOKESPECIAL | INVOKESTATIC, _) => {
                Operand::Member(method_reference(line, own)?.into())
            }
            (INVOKEINTERFACE, _) => Operand::Member(self.interface_method(line, own)?.into()),
            (INVOKEDYNAMIC, _) => {
                return Err(Problem::error(
                    span,
                    "Jasmin cannot name the bootstrap method that `invokedynamic` needs",
                )
                .into());
            }
            (_, Layout::None | Layout::Wide) => Operand::None,
            (_, Layout::Slot(slot)) => Operand::Local(slot.into()),
            (_, Layout::Local) => Operand::Local(line.slot()?),
            (_, Layout::Increment) => Operand::Increment(line.slot()?, self.step(line)?),
            (_, Layout::Byte | Layout::Short) => {
                Operand::Constant(Constant::Int(line.integer("an integer of 32 bits")?))
            }
            (_, Layout::ElementType) => Operand::Primitive(element_type(line)?),
            (_, Layout::NearEntry | Layout::Entry | Layout::PaddedEntry) => {
                Operand::Class(class_operand(line)?)
            }
            (_, Layout::Dimensions) => Operand::Dimensions(
                class_operand(line)?,
                line.integer("a count of dimensions, from 1 to 255")?,
            ),
            (_, Layout::Jump | Layout::FarJump) => {
                Operand::Jump(draft.labels.refer(line, Origin::None)?)
            }
            (_, Layout::Table | Layout::Lookup) => {
                self.switch(opcode, line, span, &mut draft.labels)?
            }
        })
    }

    fn step(&mut self, line: &mut Line) -> Parsed<i16> {
        let step: i32 = line.integer("the amount to add")?;
        if i16::try_from(step).is_err() {
            let problem = Problem::warning(
                line.previous(),
                format!("`iinc` keeps 16 bits of {step}, and so adds {}", step as i16),
            );
            self.problems.report(problem.hint("use `iload`, `ldc`, `iadd` and `istore`"));
        }
        Ok(step as i16)
    }

    fn interface_method(&mut self, line: &mut Line, own: &str) -> Parsed<Member> {
        let method = Member { is_of_interface: true, ..method_reference(line, own)? };
        let slots = descriptor::interface_call_slots(&method.descriptor);
        if line.remaining() > 0 && line.integer::<usize>("a count of slots")? != slots {
            let problem = Problem::warning(
                line.previous(),
                format!("the object and the arguments take {slots} slots"),
            );
            self.problems.report(problem.hint("the count has been corrected; it may be left out"));
        }
        Ok(method)
    }

    /// The cases follow on lines of their own, up to `default : Label`. Those of `tableswitch` are
    /// only labels, for the values from its first operand up.
    fn switch(
        &mut self,
        opcode: Opcode,
        heading: &mut Line,
        span: Span,
        labels: &mut Labels,
    ) -> Parsed<Operand> {
        let low: Option<i32> =
            (opcode == TABLESWITCH).then(|| heading.integer("the lowest case")).transpose()?;
        let high: Option<i32> = (heading.remaining() > 0 && low.is_some())
            .then(|| heading.integer("the highest case"))
            .transpose()?;
        let mut cases = Vec::new();
        let default = loop {
            let before = self.lexer.clone();
            let is_case = |it: &Line| {
                !it.keyword().is_some_and(|word| word.starts_with('.') || is_mnemonic(word))
            };
            let Some(mut line) = self.line().filter(is_case) else {
                self.lexer = before;
                return Err(
                    Problem::error(span, "this switch does not end in `default : Label`").into()
                );
            };
            let value = match low {
                _ if line.eat_word("default") => None,
                Some(low) => Some(
                    low.checked_add(cases.len() as i32)
                        .ok_or_else(|| line.expected("`default`"))?,
                ),
                None => Some(line.integer("the value of a case, or `default`")?),
            };
            if value.is_none() || low.is_none() {
                line.expect(&Kind::Colon, "`:`")?;
            }
            let target = labels.refer(&mut line, Origin::Instruction)?;
            line.end()?;
            match value {
                Some(value) => cases.push((value, target)),
                None => break target,
            }
        };
        if let Some((low, high)) = low
            .zip(high)
            .filter(|&(low, high)| i64::from(high) - i64::from(low) + 1 != cases.len() as i64)
        {
            return Err(Problem::error(
                span,
                format!("the cases go from {low} to {high}, but {} labels follow", cases.len()),
            )
            .into());
        }
        cases.sort_by_key(|&(value, _)| value);
        Ok(Operand::Switch { cases, default })
    }
}

/// In bytes, in the form that is written.
fn size(opcode: Opcode, is_wide: bool, operand: &Operand, address: usize) -> usize {
    let padding = 3 - address % 4;
    match (opcode.layout(), operand) {
        (Layout::Local, &Operand::Local(slot)) if is_wide || slot > 255 => 4,
        (_, &Operand::Increment(slot, step))
            if is_wide || slot > 255 || i8::try_from(step).is_err() =>
        {
            6
        }
        (Layout::Table, Operand::Switch { cases, .. }) => 13 + padding + 4 * cases.len(),
        (_, Operand::Switch { cases, .. }) => 9 + padding + 8 * cases.len(),
        (Layout::Local | Layout::Byte | Layout::ElementType | Layout::NearEntry, _) => 2,
        (Layout::Increment | Layout::Short | Layout::Entry | Layout::Jump, _) => 3,
        (Layout::Dimensions, _) => 4,
        (Layout::PaddedEntry | Layout::FarJump, _) => 5,
        _ => 1,
    }
}

fn element_type(line: &mut Line) -> Parsed<Primitive> {
    let primitive = line.take("a primitive type, such as `int`", |kind| {
        if let Kind::Word(word) = kind { Primitive::named(word) } else { None }
    });
    primitive.map_err(|problem| problem.hint("`anewarray` makes an array of references").into())
}

/// A class's name or an array's descriptor. The JVM lets old classes write `LName;` for the first.
fn class_operand(line: &mut Line) -> Parsed<String> {
    line.class_name().map(without_wrapping)
}

fn without_wrapping(class: String) -> String {
    class.strip_prefix('L').and_then(|it| it.strip_suffix(';')).map(str::to_owned).unwrap_or(class)
}

/// `name(I)V`. A space or a colon may stand before the descriptor, as `javap` has it.
pub fn name_and_descriptor(line: &mut Line) -> Parsed<(String, String)> {
    let mut name = line.word("a method, such as `f(I)V`")?;
    let descriptor = match name.find('(') {
        Some(start) => name.split_off(start),
        None => {
            line.eat(&Kind::Colon);
            let is_descriptor = line.keyword().is_some_and(|word| word.starts_with('('));
            let missing = Problem::error(
                line.previous(),
                format!("expected a descriptor after `{name}`, as in `{name}(I)V`"),
            );
            if is_descriptor { line.word("a descriptor")? } else { return Err(missing.into()) }
        }
    };
    Ok((name, descriptor.replace('.', "/")))
}

pub fn method_reference(line: &mut Line, own: &str) -> Parsed<Member> {
    name_and_descriptor(line).map(|(path, descriptor)| member(&path, descriptor, own))
}

fn field_reference(line: &mut Line, own: &str) -> Parsed<Member> {
    let path = line.word("a field, such as `java/lang/System/out`")?;
    line.eat(&Kind::Colon);
    Ok(member(&path, line.word("the field's descriptor")?, own))
}

/// A name without a class is in the class `own`.
fn member(path: &str, descriptor: String, own: &str) -> Member {
    let (class, name) = path.rsplit_once(['/', '.']).unwrap_or((own, path));
    Member {
        class: without_wrapping(class.replace('.', "/")),
        name: name.to_owned(),
        descriptor,
        is_of_interface: false,
    }
}

fn what_was_meant(word: &str, rest: &Line) -> Option<String> {
    let numbered = word.rsplit_once('_').filter(|(_, number)| number.parse::<i64>().is_ok());
    Some(match numbered {
        _ if word.split_once(';').is_some_and(|(before, _)| is_mnemonic(before)) => {
            "the `;` of a comment needs a space before it".into()
        }
        _ if word.starts_with("//") || word.starts_with('#') => "a comment starts with `;`".into(),
        Some(("iconst", "-1")) => "write `iconst_m1`".into(),
        Some(("iconst", number)) => format!("`iconst` goes up to 5; write `ldc {number}`"),
        Some((general, slot))
            if Opcode::named(general).is_some_and(|it| it.layout() == Layout::Local) =>
        {
            format!("only the locals 0 to 3 have a short form; write `{general} {slot}`")
        }
        _ => {
            let names: Vec<_> = Opcode::all().map(Opcode::name).collect();
            match closest(word, names.iter().map(String::as_str)) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None if rest.remaining() == 0 => "a label has a `:` after it".into(),
                None => return None,
            }
        }
    })
}
