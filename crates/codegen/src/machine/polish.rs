//! Improves Cranelift's machine code in ways that Cranelift does not.

use cranelift_codegen::ir::SourceLoc;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::listing::{Condition, Instruction, Label, Link, Listing};
use crate::emit::{Callee, Emitted, Role};

const OVERFLOW: Condition = 0;
const NOT_ZERO: Condition = 5;

/// The most instructions before a loop's first test that are copied to its end.
const MAX_ROTATED: usize = 6;

pub fn polish(listing: &mut Listing, emitted: &Emitted) {
    fuse_overflow_tests(listing, emitted);
    drop_range_tests(listing, emitted);
    raise_instead_of_trapping(listing, emitted);
    listing.instructions.iter_mut().for_each(shorten_immediate);
    rotate_loops(listing, emitted);
}

/// Cranelift tests for overflow by `seto r; test r, r; jnz`. Where nothing else reads `r`, that is `jo`.
fn fuse_overflow_tests(listing: &mut Listing, emitted: &Emitted) {
    for index in 2..listing.instructions.len() {
        let [set, test, jump] = &mut listing.instructions[index - 2..=index] else { continue };
        let Link::Jump(Some(condition), target) = jump.link else { continue };
        let same_register = match (&set.bytes[..], &test.bytes[..]) {
            (&[0x0F, 0x90, once], &[0x84, twice])
            | (&[0x40, 0x0F, 0x90, once], &[0x40, 0x84, twice])
            | (&[0x41, 0x0F, 0x90, once], &[0x45, 0x84, twice]) => {
                once >= 0xC0 && twice == once | (once & 7) << 3
            }
            _ => false,
        };
        let sole = || emitted.site(jump.site).is_some_and(|site| site.role.is_on_overflow());
        if same_register && condition | 1 == NOT_ZERO && sole() {
            jump.link = Link::Jump(Some(OVERFLOW | condition ^ NOT_ZERO), target);
            set.bytes.clear();
            test.bytes.clear();
        }
    }
}

/// Cranelift keeps a table's index in range by `mov size; cmp index, size; cmovb size, index`. Where
/// the table has an entry for every constructor, a move will do.
fn drop_range_tests(listing: &mut Listing, emitted: &Emitted) {
    for index in 3..listing.instructions.len() {
        let [first, second, compare, choose] = &mut listing.instructions[index - 3..=index] else {
            continue;
        };
        let (rex, modrm) = match choose.bytes[..] {
            [0x0F, 0x42, modrm] => (0x40, modrm),
            [rex @ 0x40..=0x47, 0x0F, 0x42, modrm] => (rex, modrm),
            _ => continue,
        };
        let total = emitted
            .site(choose.site)
            .is_some_and(|site| matches!(site.role, Role::Table { total: true, .. }));
        if !total || !matches!(compare.bytes[..], [0x39 | 0x3B, _] | [0x40..=0x47, 0x39 | 0x3B, _])
        {
            continue;
        }
        choose.bytes = SmallVec::from_slice(&[rex, 0x8B, modrm]);
        compare.bytes.clear();
        let sets_size = |set: &Instruction| {
            let opcode = 0xB8 | modrm >> 3 & 7;
            let start: &[u8] = if rex & 4 == 0 { &[opcode] } else { &[0x41, opcode] };
            set.bytes.starts_with(start)
        };
        // Between them, the index may be zero-extended in place. The move does that too.
        let extend = [0x45, 0x8B, 0xC0 | (modrm & 7) << 3 | modrm & 7];
        let extends = second.bytes[..] == extend[usize::from(rex & 1 == 0)..];
        if sets_size(second) {
            second.bytes.clear();
        } else if sets_size(first) && extends {
            first.bytes.clear();
            second.bytes.clear();
        }
    }
}

