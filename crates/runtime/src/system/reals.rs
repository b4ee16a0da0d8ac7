//! Reals as decimal text.

use alloc::vec::Vec;
use alloc::{format, vec};
use core::ffi::c_int;

use super::rounding::{in_mode, korma_rounding};
use crate::value::Seq;

/// No real has more digits than this, before or after the point, other than zeros.
const MOST_DIGITS: usize = 1100;

/// The highest power of ten that is exactly a real.
const EXACT_POWER: usize = 22;

/// `|real| * 10^power`, rounded to the nearest integer, where 128 bits can tell.
fn scaled(real: f64, power: usize) -> Option<u64> {
    let bits = real.abs().to_bits();
    let shift = 1075u64.checked_sub(bits >> 52).filter(|shift| (1..128).contains(shift))?;
    if power > EXACT_POWER || korma_rounding() != 0 {
        return None;
    }
    let exact = u128::from(bits & ((1 << 52) - 1) | 1 << 52) * 10u128.pow(power as u32);
    let odd = (exact >> shift) & 1;
    ((exact + (1 << (shift - 1)) - 1 + odd) >> shift).try_into().ok()
}

/// At least `width` digits, with room for more.
fn decimal(mut number: u64, width: usize) -> Vec<u8> {
    let mut digits = Vec::with_capacity(48);
    digits.resize(width.max(number.checked_ilog10().unwrap_or(0) as usize + 1), b'0');
    for digit in digits.iter_mut().rev() {
        *digit += (number % 10) as u8;
        number /= 10;
    }
    digits
}

/// `real` in C's style `e` or `f`, rounded in the current mode.
fn printed(real: f64, style: u8, precision: usize) -> Vec<u8> {
    let mut text = vec![0; precision + 320];
    let (room, format) = (text.as_mut_ptr().cast(), [b'%', b'.', b'*', style, 0]);
    // SAFETY: the format takes a precision and a real, and the length is that of the vector.
    let length = unsafe {
        libc::snprintf(room, text.len(), format.as_ptr().cast(), precision as c_int, real)
    };
    text.truncate(length as usize);
    text
}

/// The digits of a number in C's notation, and its exponent or 0.
fn digits_and_exponent(mut text: Vec<u8>) -> (Vec<u8>, i32) {
    let at = text.iter().position(|&byte| byte == b'e').unwrap_or(text.len());
    let exponent = text.get(at + 1..).and_then(|text| str::from_utf8(text).ok()?.parse().ok());
    text.truncate(at);
    text.retain(u8::is_ascii_digit);
    (text, exponent.unwrap_or(0))
}

/// The digits of `real` down to `places` after the point, with at least one before it.
fn fixed_digits(real: f64, places: usize) -> Vec<u8> {
    match scaled(real, places) {
        Some(number) => decimal(number, places + 1),
        None => digits_and_exponent(printed(real, b'f', places)).0,
    }
}

/// The first `count` digits of `real`, and the power of ten of the first.
fn leading_digits(real: f64, count: usize) -> (Vec<u8>, i32) {
    // The binary exponent times log 2 gives that power, or falls short of it.
    let least = (((real.abs().to_bits() >> 52) as i32 - 1023) * 78913) >> 18;
    let quick = (least..).find_map(|exponent| {
        let number =
            (count - 1).checked_add_signed(-exponent as isize).and_then(|n| scaled(real, n));
        match number {
            Some(number) if number.checked_ilog10() >= Some(count as u32) => None,
            _ => Some(number.map(|number| (decimal(number, count), exponent))),
        }
    });
    quick.flatten().unwrap_or_else(|| digits_and_exponent(printed(real, b'e', count - 1)))
}

/// Puts the point after `whole` digits, if there are more.
fn place_point(digits: &mut Vec<u8>, whole: usize) {
    if whole < digits.len() { digits.insert(whole, b'.') } else { digits.resize(whole, b'0') }
}

fn scientific(mut digits: Vec<u8>, exponent: i32) -> Vec<u8> {
    place_point(&mut digits, 1);
    digits.extend_from_slice(if exponent < 0 { b"E~" } else { b"E" });
    digits.extend(decimal(exponent.unsigned_abs().into(), 1));
    digits
}

