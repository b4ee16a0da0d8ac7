//! The C library's constants by name, so that the Basis need not know their values.

use alloc::format;
use core::ffi::c_int;

use libc::{O_APPEND, O_EXCL, O_NOCTTY, O_NONBLOCK, O_SYNC, O_TRUNC};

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

table! { POSIX:
    SIGABRT SIGALRM SIGBUS SIGFPE SIGHUP SIGILL SIGINT SIGKILL SIGPIPE SIGQUIT SIGSEGV SIGTERM
    SIGUSR1 SIGUSR2 SIGCHLD SIGCONT SIGSTOP SIGTSTP SIGTTIN SIGTTOU S_IRWXU S_IRUSR S_IWUSR S_IXUSR
    S_IRWXG S_IRGRP S_IWGRP S_IXGRP S_IRWXO S_IROTH S_IWOTH S_IXOTH S_ISUID S_ISGID VEOF VEOL VERASE
    VINTR VKILL VMIN VQUIT VSUSP VTIME VSTART VSTOP NCCS BRKINT ICRNL IGNBRK IGNCR IGNPAR INLCR
    INPCK ISTRIP IXOFF IXON PARMRK OPOST CLOCAL CREAD CS5 CS6 CS7 CS8 CSIZE CSTOPB HUPCL PARENB
    PARODD ECHO ECHOE ECHOK ECHONL ICANON IEXTEN ISIG NOFLSH TOSTOP B0 B50 B75 B110 B134 B150 B200
    B300 B600 B1200 B1800 B2400 B4800 B9600 B19200 B38400 TCSANOW TCSADRAIN TCSAFLUSH TCOOFF TCOON
    TCIOFF TCION TCIFLUSH TCOFLUSH TCIOFLUSH WNOHANG WUNTRACED F_DUPFD F_DUPFD_CLOEXEC F_GETFD
    F_SETFD F_GETFL F_SETFL F_GETLK F_SETLK F_SETLKW F_RDLCK F_WRLCK F_UNLCK FD_CLOEXEC
}

table! { LIMITS:
    _PC_CHOWN_RESTRICTED _PC_LINK_MAX _PC_MAX_CANON _PC_MAX_INPUT _PC_NAME_MAX _PC_NO_TRUNC
    _PC_PATH_MAX _PC_PIPE_BUF _PC_VDISABLE _PC_ASYNC_IO _PC_SYNC_IO _PC_PRIO_IO _PC_FILESIZEBITS
    _PC_SYMLINK_MAX _SC_ARG_MAX _SC_CHILD_MAX _SC_CLK_TCK _SC_NGROUPS_MAX _SC_OPEN_MAX
    _SC_STREAM_MAX _SC_TZNAME_MAX _SC_JOB_CONTROL _SC_SAVED_IDS _SC_VERSION _SC_PAGESIZE
    _SC_PAGE_SIZE _SC_NPROCESSORS_CONF _SC_NPROCESSORS_ONLN _SC_PHYS_PAGES _SC_AVPHYS_PAGES
    _SC_LINE_MAX _SC_HOST_NAME_MAX _SC_LOGIN_NAME_MAX _SC_TTY_NAME_MAX _SC_IOV_MAX _SC_SYMLOOP_MAX
    _SC_GETGR_R_SIZE_MAX _SC_GETPW_R_SIZE_MAX
}

table! { SOCKETS:
    AF_UNIX AF_INET AF_INET6 AF_UNSPEC SOCK_STREAM SOCK_DGRAM SOL_SOCKET SO_DEBUG SO_REUSEADDR
    SO_KEEPALIVE SO_DONTROUTE SO_LINGER SO_BROADCAST SO_OOBINLINE SO_SNDBUF SO_RCVBUF SO_TYPE
    SO_ERROR IPPROTO_TCP TCP_NODELAY SHUT_RD SHUT_WR SHUT_RDWR MSG_OOB MSG_PEEK MSG_DONTROUTE
    MSG_DONTWAIT
}

/// All the permissions, and all the flags that `Posix.FileSys.O` names.
const MASKS: Table = Table(&[
    ("S_ALL", 0o7777),
    ("O_ALL", O_APPEND | O_EXCL | O_NOCTTY | O_NONBLOCK | O_SYNC | O_TRUNC),
]);

fn find(tables: &[Table], name: Seq<u8>) -> Option<c_int> {
    let mut all = tables.iter().flat_map(|table| table.0);
    all.find(|(known, _)| known.as_bytes() == name.as_slice()).map(|&(_, value)| value)
}

#[unsafe(no_mangle)]
extern "C" fn korma_constant(name: Seq<u8>) -> c_int {
    find(&[COMMON, ERRORS, SOCKETS, POSIX, MASKS], name).expect("the Basis names listed constants")
}

/// The key of a limit for `sysconf` or `pathconf`, or -1, which they refuse.
#[unsafe(no_mangle)]
extern "C" fn korma_limit_named(name: Seq<u8>) -> c_int {
    find(&[LIMITS], name).unwrap_or(-1)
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
