//! How a compiled program meets its surroundings: locales, pipes, prompts and Java callers.

mod common;

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use common::{Compiled, Run, assert_prints, folder_with, java, jdk_tool};

fn compile(name: &str, source: &str) -> Compiled {
    Compiled::source(name, source, &[""; 0])
}

/// `java Main`, for a test that sets up the streams itself.
fn command(compiled: &Compiled) -> Command {
    let mut command = Command::new(jdk_tool("java").get_program());
    command.env_remove("JAVA_TOOL_OPTIONS").env("LC_ALL", "C");
    command.arg("-cp").arg(compiled.path()).arg("Main");
    command
}

fn start(compiled: &Compiled) -> Child {
    let mut command = command(compiled);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn output_ignores_the_locale_and_the_charset() {
    let source = r#"double x; scanf("%lf", &x); printf("%.2f %E é😀\n", x, x * 1e308); print(x);"#;
    let compiled = compile("locale.c", source);
    for language in ["de", "tr", "ar"] {
        let mut command = java(compiled.path());
        command.env("LANG", "C").env("LC_ALL", "C").arg("-Dfile.encoding=US-ASCII");
        command.arg(format!("-Duser.language={language}")).arg("Main").write_stdin("1234.5");
        assert_eq!(Run::of(&mut command).success(), "1234.50 INF é😀\n1234.5\n");
    }
}

#[test]
fn a_prompt_shows_before_the_read_blocks() {
    let compiled = compile("prompt.c", r#"puts("number?"); write(read() + 1);"#);
    let mut child = start(&compiled);
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "number?");
    child.stdin.take().unwrap().write_all(b"41\n").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "42");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let compiled = compile("yes.c", r#"while (1) puts("y");"#);
    let mut child = start(&compiled);
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(141), Vec::new()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_gives_one_line() {
    let cases = [
        ("puts(\"lost\");", "run-time error: cannot write the output: No space left on device\n"),
        ("puts(\"lost\"); x = 1 / x;", "full.c:1: run-time error: division by zero\n"),
        (
            r#"FILE *f = fopen("/dev/full", "w"); fputs("lost", f); fclose(f);"#,
            "full.c:1: run-time error: input or output failed\n",
        ),
    ];
    for (source, expected) in cases {
        let compiled = compile("full.c", source);
        let full = std::fs::File::create("/dev/full").unwrap();
        let ended = command(&compiled).stdout(full).output().unwrap();
        assert_eq!((ended.status.code(), &*common::text(&ended.stderr)), (Some(1), expected));
    }
}

#[test]
fn input_and_output_cross_the_ends_of_their_buffers() {
    let numbers: String = (0..40_000_i64).map(|n| format!("{}\n", n * n * (n - 20_000))).collect();
    let source = r#"long n; while (scanf("%ld", &n) == 1) printf("%ld\n", n);"#;
    assert!(compile("echo.c", source).run(&[""; 0], numbers.clone()).success() == numbers);
}

#[test]
fn output_reaches_a_java_caller() {
    let compiled = compile("greet.c", r#"void greet(int n) { printf("hello %d", n); }"#);
    let caller = r#"public class Caller { public static void main(String[] arguments) {
        System.out.print("["); Main.greet(7); System.out.println("]"); } }"#;
    assert_eq!(call_from_java(&compiled, caller).trim_end(), "[hello 7]");
}

/// What the class `Caller`, which has this source, prints.
fn call_from_java(compiled: &Compiled, caller: &str) -> String {
    let folder = folder_with(&[("Caller.java", caller)]);
    let mut javac = jdk_tool("javac");
    javac.arg("-cp").arg(compiled.path()).arg("-d").arg(compiled.path());
    Run::of(javac.arg(folder.path().join("Caller.java"))).success();
    Run::of(java(compiled.path()).arg("Caller").write_stdin("5")).success()
}

#[test]
fn strings_are_printed_and_scanned_from_several_threads() {
    let source = r#"int there_and_back(int n) {
        char text[32]; int back = -1; double half;
        sprintf(text, "%8d %.1f", n, n / 2.0); sscanf(text, "%d %lf", &back, &half);
        return back + 2 * half; }"#;
    let caller = r#"public class Caller { public static void main(String[] arguments) {
        System.out.print(java.util.stream.IntStream.range(0, 100000).parallel()
            .filter(n -> Main.there_and_back(n) != 2 * n).count()); } }"#;
    assert_eq!(call_from_java(&compile("both.c", source), caller), "0");
}

