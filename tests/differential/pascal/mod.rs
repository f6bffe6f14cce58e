//! Generates Pascal programs. This file has the declarations.
//!
//! They are well defined by construction: each routine gives its variables values before anything
//! else, subscripts are reduced to their bounds, reals stay small, and no pointer is nil. Loops are
//! counted, and calls and backward jumps burn `fuel`, so they end.

mod expressions;
mod extras;
mod statements;

use crate::dice::Dice;
use crate::program::LAST_LINE;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    /// One of `SIZED`.
    Sized(&'static str),
    Real,
    Boolean,
    Char,
    Colour,
    /// A string, of this type.
    Phrase(&'static str),
    /// A set.
    Bag,
    /// A dynamic array of at least 4 integers.
    Row,
    /// A function of an integer.
    Step,
    /// A record whose variants are an integer and its bytes.
    Cell,
    Vector,
    Matrix,
    Tally,
    Node,
    Link,
}

const SIZED: [&str; 6] = ["byte", "shortint", "word", "smallint", "cardinal", "int64"];
const PHRASES: [Type; 2] = [Type::Phrase("string"), Type::Phrase("brief")];

impl Type {
    fn name(self) -> &'static str {
        match self {
            Type::Sized(name) | Type::Phrase(name) => name,
            Type::Integer => "integer",
            Type::Real => "real",
            Type::Boolean => "boolean",
            Type::Char => "char",
            Type::Colour => "colour",
            Type::Bag => "bag",
            Type::Row => "row",
            Type::Step => "step",
            Type::Cell => "cell",
            Type::Vector => "vector",
            Type::Matrix => "matrix",
            Type::Tally => "tally",
            Type::Node => "node",
            Type::Link => "link",
        }
    }

    /// Whether it can be written and ordered.
    fn is_simple(self) -> bool {
        use Type::*;
        matches!(self, Integer | Sized(_) | Real | Boolean | Char | Colour | Phrase(_))
    }
}

const FIELDS: [(&str, Type); 6] = [
    ("n", Type::Integer),
    ("d", Type::Real),
    ("b", Type::Boolean),
    ("c", Type::Char),
    ("v", Type::Vector),
    ("next", Type::Link),
];

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
}

#[derive(Clone)]
struct Routine {
    name: String,
    /// With whether each is a `var` parameter.
    parameters: Vec<(Type, bool)>,
    result: Option<Type>,
}

struct Generator<'d> {
    dice: &'d Dice,
    types: Vec<Type>,
    has_faults: bool,
    variables: Vec<Variable>,
    routines: Vec<Routine>,
    /// The results of the functions that enclose this point.
    results: Vec<Variable>,
    names: usize,
    body: statements::Body,
}

const TYPES: &str = "type colour = (red, green, blue, grey);
  vector = array [-2..5] of integer;
  matrix = array [1..2, 0..3] of integer;
  tally = array [colour] of real;
  brief = string[6];
  bag = set of 0..40;
  row = array of integer;
  step = function (x: longint): longint;
  cell = record case boolean of true: (n: longint); false: (b: array [0..3] of byte) end;
  link = ^node;
  node = record n: integer; d: real; b: boolean; c: char; v: vector; next: link end;
var fuel, sum: integer; othervector: vector; othernode: node; root, spare: link;
";

/// `fraction` makes a double of a literal, which fpc would keep in extended precision.
pub const HELPERS: &str = "function whole(x: longint): longint; begin whole := x end;
function halved(x: longint): longint; begin halved := x div 2 end;
function fraction(x: real): real; begin fraction := x end;
function truth(x: boolean): boolean; begin truth := x end;
function tame(x: real): real;
begin if abs(x) > 1e6 then tame := 0.75 else if abs(x) < fraction(1e-6) then tame := 0 else tame := x end;
";

/// These lead fpc round two faults of its own.
const DETOURS: &str = "function same(x: row): row; begin same := x end;
function apply(f: step; x: longint): longint; begin apply := f(x) end;
";

pub fn generate(dice: &Dice, has_faults: bool) -> String {
    use Type::*;
    let mut types = vec![Integer, Real, Boolean, Char, Colour, Vector, Matrix, Tally];
    // Each program uses only some groups, which makes each one's shapes more frequent where it is.
    for group in [&[Node, Link][..], &SIZED.map(Sized), &PHRASES, &[Bag], &[Row, Step, Cell]] {
        if dice.one_in(2) {
            types.extend(group);
        }
    }
    let mut generator = Generator {
        dice,
        types,
        has_faults,
        variables: Vec::new(),
        routines: Vec::new(),
        results: Vec::new(),
        names: 0,
        body: statements::Body::default(),
    };
    generator.program()
}

