//! Division of natural numbers.

use alloc::vec;

use super::natural::{self, shifted_limb};
use super::{kernels, product};

/// The length of quotient and divisor from which recursion is quicker than the schoolbook method.
const RECURSIVE: usize = 60;

/// The length from which a reciprocal repays its own division.
const RECIPROCAL: usize = 8;

/// Divides `rest`, whose last limb is zero, and leaves the remainder in it. `quotient` has the
/// length of `rest` less that of `divisor`, whose last limb is not zero.
pub fn divide(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    if let [divisor] = *divisor {
        let limbs = &mut rest[..quotient.len()];
        let remainder = by_limb(limbs, divisor, |index, digit| quotient[index] = digit);
        limbs.fill(0);
        rest[0] = remainder;
    } else {
        divide_recursive(quotient, rest, divisor);
    }
}

/// Gives the remainder, and shows `emit` each limb of the quotient with its index. Long numbers go
/// by Möller and Granlund, "Improved Division by Invariant Integers", algorithm 4.
#[inline]
pub fn by_limb(limbs: &[u64], divisor: u64, mut emit: impl FnMut(usize, u64)) -> u64 {
    let indices = (0..limbs.len()).rev();
    if limbs.len() < RECIPROCAL {
        return indices.fold(0, |rest, index| {
            let (digit, rest) = kernels::divide(rest, limbs[index], divisor);
            emit(index, digit);
            rest
        });
    }
    let shift = divisor.leading_zeros();
    let divisor = divisor << shift;
    let reciprocal = kernels::divide(!divisor, u64::MAX, divisor).0;
    let spilled = limbs[limbs.len() - 1].unbounded_shr(64 - shift);
    indices.fold(spilled, |high, index| {
        let low = shifted_limb(limbs, index, shift);
        let (fraction, digit) = high.carrying_mul(reciprocal, low);
        let digit = digit.wrapping_add(high).wrapping_add(1);
        let rest = low.wrapping_sub(digit.wrapping_mul(divisor));
        let over = rest > fraction;
        let mut digit = digit.wrapping_sub(over.into());
        let mut rest = core::hint::select_unpredictable(over, rest.wrapping_add(divisor), rest);
        if rest >= divisor {
            core::hint::cold_path();
            (digit, rest) = (digit + 1, rest - divisor);
        }
        emit(index, digit);
        rest
    }) >> shift
}

/// After Burnikel and Ziegler, "Fast Recursive Division". Keeping one more limb of the divisor than
/// the quotient has makes up for its not being normalized. The quotient must fit.
fn divide_recursive(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    let (k, n) = (quotient.len(), divisor.len());
    if k.min(n) < RECURSIVE {
        return divide_schoolbook(quotient, rest, divisor);
    }
    if k + 1 >= n {
        let (low, high) = quotient.split_at_mut(k / 2);
        divide_recursive(high, &mut rest[k / 2..], divisor);
        return divide_recursive(low, &mut rest[..k / 2 + n], divisor);
    }

    let (dropped, leading) = divisor.split_at(n - k - 1);
    let top = &mut rest[dropped.len()..];
    if top[k..] == *leading {
        quotient.fill(u64::MAX);
        top[k..].fill(0);
        natural::add_to(top, leading);
    } else {
        divide_recursive(quotient, top, leading);
    }
    let mut excess = vec![0; n - 1];
    product::multiply(&mut excess, quotient, dropped);
    let mut negative = natural::subtract_from(&mut rest[..=n], &excess);
    while negative {
        natural::decrement(quotient);
        negative = !natural::add_to(&mut rest[..=n], divisor);
    }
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
            natural::add_to(&mut window[..n], divisor);
            estimate -= 1;
        }
        window[n] = 0;
        *digit = estimate;
    }
}
