//! A whole compiler for MiniJava, the language of Appel's *Modern Compiler Implementation in Java*.
//!
//! ```sh
//! cargo run --example minijava examples/Shapes.java && java Shapes
//! ```
//!
//! It reads the program twice. The first pass declares the classes and their members, and skips the
//! bodies of the methods. The second checks each body and writes its code as it goes, with no tree.

use std::collections::HashMap;
use std::process::ExitCode;

use tac2jvm::ClassFile;
use tac2jvm::builder::{
    Class, Code, Comparison, Field, Function, JumpList, Operator, Type, Variable,
};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const INTS: Type = Type::INT.array();

/// The tokens that have yet to be read, each with its line.
#[derive(Clone, Copy)]
struct Tokens<'s>(&'s [(&'s str, u16)]);

fn tokenize(mut text: &str) -> Vec<(&str, u16)> {
    let (mut tokens, mut line) = (Vec::new(), 1_u16);
    while let Some(first) = text.chars().next() {
        let length = match first {
            _ if text.starts_with("//") => text.find('\n'),
            _ if text.starts_with("/*") => text[2..].find("*/").map(|end| end + 4),
            _ if text.starts_with("&&") => Some(2),
            _ if first.is_alphanumeric() || first == '_' => {
                text.find(|it: char| !it.is_alphanumeric() && it != '_')
            }
            _ => Some(first.len_utf8()),
        };
        let (token, rest) = text.split_at(length.unwrap_or(text.len()));
        if !first.is_whitespace() && !token.starts_with("//") && !token.starts_with("/*") {
            tokens.push((token, line));
        }
        (text, line) = (rest, line.saturating_add(token.matches('\n').count() as u16));
    }
    tokens.push(("", line));
    tokens
}

impl<'s> Tokens<'s> {
    fn peek(self, ahead: usize) -> &'s str {
        self.0.get(ahead).map_or("", |token| token.0)
    }

    fn error<T>(self, message: &str) -> Result<T> {
        Err(format!("line {}: {message}", self.0[0].1).into())
    }

    /// Takes these tokens, which have spaces between them, if all of them come next.
    fn eat(&mut self, words: &str) -> bool {
        let are_next = words.split(' ').enumerate().all(|(ahead, word)| self.peek(ahead) == word);
        self.0 = &self.0[if are_next { words.split(' ').count() } else { 0 }..];
        are_next
    }

    fn expect(&mut self, words: &str) -> Result {
        if self.eat(words) { Ok(()) } else { self.error(&format!("expected `{words}`")) }
    }

    fn name(&mut self) -> Result<&'s str> {
        let name = self.peek(0);
        let is_name = name.starts_with(|first: char| first.is_alphabetic() || first == '_');
        if is_name && self.eat(name) { Ok(name) } else { self.error("expected a name") }
    }

    /// A type and a name.
    fn declaration(&mut self) -> Result<(&'s str, Type)> {
        let ty = match self.name()? {
            "int" if self.eat("[ ]") => INTS,
            "int" => Type::INT,
            "boolean" => Type::BOOLEAN,
            class => Type::named(class),
        };
        Ok((self.name()?, ty))
    }

    /// What stands between the next `{` and its `}`, and the rest after it.
    fn skip_block(&mut self) -> Result<Tokens<'s>> {
        self.expect("{")?;
        let (inside, mut depth) = (*self, 1);
        while depth > 0 {
            depth += i32::from(self.peek(0) == "{") - i32::from(self.peek(0) == "}");
            self.0 = self.0.get(1..).filter(|rest| !rest.is_empty()).ok_or("a `{` has no `}`")?;
        }
        Ok(inside)
    }
}

struct Method<'s> {
    function: Function,
    parameters: Vec<(&'s str, Type)>,
    result: Option<Type>,
    body: Tokens<'s>,
}

#[derive(Default)]
struct Members<'s> {
    superclass: Option<Type>,
    fields: HashMap<&'s str, (Field, Type)>,
    methods: Vec<(&'s str, Method<'s>)>,
}

struct Classes<'s>(Vec<(Type, Members<'s>)>);

impl<'s> Classes<'s> {
    /// A class and its superclasses. The builder reports it if they go round in a circle.
    fn lineage(&self, class: Type) -> impl Iterator<Item = &(Type, Members<'s>)> {
        let find = |class: Type| self.0.iter().find(|(it, _)| *it == class);
        std::iter::successors(find(class), move |(_, members)| find(members.superclass?))
            .take(self.0.len())
    }

