//! Free Pascal's modes, such as `{$mode tp}`. Each is a dialect.

/// The points on which the modes give one program different meanings.
#[derive(Clone, Copy)]
pub struct Mode {
    /// The symbol that it defines for `{$ifdef}`.
    pub symbol: &'static str,
    /// An `integer` has 16 bits.
    pub has_short_integers: bool,
    /// It starts with `{$H+}`.
    pub has_long_strings: bool,
    /// Within a function, `result` names the result. Otherwise it is an ordinary name.
    pub has_result: bool,
    /// Within a function, its own name is a recursive call unless it starts an assignment.
    /// Otherwise the name alone is always the result.
    pub own_name_calls: bool,
    /// A variable that holds a function is a call of it, and `@` gives the function itself.
    pub function_variables_call: bool,
    /// `p.x` is `p^.x` if `p` is a pointer.
    pub dot_follows_pointers: bool,
    /// Free Pascal's `single(i)` keeps the bytes of an integer, and not its value.
    pub real_casts_keep_bytes: bool,
    /// The body of a `for` may assign its variable.
    pub loop_variables_change: bool,
    /// `{ { } }` is one comment.
    pub comments_nest: bool,
    /// An enumeration takes as few bytes as it can.
    pub packs_enumerations: bool,
}

impl Mode {
    const OBJFPC: Mode = Mode {
        symbol: "fpc_objfpc",
        has_short_integers: false,
        has_long_strings: false,
        has_result: true,
        own_name_calls: false,
        function_variables_call: false,
        dot_follows_pointers: false,
        real_casts_keep_bytes: false,
        loop_variables_change: false,
        comments_nest: true,
        packs_enumerations: false,
    };
    const FPC: Mode =
        Mode { symbol: "", has_short_integers: true, has_result: false, ..Mode::OBJFPC };
    const DELPHI: Mode = Mode {
        symbol: "fpc_delphi",
        has_long_strings: true,
        own_name_calls: true,
        function_variables_call: true,
        dot_follows_pointers: true,
        real_casts_keep_bytes: true,
        comments_nest: false,
        packs_enumerations: true,
        ..Mode::OBJFPC
    };
    const TURBO: Mode = Mode {
        symbol: "fpc_tp",
        has_short_integers: true,
        has_long_strings: false,
        has_result: false,
        dot_follows_pointers: false,
        loop_variables_change: true,
        ..Mode::DELPHI
    };

    /// The mode that we have for this name, and whether it is exactly that one.
    pub(super) fn named(name: &str) -> (Mode, bool) {
        match name {
            "objfpc" => (Mode::OBJFPC, true),
            "fpc" | "default" => (Mode::FPC, true),
            "delphi" => (Mode::DELPHI, true),
            "tp" => (Mode::TURBO, true),
            "delphiunicode" => (Mode::DELPHI, false),
            "iso" | "extendedpascal" | "macpas" => (
                Mode { own_name_calls: true, function_variables_call: true, ..Mode::OBJFPC },
                false,
            ),
            _ => (Mode::OBJFPC, false),
        }
    }
}

impl Default for Mode {
    fn default() -> Mode {
        Mode::OBJFPC
    }
}
