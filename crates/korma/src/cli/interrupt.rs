//! Ctrl-C. It ends korma at once, except while there are temporary files: those go first.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::{flag, low_level};

struct Signals {
    act_at_once: Arc<AtomicBool>,
    pending: Arc<AtomicUsize>,
}

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals { act_at_once: Arc::new(true.into()), pending: Arc::default() };
    for signal in [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal)) {
        // Without a handler the signal keeps its usual effect, which will do.
        let _ = flag::register_conditional_default(signal, Arc::clone(&signals.act_at_once))
            .and_then(|_| {
                flag::register_usize(signal, Arc::clone(&signals.pending), signal as usize)
            });
    }
    signals
});

/// While it lives, a signal to stop is only noted.
pub struct Deferral {
    is_outermost: bool,
}

impl Deferral {
    pub fn begin() -> Deferral {
        Deferral { is_outermost: SIGNALS.act_at_once.swap(false, SeqCst) }
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        SIGNALS.act_at_once.store(self.is_outermost, SeqCst);
        if let (true, signal @ 1..) = (self.is_outermost, SIGNALS.pending.load(SeqCst)) {
            let _ = low_level::emulate_default_handler(signal as c_int);
        }
    }
}

/// Makes a write past `ulimit -f` fail as on a full disk, rather than end korma by a signal.
pub fn catch_file_size_limit() {
    if !is_ignored(SIGXFSZ) {
        let _ = flag::register(SIGXFSZ, Arc::default());
    }
}

/// Such a signal gets no handler: under `nohup`, a program that korma runs must go on ignoring it.
fn is_ignored(signal: c_int) -> bool {
    static IGNORED: LazyLock<Option<u64>> = LazyLock::new(|| {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        u64::from_str_radix(mask.trim(), 16).ok()
    });
    IGNORED.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
