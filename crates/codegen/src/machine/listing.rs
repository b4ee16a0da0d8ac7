//! Cranelift's machine code, read back as a list of instructions that can be edited and moved.

use cranelift_codegen::ir::{ExternalName, SourceLoc};
use cranelift_codegen::{CompiledCode, FinalizedMachExceptionHandler, FinalizedRelocTarget};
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
    /// It ends with the displacement of a function. A call may have a handler.
    Function(Callee, Option<Label>),
    /// From this byte on, it holds the displacement of a constant or a table.
    Data(u8, Label),
    /// It is an entry in the jump table that starts at the first label.
    Entry(Label, Label),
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

    fn is_indirect_jump(&self) -> bool {
        matches!(self.bytes[..], [0xFF, 0xE0..=0xE7] | [0x41, 0xFF, 0xE0..=0xE7])
    }

    /// Whether the instruction after it may run next.
    pub fn goes_on(&self) -> bool {
        let ends =
            matches!(self.bytes[..], [0xC3] | [0xE9, ..] | [0x0F, 0x0B]) || self.is_indirect_jump();
        !ends && !matches!(self.link, Link::Jump(None, _) | Link::Entry(..))
    }
}

fn displacement(bytes: &[u8]) -> i32 {
    i32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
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
                let handler = match calls
                    .next_if(|call| call.ret_addr <= end)
                    .map(|call| call.exception_handlers)
                {
                    Some(&[FinalizedMachExceptionHandler::Default(handler)]) => Some(handler),
                    _ => None,
                };
                Link::Function(emitted.callees[name.as_u32() as usize], handler)
            } else {
                match (&bytes[encoding.opcode..], encoding.relative) {
                    (&[0xE9, ..], _) => Link::Jump(None, from_end(1)),
                    (&[0x0F, code @ 0x80..=0x8F, ..], _) => {
                        Link::Jump(Some(code & 15), from_end(2))
                    }
                    (&[0x70..=0x7F | 0xEB, ..], _) => panic!("Cranelift has used a short jump"),
                    (_, Some(relative)) => Link::Data(relative as u8, from_end(relative)),
                    _ => Link::None,
                }
            };
            let table = match emitted.site(site).map(|site| site.role) {
                Some(Role::Table { entries }) => entries,
                _ => 0,
            };
            match link {
                Link::Jump(..) => bytes = &[],
                // Only the address of a jump table is taken by `lea`.
                Link::Data(_, target) if table == 0 || bytes[encoding.opcode] != 0x8D => {
                    pool = pool.min(target)
                }
                _ => {}
            }
            let instruction =
                Instruction { label: at, bytes: SmallVec::from_slice(bytes), link, site };
            let entries = if instruction.is_indirect_jump() { table } else { 0 };
            instructions.push(instruction);
            at = end + 4 * entries;
            instructions.extend((end..at).step_by(4).map(|label| {
                let target = end.wrapping_add_signed(displacement(&code[label as usize..]));
                Instruction {
                    label,
                    bytes: [0; 4][..].into(),
                    link: Link::Entry(end, target),
                    site,
                }
            }));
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
