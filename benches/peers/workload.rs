//! Generated programs. Each is written in C and in Java with the same statements, or in Pascal.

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
    let mut parts = Generator::functions(Spelling::C, functions);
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

/// Functions with the same statements in Pascal, and a main program that prints a checksum.
pub fn pascal_program(functions: usize) -> String {
    let calls: String =
        (0..functions).map(|n| format!("  sum := sum + f{n}(sum, {n}, 7);\n")).collect();
    format!(
        "program large;\nvar table: array[0..63] of longint;\n  sum: longint;\n{}\
         begin\n  sum := 0;\n{calls}  writeln(sum)\nend.\n",
        Generator::functions(Spelling::Pascal, functions).concat(),
    )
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

#[derive(Clone, Copy)]
enum Spelling {
    C,
    Pascal,
}

struct Generator {
    spelling: Spelling,
    random: Rng,
    lines: Vec<String>,
    /// How many loops enclose the current statement.
    loops: usize,
}

impl Generator {
    fn functions(spelling: Spelling, count: usize) -> Vec<String> {
        let mut generator =
            Generator { spelling, random: Rng::with_seed(1), lines: Vec::new(), loops: 0 };
        (0..count).map(|number| generator.function(number)).collect()
    }

    fn function(&mut self, number: usize) -> String {
        self.lines = vec![self.spelt(
            format!("int f{number}(int a, int b, int c) {{"),
            format!(
                "function f{number}(a, b, c: longint): longint; var x, y, z, i, j: longint; begin"
            ),
        )];
        for declaration in self.spelt(
            ["int x = a + b;", "int y = b - c;", "int z = a ^ c;"],
            ["x := a + b;", "y := b - c;", "z := a xor c;"],
        ) {
            self.line(1, declaration);
        }
        while self.lines.len() < LINES_PER_FUNCTION {
            self.statement(1);
        }
        let giving = self.spelt("return".to_owned(), format!("f{number} :="));
        self.line(1, &format!("{giving} a + b + c + x + y + z;"));
        self.line(0, self.spelt("}\n", "end;\n"));
        self.lines.join("\n")
    }

    fn spelt<T>(&self, c: T, pascal: T) -> T {
        match self.spelling {
            Spelling::C => c,
            Spelling::Pascal => pascal,
        }
    }

    fn line(&mut self, depth: usize, text: &str) {
        self.lines.push(format!("{}{text}", "  ".repeat(depth)));
    }

    fn statement(&mut self, depth: usize) {
        let (becomes, end) = self.spelt(("=", "}"), (":=", "end;"));
        match self.random.u8(0..10) {
            0..=2 if depth < 4 => {
                let test = self.condition(2);
                let opening =
                    self.spelt(format!("if ({test}) {{"), format!("if {test} then begin"));
                self.block(depth, &opening);
                if self.random.bool() {
                    self.block(depth, self.spelt("} else {", "end else begin"));
                }
                self.line(depth, end);
            }
            3 if depth < 4 && self.loops < COUNTERS.len() => {
                let (counter, limit) = (COUNTERS[self.loops], self.random.u8(2..20));
                let opening = self.spelt(
                    format!("for (int {counter} = 0; {counter} < {limit}; {counter}++) {{"),
                    format!("for {counter} := 0 to {} do begin", limit - 1),
                );
                self.loops += 1;
                self.block(depth, &opening);
                self.loops -= 1;
                self.line(depth, end);
            }
            4 | 5 => {
                let assignment = format!("{} {becomes} {};", self.element(), self.expression(1));
                self.line(depth, &assignment);
            }
            // The new value depends on the old, so that no assignment is dead code.
            _ => {
                let variable = VARIABLES[self.random.usize(..VARIABLES.len())];
                let assignment = format!(
                    "{variable} {becomes} {variable} {} {};",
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
                self.pick(&self.spelt(["&&", "||"], ["and", "or"])),
                self.condition(depth - 1)
            );
        }
        let [equal, unequal] = self.spelt(["==", "!="], ["=", "<>"]);
        let comparison = format!(
            "{} {} {}",
            self.variable(),
            self.pick(&["<", "<=", ">", ">=", equal, unequal]),
            self.expression(0)
        );
        self.spelt(comparison.clone(), format!("({comparison})"))
    }

    fn expression(&mut self, depth: usize) -> String {
        match self.random.u8(0..8) {
            0..=3 if depth > 0 => format!(
                "{} {} {}",
                self.variable(),
                self.pick(&["+", "-", "*"]),
                self.expression(depth - 1)
            ),
            4 if depth > 0 => format!(
                "{} {} {}",
                self.variable(),
                self.pick(&self.spelt(["/", "%"], ["div", "mod"])),
                self.random.u8(2..100)
            ),
            0..=2 => self.variable().to_owned(),
            5 => self.element(),
            _ => self.random.u16(1..300).to_string(),
        }
    }

    fn element(&mut self) -> String {
        match self.loops {
            0 => format!("table[{} {} 63]", self.variable(), self.spelt("&", "and")),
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
