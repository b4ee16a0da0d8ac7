//! Ctrl-C. It ends korma at once, except while linking: then the temporary files go first.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// While it lives, a signal to stop is only noted.
pub struct Deferral {
    is_over: Arc<AtomicBool>,
    pending: Arc<AtomicUsize>,
}

impl Deferral {
    pub fn begin() -> Deferral {
        let deferral = Deferral { is_over: Arc::default(), pending: Arc::default() };
        let ignored = ignored_signals().unwrap_or(0);
        for signal in [SIGHUP, SIGINT, SIGTERM] {
            // Under `nohup`, a program that korma runs must go on ignoring the signal.
            if ignored >> (signal - 1) & 1 == 0 {
                // Without a handler the signal keeps its usual effect, which will do.
                let _ = flag::register_conditional_default(signal, Arc::clone(&deferral.is_over))
                    .and_then(|_| {
                        flag::register_usize(signal, Arc::clone(&deferral.pending), signal as usize)
                    });
            }
        }
        deferral
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        self.is_over.store(true, SeqCst);
        if let signal @ 1.. = self.pending.load(SeqCst) {
            let _ = low_level::emulate_default_handler(signal as i32);
        }
    }
}

/// A bit for each signal that the process ignores.
fn ignored_signals() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}
