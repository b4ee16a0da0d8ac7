//! The way that the last exception went, by which an uncaught one is traced to its source.

use alloc::format;
use core::ffi::{CStr, c_char};

use crate::abi::Place;
use crate::global::{Global, header, list};
use crate::value::Seq;

/// The first calls that the last exception went through, by their return addresses. The rest overwrite
/// one spare entry.
pub const TRAIL_ENTRIES: usize = 32;
pub static TRAIL: Global<[u32; TRAIL_ENTRIES + 1]> = Global::new([0; _]);
pub static TRAIL_LENGTH: Global<usize> = Global::new(0);
pub static TRAIL_PACKET: Global<u64> = Global::new(0);

/// `FILE:LINE:COLUMN` of the place in the user's code that the last exception came from, or nothing
/// if that is not known.
#[unsafe(no_mangle)]
extern "C" fn korma_raise_place() -> Seq<u8> {
    // SAFETY: the header gives the address of such a list.
    let places: &[Place] = unsafe { list(header().places) };
    let place_of =
        |&site: &u32| places[..places.partition_point(|place| place.address < site)].last();
    let trail = TRAIL.get();
    let found =
        trail[..TRAIL_LENGTH.get()].iter().filter_map(place_of).find(|place| place.line != 0);
    let Some(Place { file, line, column, .. }) = found else { return Seq::new(0) };
    // SAFETY: a place names its file by a C string.
    let file = unsafe { CStr::from_ptr(*file as usize as *const c_char) };
    Seq::from_slice(&[file.to_bytes(), format!(":{line}:{column}").as_bytes()].concat())
}
