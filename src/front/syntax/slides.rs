//! What slides and exercises take over from mathematics, in either spelling.

use super::ast::{Expression, ExpressionId, Infix};
use super::parser::{Parsed, Parser};
use super::token::{Kind, STAR};
use crate::base::diagnostic::Problem;
use crate::base::source::{Caret, Span};

pub const PRODUCT_HINT: &str = "a product needs its `*`, as in `2 * a` and `a * (b + c)`";

impl<Grammar> Parser<'_, '_, Grammar> {
    /// power = base [ ( "**" | "↑" ) exponent ]
    ///
    /// It binds tighter than a sign before it, and associates to the right.
    pub fn power(
        &mut self,
        base: ExpressionId,
        first: Span,
        is_arrow: bool,
        exponent: fn(&mut Self) -> Parsed<ExpressionId>,
    ) -> Parsed<ExpressionId> {
        let are_stars = self.ast.is_fragment
            && self.at(STAR)
            && self.ahead(1) == STAR
            && !self.at_line_start()
            && self.span().end == self.tokens[self.position + 1].span.start;
        if !is_arrow && !are_stars {
            return Ok(base);
        }
        self.position += if are_stars { 2 } else { 1 };
        let exponent = self.linked(exponent)?;
        Ok(self.expression_node(Expression::Infix(Infix::Power, base, exponent), first))
    }

    pub fn caret_is_power(&self) -> bool {
        self.ast.source.caret == Some(Caret::Power)
    }

    /// Whether the next token is an `x` that stands between two operands, for `×`.
    pub fn at_times(&self) -> bool {
        let next = || self.tokens[self.position + 1].span;
        self.ast.is_fragment
            && matches!(
                self.ahead(1),
                Kind::Name(_) | Kind::Integer(_) | Kind::Number(_) | Kind::LeftParen
            )
            && self.text(self.span()) == "x"
            && self.span().end < next().start
            && !self.at_line_start()
            && !self.starts_line(self.position + 1)
            && !["and", "or"].contains(&&*self.text(next()))
    }

    /// Refuses `(a + b)(c + d)` and `2(a + b)`, where the next token would open a call.
    pub fn refuse_product(&mut self, callee: ExpressionId) -> Parsed<()> {
        match self.ast[callee].kind {
            Expression::Integer(_)
            | Expression::Number(_)
            | Expression::Infix(Infix::Arithmetic(_) | Infix::RealDivide, ..) => self.fail(
                Problem::error(self.span(), "expected an operator, found `(`").hint(PRODUCT_HINT),
            ),
            _ => Ok(()),
        }
    }
}