    fn method(&self, class: Type, name: &str) -> Option<&Method<'s>> {
        let mut methods = self.lineage(class).flat_map(|(_, members)| &members.methods);
        methods.find(|method| method.0 == name).map(|method| &method.1)
    }
}

/// The first pass over one class, from after the word `class`.
fn declare<'s>(tokens: &mut Tokens<'s>, build: &mut Class) -> Result<(Type, Members<'s>)> {
    let name = tokens.name()?;
    let superclass = tokens.eat("extends").then(|| tokens.name().map(Type::named)).transpose()?;
    let class = build.declare_class(name, superclass.unwrap_or(Type::OBJECT), &[]);
    let mut members = Members { superclass, ..Members::default() };
    tokens.expect("{")?;
    while !tokens.eat("}") {
        let is_method = tokens.eat("public");
        let (name, ty) = tokens.declaration()?;
        if !is_method {
            members.fields.insert(name, (build.field(class, name, ty), ty));
            tokens.expect(";")?;
            continue;
        }
        let mut parameters = Vec::new();
        tokens.expect("(")?;
        while !tokens.eat(")") {
            parameters.first().map_or(Ok(()), |_| tokens.expect(","))?;
            parameters.push(tokens.declaration()?);
        }
        let function = build.method(class, name, &parameters, Some(ty));
        members.methods.push((
            name,
            Method { function, parameters, result: Some(ty), body: tokens.skip_block()? },
        ));
    }
    Ok((class, members))
}

/// What the code of an expression has done.
enum Outcome {
    /// It has pushed a value of this type.
    Value(Type),
    /// It goes straight on if it is true, and these jumps are taken if it is false.
    Condition(JumpList),
}

/// The second pass, over the body of one method.
struct Body<'a, 's> {
    tokens: Tokens<'s>,
    code: Code<'a>,
    classes: &'a Classes<'s>,
    /// The type of `this`, which `main` does not have.
    class: Option<Type>,
    locals: HashMap<&'s str, (Variable, Type)>,
}

impl<'a, 's> Body<'a, 's> {
    fn compile(
        method: &Method<'s>,
        class: Option<Type>,
        classes: &'a Classes<'s>,
        build: &'a mut Class,
    ) -> Result {
        let code = build.code(method.function);
        let parameters = method.parameters.iter().enumerate();
        let locals =
            parameters.map(|(place, &(name, ty))| (name, (code.parameter(place), ty))).collect();
        let mut body = Body { tokens: method.body, code, classes, class, locals };
        while body.tokens.peek(0) != "return"
            && let Ok((name, ty)) = { body.tokens }.declaration()
        {
            body.tokens.declaration().and_then(|_| body.tokens.expect(";"))?;
            if body.locals.insert(name, (body.code.local(name, ty), ty)).is_some() {
                return body.tokens.error(&format!("`{name}` is declared twice"));
            }
        }
        while !matches!(body.tokens.peek(0), "return" | "}") {
            body.statement()?;
        }
        if let Some(result) = method.result {
            body.code.line(body.tokens.0[0].1);
            body.tokens.expect("return")?;
            body.value(result, ";")?.leave();
        }
        body.tokens.expect("}")
    }

    fn statement(&mut self) -> Result {
        self.code.line(self.tokens.0[0].1);
        if self.tokens.eat("{") {
            while !self.tokens.eat("}") {
                self.statement()?;
            }
        } else if self.tokens.eat("if (") {
            let falselist = self.condition(")")?;
            self.statement().and_then(|()| self.tokens.expect("else"))?;
            let nextlist = self.code.jump();
            self.land(falselist);
            self.statement()?;
            self.land(nextlist);
        } else if self.tokens.eat("while (") {
            let (test, falselist) = (self.code.here(), self.condition(")")?);
            self.statement()?;
            let again = self.code.jump();
            self.code.backpatch(again, test);
            self.land(falselist);
        } else if self.tokens.eat("System . out . println (") {
            self.code.load_static("java.lang.System", "out", Type::class("java.io.PrintStream"));
            self.value(Type::INT, ") ;")?.call_virtual(
                "java.io.PrintStream",
                "println",
                &[Type::INT],
                None,
            );
        } else {
            self.assignment()?;
        }
        Ok(())
    }

