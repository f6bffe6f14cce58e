//! C's expressions. The binary operators are parsed by precedence climbing.

use std::mem::replace;

use super::C;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::syntax::ast::{Expression, ExpressionId, Infix, Prefix};
use crate::front::syntax::parser::{Parsed, Parser};
use crate::front::syntax::token::{CARET, Keyword, Kind, STAR};
use crate::ir::{BinaryOp, Relation};

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    None,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Order,
    Shift,
    Sum,
    Product,
}

impl Parser<'_, '_, C> {
    /// expression = assignment { "," assignment }
    pub fn expression(&mut self) -> Parsed<ExpressionId> {
        let first = self.span();
        let mut left = self.assignment()?;
        while self.eat(Kind::Comma) {
            self.link()?;
            let right = self.assignment()?;
            left = self.expression_node(Expression::Infix(Infix::Comma, left, right), first);
        }
        Ok(left)
    }

    /// assignment = conditional [ ( "=" | "+=" | ... ) assignment ]
    pub fn assignment(&mut self) -> Parsed<ExpressionId> {
        let first = self.span();
        let target = self.conditional()?;
        let op = match self.peek() {
            Kind::Equals => None,
            Kind::Update(op) => Some(op),
            Kind::Becomes => {
                if !self.ast.is_fragment && self.text(self.span()) == ":=" {
                    self.report(Problem::error(self.span(), "C assigns with `=`, not `:=`"));
                }
                None
            }
            _ => return Ok(target),
        };
        self.advance();
        let value = self.linked(Self::assignment)?;
        let kind = op
            .map_or(Expression::Assign(target, value), |op| Expression::Update(op, target, value));
        Ok(self.expression_node(kind, first))
    }

    /// conditional = binary [ "?" expression ":" conditional ]
    #[inline]
    pub fn conditional(&mut self) -> Parsed<ExpressionId> {
        let first = self.span();
        let condition = self.binary(Precedence::None)?;
        if self.eat(Kind::Question) { self.arms(condition, first) } else { Ok(condition) }
    }

    #[inline(never)]
    fn arms(&mut self, condition: ExpressionId, first: Span) -> Parsed<ExpressionId> {
        let then = self.nested(Self::expression)?;
        self.expect(Kind::Colon)?;
        let otherwise = self.linked(Self::conditional)?;
        Ok(self.expression_node(Expression::Conditional(condition, then, otherwise), first))
    }

    /// binary = unary { operator binary }, with operators that bind tighter than `floor`
    #[inline(always)]
    fn binary(&mut self, floor: Precedence) -> Parsed<ExpressionId> {
        let first = self.span();
        let left = if self.at_lone_atom() { self.atom()? } else { self.unary()? };
        match self.infix() {
            Some((_, tightness)) if tightness > floor => self.operators_after(left, first, floor),
            _ => Ok(left),
        }
    }

    /// Most operands are a name or a number alone, and need not go down through the other rules.
    #[inline]
    fn at_lone_atom(&self) -> bool {
        use Kind::*;
        matches!(self.peek(), Name(_) | Integer(_))
            && !self.ast.is_fragment
            && !self.caret_is_power()
            && matches!(
                self.ahead(1),
                Operator(_) | Compare(_) | Equals | Comma | Semicolon | RightParen | RightBracket
            )
    }

    #[inline(never)]
    pub fn operators_after(
        &mut self,
        mut left: ExpressionId,
        first: Span,
        floor: Precedence,
    ) -> Parsed<ExpressionId> {
        while let Some((infix, precedence)) =
            self.infix().filter(|&(_, tightness)| tightness > floor)
        {
            if self.ast.is_fragment || matches!(self.ahead(1), STAR) {
                self.check_for_power()?;
            }
            self.advance();
            self.link()?;
            let right = self.binary(precedence)?;
            left = self.expression_node(Expression::Infix(infix, left, right), first);
        }
        Ok(left)
    }

