//! The inner loops of arithmetic on limbs, for x86-64.
//!
//! Each takes the few limbs that do not fill a block of four in Rust, and the blocks in assembly,
//! where a carry can stay in a flag. Each gives the limb that is carried out or borrowed.

use core::arch::asm;
use core::arch::x86_64::{__cpuid, __cpuid_count};

use crate::global::Global;

const BLOCK: usize = 4;

/// Whether the processor has `mulx`, `adcx` and `adox`.
#[inline]
fn has_two_carries() -> bool {
    static KNOWN: Global<Option<bool>> = Global::new(None);
    #[cold]
    fn detect() -> bool {
        const BMI2_AND_ADX: u32 = 1 << 8 | 1 << 19;
        let found = __cpuid(0).eax >= 7 && __cpuid_count(7, 0).ebx & BMI2_AND_ADX == BMI2_AND_ADX;
        KNOWN.set(Some(found));
        found
    }
    KNOWN.get().unwrap_or_else(detect)
}

macro_rules! carry_chain {
    ($(#[$doc:meta])* $name:ident, $step:ident, $instruction:literal) => {
        $(#[$doc])*
        #[inline]
        pub fn $name(result: &mut [u64], a: Option<&[u64]>, b: &[u64]) -> bool {
            assert!(b.len() == result.len() && a.is_none_or(|a| a.len() == b.len()));
            let (odd, mut carry) = (b.len() % BLOCK, false);
            for i in 0..odd {
                (result[i], carry) = a.unwrap_or(result)[i].$step(b[i], carry);
            }
            if b.len() == odd {
                return carry;
            }
            let result = result[odd..].as_mut_ptr();
            let mut carry = u8::from(carry);
            // SAFETY: the three slices have this many whole blocks left.
            unsafe {
                asm!(
                    "neg {carry}",
                    "2:",
                    ".irp at, 0, 8, 16, 24",
                    "mov {limb}, [{a} + \\at]",
                    concat!($instruction, " {limb}, [{b} + \\at]"),
                    "mov [{result} + \\at], {limb}",
                    ".endr",
                    "lea {a}, [{a} + 32]",
                    "lea {b}, [{b} + 32]",
                    "lea {result}, [{result} + 32]",
                    "dec {blocks}",
                    "jnz 2b",
                    "setc {carry}",
                    carry = inout(reg_byte) carry,
                    a = inout(reg) a.map_or(result.cast_const(), |a| a[odd..].as_ptr()) => _,
                    b = inout(reg) b[odd..].as_ptr() => _,
                    blocks = inout(reg) b.len() / BLOCK => _,
                    result = inout(reg) result => _,
                    limb = out(reg) _,
                    options(nostack),
                );
            }
            carry != 0
        }
    };
}

carry_chain!(
    /// `result = a + b`, or without `a`, `result += b`.
    add, carrying_add, "adc"
);
carry_chain!(
    /// `result = a - b`, or without `a`, `result -= b`.
    subtract, borrowing_sub, "sbb"
);

/// `$step` gives the new limb and carry from the old limb, a limb of `a`, the factor and the carry.
/// In assembly, `$combine` takes the limb of the product from `low` to `[result + at]`.
macro_rules! product_chain {
    ($(#[$doc:meta])* $name:ident, $step:expr, [$($combine:literal),*]) => {
        $(#[$doc])*
        #[inline]
        pub fn $name(result: &mut [u64], a: &[u64], factor: u64) -> u64 {
            assert!(a.len() == result.len());
            let blocks = if a.len() >= BLOCK && has_two_carries() { a.len() / BLOCK } else { 0 };
            let (odd, mut carry) = (a.len() - blocks * BLOCK, 0);
            for (limb, &x) in result.iter_mut().zip(&a[..odd]) {
                (*limb, carry) = $step(*limb, x, factor, carry);
            }
            if blocks == 0 {
                return carry;
            }
            // SAFETY: both slices have this many whole blocks left, and the instructions exist.
            unsafe {
                asm!(
                    "xor {zero:e}, {zero:e}",
                    "2:",
                    ".irp at, 0, 8, 16, 24",
                    "mulx {high}, {low}, [{a} + \\at]",
                    "adcx {low}, {carry}",
                    $($combine,)*
                    "mov [{result} + \\at], {low}",
                    "mov {carry}, {high}",
                    ".endr",
                    // `dec` keeps one carry flag and clears the other, which a high limb has room for.
                    "adox {carry}, {zero}",
                    "lea {a}, [{a} + 32]",
                    "lea {result}, [{result} + 32]",
                    "dec {blocks}",
                    "jnz 2b",
                    "adc {carry}, 0 /* {old} */",
                    in("rdx") factor,
                    carry = inout(reg) carry,
                    a = inout(reg) a[odd..].as_ptr() => _,
                    result = inout(reg) result[odd..].as_mut_ptr() => _,
                    blocks = inout(reg) blocks => _,
                    high = out(reg) _,
                    low = out(reg) _,
                    old = out(reg) _,
                    zero = out(reg) _,
                    options(nostack),
                );
            }
            carry
        }
    };
}

product_chain!(
    /// `result = a * factor`.
    multiply,
    |_, x: u64, factor, carry| x.carrying_mul(factor, carry),
    []
);
product_chain!(
    /// `result += a * factor`.
    add_product,
    |old, x: u64, factor, carry| x.carrying_mul_add(factor, carry, old),
    ["adox {low}, [{result} + \\at]"]
);
product_chain!(
    /// `result -= a * factor`, as the complement of a sum with the complement.
    subtract_product,
    |old: u64, x: u64, factor, carry| {
        let (low, high) = x.carrying_mul_add(factor, carry, !old);
        (!low, high)
    },
    ["mov {old}, [{result} + \\at]", "not {old}", "adox {low}, {old}", "not {low}"]
);

/// The quotient and remainder of two limbs by one.
#[inline]
pub fn divide(high: u64, low: u64, divisor: u64) -> (u64, u64) {
    assert!(high < divisor);
    let (quotient, remainder);
    // SAFETY: the quotient fits a limb, so the instruction does not trap.
    unsafe {
        asm!(
            "div {}",
            in(reg) divisor,
            inout("rax") low => quotient,
            inout("rdx") high => remainder,
            options(pure, nomem, nostack),
        );
    }
    (quotient, remainder)
}
