//! A method: its heading, and the labels and directives among its instructions.

use rustc_hash::FxHashSet;

use super::annotation::{self, Annotation};
use super::class::{self, push};
use super::labels::{Labels, Origin, Place};
use super::lexer::Kind;
use super::line::Line;
use super::{Parsed, Parser, instruction};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::classfile::model::{Class, Handler, Method, Variable};
use crate::classfile::{descriptor, verify};

pub const DIRECTIVES: [&str; 7] =
    [".limit", ".line", ".var", ".throws", ".catch", ".stack", ".set"];

/// A method that is being read. Until its end, each position in its code is a number from `labels`.
pub struct Draft<'c> {
    pub class: &'c Class,
    pub method: Method,
    pub labels: Labels,
    /// What the latest `.line` has said.
    pub line: Option<u16>,
    parameter_annotations: Vec<Annotation>,
}

impl Parser<'_, '_> {
    /// From after `.method` to `.end method`. The body is read even if the heading is wrong.
    pub(super) fn method(
        &mut self,
        heading: &mut Line,
        span: Span,
        class: &Class,
    ) -> Parsed<Method> {
        let (flags, named) = (heading.flags(1), instruction::name_and_descriptor(heading));
        let (name, descriptor) = named.clone().unwrap_or_default();
        let method = Method::new(flags, name, descriptor, span);
        let mut draft = Draft {
            class,
            method,
            labels: Labels::default(),
            line: None,
            parameter_annotations: Vec::new(),
        };
        let errors = self.problems.error_count();
        loop {
            let before = self.lexer.clone();
            let Some(mut line) = self
                .line()
                .filter(|it| !class::DIRECTIVES.contains(&it.keyword().unwrap_or_default()))
            else {
                self.lexer = before;
                return Err(Problem::error(span, "this method has no `.end method`").into());
            };
            let is_end = line.eat_word(".end");
            let outcome = if is_end {
                line.expect_word("method")
            } else {
                self.statement(&mut line, &mut draft)
            };
            self.conclude(outcome, &line);
            if is_end {
                break;
            }
        }
        let Draft { mut method, labels, parameter_annotations, .. } = draft;
        // A line with an error may have held a label.
        if self.problems.error_count() == errors {
            labels.resolve(&mut method.code, self.problems);
        }
        let mut seen = FxHashSet::default();
        method.code.variables.retain(|it| {
            !it.scope.is_empty() && seen.insert((it.slot, it.name.clone(), it.scope.clone()))
        });
        method.attributes.extend(annotation::of_parameters(
            parameter_annotations,
            descriptor::parameters(&method.descriptor).count(),
        ));
        named.map(|_| method)
    }

    fn statement(&mut self, line: &mut Line, draft: &mut Draft) -> Parsed {
        while line.peek(1) == Some(&Kind::Colon) {
            let name = line.word("a label")?;
            draft.labels.define(name, line.previous())?;
            line.eat(&Kind::Colon);
        }
        let (Some(directive), span) =
            (line.keyword().filter(|word| word.starts_with('.')), line.span())
        else {
            return if line.remaining() == 0 { Ok(()) } else { self.instruction(line, draft) };
        };
        line.eat_word(directive);
        let Draft { method, labels, .. } = draft;
        match directive {
            ".limit" => {
                let limit = match line.eat_word("stack") {
                    true => &mut method.code.max_stack,
                    false => line
                        .expect(&Kind::Word("locals"), "`stack` or `locals`")
                        .map(|()| &mut method.code.max_locals)?,
                };
                *limit = Some((
                    line.integer::<i64>("a number of slots")?.clamp(0, u16::MAX.into()) as usize,
                    span,
                ));
            }
            ".line" => draft.line = line.integer::<i64>("a line number")?.try_into().ok(),
            ".throws" => push(&mut method.throws, line.class_name()?, span)?,
            ".catch" => push(&mut method.code.handlers, handler(line, span, labels)?, span)?,
            ".var" => push(&mut method.code.variables, variable(line, span, labels)?, span)?,
            ".annotation" => match self.annotation(line)? {
                annotation if let Some(number) = annotation.parameter => {
                    if !(1..=descriptor::parameters(&method.descriptor).count())
                        .contains(&number.into())
                    {
                        return Err(Problem::error(
                            span,
                            format!("there is no parameter {number}; they count from 1"),
                        )
                        .into());
                    }
                    push(&mut draft.parameter_annotations, annotation, span)?;
                }
                annotation => annotation::add(&mut method.attributes, annotation, span)?,
            },
            // The frames are worked out afresh.
            ".stack" => {
                line.skip_rest();
                let mut lines = std::iter::from_fn(|| self.line());
                let end = lines
                    .find(|it| it.keyword() == Some(".end"))
                    .filter(|it| it.peek(1) == Some(&Kind::Word("stack")));
                end.ok_or_else(|| Problem::error(span, "this has no `.end stack`"))?;
            }
            // Jasmin takes this, but has no working way to use what it sets.
            ".set" => line.skip_rest(),
            _ => self.attribute((directive, span), line, &mut method.attributes)?,
        }
        Ok(())
    }
}

/// `.catch java/lang/Exception from Start to End using Handler`
fn handler(line: &mut Line, span: Span, labels: &mut Labels) -> Parsed<Handler> {
    let class = Some(line.class_name()?).filter(|name| name != "all");
    let mut after =
        |keyword| line.expect_word(keyword).and_then(|()| labels.refer(line, Origin::Method));
    Ok(Handler { covers: after("from")?..after("to")?, target: after("using")?, class, span })
}

/// `.var 1 is count I from Start to End`
fn variable(line: &mut Line, span: Span, labels: &mut Labels) -> Parsed<Variable> {
    let slot = line.slot()?;
    line.expect_word("is")?;
    let (name, descriptor) = (line.word("a name")?, line.word("a descriptor, such as `I`")?);
    verify::check_variable(&name, &descriptor).map_err(|message| Problem::error(span, message))?;
    if line.eat_word("signature") {
        line.text("a signature")?;
    }
    let scope = if line.remaining() == 0 {
        labels.number(Place::Address(0), span)..labels.number(Place::End, span)
    } else {
        let mut after =
            |keyword| line.expect_word(keyword).and_then(|()| labels.refer(line, Origin::Method));
        after("from")?..after("to")?
    };
    Ok(Variable { slot, name, descriptor, scope })
}
