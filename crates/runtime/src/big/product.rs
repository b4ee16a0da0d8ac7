//! Multiplication of natural numbers: by rows, by Karatsuba's method, or by `dashu-int`.

use alloc::vec;

use dashu_int::UBig;

use super::{kernels, natural};

/// The lengths of the shorter factor from which the second and the third method are quickest.
const KARATSUBA: usize = 32;
const TRANSFORM: usize = 2500;

/// The length from which a square is quicker than another product.
const SQUARE: usize = 12;

/// `result = a * b`, where `result` is as long as both together, and neither is empty.
#[inline]
pub fn multiply(result: &mut [u64], a: &[u64], b: &[u64]) {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if short.len() < KARATSUBA {
        by_rows(result, long, short)
    } else {
        by_parts(result, long, short)
    }
}

#[inline]
fn by_rows(result: &mut [u64], long: &[u64], short: &[u64]) {
    let n = long.len();
    if n >= SQUARE && core::ptr::eq(long, short) {
        return square_by_rows(result, long);
    }
    result[n] = kernels::multiply(&mut result[..n], long, short[0]);
    for (i, &factor) in short.iter().enumerate().skip(1) {
        result[i + n] = kernels::add_product(&mut result[i..i + n], long, factor);
    }
}

/// The product of each two different limbs is found once, and doubled.
fn square_by_rows(result: &mut [u64], a: &[u64]) {
    let n = a.len();
    (result[0], result[2 * n - 1]) = (0, 0);
    result[n] = kernels::multiply(&mut result[1..n], &a[1..], a[0]);
    for i in 1..n - 1 {
        result[i + n] = kernels::add_product(&mut result[2 * i + 1..i + n], &a[i + 1..], a[i]);
    }
    let mut carry = 0;
    for (pair, &limb) in result.as_chunks_mut::<2>().0.iter_mut().zip(a) {
        let (low, high) = limb.carrying_mul(limb, 0);
        for (place, square) in pair.iter_mut().zip([low, high]) {
            let sum = 2 * u128::from(*place) + u128::from(square) + carry;
            (*place, carry) = (sum as u64, sum >> 64);
        }
    }
}

fn by_parts(result: &mut [u64], long: &[u64], short: &[u64]) {
    let n = short.len();
    if n >= TRANSFORM {
        let x = UBig::from_words(long);
        let product =
            if core::ptr::eq(long, short) { x.sqr() } else { x * UBig::from_words(short) };
        let (low, high) = result.split_at_mut(product.as_words().len());
        low.copy_from_slice(product.as_words());
        return high.fill(0);
    }
    // Each level of recursion takes four times half its length, rounded up.
    let mut scratch = vec![0; 6 * n + 64];
    let (part, scratch) = scratch.split_at_mut(2 * n);
    karatsuba(&mut result[..2 * n], &long[..n], short, scratch);
    result[2 * n..].fill(0);
    for (i, piece) in long.chunks(n).enumerate().skip(1) {
        let part = &mut part[..n + piece.len()];
        if piece.len() == n {
            karatsuba(part, piece, short, scratch)
        } else {
            multiply(part, piece, short)
        }
        natural::add_to(&mut result[i * n..], part);
    }
}

/// `result = |low - high|`, where `high` may be a limb shorter. Tells whether `high` is greater.
fn distance(result: &mut [u64], low: &[u64], high: &[u64]) -> bool {
    let (low, high) = (natural::trimmed(low), natural::trimmed(high));
    let swapped = natural::compare(low, high).is_lt();
    let (large, small) = if swapped { (high, low) } else { (low, high) };
    let (difference, zeros) = result.split_at_mut(large.len());
    natural::subtract(difference, large, small);
    zeros.fill(0);
    swapped
}

/// For factors of one length: `a0 b1 + a1 b0 = a0 b0 + a1 b1 - (a0 - a1)(b0 - b1)`.
fn karatsuba(result: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    if a.len() < KARATSUBA {
        return by_rows(result, a, b);
    }
    let half = a.len().div_ceil(2);
    let ((a0, a1), (b0, b1)) = (a.split_at(half), b.split_at(half));
    let (middle, scratch) = scratch.split_at_mut(2 * half);
    let (cross, scratch) = scratch.split_at_mut(2 * half);

    let (da, db) = middle.split_at_mut(half);
    let (a_negative, square) = (distance(da, a0, a1), core::ptr::eq(a, b));
    let negative = !square && a_negative != distance(db, b0, b1);
    karatsuba(cross, da, if square { da } else { db }, scratch);
    let (low, high) = result.split_at_mut(2 * half);
    karatsuba(low, a0, b0, scratch);
    karatsuba(high, a1, b1, scratch);

    let carry = natural::add(middle, low, high);
    let carry = if negative {
        carry + u64::from(natural::add_to(middle, cross))
    } else {
        carry - u64::from(natural::subtract_from(middle, cross))
    };
    natural::add_to(&mut result[half..], middle);
    natural::add_to(&mut result[3 * half..], &[carry]);
}
