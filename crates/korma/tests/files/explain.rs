//! `korma explain`: what it says, and that this is true of the executable.

use std::path::Path;

use libtest_mimic::Failed;
use serde_json::Value;

use crate::Outcome;
use crate::case::{Case, expect_status, limited, text};

/// A case runs this many rounds, and then twice as many.
const ROUNDS: u64 = 1000;

/// The summary, and all about each function that the case names.
pub fn snapshot(case: &Case) -> Outcome {
    let mut said = text(&expect_status(&mut case.korma(&["explain"]), 0)?.stdout);
    for name in case.words("functions") {
        let details = expect_status(&mut case.korma(&["explain", "--function", name]), 0)?;
        said += &format!("\n(* --function {name} *)\n{}", text(&details.stdout));
    }
    case.snapshot(&said);
    Ok(())
}

/// A round of a case makes each of its function values once, and allocates nothing else but the
/// `data` that its header admits to. So it must take just the bytes that the report has for them.
pub fn allocation(case: &Case) -> Outcome {
    let folder = tempfile::tempdir()?;
    let executable = folder.path().join("program");
    let mut build = case.korma(&["build", "--verify", "--dump", "all"]);
    let built = expect_status(build.arg("-o").arg(&executable), 0)?;
    let explained = expect_status(&mut case.korma(&["explain", "--json", "--dump", "all"]), 0)?;
    if built.stderr != explained.stderr {
        return Err("`explain` and `build` differ in the program after some pass".into());
    }

    let report: Value = serde_json::from_slice(&explained.stdout)?;
    expect_symbols(&report, &executable)?;
    let own = items(&report, "functions").iter().flat_map(|function| items(function, "closures"));
    let closures = own.chain(items(&report, "libraryClosures"));
    let repeated = closures.filter(|closure| closure["repeated"] == true);
    let claimed: u64 = repeated.filter_map(|closure| closure["bytes"].as_u64()).sum();
    let data: u64 = case.header("data").next().unwrap_or("0").parse()?;

    let measured = allocated(&executable, 2 * ROUNDS)? - allocated(&executable, ROUNDS)?;
    if measured == ROUNDS * (claimed + data) {
        return Ok(());
    }
    Err(format!("{ROUNDS} rounds take {measured} bytes, but one should take {claimed} + {data}")
        .into())
}

/// A function that is said to be compiled has a symbol, and one that is said to be gone has none.
fn expect_symbols(report: &Value, executable: &Path) -> Outcome {
    let table = text(&expect_status(limited("nm").arg(executable), 0)?.stdout);
    let symbols =
        table.lines().filter_map(|line| line.split_whitespace().nth(2)?.split('.').next());
    let symbols: Vec<&str> = symbols.map(|name| name.trim_end_matches("_w")).collect();
    for function in items(report, "functions").iter().filter(|it| it["kind"] == "named") {
        let has_symbol = symbols.iter().any(|&symbol| function["name"] == symbol);
        if function["fate"] != "loop" && has_symbol != (function["fate"] == "compiled") {
            return Err(format!("the symbols do not agree with {function:#}").into());
        }
    }
    Ok(())
}

/// Every cost in the report of a larger program has its reason, and every choice its functions.
pub fn gives_reasons(case: &Case) -> Outcome {
    let output = expect_status(&mut case.korma(&["explain", "--json"]), 0)?;
    let report: Value = serde_json::from_slice(&output.stdout)?;
    let (functions, calls) = (items(&report, "functions"), items(&report, "calls"));
    let is_live =
        |id: &Value| id.as_u64().is_none_or(|id| functions[id as usize]["fate"] != "removed");
    // These programs have no dead branches, so such a call is one that the report has lost.
    if let Some(call) =
        calls.iter().find(|it| it["dispatch"] == "removed" && is_live(&it["within"]))
    {
        return Err(format!("this call runs: {call:#}").into());
    }
    let allocates = |it: &&Value| items(it, "closures").iter().any(|made| made["bytes"] != 0);
    let choices = || calls.iter().filter(|call| call["dispatch"] == "choice");
    let mut costs = functions.iter().filter(allocates).chain(choices());
    let unexplained = costs.find(|cost| items(cost, "missed").is_empty());
    match unexplained.or(choices().find(|call| items(call, "targets").is_empty())) {
        Some(cost) => Err(format!("this is not explained: {cost:#}").into()),
        None if functions.iter().all(|it| it["fate"] == "removed") => {
            Err("no function runs".into())
        }
        None => Ok(()),
    }
}

fn items<'a>(object: &'a Value, field: &str) -> &'a [Value] {
    object[field].as_array().unwrap_or_else(|| panic!("`{field}` is no array in {object}"))
}

fn allocated(executable: &Path, rounds: u64) -> Result<u64, Failed> {
    let mut command = limited(executable);
    let output = expect_status(command.arg(rounds.to_string()).env("KORMA_GC_STATS", "1"), 0)?;
    let figures = text(&output.stderr);
    let bytes = figures.lines().find_map(|line| line.strip_prefix("bytes allocated: "));
    Ok(bytes.ok_or_else(|| format!("no figure of allocation in {figures:?}"))?.parse()?)
}
