//! The directives that stand outside the methods.

use super::lexer::Kind;
use super::line::Line;
use super::{Parsed, Parser, annotation, constant, instruction, method};
use crate::base::diagnostic::{Problem, closest};
use crate::base::source::Span;
use crate::classfile::OBJECT;
use crate::classfile::flags::{INTERFACE, STATIC};
use crate::classfile::model::{Attribute, Class, Constant, Datum, Field, InnerClass};
use crate::classfile::write::modified_utf8;

pub const DIRECTIVES: [&str; 11] = [
    ".bytecode",
    ".source",
    ".class",
    ".interface",
    ".super",
    ".implements",
    ".enclosing",
    ".debug",
    ".inner",
    ".field",
    ".method",
];
/// These may describe a class, a field or a method.
const ATTRIBUTES: [&str; 4] = [".signature", ".deprecated", ".annotation", ".attribute"];

/// What has been read of a file.
#[derive(Default)]
struct File {
    classes: Vec<Class>,
    /// These two stand before the class that they are for.
    version: Option<(u16, u16)>,
    source_file: Option<String>,
    /// Whether an attribute would be the last field's.
    is_in_field: bool,
}

impl Parser<'_, '_> {
    pub(super) fn classes(mut self) -> Vec<Class> {
        let mut file = File::default();
        while let Some(mut line) = self.line() {
            let outcome = self.directive(&mut line, &mut file);
            let has_no_class = outcome.is_err() && file.classes.is_empty();
            self.conclude(outcome, &line);
            if has_no_class {
                break;
            }
        }
        file.classes
    }

    fn directive(&mut self, line: &mut Line, file: &mut File) -> Parsed {
        let (directive, span) = (line.keyword().unwrap_or_default(), line.span());
        line.eat_word(directive);
        match directive {
            ".bytecode" => file.version = Some(line.take("a version from 45.0 on", version)?),
            ".source" => {
                // The name may be a path of Windows, with a colon in it.
                file.source_file = Some(line.text("the name of a file")?);
                line.skip_rest();
            }
            ".class" | ".interface" => {
                let flags = line.flags(1) | if directive == ".interface" { INTERFACE } else { 0 };
                let class = Class::new(flags, line.class_name()?, Some(OBJECT.to_owned()), span);
                // `java` would take the last two for an option and for a file of options.
                if class.name.contains(|it: char| it.is_control() || it == '\\' || it == ':')
                    || class.name.starts_with(['-', '@'])
                {
                    return Err(Problem::error(
                        line.previous(),
                        "a class's file cannot have this name",
                    )
                    .into());
                }
                file.classes.push(Class {
                    version: file.version.take(),
                    source_file: file.source_file.take(),
                    ..class
                });
                file.is_in_field = false;
            }
            _ => {
                let Some(class) = file.classes.last_mut() else {
                    let problem = Problem::error(span, "expected `.class` or `.interface`");
                    return Err(problem
                        .hint("a file starts like this: `.class public Main`")
                        .into());
                };
                self.within_class((directive, span), line, class, &mut file.is_in_field)?;
                class.source_file = file.source_file.take().or(class.source_file.take());
            }
        }
        Ok(())
    }

    fn within_class(
        &mut self,
        (directive, span): (&str, Span),
        line: &mut Line,
        class: &mut Class,
        is_in_field: &mut bool,
    ) -> Parsed {
        match directive {
            ".super" => class.superclass = Some(line.class_name()?),
            ".implements" => push(&mut class.interfaces, line.class_name()?, span)?,
            ".enclosing" => {
                *Attribute::within(&mut class.attributes, "EnclosingMethod") =
                    enclosing_method(line)?
            }
            ".debug" => {
                let bytes = modified_utf8(&Vec::from_iter(line.text("a string")?.encode_utf16()));
                Attribute::within(&mut class.attributes, "SourceDebugExtension")
                    .extend(bytes.into_iter().map(Datum::Byte));
            }
            ".inner" => push(&mut class.inner_classes, inner_class(line)?, span)?,
            ".field" => {
                class.fields.push(self.field(line, span)?);
                *is_in_field = true;
            }
            ".end" if line.eat_word("field") => *is_in_field = false,
            ".end" if line.eat_word("class") => {}
            ".method" => {
                let method = self.method(line, span, class);
                class.methods.push(method?);
                *is_in_field = false;
            }
            _ => {
                let field = class.fields.last_mut().filter(|_| *is_in_field);
                self.attribute(
                    (directive, span),
                    line,
                    field.map_or(&mut class.attributes, |it| &mut it.attributes),
                )?;
            }
        }
        Ok(())
    }

