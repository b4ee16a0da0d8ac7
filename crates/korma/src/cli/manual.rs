//! The manual page. Its commands and options are made from the help text.

use clap::{Arg, Command, CommandFactory};
use roff::{Inline, Roff, bold, italic, roman};

use super::args::Cli;

const DESCRIPTION: &str = "korma compiles a whole Standard ML '97 program to a stand-alone \
    executable. A FILE is a source file or an ML Basis file (.mlb); `-` is standard input; files \
    that end in .c, .s, .o, .a or .so go to the C compiler that links.";

const ENVIRONMENT: [(&str, &str); 7] = [
    ("KORMA_LIB", "Folders, between colons, in which to look for $(SML_LIB)"),
    ("KORMA_BASIS", "A folder to read the Basis Library from"),
    ("XDG_CACHE_HOME", "Holds `korma`, the cache of `run`, which is safe to delete; or ~/.cache"),
    ("NO_COLOR", "Turns colour off"),
    ("KORMA_MAX_HEAP", "The most that a compiled program's heap may hold, such as 500m"),
    ("KORMA_MAX_STACK", "The most that a compiled program's stack may hold"),
    ("KORMA_GC_STATS", "If 1, a compiled program prints its collector's figures at exit"),
];

const STATUSES: [(&str, &str); 4] = [
    ("0", "Success; `run` exits as the program does"),
    ("1", "The program was rejected, or a file could not be read, written or linked"),
    ("2", "Wrong usage, or a run-time error in `eval`"),
    ("70", "A fault in korma itself"),
];

/// One page of roff. The options under a heading are those that commands share, and stand once.
pub fn page() -> String {
    let mut korma = Cli::command().disable_help_subcommand(true);
    korma.build();
    let mut page = Roff::new();
    page.control("TH", ["KORMA", "1", "\"\"", concat!("korma ", env!("CARGO_PKG_VERSION"))]);
    page.control("SH", ["NAME"]).text([roman(format!("korma - {}", about(&korma)))]);
    page.control("SH", ["SYNOPSIS"]).text([bold("korma"), roman(" COMMAND [OPTIONS] FILE...")]);
    page.control("SH", ["DESCRIPTION"]).text(marked_up(DESCRIPTION));

    page.control("SH", ["COMMANDS"]);
    for command in korma.get_subcommands() {
        let usage = command.clone().render_usage().to_string();
        page.control("SS", [usage.trim_start_matches("Usage: ")]).text(marked_up(&about(command)));
        let own = command.get_arguments().filter(|arg| arg.get_help_heading().is_none());
        own.filter(|arg| !["help", "files"].contains(&arg.get_id().as_str()))
            .for_each(|arg| option(&mut page, arg));
        examples(page.control("PP", []), command);
    }

    page.control("SH", ["OPTIONS OF THE COMPILING COMMANDS"]);
    let check = korma.find_subcommand("check").expect("`check` has just the shared options");
    for arg in check.get_arguments().filter(|arg| arg.get_help_heading().is_some()) {
        option(&mut page, arg);
    }

    for (title, entries) in [("ENVIRONMENT", &ENVIRONMENT[..]), ("EXIT STATUS", &STATUSES)] {
        page.control("SH", [title]);
        for &(name, meaning) in entries {
            page.control("TP", []).text([bold(name)]).text(marked_up(meaning));
        }
    }
    examples(page.control("SH", ["EXAMPLES"]), &korma);
    page.render()
}

fn about(command: &Command) -> String {
    command.get_about().unwrap_or_default().to_string()
}

fn option(page: &mut Roff, arg: &Arg) {
    let short = arg.get_short().map(|short| format!("-{short}"));
    let flags: Vec<_> =
        short.into_iter().chain(arg.get_long().map(|long| format!("--{long}"))).collect();
    let mut head = vec![bold(flags.join(", "))];
    let mut help = arg.get_help().unwrap_or_default().to_string();
    if arg.get_action().takes_values() {
        head.extend((!flags.is_empty()).then(|| roman(" ")));
        head.extend(
            arg.get_value_names().unwrap_or_default().iter().map(|name| italic(name.as_str())),
        );
        help.extend(
            arg.get_default_values().iter().map(|value| format!(" [default: {}]", value.display())),
        );
    }
    let values = arg.get_possible_values();
    let is_described = values.iter().any(|value| value.get_help().is_some());
    if !values.is_empty() && !is_described {
        let names: Vec<_> = values.iter().map(|value| value.get_name()).collect();
        help += &format!(". One of `{}`.", names.join("`, `"));
    }
    page.control("TP", []).text(head).text(marked_up(&help));
    if is_described {
        page.control("RS", []);
        for value in &values {
            let meaning = value.get_help().unwrap_or_default().to_string();
            page.control("TP", ["18"]).text([bold(value.get_name())]).text(marked_up(&meaning));
        }
        page.control("RE", []);
    }
}

fn examples(page: &mut Roff, command: &Command) {
    let help = command.get_after_help().unwrap_or_default().to_string();
    page.control("nf", []).text([roman(help.trim_start_matches("Examples:\n"))]).control("fi", []);
}

/// What stands between backquotes is bold.
fn marked_up(text: &str) -> Vec<Inline> {
    let parts = text.split('`').enumerate();
    parts.map(|(index, part)| if index % 2 == 0 { roman(part) } else { bold(part) }).collect()
}
