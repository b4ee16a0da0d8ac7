//! Numbers as bits, in two's complement.

use super::{Magnitude, length, natural, room};
use crate::value::Big;

/// The limbs of a number, with its sign repeated for ever.
fn complement(negative: bool, limbs: &[u64]) -> impl Iterator<Item = u64> {
    let flip = if negative { u64::MAX } else { 0 };
    limbs.iter().copied().chain(core::iter::repeat(0)).scan(negative, move |carry, limb| {
        let sum;
        (sum, *carry) = (limb ^ flip).overflowing_add(u64::from(*carry));
        Some(sum)
    })
}

#[inline]
fn bitwise(a: Big, b: Big, limbs: usize, operation: fn(u64, u64) -> u64) -> Big {
    let signs = (a.is_negative(), b.is_negative());
    let negative = operation(signs.0.into(), signs.1.into()) == 1;
    let (result, a, b) = room(limbs, a, b);
    let pairs = complement(signs.0, &a).zip(complement(signs.1, &b));
    result.as_mut_slice().iter_mut().zip(pairs).for_each(|(limb, (x, y))| *limb = operation(x, y));
    if negative {
        natural::negate(result.as_mut_slice());
    }
    Big::from_limbs(negative, result)
}

fn widest(a: Big, b: Big) -> usize {
    length(a).max(length(b)) + 1
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_and(a: Big, b: Big) -> Big {
    let narrowest_mask = [a, b].into_iter().filter(|big| !big.is_negative()).map(length).min();
    bitwise(a, b, narrowest_mask.unwrap_or(widest(a, b)), |x, y| x & y)
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_or(a: Big, b: Big) -> Big {
    bitwise(a, b, widest(a, b), |x, y| x | y)
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_xor(a: Big, b: Big) -> Big {
    bitwise(a, b, widest(a, b), |x, y| x ^ y)
}

/// Each limb of `result` takes the 64 bits from `shift` on of a pair of neighbours in `source`.
fn funnel(result: &mut [u64], source: &[u64], shift: u32) {
    for (limb, pair) in result.iter_mut().zip(source.windows(2)) {
        *limb = pair[0].unbounded_shr(shift) | pair[1].unbounded_shl(64 - shift);
    }
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_shift_left(big: Big, by: u64) -> Big {
    if big.small() == Some(0) {
        return big;
    }
    let (negative, whole, bits) = (big.is_negative(), (by / 64) as usize, (by % 64) as u32);
    let (result, source, _) = room(whole + length(big) + 1, big, big);
    let (zeros, limbs) = result.as_mut_slice().split_at_mut(whole);
    zeros.fill(0);
    limbs[0] = source[0] << bits;
    funnel(&mut limbs[1..], &source, 64 - bits);
    limbs[source.len()] = source[source.len() - 1].unbounded_shr(64 - bits);
    Big::from_limbs(negative, result)
}

/// Whether any of the lowest `count` bits is set.
fn any_below(limbs: &[u64], count: u64) -> bool {
    let lowest = limbs.iter().position(|&limb| limb != 0);
    lowest.is_some_and(|at| at as u64 * 64 + u64::from(limbs[at].trailing_zeros()) < count)
}

/// Rounds down.
#[unsafe(no_mangle)]
extern "C" fn korma_big_shift_right(big: Big, by: u64) -> Big {
    let (negative, whole, bits) = (big.is_negative(), (by / 64) as usize, (by % 64) as u32);
    let kept = length(big).saturating_sub(whole);
    let (result, source, _) = room(kept + 1, big, big);
    let limbs = result.as_mut_slice();
    if kept > 0 {
        funnel(limbs, &source[whole..], bits);
        limbs[kept - 1] = source[source.len() - 1] >> bits;
    }
    limbs[kept] = 0;
    if negative && any_below(&source, by) {
        natural::increment(limbs);
    }
    Big::from_limbs(negative, result)
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_bit_length(big: Big) -> u64 {
    let limbs = Magnitude::of(big);
    limbs.last().map_or(0, |top| limbs.len() as u64 * 64 - u64::from(top.leading_zeros()))
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_low_bits(big: Big) -> u64 {
    let low = Magnitude::of(big).first().copied().unwrap_or(0);
    if big.is_negative() { low.wrapping_neg() } else { low }
}

/// The leading 63 bits of a number that is not small, with the last set if any dropped bit is.
#[unsafe(no_mangle)]
extern "C" fn korma_big_leading(big: Big, dropped: &mut u64) -> i64 {
    let limbs = big.limbs().as_slice();
    let top = limbs.len() - 1;
    *dropped = korma_big_bit_length(big) - 63;
    let leading = natural::shifted_limb(limbs, top, limbs[top].leading_zeros()) >> 1;
    let leading = leading as i64 | i64::from(any_below(limbs, *dropped));
    if big.is_negative() { -leading } else { leading }
}
