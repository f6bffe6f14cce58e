//! Generates C programs. This file has the declarations.
//!
//! They are well defined by construction: every variable has a value, subscripts are masked,
//! divisors are neither 0 nor -1, and no pointer outlives its target. Loops are counted, and calls
//! and backward jumps burn `fuel`, so they end.

mod expressions;
mod extras;
mod places;
mod statements;

use crate::dice::Dice;
use crate::program::LAST_LINE;

type Basic = &'static str;
/// A type that is repeated is likelier.
#[rustfmt::skip]
const INTEGERS: [Basic; 14] = [
    "int", "int", "int", "int", "long", "long", "char", "short", "bool",
    "unsigned", "unsigned", "unsigned long", "unsigned char", "unsigned short",
];
const REALS: [Basic; 2] = ["double", "float"];

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Number(Basic),
    /// Of 8 elements.
    Array(Basic),
    /// Of 2 rows of 4.
    Matrix(Basic),
    Pointer(Basic),
    /// A pointer into an array that has at least 4 elements left.
    Slice(Basic),
    Record,
    /// An array of 2.
    Records,
    /// A pointer to a record.
    Link,
    /// A long array of records of numbers, of which 8 are used.
    Inners,
}

/// How long a variable lasts; for a pointer, how long its target must.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Life {
    Block,
    Function,
    Program,
}

#[derive(Clone)]
struct Variable {
    name: String,
    shape: Shape,
    life: Life,
}

#[derive(Clone)]
struct Function {
    name: String,
    parameters: Vec<Shape>,
    result: Option<Shape>,
}

/// Each program uses only some features, which makes each one's shapes more frequent where it is.
struct Features {
    reals: bool,
    pointers: bool,
    records: bool,
    extras: bool,
    nested_effects: bool,
    faults: bool,
}

struct Generator<'d> {
    dice: &'d Dice,
    features: Features,
    /// The element types of which there is a global array.
    elements: Vec<Basic>,
    variables: Vec<Variable>,
    functions: Vec<Function>,
    names: usize,
    /// How many side effects have been generated.
    effects: usize,
    effects_allowed: bool,
    body: statements::Body,
}

pub const HEADERS: &str =
    "#include <stdarg.h>\n#include <stdbool.h>\n#include <stdio.h>\n#include <stdlib.h>\n";

const PRELUDE: &str = r#"int §fuel = 40;
int §whole(double x) { return x > -1e9 && x < 1e9 ? x : 7; }
void §show(double x) { if (x != x) printf("nan\n"); else printf("%.17g\n", x); }
"#;

const RECORDS: &str = "struct §inner { short s; long l; float f; };
struct §node { char c; int n; double d; int v[4]; struct §inner in; struct §node *next; int *p; };
int §anchor = 3;
struct §node §root = {1, 2, 0.5, {4, 5}, {6, 7, 1.5f}, &§root, &§anchor};
struct §node *§fresh(struct §node from) {
  struct §node *made = malloc(sizeof(struct §node));
  *made = from;
  return made;
}
";

pub fn generate(dice: &Dice, faults: bool) -> String {
    let features = Features {
        reals: !dice.one_in(3),
        pointers: dice.one_in(2),
        records: dice.one_in(2),
        extras: dice.one_in(2),
        nested_effects: !dice.one_in(4),
        faults,
    };
    let mut generator = Generator {
        dice,
        features,
        elements: vec!["int"],
        variables: Vec::new(),
        functions: Vec::new(),
        names: 0,
        effects: 0,
        effects_allowed: true,
        body: statements::Body::default(),
    };
    let mut text = format!("⟪{HEADERS}⟫{PRELUDE}{}", generator.globals());
    for _ in 0..=dice.below(3) {
        text += &generator.function();
    }
    text + &generator.main()
}

