//! Each pass on a small listing: before, and after.

use super::{show, squeezed};

#[track_caller]
fn check(passes: &str, before: &str, after: &str) {
    assert_eq!(squeezed(&show(&["tac", "--passes", passes], "tac", before)), after);
}

#[track_caller]
fn check_unchanged(passes: &str, code: &str) {
    check(passes, code, code);
}

/// The code of the function `f` of a C program.
#[track_caller]
fn function(passes: &str, source: &str) -> String {
    let passes = format!("coalesce,jumps,{passes}");
    let listing = squeezed(&show(&["tac", "--passes", &passes, "--function", "f"], "c", source));
    listing.split_once("; ").unwrap().1.trim_end_matches("; end").to_owned()
}

#[test]
fn jumps() {
    check(
        "jumps",
        "if a < b goto L1; goto L2; L1: x = 1; goto L3; x = 2; L2: goto L3; L3: y = x",
        "ifFalse a < b goto L1; x = 1; L1: y = x",
    );
}

#[test]
fn coalesce() {
    check("coalesce", "t1 = a + b; x = t1", "x = a + b");
    check("coalesce", "t1 = a + b; x = t1; t1 = a - b; y = t1", "x = a + b; y = a - b");
    check_unchanged("coalesce", "t1 = a + b; x = t1; y = t1 * 2");
}

#[test]
fn inversion_and_rotation() {
    let before = "L1: if i >= n goto L2; i = i + k; goto L1; L2: x = i";
    check("inversion", before, "goto L2; L1: i = i + k; L2: ifFalse i >= n goto L1; x = i");
    check(
        "inversion,rotation,jumps",
        before,
        "if i >= n goto L2; L1: i = i + k; ifFalse i >= n goto L1; L2: x = i",
    );
}

#[test]
fn offsets() {
    assert_eq!(
        function(
            "offsets,copies,dead-code",
            "int a[9][10]; int f(int i, int j) { return a[i - 1][j + 2]; }"
        ),
        "t1 = i * 40; t2 = j * 4; t3 = t1 + t2; t4 = t3 - 32; t5 = a[t4]; return t5"
    );
}

#[test]
fn constants() {
    check("constants", "x = 2; y = x * 3; z = y + a", "x = 2; y = 6; z = 6 + a");
    let both_arms = "int f(int c) { int y; if (c) y = 5; else y = 5; return y * 2; }";
    assert_eq!(function("constants,dead-code", both_arms), "return 10");
    let in_a_loop =
        "int f(int n) { int x = 1; do { if (x != 1) x = 2; n--; } while (n); return x; }";
    assert_eq!(function("constants,dead-code", in_a_loop), "L1: n = n - 1; if n goto L1; return 1");
    check_unchanged("constants", "x = 1; L1: y = x; x = 2; if a < b goto L1");
}

#[test]
fn copies() {
    check(
        "copies",
        "x = a; if c < d goto L1; y = x + 1; L1: z = x",
        "x = a; if c < d goto L1; y = a + 1; L1: z = a",
    );
    check_unchanged("copies", "x = a; if c < d goto L1; a = 1; L1: z = x");
    check_unchanged("copies", "x = a * b; y = a * b; z = y + 1");
    assert_eq!(
        function("copies,dead-code", "int g; void f(void) { int *p = &g; *p = 1; }"),
        "g = 1"
    );
}

#[test]
fn algebra() {
    check("algebra", "x = a * 1; y = a - a; z = b + 0", "x = a; y = 0; z = b");
    check("algebra,dead-code", "t1 = a + 1; x = t1 + 2", "x = a + 3");
    check("algebra,dead-code", "t1 = a + b; x = t1 - b", "x = a");
    check("algebra", "i = i + 2; i = i - 5", "i = i - 3");
    check("algebra,dead-code", "t1 = a / b; t2 = t1 * b; x = a - t2", "x = a % b");
    let reals = "double f(double x) { return x + 0.0 - x; }";
    assert_eq!(function("algebra", reals), "t1 = x + 0.0; t2 = t1 - x; return t2");
}

