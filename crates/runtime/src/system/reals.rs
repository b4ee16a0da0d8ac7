//! Reals as decimal text, and the rounding mode.

use alloc::vec::Vec;
use alloc::{format, vec};
use core::ffi::c_int;

use crate::value::Seq;

#[link(name = "m")]
unsafe extern "C" {
    safe fn fegetround() -> c_int;
    safe fn fesetround(mode: c_int) -> c_int;
}

/// On x86 the modes are numbered in these steps: to nearest, down, up and to zero.
const MODE_STEP: c_int = 0x400;

#[unsafe(no_mangle)]
extern "C" fn korma_rounding() -> c_int {
    fegetround() / MODE_STEP
}

#[unsafe(no_mangle)]
extern "C" fn korma_set_rounding(mode: c_int) {
    fesetround(mode * MODE_STEP);
}

#[unsafe(no_mangle)]
extern "C" fn korma_real_narrow(real: f64) -> f32 {
    real as f32
}

/// No real has more digits than this, before or after the point, other than zeros.
const MOST_DIGITS: usize = 1100;

/// The magnitude of `real` in C's style `e` or `f`, rounded in the current mode.
fn printed(real: f64, style: u8, digits: usize) -> Vec<u8> {
    let mut text = vec![0; digits + if style == b'f' && real.abs() > 1e20 { 320 } else { 32 }];
    let format = [b'%', b'.', b'*', style, 0];
    // SAFETY: the format takes a precision and a real, and the length is that of the vector.
    let length = unsafe {
        libc::snprintf(
            text.as_mut_ptr().cast(),
            text.len(),
            format.as_ptr().cast(),
            digits as c_int,
            real,
        )
    };
    text.truncate(length as usize);
    text.retain(|&byte| byte != b'-' || style == b'e');
    text
}

/// The digits of a number in scientific notation, and the power of ten of the first.
fn digits_and_exponent(text: &[u8]) -> (Vec<u8>, i32) {
    let at = text.iter().position(|&byte| byte == b'e').expect("there is an exponent");
    let exponent = str::from_utf8(&text[at + 1..]).ok().and_then(|text| text.parse().ok());
    let digits = text[..at].iter().copied().filter(u8::is_ascii_digit).collect();
    (digits, exponent.expect("an exponent is a number"))
}

fn push_zeros(text: &mut Vec<u8>, count: usize) {
    text.resize(text.len() + count, b'0');
}

fn scientific(digits: &[u8], padding: usize, exponent: i32) -> Vec<u8> {
    let mut text = digits.to_vec();
    push_zeros(&mut text, padding);
    if text.len() > 1 {
        text.insert(1, b'.');
    }
    text.extend(format!("E{}{}", if exponent < 0 { "~" } else { "" }, exponent.abs()).bytes());
    text
}

fn positional(digits: &[u8], exponent: i32) -> Vec<u8> {
    let mut text = Vec::new();
    push_zeros(&mut text, (-exponent).max(0) as usize);
    text.extend_from_slice(digits);
    let point = exponent.max(0) as usize + 1;
    if point < text.len() {
        text.insert(point, b'.')
    } else {
        text.resize(point, b'0')
    }
    text
}

/// `Real.fmt`, where the styles `e`, `f` and `g` are `SCI`, `FIX` and `GEN`.
fn formatted(real: f64, style: u8, wanted: usize) -> Vec<u8> {
    let exact = wanted.min(MOST_DIGITS);
    let mut text = match style {
        _ if real.is_nan() => b"nan".to_vec(),
        _ if real.is_infinite() => b"inf".to_vec(),
        b'f' => {
            let mut text = printed(real, b'f', exact);
            push_zeros(&mut text, wanted - exact);
            text
        }
        b'e' => {
            let (digits, exponent) = digits_and_exponent(&printed(real, b'e', exact));
            scientific(&digits, wanted - exact, exponent)
        }
        _ => {
            let (digits, exponent) = digits_and_exponent(&printed(real, b'e', exact - 1));
            let digits = &digits[..=digits.iter().rposition(|&digit| digit != b'0').unwrap_or(0)];
            let forms = (positional(digits, exponent), scientific(digits, 0, exponent));
            core::cmp::min_by_key(forms.0, forms.1, Vec::len)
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
    let (digits, first) = digits_and_exponent(text.as_bytes());
    *exponent = first + 1;
    Seq::from_slice(&digits)
}
