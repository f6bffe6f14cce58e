//! Pascal expressions.
//!
//! fpc evaluates operands in any order, so a call stands only beside constants, between the
//! short-circuit operators.

use super::{FIELDS, Generator, Routine, SIZED, Type, Variable};

const RELATIONS: [&str; 6] = ["<", "<=", ">", ">=", "=", "<>"];
const COLOURS: [&str; 4] = ["red", "green", "blue", "grey"];

impl Generator<'_> {
    /// Later variables are likelier, so that locals get their share.
    pub(super) fn variable(&self, fits: impl Fn(Type) -> bool) -> Variable {
        let fitting: Vec<&Variable> =
            self.variables.iter().filter(|variable| fits(variable.ty)).collect();
        let roll = || self.dice.below(fitting.len());
        fitting[roll().max(roll())].clone()
    }

    pub(super) fn place(&self, ty: Type, depth: usize) -> String {
        let less = depth.saturating_sub(1);
        let field = FIELDS.iter().find(|field| field.1 == ty).filter(|_| self.has(Type::Node));
        match (ty, self.dice.below(8)) {
            (_, 0) if let Some((field, _)) = field => {
                format!("{}.{field}", self.place(Type::Node, less))
            }
            (Type::Node, 1..=3) => format!("{}^", self.place(Type::Link, less)),
            (Type::Integer, 1) => {
                format!("{}[{}]", self.place(Type::Vector, less), self.within(-2, 8, depth))
            }
            (Type::Integer, 2) => {
                let (row, column) = (self.within(1, 2, depth), self.within(0, 4, depth));
                format!("{}[{row}, {column}]", self.place(Type::Matrix, less))
            }
            (Type::Real, 1) => {
                format!("{}[{}]", self.place(Type::Tally, less), self.value(Type::Colour, less))
            }
            _ => self.variable(|other| other == ty).name,
        }
    }

    /// One of the `count` integers from `low` on.
    pub(super) fn within(&self, low: i32, count: usize, depth: usize) -> String {
        match self.body.counter(self.dice) {
            Some(counter) if count >= 4 && self.dice.one_in(2) => format!("({low} + {counter})"),
            _ if depth == 0 || self.dice.one_in(3) => {
                format!("({})", low + self.dice.below(count) as i32)
            }
            _ => {
                let count = count + usize::from(self.has_faults && self.dice.one_in(4));
                format!("({low} + abs(int64({}) mod {count}))", self.integer(depth - 1))
            }
        }
    }

    /// An expression without side effects.
    pub(super) fn value(&self, ty: Type, depth: usize) -> String {
        let less = depth.saturating_sub(1);
        match (ty, self.dice.below(4)) {
            (Type::Integer | Type::Sized(_), _) => self.integer(depth),
            (Type::Phrase(_), _) => self.phrase(depth),
            (Type::Bag, _) => self.bag(depth),
            // fpc spoils a copy whose source is its target under another name.
            (Type::Row, 0) => format!("⟦same⟧(copy({}))", self.place(ty, 0)),
            (Type::Step, 0 | 1) => self.dice.pick(&["@whole", "@halved"]).to_owned(),
            (Type::Real, 0) => self.integer(depth),
            (Type::Real, _) => format!("tame({})", self.real(depth)),
            (Type::Boolean, _) => self.condition(depth, false),
            (Type::Char, 0) => format!("chr({})", self.within(65, 26, depth)),
            (Type::Char, 1) => self.dice.pick(&["'A'", "'z'", "succ('0')"]).to_owned(),
            (Type::Colour, 0 | 1) => self.dice.pick(&COLOURS).to_owned(),
            _ => self.place(ty, less),
        }
    }

    pub(super) fn integer(&self, depth: usize) -> String {
        let dice = self.dice;
        let Some(depth) = depth.checked_sub(1) else {
            return match dice.below(6) {
                0 | 1 => self.literal(),
                2 if let Some(counter) = self.body.counter(dice) => counter,
                _ => self.integer_place(0),
            };
        };
        let operand = || self.integer(dice.below(depth + 1));
        let text = match dice.below(20) {
            0..=6 => format!(
                "{} {} {}",
                operand(),
                dice.pick(&["+", "+", "-", "-", "*", "*", "and", "or", "xor"]),
                operand()
            ),
            7 | 8 => {
                format!("{} {} {}", operand(), dice.pick(&["div", "mod"]), self.divisor(depth))
            }
            9 => match (dice.pick(&["-", "not "]), operand()) {
                // fpc gives a test another type if it can tell the outcome, and `not` would show it.
                ("not ", operand) if operand.contains("ord(") => format!("not whole({operand})"),
                (operator, operand) => format!("{operator}{operand}"),
            },
            // Not of any operand: a constant may leave its range, and a `qword` has no `abs`.
            10 if dice.one_in(2) => {
                format!("{}({})", dice.pick(&["abs", "succ", "pred"]), self.integer_place(depth))
            }
            10 => format!("sqr({})", operand()),
            11 => format!(
                "ord({})",
                self.value(dice.pick(&[Type::Boolean, Type::Char, Type::Colour]), depth)
            ),
            12 => {
                format!("{}(tame({}))", dice.pick(&["trunc", "round"]), self.real(depth))
            }
            13 => {
                let shift = dice.pick(&["shl", "shr"]);
                let shifted =
                    if dice.one_in(4) { self.literal() } else { self.integer_place(depth) };
                format!("{shifted} {shift} {}", self.within(0, 32, depth))
            }
            14..=16 if let Some(text) = self.extra_integer(depth) => text,
            _ => self.integer_place(depth),
        };
        let cast = match dice.below(12) {
            0 | 1 => "longint",
            2 => dice.pick(&SIZED),
            _ => "",
        };
        format!("«{cast}({text})»")
    }

    /// A large one is hidden in a call, since a constant expression that overflows is an error.
    fn literal(&self) -> String {
        let number = self.dice.number();
        match number {
            200.. => format!("whole({number})"),
            _ if self.dice.one_in(8) => format!("{}({number})", self.dice.pick(&SIZED)),
            _ => number.to_string(),
        }
    }

    fn integer_place(&self, depth: usize) -> String {
        let sized = Type::Sized(self.dice.pick(&SIZED));
        self.place(
            if self.has(sized) && self.dice.one_in(2) { sized } else { Type::Integer },
            depth,
        )
    }

    fn divisor(&self, depth: usize) -> String {
        match self.dice.below(3) {
            _ if self.has_faults && self.dice.one_in(4) => self.place(Type::Integer, depth),
            0 => self.within(-9, 8, depth),
            _ => self.within(1, 16, depth),
        }
    }

    fn real(&self, depth: usize) -> String {
        let dice = self.dice;
        let Some(depth) = depth.checked_sub(1) else {
            let literal = dice.pick(&["0.5", "0.1", "1.0", "2.675", "1e-3", "1234.5"]);
            return if dice.one_in(3) {
                format!("fraction({literal})")
            } else {
                self.place(Type::Real, 0)
            };
        };
        let real = || self.real(dice.below(depth + 1));
        let number = || if dice.one_in(3) { self.integer(depth) } else { real() };
        let text = match dice.below(8) {
            0 | 1 => format!("{} {} {}", real(), dice.pick(&["+", "-", "*"]), number()),
            2 => format!("{} {} {}", number(), dice.pick(&["+", "-", "*"]), real()),
            3 => format!("{} / (abs({}) + 1)", number(), real()),
            4 => {
                format!("whole({}) / {}", self.integer(depth), self.within(1, 16, depth))
            }
            5 => format!("sqrt(abs({}))", real()),
            6 => format!("-{}", real()),
            _ => self.place(Type::Real, depth),
        };
        format!("⟦fraction⟧({text})")
    }

    pub(super) fn condition(&self, depth: usize, may_call: bool) -> String {
        let dice = self.dice;
        let less = depth.saturating_sub(1);
        let part = || self.condition(less, may_call);
        let relation = dice.pick(&RELATIONS);
        let text = match dice.below(14) {
            0..=3 if depth > 0 => format!("{} {} {}", part(), dice.pick(&["and", "or"]), part()),
            4 if depth > 0 => format!("not {}", part()),
            5 | 6 if may_call && let Some(call) = self.call_giving(Type::Integer) => {
                format!("{call} {relation} {}", dice.below(8))
            }
            7 if may_call && let Some(call) = self.call_giving(Type::Boolean) => call,
            8 => self.place(Type::Boolean, less),
            9 if depth > 0 => format!("odd({})", self.integer(less)),
            10 if depth > 0 => match self.ty() {
                Type::Link => {
                    format!("{} = {}", self.place(Type::Link, less), self.place(Type::Link, less))
                }
                Type::Bag => {
                    let relation = dice.pick(&["=", "<>", "<=", ">="]);
                    format!("{} {relation} {}", self.place(Type::Bag, 0), self.bag(less))
                }
                ty if ty.is_simple() => {
                    format!("{} {relation} {}", self.value(ty, less), self.value(ty, less))
                }
                _ => format!("{} {relation} {}", self.real(less), self.integer(less)),
            },
            11 if self.has(Type::Bag) => {
                format!("{} in {}", self.within(-2, 46, less), self.bag(less))
            }
            _ => format!("{} {relation} {}", self.integer(less), self.integer(less)),
        };
        format!("({text})")
    }

    pub(super) fn call_giving(&self, ty: Type) -> Option<String> {
        let fitting: Vec<&Routine> =
            self.routines.iter().filter(|routine| routine.result == Some(ty)).collect();
        (!fitting.is_empty()).then(|| self.call(self.dice.pick(&fitting)))
    }

    pub(super) fn call(&self, routine: &Routine) -> String {
        let argument = |&(ty, is_var)| if is_var { self.place(ty, 1) } else { self.value(ty, 2) };
        let arguments: Vec<String> = routine.parameters.iter().map(argument).collect();
        format!("{}({})", routine.name, arguments.join(", "))
    }
}
