//! Intervals of integers, in their signed reading.

use crate::{Binary, Type};

/// Never empty. Its ends are wide enough to hold the exact result of any operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub fn new(low: i128, high: i128) -> Interval {
        Interval { low, high }
    }

    pub fn point(value: i128) -> Interval {
        Interval::new(value, value)
    }

    pub fn full(ty: Type) -> Interval {
        let half = 1 << (ty.bits().unwrap_or(64) - 1);
        Interval::new(-half, half - 1)
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The part of it in `other`. Where there is none the code cannot run, and any answer will do.
    pub fn within(self, other: Interval) -> Interval {
        let common = Interval::new(self.low.max(other.low), self.high.min(other.high));
        if common.low <= common.high { common } else { self }
    }

    pub fn fits(self, ty: Type) -> bool {
        self.hull(Interval::full(ty)) == Interval::full(ty)
    }

    /// Itself with `other`, grown to the next of a few thresholds so that a loop settles soon.
    pub fn widen(self, other: Interval, ty: Type) -> Interval {
        let (full, hull) = (Interval::full(ty), self.hull(other));
        let low = [self.low, 0, -1, full.low + 1].into_iter().find(|&low| low <= hull.low);
        let high = [self.high, full.high - 1].into_iter().find(|&high| high >= hull.high);
        Interval::new(low.unwrap_or(full.low), high.unwrap_or(full.high))
    }

    /// The same bits of type `ty`, read without a sign.
    pub fn unsigned(self, ty: Type) -> Interval {
        if self.low >= 0 { self } else { Interval::new(0, 2 * Interval::full(ty).high + 1) }
    }

    /// What `op` gives before it wraps.
    pub fn exact(op: Binary, a: Interval, b: Interval, ty: Type) -> Interval {
        let corners = |f: fn(i128, i128) -> i128, a: Interval, b: Interval| {
            let ends = [f(a.low, b.high), f(a.high, b.low), f(a.high, b.high)];
            ends.map(Interval::point)
                .into_iter()
                .fold(Interval::point(f(a.low, b.low)), Interval::hull)
        };
        let is_shift = b.low >= 0 && b.high < ty.bits().unwrap_or(64).into();
        let divisor = Interval::new(b.low.max(1), b.high.max(1));
        match op {
            Binary::Add => Interval::new(a.low + b.low, a.high + b.high),
            Binary::Sub => Interval::new(a.low - b.high, a.high - b.low),
            Binary::Mul => corners(|a, b| a * b, a, b),
            Binary::FloorDiv => corners(i128::div_euclid, a, divisor),
            Binary::SignedDiv if b.low > 0 => corners(|a, b| a / b, a, b),
            Binary::UnsignedDiv if b.low >= 0 => corners(|a, b| a / b, a.unsigned(ty), divisor),
            Binary::FloorMod => Interval::new(0, divisor.high - 1),
            Binary::UnsignedRem if b.low >= 0 => Interval::new(0, divisor.high - 1),
            Binary::SignedRem if b.low > 0 => Interval::new(a.low.clamp(1 - b.high, 0), b.high - 1),
            Binary::And if a.low >= 0 || b.low >= 0 => {
                Interval::new(0, a.unsigned(ty).high.min(b.unsigned(ty).high))
            }
            Binary::Or | Binary::Xor if a.low >= 0 && b.low >= 0 => {
                Interval::new(0, (a.high.max(b.high) as u128 + 1).next_power_of_two() as i128 - 1)
            }
            Binary::ShiftLeft if is_shift => corners(|a, b| a << b, a, b),
            Binary::SignedShiftRight if is_shift => corners(|a, b| a >> b, a, b),
            Binary::UnsignedShiftRight if is_shift => corners(|a, b| a >> b, a.unsigned(ty), b),
            _ => Interval::full(ty),
        }
    }
}
