//! The four divisions. Generated code has checked that the divisor is not zero.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;

use dashu_int::UBig;
use dashu_int::ops::Gcd;

use super::{Magnitude, from_magnitude, korma_big_add, length, natural, quotient, room};
use crate::global::Global;
use crate::value::Big;

/// Divides copies of the magnitudes, with the remainder left in `work`, which is longer than `a`.
fn divide<'a>(quotient: &mut [u64], work: &'a mut [u64], a: &[u64], b: &[u64]) -> &'a mut [u64] {
    let rest = &mut work[..=a.len()];
    rest[..a.len()].copy_from_slice(a);
    rest[a.len()] = 0;
    quotient::divide(quotient, rest, b);
    &mut rest[..b.len()]
}

/// Finds a short quotient from the leading limbs alone, if they settle it and show that there is a
/// remainder. The dropped limbs of `b` take less than the quotient from that of the leading limbs.
fn divide_leading(quotient: &mut [u64], work: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    b.len().checked_sub(quotient.len() + 2).is_some_and(|dropped| {
        let remainder = divide(quotient, work, &a[dropped..], &b[dropped..]);
        natural::compare(natural::trimmed(remainder), natural::trimmed(quotient)).is_gt()
    })
}

/// `with_remainder` is shown the remainder's magnitude, unless it is `None`.
fn signed_quotient(a: Big, b: Big, floor: bool, with_remainder: Option<fn(&[u64])>) -> Big {
    let negative = a.is_negative() != b.is_negative();
    let Some(digits) = (length(a) + 1).checked_sub(length(b)).filter(|&digits| digits > 0) else {
        with_remainder.inspect(|show| show(&Magnitude::of(a)));
        let below_zero = floor && negative && a.small() != Some(0);
        return Big::from_small(-i64::from(below_zero)).expect("0 and -1 are small");
    };
    let (result, a, b) = room(digits + 1 + length(a) + 1, a, b);
    let (limbs, work) = result.as_mut_slice().split_at_mut(digits + 1);
    limbs[digits] = 0;
    let inexact = with_remainder.is_none() && divide_leading(&mut limbs[..digits], work, &a, &b)
        || {
            let remainder = natural::trimmed(divide(&mut limbs[..digits], work, &a, &b));
            with_remainder.inspect(|show| show(remainder));
            !remainder.is_empty()
        };
    if floor && negative && inexact {
        natural::increment(limbs);
    }
    result.shrink(digits + 1);
    Big::from_limbs(negative, result)
}

fn remainder(a: Big, b: Big, floor: bool) -> Big {
    let complement = floor && a.is_negative() != b.is_negative() && a.small() != Some(0);
    let negative = a.is_negative() != complement;
    if length(a) < length(b) {
        return if complement { korma_big_add(a, b) } else { a };
    }
    if let Some(divisor) = b.small().map(i64::unsigned_abs) {
        let rest = quotient::by_limb(&Magnitude::of(a), divisor, |_, _| {});
        let rest = if complement && rest != 0 { divisor - rest } else { rest } as i64;
        return Big::from_small(if negative { -rest } else { rest }).expect("it is less than `b`");
    }
    let digits = length(a) + 1 - length(b);
    let (result, a, b) = room(length(a) + 1 + digits, a, b);
    let (work, quotient) = result.as_mut_slice().split_at_mut(a.len() + 1);
    let rest = divide(quotient, work, &a, &b);
    if complement && !natural::trimmed(rest).is_empty() {
        natural::negate(rest);
        natural::add_to(rest, &b);
    }
    result.shrink(b.len());
    Big::from_limbs(negative, result)
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_quot(a: Big, b: Big) -> Big {
    signed_quotient(a, b, false, None)
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_div(a: Big, b: Big) -> Big {
    signed_quotient(a, b, true, None)
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_rem(a: Big, b: Big) -> Big {
    remainder(a, b, false)
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_mod(a: Big, b: Big) -> Big {
    remainder(a, b, true)
}

/// Of two numbers that are not zero.
#[unsafe(no_mangle)]
extern "C" fn korma_big_gcd(a: Big, b: Big) -> Big {
    let [a, b] = [a, b].map(|big| UBig::from_words(&Magnitude::of(big)));
    from_magnitude(false, a.gcd(b).as_words())
}

static KEPT_REMAINDER: Global<Vec<u64>> = Global::new(Vec::new());

fn kept_remainder() -> &'static mut Vec<u64> {
    // SAFETY: there is one thread, and each caller drops the reference before it returns.
    unsafe { &mut *KEPT_REMAINDER.as_ptr() }
}

/// `quot`, keeping the remainder's magnitude for [`korma_big_kept_remainder`].
#[unsafe(no_mangle)]
extern "C" fn korma_big_quot_rem(a: Big, b: Big) -> Big {
    signed_quotient(a, b, false, Some(|remainder| remainder.clone_into(kept_remainder())))
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_kept_remainder(negative: bool) -> Big {
    from_magnitude(negative, kept_remainder())
}
