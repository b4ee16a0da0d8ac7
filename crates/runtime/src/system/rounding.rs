//! The rounding mode, and arithmetic for the programs that change it.

use core::ffi::c_int;
use core::hint::black_box;

#[link(name = "m")]
unsafe extern "C" {
    safe fn fegetround() -> c_int;
    safe fn fesetround(mode: c_int) -> c_int;
    safe fn sqrt(real: f64) -> f64;
    safe fn sqrtf(real: f32) -> f32;
}

/// On x86 the modes are numbered in these steps: to nearest, down, up and to zero.
const MODE_STEP: c_int = 0x400;

#[unsafe(no_mangle)]
pub extern "C" fn korma_rounding() -> c_int {
    fegetround() / MODE_STEP
}

#[unsafe(no_mangle)]
extern "C" fn korma_set_rounding(mode: c_int) {
    fesetround(mode * MODE_STEP);
}

/// `black_box` keeps the computation between the two changes of mode.
pub fn in_mode<T, U>(mode: c_int, operand: T, compute: impl FnOnce(T) -> U) -> U {
    let saved = korma_rounding();
    if saved == mode {
        return compute(operand);
    }
    korma_set_rounding(mode);
    let result = black_box(compute(black_box(operand)));
    korma_set_rounding(saved);
    result
}

#[unsafe(no_mangle)]
extern "C" fn korma_real_narrow(real: f64, mode: c_int) -> f32 {
    in_mode(mode, real, |real| real as f32)
}

macro_rules! operations {
    ($($name:ident($($operand:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name($($operand: $type),*) -> $result {
            $body
        }
    )*};
}

operations! {
    korma_f64_add(a: f64, b: f64) -> f64 = a + b;
    korma_f64_subtract(a: f64, b: f64) -> f64 = a - b;
    korma_f64_multiply(a: f64, b: f64) -> f64 = a * b;
    korma_f64_divide(a: f64, b: f64) -> f64 = a / b;
    korma_f64_sqrt(a: f64) -> f64 = sqrt(a);
    korma_f64_from_i32(a: i32) -> f64 = a.into();
    korma_f64_from_i64(a: i64) -> f64 = a as f64;
    korma_f32_add(a: f32, b: f32) -> f32 = a + b;
    korma_f32_subtract(a: f32, b: f32) -> f32 = a - b;
    korma_f32_multiply(a: f32, b: f32) -> f32 = a * b;
    korma_f32_divide(a: f32, b: f32) -> f32 = a / b;
    korma_f32_sqrt(a: f32) -> f32 = sqrtf(a);
    korma_f32_from_i32(a: i32) -> f32 = a as f32;
    korma_f32_from_i64(a: i64) -> f32 = a as f32;
    korma_f32_from_f64(a: f64) -> f32 = a as f32;
}
