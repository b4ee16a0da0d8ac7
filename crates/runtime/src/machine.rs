//! The ways between generated code and Rust, for x86-64.
//!
//! Generated code keeps the allocation pointer in `r15`, and a frame pointer in `rbp`. It passes
//! nothing on the stack to its own functions, so a frame starts just above its callee's return
//! address.

use core::arch::naked_asm;
use core::mem::offset_of;

use crate::abi::{HANDLER_MARK, Header, STATICS};
use crate::global::Global;
use crate::heap::{self, COVERED, LOG, LOG_ENTRIES, LOG_LENGTH, RECENT, RECENT_ENTRIES};
use crate::stack::BARRIER_TOP;
use crate::trail::{TRAIL, TRAIL_ENTRIES, TRAIL_LENGTH, TRAIL_PACKET};

/// While Rust runs on behalf of generated code: its allocation pointer, and its newest frame.
pub static HEAP_POINTER: Global<usize> = Global::new(0);
pub static FRAME: Global<usize> = Global::new(0);
pub static RETURN_ADDRESS: Global<usize> = Global::new(0);

const HEADER: usize = STATICS as usize;
const MARK: u32 = u32::from_le_bytes([HANDLER_MARK[0], HANDLER_MARK[1], HANDLER_MARK[2], 0]);

pub const CACHE_LINE: usize = 64;

#[inline(always)]
pub fn prefetch(address: usize) {
    use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: a prefetch never faults.
    unsafe { _mm_prefetch(address as *const i8, _MM_HINT_T0) }
}

/// Runs the program's `entry` on its own stack, where a null frame pointer marks the oldest frame.
#[unsafe(naked)]
pub unsafe extern "C" fn run(entry: usize, stack_top: usize) {
    naked_asm!(
        ".irp r, rbx, rbp, r12, r13, r14, r15",
        "push \\r",
        ".endr",
        "mov rax, rsp",
        "lea rsp, [rsi - 16]",
        "mov [rsp], rax",
        "xor ebp, ebp",
        "mov r15, [rip + {heap_pointer}]",
        "call rdi",
        "mov [rip + {heap_pointer}], r15",
        "mov rsp, [rsp]",
        ".irp r, r15, r14, r13, r12, rbp, rbx",
        "pop \\r",
        ".endr",
        "ret",
        heap_pointer = sym HEAP_POINTER,
    )
}

/// Calls [`Header::callee`], a C function that may collect, with this call's arguments.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn korma_enter() {
    naked_asm!(
        "pop qword ptr [rip + {return_address}]",
        "mov [rip + {frame}], rbp",
        "mov [rip + {heap_pointer}], r15",
        "call qword ptr [{callee}]",
        "mov r15, [rip + {heap_pointer}]",
        "push qword ptr [rip + {return_address}]",
        "ret",
        return_address = sym RETURN_ADDRESS,
        frame = sym FRAME,
        heap_pointer = sym HEAP_POINTER,
        callee = const HEADER + offset_of!(Header, callee),
    )
}

