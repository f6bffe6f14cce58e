//! Pascal's blocks and declarations.

use super::Pascal;
use crate::base::diagnostic::Problem;
use crate::front::syntax::ast::{
    Declaration, FunctionDeclaration, Identifier, Parameter, Signature, StorageClass,
    TypeExpression,
};
use crate::front::syntax::parser::{Parsed, Parser};
use crate::front::syntax::token::Keyword::{self, *};
use crate::front::syntax::token::{CARET, Kind};
use crate::ir::{Flexibility, Relation, TypeId};

/// Words after a heading that change nothing here.
const HARMLESS_DIRECTIVES: [&str; 6] = ["inline", "cdecl", "stdcall", "register", "far", "near"];

impl Parser<'_, '_, Pascal> {
    /// block = { declaration } "begin" statements "end". A fragment's ends in any one statement.
    pub fn block(&mut self) -> Parsed<()> {
        while self.starts_declaration() {
            self.recovering(Self::declaration);
        }
        if !self.ast.is_fragment && !self.at(Begin) {
            let problem = self.unexpected("a declaration or `begin`");
            return self.abandon(problem);
        }
        self.statement()
    }

    pub fn starts_declaration(&self) -> bool {
        match self.peek() {
            Kind::Keyword(Label | Const | Type | Var | Procedure | Keyword::Function) => true,
            Kind::Name(_)
                if self.at_word("uses") || self.at_word("proc") && self.ast.is_fragment =>
            {
                matches!(self.ahead(1), Kind::Name(_))
            }
            _ => self.ast.is_fragment && self.starts_variables(),
        }
    }

    /// Whether `names ":" type` comes next, and no statement.
    fn starts_variables(&self) -> bool {
        let Kind::Name(name) = self.peek() else { return false };
        match (self.ahead(1), self.ahead(2), self.ahead(3)) {
            _ if !self.ast.is_fragment => !self.at_word("uses"),
            (Kind::Comma, ..) => true,
            (Kind::Colon, ..) if self.grammar.goto_targets.contains(&name) => false,
            (Kind::Colon, Kind::Name(_), Kind::LeftBracket) => {
                self.text(self.tokens[self.position + 2].span) == "string"
            }
            (Kind::Colon, Kind::Name(_), Kind::Equals) => {
                !self.starts_line(self.position + 2) && self.names_a_type(2)
            }
            (Kind::Colon, Kind::Name(_), after) => {
                !matches!(after, Kind::Becomes | Kind::LeftParen | Kind::Dot | CARET)
            }
            (Kind::Colon, Kind::Keyword(keyword), _) => {
                matches!(keyword, Array | Record | Packed | Set | File)
            }
            (Kind::Colon, next, _) => !matches!(next, Kind::Semicolon | Kind::EndOfFile),
            _ => false,
        }
    }

    fn names_a_type(&self, distance: usize) -> bool {
        let text = self.text(self.tokens[self.position + distance].span).to_lowercase();
        ["integer", "int", "real", "char", "boolean", "string", "longint"].contains(&text.as_str())
    }

    /// declaration = "label" ... | "const" ... | "type" ... | "var" ... | procedure | "uses" ...
    pub fn declaration(&mut self) -> Parsed<()> {
        match self.peek() {
            Kind::Keyword(Label) => self.labels(),
            Kind::Keyword(Const) => self.section(Self::starts_definition, Self::constant),
            Kind::Keyword(Var) => self.section(Self::starts_variables, Self::variables),
            Kind::Keyword(Type) => self.type_section(),
            Kind::Keyword(_) => self.nested(Self::procedure),
            _ if self.starts_variables() && self.ast.is_fragment => self.variables(),
            _ if self.at_word("uses") => self.uses(),
            _ => self.nested(Self::procedure),
        }
    }