#[test]
fn common_subexpressions() {
    check(
        "cse",
        "x = a * b; if x < c goto L1; c = 0; L1: y = b * a",
        "x = a * b; if x < c goto L1; c = 0; L1: y = x",
    );
    check_unchanged("cse", "x = a * b; if x < c goto L1; a = 0; L1: y = a * b");
}

#[test]
fn a_load_survives_the_stores_that_cannot_reach_it() {
    let loads = |between: &str| {
        let source = format!(
            "struct P {{ int x, y; }}; int a[9], b[9], g; void h(void) {{ g++; }} void k(void) {{ a[g] = 0; }}
             int f(int i, int j, int *p, double *d, struct P *r) {{ int x = a[i]; {between} return x + a[i]; }}"
        );
        function("cse,copies", &source).matches("= a[").count()
    };
    for harmless in ["b[j] = 1;", "a[i + 1] = 1;", "*p = 1;", "r->x = 1;", "h();", "p = a; *d = 1;"]
    {
        assert_eq!(loads(harmless), 1, "{harmless}");
    }
    for harmful in ["a[j] = 1;", "k();", "if (j) p = a; *p = 1;", "while (j--) a[j] = 1;"] {
        assert_eq!(loads(harmful), 2, "{harmful}");
    }
}

#[test]
fn the_words_of_dec_blocks_are_apart() {
    let code = "FUNCTION main :; DEC a 8; DEC b 8; t1 := &a; t2 := &b; *t1 := #7; *t2 := #8; t3 := *t1; RETURN t3";
    let listing = show(&["tac", "-O"], "tac", code);
    assert!(listing.contains("return 7"), "{listing}");
}

#[test]
fn available() {
    check(
        "available,copies,dead-code",
        "if c < d goto L1; t2 = a * b; x = t2 + 1; goto L2; L1: t3 = a * b; x = t3 + 2; L2: y = a * b",
        "if c < d goto L1; t1 = a * b; x = t1 + 1; goto L2; L1: t1 = a * b; x = t1 + 2; L2: y = t1",
    );
}

#[test]
fn dead_code() {
    check("dead-code", "t1 = a + b; x = t1 * 2; x = c", "x = c");
    check_unchanged("dead-code", "x = a / b; x = c");
    let counter = "int f(int n) { int k = 0; do { k++; n--; } while (n); return n; }";
    assert_eq!(function("dead-code", counter), "L1: n = n - 1; if n goto L1; return n");
}

#[test]
fn dead_stores() {
    assert_eq!(function("dead-stores", "int g; void f(void) { g = 1; g = 2; }"), "g = 2");
    let read = "int g; int f(int *p) { g = 1; int x = *p; g = 2; return x; } int main(void) { return f(&g); }";
    assert_eq!(function("dead-stores", read), "g = 1; x = *p; g = 2; return x");
}

#[test]
fn globals() {
    let source = |call: &str| {
        format!(
            "int g; void h(void) {{ g = 0; }} void f(int n) {{ do {{ g += n; {call} }} while (--n); }}"
        )
    };
    assert_eq!(
        function("globals", &source("")),
        "t1 = g; L1: t1 = t1 + n; n = n - 1; if n goto L1; g = t1"
    );
    assert!(function("globals", &source("h();")).starts_with("L1: g = g + n"));
}

#[test]
fn code_motion() {
    check(
        "licm",
        "L1: j = 0; L2: t1 = k * m; t2 = t1 + 3; j = j + t2; if j < n goto L2; i = i + j; if i < n goto L1",
        "t1 = k * m; t2 = t1 + 3; L1: j = 0; L2: j = j + t2; if j < n goto L2; i = i + j; if i < n goto L1",
    );
    // A division moves only if it would have been the first thing to run.
    check(
        "licm",
        "L1: t1 = a / b; i = i + t1; if i < n goto L1",
        "t1 = a / b; L1: i = i + t1; if i < n goto L1",
    );
    check_unchanged("licm", "L1: if i >= n goto L2; t1 = a / b; i = i + t1; goto L1; L2: x = i");
    // `x` keeps its old value if the loop does not run.
    check(
        "licm",
        "L1: if i >= n goto L2; x = a * b; i = i + 1; goto L1; L2: y = x",
        "t1 = a * b; L1: if i >= n goto L2; x = t1; i = i + 1; goto L1; L2: y = x",
    );
}

