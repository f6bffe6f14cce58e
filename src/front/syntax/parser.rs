//! The machinery of recursive descent: a cursor over the tokens, messages, and limits.
//!
//! A rule that fails reports why and gives `Err(Failed)`. The nearest statement or declaration
//! catches that and skips to its own end, so that one mistake makes one message.

use super::ast::{Ast, ExpressionId, Identifier, StatementId};
use super::slides::PRODUCT_HINT;
use super::token::{Keyword, Kind, Token};
use crate::base::diagnostic::{Problem, Problems, clipped, closest};
use crate::base::recurse;
use crate::base::source::Span;
use crate::ir::Spelling;

/// How deep rules may nest. One level of a program, as in `if (c) {`, takes up to three.
const DEEPEST_NESTING: u32 = 16_000;
/// How many operators one expression may have, and how many arms one `else if` chain. Chains are
/// flat to a reader, but each link is a level of the tree.
const LONGEST_CHAIN: u32 = 1_000_000;

/// An error has been reported.
pub struct Failed;

pub type Parsed<T> = Result<T, Failed>;

/// `Grammar` selects the rules, and holds what only they need.
pub struct Parser<'a, 'p, Grammar> {
    pub grammar: Grammar,
    pub ast: Ast<'a>,
    pub problems: &'p mut Problems,
    pub tokens: Vec<Token>,
    pub position: usize,
    /// The position of the first token of the innermost statement.
    pub statement_start: usize,
    /// The statements of the open blocks, and the items of the open lists, innermost last.
    pub statements: Vec<StatementId>,
    pub items: Vec<ExpressionId>,
    /// The links of the chains that are being parsed.
    pub links: u32,
    /// Whether a `^` has had its warning.
    pub has_doubted_caret: bool,
    depth: u32,
    last_error: Option<usize>,
    is_abandoned: bool,
}

impl<'a, 'p, Grammar> Parser<'a, 'p, Grammar> {
    pub fn new(
        grammar: Grammar,
        ast: Ast<'a>,
        tokens: Vec<Token>,
        problems: &'p mut Problems,
    ) -> Self {
        Parser {
            grammar,
            ast,
            problems,
            tokens,
            position: 0,
            statement_start: 0,
            statements: Vec::new(),
            items: Vec::new(),
            links: 0,
            has_doubted_caret: false,
            depth: 0,
            last_error: None,
            is_abandoned: false,
        }
    }

    /// Makes as much room as a usual program of this length needs, which saves growing by steps.
    pub fn reserve(&mut self) {
        self.ast.expressions.reserve_exact(self.tokens.len() * 3 / 4);
        self.ast.statements.reserve_exact(self.tokens.len() / 7);
    }

