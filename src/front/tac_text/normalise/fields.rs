//! Rewrites in the usual notation the instructions that are an operator and its fields:
//!
//! - a tuple, `(+,y,z,x)`, and a row of a table, `+ y z x`, have the result last;
//! - a mnemonic, `add x,y,z`, has it first.
//!
//! The target of a jump is last in all three. Blank fields are dropped, so it does not matter which
//! of them an author leaves blank.

use super::canonical::Canonical;
use super::evidence::Evidence;
use super::kinds::LineKind;
use super::mnemonics::{JumpTest, jump};
use super::{Context, Declaration};
use crate::base::diagnostic::{Problem, clipped, closest};
use crate::base::source::Span;
use crate::front::tac_text::cursor::{Checked, Cursor, fail};
use crate::front::tac_text::spellings::{
    BLANK_SIGNS, BLANK_WORDS, DECLARE_WORDS, Keyword, basic_type, is_among, keyword,
};
use crate::front::tac_text::token::{TacKind, TacToken};
use crate::ir::Spelling;

pub type TupleField<'l, 'a> = &'l [TacToken<'a>];

/// For hints about a misspelt instruction.
const KEYWORDS: [&str; 12] = [
    "goto", "ifFalse", "param", "call", "return", "print", "read", "function", "label", "switch",
    "results", "halt",
];

/// Writes the statement at `start` to `out`, and tells what kind of line it has become.
pub fn rewrite<'a>(
    start: Cursor<'_, 'a>,
    context: Context<'_, 'a>,
    evidence: &mut Evidence<'a>,
    out: &mut Canonical<'a>,
) -> Checked<LineKind> {
    let instruction = operator_and_fields(start, |name| context.writer.known(name).is_some())?;
    let operator = instruction.operator;
    instruction.rewrite(context, evidence, out)?.ok_or_else(|| unknown(start, operator).into())
}

/// `is_variable` tells whether the text has a variable of some name.
pub fn operator_and_fields<'l, 'a>(
    start: Cursor<'l, 'a>,
    is_variable: impl Fn(&str) -> bool,
) -> Checked<Fields<'l, 'a>> {
    let has_comma = start.rest.iter().any(|token| token.is(","));
    let (tokens, is_tuple) = match start.rest {
        [open, inner @ .., close] if are_brackets(open, close, inner, has_comma) => (inner, true),
        [open, ..] if open.is("(") => {
            let mut end = start;
            start.rest.iter().for_each(|_| _ = end.take());
            return fail(end.expected("`)`"));
        }
        all => (all, false),
    };
    let length = match tokens {
        _ if is_tuple && has_comma => tokens.iter().take_while(|token| !token.is(",")).count(),
        // `++x`
        [first, second, _, ..]
            if first.is_any(&["+", "-"]) && second.is(first.text) && first.touches(*second) =>
        {
            2
        }
        _ => {
            words(tokens).next().map_or(0, |word| word.iter().take_while(|it| !it.is(",")).count())
        }
    };
    let (operator, rest) = tokens.split_at(length);
    let Some((first, last)) = operator.first().zip(operator.last()) else {
        return fail(start.expected("an instruction"));
    };
    let text = operator.iter().map(|token| token.text).collect::<String>().to_ascii_lowercase();
    let mut fields = split(rest);
    let has_commas = fields.len() > 1;
    if !has_commas {
        fields = words(rest).collect();
    }
    let variable = rest.iter().find(|it| it.is("none") && is_variable(it.text)).map(|it| it.text);
    let ends_blank =
        fields.last().is_some_and(|last| is_blank(last) || is_blank_word(last, variable));
    let span = first.span.to(last.span);
    Ok(Fields { operator, text, span, fields, is_tuple, has_commas, ends_blank, variable })
}

/// `[` and `<` also start operators, so they open a tuple only before an operator and commas.
fn are_brackets(open: &TacToken, close: &TacToken, inner: TupleField, has_comma: bool) -> bool {
    let is_list = has_comma && inner.first().is_some_and(|first| !first.is_any(&["]", ","]));
    match (open.text, close.text) {
        ("(", ")") => true,
        ("[", "]") | ("<", ">") => is_list,
        _ => false,
    }
}

