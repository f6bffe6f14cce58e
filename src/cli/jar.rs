//! Packs classes into a jar that `java -jar` runs.

use std::io::{Cursor, Write};

use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipWriter};

use crate::host::file_name;
use crate::jvm::ClassFile;

/// A manifest's longer lines continue on the next, after a space.
const LONGEST_MANIFEST_LINE: usize = 72;

/// The same classes give the same bytes, at any time and on any system.
pub fn pack<'a>(
    main_class: Option<&str>,
    classes: impl Iterator<Item = &'a ClassFile>,
) -> ZipResult<Vec<u8>> {
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Stored)
        .last_modified_time(DateTime::DEFAULT)
        .system(System::Unix);
    let mut jar = ZipWriter::new(Cursor::new(Vec::new()));
    jar.start_file("META-INF/MANIFEST.MF", options)?;
    jar.write_all(manifest(main_class).as_bytes())?;
    for class in classes {
        jar.start_file(file_name(class), options)?;
        jar.write_all(&class.bytes)?;
    }
    Ok(jar.finish()?.into_inner())
}

fn manifest(main_class: Option<&str>) -> String {
    let mut manifest = String::from("Manifest-Version: 1.0\r\n");
    let Some(main_class) = main_class else { return manifest + "\r\n" };
    let mut line = format!("Main-Class: {main_class}");
    while line.len() > LONGEST_MANIFEST_LINE {
        let (head, rest) = line.split_at(line.floor_char_boundary(LONGEST_MANIFEST_LINE));
        manifest += &format!("{head}\r\n");
        line = format!(" {rest}");
    }
    format!("{manifest}{line}\r\n\r\n")
}
