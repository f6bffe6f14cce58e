//! The points on which formats, and authors, differ. A line alone does not show them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conventions {
    /// Otherwise a `;` starts a comment only at the start of a line, and elsewhere separates.
    pub semicolon_starts_comment: bool,
    pub dashes_start_comment: bool,
    /// Whether numbered lines may stand in another order than that in which they run.
    pub follows_numbers: bool,
    pub are_triples: bool,
    pub passes_last_argument_first: bool,
    /// Whether a text may call `print` and the runtime's routines without defining them.
    pub has_library: bool,
    /// Whether it may stop short as a slide does, with a jump to whatever comes next.
    pub may_be_excerpt: bool,
    /// Where tuples and mnemonics have their results, if the text shows that it is not as usual.
    pub tuple_result: Option<ResultField>,
    pub mnemonic_result: Option<ResultField>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResultField {
    First,
    Last,
}

impl Conventions {
    pub const TEXTBOOK: Conventions = Conventions {
        semicolon_starts_comment: false,
        dashes_start_comment: false,
        follows_numbers: false,
        are_triples: false,
        passes_last_argument_first: false,
        has_library: true,
        may_be_excerpt: true,
        tuple_result: None,
        mnemonic_result: None,
    };

    pub const COURSE: Conventions = Conventions {
        semicolon_starts_comment: true,
        passes_last_argument_first: true,
        has_library: false,
        may_be_excerpt: false,
        ..Conventions::TEXTBOOK
    };
}

impl Default for Conventions {
    fn default() -> Conventions {
        Conventions::TEXTBOOK
    }
}
