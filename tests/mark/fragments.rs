//! Random exercises: a few statements over five integers, and sometimes an array and a real.

use fastrand::Rng;

pub const INTEGERS: [&str; 5] = ["a", "b", "c", "x", "y"];

pub struct Fragment {
    pub source: String,
    /// Whether it has only the integers, so that its stack code can be read without it.
    pub is_plain: bool,
}

struct Generator<'r> {
    random: &'r mut Rng,
    is_plain: bool,
}

impl Fragment {
    pub fn random(random: &mut Rng) -> Fragment {
        let is_plain = random.bool();
        let mut generator = Generator { random, is_plain };
        let more = if is_plain { "" } else { "int v[8]; double r;" };
        let statements = generator.statements(2);
        Fragment { source: format!("int {}; {more}\n{statements}", INTEGERS.join(", ")), is_plain }
    }

    pub fn variables(&self) -> Vec<&'static str> {
        INTEGERS.into_iter().chain(["v", "r"].into_iter().filter(|_| !self.is_plain)).collect()
    }

    /// Starting values, mostly small.
    pub fn input(&self, random: &mut Rng) -> String {
        let mut value = || {
            if random.u8(..4) == 0 { random.i32(-200..200) } else { random.i32(0..6) }.to_string()
        };
        let mut setting = |name| {
            format!(
                "{name}={}",
                Vec::from_iter((0..if name == "v" { 8 } else { 1 }).map(|_| value())).join(",")
            )
        };
        self.variables().into_iter().map(&mut setting).collect::<Vec<_>>().join(" ")
    }
}

impl Generator<'_> {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn statements(&mut self, depth: u32) -> String {
        (0..self.random.u32(1..=2)).map(|_| self.statement(depth)).collect::<Vec<_>>().join("\n")
    }

    fn statement(&mut self, depth: u32) -> String {
        let variable = self.pick(&INTEGERS);
        match self.random.u8(if depth == 0 { 5 } else { 0 }..9) {
            0 | 1 => format!("if ({}) {{ {} }}", self.condition(2), self.statements(depth - 1)),
            2 => format!(
                "if ({}) {{ {} }} else {{ {} }}",
                self.condition(1),
                self.statements(depth - 1),
                self.statement(0)
            ),
            3 => format!(
                "while ({variable} < {}) {{ {} {variable} = {variable} + 1; }}",
                self.expression(0),
                self.statement(depth - 1)
            ),
            4 => format!(
                "for ({variable} = 0; {variable} < 4 && {}; {variable}++) {}",
                self.condition(0),
                self.statement(0)
            ),
            5 if !self.is_plain => format!("v[{}] = {};", self.pick(&INTEGERS), self.expression(1)),
            6 if !self.is_plain => format!("r = r * 0.5 + {};", self.expression(1)),
            _ => format!("{variable} = {};", self.expression(2)),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.random.u8(if depth == 0 { 3 } else { 0 }..6) {
            0 | 1 => format!(
                "({} {} {})",
                self.condition(depth - 1),
                self.pick(&["&&", "||"]),
                self.condition(depth - 1)
            ),
            2 => format!("!({})", self.condition(depth - 1)),
            _ => {
                let relation = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
                format!("{} {relation} {}", self.expression(1), self.expression(0))
            }
        }
    }

    fn expression(&mut self, depth: u32) -> String {
        match self.random.u8(if depth == 0 { 5 } else { 0 }..12) {
            0..4 => {
                let operator = self.pick(&["+", "+", "-", "-", "*", "*", "/", "%"]);
                format!(
                    "({} {operator} {})",
                    self.expression(depth - 1),
                    self.expression(depth - 1)
                )
            }
            4 if !self.is_plain => format!("v[{}]", self.pick(&INTEGERS)),
            5 | 6 => self.pick(&["1", "2", "3", "5", "10", "100", "73419"]).to_owned(),
            _ => self.pick(&INTEGERS).to_owned(),
        }
    }
}