/// Splits at the commas outside a jump table.
fn split<'l, 'a>(tokens: TupleField<'l, 'a>) -> Vec<TupleField<'l, 'a>> {
    let mut is_in_table = false;
    let is_separator = |token: &TacToken| {
        is_in_table |= token.is("{");
        token.is(",") && !is_in_table
    };
    tokens.split(is_separator).collect()
}

/// Splits at white space.
fn words<'l, 'a>(tokens: TupleField<'l, 'a>) -> impl Iterator<Item = TupleField<'l, 'a>> {
    tokens.chunk_by(|left, right| left.touches(*right))
}

pub fn is_blank(field: TupleField) -> bool {
    matches!(field, [only] if only.is_any(BLANK_SIGNS))
        || field.iter().all(|it| it.is_any(&["-", "_"]) || it.text == "__")
}

/// `None` may also be the name of a variable.
fn is_blank_word(field: TupleField, variable: Option<&str>) -> bool {
    matches!(field, [only] if only.is_any(BLANK_WORDS) && Some(only.text) != variable)
}

fn unknown(start: Cursor, operator: TupleField) -> Problem {
    let [word @ TacToken { kind: TacKind::Word, .. }, ..] = operator else {
        return start.expected("an instruction");
    };
    let problem =
        Problem::error(word.span, format!("unknown instruction `{}`", clipped(word.text)));
    match closest(word.text, KEYWORDS) {
        Some(keyword) => problem.hint(format!("did you mean `{keyword}`?")),
        None if start.rest.len() == 1 => {
            problem.hint(format!("a label ends with a colon: `{}:`", clipped(word.text)))
        }
        None => problem,
    }
}

pub struct Fields<'l, 'a> {
    pub operator: TupleField<'l, 'a>,
    /// The operator, in lower case.
    pub text: String,
    pub span: Span,
    pub fields: Vec<TupleField<'l, 'a>>,
    pub is_tuple: bool,
    pub has_commas: bool,
    /// Whether the last field was blank, before those were dropped.
    pub ends_blank: bool,
    /// A word among the fields that would be blank, but is the name of a variable.
    variable: Option<&'a str>,
}

impl<'l, 'a> Fields<'l, 'a> {
    /// There is no line if the operator is unknown.
    fn rewrite(
        mut self,
        context: Context<'_, 'a>,
        evidence: &mut Evidence<'a>,
        out: &mut Canonical<'a>,
    ) -> Checked<Option<LineKind>> {
        // Until it is backpatched, the target of a jump is blank too.
        let hole =
            self.fields.iter().rfind(|field| !field.is_empty()).copied().filter(|it| is_blank(it));
        self.fields.retain(|field| !is_blank(field));
        if let Some(test) = jump(&self.text) {
            return self.jump(test, hole, out).map(Some);
        }
        let keyword = keyword(&self.text);
        let takes_no_pointer = matches!(keyword, Some(Keyword::Print | Keyword::Call));
        if takes_no_pointer
            || self.fields.len() > 1
                && self.fields.iter().all(|it| is_blank_word(it, self.variable))
        {
            self.fields.retain(|field| !is_blank_word(field, self.variable));
        }
        let (word, counts) = match keyword {
            Some(Keyword::Param) => ("param", 1..=1),
            Some(Keyword::GetParam) => ("getparam", 1..=1),
            Some(Keyword::Return) => ("return", 0..=1),
            Some(Keyword::Print) => ("print", 0..=usize::MAX),
            Some(Keyword::Read) => ("read", 1..=1),
            Some(Keyword::Alloc) => ("alloc", 1..=1),
            Some(Keyword::Switch) => ("switch", 2..=2),
            Some(Keyword::Halt | Keyword::End) => ("halt", 0..=0),
            Some(Keyword::Nop) => ("nop", 0..=0),
            Some(Keyword::PopParams)
                if self.fields.iter().all(|it| it[0].kind == TacKind::Integer) =>
            {
                self.fields.clear();
                ("nop", 0..=0)
            }
            Some(Keyword::Call) => return self.call(out).map(Some),
            Some(Keyword::Increment) => return self.step("+", out).map(Some),
            Some(Keyword::Decrement) => return self.step("-", out).map(Some),
            Some(_) => return Ok(None),
            // These two only name the program or a variable, so their lines are empty.
            None if self.text == "program" && self.is_tuple => return Ok(Some(LineKind::Command)),
            None if self.fields.len() == 1
                && (self.text == "var" || is_among(&self.text, DECLARE_WORDS)) =>
            {
                return Ok(Some(LineKind::Command));
            }
            None if let (&[ty], &[name]) = (self.operator, &self.fields[..])
                && basic_type(ty).is_some() =>
            {
                out.tokens.extend([&[ty], name].concat());
                return Ok(Some(LineKind::Declaration(Declaration::AsInC)));
            }
            None if matches!(&*self.text, "[]=" | "*=" | ".=" | "->=") => {
                return self.store(context, out).map(Some);
            }
            None => return self.operation(context, evidence, out),
        };
        self.needs(counts)?;
        out.word(word);
        for (index, field) in self.fields.iter().enumerate() {
            if index > 0 && keyword == Some(Keyword::Print) {
                out.word(",");
            }
            out.field(field);
        }
        Ok(Some(LineKind::Command))
    }