/// The shorter of the two notations, or of equals the plain one. As in MLton, an exponent counts
/// as one digit.
fn general(mut digits: Vec<u8>, exponent: i32) -> Vec<u8> {
    digits.truncate(1 + digits.iter().rposition(|&digit| digit != b'0').unwrap_or(0));
    let (zeros, whole) = ((-exponent).max(0) as usize, exponent.max(0) as usize + 1);
    let with_point = |count, whole| if whole < count { count + 1 } else { whole };
    let suffix = 2 + usize::from(exponent < 0);
    if with_point(digits.len(), 1) + suffix < with_point(zeros + digits.len(), whole) {
        return scientific(digits, exponent);
    }
    digits.splice(..0, core::iter::repeat_n(b'0', zeros));
    place_point(&mut digits, whole);
    digits
}

/// `Real.fmt`, where the styles `e`, `f` and `g` are `SCI`, `FIX` and `GEN`.
fn formatted(real: f64, style: u8, wanted: usize) -> Vec<u8> {
    let exact = wanted.min(MOST_DIGITS);
    let mut text = match style {
        _ if real.is_nan() => b"nan".to_vec(),
        _ if real.is_infinite() => b"inf".to_vec(),
        b'f' => {
            let mut digits = fixed_digits(real, exact);
            let whole = digits.len() - exact;
            digits.resize(whole + wanted, b'0');
            place_point(&mut digits, whole);
            digits
        }
        b'e' => {
            let (mut digits, exponent) = leading_digits(real, exact + 1);
            digits.resize(wanted + 1, b'0');
            scientific(digits, exponent)
        }
        _ => {
            let (digits, exponent) = leading_digits(real, exact);
            general(digits, exponent)
        }
    };
    if real < 0.0 {
        text.insert(0, b'~');
    }
    text
}

#[unsafe(no_mangle)]
extern "C" fn korma_real_format(real: f64, style: u8, digits: usize) -> Seq<u8> {
    Seq::from_slice(&formatted(real, style, digits))
}

/// The fewest digits that identify a finite real other than zero. It is 0.DIGITS * 10^`exponent`.
#[unsafe(no_mangle)]
extern "C" fn korma_real_shortest(real: f64, single: bool, exponent: &mut i32) -> Seq<u8> {
    let text = if single { format!("{:e}", real as f32) } else { format!("{real:e}") };
    let (digits, first) = digits_and_exponent(text.into_bytes());
    *exponent = first + 1;
    Seq::from_slice(&digits)
}

/// 0.DIGITS * 10^`exponent`, rounded in a mode, to single precision if that is asked for.
#[unsafe(no_mangle)]
extern "C" fn korma_real_parse(
    negative: bool,
    digits: Seq<u8>,
    exponent: i64,
    single: bool,
    mode: c_int,
) -> f64 {
    in_mode(mode, digits.as_slice(), |digits| parsed(negative, digits, exponent, single))
}

fn parsed(negative: bool, digits: &[u8], exponent: i64, single: bool) -> f64 {
    let power = exponent.saturating_sub(digits.len() as i64);
    if !single && digits.len() <= 15 && power.unsigned_abs() <= EXACT_POWER as u64 {
        // Both operands are exact, so there is one rounding.
        let number = digits.iter().fold(0, |number, &digit| 10 * number + i64::from(digit - b'0'));
        let number = if negative { -(number as f64) } else { number as f64 };
        let scale = (0..power.abs()).fold(1.0, |scale, _| scale * 10.0);
        return if power < 0 { number / scale } else { number * scale };
    }
    let sign: &[u8] = if negative { b"-0." } else { b"0." };
    let text = [sign, digits, format!("e{exponent}\0").as_bytes()].concat();
    let (text, end) = (text.as_ptr().cast(), core::ptr::null_mut());
    // SAFETY: the text is a C string, and its end need not be asked for.
    unsafe { if single { libc::strtof(text, end).into() } else { libc::strtod(text, end) } }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_digits_are_those_of_the_c_library() {
        let near_powers = (-25..20).flat_map(|power| {
            let real = 10f64.powi(power);
            [real.next_down(), real, real.next_up(), real * 0.9999995, real / 7.0]
        });
        for real in near_powers.chain((-200..200).map(|n| f64::from(n) / 16.0)) {
            for precision in 0..24 {
                let expected = |style| digits_and_exponent(printed(real, style, precision));
                assert_eq!(fixed_digits(real, precision), expected(b'f').0, "{real:e}");
                assert_eq!(leading_digits(real, precision + 1), expected(b'e'), "{real:e}");
            }
        }
    }
}
