//! Reads class files. A file may come from any compiler, and may be corrupt: no count or index in
//! it is trusted, and nothing here panics.

mod code;
mod cursor;
mod instruction;
mod pool;

pub use code::{Code, Handler};
use cursor::Cursor;
pub use instruction::{Instruction, Operands};
pub use pool::{Constant, Pool};

use super::MAGIC;

/// Names and descriptors are indexes into `pool`.
pub struct Class {
    pub version: u16,
    pub pool: Pool,
    pub this_class: u16,
    pub methods: Vec<Member>,
    pub source_file: Option<u16>,
}

/// A field or a method.
pub struct Member {
    pub name: u16,
    pub descriptor: u16,
    /// The contents of the `Code` attribute, for [`Code::read`]. Only a method with a body has it.
    pub code: Option<Vec<u8>>,
}

impl Class {
    /// An error says how the bytes are not a class file.
    pub fn read(bytes: &[u8]) -> Result<Class, &'static str> {
        let rest = bytes.strip_prefix(MAGIC).ok_or("it does not start with CAFEBABE")?;
        let mut cursor = Cursor::new(rest);
        let ([_minor, version], pool) =
            cursor.numbers().zip(Pool::read(&mut cursor)).ok_or("its constant pool is broken")?;
        Class::after_pool(version, pool, &mut cursor).ok_or("it ends too soon")
    }

    fn after_pool(version: u16, pool: Pool, cursor: &mut Cursor) -> Option<Class> {
        let [_flags, this_class, _superclass] = cursor.numbers()?;
        let _interfaces = cursor.list(Cursor::u16)?;
        let _fields = cursor.list(|cursor| Member::read(cursor, &pool))?;
        let methods = cursor.list(|cursor| Member::read(cursor, &pool))?;
        let source_file = Attributes::read(cursor)?
            .named("SourceFile", &pool)
            .find_map(|contents| Cursor::new(contents).u16());
        Some(Class { version, pool, this_class, methods, source_file })
    }
}

impl Member {
    fn read(cursor: &mut Cursor, pool: &Pool) -> Option<Member> {
        let [_flags, name, descriptor] = cursor.numbers()?;
        let code = Attributes::read(cursor)?.named("Code", pool).next().map(<[u8]>::to_vec);
        Some(Member { name, descriptor, code })
    }
}

/// The name and the contents of each attribute of a class, a member or some code.
struct Attributes<'a>(Vec<(u16, &'a [u8])>);

impl<'a> Attributes<'a> {
    fn read(cursor: &mut Cursor<'a>) -> Option<Attributes<'a>> {
        cursor.list(|cursor| Some((cursor.u16()?, cursor.sized()?))).map(Attributes)
    }

    fn named(&self, name: &str, pool: &Pool) -> impl Iterator<Item = &'a [u8]> {
        self.0.iter().filter(move |it| pool.text(it.0) == Some(name)).map(|it| it.1)
    }
}
