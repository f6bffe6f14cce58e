//! A whole compiler: Brainfuck to `Main.class`.
//!
//! ```sh
//! cargo run --example brainfuck examples/hello.bf && java Main
//! ```

use std::error::Error;
use std::process::ExitCode;

use tac2jvm::ClassFile;
use tac2jvm::builder::{Class, Code, Comparison, Operator, Type, Variable};

const CELLS: i32 = 30_000;
const SYSTEM: &str = "java.lang.System";
const INPUT: &str = "java.io.InputStream";
const OUTPUT: &str = "java.io.PrintStream";

/// The tape, and the position of the current cell.
#[derive(Clone, Copy)]
struct Machine {
    tape: Variable,
    head: Variable,
}

impl Machine {
    /// `→ tape head`
    fn cell<'a, 'class>(self, code: &'a mut Code<'class>) -> &'a mut Code<'class> {
        code.load(self.tape).load(self.head)
    }

    /// Every command but the brackets. Other characters are comments.
    fn simple_command(self, command: char, code: &mut Code) {
        let step = if "+>".contains(command) { 1 } else { -1 };
        match command {
            '>' | '<' => {
                code.load(self.head).push_int(step).binary(Operator::Add).store(self.head);
            }
            '+' | '-' => {
                self.cell(code);
                self.cell(code).load_element().push_int(step).binary(Operator::Add).store_element();
            }
            '.' => {
                code.load_static(SYSTEM, "out", Type::class(OUTPUT)).dup();
                self.cell(code).load_element().call_virtual(OUTPUT, "write", &[Type::INT], None);
                code.call_virtual(OUTPUT, "flush", &[], None);
            }
            ',' => {
                // The end of the input reads as 0.
                self.cell(code).load_static(SYSTEM, "in", Type::class(INPUT));
                code.call_virtual(INPUT, "read", &[], Some(Type::INT)).push_int(0);
                code.call_static("java.lang.Math", "max", &[Type::INT; 2], Some(Type::INT));
                code.store_element();
            }
            _ => {}
        }
    }
}

/// Translates a program in one pass.
pub fn compile(source: &str) -> Result<Vec<ClassFile>, Box<dyn Error>> {
    let mut class = Class::new("Main");
    let main = class.optimise().function("main", &[], None);
    let mut code = class.code(main);
    let tape = code.local("tape", Type::BYTE.array());
    let machine = Machine { tape, head: code.local("head", Type::INT) };
    code.push_int(CELLS).new_array(Type::BYTE).store(tape);

    // For each open `[`: where its test is, and the jump that leaves the loop.
    let mut loops = Vec::new();
    for command in source.chars() {
        match command {
            '[' => {
                let test = code.here();
                machine.cell(&mut code).load_element().push_int(0);
                loops.push((test, code.jump_if(Comparison::Equal)));
            }
            ']' => {
                let (test, exit) = loops.pop().ok_or("a `]` has no `[`")?;
                let again = code.jump();
                code.backpatch(again, test);
                code.backpatch(exit, code.here());
            }
            _ => machine.simple_command(command, &mut code),
        }
    }
    if !loops.is_empty() {
        return Err("a `[` has no `]`".into());
    }
    Ok(class.finish()?)
}

fn compile_file() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: brainfuck FILE")?;
    for class in compile(&std::fs::read_to_string(path)?)? {
        std::fs::write(format!("{}.class", class.name), class.bytes)?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let outcome = compile_file().inspect_err(|error| eprintln!("error: {error}"));
    if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
