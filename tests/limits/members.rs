//! Which fields and methods a class has, in what order, and who may use them. javap is the oracle.

use crate::common::Compiled;
use crate::{each, javap};

/// The declaration and the flags of each member.
fn members(compiled: &Compiled) -> Vec<(String, String)> {
    let listing = javap(compiled, &["-v"]);
    let lines: Vec<_> = listing.lines().map(str::trim).collect();
    let headings = lines.windows(3).filter(|it| it[1].starts_with("descriptor: "));
    headings.map(|it| (it[0].to_owned(), it[2].to_owned())).collect()
}

const PROGRAM: &str = "int table[3] = {1, 2, 3}; int *cursor;
    int twice(int n) { return 2 * n; }
    int main() { cursor = table + 1; printf(\"%d\", twice(*cursor)); }";

#[test]
fn the_users_members_are_public_and_come_first() {
    let members = members(&Compiled::source("prog.c", PROGRAM, &[""; 0]));
    let public = members.iter().filter(|(_, flags)| flags.contains("ACC_PUBLIC"));
    let expected = [
        "public static final int[] table;",
        "public static int[] cursor;",
        "public static int cursor$index;",
        "public static int twice(int);",
        "public static int main();",
        "public static void main(java.lang.String[]);",
        "public void run();",
    ];
    assert_eq!(public.map(|(declaration, _)| declaration).collect::<Vec<_>>(), expected);

    let methods: Vec<_> = members.iter().map(|it| &it.0).filter(|it| it.contains('(')).collect();
    assert_eq!(methods[..4], expected[3..]);
    let ((initializer, _), others) = members.split_last().unwrap();
    assert_eq!(initializer, "static {};");
    for (declaration, flags) in others.iter().filter(|it| !it.0.starts_with("public")) {
        let is_hidden = flags.contains("ACC_PRIVATE") && flags.contains("ACC_SYNTHETIC");
        assert!(is_hidden || declaration == "private Main();", "{declaration} {flags}");
    }
}

#[test]
fn spilled_classes_share_their_support() {
    // Each global takes three entries of the pool, and one pool has 65,535.
    let globals = each(0..22_000, |it| format!("int g{it};\n"));
    let stores = each(0..22_000, |it| format!("g{it} = 1;\n"));
    let source = format!(
        "{globals} void set() {{ {stores} }}
        int main() {{ set(); printf(\"%d\", g0 + g21999); }}"
    );
    let compiled = Compiled::source("prog.c", &source, &[""; 0]);
    assert!(compiled.path().join("Main$1.class").exists());
    assert_eq!(compiled.run(&[""; 0], "").success(), "2");
    let private = members(&compiled).into_iter().filter(|it| it.1.contains("ACC_PRIVATE"));
    let launchers = ["private static java.lang.String[] $arguments;", "private Main();"];
    assert_eq!(private.map(|it| it.0).collect::<Vec<_>>(), launchers);
}

#[test]
fn a_support_global_that_no_method_uses_is_left_out() {
    // The literal is an array of characters, which only the code for `never` would name.
    let source = "#define never 0\nint kept[7];
        int main() { if (never) { char *text = \"gone\"; return text[0]; } return 0; }";
    let compiled = Compiled::source("prog.c", source, &["-O"]);
    assert_eq!(compiled.run(&[""; 0], "").success(), "");
    let code = javap(&compiled, &["-c"]);
    let (methods, initializer) = code.split_once("static {};").unwrap();
    assert!(initializer.contains("Field kept:[I"), "{initializer}");
    for (declaration, _) in members(&compiled) {
        if declaration.starts_with("private") && !declaration.contains('(') {
            let name = declaration.trim_end_matches(';').rsplit(' ').next().unwrap();
            assert!(methods.contains(&format!("Field {name}:")), "nothing uses {name}");
        }
    }
}

#[test]
fn what_leaves_the_entry_or_the_initializer_is_reported_and_thrown_again() {
    for flags in [&[][..], &["--split-threshold", "8"]] {
        let code = javap(&Compiled::source("prog.c", PROGRAM, flags), &["-c"]);
        let handling = code.split("\n\n").filter(|method| method.contains("Exception table"));
        let mut headings = Vec::new();
        for method in handling {
            let lines: Vec<_> = method.lines().map(str::trim).collect();
            let table = lines.iter().position(|&line| line == "Exception table:").unwrap();
            let handler: Vec<_> = lines[table - 3..table].iter().map(|it| words(it)).collect();
            assert_eq!(
                handler.iter().map(|it| it[1]).collect::<Vec<_>>(),
                ["dup", "invokestatic", "athrow"]
            );
            let start = handler[0][0].trim_end_matches(':');
            assert_eq!(words(lines[table + 2]), ["0", start, start, "any"]);
            headings.push(lines[0]);
        }
        assert_eq!(headings, ["private static void $run(java.lang.Object);", "static {};"]);
    }
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

#[test]
fn the_launcher_has_the_stack_that_javac_gives_it() {
    let listing = javap(&Compiled::source("prog.c", PROGRAM, &[""; 0]), &["-v"]);
    let sizes = |heading| {
        let method = listing.split_once(heading).unwrap().1;
        method.lines().map(str::trim).find(|line| line.starts_with("stack=")).unwrap()
    };
    assert_eq!(sizes("void main(java.lang.String[]);"), "stack=7, locals=1, args_size=1");
    assert_eq!(sizes("void run();"), "stack=1, locals=1, args_size=1");
    assert_eq!(sizes("private Main();"), "stack=1, locals=1, args_size=1");
}