    fn assignment(&mut self) -> Result {
        let name = self.tokens.name()?;
        if self.tokens.eat("[") {
            let array = self.load(name)?;
            self.require(Outcome::Value(array), INTS)?;
            self.value(Type::INT, "] =")?;
            self.value(Type::INT, ";")?.store_element();
        } else if let Some(&(local, ty)) = self.locals.get(name) {
            self.tokens.expect("=")?;
            self.value(ty, ";")?.store(local);
        } else {
            let (field, ty) = self.field(name)?;
            self.tokens.expect("=")?;
            self.value(ty, ";")?.store_field(field);
        }
        Ok(())
    }

    /// An expression of a type, and then these tokens.
    fn value(&mut self, wanted: Type, then: &str) -> Result<&mut Code<'a>> {
        let outcome = self.expression(0)?;
        self.require(outcome, wanted)?;
        self.tokens.expect(then).map(|()| &mut self.code)
    }

    /// The same for a condition. Gives the jumps that are taken if it is false.
    fn condition(&mut self, then: &str) -> Result<JumpList> {
        let outcome = self.expression(0)?;
        let falselist = self.falselist(outcome)?;
        self.tokens.expect(then).map(|()| falselist)
    }

    /// Takes the operators that bind more tightly than `level`.
    fn expression(&mut self, level: u8) -> Result<Outcome> {
        let mut left = self.operand()?;
        loop {
            let operator = self.tokens.peek(0);
            let levels = [("&&", 1), ("<", 2), ("+", 3), ("-", 3), ("*", 4)];
            let Some((_, own)) =
                levels.into_iter().find(|&(it, own)| it == operator && own > level)
            else {
                return Ok(left);
            };
            self.tokens.eat(operator);
            if operator == "&&" {
                let (first, right) = (self.falselist(left)?, self.expression(own)?);
                let second = self.falselist(right)?;
                left = Outcome::Condition(self.code.merge(first, second));
                continue;
            }
            self.require(left, Type::INT)?;
            let right = self.expression(own)?;
            self.require(right, Type::INT)?;
            left = Outcome::Value(Type::INT);
            match operator {
                "<" => left = Outcome::Condition(self.code.jump_unless(Comparison::Less)),
                "+" => _ = self.code.binary(Operator::Add),
                "-" => _ = self.code.binary(Operator::Subtract),
                _ => _ = self.code.binary(Operator::Multiply),
            }
        }
    }

    fn operand(&mut self) -> Result<Outcome> {
        if self.tokens.eat("!") {
            let operand = self.operand()?;
            let (was_false, was_true) = (self.falselist(operand)?, self.code.jump());
            self.land(was_false);
            return Ok(Outcome::Condition(was_true));
        }
        let mut outcome = self.primary()?;
        loop {
            outcome = Outcome::Value(if self.tokens.eat("[") {
                self.require(outcome, INTS)?;
                self.value(Type::INT, "]")?.load_element();
                Type::INT
            } else if self.tokens.peek(2) != "(" && self.tokens.eat(". length") {
                self.require(outcome, INTS)?;
                self.code.length();
                Type::INT
            } else if let Outcome::Value(class) = outcome
                && self.tokens.eat(".")
            {
                self.call(class)?
            } else {
                return Ok(outcome);
            });
        }
    }

    fn primary(&mut self) -> Result<Outcome> {
        let token = self.tokens.peek(0);
        let constant = token.parse().ok().map(|number| (number, Type::INT));
        let constant =
            constant.or(token.parse::<bool>().ok().map(|truth| (truth.into(), Type::BOOLEAN)));
        Ok(Outcome::Value(if self.tokens.eat("(") {
            let outcome = self.expression(0)?;
            return self.tokens.expect(")").map(|()| outcome);
        } else if let Some((number, ty)) = constant {
            self.tokens.eat(token);
            self.code.push_int(number);
            ty
        } else if self.tokens.eat("new int [") {
            self.value(Type::INT, "]")?.new_array(Type::INT);
            INTS
        } else if self.tokens.eat("new") {
            let name = self.tokens.name()?;
            if self.classes.lineage(Type::named(name)).next().is_none() {
                return self.tokens.error(&format!("there is no class `{name}`"));
            }
            self.tokens.expect("( )")?;
            self.code.construct(name, &[]);
            Type::named(name)
        } else {
            let name = self.tokens.name()?;
            self.load(name)?
        }))
    }

    /// The object is on the stack already.
    fn call(&mut self, class: Type) -> Result<Type> {
        let name = self.tokens.name()?;
        let Some(method) = self.classes.method(class, name) else {
            return self.tokens.error(&format!("this object has no method `{name}`"));
        };
        self.tokens.expect(if method.parameters.is_empty() { "( )" } else { "(" })?;
        for (place, &(_, ty)) in method.parameters.iter().enumerate() {
            self.value(ty, if place + 1 < method.parameters.len() { "," } else { ")" })?;
        }
        self.code.call(method.function);
        Ok(method.result.unwrap_or(Type::INT))
    }

    fn load(&mut self, name: &str) -> Result<Type> {
        let this = self.class.filter(|_| name == "this").map(|class| (self.code.this(), class));
        if let Some((variable, ty)) = this.or(self.locals.get(name).copied()) {
            self.code.load(variable);
            return Ok(ty);
        }
        let (field, ty) = self.field(name)?;
        self.code.load_field(field);
        Ok(ty)
    }

    /// Finds a field, and pushes the object that has it.
    fn field(&mut self, name: &str) -> Result<(Field, Type)> {
        let found = self
            .class
            .and_then(|class| self.classes.lineage(class).find_map(|(_, it)| it.fields.get(name)));
        let Some(&field) = found else {
            return self.tokens.error(&format!("`{name}` is not declared"));
        };
        let this = self.code.this();
        self.code.load(this);
        Ok(field)
    }

    /// Leaves a value of this type on the stack. A condition becomes 1 or 0.
    fn require(&mut self, outcome: Outcome, wanted: Type) -> Result {
        match outcome {
            Outcome::Value(ty)
                if ty == wanted || self.classes.lineage(ty).any(|it| it.0 == wanted) => {}
            Outcome::Condition(falselist) if wanted == Type::BOOLEAN => {
                let done = self.code.push_int(1).jump();
                self.land(falselist);
                self.code.push_int(0);
                self.land(done);
            }
            _ => return self.tokens.error("the expression before this has the wrong type"),
        }
        Ok(())
    }

    fn falselist(&mut self, outcome: Outcome) -> Result<JumpList> {
        if let Outcome::Condition(falselist) = outcome {
            return Ok(falselist);
        }
        self.require(outcome, Type::BOOLEAN)?;
        Ok(self.code.push_int(0).jump_if(Comparison::Equal))
    }

    /// Makes the jumps on a list go to the next instruction.
    fn land(&mut self, list: JumpList) {
        self.code.backpatch(list, self.code.here());
    }
}

