//! From a listing back to bytes, with jumps as short as they can be and inner loops aligned.

use korma_runtime::abi::Root;

use super::listing::{Label, Link, Listing};
use super::{CACHE_LINE, Code, PADDING};
use crate::emit::Emitted;

/// A longer loop gains little from a cache line less.
const MAX_ALIGNED_LOOP: u32 = 4 * CACHE_LINE;
const POOL_ALIGNMENT: usize = 16;

const SHORT_JUMP: u32 = 2;

struct Placement {
    /// Of each instruction, by its index.
    sizes: Vec<u32>,
    offsets: Vec<u32>,
    indices: Vec<u32>,
}

impl Placement {
    fn offset(&self, label: Label) -> u32 {
        self.offsets[self.indices[label as usize] as usize]
    }
}

/// The first and last instructions of each loop that has none inside it, in order.
fn inner_loops(listing: &Listing, indices: &[u32], emitted: &Emitted) -> Vec<(usize, usize)> {
    let mut loops: Vec<(usize, usize)> = Vec::new();
    for (index, jump) in listing.instructions.iter().enumerate() {
        let Link::Jump(_, target) = jump.link else { continue };
        let head = indices[target as usize] as usize;
        if head <= index
            && emitted.is_looping(jump.site)
            && loops.last().is_none_or(|last| last.1 < head)
        {
            loops.push((head, index));
        }
    }
    loops
}

/// Starts with every jump short, and lengthens those that do not reach until all do.
fn place(listing: &Listing, emitted: &Emitted) -> Placement {
    let instructions = &listing.instructions;
    let sizes = instructions.iter().map(|instruction| match instruction.link {
        Link::Jump(..) => SHORT_JUMP,
        _ => instruction.bytes.len() as u32,
    });
    let mut placement =
        Placement { sizes: sizes.collect(), offsets: Vec::new(), indices: listing.indices() };
    let loops = inner_loops(listing, &placement.indices, emitted);
    loop {
        placement.offsets.clear();
        let (mut offset, mut loops) = (0, loops.iter().peekable());
        for (index, size) in placement.sizes.iter().enumerate() {
            if let Some(&(first, last)) = loops.next_if(|next| next.0 == index) {
                let bytes: u32 = placement.sizes[first..=last].iter().sum();
                let lines = |start: u32| (start % CACHE_LINE + bytes).div_ceil(CACHE_LINE);
                if bytes <= MAX_ALIGNED_LOOP && lines(offset) > lines(0) {
                    offset = offset.next_multiple_of(CACHE_LINE);
                }
            }
            placement.offsets.push(offset);
            offset += size;
        }
        let mut settled = true;
        for (index, instruction) in instructions.iter().enumerate() {
            if let Link::Jump(condition, target) = instruction.link
                && placement.sizes[index] == SHORT_JUMP
                && i8::try_from(
                    i64::from(placement.offset(target))
                        - i64::from(placement.offsets[index] + SHORT_JUMP),
                )
                .is_err()
            {
                placement.sizes[index] = if condition.is_some() { 6 } else { 5 };
                settled = false;
            }
        }
        if settled {
            return placement;
        }
    }
}

/// Pads `bytes` to `length` with as few instructions as may be, all of which do nothing.
fn pad(bytes: &mut Vec<u8>, length: usize) {
    while bytes.len() < length {
        let wanted = (length - bytes.len()).min(11);
        let nop: &[u8] = match wanted {
            1 | 2 => &[0x90],
            3 | 4 => &[0x0F, 0x1F, 0x00],
            5..=7 => &[0x0F, 0x1F, 0x44, 0, 0],
            _ => &[0x0F, 0x1F, 0x84, 0, 0, 0, 0, 0],
        };
        bytes.extend(std::iter::repeat_n(0x66, wanted - nop.len()).chain(nop.iter().copied()));
    }
}

/// `root_area` is the offset of that area from the frame pointer.
pub fn assemble(listing: &Listing, emitted: &Emitted, root_area: i32, code: &mut Code) {
    let placement = place(listing, emitted);
    let last = listing.instructions.len() - 1;
    // A byte between code and constants keeps the last call's return address within the function.
    let code_end = (placement.offsets[last] + placement.sizes[last]) as usize + 1;
    let (pool_label, pool) = listing.pool;
    let skew = pool_label as usize % POOL_ALIGNMENT;
    let pool_start =
        if pool.is_empty() { code_end } else { code_end.next_multiple_of(POOL_ALIGNMENT) + skew };

    for ((instruction, &start), &size) in
        listing.instructions.iter().zip(&placement.offsets).zip(&placement.sizes)
    {
        pad(&mut code.bytes, start as usize);
        code.bytes.extend_from_slice(&instruction.bytes);
        let (end, site) = (start + size, emitted.site(instruction.site));
        if let Some(site) =
            site.filter(|site| code.spans.last().is_none_or(|last| last.1 != site.span))
        {
            code.spans.push((start, site.span));
        }
        let mut patch = |at: u32, value: u32| {
            code.bytes[at as usize..][..4].copy_from_slice(&value.to_le_bytes())
        };
        match instruction.link {
            Link::None => {}
            Link::Address(at, label) => {
                patch(start + u32::from(at), placement.offset(label));
                code.addresses.push(start + u32::from(at));
            }
            Link::Constant(at, label) => {
                patch(start + u32::from(at), pool_start as u32 + (label - pool_label) - end);
            }
            Link::Jump(condition, target) => {
                let [a, b, c, d] = placement.offset(target).wrapping_sub(end).to_le_bytes();
                match (condition, size) {
                    (None, SHORT_JUMP) => code.bytes.extend([0xEB, a]),
                    (None, _) => code.bytes.extend([0xE9, a, b, c, d]),
                    (Some(condition), SHORT_JUMP) => code.bytes.extend([0x70 | condition, a]),
                    (Some(condition), _) => code.bytes.extend([0x0F, 0x80 | condition, a, b, c, d]),
                }
            }
            Link::Function(callee) => {
                code.calls.push((end - 4, callee));
                if let Some(site) =
                    site.filter(|site| instruction.is_call() && !site.roots.is_empty())
                {
                    let roots = site
                        .roots
                        .iter()
                        .map(|root| Root { offset: root_area + root.offset, ..*root });
                    code.frames.push((end, roots.collect()));
                }
            }
        }
    }
    code.bytes.resize(pool_start, PADDING);
    code.bytes.extend_from_slice(pool);
}
