//! Large programs as machines write them. `large.rs` tests them, and `benches/scale.rs` times them.

/// `zero` is one that the optimizer cannot see through.
pub const PRELUDE: &str = "
    val zero = length (CommandLine.arguments ())
    fun show n = print (Int.toString n)
";

pub struct Program {
    pub name: String,
    pub text: String,
    pub output: String,
}

impl Program {
    /// It prints the value of `result`, which should be `expected`.
    pub fn new(name: String, declarations: &str, result: &str, expected: usize) -> Program {
        let text = format!("{PRELUDE}{declarations}\nval () = show ({result})");
        Program { name, text, output: expected.to_string() }
    }
}

/// `item (0)` to `item (count - 1)`, between separators.
pub fn join(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// `0 + 1 + … + (count - 1)`
pub fn sum(count: usize) -> usize {
    count * (count - 1) / 2
}

/// One program of each kind, at its full size over `divisor`.
pub fn programs(divisor: usize) -> [Program; 9] {
    [
        literals(100_000 / divisor),
        functions(20_000 / divisor),
        constructors(5000 / divisor),
        nested_lets(5000 / divisor),
        operators(50_000 / divisor),
        string(4_000_000 / divisor),
        record(1000 / divisor),
        curried_parameters(200 / divisor),
        exponential_match(60 / divisor),
    ]
}

fn literals(count: usize) -> Program {
    let list = format!("val all = [{}]", join(count, ", ", |i| i.to_string()));
    Program::new(format!("A list of {count} literals"), &list, "foldl op + zero all", sum(count))
}

fn functions(count: usize) -> Program {
    let specs = join(count + 1, "\n", |i| format!("val f{i} : int -> int"));
    let functions = join(count, "\n", |i| format!("fun f{} x = f{i} x + 1", i + 1));
    let structure = format!("structure S :> sig {specs} end = struct fun f0 x = x {functions} end");
    Program::new(format!("{count} functions"), &structure, &format!("S.f{count} zero"), count)
}

fn constructors(count: usize) -> Program {
    let declarations = format!(
        "datatype t = {} fun {} fun {} | make _ = raise Div",
        join(count, " | ", |i| format!("C{i} of int * string")),
        join(count, "\n| ", |i| format!("weigh (C{i} (n, s)) = n + size s + {i}")),
        join(count, "\n| ", |i| format!("make {i} = C{i} ({i}, \"a\")")),
    );
    let total = format!(
        "foldl (fn (c, sum) => if c = make zero then sum else sum + weigh c) 0 \
         (List.tabulate ({count}, make))"
    );
    Program::new(format!("{count} constructors"), &declarations, &total, 2 * sum(count) + count - 1)
}

fn nested_lets(count: usize) -> Program {
    let lets = join(count, "\n", |i| format!("let val x{} = x{i} + {i} in", i + 1));
    let function = format!("fun f x0 = {lets} x{count} {}", " end".repeat(count));
    Program::new(format!("{count} nested `let`s"), &function, "f zero + f 1", 2 * sum(count) + 1)
}

fn operators(count: usize) -> Program {
    let terms = join(count, " + ", |i| if i % 2 == 0 { "1".into() } else { "x".into() });
    let name = format!("A chain of {count} operators");
    Program::new(name, &format!("fun f x = {terms}"), "f (zero + 2)", count / 2 * 3)
}

fn string(bytes: usize) -> Program {
    let text = format!("val text = \"{}\"", "abc\\n".repeat(bytes / 4));
    let total = "CharVector.foldl (fn (c, sum) => sum + ord c) zero text";
    Program::new(format!("A string of {bytes} bytes"), &text, total, bytes / 4 * 304)
}

fn record(count: usize) -> Program {
    let declarations = format!(
        "fun make n = {{{}}}
         val records = List.tabulate (zero + 3, make)
         fun weigh (record as {{{}}}) = {} + (if record = hd records then 1 else #f9 record)",
        join(count, ", ", |i| format!("f{i} = n + {i}")),
        join(count, ", ", |i| format!("f{i}")),
        join(count, " + ", |i| format!("f{i}")),
    );
    let (total, expected) = ("foldl op + 0 (map weigh records)", 3 * (sum(count) + count) + 22);
    Program::new(format!("A record of {count} fields"), &declarations, total, expected)
}

fn curried_parameters(count: usize) -> Program {
    let half = count / 2;
    let declarations = format!(
        "fun f {} = {}\nval halves = List.tabulate (zero + 2, fn n => f {})",
        join(count, " ", |i| format!("x{i}")),
        join(count, " + ", |i| format!("x{i}")),
        join(half, " ", |_| "n".into()),
    );
    let total =
        format!("foldl (fn (g, sum) => sum + g {}) 0 halves", join(half, " ", |i| i.to_string()));
    Program::new(format!("{count} curried parameters"), &declarations, &total, 2 * sum(half) + half)
}

/// Each rule tests a column of the left half and one of the right, so a tree would have to tell
/// apart all the values of the left half.
fn exponential_match(columns: usize) -> Program {
    let half = columns / 2;
    let rule = |row| {
        let cell = |column| if column % half == row { "true".into() } else { "_".into() };
        format!("f ({}) = {row}", join(columns, ", ", cell))
    };
    let function = format!("fun {} | f _ = 99", join(half, "\n| ", rule));
    let flags =
        join(columns, ", ", |i| format!("zero + {i} < {half} orelse zero + {i} > {columns} - 3"));
    let name = format!("An exponential match over {columns} columns");
    Program::new(name, &function, &format!("f ({flags})"), half - 2)
}
