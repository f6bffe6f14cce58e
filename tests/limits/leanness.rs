//! A class holds what its program needs and no more, and grows no faster than its source.

use super::{each, javap};
use crate::common::{Compiled, Run, jdk_tool};

fn compile(name: &str, source: &str) -> Compiled {
    Compiled::source(name, source, &[""; 0])
}

fn bytes(compiled: &Compiled) -> usize {
    compiled.classes().values().map(Vec::len).sum()
}

#[test]
fn javap_shows_a_slide_on_one_page_with_its_own_code_first() {
    let compiled = compile("slide.src", "a := b * -c + b * -c");
    assert_eq!(compiled.classes().len(), 1);
    let listing =
        Run::of(jdk_tool("javap").arg("-c").arg(compiled.path().join("Main.class"))).success();
    assert!(listing.lines().count() <= 100, "{listing}");
    let opcodes = listing.lines().filter_map(|line| line.split_once(": ")?.1.split(' ').next());
    let first: Vec<_> = opcodes.take(10).collect();
    let product = ["iload_2", "iload_3", "ineg", "imul"];
    assert_eq!(first, [&product[..], &product, &["iadd", "istore_1"]].concat());
}

#[test]
fn support_members_are_private_and_synthetic() {
    let source = r#"int total; int main(void) { char s[9]; scanf("%s", s); printf("%5s", s); }"#;
    let listing = javap(&compile("echo.c", source), &["-v"]);
    let lines: Vec<_> = listing.lines().collect();
    let members = lines.windows(3).filter(|member| member[1].contains("descriptor:"));
    let support: Vec<_> = members.filter(|member| member[0].contains('$')).collect();
    assert!(support.len() > 10, "{listing}");
    for member in support {
        assert!(
            member[2].contains("ACC_PRIVATE") && member[2].contains("ACC_SYNTHETIC"),
            "{member:?}"
        );
    }
}

#[test]
fn a_program_that_cannot_fault_reports_no_faults() {
    let size = bytes(&compile("empty.c", "int main(){return 0;}"));
    assert!(size <= 1500, "{size} bytes");
}

#[test]
fn printing_is_not_locked_because_of_a_sprintf_elsewhere() {
    let source = r#"void greet(int n) { printf("%d\n", n); }
        int digits(int n) { char text[16]; return sprintf(text, "%d", n); }"#;
    let listing = javap(&compile("both.c", source), &[]);
    let greet = listing.lines().find(|line| line.contains(" greet(")).unwrap();
    assert_eq!(greet.trim(), "public static void greet(int);");
}

#[test]
fn large_local_arrays_are_given_back_in_one_place() {
    let size = |count: usize| {
        let arrays = each(0..count, |n| format!("int a{n}[600]; a{n}[k] = {n};\n"));
        let returns = each(0..count, |n| format!("if (k == {n}) return a{n}[k];\n"));
        let source =
            format!("int pick(int k) {{ {arrays} {returns} return -1; }} write(pick(17));");
        let compiled = compile("arrays.c", &source);
        assert_eq!(compiled.run(&[""; 0], "").success(), "17\n");
        bytes(&compiled)
    };
    let (small, large) = (size(150), size(600));
    assert!(large < 6 * small, "{small} bytes, and {large} for four times the source");
}
