//! `System.in`, readers and `Scanner`.
//!
//! A reader takes a line at a time, as it would from a terminal. So a program that makes a new
//! `Scanner` for each line finds them all, which on a JVM it does only if somebody types them.

use std::io::{BufRead, Read};

use super::numerals::{parse_integer, parse_real};
use crate::machine::Machine;
use crate::machine::stop::{Abrupt, Outcome};
use crate::machine::value::{Reference, Slot, Text, text};

/// The hidden fields of a reader: the text that it has taken, and how much of that it has given out.
const BUFFER: usize = 0;
const POSITION: usize = 1;
const READS_CONSOLE: usize = 2;

members! {
    pub fn stream(machine) {
        "read()I" () => {
            let byte = machine.console.input.by_ref().bytes().next().and_then(Result::ok);
            byte.map_or(-1, i32::from)
        };
        "read([BII)I" (_this: Reference, array: Reference, at: i32, count: i32) => {
            let mut bytes = vec![0; machine.region(array, at, count)?.len()];
            let length = machine.console.input.read(&mut bytes).unwrap_or(0);
            machine.region(array, at, length as i32)?.copy_from_slice(&bytes[..length]);
            if length == 0 && count > 0 { -1 } else { length as i32 }
        };
        "available()I" () => machine.console.input.fill_buf().map_or(0, <[u8]>::len);
    }

    pub fn reader(machine) {
        "<init>(Ljava/io/InputStream;)V" | "<init>(Ljava/io/Reader;)V" (this: Reference) => {
            machine.open_reader(this, None)
        };
        "read()I" (this: Reference) => {
            let character = machine.ahead(this, 0)?;
            machine.skip(this, usize::from(character.is_some()))?;
            character.map_or(-1, i32::from)
        };
        "readLine()$" (this: Reference) => machine.read_line(this);
        "close()V" () => ();
    }

    pub fn scanner(machine) {
        "<init>(Ljava/io/InputStream;)V" | "<init>(Ljava/lang/Readable;)V" (this: Reference) => {
            machine.open_reader(this, None)
        };
        "<init>($)V" (this: Reference, text: Text) => machine.open_reader(this, Some(text));
        "hasNextLine()Z" (this: Reference) => machine.ahead(this, 0)?.is_some();
        "nextLine()$" (this: Reference) => {
            machine.read_line(this)?.ok_or_else(|| Abrupt::fault(NO_ELEMENT, "No line found"))
        };
        "hasNext()Z" (this: Reference) => machine.has_word(this, any);
        "hasNextInt()Z" (this: Reference) => machine.has_word(this, integer::<i32>);
        "hasNextLong()Z" (this: Reference) => machine.has_word(this, integer::<i64>);
        "hasNextDouble()Z" | "hasNextFloat()Z" (this: Reference) => machine.has_word(this, double);
        "hasNextBoolean()Z" (this: Reference) => machine.has_word(this, boolean);
        "next()$" (this: Reference) => machine.read_word(this, any);
        "nextInt()I" (this: Reference) => machine.read_word(this, integer::<i32>);
        "nextLong()J" (this: Reference) => machine.read_word(this, integer::<i64>);
        "nextFloat()F" (this: Reference) => machine.read_word(this, float);
        "nextDouble()D" (this: Reference) => machine.read_word(this, double);
        "nextBoolean()Z" (this: Reference) => machine.read_word(this, boolean);
        "close()V" () => ();
    }
}

pub const NO_ELEMENT: &str = "util/NoSuchElementException";

type Parser<T> = fn(&str) -> Option<T>;

fn any(word: &str) -> Option<String> {
    Some(word.to_owned())
}

fn integer<T: TryFrom<i64>>(word: &str) -> Option<T> {
    parse_integer(word, 10).ok()
}

/// A scanner takes no suffix, as in `1f`.
fn double(word: &str) -> Option<f64> {
    parse_real(word, |it| it).ok().filter(|_| !word.ends_with(['f', 'F', 'd', 'D']))
}

