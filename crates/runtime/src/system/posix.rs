//! Processes, locks, terminals, and the entries of the system's databases.

use alloc::vec::Vec;
use core::ffi::{c_char, c_int};

use super::{blank, c_string, set_errno};
use crate::value::Seq;

unsafe extern "C" {
    static environ: *const *const c_char;
}

#[unsafe(no_mangle)]
extern "C" fn korma_clear_errno() {
    set_errno(0);
}

#[unsafe(no_mangle)]
extern "C" fn korma_environment() -> *const *const c_char {
    // SAFETY: there is one thread.
    unsafe { environ }
}

/// The addresses of C strings that follow one another, and then a null pointer.
fn unpack(strings: Seq<u8>) -> Vec<*const c_char> {
    let strings = strings.as_slice().split_inclusive(|&byte| byte == 0);
    strings.map(|string| string.as_ptr().cast()).chain([core::ptr::null()]).collect()
}

/// Returns only if it fails.
#[unsafe(no_mangle)]
extern "C" fn korma_exec(
    path: Seq<u8>,
    search: bool,
    arguments: Seq<u8>,
    replace_environment: bool,
    environment: Seq<u8>,
) {
    let (arguments, given) = (unpack(arguments), unpack(environment));
    let environment = if replace_environment { given.as_ptr() } else { korma_environment() };
    let exec = if search { libc::execvpe } else { libc::execve };
    // SAFETY: the path is a C string, and both arrays hold C strings up to a null pointer.
    unsafe { exec(c_string(path), arguments.as_ptr(), environment) };
}

#[unsafe(no_mangle)]
extern "C" fn korma_uname(field: u32) -> Seq<u8> {
    // SAFETY: it holds only characters.
    let mut names: libc::utsname = unsafe { blank() };
    // SAFETY: the structure is writable.
    unsafe { libc::uname(&mut names) };
    let all = [names.sysname, names.nodename, names.release, names.version, names.machine];
    let name = all[field as usize].map(|letter| letter as u8);
    Seq::from_slice(name.split(|&letter| letter == 0).next().unwrap_or(&[]))
}

/// The fields are the type, whence, start, length and process of the lock.
#[unsafe(no_mangle)]
extern "C" fn korma_lock(fd: c_int, command: c_int, fields: Seq<i64>) -> c_int {
    let given = fields.as_slice();
    let mut lock = libc::flock {
        l_type: given[0] as _,
        l_whence: given[1] as _,
        l_start: given[2],
        l_len: given[3],
        l_pid: 0,
    };
    // SAFETY: the commands for locks take this structure.
    let result = unsafe { libc::fcntl(fd, command, &raw mut lock) };
    let found =
        [lock.l_type.into(), lock.l_whence.into(), lock.l_start, lock.l_len, lock.l_pid.into()];
    fields.as_mut_slice().copy_from_slice(&found);
    result
}

fn terminal(fd: c_int) -> Option<libc::termios> {
    // SAFETY: it holds only numbers.
    let mut state = unsafe { blank() };
    // SAFETY: the structure is writable.
    (unsafe { libc::tcgetattr(fd, &mut state) } == 0).then_some(state)
}

/// The numbers are the four sets of flags and the two speeds.
#[unsafe(no_mangle)]
extern "C" fn korma_terminal(fd: c_int, numbers: Seq<u32>, controls: Seq<u8>) -> c_int {
    let Some(state) = terminal(fd) else { return -1 };
    // SAFETY: the structure is valid.
    let speeds = unsafe { [libc::cfgetispeed(&state), libc::cfgetospeed(&state)] };
    let found = [state.c_iflag, state.c_oflag, state.c_cflag, state.c_lflag, speeds[0], speeds[1]];
    numbers.as_mut_slice().copy_from_slice(&found);
    controls.as_mut_slice().copy_from_slice(&state.c_cc);
    0
}

#[unsafe(no_mangle)]
extern "C" fn korma_set_terminal(
    fd: c_int,
    when: c_int,
    numbers: Seq<u32>,
    controls: Seq<u8>,
) -> c_int {
    let (Some(mut state), given) = (terminal(fd), numbers.as_slice()) else { return -1 };
    [state.c_iflag, state.c_oflag, state.c_cflag, state.c_lflag] = [0, 1, 2, 3].map(|i| given[i]);
    state.c_cc.copy_from_slice(controls.as_slice());
    // SAFETY: the structure is valid.
    unsafe {
        if libc::cfsetispeed(&mut state, given[4]) < 0
            || libc::cfsetospeed(&mut state, given[5]) < 0
        {
            return -1;
        }
        libc::tcsetattr(fd, when, &state)
    }
}

/// Defines a function that gives a field of a C structure by its place in a list, as a word.
macro_rules! fields {
    ($name:ident, $entry:ident: $type:ty => $($field:expr),*) => {
        #[unsafe(no_mangle)]
        extern "C" fn $name($entry: &$type, field: u32) -> usize {
            [$($field as usize),*][field as usize]
        }
    };
}

fields!(korma_user_field, e: libc::passwd => e.pw_name, e.pw_uid, e.pw_gid, e.pw_dir, e.pw_shell);
fields!(korma_group_field, e: libc::group => e.gr_name, e.gr_gid, e.gr_mem);
fields!(korma_host_field, e: libc::hostent => e.h_name, e.h_aliases, e.h_addrtype, e.h_addr_list);
fields!(korma_protocol_field, e: libc::protoent => e.p_name, e.p_aliases, e.p_proto);
fields!(korma_service_field, e: libc::servent =>
    e.s_name, e.s_aliases, u16::from_be(e.s_port as u16), e.s_proto);
