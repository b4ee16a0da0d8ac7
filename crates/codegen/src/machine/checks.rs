//! Turns traps into raises, by editing the machine code.
//!
//! A check that raises a constant is given to Cranelift as a conditional trap, which unlike a branch
//! does not end the block: that compiles faster, and to better code. Each jump to such a trap is
//! then pointed at a stub that raises. Cranelift also tests an overflow flag by way of a register;
//! those three instructions become one `jo`.

use cranelift_codegen::CompiledCode;
use rustc_hash::FxHashMap;

use super::Code;
use crate::emit::{Callee, Check, Emitted};

/// A conditional jump is `0F 8x`, and a displacement from its end.
const JUMP_BYTES: usize = 6;
const JUMP_IF_OVERFLOW: u8 = 0x80;
const JUMP_IF_NOT_ZERO: u8 = 0x85;
/// A prefix that does nothing, but to hint that a jump is not taken.
const NOT_TAKEN: u8 = 0x2E;

pub fn raise_instead_of_trapping(code: &mut Code, compiled: &CompiledCode, emitted: &Emitted) {
    let traps = compiled.buffer.traps();
    let is_trap = |offset| {
        let found = traps.binary_search_by_key(&offset, |trap| i64::from(trap.offset));
        found.is_ok_and(|index| traps[index].code == Check::TRAP)
    };
    let (mut stubs, mut reached) = (FxHashMap::default(), Vec::new());
    for range in compiled.buffer.get_srclocs_sorted() {
        let Some(site) = emitted.site(range.loc) else { continue };
        let Some(check) = site.check else { continue };
        let (start, end) = (range.start as usize, range.end as usize);
        for jump_end in start + JUMP_BYTES..=end {
            let jump = jump_end - JUMP_BYTES;
            let [0x0F, 0x80..=0x8F, a, b, c, d] = code.bytes[jump..jump_end] else { continue };
            let trap = jump_end as i64 + i64::from(i32::from_le_bytes([a, b, c, d]));
            if !is_trap(trap) {
                continue;
            }
            let stub = *stubs.entry((check.packet, site.span)).or_insert_with(|| {
                code.spans.push((code.bytes.len() as u32, site.span));
                add_stub(code, check.packet)
            });
            code.bytes[jump + 2..jump_end]
                .copy_from_slice(&((stub - jump_end) as u32).to_le_bytes());
            if check.on_overflow {
                fuse_overflow(&mut code.bytes[..jump + 2]);
            }
            reached.push(trap);
        }
    }
    reached.dedup();
    let expected = traps.iter().filter(|trap| trap.code == Check::TRAP).count();
    assert_eq!(reached.len(), expected, "each check jumps to its trap");
}

/// `mov rdi, packet; call korma_raise`.
fn add_stub(code: &mut Code, packet: u64) -> usize {
    let stub = code.bytes.len();
    match u32::try_from(packet) {
        Ok(packet) => code.bytes.extend([0xBF].into_iter().chain(packet.to_le_bytes())),
        Err(_) => code.bytes.extend([0x48, 0xBF].into_iter().chain(packet.to_le_bytes())),
    }
    code.calls.push((code.bytes.len() as u32 + 1, Callee::Native("korma_raise")));
    code.bytes.extend([0xE8, 0, 0, 0, 0]);
    stub
}

/// Where `bytes` end in `seto r; test r, r` and the opcode of `jnz`, makes that a padded `jo`.
/// Nothing else reads `r`.
fn fuse_overflow(bytes: &mut [u8]) {
    let length = match *bytes {
        [.., 0x0F, 0x90, set, 0x84, test, 0x0F, JUMP_IF_NOT_ZERO] if tests(set, test) => 7,
        [.., 0x40 | 0x41, 0x0F, 0x90, set, 0x40 | 0x45, 0x84, test, 0x0F, JUMP_IF_NOT_ZERO]
            if tests(set, test) =>
        {
            9
        }
        _ => return,
    };
    let end = bytes.len();
    bytes[end - length..end - 2].fill(NOT_TAKEN);
    bytes[end - 1] = JUMP_IF_OVERFLOW;
}

/// Whether these ModRM bytes name one register, once and twice.
fn tests(set: u8, test: u8) -> bool {
    set & 0xF8 == 0xC0 && test == set | (set & 7) << 3
}
