//! Pascal's expressions, by precedence climbing.
//!
//! In a program `and` binds as `*` does, and `or` as `+`. Slides write `a < b or c < d`, so in a
//! fragment they bind more loosely than comparisons.

use super::Pascal;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::syntax::ast::{Expression, ExpressionId, Infix, Prefix};
use crate::front::syntax::parser::{Parsed, Parser};
use crate::front::syntax::token::Keyword::*;
use crate::front::syntax::token::{CARET, Kind, STAR};
use crate::ir::{BinaryOp, Relation};

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum PascalPrecedence {
    None,
    SloppyOr,
    SloppyAnd,
    Comparison,
    Sum,
    Product,
}

impl Parser<'_, '_, Pascal> {
    /// expression = factor { operator factor }
    pub fn expression(&mut self) -> Parsed<ExpressionId> {
        self.binary(PascalPrecedence::None)
    }

    /// An expression whose operators bind tighter than `floor`.
    pub fn binary(&mut self, floor: PascalPrecedence) -> Parsed<ExpressionId> {
        let first = self.span();
        let left = self.factor()?;
        self.operators_after(left, first, floor)
    }

    pub fn operators_after(
        &mut self,
        mut left: ExpressionId,
        first: Span,
        floor: PascalPrecedence,
    ) -> Parsed<ExpressionId> {
        while let Some((infix, precedence)) =
            self.infix()?.filter(|&(_, tightness)| tightness > floor)
        {
            self.check_spelling();
            self.advance();
            self.link()?;
            let right = self.binary(precedence)?;
            if precedence == PascalPrecedence::Comparison
                && self.ends_in_logic(right)
                && self.at_comparison()
            {
                let problem = Problem::error(
                    self.since(first),
                    "`and` and `or` bind tighter than comparisons",
                );
                return self.fail(
                    problem.hint("put each comparison in parentheses, as in `(a < b) and (c < d)`"),
                );
            }
            left = self.expression_node(Expression::Infix(infix, left, right), first);
        }
        Ok(left)
    }

    fn ends_in_logic(&self, operand: ExpressionId) -> bool {
        !self.ast.is_fragment
            && matches!(self.ast[operand].kind, Expression::Infix(Infix::And | Infix::Or, ..))
    }

    fn at_comparison(&self) -> bool {
        matches!(self.peek(), Kind::Compare(_) | Kind::Equals)
    }

    /// The next token as a binary operator.
    fn infix(&mut self) -> Parsed<Option<(Infix, PascalPrecedence)>> {
        let (or, and) = if self.ast.is_fragment {
            (PascalPrecedence::SloppyOr, PascalPrecedence::SloppyAnd)
        } else {
            (PascalPrecedence::Sum, PascalPrecedence::Product)
        };
        let product = |op| (Infix::Arithmetic(op), PascalPrecedence::Product);
        Ok(Some(match self.peek() {
            Kind::Equals => (Infix::Compare(Relation::Equal), PascalPrecedence::Comparison),
            Kind::Compare(Relation::Greater) if self.ahead(1) == Kind::Compare(Relation::Less) => {
                return self.refuse("`><` on sets");
            }
            Kind::Compare(relation) => (Infix::Compare(relation), PascalPrecedence::Comparison),
            Kind::Operator(op @ (BinaryOp::Add | BinaryOp::Subtract)) => {
                (Infix::Arithmetic(op), PascalPrecedence::Sum)
            }
            STAR if self.ahead(1) == STAR => return self.no_power(),
            STAR => product(BinaryOp::Multiply),
            Kind::Name(_) if self.at_times() => product(BinaryOp::Multiply),
            Kind::Operator(BinaryOp::Divide) => (Infix::RealDivide, PascalPrecedence::Product),
            Kind::Keyword(Div) => product(BinaryOp::Divide),
            Kind::Keyword(Mod) | Kind::Operator(BinaryOp::Remainder) => {
                product(BinaryOp::Remainder)
            }
            Kind::Keyword(Shl) => product(BinaryOp::ShiftLeft),
            Kind::Keyword(Shr) => product(BinaryOp::ShiftRightUnsigned),
            Kind::Keyword(And) | Kind::AndAnd => (Infix::And, and),
            Kind::Keyword(Or) | Kind::OrOr => (Infix::Or, or),
            Kind::Keyword(Xor) => (Infix::Arithmetic(BinaryOp::Xor), or),
            Kind::Keyword(In) => (Infix::In, PascalPrecedence::Comparison),
            _ => return Ok(None),
        }))
    }

