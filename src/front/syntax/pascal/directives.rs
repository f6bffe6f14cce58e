//! Free Pascal's directives, such as `{$R+}` and `{$ifdef DEBUG}`.

use rustc_hash::FxHashSet;

use super::Mode;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::syntax::scanner::Scanner;
use crate::ir::LocalSwitches;

/// Some of what `fpc -Mobjfpc` 3.2 defines on Linux for x86-64.
const PREDEFINED: &str = "fpc fpc_objfpc ver3 ver3_2 unix linux cpu64 cpux86_64 cpuamd64 endian_little fpc_little_endian";

/// The directives that change what a program computes unless they say `off`, and that we ignore.
const IGNORED: &str = "bitpacking codepage excessprecision fputype minfpconstprec mmx saturation \
    scopedenums zerobasedstrings";

/// The same for `{$modeswitch}`. The others only allow more syntax.
const IGNORED_MODE_SWITCHES: &str = "arrayoperators isoio isomod isoprogramparas \
    isounaryminus macprocvars objpas systemcodepage unicodestrings";

/// An `{$if...}` whose `{$endif}` is still to come.
struct Conditional {
    opener: Span,
    /// Whether no further branch can be taken.
    is_settled: bool,
    was_muted: bool,
}

/// The state of conditional compilation. While text is skipped, the scanner is muted.
pub struct Conditions {
    defined: FxHashSet<String>,
    open: Vec<Conditional>,
    /// What each `{$push}` has kept for its `{$pop}`.
    pushed: Vec<LocalSwitches>,
}

impl Default for Conditions {
    fn default() -> Conditions {
        let defined = PREDEFINED.split(' ').map(str::to_owned).collect();
        Conditions { defined, open: Vec::new(), pushed: Vec::new() }
    }
}

impl Conditions {
    /// Obeys or refuses a directive that changes what a program means. `text` is in lower case.
    pub fn obey(&mut self, text: &str, span: Span, scanner: &mut Scanner) {
        let is_in_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
        let (word, rest) =
            text.split_at(text.find(|letter| !is_in_word(letter)).unwrap_or(text.len()));
        let rest = rest.trim();
        let name = rest.split(|letter| !is_in_word(letter)).next().unwrap_or_default();
        match word {
            "if" | "ifdef" | "ifndef" | "ifopt" => {
                let was_muted = scanner.is_muted;
                let holds = !was_muted
                    && match word {
                        "if" => self.holds(rest, span, scanner),
                        "ifopt" => option_holds(rest, span, scanner),
                        _ => self.defined.contains(name) == (word == "ifdef"),
                    };
                self.open.push(Conditional {
                    opener: span,
                    is_settled: holds || was_muted,
                    was_muted,
                });
                scanner.is_muted = !holds;
            }
            "else" | "elseif" | "endif" | "ifend" => {
                let Some(mut conditional) = self.open.pop() else {
                    scanner.fatal(Problem::error(
                        span,
                        format!("this `{{${word}}}` has no `{{$if}}`"),
                    ));
                    return;
                };
                scanner.is_muted = conditional.was_muted;
                if word.starts_with("else") {
                    let holds = !conditional.is_settled
                        && (word == "else" || self.holds(rest, span, scanner));
                    conditional.is_settled |= holds;
                    scanner.is_muted = !holds;
                    self.open.push(conditional);
                }
            }
            _ if scanner.is_muted => {}
            "define" => _ = self.defined.insert(name.to_owned()),
            "undef" => _ = self.defined.remove(name),
            "error" | "fatal" | "stop" => {
                _ = scanner.error(Problem::error(span, "the program asks for an error here"))
            }
            "macro" if name == "on" => {
                _ = scanner.fatal(Problem::unsupported(span, "macros in Pascal"))
            }
            "i" | "include" if !rest.starts_with(['+', '-']) => {
                scanner.fatal(Problem::unsupported(span, "including files"));
            }
            "mode" => self.enter_mode(name, span, scanner),
            "modeswitch" => switch_mode(name, !is_off(&rest[name.len()..]), span, scanner),
            "push" => self.pushed.push(scanner.switches.directives.at(span)),
            "pop" if let Some(kept) = self.pushed.pop() => {
                scanner.switches.directives.change(span, |switches| *switches = kept)
            }
            "packrecords" | "align" | "a1" | "a2" | "a4" => scanner.switches.packs_records = true,
            "packenum" | "minenumsize" | "z1" | "z2" => scanner.switches.packs_enumerations = true,
            _ if is_listed(word, IGNORED) && !is_off(rest) => warn_of_ignored(span, scanner),
            _ if word.len() == 1 => text.split(',').for_each(|switch| {
                let (letter, sign) = switch.trim().split_at_checked(1).unwrap_or_default();
                turn(letter, sign, span, scanner);
            }),
            _ => turn(word, rest, span, scanner),
        }
    }