#[test]
fn numerals_are_converted_from_several_threads() {
    let pascal = |body: &str| {
        format!(
            "program p; uses sysutils; function same(n: integer): integer;
             var s: string; back, wrong: integer; begin {body} end; begin end."
        )
    };
    let c = r#"int same(int n) {
        return n % 2 ? strtoul("-1", NULL, 10) + 1 + n + strtoul("-2", NULL, 10) + 2
                     : strtoul("99999999999999999999", NULL, 10) + 1 + n; }"#;
    let caller = r#"public class Caller { public static void main(String[] arguments) {
        System.out.print(java.util.stream.IntStream.range(0, 300000).parallel()
            .filter(n -> Main.same(n) != n).count()); } }"#;
    for (name, source) in [
        ("val.pas", pascal("str(n, s); val(s, back, wrong); same := back + wrong")),
        ("format.pas", pascal("same := n + length(format('%9d', [n])) - 9")),
        ("strtoul.c", c.to_owned()),
    ] {
        assert_eq!(call_from_java(&compile(name, &source), caller), "0", "{name}");
    }
}

#[test]
fn a_goto_leaves_a_procedure_only_in_its_own_thread() {
    let source = "program p; function parity(n: integer): integer; label 9;
        procedure leave_if_odd; begin if odd(n) then goto 9 end;
        begin parity := 1; leave_if_odd; parity := 0; 9: end; begin end.";
    let caller = r#"public class Caller { public static void main(String[] arguments) {
        System.out.print(java.util.stream.IntStream.range(0, 1000000).parallel()
            .filter(n -> Main.parity(n) != n % 2).count()); } }"#;
    assert_eq!(call_from_java(&compile("parity.pas", source), caller), "0");
}

#[test]
fn a_reused_array_starts_at_zero_in_each_thread_and_after_an_exception() {
    let source = "int visit(int at, int divisor) {
        int seen[5000]; int before = seen[at] + seen[(at + 1) % 5000];
        seen[at] = 1; return (before + seen[at]) / divisor; }";
    let caller = r#"public class Caller { public static void main(String[] arguments) {
        Main.visit(8, 1);
        try { Main.visit(7, 0); } catch (ArithmeticException e) { System.out.print(Main.visit(7, 1)); }
        System.out.print(java.util.stream.IntStream.range(0, 200000).parallel()
            .filter(n -> Main.visit(n % 3, 1) != 1).count()); } }"#;
    assert_eq!(call_from_java(&compile("visit.c", source), caller), "10");
}

#[test]
fn a_local_array_that_is_returned_is_not_reused() {
    let source = "int *same(int *p) { return p; }
        int *leak(int n) { int a[5000]; a[0] = n; return same(a); }
        int both(void) { int *p = leak(1), *q = leak(2); return 10 * *p + *q; }";
    let caller = r#"public class Caller { public static void main(String[] arguments) {
        System.out.print(Main.both()); } }"#;
    assert_eq!(call_from_java(&compile("leak.c", source), caller), "12");
}

#[test]
fn a_long_local_array_of_records_makes_no_objects_unless_an_address_is_taken() {
    let listing = |statement: &str| {
        let source = format!(
            "struct P {{ int x, y; }}; void f(struct P *p) {{}}
             int main() {{ struct P a[500]; a[3].x = 1; {statement} return a[3].y; }}"
        );
        Run::of(common::tac2jvm().args(["show", "postfix", "-e", &source])).success()
    };
    assert!(listing("a[4] = a[3];").contains("a$y"));
    assert!(!listing("f(&a[3]);").contains("a$y"));
}

#[test]
fn an_exception_leaves_no_stream_redirected() {
    let source = r#"void to_string(char *s) { char text[9]; sprintf(text, "lost %s", s); }
        void to_error(char *s) { fprintf(stderr, "%s", s); }
        void from_string(int *n) { sscanf("1 2", "%d", n); }
        void echo(void) { int n = 0; scanf("%d", &n); printf("[%d]", n); }"#;
    let caller = r#"public class Caller { public static void main(String[] arguments) {
        byte[] unended = {};
        Runnable[] calls = { () -> Main.from_string(null), () -> Main.to_string(unended), () -> Main.to_error(unended) };
        for (Runnable call : calls) try { call.run(); } catch (RuntimeException e) { Main.echo(); } } }"#;
    assert_eq!(call_from_java(&compile("broken.c", source), caller), "[5][0][0]");
}

