//! Gives the program's code the name that profilers look for.
//!
//! perf and valgrind find lines only in the section called `.text`. The linker can put the code at
//! its fixed address only under another name, so the two sections trade names afterwards.

use std::fs::{self, OpenOptions};
use std::io;
use std::mem::offset_of;
use std::os::unix::fs::FileExt;
use std::path::Path;

use object::LittleEndian;
use object::elf::{FileHeader64, SectionHeader64};

use crate::elf::SECTIONS;

type File = FileHeader64<LittleEndian>;
type Section = SectionHeader64<LittleEndian>;

/// Leaves alone a file that lacks either section, as options for the linker may make it.
pub fn name_code_text(executable: &Path) -> io::Result<()> {
    let bytes = fs::read(executable)?;
    let [Some(code), Some(text)] = [SECTIONS[0].0, ".text"].map(|it| name_field(&bytes, it)) else {
        return Ok(());
    };
    let file = OpenOptions::new().write(true).open(executable)?;
    for (to, from) in [(code, text), (text, code)] {
        file.write_all_at(&bytes[from..from + size_of::<u32>()], to as u64)?;
    }
    Ok(())
}

/// Where the header of the section `name` has the offset of that name.
fn name_field(bytes: &[u8], name: &str) -> Option<usize> {
    let number = |at: usize, size: usize| {
        let digits = bytes.get(at..)?.get(..size)?.iter().rev();
        Some(digits.fold(0, |value, &byte| value << 8 | usize::from(byte)))
    };
    let table = number(offset_of!(File, e_shoff), 8).filter(|&table| table < bytes.len())?;
    let header = |index: usize| table + index * size_of::<Section>();
    let names = header(number(offset_of!(File, e_shstrndx), 2)?);
    let names = bytes.get(number(names + offset_of!(Section, sh_offset), 8)?..)?;
    let name_at = |field| names.get(number(field, 4)?..)?.split(|&byte| byte == 0).next();
    let headers = (0..number(offset_of!(File, e_shnum), 2)?).map(header);
    let mut fields = headers.map(|header| header + offset_of!(Section, sh_name));
    fields.find(|&field| name_at(field) == Some(name.as_bytes()))
}
