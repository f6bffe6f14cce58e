//! The conditions of `#if` and its like.

use super::Preprocessor;
use super::piece::Piece;
use crate::base::diagnostic::Problem;
use crate::base::recurse;
use crate::base::source::Span;
use crate::front::syntax::ast::{Ast, Expression, ExpressionId, Infix, Prefix, Tables};
use crate::front::syntax::c::{C, headers};
use crate::front::syntax::parser::Parser;
use crate::front::syntax::token::{Kind, Token};
use crate::ir::{Constant, Scalar, Spelling, UnaryOp, fold};

const HAS_INCLUDE: &str = "__has_include";

impl Preprocessor<'_, '_, '_> {
    pub(super) fn holds(&mut self, word: &str, span: Span, operands: &[Token]) -> bool {
        let verdict = match (word, operands) {
            ("ifdef", &[name, ..]) => Some(self.is_defined(name)),
            ("ifndef", &[name, ..]) => Some(!self.is_defined(name)),
            _ => self.evaluate(span, operands),
        };
        verdict.unwrap_or_else(|| {
            self.scanner.fatal(Problem::error(span, format!("`#{word}` has no valid condition")));
            false
        })
    }

    fn is_defined(&mut self, token: Token) -> bool {
        self.name_of(token.kind).is_some_and(|name| self.find_macro(name).is_some())
            || self.built_in(&self.piece(token).text).is_some()
            || self.piece(token).text == HAS_INCLUDE
    }

    /// Whether `#include` would find `"name"` or `<name>`.
    fn can_include(&self, operand: &str) -> Option<bool> {
        let name = operand.trim().strip_prefix(['"', '<'])?.strip_suffix(['"', '>'])?;
        let is_beside = self.scanner.source.files[self.file.id].includes.contains_key(name);
        Some(is_beside || headers::is_system_header(name))
    }

    /// The value of what is a macro in gcc, and is built in here.
    fn built_in(&self, name: &str) -> Option<(Constant, Scalar)> {
        let (header, value, ty) = headers::built_in_macro(name)?;
        header.is_none_or(|header| self.unit.headers.contains(header)).then_some((value, ty))
    }

    /// The condition of an `#if`, which is parsed as any other expression is.
    fn evaluate(&mut self, span: Span, mut operands: &[Token]) -> Option<bool> {
        let mut pieces = Vec::new();
        while let [token, rest @ ..] = operands {
            let mut piece = self.piece(*token);
            operands = rest;
            if piece.text == "defined" {
                let ([Token { kind: Kind::LeftParen, .. }, name, _, rest @ ..] | [name, rest @ ..]) =
                    rest
                else {
                    return None;
                };
                (piece.kind, operands) = (Kind::Integer(self.is_defined(*name).into()), rest);
            } else if piece.text == HAS_INCLUDE {
                let close = rest.iter().position(|token| token.kind == Kind::RightParen)?;
                let between = rest[0].span.end as usize..rest[close].span.start as usize;
                let is_found = self.can_include(self.scanner.source.text.get(between)?)?;
                (piece.kind, operands) = (Kind::Integer(is_found.into()), &rest[close + 1..]);
            }
            pieces.push(piece);
        }
        let mut tokens = Vec::new();
        for Piece { kind, text, .. } in self.expand_all(pieces, span) {
            let kind = match kind {
                Kind::Name(_) if let Some((value, ty)) = self.built_in(&text) => {
                    self.scanner.number(value, ty)
                }
                // Elsewhere `0xFFFFFFFF` is unsigned for want of room, but here it has 64 bits.
                Kind::Number(number)
                    if let (value, ty @ Scalar::UnsignedInt) =
                        self.scanner.tables.numbers[number]
                        && !text.contains(['u', 'U']) =>
                {
                    let value = fold::number(fold::value(value, ty)?, Scalar::Long);
                    self.scanner.number(value, Scalar::Long)
                }
                Kind::Name(_) | Kind::Keyword(_) => Kind::Integer(0),
                Kind::String(_) => return None,
                kind => kind,
            };
            tokens.push(Token { kind, span });
        }
        tokens.push(Token { kind: Kind::EndOfFile, span });

        let ast = Ast::new(self.scanner.source, Spelling::C, Tables::default());
        let mut ignored = Default::default();
        let mut parser = Parser::new(C::default(), ast, tokens, &mut ignored);
        let condition = parser.expression().ok().filter(|_| parser.at(Kind::EndOfFile))?;
        value(condition, &parser.ast, &self.scanner.tables).map(|(value, _)| fold::is_true(value))
    }
}

/// The preprocessor computes in `long` and `unsigned long`.
fn value(expression: ExpressionId, ast: &Ast, tables: &Tables) -> Option<(Constant, Scalar)> {
    let of = |operand| recurse(|| value(operand, ast, tables));
    let holds = |operand| of(operand).map(|(value, _)| fold::is_true(value));
    let long = |value: i64| Some((Constant::Long(value), Scalar::Long));
    match ast[expression].kind {
        Expression::Integer(value) => long(value.into()),
        Expression::Character(code) => long(code.into()),
        Expression::Number(number) => {
            let (value, written) = tables.numbers[number];
            let is_unsigned = matches!(written, Scalar::UnsignedInt | Scalar::UnsignedLong);
            let ty = if is_unsigned { Scalar::UnsignedLong } else { Scalar::Long };
            Some((fold::number(fold::value(value, written)?, ty), ty))
        }
        Expression::Prefix(Prefix::Plus, operand) => of(operand),
        Expression::Prefix(Prefix::Not, operand) => long((!holds(operand)?).into()),
        Expression::Prefix(prefix @ (Prefix::Minus | Prefix::Complement), operand) => {
            let op = if prefix == Prefix::Minus { UnaryOp::Negate } else { UnaryOp::Complement };
            let (value, ty) = of(operand)?;
            Some((fold::unary(op, value)?, ty))
        }
        Expression::Infix(Infix::And, left, right) => long((holds(left)? && holds(right)?).into()),
        Expression::Infix(Infix::Or, left, right) => long((holds(left)? || holds(right)?).into()),
        Expression::Infix(Infix::Arithmetic(op), left, right) => {
            let ((left, ty), (right, other)) = (of(left)?, of(right)?);
            let ty = if op.is_shift() { ty } else { ty.widest(other) };
            Some((fold::binary(op, left, right, ty)?, ty))
        }
        Expression::Infix(Infix::Compare(relation), left, right) => {
            let ((left, ty), (right, other)) = (of(left)?, of(right)?);
            long(fold::compare(relation, left, right, ty.widest(other))?.into())
        }
        Expression::Conditional(condition, then, otherwise) => {
            let (taken, other) =
                if holds(condition)? { (then, otherwise) } else { (otherwise, then) };
            // The other arm has a say in the type, and may divide by zero.
            let (value, ty) = of(taken)?;
            Some((value, of(other).map_or(ty, |(_, other)| ty.widest(other))))
        }
        _ => None,
    }
}