fn declarator(shape: Shape, name: &str) -> String {
    match shape {
        Shape::Number(ty) => format!("{ty} {name}"),
        Shape::Array(ty) => format!("{ty} {name}[8]"),
        Shape::Matrix(ty) => format!("{ty} {name}[2][4]"),
        Shape::Pointer(ty) | Shape::Slice(ty) => format!("{ty} *{name}"),
        Shape::Record => format!("struct §node {name}"),
        Shape::Records => format!("struct §node {name}[2]"),
        Shape::Link => format!("struct §node *{name}"),
        Shape::Inners => format!("struct §inner {name}[500]"),
    }
}

impl Generator<'_> {
    fn basic(&self) -> Basic {
        let is_real = self.features.reals && self.dice.one_in(3);
        self.dice.pick(if is_real { &REALS } else { &INTEGERS })
    }

    fn shape(&self) -> Shape {
        let element = self.dice.pick(&self.elements);
        match self.dice.below(14) {
            0 => Shape::Array(element),
            1 => Shape::Matrix(element),
            2 | 3 if self.features.pointers => Shape::Pointer(self.basic()),
            4 if self.features.pointers => Shape::Slice(element),
            5 if self.features.records => self.dice.pick(&[Shape::Record, Shape::Records]),
            6 if self.features.records => Shape::Link,
            7 if self.features.records => Shape::Inners,
            _ => Shape::Number(self.basic()),
        }
    }

    fn name(&mut self, start: &str) -> String {
        self.names += 1;
        format!("{start}{}", self.names)
    }

    fn globals(&mut self) -> String {
        self.elements.push(self.basic());
        let mut text = String::from(if self.features.extras { extras::DECLARATIONS } else { "" });
        let mut types = INTEGERS.to_vec();
        types.dedup();
        types.extend(REALS.iter().filter(|_| self.features.reals));
        let mut shapes: Vec<Shape> = types.into_iter().map(Shape::Number).collect();
        shapes.extend(self.elements.iter().flat_map(|&ty| [Shape::Array(ty), Shape::Matrix(ty)]));
        if self.features.records {
            text += RECORDS;
            let name = "§root".to_owned();
            self.variables.push(Variable { name, shape: Shape::Record, life: Life::Program });
        }
        shapes.extend((0..3).map(|_| self.shape()));
        for shape in shapes {
            let name = self.name("§g");
            text += &format!("{} = {};\n", declarator(shape, &name), self.constant_value(shape));
            self.variables.push(Variable { name, shape, life: Life::Program });
        }
        text
    }

    fn constant_value(&self, shape: Shape) -> String {
        let numbers = |most: usize| {
            let list: Vec<String> =
                (0..=self.dice.below(most)).map(|_| self.dice.number().to_string()).collect();
            format!("{{{}}}", list.join(", "))
        };
        let record = || {
            format!("{{7, {}, 2.5, {}, {{1}}, &§root, &§anchor}}", self.dice.number(), numbers(4))
        };
        let global =
            |shape| &self.variables.iter().find(|variable| variable.shape == shape).unwrap().name;
        match shape {
            Shape::Number(_) => self.dice.number().to_string(),
            Shape::Array(_) if self.dice.one_in(4) => {
                format!("{{9, [{}] = {}, 1}}", self.dice.below(7), self.dice.number())
            }
            Shape::Array(_) => numbers(8),
            Shape::Matrix(_) => format!("{{{}, {}}}", numbers(4), numbers(4)),
            Shape::Pointer(ty) => format!("&{}", global(Shape::Number(ty))),
            Shape::Slice(ty) => format!("{} + {}", global(Shape::Array(ty)), self.dice.below(5)),
            Shape::Record => record(),
            Shape::Records => format!("{{{}, {}}}", record(), record()),
            Shape::Link => "&§root".to_owned(),
            Shape::Inners => format!("{{{}, {}}}", numbers(3), numbers(3)),
        }
    }

    fn local(&mut self, life: Life) -> String {
        let (shape, name) = (self.shape(), self.name("v"));
        let is_static = self.dice.one_in(12);
        let value = match shape {
            Shape::Array(_) | Shape::Matrix(_) | Shape::Records | Shape::Inners => {
                self.constant_value(shape)
            }
            _ if is_static || self.dice.one_in(3) => self.constant_value(shape),
            _ => self.value(shape, life, 2),
        };
        let storage = if is_static { "static " } else { "" };
        // A long local array is reused from call to call.
        let declared = declarator(shape, &name).replace("[8]", self.dice.pick(&["[8]", "[600]"]));
        let text = format!("{storage}{declared} = {value};\n");
        self.variables.push(Variable {
            name,
            shape,
            life: if is_static { Life::Program } else { life },
        });
        text
    }

    fn function(&mut self) -> String {
        let passable = |shape| !matches!(shape, Shape::Array(_) | Shape::Records | Shape::Inners);
        let parameters: Vec<Shape> = (0..self.dice.below(5))
            .map(|_| self.shape())
            .filter(|&shape| passable(shape))
            .collect();
        let result = Some(self.shape())
            .filter(|&shape| passable(shape) && !matches!(shape, Shape::Matrix(_)));
        let name = self.name("§f");
        let outer = self.variables.len();
        let mut list = Vec::new();
        for &shape in &parameters {
            let name = self.name("a");
            list.push(declarator(shape, &name));
            self.variables.push(Variable { name, shape, life: Life::Function });
        }
        let [head, pointer] = [name.clone(), format!("(*{name}_pointer)")].map(|name| {
            let head = format!("{name}({})", list.join(", "));
            result.map_or(format!("void {head}"), |shape| declarator(shape, &head))
        });
        let ahead = self.features.extras.then(|| format!("{head};\n{pointer} = {name};\n"));
        let give_up = match result {
            Some(Shape::Record) => "§root".to_owned(),
            result => result.map(|shape| self.constant_value(shape)).unwrap_or_default(),
        };
        self.functions.push(Function { name, parameters, result });
        let body = self.function_body(Some(result));
        self.variables.truncate(outer);
        ahead.unwrap_or_default()
            + &format!("{head} {{\nif (--§fuel < 0) return {give_up};\n{body}}}\n")
    }

    fn main(&mut self) -> String {
        let globals = self.variables.clone();
        let mut text = self.function_body(None);
        for function in self.functions.clone() {
            text += &format!("‹§fuel = 10; {};\n›", self.call(&function, 1));
        }
        for variable in &globals {
            text += &self.dump(variable);
        }
        format!("int §main(void) {{\n{text}printf(\"{LAST_LINE}\\n\");\nreturn 0;\n}}\n")
    }

    /// Prints what a variable holds.
    fn dump(&self, Variable { name, shape, .. }: &Variable) -> String {
        let record = |of: String| {
            let sum = format!("{of}.c + {of}.n * 3 + {of}.v[0] - {of}.v[3] + {of}.in.l + *{of}.p");
            print("long", &sum) + &print("double", &format!("{of}.d + {of}.next->in.f"))
        };
        let statements = match *shape {
            Shape::Number(ty) => print(ty, name),
            Shape::Pointer(ty) | Shape::Slice(ty) => print(ty, &format!("*{name}")),
            Shape::Array(ty) => {
                format!("for (int k = 0; k < 8; k++) {}", print(ty, &format!("{name}[k]")))
            }
            Shape::Matrix(ty) => {
                format!(
                    "for (int k = 0; k < 8; k++) {}",
                    print(ty, &format!("{name}[k / 4][k % 4]"))
                )
            }
            Shape::Record => record(name.clone()),
            Shape::Records => record(format!("{name}[1]")),
            Shape::Link => record(format!("(*{name})")),
            Shape::Inners => {
                let sum = print("long", &format!("{name}[k].s * 3 + {name}[k].l"));
                format!("for (int k = 0; k < 8; k++) {{ {sum} §show({name}[k].f); }}")
            }
        };
        format!("‹{statements}\n›")
    }
}

fn print(ty: Basic, value: &str) -> String {
    if REALS.contains(&ty) {
        format!("§show({value});")
    } else {
        format!("printf(\"%ld\\n\", (long) ({value}));")
    }
}
