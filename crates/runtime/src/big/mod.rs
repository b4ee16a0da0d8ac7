//! `IntInf.int`, where generated code cannot do with a machine word.
//!
//! Results are computed in place in the heap. Operands are copied out only for `dashu-int`, which
//! multiplies the longest numbers, converts to and from text, and finds common divisors.

mod bits;
mod convert;
mod divide;
mod kernels;
mod natural;
mod product;
mod quotient;

use core::cmp::Ordering;

use crate::value::{Big, Seq};

/// The absolute value of a number. It is valid until the next allocation.
struct Magnitude {
    big: Big,
    small: u64,
}

impl Magnitude {
    #[inline]
    fn of(big: Big) -> Magnitude {
        Magnitude { big, small: (big.small().unwrap_or(0)).unsigned_abs() }
    }
}

impl core::ops::Deref for Magnitude {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        match self.big.small() {
            Some(0) => &[],
            Some(_) => core::slice::from_ref(&self.small),
            None => self.big.limbs().as_slice(),
        }
    }
}

#[inline]
fn length(big: Big) -> usize {
    Magnitude::of(big).len()
}

/// Room for a result, and the magnitudes of the operands as they are once it is allocated.
#[inline]
fn room(limbs: usize, mut a: Big, mut b: Big) -> (Seq<u64>, Magnitude, Magnitude) {
    let result = Seq::new_keeping(limbs, &mut [&mut a, &mut b]);
    (result, Magnitude::of(a), Magnitude::of(b))
}

fn from_magnitude(negative: bool, limbs: &[u64]) -> Big {
    Big::from_limbs(negative, Seq::from_slice(limbs))
}

/// `a` plus the magnitude of `b` with the given sign.
#[inline]
fn add_signed(a: Big, b: Big, b_negative: bool) -> Big {
    let a_negative = a.is_negative();
    if b.small() == Some(0) {
        return a;
    }
    if a.small() == Some(0) && b.small().is_none() {
        return if b_negative == b.is_negative() { b } else { b.negated_large() };
    }
    let longest = length(a).max(length(b));
    let (result, a, b) = room(longest + 1, a, b);
    let (limbs, top) = result.as_mut_slice().split_at_mut(longest);
    let negative = if a_negative == b_negative {
        let (long, short) = if a.len() < b.len() { (&b, &a) } else { (&a, &b) };
        top[0] = natural::add(limbs, long, short);
        a_negative
    } else {
        let swapped = natural::compare(&a, &b).is_lt();
        let (large, small) = if swapped { (&b, &a) } else { (&a, &b) };
        top[0] = natural::subtract(limbs, large, small);
        a_negative != swapped
    };
    Big::from_limbs(negative, result)
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_add(a: Big, b: Big) -> Big {
    add_signed(a, b, b.is_negative())
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_subtract(a: Big, b: Big) -> Big {
    add_signed(a, b, !b.is_negative())
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_multiply(a: Big, b: Big) -> Big {
    match (a.small(), b.small()) {
        (Some(0), _) | (_, Some(1)) => return a,
        (_, Some(0)) | (Some(1), _) => return b,
        _ => {}
    }
    let negative = a.is_negative() != b.is_negative();
    let (result, a, b) = room(length(a) + length(b), a, b);
    product::multiply(result.as_mut_slice(), &a, &b);
    Big::from_limbs(negative, result)
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_compare(a: Big, b: Big) -> i64 {
    let by_magnitude = || natural::compare(&Magnitude::of(a), &Magnitude::of(b));
    let order = match (a.is_negative(), b.is_negative()) {
        (false, false) => by_magnitude(),
        (true, true) => by_magnitude().reverse(),
        (false, true) => Ordering::Greater,
        (true, false) => Ordering::Less,
    };
    order as i64
}
