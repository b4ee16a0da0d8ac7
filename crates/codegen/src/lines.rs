//! Which source each piece of code comes from: for the runtime, which names the place of an
//! uncaught exception, and in DWARF for debuggers and profilers.

use std::mem::offset_of;

use gimli::write::{Address, AttributeValue, DwarfUnit, EndianVec, LineProgram, LineString};
use gimli::write::{RelocateWriter, Relocation, Sections};
use gimli::{Encoding, Format, LineEncoding, LittleEndian};
use korma_runtime::abi::{CODE, Header};
use korma_syntax::{SourceFile, SourceMap, Span};
use rustc_hash::FxHashMap;

use crate::statics::Statics;

/// Beyond this, a column counts bytes: counting characters would take quadratic time.
const LONG_LINE: usize = 1000;

/// The source of the code from `address` on.
pub struct Line<'a> {
    address: u32,
    /// With a line and a column.
    source: Option<(&'a SourceFile, u32, u32)>,
}

pub fn locate<'a>(sources: &'a SourceMap, mut spans: Vec<(u32, Span)>) -> Vec<Line<'a>> {
    spans.dedup_by_key(|(_, span)| span.start);
    let source = |span| {
        let file = sources.file(span)?;
        let byte = file.range(span).start;
        let (line, start) = file.line_of(byte);
        let before = &file.text[start..byte];
        let column = if before.len() < LONG_LINE { before.chars().count() } else { before.len() };
        Some((file, line as u32, column as u32 + 1))
    };
    spans.into_iter().map(|(address, span)| Line { address, source: source(span) }).collect()
}

/// Adds the list of `abi::Place`s.
pub fn add_places(statics: &mut Statics, lines: &[Line]) {
    let mut names = FxHashMap::default();
    let mut place = |line: &Line| match line.source {
        Some((file, number, column)) if !file.is_library => {
            let name = || statics.add_bytes(format!("{}\0", file.name).as_bytes());
            [line.address, *names.entry(file.start).or_insert_with(name), number, column]
        }
        _ => [line.address, 0, 0, 0],
    };
    let mut places: Vec<[u32; 4]> = lines.iter().map(&mut place).collect();
    places.dedup_by(|later, earlier| later[1..] == earlier[1..]);
    let address = statics.add_list(&places);
    statics.set_header(offset_of!(Header, places), &[address]);
}

#[derive(Clone)]
pub struct DebugSection {
    pub bytes: EndianVec<LittleEndian>,
    /// Of offsets in other sections.
    pub relocations: Vec<Relocation>,
}

impl RelocateWriter for DebugSection {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

/// Files have the names that the user gave them, so the executable is the same in any folder.
pub fn dwarf(lines: &[Line], code_bytes: u64) -> Sections<DebugSection> {
    let encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };
    let text = |text: &str| LineString::String(text.into());
    let start = Address::Constant(CODE.into());
    let mut table =
        LineProgram::new(encoding, LineEncoding::default(), text("."), None, text("program"), None);
    let mut files = FxHashMap::default();
    table.begin_sequence(Some(start));
    for &Line { address, source } in lines {
        let Some((file, line, column)) = source else { continue };
        let add = || table.add_file(text(&file.name), table.default_directory(), None);
        let file = *files.entry(file.start).or_insert_with(add);
        let row = table.row();
        (row.address_offset, row.file) = ((address - CODE).into(), file);
        (row.line, row.column) = (line.into(), column.into());
        table.generate_row();
    }
    table.end_sequence(code_bytes);

    let mut dwarf = DwarfUnit::new(encoding);
    dwarf.unit.line_program = table;
    let unit = dwarf.unit.get_mut(dwarf.unit.root());
    unit.set(gimli::DW_AT_producer, AttributeValue::String("korma".into()));
    unit.set(gimli::DW_AT_name, AttributeValue::String("program".into()));
    unit.set(gimli::DW_AT_low_pc, AttributeValue::Address(start));
    unit.set(gimli::DW_AT_high_pc, AttributeValue::Udata(code_bytes));
    let empty = DebugSection { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() };
    let mut sections = Sections::new(empty);
    dwarf.write(&mut sections).expect("the unit is well formed");
    sections
}
