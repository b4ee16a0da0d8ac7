//! Writes an image as an ELF object file.

use gimli::write::{RelocationTarget, Sections};
use korma_runtime::abi::{CODE, STATICS};
use object::write::{Object, Relocation, SectionId, Symbol, SymbolId, SymbolSection};
use object::{Architecture, BinaryFormat, Endianness, RelocationFlags, SectionKind};
use object::{SymbolFlags, SymbolKind, SymbolScope, elf};
use rustc_hash::FxHashMap;

use crate::image::Image;
use crate::lines::DebugSection;
use crate::machine::CACHE_LINE;

/// The sections of code and of static data, and where the linker is to put them.
pub const SECTIONS: [(&str, u32); 2] = [(".korma.text", CODE), (".korma.data", STATICS)];

/// A section and an offset in it; a symbol and an addend; a kind of relocation.
type Reference = (SectionId, u64, SymbolId, i64, u32);

fn function(
    name: &str,
    scope: SymbolScope,
    section: SymbolSection,
    value: u32,
    size: u32,
) -> Symbol {
    Symbol {
        name: name.into(),
        value: value.into(),
        size: size.into(),
        kind: SymbolKind::Text,
        scope,
        weak: false,
        section,
        flags: SymbolFlags::None,
    }
}

pub fn write(image: Image) -> Vec<u8> {
    let mut object = Object::new(BinaryFormat::Elf, Architecture::X86_64, Endianness::Little);
    object.add_file_symbol(b"program".into());
    let text = object.add_section(Vec::new(), SECTIONS[0].0.into(), SectionKind::Text);
    object.set_section_data(text, image.text, CACHE_LINE.into());
    let statics = object.add_section(Vec::new(), SECTIONS[1].0.into(), SectionKind::Data);
    object.set_section_data(statics, image.statics, 8);
    // This says that the stack need not be executable.
    object.add_section(Vec::new(), b".note.GNU-stack".into(), SectionKind::Other);

    // Copies of one function are numbered, so that a profile tells them apart.
    let mut copies = FxHashMap::default();
    for (name, range) in image.functions {
        let name = match *copies.entry(name).and_modify(|count| *count += 1).or_insert(1) {
            1 => name.as_str().to_owned(),
            count => format!("{}.{count}", name.as_str()),
        };
        let section = SymbolSection::Section(text);
        object.add_symbol(function(
            &name,
            SymbolScope::Compilation,
            section,
            range.start,
            range.end - range.start,
        ));
    }

    let mut relocations = Vec::new();
    let mut imported = FxHashMap::default();
    for (offset, name) in image.imports {
        let import = || {
            object.add_symbol(function(name, SymbolScope::Dynamic, SymbolSection::Undefined, 0, 0))
        };
        let symbol = *imported.entry(name).or_insert_with(import);
        relocations.push((text, offset.into(), symbol, -4, elf::R_X86_64_PLT32));
    }
    add_debug_sections(&mut object, &image.debug, &mut relocations);
    for (section, offset, symbol, addend, r_type) in relocations {
        let relocation =
            Relocation { offset, symbol, addend, flags: RelocationFlags::Elf { r_type } };
        object.add_relocation(section, relocation).expect("ELF has this relocation");
    }
    object.write().expect("the object is well formed")
}

fn add_debug_sections(
    object: &mut Object,
    debug: &Sections<DebugSection>,
    references: &mut Vec<Reference>,
) {
    let mut added = Vec::new();
    let Ok(()) = debug.for_each(|id, data| {
        if !data.bytes.slice().is_empty() {
            let section = object.add_section(Vec::new(), id.name().into(), SectionKind::Debug);
            object.append_section_data(section, data.bytes.slice(), 1);
            added.push((id, section, &data.relocations));
        }
        Ok::<(), std::convert::Infallible>(())
    });
    for &(_, section, relocations) in &added {
        for relocation in relocations {
            let named =
                |other: &&(_, _, _)| relocation.target == RelocationTarget::Section(other.0);
            let symbol =
                object.section_symbol(added.iter().find(named).expect("it is not empty").1);
            let offset = relocation.offset as u64;
            references.push((section, offset, symbol, relocation.addend, elf::R_X86_64_32));
        }
    }
}
