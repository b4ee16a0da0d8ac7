//! Integers and words of each width, and arithmetic on them.

use std::fmt;

use super::types::Ty;
use super::{Generator, Options};

/// A type of integers or words that is used up to its extremes. It is shown as its structure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub is_word: bool,
    pub bits: u32,
}

pub const fn int(bits: u32) -> Number {
    Number { is_word: false, bits }
}

pub const fn word(bits: u32) -> Number {
    Number { is_word: true, bits }
}

/// `IntInf`, whose literals go up to this width.
const UNBOUNDED: Number = int(100);

impl Number {
    pub fn all(Options { portable, odd_width, .. }: Options) -> Vec<Number> {
        let mut all = vec![int(32), UNBOUNDED, word(8), word(32), word(64)];
        let others = [int(8), int(16), int(64), word(16), int(odd_width), word(odd_width)];
        for other in others.into_iter().filter(|_| !portable) {
            all.extend((!all.contains(&other)).then_some(other));
        }
        all
    }

    fn bounds(self) -> (i128, i128) {
        let half = 1 << (self.bits - 1);
        if self.is_word { (0, 2 * half - 1) } else { (-half, half - 1) }
    }

    /// Small values, and those at which a width or a representation ends.
    pub fn landmarks(self) -> Vec<i128> {
        let (least, most) = self.bounds();
        let mut values = vec![0, 1, -1, 2, 3, most, least, 4, 5, -2, 7, 8, most - 1, least + 1, -7];
        let powers = [self.bits / 2, self.bits.saturating_sub(2), self.bits - 1, 31, 62, 63];
        let powers = powers.into_iter().map(|power| 1 << power);
        values.extend(powers.flat_map(|power: i128| [power, power - 1, -power]));
        let mut distinct = Vec::new();
        for value in values.into_iter().filter(|value| (least..=most).contains(value)) {
            distinct.extend((!distinct.contains(&value)).then_some(value));
        }
        distinct
    }

    /// A literal for the value of this type that is nearest to `value`.
    pub fn digits(self, value: i128) -> String {
        let (least, most) = self.bounds();
        let prefix = if self.is_word { "0w" } else { "" };
        format!("{prefix}{}", value.clamp(least, most)).replace('-', "~")
    }

    pub fn literal(self, value: i128) -> String {
        format!("({} : {})", self.digits(value), Ty::Number(self))
    }

    /// The functions to `LargeInt.int` and back.
    pub fn large(self) -> [String; 2] {
        let suffix = if self.is_word { "LargeInt" } else { "Large" };
        ["to", "from"].map(|way| format!("{self}.{way}{suffix}"))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            UNBOUNDED => f.write_str("IntInf"),
            Number { is_word: true, bits } => write!(f, "Word{bits}"),
            Number { is_word: false, bits } => write!(f, "Int{bits}"),
        }
    }
}

impl Generator {
    pub fn number(&mut self) -> Number {
        self.pick(&Number::all(self.options))
    }

    /// A landmark, a small one more likely, or its neighbour.
    pub fn number_literal(&mut self, number: Number) -> String {
        let mut landmarks = number.landmarks();
        if self.chance(40) {
            landmarks.retain(|value| value.abs() < 9);
        }
        number.literal(self.pick(&landmarks) + self.pick(&[0, 0, 0, 0, 1, -1]))
    }

    /// `text` as an `int`. Compilers must agree on whether it fits.
    pub fn as_int(&mut self, number: Number, text: &str) -> String {
        match self.options.portable && number.bits > 32 {
            true => format!("({number}.toInt ({text} mod {}))", number.literal(16)),
            false if number.is_word && self.chance(30) => format!("({number}.toIntX {text})"),
            false => format!("({number}.toInt {text})"),
        }
    }

    pub fn converted_int(&self, number: Number, text: &str) -> String {
        // Poly/ML 5.7.1 does not extend the sign in `Word64.fromInt`.
        match self.options.portable && number == word(64) {
            true => format!("(Word64.fromInt (abs {text}))"),
            false => format!("({number}.fromInt {text})"),
        }
    }

    fn convert(&mut self, from: Number, to: Number, text: &str) -> String {
        let extend = if from.is_word && self.chance(40) { "X" } else { "" };
        if from.is_word && to.is_word && self.chance(70) {
            format!("({to}.fromLarge ({from}.toLarge{extend} {text}))")
        } else if self.chance(50) {
            let int = self.as_int(from, text);
            self.converted_int(to, &int)
        } else {
            format!("({} ({}{extend} {text}))", to.large()[1], from.large()[0])
        }
    }

    /// One operation, which may raise `Overflow` or `Div`.
    pub fn arithmetic(&mut self, number: Number, size: usize) -> String {
        let ty = Ty::Number(number);
        match self.below(100) {
            0..4 => {
                let int = self.exp(&Ty::Int, size - 1);
                self.converted_int(number, &int)
            }
            4..14 => {
                let other = self.number();
                let value = match self.kernel.is_some() || self.chance(50) {
                    true => {
                        let value = self.exp(&ty, size - 1);
                        self.convert(number, other, &value)
                    }
                    false => self.exp(&Ty::Number(other), size - 1),
                };
                self.convert(other, number, &value)
            }
            14..20 => {
                let op = if number.is_word { ["notb", "~"] } else { ["abs", "~"] };
                format!("({number}.{} {})", self.pick(&op), self.exp(&ty, size - 1))
            }
            20..35 if number.is_word => {
                // Poly/ML 5.7.1 shifts a `Word64` wrongly by its width or more.
                let most = if self.options.portable && number.bits == 64 { 63 } else { 70 };
                let amount = match self.chance(60) {
                    true => format!(
                        "0w{}",
                        self.pick(&[1, 2, 3, 7, number.bits - 1, number.bits]).min(most)
                    ),
                    false => format!("Word.fromInt ({} mod {most})", self.exp(&Ty::Int, size / 3)),
                };
                let op = self.pick(&["<<", ">>", "~>>"]);
                format!("({number}.{op} ({}, {amount}))", self.exp(&ty, size - 1))
            }
            _ => self.binary(number, size),
        }
    }

    fn binary(&mut self, number: Number, size: usize) -> String {
        let ty = Ty::Number(number);
        let own = if number.is_word { ["andb", "orb", "xorb"] } else { ["quot", "rem", "+"] };
        let common = ["+", "+", "-", "-", "*", "div", "mod", self.pick(&["min", "max"])];
        let op = self.pick(&[&own[..], &common].concat());
        let (a, b) = match self.below(10) {
            0..4 => (self.exp(&ty, size - 1), self.number_literal(number)),
            4 => (self.number_literal(number), self.exp(&ty, size - 1)),
            _ => (self.exp(&ty, size / 2), self.exp(&ty, (size - 1) / 2)),
        };
        match op {
            "*" if number == UNBOUNDED => {
                format!("(IntInf.rem ({a} * {b}, 340282366920938463463374607431768211507))")
            }
            "+" | "-" | "*" | "div" | "mod" => format!("({a} {op} {b})"),
            _ => format!("({number}.{op} ({a}, {b}))"),
        }
    }
}
