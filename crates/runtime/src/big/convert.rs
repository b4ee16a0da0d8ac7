//! Conversions to and from machine numbers and text.

use alloc::string::String;
use core::fmt::Write;

use dashu_int::UBig;

use super::{Magnitude, from_magnitude};
use crate::value::{Big, Seq};

#[unsafe(no_mangle)]
extern "C" fn korma_big_from_i64(value: i64) -> Big {
    from_magnitude(value < 0, &[value.unsigned_abs()])
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_from_u64(value: u64) -> Big {
    from_magnitude(false, &[value])
}

/// From a finite real of 2^53 or more in magnitude.
#[unsafe(no_mangle)]
extern "C" fn korma_big_from_real(real: f64) -> Big {
    let bits = real.abs().to_bits();
    let (significand, shift) = (bits & ((1 << 52) - 1) | 1 << 52, (bits >> 52) as usize - 1075);
    let wide = u128::from(significand) << (shift % 64);
    let mut limbs = [0; 17];
    limbs[shift / 64..][..2].copy_from_slice(&[wide as u64, (wide >> 64) as u64]);
    from_magnitude(real < 0.0, &limbs)
}

#[unsafe(no_mangle)]
extern "C" fn korma_big_format(big: Big, base: u8) -> Seq<u8> {
    let sign = if big.is_negative() { "~" } else { "" };
    let limbs = Magnitude::of(big);
    let mut text = String::with_capacity(20 * limbs.len() + 1);
    write!(text, "{sign}{}", UBig::from_words(&limbs).in_radix(base)).expect("a string grows");
    text.make_ascii_uppercase();
    Seq::from_slice(text.as_bytes())
}

/// Each digit is written as the character `0` plus its value.
#[unsafe(no_mangle)]
extern "C" fn korma_big_parse(digits: Seq<u8>, base: u32) -> Big {
    let letter = |&digit: &u8| char::from_digit(u32::from(digit - b'0'), base);
    let text: Option<String> = digits.as_slice().iter().map(letter).collect();
    let number = text.and_then(|text| UBig::from_str_radix(&text, base).ok());
    from_magnitude(false, number.expect("the Basis passes digits of the base").as_words())
}
