//! Natural numbers as slices of limbs, least significant first.

use core::cmp::Ordering;

use super::kernels;

/// Neither may end in a zero.
#[inline]
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

pub fn trimmed(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

/// Copies `source` through `step`, for as long as that carries.
#[inline]
fn ripple(
    result: &mut [u64],
    source: &[u64],
    mut carry: bool,
    step: fn(u64, u64) -> (u64, bool),
) -> u64 {
    let mut done = 0;
    while done < source.len() && (carry || source.len() - done <= 2) {
        (result[done], carry) = step(source[done], carry.into());
        done += 1;
    }
    if done < source.len() {
        result[done..].copy_from_slice(&source[done..]);
    }
    carry.into()
}

/// `result = long + short`, where `result` is as long as `long`. Gives the carry.
#[inline]
pub fn add(result: &mut [u64], long: &[u64], short: &[u64]) -> u64 {
    let (low, high) = result.split_at_mut(short.len());
    let carry = kernels::add(low, Some(&long[..short.len()]), short);
    ripple(high, &long[short.len()..], carry, u64::overflowing_add)
}

/// `result = long - short`, likewise.
#[inline]
pub fn subtract(result: &mut [u64], long: &[u64], short: &[u64]) -> u64 {
    let (low, high) = result.split_at_mut(short.len());
    let borrow = kernels::subtract(low, Some(&long[..short.len()]), short);
    ripple(high, &long[short.len()..], borrow, u64::overflowing_sub)
}

/// Gives the carry.
pub fn increment(limbs: &mut [u64]) -> bool {
    limbs.iter_mut().all(|limb| core::mem::replace(limb, limb.wrapping_add(1)) == u64::MAX)
}

/// Gives the borrow.
pub fn decrement(limbs: &mut [u64]) -> bool {
    limbs.iter_mut().all(|limb| core::mem::replace(limb, limb.wrapping_sub(1)) == 0)
}

/// `long += short`. Gives the carry.
pub fn add_to(long: &mut [u64], short: &[u64]) -> bool {
    let (low, high) = long.split_at_mut(short.len());
    kernels::add(low, None, short) && increment(high)
}

/// `long -= short`. Gives the borrow.
pub fn subtract_from(long: &mut [u64], short: &[u64]) -> bool {
    let (low, high) = long.split_at_mut(short.len());
    kernels::subtract(low, None, short) && decrement(high)
}

/// In two's complement.
pub fn negate(limbs: &mut [u64]) {
    limbs.iter_mut().for_each(|limb| *limb = !*limb);
    increment(limbs);
}

/// The limb at `index` of `limbs << shift`, for a shift of less than a limb.
#[inline]
pub fn shifted_limb(limbs: &[u64], index: usize, shift: u32) -> u64 {
    let below = if index == 0 { 0 } else { limbs[index - 1] };
    ((u128::from(limbs[index]) << 64 | u128::from(below)) << shift >> 64) as u64
}

#[cfg(test)]
mod tests {
    use dashu_int::UBig;
    use dashu_int::ops::DivRem;

    use super::super::{product::multiply, quotient::divide};
    use super::*;

    /// Numbers of many lengths, rich in the limbs at which carries and estimates go wrong.
    fn samples() -> Vec<Vec<u64>> {
        let mut state = 1u64;
        let mut limb = move || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            [0, 1, u64::MAX, u64::MAX, u64::MAX - 1, 1 << 63, state, state >> 40]
                [(state >> 61) as usize]
        };
        let lengths = (0..240).map(|i| 1 + i % 12).chain((0..40).map(|i| 23 + i * i / 3));
        let numbers = lengths.map(|length| (0..length).map(|_| limb()).collect::<Vec<_>>());
        let full = [100, 101, 250, 400].map(|length| vec![u64::MAX; length]);
        numbers.filter(|limbs| limbs.last() != Some(&0)).chain(full).collect()
    }

    #[test]
    fn agrees_with_dashu() {
        let (samples, number) = (samples(), UBig::from_words);
        for (a, b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
            let (x, y) = (number(a), number(b));
            assert_eq!(compare(a, b), x.cmp(&y));
            let mut product = vec![7; a.len() + b.len()];
            multiply(&mut product, a, b);
            assert_eq!(number(&product), &x * &y);
            // One less than a multiple has leading limbs that promise too large a quotient.
            decrement(&mut product);
            product.push(0);
            let mut quotient = vec![7; a.len() + 1];
            divide(&mut quotient, &mut product, b);
            assert_eq!((number(&quotient), number(&product)), (&x - 1u8, &y - 1u8));
            if x < y {
                continue;
            }
            let mut result = vec![7; a.len()];
            assert_eq!(subtract(&mut result, a, b), 0);
            assert_eq!(number(&result), &x - &y);
            let carry = add(&mut result, a, b);
            assert_eq!(number(&[&result[..], &[carry]].concat()), &x + &y);
            let mut rest = [&a[..], &[0]].concat();
            let mut quotient = vec![7; rest.len() - b.len()];
            divide(&mut quotient, &mut rest, b);
            assert_eq!((number(&quotient), number(&rest)), x.div_rem(y));
        }
    }
}
