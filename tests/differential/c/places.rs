//! C's places, pointers and records. Each is asked for with the least life that it must have.

use super::{Basic, Generator, Life, Shape, Variable, declarator, print};

const FIELDS: [(Basic, &str); 6] = [
    ("char", "c"),
    ("int", "n"),
    ("double", "d"),
    ("short", "in.s"),
    ("long", "in.l"),
    ("float", "in.f"),
];

impl Generator<'_> {
    /// Later variables are likelier, so that locals get their share.
    fn variable(&self, life: Life, fits: impl Fn(Shape) -> bool) -> Option<Variable> {
        let fitting: Vec<&Variable> = self
            .variables
            .iter()
            .filter(|variable| variable.life >= life && fits(variable.shape))
            .collect();
        let roll = || self.dice.below(fitting.len());
        (!fitting.is_empty()).then(|| fitting[roll().max(roll())].clone())
    }

    fn subscript(&mut self, length: usize, depth: usize) -> String {
        match self.body.counter(self.dice) {
            _ if self.features.faults && self.dice.one_in(12) => self.masked(length * 2 - 1, depth),
            Some(counter) if length >= 4 && self.dice.one_in(2) => {
                if length == 8 {
                    format!("{counter} + {}", self.dice.below(5))
                } else {
                    counter
                }
            }
            _ if depth == 0 => self.dice.below(length).to_string(),
            _ => self.masked(length - 1, depth - 1),
        }
    }

    /// A subscript after a pointer or another subscript, which a side effect could change.
    fn pure_subscript(&mut self, length: usize, depth: usize) -> String {
        self.pure(|this| this.subscript(length, depth))
    }

    pub fn place(&mut self, ty: Basic, life: Life, depth: usize) -> String {
        use Shape::*;
        if self.features.records
            && self.dice.one_in(5)
            && let Some((_, field)) = FIELDS.iter().find(|field| field.0 == ty)
        {
            if let Some(field) = field.strip_prefix("in.") {
                return format!("{}.{field}", self.inner(life, depth));
            }
            let record = self.record(life, depth);
            return match self.dice.below(4) {
                0 if ty == "int" => format!("{record}.v[{}]", self.pure_subscript(4, depth)),
                1 if ty == "int" => format!("(*{record}.p)"),
                _ => format!("{record}.{field}"),
            };
        }
        let holds = |shape| matches!(shape, Number(of) | Array(of) | Matrix(of) | Pointer(of) | Slice(of) if of == ty);
        let Variable { name, shape, .. } = self.variable(life, holds).unwrap();
        match shape {
            Array(_) => format!("{name}[{}]", self.subscript(8, depth)),
            Matrix(_) => {
                format!(
                    "{name}[{}][{}]",
                    self.pure_subscript(2, depth),
                    self.pure_subscript(4, depth)
                )
            }
            Pointer(_) => format!("(*{name})"),
            Slice(_) if self.dice.one_in(3) => {
                format!("(*({name} + {}))", self.pure_subscript(4, depth))
            }
            Slice(_) => format!("{name}[{}]", self.pure_subscript(4, depth)),
            _ => name,
        }
    }

    /// A place that holds a record. The pointers in a record only lead to what lasts for ever.
    fn record(&mut self, life: Life, depth: usize) -> String {
        if self.dice.one_in(5) {
            return format!("(*{}.next)", self.record(Life::Block, depth));
        }
        let is_record = |shape| matches!(shape, Shape::Record | Shape::Records | Shape::Link);
        let Variable { name, shape, .. } = self.variable(life, is_record).unwrap();
        match shape {
            Shape::Records => format!("{name}[{}]", self.pure_subscript(2, depth)),
            Shape::Link => format!("(*{name})"),
            _ => name,
        }
    }

    /// A place that holds a record of numbers.
    fn inner(&mut self, life: Life, depth: usize) -> String {
        match self.variable(life, |shape| shape == Shape::Inners) {
            Some(Variable { name, .. }) if !self.dice.one_in(4) => {
                format!("{name}[{}]", self.pure_subscript(8, depth))
            }
            _ => self.record(life, depth) + ".in",
        }
    }

    /// Something to assign, pass or return as a `shape`.
    pub fn value(&mut self, shape: Shape, life: Life, depth: usize) -> String {
        let less = depth.saturating_sub(1);
        match (shape, self.dice.below(8)) {
            (Shape::Number(ty), _) => self.number_for(ty, depth),
            (Shape::Matrix(_), _) => self.matrix(shape),
            (_, 0)
                if depth > 0
                    && let Some(call) = self.call_giving(|given| given == shape, less) =>
            {
                call
            }
            (_, 1) if depth > 0 => {
                let condition = self.condition(less);
                format!(
                    "({condition} ? {} : {})",
                    self.value(shape, life, less),
                    self.value(shape, life, less)
                )
            }
            (Shape::Record, 2) if self.features.extras => {
                let number = self.pure(|this| this.integer(less));
                format!("((struct §node) {{.p = &§anchor, .in.l = {number}, .next = &§root}})")
            }
            (Shape::Record, _) => self.record(Life::Block, depth),
            (_, 2 | 3) if let Some(same) = self.variable(life, |other| other == shape) => same.name,
            (Shape::Pointer(ty), 4) if depth > 0 => {
                format!("(({ty} *) (void *) {})", self.value(shape, life, less))
            }
            (Shape::Pointer(ty), _) => format!("(&{})", self.place(ty, life, depth)),
            (Shape::Slice(ty), _) => self.slice(ty, life, depth),
            (_, 4) => format!("§fresh({})", self.record(Life::Block, depth)),
            _ => format!("(&{})", self.record(life, depth)),
        }
    }

    fn matrix(&self, shape: Shape) -> String {
        self.variable(Life::Block, |other| other == shape).unwrap().name
    }

    fn slice(&mut self, ty: Basic, life: Life, depth: usize) -> String {
        if ty == "int" && self.features.records && self.dice.one_in(4) {
            return format!("{}.v", self.record(life, depth));
        }
        let is_array = |shape| shape == Shape::Array(ty) || shape == Shape::Matrix(ty);
        let Variable { name, shape, .. } = self.variable(life, is_array).unwrap();
        match self.dice.below(3) {
            _ if shape == Shape::Matrix(ty) => format!("{name}[{}]", self.subscript(2, depth)),
            0 => name,
            1 => format!("(&{name}[{}])", self.subscript(4, depth)),
            _ => format!("({name} + 4 - {})", self.masked(3, depth)),
        }
    }

    /// A run of stores, copies and loads over a fresh record and two that may be one and the same.
    pub fn copy_records(&mut self) -> String {
        if self.dice.one_in(3) {
            let [to, from] = [(); 2].map(|()| self.inner(Life::Block, 1));
            return print("long", &format!("({to} = {from}).l"));
        }
        let [start, first, second] = [(); 3].map(|()| self.record(Life::Block, 0));
        let alias = if self.dice.one_in(3) { "(*(&s))" } else { "s" };
        let wholes = [first, second, "s".to_owned(), alias.to_owned()];
        let parts = [".n", self.dice.pick(&[".c", ".v[1]", ".in.l"])];
        let run = self.dice.copying_run(&wholes, &parts, "=");
        format!("{{ struct §node s = {start}; long sum = 0;\n{run}\n{} }}", print("long", "sum"))
    }

    /// A loop that steps a pointer through an array.
    pub fn walk(&mut self) -> String {
        let ty = self.dice.pick(&self.elements);
        let array = self.variable(Life::Block, |shape| shape == Shape::Array(ty)).unwrap().name;
        let value = self.pure(|this| this.number_for(ty, 2));
        let head = self.dice.pick(&["q = A; q < A + 8; q++", "q = &A[7]; q - A > 1; q -= 2"]);
        format!("for ({ty} *{}) *q = {value} + (q - {array});", head.replace('A', &array))
    }

    /// Assigns a pointer through a pointer to it, which moves it out of its JVM locals.
    pub fn assign_indirectly(&mut self) -> Option<String> {
        let is_pointer = |shape| matches!(shape, Shape::Pointer(_) | Shape::Slice(_) | Shape::Link);
        let Variable { name, shape, life } = self.variable(Life::Function, is_pointer)?;
        let value = self.pure(|this| this.value(shape, life, 1));
        Some(format!("{{ {} = &{name}; *h = {value}; }}", declarator(shape, "*h")))
    }

    pub fn assign_pointer_or_record(&mut self, depth: usize) -> Option<String> {
        if self.features.records && self.dice.one_in(2) {
            let (field, shape) = self.dice.pick(&[
                ("", Shape::Record),
                (".next", Shape::Link),
                (".p", Shape::Pointer("int")),
            ]);
            let target = |this: &mut Self| this.record(Life::Block, depth) + field;
            return Some(
                self.assignment(target, "", |this| this.value(shape, Life::Program, depth)),
            );
        }
        let is_pointer = |shape| matches!(shape, Shape::Pointer(_) | Shape::Slice(_) | Shape::Link);
        // Two blocks have different lives, so their pointers keep the targets that they start with.
        let Variable { name, shape, life } = self.variable(Life::Function, is_pointer)?;
        Some(self.assignment(|_| name, "", |this| this.value(shape, life, depth)))
    }
}
