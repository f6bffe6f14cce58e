//! Annotations (the specification, section 4.7.16). Each element has a name, a letter for its type,
//! and its values:
//!
//! ```text
//! .annotation visible Ljava/lang/annotation/Target;
//!     value [e Ljava/lang/annotation/ElementType; = METHOD FIELD
//! .end annotation
//! ```

use super::class::push;
use super::lexer::Kind;
use super::line::Line;
use super::{Parsed, Parser, constant};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::classfile::model::{Attribute, Datum};

const DEEPEST_NESTING: usize = 32;
const DEFAULT: &str = "AnnotationDefault";

pub struct Annotation {
    /// The name of the attribute that holds it.
    attribute: &'static str,
    /// Counted from 1.
    pub parameter: Option<u8>,
    contents: Vec<Datum>,
}

/// Adds an annotation that is not a parameter's.
pub fn add(attributes: &mut Vec<Attribute>, annotation: Annotation, span: Span) -> Parsed {
    let contents = Attribute::within(attributes, annotation.attribute);
    match &mut contents[..] {
        _ if annotation.parameter.is_some() => {
            return Err(Problem::error(span, "only a method has parameters").into());
        }
        _ if annotation.attribute == DEFAULT => contents.clear(),
        [Datum::Number(count), ..] => {
            *count = count
                .checked_add(1)
                .ok_or_else(|| Problem::error(span, "there are too many annotations"))?
        }
        _ => contents.push(Datum::Number(1)),
    }
    contents.extend(annotation.contents);
    Ok(())
}

/// The attributes for the annotations of a method that has so many parameters.
pub fn of_parameters(mut annotations: Vec<Annotation>, parameters: usize) -> Vec<Attribute> {
    annotations.sort_by_key(|it| it.attribute);
    let attribute = |same_kind: &[Annotation]| {
        let of = |parameter| {
            counted(
                same_kind
                    .iter()
                    .filter(|it| it.parameter == Some(parameter))
                    .map(|it| it.contents.clone())
                    .collect(),
            )
        };
        let count = parameters as u8;
        Attribute {
            name: same_kind[0].attribute,
            contents: [Datum::Byte(count)].into_iter().chain((1..=count).flat_map(of)).collect(),
        }
    };
    annotations.chunk_by(|one, next| one.attribute == next.attribute).map(attribute).collect()
}

fn counted(items: Vec<Vec<Datum>>) -> Vec<Datum> {
    [Datum::Number(items.len() as u16)].into_iter().chain(items.into_iter().flatten()).collect()
}

impl<'s> Parser<'s, '_> {
    /// From after `.annotation` to its `.end annotation`.
    pub(super) fn annotation(&mut self, line: &mut Line) -> Parsed<Annotation> {
        let attribute = line.take(
            "`visible`, `invisible`, `visibleparam`, `invisibleparam` or `default`",
            |kind| match kind {
                Kind::Word("visible") => Some("RuntimeVisibleAnnotations"),
                Kind::Word("invisible") => Some("RuntimeInvisibleAnnotations"),
                Kind::Word("visibleparam") => Some("RuntimeVisibleParameterAnnotations"),
                Kind::Word("invisibleparam") => Some("RuntimeInvisibleParameterAnnotations"),
                Kind::Word("default") => Some(DEFAULT),
                _ => None,
            },
        )?;
        let parameter = attribute
            .contains("Parameter")
            .then(|| line.integer("the number of a parameter, from 1"))
            .transpose()?;
        let contents = if attribute == DEFAULT {
            let mut values = self.elements(line.span(), false, 0)?;
            values
                .pop()
                .filter(|_| values.is_empty())
                .ok_or_else(|| Problem::error(line.span(), "a default is one value"))?
        } else {
            let class = line.class_name()?;
            let descriptor = if class.ends_with(';') { class } else { format!("L{class};") };
            [vec![Datum::Utf8(descriptor)], counted(self.elements(line.span(), true, 0)?)].concat()
        };
        Ok(Annotation { attribute, parameter, contents })
    }

    /// The lines up to `.end annotation`, of the annotation that starts at `start`.
    fn elements(&mut self, start: Span, have_names: bool, depth: usize) -> Parsed<Vec<Vec<Datum>>> {
        if depth > DEEPEST_NESTING {
            return Err(Problem::error(start, "the annotations are nested too deeply").into());
        }
        let mut elements = Vec::new();
        loop {
            let mut line = self
                .line()
                .ok_or_else(|| Problem::error(start, "this has no `.end annotation`"))?;
            if line.eat_word(".end") {
                return line.expect_word("annotation").map(|()| elements);
            }
            let name = have_names
                .then(|| line.word("the name of an element").map(Datum::Utf8))
                .transpose()?;
            let element = name.into_iter().chain(self.value(&mut line, depth)?).collect();
            push(&mut elements, element, start)?;
        }
    }

    fn value(&mut self, line: &mut Line, depth: usize) -> Parsed<Vec<Datum>> {
        let (tag, is_array) =
            line.take("a type: one of `B C D F I J S Z s c e @`, perhaps after `[`", |kind| {
                let Kind::Word(word) = kind else { return None };
                let tag = word.strip_prefix('[').unwrap_or(word);
                (tag.len() == 1 && "BCDFIJSZsce@".contains(tag))
                    .then(|| (tag.to_owned(), word.len() == 2))
            })?;
        let class = matches!(&*tag, "e" | "@")
            .then(|| line.word("a descriptor").map(Datum::Utf8))
            .transpose()?;
        line.expect(&Kind::Equals, "`=`")?;
        let (mut values, span) = (Vec::new(), line.span());
        let mut is_nested = line.eat_word(".annotation");
        while is_nested || line.remaining() > 0 {
            let value = match &*tag {
                "@" if is_nested => counted(self.elements(span, true, depth + 1)?),
                "@" => return Err(line.expected("`.annotation`")),
                "s" | "c" | "e" => vec![Datum::Utf8(line.text("a string or a name")?)],
                descriptor => vec![Datum::Constant(constant::of_type(line, descriptor)?)],
            };
            push(
                &mut values,
                [Datum::Byte(tag.as_bytes()[0])]
                    .into_iter()
                    .chain(class.clone())
                    .chain(value)
                    .collect(),
                span,
            )?;
            is_nested = is_nested && self.starts_another_nested();
        }
        match values.len() {
            _ if is_array => Ok([vec![Datum::Byte(b'[')], counted(values)].concat()),
            1 => Ok(values.concat()),
            _ => Err(Problem::error(span, "expected one value, since the type is no array").into()),
        }
    }

    /// Takes the next line if it is a bare `.annotation`.
    fn starts_another_nested(&mut self) -> bool {
        let before = self.lexer.clone();
        let is_nested = self
            .line()
            .is_some_and(|mut line| line.eat_word(".annotation") && line.remaining() == 0);
        if !is_nested {
            self.lexer = before;
        }
        is_nested
    }
}
