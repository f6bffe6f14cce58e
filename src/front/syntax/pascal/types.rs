//! Pascal's type expressions.

use super::Pascal;
use super::expression::PascalPrecedence;
use crate::front::syntax::ast::{Identifier, TypeExpression, TypeExpressionId};
use crate::front::syntax::parser::{Parsed, Parser};
use crate::front::syntax::token::Keyword::*;
use crate::front::syntax::token::{CARET, Kind};
use crate::ir::Flexibility;

impl Parser<'_, '_, Pascal> {
    /// type = [ "packed" ] ( array | record | set | file ) | "^" type | "(" names ")" | string
    ///      | ( "procedure" | "function" ) signature | subrange | name
    pub fn ty(&mut self) -> Parsed<TypeExpressionId> {
        let first = self.span();
        self.ast.switches.packs_records |= self.eat(Packed) && self.at(Record);
        let kind = match self.peek() {
            Kind::Keyword(Array) => return self.nested(Self::array),
            Kind::Keyword(Record) => self.nested(Self::record)?,
            CARET => {
                self.advance();
                TypeExpression::Pointer(self.nested(Self::ty)?)
            }
            Kind::LeftParen => self.enumeration()?,
            Kind::Keyword(Set) => TypeExpression::Set(self.element_type()?),
            Kind::Keyword(File) if self.ahead(1) == Of.into() => {
                TypeExpression::File(Some(self.element_type()?))
            }
            Kind::Keyword(File) => {
                self.advance();
                TypeExpression::File(None)
            }
            Kind::Keyword(keyword @ (Procedure | Function)) => {
                self.advance();
                let signature = self.nested(|parser| parser.signature(keyword.into()))?;
                if self.at_word("is") {
                    return self.refuse("`is nested`");
                }
                if self.at(Of) {
                    return self.refuse("classes and objects");
                }
                TypeExpression::Function(signature)
            }
            Kind::Keyword(Type) if !self.at_line_start() => {
                return self.give_up("a distinct copy of a type");
            }
            Kind::Name(_) if self.eat_word("string") => self.string()?,
            Kind::Name(name) if !self.continues_constant() => {
                self.advance();
                TypeExpression::Named(name)
            }
            Kind::Name(_)
            | Kind::Integer(_)
            | Kind::Number(_)
            | Kind::Character(_)
            | Kind::Operator(_) => self.subrange()?,
            _ => return self.expected("a type"),
        };
        Ok(self.type_node(kind, first))
    }

    /// Whether the name here is the start of a subrange's bound.
    fn continues_constant(&self) -> bool {
        matches!(
            self.ahead(1),
            Kind::DotDot | Kind::LeftParen | Kind::Operator(_) | Kind::Keyword(Div | Mod)
        ) && !self.starts_line(self.position + 1)
    }

    /// subrange = constant ".." constant. In `array [10]`, a fragment may leave out the `1..`
    fn subrange(&mut self) -> Parsed<TypeExpression> {
        let low = self.binary(PascalPrecedence::Comparison)?;
        if self.ast.is_fragment && matches!(self.peek(), Kind::RightBracket | Kind::Comma) {
            return Ok(TypeExpression::Subrange { low: None, high: low });
        }
        self.expect(Kind::DotDot)?;
        Ok(TypeExpression::Subrange {
            low: Some(low),
            high: self.binary(PascalPrecedence::Comparison)?,
        })
    }

    /// array = "array" "[" type { "," type } "]" "of" type
    fn array(&mut self) -> Parsed<TypeExpressionId> {
        let first = self.span();
        if self.ahead(1) == Of.into() {
            return self.flexible_array(Flexibility::Dynamic);
        }
        self.advance();
        let opener = self.expect(Kind::LeftBracket)?;
        let mut indexes = vec![self.ty()?];
        while self.eat(Kind::Comma) {
            indexes.push(self.ty()?);
        }
        self.close(Kind::RightBracket, opener)?;
        self.check_depth(indexes.len())?;
        self.expect(Of)?;
        let element = self.ty()?;
        let wrap =
            |element, index| self.type_node(TypeExpression::IndexedArray { index, element }, first);
        Ok(indexes.into_iter().rev().fold(element, wrap))
    }

