//! Joins the compiled functions, and adds the tables by which the runtime finds its way in them.

use std::mem::offset_of;
use std::ops::Range;

use cranelift_entity::SecondaryMap;
use korma_runtime::abi::{CODE, Header, MAX_CODE, site_hash};
use korma_ssa::{Func, Program};
use korma_syntax::{SourceMap, Symbol};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::emit::Callee;
use crate::lines::{self, DebugSection};
use crate::machine::{CACHE_LINE, Code, PADDING};
use crate::statics::Statics;

pub struct Image {
    pub text: Vec<u8>,
    pub statics: Vec<u8>,
    /// The user's come first, so that they get the plain names.
    pub functions: Vec<(Symbol, Range<u32>)>,
    /// Displacements in the code that lead to C functions.
    pub imports: Vec<(u32, &'static str)>,
    pub debug: gimli::write::Sections<DebugSection>,
}

pub fn assemble(
    program: &Program,
    sources: &SourceMap,
    mut statics: Statics,
    code: Vec<Code>,
) -> Result<Image, Error> {
    let mut text = Vec::new();
    let mut starts: SecondaryMap<Func, u32> = SecondaryMap::new();
    for function in &code {
        text.resize(text.len().next_multiple_of(CACHE_LINE as usize), PADDING);
        starts[function.func] = text.len() as u32;
        text.extend(&function.bytes);
    }
    // A raise reads past each return address to look for a handler, and the next page is unmapped.
    text.extend([PADDING; 8]);
    if text.len() > MAX_CODE as usize {
        return Err(Error(format!(
            "the program's code exceeds the limit of {} MB",
            MAX_CODE >> 20
        )));
    }

    let (mut functions, mut others, mut imports) = (Vec::new(), Vec::new(), Vec::new());
    let (mut frames, mut spans) = (Vec::new(), Vec::new());
    let mut root_lists = FxHashMap::default();
    for function in &code {
        let (start, source) = (starts[function.func], &program.functions[function.func]);
        let is_own = sources.file(source.span).is_some_and(|file| !file.is_library);
        let list = if is_own { &mut functions } else { &mut others };
        list.push((source.name, start..start + function.bytes.len() as u32));
        for &(offset, callee) in &function.calls {
            let at = start + offset;
            match callee {
                Callee::Native(symbol) => imports.push((at, symbol)),
                Callee::Func(callee) => {
                    let displacement = starts[callee].wrapping_sub(at + 4);
                    text[at as usize..][..4].copy_from_slice(&displacement.to_le_bytes());
                }
            }
        }
        let start = CODE + start;
        for &offset in &function.addresses {
            let field = text[(start - CODE + offset) as usize..]
                .first_chunk_mut()
                .expect("it is in the code");
            *field = (start + u32::from_le_bytes(*field)).to_le_bytes();
        }
        for (site, roots) in &function.frames {
            let list = root_lists.entry(roots).or_insert_with(|| statics.add_roots(roots));
            frames.push([start + site, *list]);
        }
        spans.push((start, source.span));
        spans.extend(function.spans.iter().map(|&(offset, span)| (start + offset, span)));
    }

    functions.append(&mut others);
    add_frame_table(&mut statics, &frames);
    let lines = lines::locate(sources, spans);
    lines::add_places(&mut statics, &lines);
    let debug = lines::dwarf(&lines, text.len() as u64);
    let largest_check = code.iter().map(|function| function.largest_check).max();
    statics.set_header(offset_of!(Header, largest_check), largest_check.as_slice());
    statics.set_header(offset_of!(Header, main), &[CODE + starts[program.main]]);
    statics.set_header(offset_of!(Header, statics_end), &[statics.end()]);
    statics.check_size()?;
    Ok(Image { text, statics: statics.bytes, functions, imports, debug })
}

/// Adds the `abi::SiteTable` of frames.
fn add_frame_table(statics: &mut Statics, entries: &[[u32; 2]]) {
    let size = (entries.len() * 3 / 2).next_power_of_two().max(2);
    let shift = 32 - size.ilog2();
    let mut table = vec![[0; 2]; size + 1];
    for &entry in entries {
        let mut place = (site_hash(entry[0]) >> shift) as usize;
        while table[place][0] != 0 {
            place += 1;
        }
        table[place] = entry;
        if place + 1 == table.len() {
            table.push([0; 2]);
        }
    }
    let address = statics.add_numbers(table.as_flattened());
    statics.set_header(offset_of!(Header, frames), &[address, shift]);
}
