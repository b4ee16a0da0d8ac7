//! What a compiled program does with its settings, and within the system's limits.

use crate::sandbox::Sandbox;

/// Recurses as deep as its first argument says, and keeps a list as long as its second.
const HUNGRY: &str = r#"
    val [depth, count] = List.mapPartial Int.fromString (CommandLine.arguments ())
    fun down 0 = 0 | down n = let val r = down (n - 1) in if r mod 2 = 0 then r + 1 else r + 3 end
    fun upto (0, kept) = kept | upto (n, kept) = upto (n - 1, n mod 2 :: kept)
    val kept = upto (count, [])
    val () = print (Int.toString (down depth + 2 * foldl op + 0 kept) ^ "\n")
"#;

#[test]
fn limits_and_figures() {
    let sandbox = Sandbox::with(&[("a.sml", HUNGRY)]);
    sandbox.prints("korma build a.sml 2>/dev/null; ./a 20000000 0", "40000000\n");
    sandbox.prints("ulimit -v 1000000; ./a 1000000 10000000", "12000000\n");
    sandbox.fails("ulimit -v 300000; ./a 1000000000 0", 1, "stack overflow");
    sandbox.fails("ulimit -v 300000; ./a 0 1000000000", 1, "out of memory");
    sandbox.fails("KORMA_MAX_HEAP=lots ./a 0 0", 1, "KORMA_MAX_HEAP is `lots`, not a size");
    // A list cell takes 16 bytes.
    let allocated = "KORMA_GC_STATS=1 ./a 0 1000000 2>&1 | grep -c 'allocated: 1600....$'";
    sandbox.prints(allocated, "1\n");
}

#[test]
fn options_for_the_runtime_of_mlton_are_skipped() {
    let program = r#"val () = print (String.concatWith "," (CommandLine.arguments ()) ^ "\n")"#;
    let sandbox = Sandbox::with(&[("a.sml", program)]);
    sandbox.prints("korma build a.sml; ./a @MLton max-heap 1g -- @MLton -- x --", "x,--\n");
    sandbox.prints("./a x @MLton --; ./a @MLton x", "x,@MLton,--\n@MLton,x\n");
}

/// The optimizer makes this a loop, and sees that the list is never returned.
#[test]
fn a_list_without_end() {
    let program = "fun from n = if n < 0 then [] else n :: from (n + 1)
                   val () = print (Int.toString (length (from 0)))";
    let line = "korma build a.sml; KORMA_MAX_HEAP=20m timeout 60 ./a";
    Sandbox::with(&[("a.sml", program)]).fails(line, 1, "out of memory");
}

/// Leaves a word in the buffer of a file, and then writes as many lines as its argument says.
const TALKATIVE: &str = r#"
    val () = TextIO.output (TextIO.openOut "log", "kept")
    fun say 0 = () | say n = (TextIO.output (TextIO.stdOut, "a line\n"); say (n - 1))
    val () = say (valOf (Int.fromString (hd (CommandLine.arguments ()))))
"#;

#[test]
fn output_that_cannot_be_written() {
    let sandbox = Sandbox::with(&[("a.sml", TALKATIVE)]);
    sandbox.prints("korma build a.sml", "");
    for (line, cause) in [
        ("./a 1 > /dev/full", "cannot write to <stdout>: No space left on device"),
        ("./a -1 > /dev/full", "No space left on device"),
        ("ulimit -f 8; ./a -1 > out", "File too large"),
        ("trap '' PIPE; set -o pipefail; ./a -1 | head -1", "Broken pipe"),
    ] {
        sandbox.fails(line, 1, cause);
        sandbox.prints("cat log; rm log", "kept");
    }
    let done =
        sandbox.prints("./a -1 | head -1; echo ${PIPESTATUS[0]}; cat log", "a line\n141\nkept");
    assert_eq!(done.err, "");
}

#[test]
fn a_file_does_not_take_the_place_of_a_closed_stream() {
    let sandbox = Sandbox::with(&[("a.sml", TALKATIVE)]);
    sandbox.fails("korma build a.sml; ./a 1 >&-", 1, "<stdout>: Bad file descriptor");
    sandbox.prints("cat log; rm log", "kept");
    sandbox.prints("./a 2>&-; cat log", "kept");
}

/// Fills standard error, which it has set not to block, and then runs out of stack.
const FLOODING: &str = r#"
    val () = Posix.IO.setfl (Posix.FileSys.stderr, Posix.IO.O.nonblock)
    val newline = Word8VectorSlice.full (Byte.stringToBytes "\n")
    fun fill () = (Posix.IO.writeVec (Posix.FileSys.stderr, newline); fill ())
    val () = fill () handle OS.SysErr _ => ignore (TextIO.openOut "full")
    fun down n = n - down (n + 1)
    val () = print (Int.toString (down 0))
