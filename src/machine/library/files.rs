//! `File` and `RandomAccessFile`. A file is a byte array in the heap, so the limit on memory holds
//! for it too. There are two folders: the working folder, and `/tmp`.

use crate::machine::Machine;
use crate::machine::classes::ClassId;
use crate::machine::heap::Body;
use crate::machine::stop::{Abrupt, Outcome};
use crate::machine::value::{Reference, Value, text};

const WORKING_FOLDER: &str = "/work";
const FOLDERS: [&str; 3] = ["/", WORKING_FOLDER, "/tmp"];

/// The hidden field of a `File`.
const PATH: usize = 0;
/// Those of a `RandomAccessFile`.
const CONTENTS: usize = 0;
const POSITION: usize = 1;

members! {
    pub fn file(machine) {
        "separator $" () => "/".to_owned();
        "<init>($)V" (this: Reference, path: Reference) => machine.heap.set_field(this, PATH, path);
        "toString()$" (this: Reference) => machine.heap.field::<Reference>(this, PATH);
        "isAbsolute()Z" (this: Reference) => machine.written_path(this)?.starts_with('/');
        "getCanonicalPath()$" (this: Reference) => machine.path(this);
        "getAbsoluteFile()&" (this: Reference) => {
            machine.new_file(&absolute(&machine.written_path(this)?))
        };
        "getParentFile()&" (this: Reference) => {
            let path = machine.written_path(this)?;
            parent(&path).map(|it| machine.new_file(it))
        };
        "isDirectory()Z" (this: Reference) => FOLDERS.contains(&&*machine.path(this)?);
        "isFile()Z" (this: Reference) => machine.contents(&machine.path(this)?).is_some();
        "exists()Z" | "canRead()Z" | "canWrite()Z" (this: Reference) => {
            let path = machine.path(this)?;
            FOLDERS.contains(&&*path) || machine.contents(&path).is_some()
        };
        "delete()Z" (this: Reference) => machine.remove_file(&machine.path(this)?).is_some();
        "renameTo(&)Z" (this: Reference, target: Reference) => {
            let (old, new) = (machine.path(this)?, machine.path(target)?);
            let contents = can_be_made(&new).then(|| machine.remove_file(&old)).flatten();
            contents.map(|it| machine.files.insert(new, it)).is_some()
        };
    }

    pub fn random_access_file(machine) {
        "<init>(Ljava/io/File;$)V" (this: Reference, file: Reference, mode: String) => {
            let contents = machine.open(file, mode != "r")?;
            machine.heap.set_field(this, CONTENTS, contents)
        };
        "close()V" () => ();
        "getFilePointer()J" (this: Reference) => machine.heap.field::<i64>(this, POSITION);
        "seek(J)V" (this: Reference, position: i64) => {
            machine.heap.set_field(this, POSITION, position)
        };
        "length()J" (this: Reference) => {
            machine.heap.bytes(machine.heap.field(this, CONTENTS)?)?.len() as i64
        };
        "setLength(J)V" (this: Reference, length: i64) => {
            machine.resize(this, length)?;
            let position: i64 = machine.heap.field(this, POSITION)?;
            machine.heap.set_field(this, POSITION, position.min(length))
        };
        "read([BII)I" (this: Reference, array: Reference, at: i32, count: i32) => {
            machine.read_file(this, array, at, count)
        };
        "write([BII)V" (this: Reference, array: Reference, at: i32, count: i32) => {
            machine.write_file(this, array, at, count)
        };
    }
}

fn absolute(path: &str) -> String {
    if path.starts_with('/') { path.to_owned() } else { format!("{WORKING_FOLDER}/{path}") }
}

fn parent(path: &str) -> Option<&str> {
    let (parent, _) = path.trim_end_matches('/').rsplit_once('/')?;
    Some(if parent.is_empty() { "/" } else { parent })
}

fn can_be_made(path: &str) -> bool {
    !FOLDERS.contains(&path) && parent(path).is_some_and(|it| FOLDERS.contains(&it))
}