#[test]
fn many_parameters_are_passed_from_several_threads() {
    let list =
        |each: fn(usize) -> String, between| (0..300).map(each).collect::<Vec<_>>().join(between);
    let source = format!(
        "long sum({}) {{ return {}; }} long times(int n) {{ return sum({}); }}",
        list(|at| format!("{} p{at}", ["int", "long", "double"][at % 3]), ", "),
        list(|at| format!("p{at}"), " + "),
        list(|_| "n".into(), ", ")
    );
    let caller = r#"public class Caller { public static void main(String[] arguments) {
        System.out.print(java.util.stream.IntStream.range(0, 200000).parallel()
            .filter(n -> Main.times(n) != 300L * n).count()); } }"#;
    assert_eq!(call_from_java(&compile("many.c", &source), caller), "0");
}

#[test]
fn a_signature_does_not_depend_on_the_calls_in_main() {
    let functions = "int first(int a[]) { return a[0]; }
        int dot(int a[], int b[], int n) { return n ? first(a) * b[0] + dot(a + 1, b + 1, n - 1) : 0; }
        int sum(int a[], int b[], int n) { int s = 0; while (n--) s += a[n] + b[n]; return s + 0 * first(a); }
        int v[2];";
    let caller = r#"public class Caller { public static void main(String[] arguments) {
        int[] v = {1, 2, 4};
        System.out.print(Main.sum(v, v, 2) + " " + Main.sum(v, 1, v, 2, 1) + " " + Main.dot(v, v, 3)); } }"#;
    for call in ["0", "sum(v, v, 2)", "sum(v + 1, v, 1)", "sum(v + 1, v + 1, 1)"] {
        let source = format!("{functions} int main() {{ return {call}; }}");
        assert_eq!(call_from_java(&compile("sum.c", &source), caller), "6 6 21", "{call}");
    }
}

#[test]
fn a_full_heap_still_gets_its_message() {
    let source = "struct cell { struct cell *next; } *list;
        int main(void) { puts(\"filling\");
          for (;;) { struct cell *c = malloc(sizeof *c); c->next = list; list = c; } }";
    let compiled = compile("leak.c", source);
    for collector in ["-XX:+UseSerialGC", "-XX:+UseG1GC"] {
        let mut command = jdk_tool("java");
        let run =
            Run::of(command.args([collector, "-Xmx32m", "-cp"]).arg(compiled.path()).arg("Main"));
        assert_eq!(run.stdout, "filling\n");
        assert_eq!(run.failure(1).trim_end(), "leak.c:3: run-time error: out of memory");
    }
}

#[test]
fn a_program_that_only_uses_the_library_is_one_file() {
    let source =
        r#"char s[9]; double x; scanf("%lf %s", &x, s); printf("%8.3g %s\n", x, strchr(s, 'a'));"#;
    assert_eq!(compile("one.c", source).classes().len(), 1);
}

#[test]
fn a_fragment_may_have_a_thousand_variables() {
    let mut source = String::new();
    let mut expected = String::new();
    for n in 0..1000 {
        let (ty, fraction) = if n % 2 == 0 { ("int", "") } else { ("double", ".0") };
        source += &format!("{ty} v{n}; v{n} += {n};\n");
        expected += &format!("v{n} = {}{fraction}\n", if n == 999 { n + 5 } else { n });
    }
    assert_prints("many.c", &source, &["v999=5"], &expected);
}

#[test]
fn pointers_to_functions_are_copied_through_void() {
    let source = r#"void copy(void *to, void *from, int size) { memcpy(to, from, size); }
        int twice(int n) { return 2 * n; }
        int negated(int n) { return -n; }
        int main(void) {
            int (*first[2])(int) = {twice, negated}, (*second[2])(int), one = 1, other = 2;
            copy(second, first, sizeof first);
            copy(&one, &other, sizeof one);
            printf("%d %d %d", second[0](7), second[1](7), one);
        }"#;
    assert_prints("copy.c", source, &[], "14 -7 2");
}