fn float(word: &str) -> Option<f32> {
    double(word).and(parse_real(word, |it| it as f32).ok())
}

fn boolean(word: &str) -> Option<bool> {
    word.to_lowercase().parse().ok()
}

impl Machine {
    /// Without a text, it reads standard input: the library has no other stream.
    fn open_reader(&mut self, reader: Reference, text: Option<Text>) -> Outcome {
        self.heap.set_field(reader, READS_CONSOLE, text.is_none())?;
        let buffer = self.new_string(text.unwrap_or_default());
        self.heap.set_field(reader, BUFFER, buffer)
    }

    /// The character that has so many before it, if the input goes on that far.
    fn ahead(&mut self, reader: Reference, distance: usize) -> Outcome<Option<u16>> {
        let buffer = self.heap.field(reader, BUFFER)?;
        let position = self.heap.field::<Slot>(reader, POSITION)? as usize;
        if let Some(&character) = self.heap.chars(buffer)?.get(position + distance) {
            return Ok(Some(character));
        }
        let mut line = Vec::new();
        if self.heap.field(reader, READS_CONSOLE)? {
            let most = self.setup.limits.memory as u64 / 8;
            _ = self.console.input.by_ref().take(most).read_until(b'\n', &mut line);
        }
        self.make_room(2 * line.len())?;
        self.heap.set_field(reader, POSITION, 0)?;
        self.edit_text(buffer, |kept| {
            kept.drain(..position);
            kept.extend(text(&String::from_utf8_lossy(&line)));
            kept.get(distance).copied()
        })
    }

    fn skip(&mut self, reader: Reference, count: usize) -> Outcome {
        let position: Slot = self.heap.field(reader, POSITION)?;
        self.heap.set_field(reader, POSITION, position + count as Slot)
    }

    /// The characters from a distance on, for as long as they pass a test.
    fn run_of(&mut self, reader: Reference, from: usize, test: fn(u16) -> bool) -> Outcome<Text> {
        let mut run = Text::new();
        while let Some(character) = self.ahead(reader, from + run.len())?.filter(|&it| test(it)) {
            run.push(character);
        }
        Ok(run)
    }

    fn read_line(&mut self, reader: Reference) -> Outcome<Option<Text>> {
        let [newline, carriage_return] = [b'\n', b'\r'].map(|it| Some(u16::from(it)));
        let line = self.run_of(reader, 0, |it| !matches!(it, 10 | 13))?;
        let end = self.ahead(reader, line.len())?;
        let is_pair = end == carriage_return && self.ahead(reader, line.len() + 1)? == newline;
        self.skip(reader, line.len() + usize::from(end.is_some()) + usize::from(is_pair))?;
        Ok((end.is_some() || !line.is_empty()).then_some(line))
    }

    /// The spaces that come next, and the word after them.
    fn word(&mut self, reader: Reference) -> Outcome<(usize, Text)> {
        fn is_space(character: u16) -> bool {
            matches!(character, 9..=13 | 28..=32)
        }
        let spaces = self.run_of(reader, 0, is_space)?.len();
        Ok((spaces, self.run_of(reader, spaces, |it| !is_space(it))?))
    }

    fn has_word<T>(&mut self, reader: Reference, parse: Parser<T>) -> Outcome<bool> {
        let (_, word) = self.word(reader)?;
        Ok(!word.is_empty() && parse(&String::from_utf16_lossy(&word)).is_some())
    }

    /// A word of the wrong form stays where it is.
    fn read_word<T>(&mut self, reader: Reference, parse: Parser<T>) -> Outcome<T> {
        let (spaces, word) = self.word(reader)?;
        self.skip(reader, spaces)?;
        if word.is_empty() {
            return Err(Abrupt::Fault(NO_ELEMENT, None));
        }
        let value = parse(&String::from_utf16_lossy(&word));
        let value = value.ok_or(Abrupt::Fault("util/InputMismatchException", None))?;
        self.skip(reader, word.len())?;
        Ok(value)
    }
}