"#;

#[test]
fn a_fault_waits_for_room_to_be_reported() {
    let sandbox = Sandbox::with(&[("a.sml", FLOODING)]);
    let reader = "until [ -e full ]; do sleep 0.1; done; sleep 0.2; grep -c 'stack overflow'";
    sandbox.prints(&format!("korma build a.sml; KORMA_MAX_STACK=1m ./a 2>&1 | ({reader})"), "1\n");
}

/// Has a timer interrupt every system call that waits.
const TIMER: &str = "
    #include <signal.h>
    #include <sys/time.h>
    static void tick(int signal) {}
    void start_timer(void) {
        sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick}, 0);
        setitimer(ITIMER_REAL, &(struct itimerval){{0, 1000}, {0, 1000}}, 0);
    }
";

const INTERRUPTED: &str = r#"
    val () = (_import "start_timer" : unit -> unit;) ()
    val (timer, pause) = (Timer.startRealTimer (), Time.fromMilliseconds 30)
    val _ = (OS.Process.sleep pause; OS.IO.poll ([], SOME pause))
    val () = if Time.< (Timer.checkRealTimer timer, Time.+ (pause, pause)) then raise Fail "early" else ()
    val _ =
      case Posix.Process.fork () of
        NONE => (OS.Process.sleep pause; Posix.Process.exit 0w0)
      | SOME _ => Posix.Process.wait ()
    val () = print (TextIO.inputAll (TextIO.openIn "fifo"))
"#;

#[test]
fn interrupted_calls_and_short_writes_go_on() {
    let sandbox = Sandbox::with(&[("a.sml", INTERRUPTED), ("timer.c", TIMER)]);
    sandbox.prints("korma build --default-ann 'allowFFI true' a.sml timer.c && mkfifo fifo", "");
    let writer = "(sleep 0.3; (seq 50000; sleep 0.1; seq 50001 100000) > fifo)";
    sandbox.prints(&format!("{writer} & ./a | (sleep 0.6; cmp - <(seq 100000))"), "");
}

/// Each call keeps a frame and a cell.
const ENDLESS: &str = r#"
    fun grow cells = if null cells then 0 else grow (hd cells :: cells) - length cells
    val () = TextIO.output (TextIO.stdOut, "so far")
    val () = print (Int.toString (grow [1]))
"#;

#[test]
fn endless_recursion_that_allocates() {
    let sandbox = Sandbox::with(&[("a.sml", ENDLESS)]);
    let done = sandbox.fails("korma build a.sml; ulimit -v 1000000; ./a", 1, "stack overflow");
    assert_eq!(done.out, "so far");
}

/// A raise reads four bytes at each return address, which may be where the code and its page end.
#[test]
fn code_is_followed_by_padding() {
    let sandbox = Sandbox::with(&[("a.sml", "val () = raise Fail \"last\"")]);
    let tail = "korma build a.sml && objcopy -O binary -j .text a code && tail -c 4 code";
    sandbox.prints(&format!("{tail} | od -An -tx1"), " cc cc cc cc\n");
}

const TRAPS: &str = "
    #include <signal.h>
    void trap(long kind) {
        volatile long one = 1;
        if (kind == 0) one = 7 / (one - 1);
        if (kind == 1) __builtin_trap();
        if (kind == 2) *(volatile long *) 8 = 0;
        raise(SIGFPE);
    }
";

const TRAPPING: &str = r#"
    val () = TextIO.output (TextIO.stdOut, "so far")
    val () = (_import "trap" : int -> unit;) (length (CommandLine.arguments ()))
"#;

#[test]
fn faults_that_the_processor_finds() {
    let sandbox = Sandbox::with(&[("a.sml", TRAPPING), ("traps.c", TRAPS)]);
    sandbox.prints("korma build -O0 --default-ann 'allowFFI true' a.sml traps.c", "");
    for (line, cause) in [
        ("./a", "arithmetic fault"),
        ("./a 1", "illegal instruction"),
        ("./a 1 2", "invalid memory access at 0x8"),
    ] {
        assert_eq!(sandbox.fails(line, 1, cause).out, "so far");
    }
    // A signal that is sent keeps its usual effect.
    sandbox.prints("ulimit -c 0; ./a 1 2 3; echo $?", "136\n");
}