/// A check that raises a constant is given to Cranelift as a conditional trap, which unlike a branch
/// does not end the block: that compiles faster, and to better code. Each such trap becomes
/// `mov rdi, packet; call korma_raise`.
fn raise_instead_of_trapping(listing: &mut Listing, emitted: &Emitted) {
    let mut stubs: FxHashMap<_, Label> = FxHashMap::default();
    let mut shared: FxHashMap<Label, Label> = FxHashMap::default();
    let traps =
        listing.instructions.iter().rev().take_while(|last| last.bytes[..] == [0x0F, 0x0B]).count();
    for trap in listing.instructions.split_off(listing.instructions.len() - traps) {
        let Some((Role::Check { packet, .. }, span)) =
            emitted.site(trap.site).map(|site| (site.role, site.span))
        else {
            listing.instructions.push(trap);
            continue;
        };
        let stub = *stubs.entry((packet, span)).or_insert(trap.label);
        if stub != trap.label {
            shared.insert(trap.label, stub);
            continue;
        }
        let bytes = match u32::try_from(packet) {
            Ok(packet) => [0xBF].into_iter().chain(packet.to_le_bytes()).collect(),
            Err(_) => [0x48, 0xBF].into_iter().chain(packet.to_le_bytes()).collect(),
        };
        let (label, link) = (listing.new_label(), Link::Function(Callee::Native("korma_raise")));
        let call =
            Instruction { label, bytes: [0xE8, 0, 0, 0, 0][..].into(), link, site: trap.site };
        listing.instructions.extend([Instruction { bytes, ..trap }, call]);
    }
    for instruction in &mut listing.instructions {
        if let Link::Jump(_, target) = &mut instruction.link {
            *target = *shared.get(target).unwrap_or(target);
        }
    }
}

/// Arithmetic on a register and a small constant needs only a byte for the constant.
fn shorten_immediate(instruction: &mut Instruction) {
    let (prefix, rest) =
        instruction.bytes.split_at(usize::from(matches!(instruction.bytes[..], [0x40..=0x4F, ..])));
    if let [0x81, modrm @ 0xC0..=0xFF, a, b, c, d] = *rest
        && i32::from_le_bytes([a, b, c, d]) == i32::from(a as i8)
    {
        instruction.bytes = prefix.iter().copied().chain([0x83, modrm, a]).collect();
    }
}

/// Where a loop ends by jumping back to a test, it ends with a copy of that test instead.
fn rotate_loops(listing: &mut Listing, emitted: &Emitted) {
    let is_candidate = |jump: &Instruction| match jump.link {
        Link::Jump(None, head) => {
            Some(head).filter(|&head| head < jump.label && emitted.is_looping(jump.site))
        }
        _ => None,
    };
    if !listing.instructions.iter().any(|jump| is_candidate(jump).is_some()) {
        return;
    }
    let indices = listing.indices();
    let before = std::mem::take(&mut listing.instructions);
    for (index, jump) in before.iter().enumerate() {
        let head = is_candidate(jump)
            .map_or(&[][..], |head| &before[indices[head as usize] as usize..=index]);
        let length =
            head.iter().take(MAX_ROTATED).take_while(|copied| copied.is_straight()).count();
        let [Instruction { link: Link::Jump(Some(condition), exit), .. }, body, ..] =
            &head[length..]
        else {
            listing.instructions.push(jump.clone());
            continue;
        };
        // The jump is left without effect, since its label may be in use.
        let site = jump.site;
        listing.instructions.push(Instruction { link: Link::None, ..jump.clone() });
        for copied in &head[..length] {
            add(listing, copied.bytes.clone(), copied.link, site);
        }
        add(listing, SmallVec::new(), Link::Jump(Some(condition ^ 1), body.label), site);
        if before.get(index + 1).is_none_or(|next| next.label != *exit) {
            add(listing, SmallVec::new(), Link::Jump(None, *exit), site);
        }
    }
}

fn add(listing: &mut Listing, bytes: SmallVec<[u8; 16]>, link: Link, site: SourceLoc) {
    let label = listing.new_label();
    listing.instructions.push(Instruction { label, bytes, link, site });
}
