//! The buffers of output streams, and the end of a program.
//!
//! Buffers lie outside the heap and are all on one list, so that they can be flushed whatever state
//! the heap is in. An operation gives 0, an error number, or [`CLOSED`].

use alloc::boxed::Box;
use alloc::string::String;
use core::ffi::{CStr, c_int};
use core::fmt::Write;
use core::mem::MaybeUninit;
use core::ptr::null_mut;

use super::write_all;
use crate::fault::{self, Stderr};
use crate::global::Global;
use crate::value::Seq;

const CAPACITY: usize = 32 << 10;
const CLOSED: c_int = -1;

#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
enum Mode {
    Unbuffered,
    Line,
    Block,
}

#[repr(C)]
struct Buffer {
    /// The Basis itself stores a byte at `next` if that is below `limit`, which is null unless the
    /// mode is [`Mode::Block`].
    next: *mut u8,
    limit: *mut u8,
    bytes: Box<[MaybeUninit<u8>]>,
    fd: c_int,
    mode: Mode,
    name: String,
    newer: *mut Buffer,
    older: *mut Buffer,
}

static NEWEST: Global<*mut Buffer> = Global::new(null_mut());

/// Stands for the buffer of any closed stream: a `next` and a `limit` that leave no room.
static NO_BUFFER: [usize; 2] = [0; 2];

fn no_buffer() -> *mut Buffer {
    NO_BUFFER.as_ptr().cast_mut().cast()
}

/// What the Basis holds: the address of a live buffer, or of [`NO_BUFFER`].
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Handle(*mut Buffer);

impl Handle {
    #[inline]
    fn buffer<'a>(self) -> Option<&'a mut Buffer> {
        // SAFETY: the Basis replaces a handle when it frees the buffer, and there is one thread.
        (self.0 != no_buffer()).then(|| unsafe { &mut *self.0 })
    }
}

impl Buffer {
    fn create(fd: c_int, name: &[u8]) -> Handle {
        let mut bytes = Box::new_uninit_slice(CAPACITY);
        let (next, name) = (bytes.as_mut_ptr().cast(), String::from_utf8_lossy(name).into_owned());
        let (limit, newer, older) = (null_mut(), null_mut(), NEWEST.get());
        let mut buffer = Buffer { next, limit, bytes, fd, mode: Mode::Block, name, newer, older };
        // SAFETY: any number may be asked about.
        buffer.set_mode(if unsafe { libc::isatty(fd) } == 1 { Mode::Line } else { Mode::Block });
        let buffer = Box::into_raw(Box::new(buffer));
        // SAFETY: the list holds live buffers.
        if let Some(older) = unsafe { older.as_mut() } {
            older.newer = buffer;
        }
        NEWEST.set(buffer);
        fault::on_fault(|| _ = flush_all());
        Handle(buffer)
    }

    fn start(&mut self) -> *mut u8 {
        self.bytes.as_mut_ptr().cast()
    }

    fn used(&mut self) -> usize {
        self.next as usize - self.start() as usize
    }

    fn set_mode(&mut self, mode: Mode) {
        self.mode = mode;
        self.limit =
            if mode == Mode::Block { self.start().wrapping_add(CAPACITY) } else { null_mut() };
    }