/// Defines an entry that calls a Rust function and changes no register but `r15`.
macro_rules! preserving {
    ($(#[$attribute:meta])* $name:ident => $target:path) => {
        $(#[$attribute])*
        #[unsafe(naked)]
        unsafe extern "C" fn $name() {
            naked_asm!(
                "mov [rip + {frame}], rbp",
                "mov [rip + {heap_pointer}], r15",
                "mov r15, [rsp]",
                "mov [rip + {return_address}], r15",
                ".irp r, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11",
                "push \\r",
                ".endr",
                "sub rsp, 256",
                ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
                "movups [rsp + 16 * \\n], xmm\\n",
                ".endr",
                "call {target}",
                ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
                "movups xmm\\n, [rsp + 16 * \\n]",
                ".endr",
                "add rsp, 256",
                ".irp r, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax",
                "pop \\r",
                ".endr",
                "mov r15, [rip + {heap_pointer}]",
                "ret",
                frame = sym FRAME,
                heap_pointer = sym HEAP_POINTER,
                return_address = sym RETURN_ADDRESS,
                target = sym $target,
            )
        }
    };
}

preserving!(#[unsafe(no_mangle)] korma_collect => heap::make_room);
preserving!(#[unsafe(no_mangle)] korma_new_array => heap::new_array);
preserving!(digest_log => heap::digest_log);

/// Notes that the record or element at `rdi`, whose layout is at `rsi`, points into the nursery.
/// It changes no register.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn korma_remember() {
    naked_asm!(
        "push rax",
        "mov rax, rdi",
        "sub rax, [rip + {covered}]",
        "cmp rax, [rip + {covered} + 8]",
        "jb 3f",
        "mov eax, edi",
        "and eax, 8 * ({recent_entries} - 1)",
        "cmp [rax + {recent}], rdi",
        "jne 2f",
        "3:",
        "pop rax",
        "ret",
        "2:",
        "mov [rax + {recent}], rdi",
        "mov rax, [rip + {length}]",
        "add rax, rax",
        "mov [8 * rax + {log}], rdi",
        "mov [8 * rax + {log} + 8], rsi",
        "shr eax, 1",
        "inc eax",
        "mov [rip + {length}], rax",
        "cmp eax, {entries}",
        "pop rax",
        "je {digest}",
        "ret",
        covered = sym COVERED,
        length = sym LOG_LENGTH,
        log = sym LOG,
        recent = sym RECENT,
        recent_entries = const RECENT_ENTRIES,
        entries = const LOG_ENTRIES,
        digest = sym digest_log,
    )
}

/// Where a function returns to if the collector has put a barrier in its frame. To an exception it
/// looks like a call with a handler, which goes on from the true return address.
#[unsafe(naked)]
pub unsafe extern "C" fn barrier() {
    naked_asm!(
        ".byte {mark} & 255, {mark} >> 8 & 255, {mark} >> 16",
        ".long 2f",
        "sub qword ptr [rip + {top}], 8",
        "mov r11, [rip + {top}]",
        "jmp qword ptr [r11]",
        "2:",
        "sub qword ptr [rip + {top}], 8",
        "mov r11, [rip + {top}]",
        "push qword ptr [r11]",
        "jmp {unwind}",
        mark = const MARK,
        top = sym BARRIER_TOP,
        unwind = sym unwind,
    )
}

/// Raises the packet in `rdi`.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn korma_raise() {
    naked_asm!(
        "mov [rip + {packet}], rdi",
        "xor r8d, r8d",
        "jmp {unwind}",
        packet = sym TRAIL_PACKET,
        unwind = sym unwind,
    )
}

/// Raises a packet that a handler has caught, going on with its trail if that is still there.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn korma_reraise() {
    naked_asm!(
        "cmp rdi, [rip + {packet}]",
        "jne {raise}",
        "mov r8, [rip + {length}]",
        "jmp {unwind}",
        packet = sym TRAIL_PACKET,
        length = sym TRAIL_LENGTH,
        raise = sym korma_raise,
        unwind = sym unwind,
    )
}

/// Pops frames up to the first whose call has a handler, and jumps there with the packet in `rax`.
/// Such a call keeps nothing in registers. `r8` is the length of the trail so far.
#[unsafe(naked)]
unsafe extern "C" fn unwind() {
    naked_asm!(
        "jmp 3f",
        ".p2align 6",
        "2:",
        "leave",
        "3:",
        "pop rdx",
        "mov [4 * r8 + {trail}], edx",
        "cmp r8d, {trail_entries}",
        "adc r8d, 0",
        "mov ecx, [rdx]",
        "and ecx, 0xFFFFFF",
        "cmp ecx, {mark}",
        "jne 2b",
        "mov [rip + {trail_length}], r8",
        "mov rax, rdi",
        "mov edx, [rdx + 3]",
        "jmp rdx",
        mark = const MARK,
        trail = sym TRAIL,
        trail_entries = const TRAIL_ENTRIES,
        trail_length = sym TRAIL_LENGTH,
    )
}
