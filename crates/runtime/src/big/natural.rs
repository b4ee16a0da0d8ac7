//! Natural numbers as slices of limbs, least significant first.

use core::cmp::Ordering;

use dashu_int::UBig;
use dashu_int::ops::DivRem;

use super::kernels;

/// From these lengths on, `dashu-int`'s methods repay its copies and its slower inner loops.
const LONG_FACTOR: usize = 160;
const LONG_DIVISION: usize = 400;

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
    let carry = kernels::add(low, &long[..short.len()], short);
    ripple(high, &long[short.len()..], carry, u64::overflowing_add)
}

/// `result = long - short`, likewise.
#[inline]
pub fn subtract(result: &mut [u64], long: &[u64], short: &[u64]) -> u64 {
    let (low, high) = result.split_at_mut(short.len());
    let borrow = kernels::subtract(low, &long[..short.len()], short);
    ripple(high, &long[short.len()..], borrow, u64::overflowing_sub)
}

/// The sum must fit.
pub fn increment(limbs: &mut [u64]) {
    for limb in limbs {
        *limb = limb.wrapping_add(1);
        if *limb != 0 {
            return;
        }
    }
}

/// In two's complement.
pub fn negate(limbs: &mut [u64]) {
    limbs.iter_mut().for_each(|limb| *limb = !*limb);
    increment(limbs);
}

fn store(result: &mut [u64], number: &UBig) {
    let (low, high) = result.split_at_mut(number.as_words().len());
    low.copy_from_slice(number.as_words());
    high.fill(0);
}

/// `result = a * b`, where `result` is as long as both together, and neither is empty.
#[inline]
pub fn multiply(result: &mut [u64], a: &[u64], b: &[u64]) {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if short.len() >= LONG_FACTOR {
        return multiply_long(result, long, short);
    }
    let n = long.len();
    result[n] = kernels::multiply(&mut result[..n], long, short[0]);
    for (i, &factor) in short.iter().enumerate().skip(1) {
        result[i + n] = kernels::add_product(&mut result[i..i + n], long, factor);
    }
}

#[inline(never)]
fn multiply_long(result: &mut [u64], a: &[u64], b: &[u64]) {
    let x = UBig::from_words(a);
    store(result, &if core::ptr::eq(a, b) { x.sqr() } else { x * UBig::from_words(b) });
}

/// Divides `rest`, whose last limb is zero, and leaves the remainder in it. `quotient` has the
/// length of `rest` less that of `divisor`, whose last limb is not zero.
pub fn divide(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    if let [divisor] = *divisor {
        let mut remainder = 0;
        for (digit, limb) in quotient.iter_mut().zip(&mut *rest).rev() {
            (*digit, remainder) = kernels::divide(remainder, core::mem::take(limb), divisor);
        }
        rest[0] = remainder;
    } else if quotient.len().min(divisor.len()) < LONG_DIVISION {
        divide_schoolbook(quotient, rest, divisor);
    } else {
        let (q, r) = UBig::from_words(rest).div_rem(UBig::from_words(divisor));
        store(quotient, &q);
        store(rest, &r);
    }
}

/// The limb at `index` of `limbs << shift`, for a shift of less than a limb.
#[inline]
pub fn shifted_limb(limbs: &[u64], index: usize, shift: u32) -> u64 {
    let below = if index == 0 { 0 } else { limbs[index - 1] };
    ((u128::from(limbs[index]) << 64 | u128::from(below)) << shift >> 64) as u64
}

/// Knuth's algorithm D (The Art of Computer Programming, 4.3.1), except that only the leading limbs
/// are normalized, for the estimate of each digit.
fn divide_schoolbook(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    let n = divisor.len();
    let shift = divisor[n - 1].leading_zeros();
    let [d1, d0] = [n - 1, n - 2].map(|index| shifted_limb(divisor, index, shift));
    for (at, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut rest[at..=at + n];
        let [u2, u1, u0] = [n, n - 1, n - 2].map(|index| shifted_limb(window, index, shift));
        let (mut estimate, mut left) = if u2 < d1 {
            let (estimate, left) = kernels::divide(u2, u1, d1);
            (estimate, Some(left))
        } else {
            (u64::MAX, u1.checked_add(d1))
        };
        while let Some(small) = left
            && u128::from(estimate) * u128::from(d0) > u128::from(small) << 64 | u128::from(u0)
        {
            (estimate, left) = (estimate - 1, small.checked_add(d1));
        }
        if estimate != 0
            && kernels::subtract_product(&mut window[..n], divisor, estimate) > window[n]
        {
            kernels::add_product(&mut window[..n], divisor, 1);
            estimate -= 1;
        }
        window[n] = 0;
        *digit = estimate;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Numbers of many lengths, rich in the limbs at which carries and estimates go wrong.
    fn samples() -> Vec<Vec<u64>> {
        let mut state = 1u64;
        let mut limb = move || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            [0, 1, u64::MAX, u64::MAX, u64::MAX - 1, 1 << 63, state, state >> 40]
                [(state >> 61) as usize]
        };
        let lengths = (0..240).map(|i| 1 + i % 12).chain([33, 70, 170, 450, 900]);
        let numbers = lengths.map(|length| (0..length).map(|_| limb()).collect::<Vec<_>>());
        numbers.filter(|limbs| limbs.last() != Some(&0)).collect()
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
