//! What a view prints is the program that runs. So a listing, compiled again, prints what its source
//! does. `tests/round_trip.rs` does the same for each fixture with `--declarations`; here the
//! listings are filtered, as a student sees them. The outputs are those of gcc and Free Pascal.

use crate::common::{Compiled, Run, fixtures, folder_with, stdout_of, tac2jvm};

const LISTINGS: [&[&str]; 6] = [
    &["tac"],
    &["tac", "-O"],
    &["tac", "--jumps", "fallthrough"],
    &["tac", "--jumps", "labels"],
    &["quads"],
    &["quads", "-O"],
];

#[track_caller]
fn assert_listings_print(name: &str, source: &str, expected: &str) {
    let folder = folder_with(&[(name, source)]);
    let path = folder.path().join(name);
    for view in LISTINGS {
        let listing = stdout_of(&[&["show"], view, &[path.to_str().unwrap()]].concat());
        let run = Compiled::source("listing.tac", &listing, &[""; 0]).run(&[""; 0], "");
        assert_eq!(run.success(), expected, "{view:?}\n{listing}");
    }
}

#[test]
fn a_goto_out_of_a_procedure() {
    let source = "program leap; label 9; var x: integer;
        procedure leave(n: integer); begin x := x + n; if n = 0 then goto 9; leave(n - 1); x := -1 end;
        begin x := 10; leave(3); x := 2; 9: writeln(x) end.";
    assert_listings_print("leap.pas", source, "16\n");
}

#[test]
fn nested_switches_that_fall_through() {
    let source = r#"int grade(int a, int b) {
            int n = 0;
            switch (a) {
            case 3: n += 1;
            case 1: switch (b) { case 0: n += 10; break; case 1: n += 20; }
            default: n += 100; break;
            case 2: switch (b) { case 1: return -1; }
            }
            return n;
        }
        int main(void) { for (int i = 0; i < 8; i++) printf("%d ", grade(i / 2, i % 2)); return 0; }"#;
    assert_listings_print("switch.c", source, "100 100 110 120 0 -1 111 121 ");
}

#[test]
fn ranges_in_a_case() {
    let source = "program ranges; var i, code: integer;
        begin code := 0; for i := 1 to 9 do
            case i of 2..5, 8: code := code * 3 + 1; 1, 6: code := code * 3 + 2 else code := code * 3 end;
        writeln(code) end.";
    assert_listings_print("ranges.pas", source, "16419\n");
}

#[test]
fn a_call_changes_what_an_earlier_operand_has_read() {
    let source = r#"int g; int bump(void) { g += 5; return 1; }
        int main(void) { g = 1; int before = g; int sum = before + bump(); printf("%d %d", sum, g); return 0; }"#;
    assert_listings_print("order.c", source, "2 6");
}

#[test]
fn show_bytecode_lists_the_class_that_is_written() {
    let algorithms = fixtures().into_iter().filter(|it| it.name().starts_with("algorithms"));
    for (fixture, flags) in algorithms.zip([&[][..], &["-O"]].into_iter().cycle()) {
        let show = |path: &std::path::Path, flags: &[&str]| {
            let json = Run::of(
                tac2jvm().args(["show", "bytecode", "--format", "json"]).arg(path).args(flags),
            );
            serde_json::from_str::<serde_json::Value>(&json.success()).unwrap()["classes"][0]["methods"].take()
        };
        let compiled = fixture.compile(flags);
        let written = show(&compiled.path().join("Main.class"), &[]);
        for shown in super::items(&show(&fixture.path, flags)) {
            let same =
                super::items(&written).iter().find(|it| it["name"] == shown["name"]).unwrap();
            let [shown, same] = [shown, same].map(|it| super::column(&it["code"], "opcode"));
            assert!(same.starts_with(&shown), "{}", fixture.name());
        }
    }
}
