//! The examples at the foot of each page of `--help`. A test runs every one of them.

use crate::inspect::views::View;

const COMPILE: &str = "\
Examples:
  tac2jvm prog.src && java Main                  compile, then run
  tac2jvm run prog.pas < input.txt               both in one step
  tac2jvm run -e 'a := b * -c' -- b=3 c=4        run a fragment with starting values
  tac2jvm show tac -e 'a := b * -c + b * -c'     see its three-address code
  tac2jvm compare prog.c --run                   postfix against three-address code
  tac2jvm explain prog.c --open                  watch the translation in a browser
  tac2jvm A.j B.j -d out                         assemble Jasmin files, and verify them
  tac2jvm mark loop.src answer.txt               is this answer to an exercise right?
  tac2jvm test submissions/                      grade programs by their .in and .out files

Each command has a --help of its own.
Exit status: 0 done, 1 the program has errors or a test failed, 2 wrong usage or an I/O failure.";

const RUN: &str = "\
Examples:
  tac2jvm run prog.pas < input.txt               compile a program, and run it on an input
  tac2jvm run -e 'a := b * -c' -- b=3 c=4        run a fragment with starting values
  tac2jvm run --trace -e '2 3 + 4 *'             watch the stack after each instruction
  tac2jvm run --count block.tac -- b=1 c=2       count the instructions of three-address text
  tac2jvm run --interpret prog.c                 run it without Java

Once the program has started, the exit status is the program's.";

const CHECK: &str = "\
Examples:
  tac2jvm check prog.c                           list its errors and warnings
  tac2jvm check --strict block.tac               fail if it has a warning too
  tac2jvm check A.j B.j                          find what the JVM would refuse in Jasmin files
  tac2jvm check Main.class                       the same for a class file from any compiler
  tac2jvm check prog.c --message-format json     print the messages for another program to read";

const SHOW: &str = "\
Examples:
  tac2jvm show tac -e 'a := b * -c + b * -c'     the three-address code of a fragment
  tac2jvm show bytecode prog.c --function main   the JVM code of one function
  tac2jvm show cfg prog.c --format svg > cfg.svg

Each view has further options of its own, which `tac2jvm show VIEW --help` lists.";

const COMPARE: &str = "\
Examples:
  tac2jvm compare -e 'a := b * -c + b * -c'      both forms side by side, with their sizes
  tac2jvm compare prog.c --run                   also count the instructions that are executed
  tac2jvm compare loop.src --run -- n=10         the same for a fragment with a starting value
  tac2jvm compare prog.c --passes cse            what one pass of the optimiser gains";

const EXPLAIN: &str = "\
Examples:
  tac2jvm explain prog.c --open                  write prog.html, and open it in a browser
  tac2jvm explain loop.src -o l.html -- n=3      trace a fragment with a starting value
  tac2jvm explain prog.pas --input input.txt     trace a program that reads its input
  tac2jvm explain prog.c --from fault            start the trace just before the program stops

The page is one file that works offline. To make it, `explain` runs the program.";

const MARK: &str = "\
Examples:
  tac2jvm mark loop.src answer.txt --as tac      is this three-address code right?
  tac2jvm mark -e 'x = a + b;' sum.txt           give the source on the command line
  tac2jvm mark block.tac short.txt -O --live x   \"optimise this block\"
  tac2jvm mark block.tac in.txt --as liveness    sets are marked cell by cell
  tac2jvm mark loop.src answers/ --format csv    a whole class

Exit status: 0 if every answer is right, 1 if one is wrong, 2 if the exercise cannot be marked.";

const TEST: &str = "\
Examples:
  tac2jvm test submissions/                              programs, by NAME.in and NAME.out
  tac2jvm test tests/ --compiler 'team-a=team-a/cc {}'   one compiler, by the code that it prints
  tac2jvm test tests/ --compilers class.txt --count      a class, ranked by instructions executed
  tac2jvm test tests/ --compilers class.txt --format csv > marks.csv

A test may have several inputs: NAME.1.in with NAME.1.out, NAME.2.in with NAME.2.out, and so on.
A compiler's command runs unconfined, with all your rights. Only the code it prints is confined.";

const COMPLETIONS: &str = "\
Examples:
  source <(tac2jvm completions bash)             complete commands and flags in this shell
  tac2jvm completions fish > tac2jvm.fish        write a file for ~/.config/fish/completions";

pub fn of_command(name: &str) -> &'static str {
    match name {
        "run" => RUN,
        "check" => CHECK,
        "show" => SHOW,
        "compare" => COMPARE,
        "explain" => EXPLAIN,
        "mark" => MARK,
        "test" => TEST,
        "completions" => COMPLETIONS,
        _ => COMPILE,
    }
}

/// Each view has one example as it is, and one with the flags that are most often wanted.
pub fn of_view(view: View, name: &str) -> String {
    const EXPRESSION: &str = "a := b * -c + b * -c";
    const LOOP: &str = "while (i < n && i < 9) i = i + 1;";
    const BLOCK: &str = "p = 1; q = 2; r = p + 1; p = q + 1; s = p + r;";
    let (source, flags) = match view {
        View::Tokens => (EXPRESSION, "--format json"),
        View::Tree | View::Infix | View::Prefix => ("float p, i; p = i + 2 * 30;", "--typed"),
        View::ParseTree => (EXPRESSION, "--code tac"),
        View::Dag => (EXPRESSION, "--format svg"),
        View::Symbols => ("a: integer; proc p; b: real; b := a", "--steps"),
        View::Postfix => (EXPRESSION, "--mnemonics"),
        View::Tac => (LOOP, "--start 100 --jumps fallthrough"),
        View::Quads => (EXPRESSION, "--tuples"),
        View::Triples | View::IndirectTriples => (EXPRESSION, "--start 14"),
        View::Backpatch | View::Reaching | View::Available => (LOOP, "--steps"),
        View::Cfg | View::Dominators => (LOOP, "--format svg"),
        View::Liveness | View::NextUse | View::Interference => (BLOCK, "--live s"),
        View::Loops | View::Ssa => (LOOP, "--jumps fallthrough"),
        View::Passes => (EXPRESSION, "--passes cse"),
        View::Bytecode => (LOOP, "--stack"),
    };
    format!(
        "Examples:\n  tac2jvm show {name} -e '{source}'\n  tac2jvm show {name} {flags} -e '{source}'\n\n\
         `tac2jvm show --help` lists the other views, and the options that all of them take."
    )
}
