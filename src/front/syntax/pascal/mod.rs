//! The Pascal spelling, of the textbook's first edition.

mod braces;
mod case;
mod declaration;
mod directives;
mod expression;
mod lexer;
mod modes;
mod statement;
mod structures;
mod types;

pub use lexer::lex;
pub use modes::Mode;
use rustc_hash::FxHashSet;

use super::ast::{Ast, Statement};
use super::names::Name;
use super::parser::{Parsed, Parser};
use super::token::Keyword::*;
use super::token::{Kind, Token};
use crate::base::diagnostic::{Problem, Problems};

#[derive(Default)]
struct Pascal {
    /// In a fragment, `x: y` is a label if some `goto` names `x`, and otherwise a declaration.
    goto_targets: FxHashSet<Name>,
    /// How many `case`s are open. Only there may `else` follow a `;`.
    open_cases: usize,
    /// The unit `math` defines `**`.
    has_power: bool,
    has_until: bool,
}

pub fn parse<'a>(ast: Ast<'a>, tokens: Vec<Token>, problems: &mut Problems) -> Ast<'a> {
    let mut parser = Parser::new(Pascal::default(), ast, tokens, problems);
    parser.reserve();
    let tokens = if parser.ast.is_fragment { &parser.tokens[..] } else { &[] };
    let targets = tokens.windows(2).filter_map(|pair| match (pair[0].kind, pair[1].kind) {
        (Kind::Keyword(Goto), Kind::Name(name)) => Some(name),
        _ => None,
    });
    parser.grammar.goto_targets = targets.collect();
    parser.grammar.has_until = tokens.iter().any(|token| token.kind == Until.into());
    if parser.ast.is_fragment {
        parser.fragment();
    } else {
        parser.recovering(Parser::program);
    }
    parser.finish()
}

impl Parser<'_, '_, Pascal> {
    /// program = [ "program" name [ "(" names ")" ] ";" ] block "."
    fn program(&mut self) -> Parsed<()> {
        if self.at(Program) {
            self.recovering(Self::program_heading);
        }
        self.block()?;
        self.expect(Kind::Dot).map(drop)
    }

    fn program_heading(&mut self) -> Parsed<()> {
        self.advance();
        self.identifier()?;
        if self.at(Kind::LeftParen) {
            let opener = self.advance();
            self.list(opener, Kind::RightParen, Self::atom)?;
        }
        self.semicolon()
    }

    /// A fragment is declarations and statements in any order, perhaps within `begin` and `end`.
    fn fragment(&mut self) {
        loop {
            self.sequence();
            if self.eat(Kind::Dot) || self.at(Kind::EndOfFile) {
                break;
            }
            self.report(self.unexpected("a statement"));
            self.advance();
        }
        if !self.at(Kind::EndOfFile) {
            self.report(self.unexpected("the end of the file"));
        }
        if let Some(&last) = self.statements.last()
            && let Statement::Block(inside) = self.ast[last].kind
        {
            self.statements.pop();
            self.statements.extend(&self.ast[inside]);
        }
    }

    fn semicolon(&mut self) -> Parsed<()> {
        if self.eat(Kind::Semicolon)
            || self.ast.is_fragment && (self.at_line_start() || self.at(End))
        {
            Ok(())
        } else if self.at_line_start() {
            self.missing_semicolon();
            Ok(())
        } else {
            self.expected("`;`")
        }
    }

    /// Refuses a feature whose syntax we cannot even skip.
    fn give_up<T>(&mut self, feature: &str) -> Parsed<T> {
        self.abandon(Problem::unsupported(self.span(), feature))
    }

    /// Runs the rule for a statement or a declaration, and skips the rest of it after an error.
    fn recovering(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<()>) {
        let (start, links) = (self.position, self.links);
        self.statement_start = start;
        if rule(self).is_err() {
            self.resume(start, self.end_of_statement(start));
        }
        self.links = links;
    }

    /// Where the statement or declaration that starts at `start` seems to end.
    fn end_of_statement(&self, start: usize) -> usize {
        let last = self.tokens.len() - 1;
        let (mut depth, mut in_record) = (0, false);
        for at in if self.position == last { last } else { start }..last {
            let is_over = depth <= 0 && at >= self.position;
            match self.tokens[at].kind {
                Kind::Semicolon if is_over => return at + 1,
                Kind::Keyword(End | Until) if is_over => return at,
                Kind::Keyword(Procedure | Function | Type | Const | Var)
                    if is_over && at > start =>
                {
                    return at;
                }
                Kind::Keyword(Case) if in_record => {}
                Kind::Keyword(opener @ (Begin | Case | Record | Repeat)) => {
                    in_record |= opener == Record;
                    depth += 1;
                }
                Kind::Keyword(End | Until) => depth -= 1,
                _ => {}
            }
        }
        last
    }
}