impl Generator<'_> {
    fn has(&self, ty: Type) -> bool {
        self.types.contains(&ty)
    }

    fn ty(&self) -> Type {
        if self.dice.one_in(2) { Type::Integer } else { self.dice.pick(&self.types) }
    }

    fn name(&mut self, start: &str) -> String {
        self.names += 1;
        format!("{start}{}", self.names)
    }

    fn program(&mut self) -> String {
        let labels = self.labels();
        let (declarations, start) = self.declare(&self.types.clone());
        let routines: String = (0..=self.dice.below(2)).map(|_| self.routine(2)).collect();
        let mut body = self.body(labels, false);
        for routine in self.routines.clone() {
            body += &format!("‹fuel := 10; {};\n›", self.call_statement(&routine));
        }
        body.extend(self.variables.iter().map(dump));
        let mut root = initial("othervector", Type::Vector, 3);
        if self.has(Type::Node) {
            root += &format!("new(root); {} othernode := root^;", initial("root^", Type::Node, 2));
        }
        format!(
            "⟪program random;\n⟫{}{TYPES}{declarations}⟪{HELPERS}⟫⟦{DETOURS}⟧{routines}\
             begin\nfuel := 40; {root}\n{start}{body}writeln('{LAST_LINE}')\nend⟪.⟫⟦;⟧\n",
            label_part(labels)
        )
    }

    fn labels(&self) -> usize {
        if self.dice.one_in(3) { 1 + self.dice.below(3) } else { 0 }
    }

    /// The declarations of a variable of each type, and the statements that give them values.
    fn declare(&mut self, types: &[Type]) -> (String, String) {
        let mut declarations = "var i0, i1, i2, w0, w1, w2: integer;\n".to_owned();
        let mut start = "w0 := 0; w1 := 0; w2 := 0;\n".to_owned();
        for &ty in types {
            let name = self.name("v");
            declarations += &format!("  {name}: {};\n", ty.name());
            start += &(initial(&name, ty, self.dice.below(50)) + "\n");
            self.variables.push(Variable { name, ty });
        }
        (declarations, start)
    }

    fn routine(&mut self, nesting: usize) -> String {
        let (name, result) = (self.name("f"), self.dice.one_in(2).then(|| self.ty()));
        let parameters: Vec<(Type, bool)> =
            (0..=self.dice.below(3)).map(|_| (self.ty(), self.dice.one_in(2))).collect();
        let outer = (self.variables.len(), self.routines.len() + 1, self.results.len());
        let mut list = Vec::new();
        for &(ty, is_var) in &parameters {
            let name = self.name("a");
            list.push(format!("{}{name}: {}", if is_var { "var " } else { "" }, ty.name()));
            self.variables.push(Variable { name, ty });
        }
        self.routines.push(Routine { name: name.clone(), parameters, result });
        self.results.extend(result.map(|ty| Variable { name: name.clone(), ty }));

        let labels = self.labels();
        let types: Vec<Type> = (0..self.dice.below(4)).map(|_| self.ty()).collect();
        let (declarations, mut start) = self.declare(&types);
        let inner: String =
            (0..self.dice.below(nesting + 1)).map(|_| self.routine(nesting - 1)).collect();
        let mut body = self.body(labels, true);
        body.extend(self.variables[outer.0..].iter().filter(|_| self.dice.one_in(2)).map(dump));
        let head = match result {
            Some(ty) => {
                start += &format!("{name} := {};\n", self.variable(|other| other == ty).name);
                format!("function {name}({}): {}", list.join("; "), ty.name())
            }
            None => format!("procedure {name}({})", list.join("; ")),
        };
        self.variables.truncate(outer.0);
        self.routines.truncate(outer.1);
        self.results.truncate(outer.2);
        format!(
            "{head};\n{}{declarations}{inner}begin\n{start}dec(fuel); if fuel < 0 then exit;\n{body}end;\n",
            label_part(labels)
        )
    }
}

fn label_part(labels: usize) -> String {
    let numbers: Vec<String> = (1..=labels).map(|label| label.to_string()).collect();
    if labels == 0 { String::new() } else { format!("label {};\n", numbers.join(", ")) }
}

fn initial(place: &str, ty: Type, number: usize) -> String {
    match ty {
        Type::Integer | Type::Sized(_) => format!("{place} := {number};"),
        Type::Phrase(_) => format!("{place} := 'a{number}b';"),
        Type::Bag => format!("{place} := [3, 20..{}];", number % 41),
        Type::Row => format!("setlength({place}, 4); {place}[2] := {number};"),
        Type::Step => format!("{place} := @halved;"),
        Type::Cell => format!("{place}.n := -{number};"),
        Type::Real => format!("{place} := {number}.25;"),
        Type::Boolean => format!("{place} := odd({number});"),
        Type::Char => format!("{place} := chr(65 + {number});"),
        Type::Colour => format!("{place} := blue;"),
        Type::Link => format!("{place} := root;"),
        Type::Vector => format!("for i0 := -2 to 5 do {place}[i0] := i0 * {number};"),
        Type::Matrix => {
            format!("for i0 := 1 to 2 do for i1 := 0 to 3 do {place}[i0, i1] := i0 - i1;")
        }
        Type::Tally => {
            ["red", "green", "blue", "grey"].map(|at| format!("{place}[{at}] := 1.5;")).concat()
        }
        Type::Node => {
            FIELDS.map(|(field, ty)| initial(&format!("{place}.{field}"), ty, number)).concat()
        }
    }
}

/// Prints what a variable holds.
fn dump(Variable { name, ty }: &Variable) -> String {
    let node = |of: String| {
        format!("writeln({of}.n, {of}.d, {of}.b, {of}.c, {of}.v[1]:12, {of}.next^.n:12)")
    };
    let statement = match ty {
        Type::Vector => format!("for i0 := -2 to 5 do writeln({name}[i0])"),
        Type::Matrix => format!("for i0 := 0 to 3 do writeln({name}[1, i0], {name}[2][i0]:12)"),
        Type::Tally => {
            format!("writeln({name}[red], {name}[green]:12, {name}[blue]:12:3, {name}[grey]:0:1)")
        }
        Type::Bag => format!("for i0 := 0 to 40 do if i0 in {name} then writeln(i0)"),
        Type::Row => format!("for i0 := 0 to high({name}) do writeln({name}[i0])"),
        Type::Step => format!("writeln({name}(9))"),
        Type::Cell => format!("writeln({name}.n)"),
        Type::Node => node(name.clone()),
        Type::Link => node(format!("{name}^")),
        _ => format!("writeln({name})"),
    };
    format!("‹{statement};\n›")
}
