//! The signals that come with a failed write: SIGPIPE, and SIGXFSZ under `ulimit -f`.
//!
//! They would end the program unannounced, so they are caught, and the write fails like any other.
//! To ignore them instead would have every child process ignore them too.

use core::ffi::{c_int, c_void};
use core::ptr::null_mut;

use super::blank;
use crate::fault;
use crate::global::Global;

static CATCHES_SIGPIPE: Global<bool> = Global::new(false);

pub fn catch_failed_writes() {
    CATCHES_SIGPIPE.set(catch(libc::SIGPIPE));
    catch(libc::SIGXFSZ);
}

/// False for a signal that the program was started to ignore.
fn catch(signal: c_int) -> bool {
    // SAFETY: the structures hold numbers and an optional function, and the handler has the type
    // that `SA_SIGINFO` asks for.
    unsafe {
        let (mut new, mut old): (libc::sigaction, libc::sigaction) = (blank(), blank());
        new.sa_sigaction = on_signal as *const () as usize;
        new.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(signal, &new, &mut old);
        if old.sa_sigaction == libc::SIG_IGN {
            libc::sigaction(signal, &old, null_mut());
        }
        old.sa_sigaction != libc::SIG_IGN
    }
}

/// A signal from another process keeps its usual effect.
extern "C" fn on_signal(signal: c_int, info: &libc::siginfo_t, _: *mut c_void) {
    // SAFETY: these signals come with a sender, which for a failed write is the process itself.
    if unsafe { info.si_pid() != 0 && info.si_pid() != libc::getpid() } {
        die_of(signal);
    }
}

fn die_of(signal: c_int) {
    // SAFETY: ending the process is always sound.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// Nobody reads standard output or standard error any more, as in `program | head`. That is no
/// fault: like any Unix filter, the program ends quietly.
pub fn end_for_lost_reader() {
    if CATCHES_SIGPIPE.get() {
        fault::flush_output();
        die_of(libc::SIGPIPE);
    }
}
