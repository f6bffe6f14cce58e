//! Source files as people save them, and as deep or as wrong as they can be.

mod common;

use common::{Compiled, Run, folder_with, tac2jvm};

const NO_FLAGS: [&str; 0] = [];

fn check(name: &str, source: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let folder = folder_with(&[(name, source)]);
    Run::of(tac2jvm().current_dir(folder.path()).arg("check").arg(name).args(flags))
}

fn nested(opening: &str, middle: &str, closing: &str, depth: usize) -> String {
    format!("{}{middle}{}", opening.repeat(depth), closing.repeat(depth))
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_class() {
    let clean = "// two\n#define N \\\n 2\nint main() {\n    printf(\"%d\", N);\n}\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let in_comment = |bytes: &[u8]| [b"// ", bytes, &clean.as_bytes()[6..]].concat();
    let files = [
        format!("\u{feff}{clean}").into_bytes(),
        utf16,
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace("    ", "\t").into_bytes(),
        clean.trim_end().into(),
        format!("{clean}\x1a").into_bytes(),
        in_comment(b"caf\xe9"),
        // In GBK, the second byte of this character is a backslash.
        in_comment(b"\xd6\xd0\x95\x5c"),
    ];
    let expected = Compiled::source("p.c", clean, &NO_FLAGS).classes();
    for file in files {
        let folder = folder_with(&[("p.c", &file)]);
        assert!(
            Compiled::file(&folder.path().join("p.c"), &NO_FLAGS).classes() == expected,
            "{file:?}"
        );
    }
}

#[test]
fn a_named_encoding_gives_a_string_its_meaning() {
    let folder = folder_with(&[("p.pas", b"program p; begin write('\xd6\xd0') end.")]);
    let compiled = Compiled::file(&folder.path().join("p.pas"), &["--encoding", "gbk"]);
    assert_eq!(compiled.run(&NO_FLAGS, "").success(), "中");
}

#[test]
fn five_thousand_levels_are_accepted_and_far_more_are_refused() {
    let shapes = [
        ("p.c", "int x; int main() {", ["for (;x;) {", "x = 1;", "}"], "}"),
        ("p.c", "int x; int main() { return ", ["-(1 + ", "x", ")"], "; }"),
        ("p.pas", "program p; begin ", ["if true then begin ", "", " end"], " end."),
    ];
    for (name, before, [opening, middle, closing], after) in shapes {
        let source = |depth| format!("{before}{}{after}", nested(opening, middle, closing, depth));
        assert_eq!(check(name, source(5_000), &[]).success(), "");
        let refusal = check(name, source(17_000), &[]).failure(1);
        assert!(refusal.starts_with("error: this is nested too deeply"), "{refusal}");
        assert_eq!(refusal.matches("error").count(), 1, "{refusal}");
    }
}

#[test]
fn flat_chains_are_not_nesting() {
    let arms = "if (x) x = 1; else ".repeat(17_000);
    let source = format!("int x; int main() {{ {arms} return x{}; }}", " + x".repeat(17_000));
    assert_eq!(check("p.c", source, &[]).success(), "");
}

#[test]
fn only_the_first_fifty_errors_are_shown() {
    let messages =
        check("p.c", format!("int main() {{\n{}}}", "1 = 2;\n".repeat(500)), &[]).failure(1);
    assert_eq!(messages.matches("cannot be assigned to").count(), 50);
    assert!(messages.contains("too many errors"), "{messages}");
}

#[test]
fn a_long_line_is_clipped_and_keeps_its_column() {
    let padding = "x = 1; ".repeat(2_000);
    let message =
        check("p.c", format!("int main() {{ int x; {padding}y = 2; {padding}}}"), &[]).failure(1);
    assert!(message.contains("p.c:1:14021"), "{message}");
    // 160 bytes are kept on either side of the `y`.
    let (before, after) = (&padding[padding.len() - 160..], &padding[..160 - "y = 2; ".len()]);
    let quoted = message.lines().find_map(|line| line.strip_prefix("1 | ")).unwrap();
    let kept = format!("{before}y = 2; {after}");
    assert!(quoted.contains("y = 2;") && kept.contains(quoted.trim_matches('.')), "{message}");
}

#[test]
fn a_binary_file_is_no_source() {
    let message = check("p.c", b"\x7fELF\0\0\0\x34\0\x10\0\0\x01", &[]).failure(1);
    assert!(message.starts_with("error: this is a binary file"), "{message}");
}
