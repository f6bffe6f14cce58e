//! What `--count` and `--trace` add to a program, whichever format it is in.

/// How wide the column of instructions is in a trace.
const TRACE_COLUMN: usize = 28;

/// What a trace says of one instruction. It is traced once it has its value; a call is also traced
/// before it runs, ahead of the instructions of its callee.
pub struct TraceTexts {
    pub before: Option<String>,
    /// The value that was written follows this.
    pub after: Option<String>,
}

impl TraceTexts {
    pub fn new(line: u32, instruction: &str, target: Option<String>, is_call: bool) -> TraceTexts {
        let before = (is_call || target.is_none()).then(|| format!("{line:>5}  {instruction}"));
        let left = if is_call { "(returned)" } else { instruction };
        let after = target.map(|target| format!("{line:>5}  {left:TRACE_COLUMN$}  {target} = "));
        TraceTexts { before, after }
    }
}