    /// `(++,m,_,m)` names it twice. With another result, it is not clear what changes.
    fn step(mut self, sign: &'static str, out: &mut Canonical<'a>) -> Checked<LineKind> {
        self.fields.retain(|field| !is_blank_word(field, self.variable));
        self.fields
            .dedup_by(|one, other| one.iter().map(|it| it.text).eq(other.iter().map(|it| it.text)));
        self.needs(1..=1)?;
        out.field(self.fields[0]).word(sign).word(sign);
        Ok(LineKind::Assignment)
    }

    fn jump(
        mut self,
        test: JumpTest,
        hole: Option<TupleField<'l, 'a>>,
        out: &mut Canonical<'a>,
    ) -> Checked<LineKind> {
        let count = match test {
            JumpTest::Always => 0,
            JumpTest::Value(_) => 1,
            JumpTest::Compare(..) => 2,
        };
        self.fields.extend(hole.filter(|_| self.fields.len() == count));
        // `(jnz,a,_(3))` has lost the comma before its target.
        if let Some(last) = self.fields.last_mut()
            && let [blank, target @ ..] = *last
            && blank.is_any(BLANK_SIGNS)
            && target.first().is_some_and(|first| first.is("("))
        {
            *last = target;
        }
        self.needs(count + 1..=count + 1)?;
        if let JumpTest::Value(sense) | JumpTest::Compare(_, sense) = test {
            out.word(if sense { "if" } else { "ifFalse" }).field(self.fields[0]);
        }
        if let JumpTest::Compare(relation, _) = test {
            out.operator(relation.symbol(Spelling::C)).field(self.fields[1]);
        }
        out.word("goto").field(self.fields[count]);
        Ok(LineKind::Command)
    }

    /// `name [count] [result]`
    fn call(mut self, out: &mut Canonical<'a>) -> Checked<LineKind> {
        self.needs(1..=3)?;
        let (count, result) = match self.fields[1..] {
            [result] if result[0].kind != TacKind::Integer => (None, Some(result)),
            _ => (self.fields.get(1), self.fields.get(2).copied()),
        };
        if let Some(result) = result {
            out.field(result).word("=");
        }
        out.word("call").field(self.fields[0]);
        if let Some(count) = count {
            out.word(",").field(count);
        }
        Ok(if result.is_some() { LineKind::Assignment } else { LineKind::Command })
    }

    /// `(-,y,null,x)` has one operand.
    pub fn drop_blank_middle(&mut self) {
        if self.fields.len() == 3 && is_blank_word(self.fields[1], self.variable) {
            self.fields.remove(1);
        }
    }

    /// Checks the number of fields, after dropping each `null` that is one too many.
    pub fn needs(&mut self, counts: std::ops::RangeInclusive<usize>) -> Checked<()> {
        let mut surplus = self.fields.len().saturating_sub(*counts.end());
        self.fields.reverse();
        self.fields.retain(|field| {
            let is_dropped = surplus > 0 && is_blank_word(field, self.variable);
            surplus -= usize::from(is_dropped);
            !is_dropped
        });
        self.fields.reverse();
        if counts.contains(&self.fields.len()) {
            return Ok(());
        }
        let (text, found) = (&self.text, self.fields.len());
        let wanted = if found < *counts.start() { *counts.start() } else { *counts.end() };
        let noun = if wanted == 1 { "field that is" } else { "fields that are" };
        fail(Problem::error(
            self.span,
            format!("`{text}` takes {wanted} {noun} not blank, but has {found}"),
        ))
    }
}