    /// A keyword, and then one `item` or more.
    fn section(
        &mut self,
        has_more: fn(&Self) -> bool,
        mut item: impl FnMut(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        self.advance();
        loop {
            self.statement_start = self.position;
            item(self).unwrap_or_else(|_| self.skip_item());
            if !has_more(self) {
                return Ok(());
            }
        }
    }

    fn skip_item(&mut self) {
        let start = self.statement_start;
        let end = if self.at(Begin) { self.position } else { self.end_of_statement(start) };
        self.resume(start, end);
    }

    fn starts_definition(&self) -> bool {
        let is_typed = || self.ahead(1) == Kind::Colon && self.is_followed_by_value();
        matches!(self.peek(), Kind::Name(_))
            && (!self.ast.is_fragment || self.ahead(1) == Kind::Equals || is_typed())
    }

    fn is_followed_by_value(&self) -> bool {
        let mut line = (self.position + 1..self.tokens.len())
            .take_while(|&at| !self.starts_line(at) && self.tokens[at].kind != Kind::Semicolon);
        line.any(|at| self.tokens[at].kind == Kind::Equals)
    }

    fn uses(&mut self) -> Parsed<()> {
        self.advance();
        for unit in self.names()? {
            self.grammar.has_power |= self.ast[unit.name].eq_ignore_ascii_case("math");
            self.declare(Declaration::Unit(unit), unit.span);
        }
        self.semicolon()
    }

    /// "label" label { "," label } ";"
    fn labels(&mut self) -> Parsed<()> {
        loop {
            self.advance();
            let label = self.label()?;
            self.declare(Declaration::Label(label), label.span);
            if !self.at(Kind::Comma) {
                return self.semicolon();
            }
        }
    }

    /// label = name | digits
    pub fn label(&mut self) -> Parsed<Identifier> {
        match self.peek() {
            Kind::Integer(number) => Ok(Identifier {
                name: self.ast.tables.names.intern(number.to_string().into()),
                span: self.advance(),
            }),
            _ => self.identifier(),
        }
    }

    /// The `=` of a definition.
    fn equals(&mut self) -> Parsed<()> {
        if !self.at(Kind::Becomes) {
            return self.expect(Kind::Equals).map(drop);
        }
        if !self.ast.is_fragment {
            self.report(Problem::error(self.span(), "a definition has `=`, not `:=`"));
        }
        self.advance();
        Ok(())
    }

    /// constant = name [ ":" type ] "=" value ";". With a type, it is a static variable.
    fn constant(&mut self) -> Parsed<()> {
        let name = self.identifier()?;
        let ty = if self.eat(Kind::Colon) { Some(self.ty()?) } else { None };
        self.equals()?;
        let value = self.starting_value()?;
        let typed = |ty| Declaration::Variable {
            name,
            ty,
            storage: StorageClass::Static,
            initial: Some(value),
        };
        self.declare(ty.map_or(Declaration::Constant(name, value), typed), name.span);
        self.semicolon()
    }

    /// "type" name "=" type ";" { ... }
    fn type_section(&mut self) -> Parsed<()> {
        let (first, mut types) = (self.span(), Vec::new());
        self.section(Self::starts_definition, |parser| {
            let name = parser.identifier()?;
            if parser.at(Kind::Compare(Relation::Less)) {
                return parser.give_up("generics");
            }
            parser.equals()?;
            types.push((name, parser.ty()?));
            parser.semicolon()
        })?;
        self.declare(Declaration::Types(types), first);
        Ok(())
    }

    /// variables = names ":" type [ "=" value ] ";"
    fn variables(&mut self) -> Parsed<()> {
        let (names, ty) = self.typed_names()?;
        if self.at_word("absolute") {
            return self.refuse("`absolute`");
        }
        let has_value = names.len() == 1 && matches!(self.peek(), Kind::Equals | Kind::Becomes);
        let initial = if has_value {
            Some(self.equals().and_then(|()| self.starting_value())?)
        } else {
            None
        };
        for name in names {
            self.declare(
                Declaration::Variable { name, ty, storage: StorageClass::Automatic, initial },
                name.span,
            );
        }
        self.semicolon()
    }

    /// procedure = heading ";" { directive ";" } ( "forward" | block ) ";"
    fn procedure(&mut self) -> Parsed<()> {
        let (start, first) = (self.position, self.span());
        let heading = self.heading();
        if heading.is_err() {
            self.resume(start, self.end_of_heading(start));
        }
        let (is_overload, is_forward) = self.directives()?;
        let count = self.statements.len();
        let body = if is_forward {
            None
        } else {
            Some(self.block().map(|()| self.statements_since(count))?)
        };
        if let Ok((name, signature)) = heading {
            let span = self.since(first);
            let function = FunctionDeclaration {
                name,
                signature,
                storage: StorageClass::Automatic,
                is_overload,
                body,
                span,
            };
            self.declare(Declaration::Function(function), first);
        }
        if is_forward || self.ast.is_fragment && self.at(Kind::Dot) {
            Ok(())
        } else {
            self.semicolon()
        }
    }

    /// Gives whether `overload` and `forward` are among them.
    fn directives(&mut self) -> Parsed<(bool, bool)> {
        let (mut is_overload, mut is_forward) = (false, false);
        loop {
            if self.eat_word("overload") {
                is_overload = true;
            } else if self.eat_word("forward") {
                is_forward = true;
            } else if self.at_word("external") {
                return self.give_up("external procedures");
            } else if self.ahead(1) != Kind::Semicolon
                || !HARMLESS_DIRECTIVES.iter().any(|word| self.eat_word(word))
            {
                return Ok((is_overload, is_forward));
            }
            self.semicolon()?;
        }
    }

    /// heading = ( "procedure" | "function" ) name signature ";"
    fn heading(&mut self) -> Parsed<(Identifier, Signature)> {
        let keyword = self.peek();
        self.advance();
        let heading = (self.identifier()?, self.signature(keyword)?);
        self.semicolon().map(|()| heading)
    }

    /// signature = [ "(" parameters { ";" parameters } ")" ] [ ":" type ]
    pub fn signature(&mut self, keyword: Kind) -> Parsed<Signature> {
        let is_procedure = keyword == Procedure.into() && !self.ast.is_fragment;
        let is_function = keyword == Keyword::Function.into();
        let mut parameters = Vec::new();
        let has_list = self.at(Kind::LeftParen);
        if has_list {
            let opener = self.advance();
            while !self.at(Kind::RightParen) {
                self.parameters(&mut parameters)?;
                if !(self.eat(Kind::Semicolon) || self.ast.is_fragment && self.eat(Kind::Comma)) {
                    break;
                }
            }
            self.close(Kind::RightParen, opener)?;
        }
        let result = match self.peek() {
            Kind::Colon if is_procedure => {
                return self
                    .fail(self.unexpected("`;`").hint("only a `function` has a result type"));
            }
            Kind::Colon => self.expect(Kind::Colon).and_then(|_| self.ty()).map(Some)?,
            _ if is_function && has_list => return self.expected("`:` and the type of the result"),
            _ => None,
        };
        let is_open = !has_list && result.is_none();
        Ok(Signature { parameters, result, is_open, ellipsis: None })
    }

    /// parameters = [ "var" | "const" | "out" ] names ":" type | ( "procedure" | "function" ) name signature
    fn parameters(&mut self, parameters: &mut Vec<Parameter>) -> Parsed<()> {
        if matches!(self.peek(), Kind::Keyword(Procedure | Keyword::Function)) {
            let (keyword, first) = (self.peek(), self.advance());
            let name = self.identifier()?;
            let signature = self.nested(|parser| parser.signature(keyword))?;
            let ty = self.type_node(TypeExpression::Function(signature), first);
            parameters.push(Parameter { name: Some(name), ty, is_var: false });
            return Ok(());
        }
        let mut is_var =
            self.eat(Var) || matches!(self.ahead(1), Kind::Name(_)) && self.eat_word("out");
        let is_shared = self.eat(Const) || is_var;
        let first = self.span();
        let names = self.names()?;
        // Slides leave out the types, as they do other declarations.
        let ty = if self.ast.is_fragment && !self.at(Kind::Colon) {
            self.type_node(TypeExpression::Basic(TypeId::INT), first)
        } else if is_shared && matches!(self.peek(), Kind::Semicolon | Kind::RightParen) {
            return self.refuse("parameters with no type");
        } else if (self.ahead(1), self.ahead(2)) == (Array.into(), Of.into()) {
            // An open array already points to its elements.
            is_var = false;
            self.expect(Kind::Colon)?;
            self.flexible_array(if is_shared { Flexibility::Open } else { Flexibility::OpenCopy })?
        } else {
            self.expect(Kind::Colon).and_then(|_| self.ty())?
        };
        if self.at(Kind::Equals) {
            return self.refuse("default values of parameters");
        }
        parameters.extend(names.into_iter().map(|name| Parameter { name: Some(name), ty, is_var }));
        Ok(())
    }

    /// The position after the `;` that ends a heading, or failing that, the start of its block.
    fn end_of_heading(&self, start: usize) -> usize {
        let mut depth = 0;
        let end = (start + 1..self.tokens.len()).find_map(|at| {
            match self.tokens[at].kind {
                Kind::LeftParen => depth += 1,
                Kind::RightParen => depth -= 1,
                Kind::Semicolon if depth <= 0 => return Some(at + 1),
                Kind::Keyword(Begin) | Kind::EndOfFile => return Some(at),
                Kind::Keyword(Var | Const | Type)
                    if self.starts_line(at) && at >= self.position =>
                {
                    return Some(at);
                }
                _ => {}
            }
            None
        });
        end.unwrap_or(start).max(self.position)
    }
}
