//! Generated programs, each written in C and in Java with the same statements.

use std::path::Path;

use fastrand::Rng;

use crate::tools::{Outcome, Pair};

/// With this many functions, the program has about 140,000 lines and 3 MB.
pub const FUNCTIONS: usize = 2000;

const LINES_PER_FUNCTION: usize = 59;
const VARIABLES: [&str; 6] = ["a", "b", "c", "x", "y", "z"];
const COUNTERS: [&str; 2] = ["i", "j"];

/// Functions of arithmetic, nested conditions, loops and array accesses, and a `main` that prints
/// a checksum of their results.
pub fn program(scratch: &Path, name: &str, functions: usize) -> Outcome<Pair> {
    let mut generator = Generator { random: Rng::with_seed(1), lines: Vec::new(), loops: 0 };
    let mut parts: Vec<String> = (0..functions).map(|number| generator.function(number)).collect();
    // In batches, since javac refuses a long method.
    let numbers: Vec<usize> = (0..functions).collect();
    let mut main = String::from("    int sum = 0;\n");
    for (batch, numbers) in numbers.chunks(200).enumerate() {
        let calls: String =
            numbers.iter().map(|n| format!("    sum += f{n}(sum, {n}, 7);\n")).collect();
        parts.push(format!("int batch{batch}(int sum) {{\n{calls}    return sum;\n}}\n"));
        main += &format!("    sum = batch{batch}(sum);\n");
    }
    write(scratch, name, &parts, &main, "sum")
}

/// One function of over 8,000 bytes, nearly all of whose time goes to a small loop.
pub fn hot_loop_in_a_huge_function(scratch: &Path) -> Outcome<Pair> {
    let cold: String =
        (0..600).map(|n| format!("    x = x * 31 + table[(x + {n}) & 63];\n")).collect();
    let hot = "    for (int i = 0; i < 200000000; i++) {\n        table[i & 63] += x ^ i;\n    }\n";
    let function = format!("int work(int x) {{\n{cold}{hot}    return x + table[5];\n}}\n");
    write(scratch, "huge", &[function], "", "work(1)")
}

/// Writes both versions of a program that runs `main` and then prints `result`.
pub fn write(
    scratch: &Path,
    name: &str,
    functions: &[String],
    main: &str,
    result: &str,
) -> Outcome<Pair> {
    let c = format!(
        "int printf(const char *, ...);\nint table[64];\n{}int main() {{\n{main}    printf(\"%d\\n\", {result});\n    return 0;\n}}\n",
        functions.concat(),
    );
    let methods: String = functions.iter().map(|function| format!("static {function}")).collect();
    let java = format!(
        "public class Main {{\nstatic int[] table = new int[64];\n{methods}\
         public static void main(String[] args) {{\n{main}    System.out.println({result});\n}}\n}}\n",
    );
    Pair::write(scratch, name, "c", &c, &java)
}

struct Generator {
    random: Rng,
    lines: Vec<String>,
    /// How many loops enclose the current statement.
    loops: usize,
}

impl Generator {
    fn function(&mut self, number: usize) -> String {
        self.lines = vec![format!("int f{number}(int a, int b, int c) {{")];
        for declaration in ["int x = a + b;", "int y = b - c;", "int z = a ^ c;"] {
            self.line(1, declaration);
        }
        while self.lines.len() < LINES_PER_FUNCTION {
            self.statement(1);
        }
        self.line(1, "return a + b + c + x + y + z;");
        self.line(0, "}\n");
        self.lines.join("\n")
    }

    fn line(&mut self, depth: usize, text: &str) {
        self.lines.push(format!("{}{text}", "  ".repeat(depth)));
    }

    fn statement(&mut self, depth: usize) {
        match self.random.u8(0..10) {
            0..=2 if depth < 4 => {
                let condition = self.condition(2);
                self.block(depth, &format!("if ({condition}) {{"));
                if self.random.bool() {
                    self.block(depth, "} else {");
                }
                self.line(depth, "}");
            }
            3 if depth < 4 && self.loops < COUNTERS.len() => {
                let (counter, limit) = (COUNTERS[self.loops], self.random.u8(2..20));
                self.loops += 1;
                self.block(
                    depth,
                    &format!("for (int {counter} = 0; {counter} < {limit}; {counter}++) {{"),
                );
                self.loops -= 1;
                self.line(depth, "}");
            }
            4 | 5 => {
                let assignment = format!("{} = {};", self.element(), self.expression(1));
                self.line(depth, &assignment);
            }
            // The new value depends on the old, so that no assignment is dead code.
            _ => {
                let variable = VARIABLES[self.random.usize(..VARIABLES.len())];
                let assignment = format!(
                    "{variable} = {variable} {} {};",
                    self.pick(&["+", "-"]),
                    self.expression(1)
                );
                self.line(depth, &assignment);
            }
        }
    }

    fn block(&mut self, depth: usize, opening: &str) {
        self.line(depth, opening);
        for _ in 0..self.random.u8(1..4) {
            self.statement(depth + 1);
        }
    }

    fn condition(&mut self, depth: usize) -> String {
        if depth > 0 && self.random.u8(0..3) == 0 {
            return format!(
                "({} {} {})",
                self.condition(depth - 1),
                self.pick(&["&&", "||"]),
                self.condition(depth - 1)
            );
        }
        format!(
            "{} {} {}",
            self.variable(),
            self.pick(&["<", "<=", ">", ">=", "==", "!="]),
            self.expression(0)
        )
    }

    fn expression(&mut self, depth: usize) -> String {
        match self.random.u8(0..8) {
            0..=3 if depth > 0 => format!(
                "{} {} {}",
                self.variable(),
                self.pick(&["+", "-", "*"]),
                self.expression(depth - 1)
            ),
            4 if depth > 0 => {
                format!("{} {} {}", self.variable(), self.pick(&["/", "%"]), self.random.u8(2..100))
            }
            0..=2 => self.variable().to_owned(),
            5 => self.element(),
            _ => self.random.u16(1..300).to_string(),
        }
    }

    fn element(&mut self) -> String {
        match self.loops {
            0 => format!("table[{} & 63]", self.variable()),
            loops => format!("table[{}]", self.pick(&COUNTERS[..loops])),
        }
    }

    fn variable(&mut self) -> &'static str {
        self.pick(&VARIABLES)
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }
}
