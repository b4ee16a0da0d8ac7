//! Files, directories and descriptors.

use alloc::vec::Vec;
use core::ffi::{c_char, c_int};

use super::{blank, c_string, errno, set_errno, signals, time};
use crate::value::Seq;

/// Occupies each standard descriptor that is closed, or the first file to be opened would get its
/// number, and all that the program prints. Reading or writing still fails, and `exec` closes it.
pub fn hold_standard_descriptors() {
    for fd in [libc::STDIN_FILENO, libc::STDOUT_FILENO, libc::STDERR_FILENO] {
        if korma_fcntl(fd, libc::F_GETFD, 0) < 0 {
            // SAFETY: the path is a C string. `open` takes the lowest number that is free.
            unsafe { libc::open(c"/".as_ptr(), libc::O_PATH | libc::O_CLOEXEC) };
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn korma_open(path: Seq<u8>, flags: c_int, permissions: libc::mode_t) -> c_int {
    // SAFETY: the path is a C string.
    unsafe { libc::open(c_string(path), flags, permissions) }
}

/// An interrupted `close` has released the descriptor, and must not be tried again.
#[unsafe(no_mangle)]
extern "C" fn korma_close(fd: c_int) -> c_int {
    // SAFETY: the runtime relies on no descriptor.
    if unsafe { libc::close(fd) } == 0 || errno() == libc::EINTR { 0 } else { -1 }
}

#[unsafe(no_mangle)]
extern "C" fn korma_read(fd: c_int, bytes: Seq<u8>, start: usize, count: usize) -> isize {
    let room = &mut bytes.as_mut_slice()[start..][..count];
    // SAFETY: the pointer and length are those of a slice.
    unsafe { libc::read(fd, room.as_mut_ptr().cast(), room.len()) }
}

fn write(fd: c_int, bytes: &[u8]) -> isize {
    // SAFETY: the pointer and length are those of a slice.
    let written = unsafe { libc::write(fd, bytes.as_ptr().cast(), bytes.len()) };
    if written < 0
        && errno() == libc::EPIPE
        && matches!(fd, libc::STDOUT_FILENO | libc::STDERR_FILENO)
    {
        signals::end_for_lost_reader();
    }
    written
}

/// Gives 0 or an error number.
pub fn write_all(fd: c_int, mut bytes: &[u8]) -> c_int {
    while !bytes.is_empty() {
        match usize::try_from(write(fd, bytes)) {
            Ok(0) => return libc::EIO,
            Ok(written) => bytes = &bytes[written..],
            Err(_) if errno() == libc::EINTR => {}
            Err(_) if errno() == libc::EAGAIN => _ = korma_await(fd, true, -1),
            Err(_) => return errno(),
        }
    }
    0
}

#[unsafe(no_mangle)]
extern "C" fn korma_write(fd: c_int, bytes: Seq<u8>, start: usize, count: usize) -> isize {
    write(fd, &bytes.as_slice()[start..][..count])
}

#[unsafe(no_mangle)]
extern "C" fn korma_await(fd: c_int, writing: bool, milliseconds: c_int) -> c_int {
    let events = if writing { libc::POLLOUT } else { libc::POLLIN };
    // SAFETY: there is one entry.
    unsafe { libc::poll(&mut libc::pollfd { fd, events, revents: 0 }, 1, milliseconds) }
}

/// Replaces the events that are wanted by those that are seen. A negative time has no end.
#[unsafe(no_mangle)]
extern "C" fn korma_poll(fds: Seq<c_int>, events: Seq<c_int>, nanoseconds: i64) -> c_int {
    let entry = |(&fd, &events)| libc::pollfd { fd, events: events as i16, revents: 0 };
    let mut entries: Vec<_> = fds.as_slice().iter().zip(events.as_slice()).map(entry).collect();
    let deadline = time::korma_elapsed().saturating_add(nanoseconds);
    loop {
        let left = time::timespec((deadline - time::korma_elapsed()).max(0));
        let timeout = if nanoseconds < 0 { core::ptr::null() } else { &raw const left };
        // SAFETY: the pointer and length are those of a vector, and the others may be null.
        let ready = unsafe {
            libc::ppoll(entries.as_mut_ptr(), entries.len() as _, timeout, core::ptr::null())
        };
        if ready < 0 && errno() == libc::EINTR {
            continue;
        }
        if entries.iter().any(|entry| entry.revents & libc::POLLNVAL != 0) {
            set_errno(libc::EBADF);
            return -1;
        }
        for (events, entry) in events.as_mut_slice().iter_mut().zip(&entries) {
            // After a hang-up or an error, reading or writing would not block.
            let ended = entry.revents & (libc::POLLHUP | libc::POLLERR) != 0;
            *events &=
                c_int::from(entry.revents | if ended { libc::POLLIN | libc::POLLOUT } else { 0 });
        }
        return ready;
    }
}

/// For the commands that take a number or nothing.
#[unsafe(no_mangle)]
extern "C" fn korma_fcntl(fd: c_int, command: c_int, argument: c_int) -> c_int {
    // SAFETY: such commands touch no memory.
    unsafe { libc::fcntl(fd, command, argument) }
}

/// Gives 1 if the descriptor was blocking before, and 0 if not.
#[unsafe(no_mangle)]
extern "C" fn korma_set_blocking(fd: c_int, blocking: bool) -> c_int {
    let old = korma_fcntl(fd, libc::F_GETFL, 0);
    let new = if blocking { old & !libc::O_NONBLOCK } else { old | libc::O_NONBLOCK };
    if old < 0 || new != old && korma_fcntl(fd, libc::F_SETFL, new) < 0 {
        return -1;
    }
    c_int::from(old & libc::O_NONBLOCK == 0)
}

fn status(call: impl FnOnce(&mut libc::stat) -> c_int) -> Option<libc::stat> {
    // SAFETY: it holds only numbers.
    let mut status = unsafe { blank() };
    (call(&mut status) == 0).then_some(status)
}

fn status_of(fd: c_int) -> Option<libc::stat> {
    // SAFETY: the structure is writable.
    status(|status| unsafe { libc::fstat(fd, status) })
}

fn report(status: Option<libc::stat>, fields: Seq<i64>) -> c_int {
    let Some(status) = status else { return -1 };
    fields.as_mut_slice().copy_from_slice(&[
        status.st_dev as i64,
        status.st_ino as i64,
        status.st_mode.into(),
        status.st_nlink as i64,
        status.st_uid.into(),
        status.st_gid.into(),
        status.st_size,
        status.st_atime,
        status.st_mtime,
        status.st_ctime,
    ]);
    0
}

#[unsafe(no_mangle)]
extern "C" fn korma_stat(path: Seq<u8>, follow_links: bool, fields: Seq<i64>) -> c_int {
    let stat = if follow_links { libc::stat } else { libc::lstat };
    // SAFETY: the path is a C string, and the structure is writable.
    report(status(|status| unsafe { stat(c_string(path), status) }), fields)
}

#[unsafe(no_mangle)]
extern "C" fn korma_fstat(fd: c_int, fields: Seq<i64>) -> c_int {
    report(status_of(fd), fields)
}

/// Gives -1 for anything but a regular file.
#[unsafe(no_mangle)]
extern "C" fn korma_file_size(fd: c_int) -> i64 {
    let regular = status_of(fd).filter(|status| status.st_mode & libc::S_IFMT == libc::S_IFREG);
    regular.map_or(-1, |status| status.st_size)
}

#[unsafe(no_mangle)]
extern "C" fn korma_set_times(path: Seq<u8>, now: bool, actime: i64, modtime: i64) -> c_int {
    let times = libc::utimbuf { actime, modtime };
    // SAFETY: the path is a C string, and null times mean the present.
    unsafe { libc::utime(c_string(path), if now { core::ptr::null() } else { &times }) }
}

/// The next name, or null: at the end with `errno` zero, and otherwise for an error.
///
/// # Safety
/// The directory is open.
#[unsafe(no_mangle)]
unsafe extern "C" fn korma_read_directory(directory: *mut libc::DIR) -> *const c_char {
    set_errno(0);
    // SAFETY: the caller's promise. An entry may be shorter than its type, so no reference is made.
    unsafe {
        let entry = libc::readdir(directory);
        if entry.is_null() { core::ptr::null() } else { (&raw const (*entry).d_name).cast() }
    }
}