    /// "array" "of" type
    pub fn flexible_array(&mut self, kind: Flexibility) -> Parsed<TypeExpressionId> {
        let first = self.span();
        if self.ahead(2) == Const.into() {
            return self.give_up("`array of const`");
        }
        let element = self.element_type()?;
        Ok(self.type_node(TypeExpression::FlexibleArray { element, kind }, first))
    }

    /// The type in `set of type` or its like.
    fn element_type(&mut self) -> Parsed<TypeExpressionId> {
        self.advance();
        self.expect(Of)?;
        self.nested(Self::ty)
    }

    /// record = "record" fields "end"
    fn record(&mut self) -> Parsed<TypeExpression> {
        let opener = self.advance();
        let Some(record) = self.fields()? else { return self.expected("a name") };
        self.close(End, opener)?;
        Ok(record)
    }

    /// fields = { names ":" type ";" } [ "case" [ name ":" ] type "of" { variant ";" } ]
    ///
    /// It gives nothing if there is no field at all.
    fn fields(&mut self) -> Parsed<Option<TypeExpression>> {
        let (mut fields, mut variants) = (Vec::new(), Vec::new());
        while !self.ends_fields() && !self.at(Case) {
            if matches!(self.peek(), Kind::Keyword(Procedure | Function)) {
                return self.give_up("methods in a record");
            }
            let (names, ty) = self.typed_names()?;
            fields.extend(names.into_iter().map(|name| (name, ty)));
            self.after_field()?;
        }
        if self.eat(Case) {
            if self.ahead(1) == Kind::Colon {
                let tag = self.identifier()?;
                self.advance();
                fields.push((tag, self.ty()?));
            } else {
                self.ty()?;
            }
            self.expect(Of)?;
            while !self.ends_fields() {
                variants.extend(self.nested(Self::variant)?);
                self.after_field()?;
            }
        }
        let has_any = !fields.is_empty() || !variants.is_empty();
        Ok(has_any.then_some(TypeExpression::Record { fields, variants }))
    }

    /// variant = constant { ( "," | ".." ) constant } ":" "(" fields ")"
    ///
    /// Nothing ever compares the tag with these constants, so they are not kept.
    fn variant(&mut self) -> Parsed<Option<TypeExpressionId>> {
        self.expression()?;
        while self.eat(Kind::Comma) || self.eat(Kind::DotDot) {
            self.expression()?;
        }
        self.expect(Kind::Colon)?;
        let opener = self.expect(Kind::LeftParen)?;
        let fields = self.fields()?;
        self.close(Kind::RightParen, opener)?;
        Ok(fields.map(|fields| self.type_node(fields, opener)))
    }

    fn ends_fields(&self) -> bool {
        matches!(self.peek(), Kind::Keyword(End) | Kind::RightParen)
    }

    fn after_field(&mut self) -> Parsed<()> {
        if self.ends_fields() { Ok(()) } else { self.semicolon() }
    }

    /// "(" name { "," name } ")"
    fn enumeration(&mut self) -> Parsed<TypeExpression> {
        let opener = self.advance();
        let values = self.names()?.into_iter().map(|name| (name, None)).collect();
        if matches!(self.peek(), Kind::Equals | Kind::Becomes) {
            return self.refuse("enumerations with given values");
        }
        self.close(Kind::RightParen, opener)?;
        Ok(TypeExpression::Enumeration { tag: None, values: Some(values) })
    }

    /// string = "string" [ "[" constant "]" ]
    fn string(&mut self) -> Parsed<TypeExpression> {
        if !self.at(Kind::LeftBracket) {
            return Ok(TypeExpression::String(None));
        }
        let opener = self.advance();
        let capacity = self.expression()?;
        self.close(Kind::RightBracket, opener)?;
        Ok(TypeExpression::String(Some(capacity)))
    }

    /// names = name { "," name }
    pub fn names(&mut self) -> Parsed<Vec<Identifier>> {
        let mut names = vec![self.identifier()?];
        while self.eat(Kind::Comma) {
            names.push(self.identifier()?);
        }
        Ok(names)
    }

    /// names ":" type
    pub fn typed_names(&mut self) -> Parsed<(Vec<Identifier>, TypeExpressionId)> {
        let names = self.names()?;
        self.expect(Kind::Colon)?;
        Ok((names, self.ty()?))
    }
}
