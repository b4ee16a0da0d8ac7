//! The C library's constants by name, so that the Basis need not know their values.

use alloc::format;
use core::ffi::c_int;

use crate::value::Seq;

macro_rules! table {
    ($table:ident: $($name:ident)*) => {
        #[allow(clippy::unnecessary_cast)]
        const $table: Table = Table(&[$((stringify!($name), libc::$name as c_int)),*]);
    };
}

struct Table(&'static [(&'static str, c_int)]);

table! { COMMON:
    SEEK_CUR SEEK_SET SEEK_END O_RDONLY O_WRONLY O_RDWR O_ACCMODE O_CREAT O_TRUNC O_APPEND O_EXCL
    O_NOCTTY O_NONBLOCK O_SYNC O_CLOEXEC PATH_MAX F_OK R_OK W_OK X_OK S_IFMT S_IFREG S_IFDIR S_IFLNK
    S_IFIFO S_IFSOCK S_IFCHR S_IFBLK POLLIN POLLOUT POLLPRI RUSAGE_SELF RUSAGE_CHILDREN
}

table! { ERRORS:
    E2BIG EACCES EADDRINUSE EADDRNOTAVAIL EAFNOSUPPORT EAGAIN EALREADY EBADF EBADMSG EBUSY ECANCELED
    ECHILD ECONNABORTED ECONNREFUSED ECONNRESET EDEADLK EDESTADDRREQ EDOM EDQUOT EEXIST EFAULT EFBIG
    EHOSTUNREACH EIDRM EILSEQ EINPROGRESS EINTR EINVAL EIO EISCONN EISDIR ELOOP EMFILE EMLINK
    EMSGSIZE EMULTIHOP ENAMETOOLONG ENETDOWN ENETRESET ENETUNREACH ENFILE ENOBUFS ENODATA ENODEV
    ENOENT ENOEXEC ENOLCK ENOLINK ENOMEM ENOMSG ENOPROTOOPT ENOSPC ENOSR ENOSTR ENOSYS ENOTCONN
    ENOTDIR ENOTEMPTY ENOTSOCK ENOTSUP ENOTTY ENXIO EOVERFLOW EPERM EPIPE EPROTO EPROTONOSUPPORT
    EPROTOTYPE ERANGE EROFS ESPIPE ESRCH ESTALE ETIME ETIMEDOUT ETXTBSY EXDEV
}

#[unsafe(no_mangle)]
extern "C" fn korma_constant(name: Seq<u8>) -> c_int {
    let mut all = [COMMON, ERRORS].into_iter().flat_map(|table| table.0);
    let found = all.find(|(known, _)| known.as_bytes() == name.as_slice());
    found.expect("the Basis names only constants that are listed").1
}

/// Standard ML drops the `E` of an error's name, and writes the rest in lower case.
fn error_name(c_name: &str) -> impl Iterator<Item = u8> {
    let rest = if c_name == "E2BIG" { "toobig" } else { &c_name[1..] };
    rest.bytes().map(|letter| letter.to_ascii_lowercase())
}

#[unsafe(no_mangle)]
extern "C" fn korma_error_name(code: c_int) -> Seq<u8> {
    let name = match ERRORS.0.iter().find(|&&(_, known)| known == code) {
        Some((name, _)) => error_name(name).collect(),
        None => format!("error{code}").into_bytes(),
    };
    Seq::from_slice(&name)
}

/// The converse of [`korma_error_name`], or 0.
#[unsafe(no_mangle)]
extern "C" fn korma_error_named(name: Seq<u8>) -> c_int {
    let name = name.as_slice();
    let listed = ERRORS.0.iter().find(|(known, _)| error_name(known).eq(name.iter().copied()));
    let numbered = || str::from_utf8(name.strip_prefix(b"error")?).ok()?.parse().ok();
    listed.map(|&(_, code)| code).or_else(numbered).unwrap_or(0)
}
