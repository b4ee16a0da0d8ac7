//! Start-up.

use core::ffi::{c_char, c_int};

use crate::global::{Global, header};
use crate::settings::Settings;
use crate::{heap, machine, memory, stack, system};

/// About what the nursery, the stack's guard, the code and the C library map.
const OTHER_ADDRESSES: usize = 56 << 20;

static ARGUMENTS: Global<&[*const c_char]> = Global::new(&[]);

/// The command line as C strings, the program's name first.
pub fn arguments() -> &'static [*const c_char] {
    ARGUMENTS.get()
}

/// `korma run` starts a program by an open file, whose number Linux takes for the process's name.
fn name_process() {
    // SAFETY: it only reads the auxiliary vector.
    let path = unsafe { libc::getauxval(libc::AT_EXECFN) } as *const c_char;
    let Some(&first) = ARGUMENTS.get().first().filter(|_| !path.is_null()) else { return };
    // SAFETY: both are strings that last as long as the process, and `name` ends where one does.
    unsafe {
        if core::ffi::CStr::from_ptr(path).to_bytes().starts_with(b"/proc/self/fd/") {
            let slash = libc::strrchr(first, b'/'.into());
            let name = if slash.is_null() { first } else { slash.add(1).cast_const() };
            libc::prctl(libc::PR_SET_NAME, name);
        }
    }
}

/// # Safety
/// Only the C library calls it.
#[cfg_attr(not(test), unsafe(no_mangle))]
pub unsafe extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    // SAFETY: the C library passes that many strings, which last as long as the process.
    ARGUMENTS.set(unsafe { core::slice::from_raw_parts(arguments, count as usize) });
    name_process();
    system::start_clock();
    system::hold_standard_descriptors();
    system::catch_failed_writes();
    let settings = Settings::from_environment();
    let physical = memory::physical();
    let addresses = memory::address_space().saturating_sub(OTHER_ADDRESSES);

    // Both limits together stay below the system's own, which would end the program unannounced.
    let max_heap = settings.max_heap.unwrap_or(physical / 3 * 2);
    heap::start(&settings, max_heap, addresses / 8 * 5);
    let stack_top = stack::start(settings.max_stack.unwrap_or(physical.min(addresses) / 4));
    // SAFETY: the heap and the stack are ready, and this is the program's entry.
    unsafe { machine::run(header().main as usize, stack_top) };
    0
}