impl Machine {
    /// The names of the files that the program has made or changed.
    pub fn written_files(&self) -> impl Iterator<Item = &str> {
        self.files.iter().filter_map(|(path, &contents)| {
            let name = path.strip_prefix(&absolute("")).unwrap_or(path);
            let bytes = self.heap.bytes(contents).ok()?;
            ((self.setup.files)(name).as_deref() != Some(bytes)).then_some(name)
        })
    }

    /// The byte array of a file. A data file is copied in when it is first wanted.
    fn contents(&mut self, path: &str) -> Option<Reference> {
        if !self.files.contains_key(path) {
            let bytes = (self.setup.files)(path.strip_prefix(&absolute(""))?)?;
            self.files.insert(path.to_owned(), self.heap.add(ClassId::BYTES, Body::Bytes(bytes)));
        }
        Some(self.files[path]).filter(|it| !it.is_null())
    }

    fn remove_file(&mut self, path: &str) -> Option<Reference> {
        self.contents(path)?;
        self.files.insert(path.to_owned(), Reference::NULL)
    }

    fn new_file(&mut self, path: &str) -> Outcome<Reference> {
        let path = self.new_string(text(path));
        self.new_with("java/io/File", &[path.slot()])
    }

    fn written_path(&self, file: Reference) -> Outcome<String> {
        Ok(String::from_utf16_lossy(self.heap.chars(self.heap.field(file, PATH)?)?))
    }

    /// From the root, and without `.` and `..`.
    fn path(&self, file: Reference) -> Outcome<String> {
        let (whole, mut names) = (absolute(&self.written_path(file)?), Vec::new());
        for name in whole.split('/') {
            match name {
                "" | "." => {}
                ".." => _ = names.pop(),
                _ => names.push(name),
            }
        }
        Ok(format!("/{}", names.join("/")))
    }

    fn open(&mut self, file: Reference, may_create: bool) -> Outcome<Reference> {
        let path = self.path(file)?;
        if let Some(contents) = self.contents(&path) {
            return Ok(contents);
        }
        if !may_create || !can_be_made(&path) {
            let message = format!("{} (No such file or directory)", self.written_path(file)?);
            return Err(Abrupt::fault("io/FileNotFoundException", message));
        }
        // Even an empty file takes room, and that limits how many there can be.
        let contents = self.heap.add(ClassId::BYTES, Body::Bytes(Vec::with_capacity(512)));
        self.files.insert(path, contents);
        Ok(contents)
    }

    fn resize(&mut self, file: Reference, length: i64) -> Outcome {
        let (contents, length) =
            (self.heap.field(file, CONTENTS)?, length.try_into().unwrap_or(usize::MAX));
        self.make_room(length.saturating_sub(self.heap.bytes(contents)?.len()))?;
        self.edit_bytes(contents, |bytes| bytes.resize(length, 0))
    }

    fn read_file(
        &mut self,
        file: Reference,
        array: Reference,
        at: i32,
        count: i32,
    ) -> Outcome<i32> {
        self.region(array, at, count)?;
        let (contents, position): (_, i64) =
            (self.heap.field(file, CONTENTS)?, self.heap.field(file, POSITION)?);
        let length =
            (self.heap.bytes(contents)?.len() as i64).saturating_sub(position).min(count.into());
        if length <= 0 || position < 0 {
            return Ok(if count > 0 { -1 } else { 0 });
        }
        self.heap.copy((contents, position as usize), (array, at as usize), length as usize);
        self.heap.set_field(file, POSITION, position + length)?;
        Ok(length as i32)
    }

    fn write_file(&mut self, file: Reference, array: Reference, at: i32, count: i32) -> Outcome {
        self.region(array, at, count)?;
        let (contents, position): (_, i64) =
            (self.heap.field(file, CONTENTS)?, self.heap.field(file, POSITION)?);
        let end = position.max(0).saturating_add(count.into());
        self.resize(file, end.max(self.heap.bytes(contents)?.len() as i64))?;
        self.heap.copy((array, at as usize), (contents, position.max(0) as usize), count as usize);
        self.heap.set_field(file, POSITION, end)
    }
}
