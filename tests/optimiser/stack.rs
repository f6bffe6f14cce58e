//! What the scheduler and the stack side of `-O` make of small functions.

use super::show;

/// The mnemonics of the function `f`.
#[track_caller]
fn mnemonics(flags: &[&str], source: &str) -> String {
    let listing = show(&[&["bytecode", "--function", "f"], flags].concat(), "c", source);
    let instructions = listing.lines().filter_map(|line| {
        let (address, rest) = line.trim().split_once(": ")?;
        address.parse::<u32>().ok().and(rest.split(' ').next())
    });
    instructions.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn check(source: &str, expected: &str) {
    assert_eq!(mnemonics(&["--via", "postfix", "-O"], source), expected);
}

#[test]
fn adding_a_constant_is_iinc() {
    check("int f(int x) { x = 3 + x; return x * x; }", "iinc iload_0 dup imul ireturn");
}

#[test]
fn a_small_wide_constant_is_made_from_an_int() {
    check("double f(double x) { return x * 3; }", "dload_0 iconst_3 i2d dmul dreturn");
    check("long f(long x) { return x * 5; }", "lload_0 iconst_5 i2l lmul lreturn");
}

#[test]
fn what_is_computed_twice_is_duplicated() {
    let square = "long a[9]; long f(int i) { return a[i] * a[i]; }";
    check(square, "getstatic iload_0 laload dup2 lmul lreturn");
    check(&square.replace("long", "int"), "getstatic iload_0 iaload dup imul ireturn");
}

#[test]
fn a_value_stays_on_the_stack_until_it_is_used() {
    check(
        "int g; int f(int x) { int y = x * 3; return y + g; }",
        "iload_0 iconst_3 imul getstatic iadd ireturn",
    );
}

#[test]
fn what_nobody_reads_is_not_kept() {
    check("int f(int x) { int y; y = x = x / 3; return x; }", "iload_0 iconst_3 idiv ireturn");
    check("int f(int x) { x + 1; x = x; return x; }", "iload_0 ireturn");
}

#[test]
fn a_jump_to_a_return_is_a_return() {
    check(
        "int f(int c) { int y; if (c) y = 1; else y = 2; return y; }",
        "iload_0 ifeq iconst_1 ireturn iconst_2 ireturn",
    );
}

#[test]
fn two_branches_share_their_ending() {
    check(
        "int g, h; int f(int c) { if (c) g = 1; else g = 2; h = c; return c / g; }",
        "iload_0 ifeq iconst_1 goto iconst_2 putstatic iload_0 putstatic iload_0 getstatic idiv ireturn",
    );
}

#[test]
fn a_cell_is_made_only_on_the_path_that_uses_it() {
    let reader = "void g(int *p) { *p = 1; } int f(int n) { int x; if (n == 0) return 0; ";
    check(
        &format!("{reader} g(&x); return x; }}"),
        "iload_0 ifne iconst_0 ireturn iconst_1 newarray dup iconst_0 invokestatic iconst_0 iaload ireturn",
    );
    let looping = mnemonics(
        &["--via", "postfix", "-O"],
        &format!("{reader} while (n--) g(&x); return 1; }}"),
    );
    assert!(looping.starts_with("iconst_1 newarray"), "it stays out of the loop: {looping}");
}

#[test]
fn the_scheduler_locates_an_updated_place_once() {
    let scheduled = |source| mnemonics(&["--via", "tac"], source);
    assert_eq!(
        scheduled("void f(int *p, int x) { *p = *p + x; }"),
        "aload_0 iload_1 dup2 iaload iload_2 iadd iastore return"
    );
    assert_eq!(
        scheduled("int a[9]; void f(int i, int x) { a[i] += x; }"),
        "getstatic iload_0 dup2 iaload iload_1 iadd iastore return"
    );
}

/// Plain `-O` computes `a * b` again for the JVM, since a local would cost more.
#[test]
fn with_named_passes_the_bytecode_follows_the_listing() {
    let source = "int f(int a, int b) { int x = a * b + 1; if (x > 9) x = 9; return x / (a * b); }";
    let count = |view: &[&str], word| crate::show(view, "c", source).matches(word).count();
    for passes in ["cse", "all"] {
        assert_eq!(count(&["tac", "--passes", passes], " * "), 1);
        assert_eq!(count(&["bytecode", "--passes", passes], "imul"), 1);
    }
    assert_eq!(count(&["bytecode", "-O"], "imul"), 2);
}