    fn enter_mode(&mut self, name: &str, span: Span, scanner: &mut Scanner) {
        let (mode, is_exact) = Mode::named(name);
        if !is_exact {
            let problem = Problem::warning(span, "this mode is not followed in every point");
            scanner
                .problems
                .report(problem.hint("the modes are `objfpc`, `fpc`, `delphi` and `tp`"));
        }
        self.defined.remove(scanner.switches.mode.symbol);
        self.defined.insert(mode.symbol.to_owned());
        scanner.switches.mode = mode;
        scanner.switches.packs_enumerations = mode.packs_enumerations;
        scanner.switches.directives.change(span, |it| it.long_strings = mode.has_long_strings);
    }

    /// Reports an `{$if}` that is never closed.
    pub fn finish(&self, scanner: &mut Scanner) {
        scanner.is_muted = false;
        if let Some(conditional) = self.open.last() {
            scanner.fatal(Problem::error(conditional.opener, "this has no `{$endif}`"));
        }
    }

    /// condition = term { "or" term }; term = test { "and" test }; test = [ "not" ] "defined(" name ")"
    fn holds(&self, condition: &str, span: Span, scanner: &mut Scanner) -> bool {
        let test = |test: &str| {
            let (is_negated, test) =
                test.trim().strip_prefix("not ").map_or((false, test), |rest| (true, rest));
            let name =
                test.trim().strip_prefix("defined")?.trim().strip_prefix('(')?.strip_suffix(')')?;
            (!name.contains(['(', ')'])).then(|| self.defined.contains(name.trim()) != is_negated)
        };
        let term =
            |term: &str| term.split(" and ").try_fold(true, |all, one| Some(all & test(one)?));
        let holds = condition.split(" or ").try_fold(false, |any, one| Some(any | term(one)?));
        holds.unwrap_or_else(|| {
            let feature = "an `{$if}` with more than `defined`, `not`, `and` and `or`";
            scanner.fatal(Problem::unsupported(span, feature));
            false
        })
    }
}

fn is_listed(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word)
}

fn is_off(setting: &str) -> bool {
    setting.trim_start().starts_with('-') || setting.trim_start().starts_with("off")
}

fn warn_of_ignored(directive: Span, scanner: &mut Scanner) {
    let problem = Problem::warning(directive, "this directive is ignored");
    scanner.problems.report(problem.hint("Free Pascal may give the program another meaning"));
}

/// `{$modeswitch result-}`
fn switch_mode(name: &str, is_on: bool, span: Span, scanner: &mut Scanner) {
    match name {
        "result" => scanner.switches.mode.has_result = is_on,
        "autoderef" => scanner.switches.mode.dot_follows_pointers = is_on,
        "classicprocvars" => scanner.switches.mode.function_variables_call = is_on,
        "nestedcomments" => scanner.switches.mode.comments_nest = is_on,
        "ansistrings" => scanner.switches.directives.change(span, |it| it.long_strings = is_on),
        _ if is_listed(name, IGNORED_MODE_SWITCHES) => warn_of_ignored(span, scanner),
        _ => {}
    }
}

fn switch_named<'s>(switch: &str, switches: &'s mut LocalSwitches) -> Option<&'s mut bool> {
    match switch {
        "r" | "rangechecks" => Some(&mut switches.ranges),
        "q" | "ov" | "overflowchecks" => Some(&mut switches.overflow),
        "i" | "iochecks" => Some(&mut switches.io),
        "h" | "longstrings" => Some(&mut switches.long_strings),
        _ => None,
    }
}

/// `{$ifopt R+}`
fn option_holds(option: &str, span: Span, scanner: &mut Scanner) -> bool {
    let (letter, sign) = option.split_at_checked(1).unwrap_or_default();
    let is_on = switch_named(letter, &mut scanner.switches.directives.at(span)).copied();
    if is_on.is_none() {
        scanner.fatal(Problem::unsupported(
            span,
            "an `{$ifopt}` of anything but `H`, `I`, `Q` and `R`",
        ));
    }
    is_on == Some(sign.starts_with('+'))
}

/// Turns a switch on or off.
fn turn(switch: &str, setting: &str, span: Span, scanner: &mut Scanner) {
    let is_on = setting.starts_with('+') || setting.starts_with("on");
    match switch {
        _ if !is_on && !is_off(setting) => {}
        "b" | "booleval" if is_on => {
            scanner.error(Problem::unsupported(span, "`and` and `or` that do not short-circuit"));
        }
        "p" | "openstrings" if is_on => warn_of_ignored(span, scanner),
        "a" if !is_on => scanner.switches.packs_records = true,
        _ => scanner.switches.directives.change(span, |switches| {
            switch_named(switch, switches).into_iter().for_each(|switch| *switch = is_on);
        }),
    }
}