    /// Reports an operator of C's in a program.
    fn check_spelling(&mut self) {
        let written = &self.ast.source.text[self.span().range()];
        let meant = match written {
            _ if self.ast.is_fragment => return,
            "==" => "=",
            "!=" => "<>",
            "&&" => "and",
            "||" => "or",
            "!" => "not",
            "%" => "mod",
            _ => return,
        };
        self.report(
            Problem::error(self.span(), format!("Pascal has no `{written}`"))
                .hint(format!("write `{meant}`")),
        );
    }

    /// factor = ( "not" | "+" | "-" | "@" ) factor | set | power
    pub fn factor(&mut self) -> Parsed<ExpressionId> {
        let first = self.span();
        let prefix = match self.peek() {
            Kind::Keyword(Not) | Kind::Bang => Prefix::Not,
            Kind::Operator(BinaryOp::Add) => Prefix::Plus,
            Kind::Operator(BinaryOp::Subtract) => Prefix::Minus,
            Kind::At => Prefix::AddressOf,
            Kind::LeftBracket => return self.nested(Self::set),
            Kind::Operator(BinaryOp::And) if self.ast.is_fragment => Prefix::AddressOf,
            STAR if self.ast.is_fragment => Prefix::Deref,
            _ if self.ast.is_fragment || self.caret_is_power() => {
                let base = self.math_power()?;
                return self.power(base, first, self.at(CARET), Self::factor);
            }
            _ => return self.math_power(),
        };
        let is_loose = self.ast.is_fragment && prefix == Prefix::Not;
        self.check_spelling();
        self.advance();
        let operand = self.nested(|parser| {
            if is_loose { parser.binary(PascalPrecedence::SloppyAnd) } else { parser.factor() }
        })?;
        Ok(self.expression_node(Expression::Prefix(prefix, operand), first))
    }

    /// set = "[" [ expression [ ".." expression ] { "," ... } ] "]"
    fn set(&mut self) -> Parsed<ExpressionId> {
        let opener = self.advance();
        let parts = self.list(opener, Kind::RightBracket, |parser| {
            let (first, low) = (parser.span(), parser.expression()?);
            if !parser.eat(Kind::DotDot) {
                return Ok(low);
            }
            let high = parser.expression()?;
            Ok(parser.expression_node(Expression::Range(low, high), first))
        })?;
        Ok(self.expression_node(Expression::Set(parts), opener))
    }

    /// power = designator { "**" designator }. It is a call of the function `**` of the unit `math`.
    fn math_power(&mut self) -> Parsed<ExpressionId> {
        let first = self.span();
        let mut base = self.designator()?;
        while self.grammar.has_power
            && !self.ast.is_fragment
            && self.at(STAR)
            && self.ahead(1) == STAR
        {
            let (operator, _) = (self.advance(), self.advance());
            let name = self.ast.tables.names.intern("**".into());
            let callee = self.expression_node(Expression::Name(name), operator);
            self.link()?;
            let is_signed = matches!(self.peek(), Kind::Operator(_));
            let exponent = if is_signed { self.nested(Self::factor)? } else { self.designator()? };
            let count = self.items.len();
            self.items.extend([base, exponent]);
            let operands = self.items_since(count);
            base = self.expression_node(Expression::Call(callee, operands), first);
        }
        Ok(base)
    }

