//! The switches that Free Pascal's directives turn on and off, each from where it stands.

use crate::base::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalSwitches {
    /// `{$R+}`: subscripts and stored values lie within their bounds.
    pub ranges: bool,
    /// `{$Q+}`: arithmetic does not overflow.
    pub overflow: bool,
    /// `{$I+}`: a failure of input or output ends the program, and is not left for `ioresult`.
    pub io: bool,
    /// `{$H+}`: a `string` is a long one.
    pub long_strings: bool,
}

impl Default for LocalSwitches {
    fn default() -> LocalSwitches {
        LocalSwitches { ranges: false, overflow: false, io: true, long_strings: false }
    }
}

/// Each change, with its offset in the source, in order.
#[derive(Clone, Debug, Default)]
pub struct Directives(Vec<(u32, LocalSwitches)>);

impl Directives {
    pub fn change(&mut self, at: Span, change: impl FnOnce(&mut LocalSwitches)) {
        let mut switches = self.at(at);
        change(&mut switches);
        self.0.push((at.start, switches));
    }

    pub fn at(&self, span: Span) -> LocalSwitches {
        match self.0.partition_point(|&(offset, _)| offset <= span.start).checked_sub(1) {
            Some(latest) if !span.is_none() => self.0[latest].1,
            _ => LocalSwitches::default(),
        }
    }

    /// Whether some directive makes this hold.
    pub fn anywhere(&self, holds: impl Fn(LocalSwitches) -> bool) -> bool {
        self.0.iter().any(|&(_, switches)| holds(switches))
    }
}