    pub fn finish(mut self) -> Ast<'a> {
        if !self.is_abandoned {
            self.ast.top = self.statements;
        }
        self.ast
    }

    pub fn peek(&self) -> Kind {
        self.tokens[self.position].kind
    }

    pub fn ahead(&self, distance: usize) -> Kind {
        self.tokens.get(self.position + distance).map_or(Kind::EndOfFile, |token| token.kind)
    }

    /// The last token taken.
    pub fn previous(&self) -> Kind {
        self.tokens[self.position.saturating_sub(1)].kind
    }

    pub fn span(&self) -> Span {
        self.tokens[self.position].span
    }

    /// From the start of `first` to the end of the last token taken.
    pub fn since(&self, first: Span) -> Span {
        let last = self.tokens[self.position.saturating_sub(1)].span;
        Span { start: first.start, end: last.end.max(first.start) }
    }

    #[inline]
    pub fn at(&self, kind: impl Into<Kind>) -> bool {
        self.peek() == kind.into()
    }

    /// Whether the next token is a name that, here, acts as the keyword `word`.
    pub fn at_word(&self, word: &str) -> bool {
        matches!(self.peek(), Kind::Name(name) if self.ast[name].eq_ignore_ascii_case(word))
    }

    pub fn starts_line(&self, position: usize) -> bool {
        let [previous, token] =
            [position.saturating_sub(1), position].map(|at| self.tokens[at].span);
        let gap = self.ast.source.text.get(previous.end as usize..token.start as usize);
        gap.is_some_and(|gap| gap.contains('\n'))
    }

    pub fn at_line_start(&self) -> bool {
        self.starts_line(self.position) || self.at(Kind::EndOfFile)
    }

    /// Takes the next token, and gives its span.
    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        span
    }

    #[inline]
    pub fn eat(&mut self, kind: impl Into<Kind>) -> bool {
        let is_there = self.at(kind);
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let is_there = self.at_word(word);
        if is_there {
            self.advance();
        }
        is_there
    }

    #[inline]
    pub fn expect(&mut self, kind: impl Into<Kind>) -> Parsed<Span> {
        let kind = kind.into();
        if self.at(kind) { Ok(self.advance()) } else { self.expected(&kind.description()) }
    }

    /// Takes the token that closes the one at `opener`.
    pub fn close(&mut self, closer: impl Into<Kind>, opener: Span) -> Parsed<()> {
        let closer = closer.into();
        if self.eat(closer) {
            return Ok(());
        }
        let note = format!("to close this `{}`", self.text(opener));
        self.fail(self.unexpected(&closer.description()).related(opener, note))
    }

    pub fn identifier(&mut self) -> Parsed<Identifier> {
        match self.peek() {
            Kind::Name(name) => Ok(Identifier { name, span: self.advance() }),
            Kind::Keyword(keyword) => {
                let hint = format!("`{}` is a reserved word", keyword.text());
                self.fail(self.unexpected("a name").hint(hint))
            }
            _ => self.expected("a name"),
        }
    }

    pub fn text(&self, span: Span) -> String {
        clipped(&self.ast.source.text[span.range()])
    }

    pub fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        self.fail(self.unexpected(what))
    }

    /// The problem of finding the next token in the place of `what`.
    pub fn unexpected(&self, what: &str) -> Problem {
        let found = match self.peek() {
            Kind::EndOfFile => "the end of the file".to_owned(),
            _ => format!("`{}`", self.text(self.span())),
        };
        let problem = Problem::error(self.span(), format!("expected {what}, found {found}"));
        if self.problems.is_full(problem.severity) {
            return problem;
        }
        let follows_factor =
            matches!(self.previous(), Kind::Integer(_) | Kind::Number(_) | Kind::RightParen)
                && self.tokens[self.position.saturating_sub(1)].span.end == self.span().start;
        if follows_factor && matches!(self.peek(), Kind::Name(_)) {
            return problem.hint(PRODUCT_HINT);
        }
        match self.misspelt_keyword() {
            Some((span, keyword)) => problem.related(span, format!("did you mean `{keyword}`?")),
            None => problem,
        }
    }

    /// A word, here or at the start of the statement, that is nearly a keyword.
    fn misspelt_keyword(&self) -> Option<(Span, String)> {
        let keywords = match self.ast.spelling {
            Spelling::C => Keyword::OF_C,
            Spelling::Pascal => Keyword::OF_PASCAL,
        };
        let keywords: Vec<String> = keywords.iter().map(|keyword| keyword.text()).collect();
        [self.statement_start, self.position].into_iter().find_map(|position| {
            let Token { kind: Kind::Name(name), span } = self.tokens[position] else { return None };
            let next = self.tokens[position + 1].kind;
            let is_variable = matches!(next, Kind::Equals | Kind::Becomes | Kind::LeftBracket);
            let keyword = closest(&self.ast[name], keywords.iter().map(String::as_str));
            keyword.filter(|_| !is_variable).map(|keyword| (span, keyword.to_owned()))
        })
    }

    /// Reports the `;` that is missing after the last token taken.
    pub fn missing_semicolon(&mut self) {
        let end = self.since(Span { start: 0, end: 0 }).end;
        let problem = Problem::error(Span { start: end, end }, self.unexpected("`;`").message);
        self.report(problem.label("add `;` here"));
    }

    /// Reports a problem, unless it is likely to follow from the last one.
    pub fn report(&mut self, problem: Problem) {
        let is_echo = self
            .last_error
            .is_some_and(|last| self.position <= last + 1 || self.at(Kind::EndOfFile));
        if !is_echo && !self.at(Kind::Error) && self.previous() != Kind::Error && !self.is_abandoned
        {
            self.problems.report(problem);
        }
        self.last_error = Some(self.position);
    }

    pub fn fail<T>(&mut self, problem: Problem) -> Parsed<T> {
        self.report(problem);
        Err(Failed)
    }

    /// Refuses the feature that starts at the next token.
    pub fn refuse<T>(&mut self, feature: &str) -> Parsed<T> {
        self.fail(Problem::unsupported(self.span(), feature))
    }

    /// Fails at what was meant as "to the power of".
    pub fn no_power<T>(&mut self) -> Parsed<T> {
        let cure = match self.ast.spelling {
            Spelling::C => "`pow(x, y)`",
            Spelling::Pascal => "`sqr(x)`, or add `uses math;` and write `x ** y`",
        };
        self.fail(
            Problem::error(self.span(), "there is no power operator").hint(format!("write {cure}")),
        )
    }

    /// Reports a problem from which there is no way to go on.
    pub fn abandon<T>(&mut self, problem: Problem) -> Parsed<T> {
        self.report(problem);
        self.is_abandoned = true;
        self.position = self.tokens.len() - 1;
        Err(Failed)
    }

    /// Goes on at `end` after an error in the text from `start`.
    pub fn resume(&mut self, start: usize, end: usize) {
        let names = self.tokens[start..end].iter().filter_map(|token| match token.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        });
        if !self.is_abandoned {
            self.ast.doubtful.extend(names);
        }
        self.position = end;
    }

    /// Runs a rule one level deeper.
    #[inline]
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.check_depth(1)?;
        self.depth += 1;
        let parsed = recurse(|| rule(self));
        self.depth -= 1;
        parsed
    }

    /// Fails if `levels` more would be too deep.
    #[inline]
    pub fn check_depth(&mut self, levels: usize) -> Parsed<()> {
        if self.depth as usize + levels <= DEEPEST_NESTING as usize {
            return Ok(());
        }
        let problem = Problem::error(self.span(), "this is nested too deeply");
        self.abandon(problem.hint("up to 5,000 levels always work"))
    }

    /// Counts one more link of a chain.
    #[inline]
    pub fn link(&mut self) -> Parsed<()> {
        self.links += 1;
        if self.links <= LONGEST_CHAIN {
            return Ok(());
        }
        let problem = Problem::error(self.span(), "this statement is too long");
        self.abandon(problem.hint("a chain may have up to 1,000,000 operators or `else if`s"))
    }

    /// Parses the rest of a chain that leans to the right, which is not nesting.
    pub fn linked<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.link()?;
        recurse(|| rule(self))
    }
}
