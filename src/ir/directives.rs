//! The checks that Free Pascal's directives turn on and off, each from where it stands.

use crate::base::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalChecks {
    /// `{$R+}`: subscripts and stored values lie within their bounds.
    pub ranges: bool,
    /// `{$Q+}`: arithmetic does not overflow.
    pub overflow: bool,
    /// `{$I+}`: a failure of input or output ends the program, and is not left for `ioresult`.
    pub io: bool,
}

impl Default for LocalChecks {
    fn default() -> LocalChecks {
        LocalChecks { ranges: false, overflow: false, io: true }
    }
}

/// Each change, with its offset in the source, in order.
#[derive(Clone, Debug, Default)]
pub struct Directives(Vec<(u32, LocalChecks)>);

impl Directives {
    pub fn change(&mut self, at: Span, change: impl FnOnce(&mut LocalChecks)) {
        let mut checks = self.at(at);
        change(&mut checks);
        self.0.push((at.start, checks));
    }

    pub fn at(&self, span: Span) -> LocalChecks {
        match self.0.partition_point(|&(offset, _)| offset <= span.start).checked_sub(1) {
            Some(latest) if !span.is_none() => self.0[latest].1,
            _ => LocalChecks::default(),
        }
    }

    /// Whether some directive makes this hold.
    pub fn anywhere(&self, holds: impl Fn(LocalChecks) -> bool) -> bool {
        self.0.iter().any(|&(_, checks)| holds(checks))
    }
}
