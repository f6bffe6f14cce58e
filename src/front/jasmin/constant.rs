//! Numbers and strings. Where Jasmin silently changes a number, so do we, but with a warning.

use super::lexer::Kind;
use super::line::Line;
use super::{Parsed, Parser};
use crate::base::diagnostic::Problem;
use crate::classfile::model::Constant;

pub fn integer(word: &str) -> Option<i64> {
    match word.split_once("0x") {
        Some((sign @ ("" | "-"), digits)) => {
            i64::from_str_radix(&format!("{sign}{digits}"), 16).ok()
        }
        _ => word.parse().ok(),
    }
}

/// It may end in `f` or `d`, as in Java.
pub fn real(word: &str) -> Option<f64> {
    let digits = word.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(word);
    digits
        .ends_with(|last: char| last.is_ascii_digit() || last == '.')
        .then(|| digits.parse().ok())?
}

/// A constant of the type that a descriptor names, as a field or an annotation has it.
pub fn of_type(line: &mut Line, descriptor: &str) -> Parsed<Constant> {
    let a_real = |line: &mut Line| {
        line.take("a number", |kind| if let Kind::Word(word) = kind { real(word) } else { None })
    };
    Ok(match descriptor {
        "B" | "C" | "I" | "S" | "Z" => Constant::Int(line.integer("an integer of 32 bits")?),
        "J" => Constant::Long(line.integer("an integer")?),
        "F" => Constant::Float((a_real(line)? as f32).to_bits()),
        "D" => Constant::Double(a_real(line)?.to_bits()),
        "Ljava/lang/String;" => line.take("a string in quotes", string)?,
        _ => {
            return Err(Problem::error(
                line.span(),
                "only a number or a string can be given a value here",
            )
            .into());
        }
    })
}

fn string(kind: &Kind) -> Option<Constant> {
    if let Kind::Text(units) = kind { Some(Constant::String(units.clone())) } else { None }
}

impl Parser<'_, '_> {
    /// The operand of `ldc`: an int, a float, a string or, if `takes_classes`, a class.
    pub(super) fn narrow_constant(
        &mut self,
        line: &mut Line,
        takes_classes: bool,
    ) -> Parsed<Constant> {
        let (word, span) = (line.keyword().unwrap_or_default(), line.span());
        let mut warn = |message: String, hint: &str| {
            self.problems.report(Problem::warning(span, message).hint(hint))
        };
        let constant = if let Some(value) = integer(word) {
            let is_bit_pattern = word.starts_with("0x") && u32::try_from(value).is_ok();
            if i32::try_from(value).is_err() && !is_bit_pattern {
                warn(
                    format!("{value} is too large for an int, and becomes {}", value as i32),
                    "`ldc2_w` loads a long",
                );
            }
            Constant::Int(value as i32)
        } else if let Some(value) = real(word).filter(|_| word.contains(['.', 'e', 'E', 'f', 'F']))
        {
            if (value as f32).is_infinite() {
                warn(
                    format!("{word} is too large for a float, and becomes infinite"),
                    "`ldc2_w` loads a double",
                );
            }
            Constant::Float((value as f32).to_bits())
        } else if takes_classes && !matches!(line.peek(0), Some(Kind::Text(_))) {
            return line.class_name().map(Constant::Class);
        } else {
            let hint =
                "text stands in quotes; a class can be loaded only after `.bytecode 49.0` or later";
            return line
                .take("an int, a float or a string", string)
                .map_err(|problem| problem.hint(hint).into());
        };
        line.eat_word(word);
        Ok(constant)
    }

    /// The operand of `ldc2_w`: a long or a double.
    pub(super) fn wide_constant(&mut self, line: &mut Line) -> Parsed<Constant> {
        let word = line.keyword().unwrap_or_default();
        let constant = if let Some(value) = integer(word.trim_end_matches(['l', 'L'])) {
            Constant::Long(value)
        } else if let Some(exact) = real(word).filter(|_| word.contains(['.', 'e', 'E', 'd', 'D']))
        {
            let is_rounded = word.contains('.')
                && !word.ends_with('d')
                && (f32::from_bits(1).into()..=f32::MAX.into()).contains(&exact);
            let value = if is_rounded { f64::from(exact as f32) } else { exact };
            if value != exact {
                let problem = Problem::warning(
                    line.span(),
                    format!("Jasmin reads {word} as a float, so this loads {value:?}"),
                );
                self.problems.report(problem.hint(format!("write `{exact:?}d` for the double")));
            }
            Constant::Double(value.to_bits())
        } else {
            return Err(line.expected("a long or a double"));
        };
        line.eat_word(word);
        Ok(constant)
    }
}
