//! Clocks and calendars. Times are in nanoseconds, and those of dates in seconds.

use alloc::vec::Vec;
use core::ffi::c_int;

use super::blank;
use crate::global::Global;
use crate::value::Seq;

const SECOND: i64 = 1_000_000_000;

unsafe extern "C" {
    safe fn tzset();
}

pub fn timespec(nanoseconds: i64) -> libc::timespec {
    libc::timespec { tv_sec: nanoseconds / SECOND, tv_nsec: nanoseconds % SECOND }
}

fn nanoseconds(time: libc::timespec) -> i64 {
    time.tv_sec.saturating_mul(SECOND).saturating_add(time.tv_nsec)
}

fn read(clock: libc::clockid_t) -> i64 {
    let mut time = timespec(0);
    // SAFETY: the structure is writable.
    unsafe { libc::clock_gettime(clock, &mut time) };
    nanoseconds(time)
}

static STARTED: Global<i64> = Global::new(0);

pub fn start_clock() {
    STARTED.set(read(libc::CLOCK_MONOTONIC));
}

#[unsafe(no_mangle)]
pub extern "C" fn korma_elapsed() -> i64 {
    read(libc::CLOCK_MONOTONIC) - STARTED.get()
}

#[unsafe(no_mangle)]
extern "C" fn korma_now() -> i64 {
    read(libc::CLOCK_REALTIME)
}

#[unsafe(no_mangle)]
extern "C" fn korma_usage(who: c_int, user: &mut i64, system: &mut i64) {
    // SAFETY: it holds only numbers.
    let mut usage: libc::rusage = unsafe { blank() };
    // SAFETY: the structure is writable.
    unsafe { libc::getrusage(who, &mut usage) };
    [*user, *system] =
        [usage.ru_utime, usage.ru_stime].map(|t| t.tv_sec * SECOND + t.tv_usec * 1000);
}

/// Gives the time that is left if a signal interrupts it.
#[unsafe(no_mangle)]
extern "C" fn korma_sleep(duration: i64) -> i64 {
    let mut left = timespec(0);
    // SAFETY: both structures are valid.
    if unsafe { libc::nanosleep(&timespec(duration), &mut left) } == 0 {
        0
    } else {
        nanoseconds(left)
    }
}

type Split = unsafe extern "C" fn(*const libc::time_t, *mut libc::tm) -> *mut libc::tm;

fn calendar(split: Split, seconds: i64) -> Option<libc::tm> {
    // SAFETY: it holds only numbers and a pointer.
    let mut fields = unsafe { blank() };
    // SAFETY: both pointers are valid.
    (!unsafe { split(&seconds, &mut fields) }.is_null()).then_some(fields)
}

/// The fields of what a local clock shows, with `summer` as C's `tm_isdst`.
fn on_clock(clock: i64, summer: c_int) -> libc::tm {
    let fields = calendar(libc::gmtime_r, clock).expect("the Basis keeps dates within range");
    libc::tm { tm_isdst: summer, tm_zone: core::ptr::null(), ..fields }
}

/// Gives 0 if the time is beyond the calendar.
#[unsafe(no_mangle)]
extern "C" fn korma_local_zone(seconds: i64, east: &mut i64, summer: &mut i64) -> c_int {
    tzset();
    let Some(fields) = calendar(libc::localtime_r, seconds) else { return 0 };
    (*east, *summer) = (fields.tm_gmtoff, fields.tm_isdst.into());
    1
}

#[unsafe(no_mangle)]
extern "C" fn korma_from_local(clock: i64, summer: c_int) -> i64 {
    // SAFETY: the structure is valid.
    unsafe { libc::mktime(&mut on_clock(clock, summer)) }
}

/// `Date.fmt`, which knows fewer directives than `strftime`, and copies any other letter.
#[unsafe(no_mangle)]
extern "C" fn korma_date_format(
    format: Seq<u8>,
    clock: i64,
    weekday: i64,
    summer: c_int,
    universal: bool,
) -> Seq<u8> {
    tzset();
    let mut fields = libc::tm { tm_wday: weekday as c_int, ..on_clock(clock, summer) };
    if universal {
        fields.tm_zone = c"UTC".as_ptr();
    }
    let (mut text, mut rest) = (Vec::new(), format.as_slice().iter().copied());
    while let Some(byte) = rest.next() {
        match if byte == b'%' { rest.next() } else { None } {
            Some(letter) if b"aAbBcdHIjmMpSUwWxXyYZ".contains(&letter) => {
                let (directive, mut room) = ([b'%', letter, 0], [0u8; 128]);
                // SAFETY: the directive is a C string, and the length is that of the room.
                let length = unsafe {
                    libc::strftime(
                        room.as_mut_ptr().cast(),
                        room.len(),
                        directive.as_ptr().cast(),
                        &fields,
                    )
                };
                text.extend_from_slice(&room[..length]);
            }
            other => text.push(other.unwrap_or(byte)),
        }
    }
    Seq::from_slice(&text)
}
