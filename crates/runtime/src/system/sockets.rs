//! Sockets. An address is a string that holds a C `sockaddr`, of which the end may be missing.

use core::ffi::c_int;
use core::mem::offset_of;

use libc::{sockaddr_in, sockaddr_un};

use super::{blank, c_string};
use crate::value::Seq;

/// The types of addresses hold only numbers, and have no padding.
trait Address: Sized {
    fn blank() -> Self {
        // SAFETY: it holds only numbers.
        unsafe { blank() }
    }

    fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: there is no padding, and any bytes are a valid value.
        unsafe { core::slice::from_raw_parts_mut((self as *mut Self).cast(), size_of::<Self>()) }
    }

    fn read(bytes: Seq<u8>) -> Self {
        let mut address = Self::blank();
        address.bytes().iter_mut().zip(bytes.as_slice()).for_each(|(to, &from)| *to = from);
        address
    }
}

impl Address for libc::sockaddr {}
impl Address for sockaddr_in {}
impl Address for sockaddr_un {}

#[unsafe(no_mangle)]
extern "C" fn korma_address_family(address: Seq<u8>) -> c_int {
    libc::sockaddr::read(address).sa_family.into()
}

#[unsafe(no_mangle)]
extern "C" fn korma_inet_address(host: u32, port: u16) -> Seq<u8> {
    let mut address = sockaddr_in::blank();
    address.sin_family = libc::AF_INET as _;
    (address.sin_addr.s_addr, address.sin_port) = (host.to_be(), port.to_be());
    Seq::from_slice(address.bytes())
}

/// Gives the port.
#[unsafe(no_mangle)]
extern "C" fn korma_inet_parts(address: Seq<u8>, host: &mut u32) -> c_int {
    let address = sockaddr_in::read(address);
    *host = u32::from_be(address.sin_addr.s_addr);
    u16::from_be(address.sin_port).into()
}

const PATH: usize = offset_of!(sockaddr_un, sun_path);

/// Empty if the path is too long. A name in Linux's abstract space starts with a null character,
/// where any other ends with one.
#[unsafe(no_mangle)]
extern "C" fn korma_unix_address(path: Seq<u8>) -> Seq<u8> {
    let (mut address, path) = (sockaddr_un::blank(), path.as_slice());
    address.sun_family = libc::AF_UNIX as _;
    let length = PATH + path.len() + usize::from(path.first().is_some_and(|&first| first != 0));
    let Some(bytes) = address.bytes().get_mut(..length) else { return Seq::new(0) };
    bytes[PATH..][..path.len()].copy_from_slice(path);
    Seq::from_slice(bytes)
}

#[unsafe(no_mangle)]
extern "C" fn korma_unix_path(address: Seq<u8>) -> Seq<u8> {
    let mut path = address.as_slice().get(PATH..).unwrap_or(&[]).to_vec();
    if let Some(end @ 1..) = path.iter().position(|&byte| byte == 0) {
        path.truncate(end);
    }
    Seq::from_slice(&path)
}

/// The socket is connected if `to` is empty.
#[unsafe(no_mangle)]
extern "C" fn korma_send(
    fd: c_int,
    bytes: Seq<u8>,
    start: usize,
    count: usize,
    flags: c_int,
    to: Seq<u8>,
) -> isize {
    let bytes = bytes.as_slice()[start..][..count].as_ptr();
    let address = if to.is_empty() { core::ptr::null() } else { to.as_slice().as_ptr() };
    // SAFETY: the pointers and lengths are those of slices.
    unsafe { libc::sendto(fd, bytes.cast(), count, flags, address.cast(), to.len() as _) }
}

#[unsafe(no_mangle)]
extern "C" fn korma_receive(
    fd: c_int,
    bytes: Seq<u8>,
    start: usize,
    count: usize,
    flags: c_int,
    sender: Seq<u8>,
    sender_length: &mut libc::socklen_t,
) -> isize {
    let room = bytes.as_mut_slice()[start..][..count].as_mut_ptr();
    *sender_length = sender.len() as _;
    let sender = sender.as_mut_slice().as_mut_ptr();
    // SAFETY: the pointers and lengths are those of slices.
    unsafe { libc::recvfrom(fd, room.cast(), count, flags, sender.cast(), sender_length) }
}

/// The number of bytes that are waiting to be read.
#[unsafe(no_mangle)]
extern "C" fn korma_unread(fd: c_int) -> c_int {
    let mut count: c_int = 0;
    // SAFETY: this request writes one `int`.
    if unsafe { libc::ioctl(fd, libc::FIONREAD, &raw mut count) } < 0 { -1 } else { count }
}

/// By port if the name is empty, and for any protocol if that is.
#[unsafe(no_mangle)]
extern "C" fn korma_service(name: Seq<u8>, port: u16, protocol: Seq<u8>) -> *mut libc::servent {
    let protocol = if protocol.is_empty() { core::ptr::null() } else { c_string(protocol) };
    // SAFETY: the names are C strings, and the protocol may be null.
    unsafe {
        if name.is_empty() {
            libc::getservbyport(port.to_be().into(), protocol)
        } else {
            libc::getservbyname(c_string(name), protocol)
        }
    }
}