    fn field(&mut self, line: &mut Line, span: Span) -> Parsed<Field> {
        let (flags, name) = (line.flags(2), line.word("the name of the field")?);
        let descriptor = line.word("a descriptor, such as `I`")?;
        let mut attributes = Vec::new();
        if line.eat_word("signature") {
            self.attribute((".signature", span), line, &mut attributes)?;
        }
        let value =
            line.eat(&Kind::Equals).then(|| constant::of_type(line, &descriptor)).transpose()?;
        if value.is_some() && flags & STATIC == 0 {
            let problem = Problem::warning(
                line.previous(),
                "the JVM ignores the value of a field that is not static",
            );
            self.problems.report(problem.hint("a constructor can store it with `putfield`"));
        }
        Ok(Field { flags, name, descriptor, value, attributes, span })
    }

    /// Takes one of [`ATTRIBUTES`]. Any other directive is out of place.
    pub(super) fn attribute(
        &mut self,
        (directive, span): (&str, Span),
        line: &mut Line,
        attributes: &mut Vec<Attribute>,
    ) -> Parsed {
        match directive {
            ".signature" => {
                *Attribute::within(attributes, "Signature") =
                    vec![Datum::Utf8(line.text("a signature")?)]
            }
            ".deprecated" => _ = Attribute::within(attributes, "Deprecated"),
            ".annotation" => annotation::add(attributes, self.annotation(line)?, span)?,
            ".attribute" => {
                self.problems.report(Problem::warning(
                    span,
                    "this attribute is left out: its contents are in another file",
                ));
                line.skip_rest();
            }
            _ => return Err(out_of_place(directive, span).into()),
        }
        Ok(())
    }
}

/// A class file counts each of its lists in 16 bits.
pub fn push<T>(list: &mut Vec<T>, item: T, span: Span) -> Parsed {
    if list.len() == usize::from(u16::MAX) {
        return Err(Problem::error(span, "there may be at most 65,535 of these").into());
    }
    list.push(item);
    Ok(())
}

fn out_of_place(word: &str, span: Span) -> Problem {
    if method::DIRECTIVES.contains(&word) || instruction::is_mnemonic(word) || word == ".end" {
        return Problem::error(
            span,
            format!("`{word}` belongs between `.method` and `.end method`"),
        );
    }
    let known = DIRECTIVES.into_iter().chain(method::DIRECTIVES).chain(ATTRIBUTES).chain([".end"]);
    let hint = closest(word, known).map(|meant| format!("did you mean `{meant}`?"));
    let message = if word.starts_with('.') {
        format!("there is no directive `{word}`")
    } else {
        "expected a directive, such as `.method`".into()
    };
    Problem { hint, ..Problem::error(span, message) }
}

fn version(kind: &Kind) -> Option<(u16, u16)> {
    let Kind::Word(word) = kind else { return None };
    let (major, minor) = word.split_once('.').unwrap_or((word, "0"));
    Some((major.parse().ok().filter(|&major| major >= 45)?, minor.parse().ok()?))
}

/// `.enclosing method a/B/f(I)V`, or only the class.
fn enclosing_method(line: &mut Line) -> Parsed<Vec<Datum>> {
    line.expect_word("method")?;
    let (class, method) = if line.keyword().is_some_and(|word| word.contains('(')) {
        let method = instruction::method_reference(line, "")?;
        (method.class, Datum::NameAndType(method.name, method.descriptor))
    } else {
        (line.class_name()?, Datum::Number(0))
    };
    Ok(vec![Datum::Constant(Constant::Class(class)), method])
}

/// `.inner class public Node inner List$Node outer List`, where each name may be left out.
fn inner_class(line: &mut Line) -> Parsed<InnerClass> {
    let kind = if line.eat_word("interface") {
        INTERFACE
    } else {
        line.expect_word("class").map(|()| 0)?
    };
    let flags = kind | line.flags(0);
    let has_name = line.remaining() % 2 == 1;
    let simple_name = has_name.then(|| line.word("a name")).transpose()?;
    let mut after = |keyword| line.eat_word(keyword).then(|| line.class_name()).transpose();
    Ok(InnerClass { flags, simple_name, class: after("inner")?, outer: after("outer")? })
}
