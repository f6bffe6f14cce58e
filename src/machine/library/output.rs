//! `PrintStream`, and the writers and streams that programs print through.

use super::arguments::Printed;
use super::strings::{decode, utf8};
use crate::machine::Machine;
use crate::machine::classes::ClassId;
use crate::machine::heap::Body;
use crate::machine::stop::{Abrupt, Outcome};
use crate::machine::value::{Reference, Slot, Text};

/// The hidden fields of a `PrintStream` and of a writer. Only a writer has a buffer.
const STREAM: usize = 0;
const BUFFER: usize = 1;
/// Java's writers keep as many characters back.
const BUFFER_LENGTH: usize = 8192;
const NEWLINE: u16 = b'\n' as u16;

members! {
    pub fn printer(machine) {
        "print(?)V" (this: Reference, value: Printed) => machine.write(this, &value.0);
        "println(?)V" (this: Reference, value: Printed) => {
            machine.write(this, &[&value.0[..], &[NEWLINE]].concat())
        };
        "println()V" (this: Reference) => machine.write(this, &[NEWLINE]);
    }

    /// `System.out` and `System.err`.
    pub fn stream(machine) {
        "write(I)V" (this: Reference, byte: i32) => {
            machine.print(machine.heap.field(this, STREAM)?, &[byte as u8])
        };
        "write([BII)V" (this: Reference, array: Reference, at: i32, count: i32) => {
            let bytes = machine.region(array, at, count)?.to_vec();
            machine.print(machine.heap.field(this, STREAM)?, &bytes)
        };
        "flush()V" () => ();
        // A write that fails has ended the run.
        "checkError()Z" () => false;
    }

    /// What is not flushed is lost at the end, as on a JVM.
    pub fn writer(machine) {
        "<init>(Ljava/io/OutputStream;)V" | "<init>(Ljava/io/Writer;)V"
        (this: Reference, target: Reference) => machine.open_writer(this, target);
        "write($)V" (this: Reference, text: Text) => machine.write(this, &text);
        "write(I)V" (this: Reference, code: i32) => machine.write(this, &[code as u16]);
        "newLine()V" (this: Reference) => machine.write(this, &[NEWLINE]);
        "flush()V" | "close()V" (this: Reference) => machine.flush(this);
    }

    pub fn byte_array_stream(machine) {
        "<init>()V" (this: Reference) => {
            let bytes = machine.heap.add(ClassId::BYTES, Body::Bytes(Vec::new()));
            machine.heap.set_field(this, 0, bytes)
        };
        "write([BII)V" (this: Reference, array: Reference, at: i32, count: i32) => {
            let more = machine.region(array, at, count)?.to_vec();
            machine.edit_bytes(machine.heap.field(this, 0)?, |bytes| bytes.extend(more))
        };
        "toString()$" (this: Reference) => {
            decode(machine.heap.bytes(machine.heap.field(this, 0)?)?, "UTF-8")
        };
        "toString(I)$" (this: Reference, high: i32) => {
            let bytes = machine.heap.bytes(machine.heap.field(this, 0)?)?;
            Text::from_iter(bytes.iter().map(|&byte| (high << 8) as u16 | u16::from(byte)))
        };
    }
}

impl Machine {
    fn open_writer(&mut self, writer: Reference, target: Reference) -> Outcome {
        let class = &self.classes[self.heap.class_of(target)?].name;
        if class == "java/io/ByteArrayOutputStream" {
            return Err(Abrupt::unsupported(format!("a writer to a `{class}`")));
        }
        let buffer = self.new_string(Text::new());
        self.heap.set_field(writer, STREAM, self.heap.field::<Slot>(target, STREAM)?)?;
        self.heap.set_field(writer, BUFFER, buffer)
    }

    fn write(&mut self, printer: Reference, text: &[u16]) -> Outcome {
        let buffer: Reference = self.heap.field(printer, BUFFER)?;
        if buffer.is_null() {
            return self.print(self.heap.field(printer, STREAM)?, &utf8(text));
        }
        self.edit_text(buffer, |kept| kept.extend(text))?;
        if self.heap.chars(buffer)?.len() >= BUFFER_LENGTH { self.flush(printer) } else { Ok(()) }
    }

    fn flush(&mut self, writer: Reference) -> Outcome {
        let text = self.edit_text(self.heap.field(writer, BUFFER)?, std::mem::take)?;
        self.print(self.heap.field(writer, STREAM)?, &utf8(&text))
    }

    pub(super) fn edit_bytes(
        &mut self,
        array: Reference,
        edit: impl FnOnce(&mut Vec<u8>),
    ) -> Outcome {
        self.heap.change(array, |body| {
            if let Body::Bytes(it) = body { Some(it) } else { None }.map(edit)
        })
    }
}
