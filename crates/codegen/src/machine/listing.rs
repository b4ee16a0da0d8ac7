//! Cranelift's machine code, read back as a list of instructions that can be edited and moved.

use cranelift_codegen::ir::{ExternalName, SourceLoc};
use cranelift_codegen::{CompiledCode, FinalizedMachExceptionHandler, FinalizedRelocTarget};
use korma_runtime::abi::HANDLER_MARK;
use smallvec::SmallVec;

use super::decode::decode;
use crate::emit::{Callee, Emitted, Role};

/// An instruction's offset in Cranelift's code, which stays its name when it moves. Instructions
/// that are added take numbers beyond the end.
pub type Label = u32;

/// The low four bits of a conditional jump's opcode. The lowest of them negates it.
pub type Condition = u8;

/// What an instruction refers to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    None,
    /// It is a jump within the function, and has no bytes until its distance is known.
    Jump(Option<Condition>, Label),
    /// It ends with the displacement of a function.
    Function(Callee),
    /// From this byte on, it holds the displacement of a constant.
    Constant(u8, Label),
    /// From this byte on, it holds the address of a jump table, of a target in one, or of a handler.
    Address(u8, Label),
}

#[derive(Clone)]
pub struct Instruction {
    pub label: Label,
    pub bytes: SmallVec<[u8; 16]>,
    pub link: Link,
    pub site: SourceLoc,
}

pub struct Listing<'a> {
    pub instructions: Vec<Instruction>,
    /// The constants after the code, and the label of their first byte.
    pub pool: (Label, &'a [u8]),
    /// One more than the highest.
    pub labels: Label,
}

impl Instruction {
    pub fn is_call(&self) -> bool {
        matches!(self.bytes[..], [0xE8, ..])
    }

    /// Whether it neither calls nor jumps, and so does the same in any place.
    pub fn is_straight(&self) -> bool {
        matches!(self.link, Link::None | Link::Constant(..))
            && !matches!(self.bytes[..], [0xC3] | [0x0F, 0x0B])
    }
}

fn displacement(bytes: &[u8]) -> i32 {
    i32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
}

/// Cranelift's tables hold offsets, and are used by `lea; movsxd; add; jmp`. Since the code has a
/// fixed place, they can hold addresses, and be used by `jmp [8 * index + table]`.
fn read_table(instructions: &mut Vec<Instruction>, table: Label, entries: &[u8]) {
    let [.., lea, load, add, jump] = &mut instructions[..] else { panic!("a table has its jump") };
    let [rex, 0x63, _, sib, ..] = load.bytes[..] else { panic!("a table's entry is loaded") };
    jump.bytes = SmallVec::from_slice(&[0x40 | rex & 2, 0xFF, 0x24, 0xC5 | sib & 0x38, 0, 0, 0, 0]);
    jump.link = Link::Address(4, table);
    let site = jump.site;
    for dropped in [lea, load, add] {
        (dropped.bytes, dropped.link) = (SmallVec::new(), Link::None);
    }
    instructions.extend(entries.chunks(4).zip((table..).step_by(4)).map(|(entry, label)| {
        let link = Link::Address(0, table.wrapping_add_signed(displacement(entry)));
        Instruction { label, bytes: SmallVec::from_slice(&[0; 8]), link, site }
    }));
}

impl<'a> Listing<'a> {
    pub fn new(compiled: &'a CompiledCode, emitted: &Emitted) -> Listing<'a> {
        let (buffer, code) = (&compiled.buffer, compiled.buffer.data());
        let mut ranges = buffer.get_srclocs_sorted().iter().peekable();
        let mut relocations = buffer.relocs().iter().peekable();
        let mut calls = buffer.call_sites().peekable();
        let mut instructions: Vec<Instruction> = Vec::with_capacity(code.len() / 4);
        let (mut at, mut pool, mut site) = (0, code.len() as Label, SourceLoc::default());
        // Zeros pad the code up to the first constant.
        while code[at as usize..pool as usize].iter().any(|&byte| byte != 0) {
            // What the register allocator adds between blocks counts with what comes before it.
            while let Some(range) = ranges.next_if(|range| range.start <= at) {
                site = if range.loc.is_default() { site } else { range.loc };
            }
            let encoding = decode(&code[at as usize..]);
            let end = at + encoding.length as Label;
            let mut bytes = &code[at as usize..end as usize];
            let from_end = |at: usize| end.wrapping_add_signed(displacement(&bytes[at..]));
            let link = if let Some(relocation) =
                relocations.next_if(|relocation| relocation.offset < end)
            {
                let FinalizedRelocTarget::ExternalName(ExternalName::User(name)) =
                    relocation.target
                else {
                    panic!("unexpected relocation {relocation:?}")
                };
                Link::Function(emitted.callees[name.as_u32() as usize])
            } else {
                match (&bytes[encoding.opcode..], encoding.relative) {
                    (&[0xE9, ..], _) => Link::Jump(None, from_end(1)),
                    (&[0x0F, code @ 0x80..=0x8F, ..], _) => {
                        Link::Jump(Some(code & 15), from_end(2))
                    }
                    (&[0x70..=0x7F | 0xEB, ..], _) => panic!("Cranelift has used a short jump"),
                    (_, Some(relative)) => Link::Constant(relative as u8, from_end(relative)),
                    _ => Link::None,
                }
            };
            match link {
                Link::Jump(..) => bytes = &[],
                // Only the address of a jump table is taken by `lea`.
                Link::Constant(_, target) if bytes[encoding.opcode] != 0x8D => {
                    pool = pool.min(target)
                }
                _ => {}
            }
            instructions.push(Instruction {
                label: at,
                bytes: SmallVec::from_slice(bytes),
                link,
                site,
            });
            at = end;
            if let Some(call) = calls.next_if(|call| call.ret_addr <= end)
                && let [FinalizedMachExceptionHandler::Default(handler)] = *call.exception_handlers
            {
                let bytes = HANDLER_MARK.into_iter().chain([0; 4]).collect();
                let link = Link::Address(HANDLER_MARK.len() as u8, handler);
                // It takes its name from the last byte of the call.
                instructions.push(Instruction { label: end - 1, bytes, link, site });
            }
            if let [0xFF, 0xE0..=0xE7] | [0x41, 0xFF, 0xE0..=0xE7] = bytes {
                let Some(Role::Table { entries, .. }) = emitted.site(site).map(|site| site.role)
                else {
                    panic!("only a table makes an indirect jump")
                };
                at += 4 * entries;
                read_table(&mut instructions, end, &code[end as usize..at as usize]);
            }
        }
        Listing { instructions, pool: (pool, &code[pool as usize..]), labels: code.len() as Label }
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        self.labels - 1
    }

    /// The index of the instruction that each label names.
    pub fn indices(&self) -> Vec<u32> {
        let mut indices = vec![u32::MAX; self.labels as usize];
        self.instructions
            .iter()
            .zip(0..)
            .for_each(|(instruction, index)| indices[instruction.label as usize] = index);
        indices
    }
}