    /// Catches a program's `x ** 2`, and a slide's `x ^ 2`.
    #[cold]
    fn check_for_power(&mut self) -> Parsed<()> {
        match (self.peek(), self.ahead(1), self.ahead(2)) {
            (STAR, STAR, Kind::Integer(_) | Kind::Number(_)) => return self.no_power(),
            (CARET, ..)
                if self.ast.is_fragment
                    && self.ast.source.caret.is_none()
                    && !replace(&mut self.has_doubted_caret, true)
                    && !self.works_on_bits() =>
            {
                let problem = Problem::warning(self.span(), "`^` is exclusive or here");
                self.problems
                    .report(problem.hint("for a power, write `**` or add `--caret power`"));
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether the text has an operator that nobody would take for anything but one on bits.
    fn works_on_bits(&self) -> bool {
        use BinaryOp::*;
        let is_on_bits = |kind| {
            matches!(
                kind,
                Kind::Tilde
                    | Kind::Operator(Or | ShiftLeft | ShiftRight)
                    | Kind::Update(And | Or | Xor | ShiftLeft | ShiftRight)
            )
        };
        self.tokens.iter().any(|token| is_on_bits(token.kind))
    }

    /// The next token as a binary operator.
    #[inline(always)]
    pub fn infix(&self) -> Option<(Infix, Precedence)> {
        use BinaryOp::*;
        Some(match self.peek() {
            STAR if self.ast.is_fragment && self.starts_store() => return None,
            Kind::Operator(op) => {
                let precedence = match op {
                    Multiply | Divide | Remainder => Precedence::Product,
                    Add | Subtract => Precedence::Sum,
                    ShiftLeft | ShiftRight | ShiftRightUnsigned => Precedence::Shift,
                    And => Precedence::BitAnd,
                    Xor => Precedence::BitXor,
                    Or => Precedence::BitOr,
                };
                (Infix::Arithmetic(op), precedence)
            }
            Kind::Compare(relation @ (Relation::Equal | Relation::NotEqual)) => {
                (Infix::Compare(relation), Precedence::Equality)
            }
            Kind::Compare(relation) => (Infix::Compare(relation), Precedence::Order),
            Kind::AndAnd => (Infix::And, Precedence::And),
            Kind::OrOr => (Infix::Or, Precedence::Or),
            Kind::Name(_) => return self.infix_word(),
            _ => return None,
        })
    }

    /// The same, for the words that slides use as operators.
    #[cold]
    fn infix_word(&self) -> Option<(Infix, Precedence)> {
        Some(match () {
            _ if self.at_times() => (Infix::Arithmetic(BinaryOp::Multiply), Precedence::Product),
            _ if self.at_sloppy_word("and") => (Infix::And, Precedence::And),
            _ if self.at_sloppy_word("or") => (Infix::Or, Precedence::Or),
            _ => return None,
        })
    }

    /// Whether the next token is a word that only fragments treat as a keyword.
    pub fn at_sloppy_word(&self, word: &str) -> bool {
        self.ast.is_fragment && self.at_word(word) && self.ahead(1) != Kind::Equals
    }

    /// Whether this `*` starts a line such as `*p = 1`, after one that lacks its `;`.
    #[cold]
    fn starts_store(&self) -> bool {
        let mut line = (self.position + 1..self.tokens.len())
            .take_while(|&at| !self.starts_line(at) && self.tokens[at].kind != Kind::Semicolon);
        self.at_line_start()
            && line.any(|at| matches!(self.tokens[at].kind, Kind::Equals | Kind::Update(_)))
    }

    /// unary = ( "+" | "-" | "!" | "~" | "*" | "&" | "++" | "--" | "sizeof" | "(" type ")" ) unary
    ///       | "sizeof" "(" type ")" | postfix
    #[inline(never)]
    fn unary(&mut self) -> Parsed<ExpressionId> {
        let first = self.span();
        let prefix = match self.peek() {
            Kind::Operator(BinaryOp::Add) => Prefix::Plus,
            Kind::Operator(BinaryOp::Subtract) => Prefix::Minus,
            Kind::Operator(BinaryOp::And) => Prefix::AddressOf,
            STAR => Prefix::Deref,
            Kind::Bang => Prefix::Not,
            Kind::Tilde => Prefix::Complement,
            Kind::Keyword(Keyword::Sizeof) => return self.size_of(),
            Kind::LeftParen if self.starts_type(1) => return self.cast(),
            Kind::Name(_) if self.at_sloppy_word("not") && self.starts_operand(1) => {
                self.advance();
                let operand = self.nested(|parser| parser.binary(Precedence::And))?;
                return Ok(self.expression_node(Expression::Prefix(Prefix::Not, operand), first));
            }
            Kind::Step(op) => {
                self.advance();
                let target = self.nested(Self::unary)?;
                return Ok(
                    self.expression_node(Expression::Step { op, target, is_postfix: false }, first)
                );
            }
            _ if self.ast.is_fragment || self.caret_is_power() => {
                let base = self.postfix()?;
                let is_arrow =
                    self.at(CARET) && (self.caret_is_power() || self.text(self.span()) == "↑");
                return self.power(base, first, is_arrow, Self::unary);
            }
            _ => return self.postfix(),
        };
        self.advance();
        let operand = self.nested(Self::unary)?;
        Ok(self.expression_node(Expression::Prefix(prefix, operand), first))
    }

    fn starts_operand(&self, distance: usize) -> bool {
        matches!(
            self.ahead(distance),
            Kind::Name(_) | Kind::Integer(_) | Kind::LeftParen | Kind::Bang
        )
    }

    fn size_of(&mut self) -> Parsed<ExpressionId> {
        let first = self.advance();
        let kind = if self.at(Kind::LeftParen) && self.starts_type(1) {
            Expression::SizeOfType(self.parenthesised_type()?)
        } else {
            Expression::Prefix(Prefix::SizeOf, self.nested(Self::unary)?)
        };
        Ok(self.expression_node(kind, first))
    }

    fn cast(&mut self) -> Parsed<ExpressionId> {
        let first = self.span();
        let ty = self.parenthesised_type()?;
        if self.at(Kind::LeftBrace) {
            let values = self.initializer()?;
            let literal = self.expression_node(Expression::Cast(ty, values), first);
            return self.suffixes(literal, first);
        }
        let operand = self.nested(Self::unary)?;
        Ok(self.expression_node(Expression::Cast(ty, operand), first))
    }

    /// postfix = primary { "[" expression "]" | "(" arguments ")" | ( "." | "->" ) name | "++" | "--" }
    #[inline]
    fn postfix(&mut self) -> Parsed<ExpressionId> {
        let first = self.span();
        let primary = self.primary()?;
        self.suffixes(primary, first)
    }

    #[inline]
    fn suffixes(&mut self, mut left: ExpressionId, first: Span) -> Parsed<ExpressionId> {
        loop {
            let kind = match self.peek() {
                Kind::LeftParen | Kind::Step(_) if self.ast.is_fragment && self.at_line_start() => {
                    return Ok(left);
                }
                // Only in a fragment is `a[i, j]` not the comma operator.
                Kind::LeftBracket if self.ast.is_fragment => {
                    self.subscripts(left, first, Self::assignment)?
                }
                Kind::LeftBracket => self.subscripts(left, first, Self::expression)?,
                Kind::LeftParen if self.is_named(left, "va_arg") => {
                    let opener = self.advance();
                    let list = self.nested(Self::assignment)?;
                    self.expect(Kind::Comma)?;
                    Expression::NextArgument(list, self.type_name_within(opener)?)
                }
                Kind::LeftParen if self.is_named(left, "offsetof") && self.starts_type(1) => {
                    return self.refuse("`offsetof`");
                }
                Kind::LeftParen if self.is_named(left, "_Generic") => {
                    return self.refuse("`_Generic`");
                }
                Kind::Character(code) if self.is_named(left, "L") => {
                    self.advance();
                    Expression::Integer(code.into())
                }
                Kind::String(_) if self.is_named(left, "L") => {
                    return self.refuse("wide characters");
                }
                Kind::LeftParen => {
                    self.refuse_product(left)?;
                    let opener = self.advance();
                    let arguments = self
                        .nested(|parser| parser.list(opener, Kind::RightParen, Self::assignment))?;
                    Expression::Call(left, arguments)
                }
                Kind::Dot | Kind::Arrow => {
                    if self.at(Kind::Arrow) {
                        left = self.expression_node(Expression::Prefix(Prefix::Deref, left), first);
                    }
                    self.advance();
                    Expression::Field(left, self.identifier()?.name)
                }
                Kind::Step(op) => {
                    self.advance();
                    Expression::Step { op, target: left, is_postfix: true }
                }
                _ => return Ok(left),
            };
            self.link()?;
            left = self.expression_node(kind, first);
        }
    }

    fn is_named(&self, expression: ExpressionId, word: &str) -> bool {
        matches!(self.ast[expression].kind, Expression::Name(name) if &self.ast[name] == word)
    }

    /// primary = name | number | character | string { string } | "(" expression ")"
    #[inline]
    fn primary(&mut self) -> Parsed<ExpressionId> {
        match self.peek() {
            Kind::LeftParen => {
                let opener = self.advance();
                if self.at(Kind::LeftBrace) {
                    return self.refuse("statement expressions");
                }
                let inner = self.nested(Self::expression)?;
                self.close(Kind::RightParen, opener)?;
                Ok(inner)
            }
            // Exercises group with square brackets too.
            Kind::LeftBracket if self.ast.is_fragment => {
                let opener = self.advance();
                let inner = self.nested(Self::expression)?;
                self.close(Kind::RightBracket, opener).map(|()| inner)
            }
            Kind::Keyword(Keyword::New) => self.creation(),
            Kind::String(_) if matches!(self.ahead(1), Kind::String(_)) => {
                let (first, mut bytes) = (self.span(), Vec::new());
                while let Kind::String(part) = self.peek() {
                    bytes.extend(&self.ast[part]);
                    self.advance();
                }
                let joined = self.ast.tables.strings.push(bytes);
                Ok(self.expression_node(Expression::String(joined), first))
            }
            _ => self.atom(),
        }
    }
}