    /// What cannot be written is dropped, so that each failure is reported once.
    fn flush(&mut self) -> c_int {
        // SAFETY: the bytes up to `next` have been written.
        let pending = unsafe { core::slice::from_raw_parts(self.start(), self.used()) };
        self.next = self.start();
        write_all(self.fd, pending)
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) -> c_int {
        if bytes.len() > CAPACITY - self.used() {
            match self.flush() {
                0 if bytes.len() < CAPACITY => {}
                0 => return write_all(self.fd, bytes),
                error => return error,
            }
        }
        // SAFETY: there is room for them.
        unsafe { self.next.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        self.next = self.next.wrapping_add(bytes.len());
        match self.mode {
            Mode::Block => 0,
            Mode::Line if !bytes.contains(&b'\n') => 0,
            Mode::Line | Mode::Unbuffered => self.flush(),
        }
    }
}

/// Tells whether all went well, having reported what did not. It allocates nothing.
fn flush_all() -> bool {
    let (mut next, mut written) = (NEWEST.get(), true);
    // SAFETY: the list holds live buffers.
    while let Some(buffer) = unsafe { next.as_mut() } {
        let code = buffer.flush();
        if code != 0 {
            // SAFETY: `strerror` gives a C string for any number.
            let cause = unsafe { CStr::from_ptr(libc::strerror(code)) }.to_str().unwrap_or("");
            _ = writeln!(Stderr, "error: cannot write to {}: {cause}", buffer.name);
            written = false;
        }
        next = buffer.older;
    }
    written
}

/// The buffer of standard output or of standard error.
#[unsafe(no_mangle)]
extern "C" fn korma_output_standard(fd: c_int) -> Handle {
    static MADE: [Global<Option<Handle>>; 2] = [Global::new(None), Global::new(None)];
    let is_error = fd == libc::STDERR_FILENO;
    let made = &MADE[usize::from(is_error)];
    made.get().unwrap_or_else(|| {
        let handle = Buffer::create(fd, if is_error { b"<stderr>" } else { b"<stdout>" });
        if is_error {
            korma_output_set_mode(handle, Mode::Unbuffered);
        }
        made.set(Some(handle));
        handle
    })
}

#[unsafe(no_mangle)]
extern "C" fn korma_output_new(fd: c_int, name: Seq<u8>) -> Handle {
    Buffer::create(fd, name.as_slice())
}

#[unsafe(no_mangle)]
extern "C" fn korma_output_free(handle: Handle) -> Handle {
    if let Some(&mut Buffer { newer, older, .. }) = handle.buffer() {
        // SAFETY: the list holds live buffers, and this one came from `Box::into_raw`.
        unsafe {
            match newer.as_mut() {
                Some(newer) => newer.older = older,
                None => NEWEST.set(older),
            }
            if let Some(older) = older.as_mut() {
                older.newer = newer;
            }
            drop(Box::from_raw(handle.0));
        }
    }
    Handle(no_buffer())
}

#[unsafe(no_mangle)]
extern "C" fn korma_output_write(
    handle: Handle,
    bytes: Seq<u8>,
    start: usize,
    count: usize,
) -> c_int {
    handle.buffer().map_or(CLOSED, |buffer| buffer.write(&bytes.as_slice()[start..][..count]))
}

#[unsafe(no_mangle)]
extern "C" fn korma_output_byte(handle: Handle, byte: u8) -> c_int {
    handle.buffer().map_or(CLOSED, |buffer| buffer.write(&[byte]))
}

#[unsafe(no_mangle)]
extern "C" fn korma_output_flush(handle: Handle) -> c_int {
    handle.buffer().map_or(0, Buffer::flush)
}

#[unsafe(no_mangle)]
extern "C" fn korma_output_mode(handle: Handle) -> Mode {
    handle.buffer().map_or(Mode::Unbuffered, |buffer| buffer.mode)
}

#[unsafe(no_mangle)]
extern "C" fn korma_output_set_mode(handle: Handle, mode: Mode) -> c_int {
    handle.buffer().map_or(0, |buffer| {
        buffer.set_mode(mode);
        if mode == Mode::Unbuffered { buffer.flush() } else { 0 }
    })
}

/// Writes a report to standard error, after all that the program has written.
#[unsafe(no_mangle)]
extern "C" fn korma_report(text: Seq<u8>) {
    flush_all();
    write_all(libc::STDERR_FILENO, text.as_slice());
}

#[unsafe(no_mangle)]
extern "C" fn korma_exit(status: c_int) -> ! {
    let status = if flush_all() || status != 0 { status } else { 1 };
    // SAFETY: ending the process is always sound. `exit` also flushes what imported C has written.
    unsafe { libc::exit(status) }
}
