//! The environment variables that tune a compiled program.

use core::ffi::CStr;

use crate::fault;

pub struct Settings {
    pub max_heap: Option<usize>,
    pub max_stack: Option<usize>,
    /// Collect whenever this many bytes have been allocated, and check the heap.
    pub stress: Option<usize>,
    pub statistics: bool,
}

impl Settings {
    pub fn from_environment() -> Settings {
        Settings {
            max_heap: size(c"KORMA_MAX_HEAP"),
            max_stack: size(c"KORMA_MAX_STACK"),
            stress: size(c"KORMA_GC_STRESS"),
            statistics: variable(c"KORMA_GC_STATS").is_some_and(|value| value != b"0"),
        }
    }
}

fn variable(name: &CStr) -> Option<&'static [u8]> {
    // SAFETY: `getenv` gives null or a C string, and nothing has changed the environment yet.
    let value = unsafe { CStr::from_ptr(libc::getenv(name.as_ptr()).as_ref()?) };
    Some(value.to_bytes()).filter(|value| !value.is_empty())
}

fn size(name: &CStr) -> Option<usize> {
    let value = variable(name)?;
    parse_size(value).or_else(|| {
        let (name, value) = (name.to_bytes().escape_ascii(), value.escape_ascii());
        fault::fatal(format_args!("{name} is `{value}`, not a size such as 4096, 500m or 2g"))
    })
}

/// A number of bytes, or of binary kilo-, mega- or gigabytes.
pub fn parse_size(text: &[u8]) -> Option<usize> {
    let (unit, digits) = match text.split_last()? {
        (b'k' | b'K', digits) => (1 << 10, digits),
        (b'm' | b'M', digits) => (1 << 20, digits),
        (b'g' | b'G', digits) => (1 << 30, digits),
        _ => (1, text),
    };
    str::from_utf8(digits).ok()?.parse::<usize>().ok()?.checked_mul(unit)
}

#[test]
fn sizes_have_units() {
    assert_eq!(parse_size(b"4096"), Some(4096));
    assert_eq!(parse_size(b"3k"), Some(3 << 10));
    assert_eq!(parse_size(b"2G"), Some(2 << 30));
    for wrong in ["", "m", "1.5g", "-1", "10 m", "99999999999999g"] {
        assert_eq!(parse_size(wrong.as_bytes()), None);
    }
}
