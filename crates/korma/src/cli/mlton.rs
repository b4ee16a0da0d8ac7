//! MLton's command line, translated to korma's, so that `make MLTON=korma` works.

use std::ffi::OsString;
use std::path::Path;

use clap::CommandFactory;
use korma::Error;

use super::args::Cli;
use super::terminal::say;

/// Flags that korma has too, with one more dash.
const SHARED: [&str; 5] =
    ["default-ann", "default-type", "link-opt", "mlb-path-map", "mlb-path-var"];

/// Flags, each with one argument, that tune MLton's own passes, back ends or run-time system.
const IGNORED: &[&str] = &[
    "align",
    "as-opt",
    "cc",
    "cc-opt",
    "cc-opt-quote",
    "chunkify",
    "codegen",
    "const",
    "debug",
    "diag-pass",
    "disable-ann",
    "disable-pass",
    "drop-pass",
    "enable-ann",
    "enable-pass",
    "ieee-fp",
    "inline",
    "inline-into-main",
    "keep",
    "keep-pass",
    "loop-passes",
    "loop-unroll-limit",
    "loop-unswitch-limit",
    "native-split",
    "opt-passes",
    "pi-style",
    "polyvariance",
    "prefer-abs-paths",
    "profile",
    "profile-branch",
    "profile-stack",
    "runtime",
    "show-def-use",
    "type-check",
    "warn-ann",
    "warn-deprecated",
];

/// Leaves a command line that has a subcommand as it is.
pub fn translate(arguments: Vec<OsString>) -> Result<Vec<OsString>, Error> {
    if !arguments.get(1).is_some_and(|first| is_mlton_style(&first.to_string_lossy())) {
        return Ok(arguments);
    }
    let mut rest = arguments.into_iter();
    let program = rest.next().unwrap_or_default();
    let (mut command, mut output, mut flags, mut files) = ("build", None, Vec::new(), Vec::new());
    let mut ignored = Vec::new();
    while let Some(argument) = rest.next() {
        let text = argument.to_string_lossy();
        if text == "@MLton" {
            rest.find(|argument| argument == "--");
            ignored.push("`@MLton`".to_string());
            continue;
        }
        let Some(flag) = text.strip_prefix('-') else {
            files.push(argument);
            continue;
        };
        if flag.starts_with(['-', 'O']) {
            flags.push(argument);
            continue;
        }
        let mut value =
            || rest.next().ok_or_else(|| Error::Usage(format!("`{text}` needs an argument")));
        match flag {
            "help" | "version" => return Ok(vec![program, format!("--{flag}").into()]),
            "output" | "o" => output = Some(value()?),
            "stop" => command = stop(&value()?.to_string_lossy())?,
            "verbose" => flags.extend((value()? != "0").then(|| "--timings".into())),
            "link-opt-quote" => flags.extend(["--link-opt".into(), value()?]),
            "target-link-opt" | "target-cc-opt" | "target-as-opt" => {
                let (target, option) = (value()?, value()?);
                let is_ours = ["linux", "amd64", "amd64-linux"].iter().any(|ours| target == *ours);
                if flag == "target-link-opt" && is_ours {
                    flags.extend(["--link-opt".into(), option]);
                }
            }
            _ if SHARED.contains(&flag) => flags.extend([format!("--{flag}").into(), value()?]),
            _ if IGNORED.contains(&flag) => {
                ignored.push(format!("`{text} {}`", value()?.display()))
            }
            _ => return Err(unknown_flag(flag)),
        }
    }
    if !ignored.is_empty() {
        say(&format!("note: korma ignores {}", ignored.join(", ")));
    }
    if files.is_empty() {
        return Ok(vec![program, "--version".into()]);
    }
    let output = output.filter(|_| command == "build").map(|path| joined("--output=", path));
    Ok([program, command.into()].into_iter().chain(output).chain(flags).chain(files).collect())
}

/// Whether the first argument is a flag or a file, rather than a subcommand or an attempt at one.
fn is_mlton_style(first: &str) -> bool {
    let is_flag = first.len() > 2 && first.starts_with('-') && !first.starts_with("--");
    let is_file =
        Path::new(first).extension().is_some() && Cli::command().find_subcommand(first).is_none();
    is_flag || is_file || first == "@MLton"
}

fn joined(flag: &str, value: OsString) -> OsString {
    [flag.into(), value].into_iter().collect()
}

fn stop(place: &str) -> Result<&'static str, Error> {
    match place {
        "f" => Ok("files"),
        "tc" => Ok("check"),
        _ => {
            Err(Error::Usage(format!("korma has `-stop f` and `-stop tc`, but no `-stop {place}`")))
        }
    }
}

fn unknown_flag(flag: &str) -> Error {
    let korma = Cli::command();
    let arguments = korma.get_subcommands().flat_map(|command| command.get_arguments());
    if arguments.filter_map(|argument| argument.get_long()).any(|long| long == flag) {
        return Error::Usage(format!("there is no flag `-{flag}`; did you mean `--{flag}`?"));
    }
    let known =
        SHARED.iter().chain(IGNORED).chain(&["output", "stop", "verbose", "help", "version"]);
    let distance = |other: &&&str| strsim::damerau_levenshtein(flag, other);
    // Two slips turn any short word into another.
    let most = if flag.len() > 4 { 2 } else { 1 };
    Error::Usage(match known.min_by_key(distance).filter(|other| distance(other) <= most) {
        Some(other) => format!("there is no flag `-{flag}`; did you mean `-{other}`?"),
        None => format!("korma has nothing like `-{flag}`; `korma --help` lists what it takes"),
    })
}
