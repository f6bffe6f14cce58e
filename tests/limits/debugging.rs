//! Lines and the names of locals, as stack traces and debuggers see them.

use crate::common::{Compiled, distinct_routes};
use crate::javap;

#[test]
fn locals_are_listed_from_their_first_store() {
    let source = "int f(int n) {\n  double half = n;\n  int unset;\n  return half + unset;\n}";
    let listing = javap(&Compiled::source("prog.c", source, &[""; 0]), &["-l", "-c"]);
    let words: Vec<_> = listing.split_whitespace().collect();
    // iconst_0 istore_3 | iload_0 i2d dstore_1 | dload_1 iload_3 i2d dadd d2i ireturn
    let tables = "line 2: 0 line 4: 5 LocalVariableTable: Start Length Slot Name Signature \
        0 11 0 n I 5 6 1 half D 2 9 3 unset I";
    assert!(words.join(" ").contains(tables), "{listing}");
}

#[test]
fn a_local_of_an_inner_block_ends_with_it() {
    let source = "int f(int x) {\n  { int x = 2;\n    x++; }\n  return x;\n}";
    let listing = javap(&Compiled::source("prog.c", source, &[""; 0]), &["-l", "-c"]);
    let words: Vec<_> = listing.split_whitespace().collect();
    // iconst_2 istore_1 | iinc | iload_0 ireturn
    assert!(words.join(" ").contains("0 7 0 x I 2 3 1 x I"), "{listing}");
}

#[test]
fn faults_past_line_65535_name_their_lines() {
    // `Aa` and `BB` have the same hash in Java, and `spread` is itself longer than 65,535 lines.
    let gap = "\n".repeat(70_000);
    let source = format!(
        "int early(int n) {{ return 1 / n; }}{gap}\
        int Aa(int n) {{ return 1 / n; }}\n\
        int BB(int n) {{ n = n * n;\n return 1 / n; }}\n\
        int spread(int m, int n) {{ m = 1 / m;{gap} return m / n; }}\n\
        int main() {{ int n = getchar() - '0';\n\
        return early(n) + Aa(n - 1) + BB(n - 2) + spread(n - 3, n - 4); }}"
    );
    for (route, compiled) in distinct_routes(|route| Compiled::source("prog.c", &source, route)) {
        for (input, line) in [1, 70_001, 70_003, 70_004, 140_004].into_iter().enumerate() {
            let message = compiled.run(&[""; 0], input.to_string()).stderr;
            assert!(message.contains(&format!("prog.c:{line}:")), "{route}, {input}: {message}");
        }
    }
}
