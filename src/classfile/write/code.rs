//! The `Code` attribute of a method, and the tables within it (the specification, section 4.7.3).

use std::ops::Range;

use super::{Encoder, FrameWriter, PoolSymbol, Unlinked, VerificationType};

pub struct Code<'a, S> {
    pub max_stack: usize,
    pub max_locals: usize,
    pub instructions: &'a Encoder<S>,
    pub handlers: &'a [Handler<S>],
}

/// The code at `target` gets what is thrown at these addresses.
pub struct Handler<S> {
    pub addresses: Range<usize>,
    pub target: usize,
    /// Without one, it catches everything.
    pub class: Option<S>,
}

/// What a debugger calls a slot at these addresses.
pub struct LocalVariable<S> {
    pub addresses: Range<usize>,
    pub name: S,
    pub descriptor: S,
    pub slot: usize,
}

impl<S: PoolSymbol> Code<'_, S> {
    /// The whole attribute, with the tables that `add_tables` adds.
    pub fn attribute(&self, add_tables: impl FnOnce(&mut Tables<S>)) -> Unlinked<S> {
        let mut out = Unlinked::with_capacity(2 * self.instructions.address() + 64);
        out.attribute("Code", |out| {
            out.u16(self.max_stack);
            out.u16(self.max_locals);
            out.sized(|out| out.append(&self.instructions.out));
            out.u16(self.handlers.len());
            for Handler { addresses, target, class } in self.handlers {
                [addresses.start, addresses.end, *target].into_iter().for_each(|it| out.u16(it));
                out.optional_symbol(*class);
            }
            out.counted(|out| {
                let mut tables = Tables { out, count: 0 };
                add_tables(&mut tables);
                tables.count
            });
        });
        out
    }
}

/// The attributes of a `Code` attribute. A table with no rows is left out.
pub struct Tables<'a, S> {
    out: &'a mut Unlinked<S>,
    count: usize,
}

impl<S: PoolSymbol> Tables<'_, S> {
    /// The frames that `add_frames` adds, for a method that starts with these locals.
    pub fn frames(
        &mut self,
        parameters: Vec<VerificationType<S>>,
        add_frames: impl FnOnce(&mut FrameWriter<S>),
    ) {
        self.count += self.out.table("StackMapTable", |out| {
            let mut frames = FrameWriter::new(out, parameters);
            add_frames(&mut frames);
            frames.count
        });
    }

    /// Each row is an address, and the line that starts there.
    pub fn lines(&mut self, rows: impl Iterator<Item = (usize, usize)>) {
        self.table("LineNumberTable", rows, |out, (address, line)| {
            out.u16(address);
            out.u16(line);
        });
    }

    pub fn variables(&mut self, rows: impl Iterator<Item = LocalVariable<S>>) {
        self.table("LocalVariableTable", rows, |out, variable| {
            out.u16(variable.addresses.start);
            out.u16(variable.addresses.len());
            out.symbol(variable.name);
            out.symbol(variable.descriptor);
            out.u16(variable.slot);
        });
    }

    fn table<Row>(
        &mut self,
        name: &'static str,
        rows: impl Iterator<Item = Row>,
        write: impl Fn(&mut Unlinked<S>, Row),
    ) {
        self.count += self.out.table(name, |out| {
            let mut count = 0;
            for row in rows {
                write(out, row);
                count += 1;
            }
            count
        });
    }
}
