//! Trims a function's prologue and epilogues.
//!
//! Cranelift has every function preserve four registers, and save on entry those that any of its
//! paths uses. Here only leaves do that. A call of any other function is declared to change every
//! register, so a value is saved on just the paths where it lives across a call.

use super::listing::{Instruction, Listing};

const RESTORE_STACK_POINTER: [u8; 3] = [0x48, 0x89, 0xEC];

/// The bytes that `sub rsp` takes, if this is that.
fn frame_size(instruction: &Instruction) -> Option<u32> {
    match instruction.bytes[..] {
        [0x48, 0x83, 0xEC, size] => Some(size.into()),
        [0x48, 0x81, 0xEC, a, b, c, d] => Some(u32::from_le_bytes([a, b, c, d])),
        _ => None,
    }
}

/// Whether this stores `rbx`, `r12`, `r13` or `r14` relative to `rsp`.
fn saves(instruction: &Instruction) -> bool {
    let [rex @ (0x48 | 0x4C), 0x89, modrm, 0x24, ..] = instruction.bytes[..] else { return false };
    modrm & 7 == 4 && matches!((rex & 4) << 1 | modrm >> 3 & 7, 3 | 12..=14)
}

/// Gives the number of bytes by which the frame has shrunk, next to the frame pointer.
pub fn trim(listing: &mut Listing, preserves: bool) -> u32 {
    // `push rbp; mov rbp, rsp` come first.
    let length = listing.instructions.len();
    let (prologue, body) = listing.instructions.split_at_mut(length.min(3));
    let size = prologue.get(2).and_then(frame_size);
    let count = body.iter().take_while(|save| size.is_some() && !preserves && saves(save)).count();
    let mut restores: Vec<_> =
        body[..count].iter_mut().map(|save| std::mem::take(&mut save.bytes)).collect();
    restores.iter_mut().for_each(|save| save[1] = 0x8B);

    let freed = (8 * count as u32).next_multiple_of(16);
    let left = size.map_or(0, |size| size - freed);
    if size.is_some() {
        let subtract = [0x48, 0x81, 0xEC].into_iter().chain(left.to_le_bytes());
        prologue[2].bytes = subtract.filter(|_| left > 0).collect();
    }
    for instruction in &mut listing.instructions {
        // An epilogue resets `rsp` twice: by adding to it, and from `rbp`.
        let adds = matches!(instruction.bytes[..], [0x48, 0x81 | 0x83, 0xC4, ..]);
        let resets = instruction.bytes[..] == RESTORE_STACK_POINTER;
        if adds || resets && size.is_none() || restores.contains(&instruction.bytes) {
            instruction.bytes.clear();
        }
    }
    freed
}