#[test]
fn strength_reduction_and_induction_variables() {
    let source =
        "int f(void) { int s = 0, i = 0; do { s += i * 7; i++; } while (i < 10); return s; }";
    assert_eq!(
        function("strength,copies,dead-code", source),
        "s = 0; i = 0; t1 = i * 7; L1: s = s + t1; i = i + 1; t1 = t1 + 7; if i < 10 goto L1; return s"
    );
    assert_eq!(
        function("strength,induction,constants,copies,dead-code", source),
        "s = 0; t1 = 0; L1: s = s + t1; t1 = t1 + 7; if t1 != 70 goto L1; return s"
    );
    // `7 * n` may wrap.
    let unbounded = source.replace("void", "int n").replace("10", "n");
    assert!(function("strength,induction,copies,dead-code", &unbounded).contains("if i < n goto"));
}

#[test]
fn an_eliminated_counter_may_start_anywhere_and_count_down() {
    let reduced = |first: &str, step: &str, test: &str| {
        let source = format!(
            "int f(void) {{ int s = 0, i = {first}; do {{ s += i * 7 + 1; i {step}; }} while (i {test}); return s; }}"
        );
        function("strength,induction,constants,copies,dead-code", &source)
    };
    // `i` ends as 11, and as 2.
    assert_eq!(
        reduced("2", "+= 3", "<= 9"),
        "s = 0; t1 = 15; L1: s = s + t1; t1 = t1 + 21; if t1 != 78 goto L1; return s"
    );
    assert_eq!(
        reduced("20", "-= 3", "> 4"),
        "s = 0; t1 = 141; L1: s = s + t1; t1 = t1 - 21; if t1 != 15 goto L1; return s"
    );
}

#[test]
fn nothing_is_hoisted_above_a_jump_that_may_pass_the_loop_by() {
    check_unchanged(
        "licm",
        "if c < 0 goto L2; goto L3; L1: x = a * b; i = i + x; L2: if i < n goto L1; L3: y = i",
    );
}

#[test]
fn inline() {
    let source = "int square(int x) { return x * x; } int f(int a) { return square(a) + 1; }";
    assert_eq!(function("inline,copies,dead-code", source), "t1 = a * a; t2 = t1 + 1; return t2");
}

#[test]
fn tail_recursion() {
    assert_eq!(
        function(
            "tail-recursion",
            "int f(int a, int b) { if (b == 0) return a; return f(b, a % b); }"
        ),
        "t1 = 0; L1: ifFalse b == 0 goto L2; return a; L2: t2 = a % b; a = b; b = t2; t1 = t1 + 1; \
         if t1 < 100000000 goto L1; param \"stack overflow\"; call fail, 1; t3 = 0; return t3"
    );
}

/// Figure 9.9 of the second edition, but for the names, and for `j * 4`, which is `n * 4`.
#[test]
fn the_textbooks_quicksort() {
    let source = "int a[100]; int i, j, m, n, v, x;
        i = m-1; j = n; v = a[n];
        while (1) {
          do i = i+1; while (a[i] < v);
          do j = j-1; while (a[j] > v);
          if (i >= j) break;
          x = a[i]; a[i] = a[j]; a[j] = x;
        }
        x = a[i]; a[i] = a[n]; a[n] = x;";
    assert_eq!(
        squeezed(&show(&["tac", "-O", "--live", "a"], "c", source)),
        "i = m - 1; t1 = n * 4; v = a[t1]; t2 = i * 4; t3 = t1; \
         L1: t2 = t2 + 4; t4 = a[t2]; if t4 < v goto L1; \
         L2: t3 = t3 - 4; t5 = a[t3]; if t5 > v goto L2; \
         if t2 >= t3 goto L3; a[t2] = t5; a[t3] = t4; goto L1; \
         L3: t6 = a[t1]; a[t2] = t6; a[t1] = t4"
    );
}
