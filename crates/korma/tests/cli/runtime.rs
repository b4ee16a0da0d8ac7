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