/// The classes of a program. Its main class comes first.
pub fn compile(file_name: &str, source: &str) -> Result<Vec<ClassFile>> {
    let all_tokens = tokenize(source);
    let mut tokens = Tokens(&all_tokens);
    tokens.expect("class")?;
    let mut build = Class::new(tokens.name()?);
    build.source_file(file_name).optimise();
    tokens.expect("{ public static void main ( String [ ]")?;
    tokens.name().and_then(|_| tokens.expect(")"))?;
    let main = Method {
        function: build.function("main", &[], None),
        parameters: Vec::new(),
        result: None,
        body: tokens.skip_block()?,
    };
    tokens.expect("}")?;

    let mut classes = Classes(Vec::new());
    while !tokens.peek(0).is_empty() {
        tokens.expect("class")?;
        classes.0.push(declare(&mut tokens, &mut build)?);
    }
    Body::compile(&main, None, &classes, &mut build)?;
    for (class, members) in &classes.0 {
        for (name, method) in &members.methods {
            let types =
                |it: &Method| (Vec::from_iter(it.parameters.iter().map(|it| it.1)), it.result);
            let mut namesakes = classes.lineage(*class).filter_map(|it| classes.method(it.0, name));
            if namesakes.any(|other| types(other) != types(method)) {
                return method
                    .body
                    .error(&format!("MiniJava has no overloading, but `{name}` has two types"));
            }
            Body::compile(method, Some(*class), &classes, &mut build)?;
        }
    }
    Ok(build.finish()?)
}

fn main() -> ExitCode {
    let run = || -> Result {
        let path = std::env::args().nth(1).ok_or("usage: minijava FILE")?;
        for class in compile(&path, &std::fs::read_to_string(&path)?)? {
            std::fs::write(format!("{}.class", class.name), class.bytes)?;
        }
        Ok(())
    };
    run()
        .inspect_err(|error| eprintln!("error: {error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