    /// designator = primary { "[" expression { "," expression } "]" | "(" arguments ")" | "." name | "^" }
    fn designator(&mut self) -> Parsed<ExpressionId> {
        let first = self.span();
        let mut left = self.primary()?;
        loop {
            let kind = match self.peek() {
                Kind::LeftBracket => self.subscripts(left, first, Self::subscript)?,
                Kind::LeftParen if !(self.ast.is_fragment && self.at_line_start()) => {
                    self.refuse_product(left)?;
                    let opener = self.advance();
                    Expression::Call(
                        left,
                        self.nested(|parser| {
                            parser.list(opener, Kind::RightParen, Self::argument)
                        })?,
                    )
                }
                Kind::Dot if matches!(self.ahead(1), Kind::Name(_)) => {
                    self.advance();
                    Expression::Field(left, self.identifier()?.name)
                }
                CARET
                    if matches!(
                        self.ahead(1),
                        Kind::Integer(_) | Kind::Number(_) | Kind::Name(_) | Kind::LeftParen
                    ) && !self.starts_line(self.position + 1) =>
                {
                    let is_power = self.ast.is_fragment || self.caret_is_power();
                    return if is_power { Ok(left) } else { self.no_power() };
                }
                CARET => {
                    self.advance();
                    Expression::Prefix(Prefix::Deref, left)
                }
                _ => return Ok(left),
            };
            self.link()?;
            left = self.expression_node(kind, first);
        }
    }

    fn subscript(&mut self) -> Parsed<ExpressionId> {
        let subscript = self.expression()?;
        if self.at(Kind::DotDot) { self.refuse("slices of arrays") } else { Ok(subscript) }
    }

    /// argument = expression [ ":" expression [ ":" expression ] ]
    fn argument(&mut self) -> Parsed<ExpressionId> {
        let first = self.span();
        let mut argument = self.expression()?;
        for _ in 0..2 {
            if self.eat(Kind::Colon) {
                let number = self.expression()?;
                argument = self.expression_node(Expression::Formatted(argument, number), first);
            }
        }
        Ok(argument)
    }

    /// primary = name | number | string | "nil" | "(" expression ")"
    fn primary(&mut self) -> Parsed<ExpressionId> {
        match (self.peek(), self.ahead(1)) {
            (Kind::LeftParen, _) => {}
            _ if self.ast.is_fragment => return self.atom(),
            (Kind::Operator(BinaryOp::Remainder | BinaryOp::And), Kind::Integer(_)) => {
                return self.refuse("binary and octal numbers");
            }
            (CARET, Kind::Name(name)) if self.ast[name].len() == 1 => {
                return self.refuse("control characters such as `^G`, which is `#7`");
            }
            _ => return self.atom(),
        }
        let opener = self.advance();
        let inner = self.nested(Self::expression)?;
        self.close(Kind::RightParen, opener)?;
        Ok(inner)
    }

    /// value = expression | "(" value { "," value } ")" | "(" name ":" value { ";" ... } ")"
    pub fn starting_value(&mut self) -> Parsed<ExpressionId> {
        if !self.at(Kind::LeftParen) {
            return self.expression();
        }
        let (count, opener) = (self.items.len(), self.advance());
        let has_names = self.ahead(1) == Kind::Colon;
        loop {
            let links = self.links;
            let item =
                self.nested(if has_names { Self::field_value } else { Self::starting_value })?;
            self.links = links;
            self.items.push(item);
            if !self.eat(if has_names { Kind::Semicolon } else { Kind::Comma })
                || self.at(Kind::RightParen)
            {
                break;
            }
        }
        self.close(Kind::RightParen, opener)?;
        if let [only] = self.items[count..]
            && !matches!(self.ast[only].kind, Expression::FieldValue(..) | Expression::List(_))
        {
            self.items.pop();
            return self.operators_after(only, opener, PascalPrecedence::None);
        }
        let items = self.items_since(count);
        Ok(self.expression_node(Expression::List(items), opener))
    }

    fn field_value(&mut self) -> Parsed<ExpressionId> {
        let field = self.identifier()?;
        self.expect(Kind::Colon)?;
        let value = self.starting_value()?;
        Ok(self.expression_node(Expression::FieldValue(field.name, value), field.span))
    }
}
