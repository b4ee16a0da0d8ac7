//! The command line. The comments here are its help text.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::PossibleValue;
use clap::error::ErrorKind;
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use korma::DefaultType;

const EXAMPLES: &str = "\
Examples:
  korma run hello.sml -- some arguments
  korma build project.mlb -o project
  korma check --message-format json project.mlb
  korma transform --pass lift,uncurry example.sml

With no command, korma takes MLton's flags:
  korma -default-type int32 -output project project.mlb";

/// The end of a command's help.
pub fn examples(lines: &[&str]) -> String {
    format!("Examples:\n  {}", lines.join("\n  "))
}

/// A whole-program optimizing compiler for Standard ML
#[derive(Parser)]
#[command(name = "korma", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

impl Cli {
    /// Exits on wrong usage, and after `--help`.
    pub fn read(mut words: Vec<OsString>) -> Cli {
        Cli::try_parse_from(&words).unwrap_or_else(|error| {
            // `#!/usr/bin/env -S korma run --` puts the script, and then its arguments, after `--`.
            let lacks_file =
                error.kind() == ErrorKind::MissingRequiredArgument && words[1] == "run";
            match words[..words.len() - 1].iter().position(|word| word == "--") {
                Some(dashes) if lacks_file => {
                    words.swap(dashes, dashes + 1);
                    if let [b'-', _, ..] = words[dashes].as_encoded_bytes() {
                        words[dashes] = Path::new(".").join(&words[dashes]).into();
                    }
                    Cli::parse_from(words)
                }
                _ => error.exit(),
            }
        })
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program and run it
    #[command(after_help = examples(&[
        "korma run hello.sml -- some arguments",
        "echo 'print (Int.toString (6 * 7));' | korma run -",
    ]))]
    Run {
        #[command(flatten)]
        compile: Compile,
        /// Arguments for the program; with no FILE, the first is the program
        #[arg(last = true, value_name = "ARGS")]
        arguments: Vec<OsString>,
    },
    /// Write a stand-alone executable
    #[command(after_help = examples(&[
        "korma build project.mlb -o project",
        "korma build -O0 stack.sml main.sml --dep-file main.d",
    ]))]
    Build {
        #[command(flatten)]
        compile: Compile,
        /// Where to write it [default: the last FILE without its suffix]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// Also write a rule for make that lists the sources
        #[arg(long, value_name = "FILE")]
        dep_file: Option<PathBuf>,
    },
    /// Report errors and warnings only
    #[command(after_help = examples(&[
        "korma check hello.sml",
        "korma check --message-format json project.mlb",
    ]))]
    Check {
        #[command(flatten)]
        compile: Compile,
    },
    /// Print a program as Standard ML after some passes
    #[command(after_help = examples(&[
        "korma transform --pass lift,uncurry hello.sml",
        "korma transform --pass specialize,defunctionalize project.mlb -o first-order.sml",
    ]))]
    Transform {
        #[command(flatten)]
        compile: Compile,
        /// The passes to run, in order; with none, the program is only flattened
        #[arg(long = "pass", value_name = "PASS", value_delimiter = ',', value_parser = pass_names())]
        passes: Vec<String>,
        /// Keep the types of the top-level names
        #[arg(long)]
        keep_interface: bool,
        /// Accept a program that has no ML type (for `uncurry` only)
        #[arg(long)]
        untyped: bool,
        /// Write to a file instead of standard output
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Say what the optimizer makes of each function and call, and why
    #[command(after_help = examples(&[
        "korma explain hello.sml",
        "korma explain --function empty stack.sml",
        "korma explain --json project.mlb",
        "korma explain --html report.html project.mlb",
    ]))]
    Explain(super::explain::Explain),
    /// Run a program of System F with extensional types
    #[command(after_help = examples(&[
        "korma eval --by need program.core",
        "echo 'let x: int = tick 4 in x + x' | korma eval --by name -",
    ]))]
    Eval(super::eval::Eval),
    /// List the files that a program is made of
    #[command(after_help = examples(&[
        "korma files project.mlb | xargs wc -l",
    ]))]
    Files {
        #[command(flatten)]
        compile: Compile,
    },
    /// Print a script that completes korma's arguments in a shell
    #[command(after_help = examples(&[
        "source <(korma completions bash)",
        "korma completions fish > korma.fish",
    ]))]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page; read it with `korma manual | man -l -`
    #[command(after_help = examples(&[
        "korma manual > korma.1",
    ]))]
    Manual,
}

/// What all the compiling commands take.
#[derive(Args)]
pub struct Compile {
    /// Source files or ML Basis files, in order; `-` is standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// `-O0` compiles quickly, to slower code
    #[arg(short = 'O', value_name = "LEVEL", default_value = "1", value_parser = ["0", "1"])]
    #[arg(overrides_with = "level", help_heading = "Compiling")]
    pub level: String,
    /// Choose `int` or `word`, which have 64 bits otherwise
    #[arg(long, value_name = "TYPE", value_delimiter = ',', help_heading = "Compiling")]
    pub default_type: Vec<DefaultType>,
    /// How to print errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "text", help_heading = "Compiling")]
    pub message_format: MessageFormat,
    /// When to colour messages; `auto` honours NO_COLOR
    #[arg(long, value_name = "WHEN", default_value = "auto", alias = "colour")]
    #[arg(help_heading = "Compiling")]
    pub color: clap::ColorChoice,

    /// An annotation for all files, such as 'allowSuccessorML true'
    #[arg(long, value_name = "ANN", help_heading = "Projects")]
    pub default_ann: Vec<String>,
    /// A path variable, as 'NAME VALUE'
    #[arg(long, value_name = "VAR", help_heading = "Projects")]
    pub mlb_path_var: Vec<String>,
    /// A file with a path variable on each line
    #[arg(long, value_name = "FILE", help_heading = "Projects")]
    pub mlb_path_map: Vec<PathBuf>,
    /// Look for $(SML_LIB) here, before KORMA_LIB and an installed MLton
    #[arg(long, value_name = "DIR", help_heading = "Projects", value_hint = ValueHint::DirPath)]
    pub lib: Vec<PathBuf>,
    /// Arguments for the C compiler that links, such as '-lz'
    #[arg(long, value_name = "OPTS", help_heading = "Projects", allow_hyphen_values = true)]
    pub link_opt: Vec<String>,

    /// Skip a pass
    #[arg(long, value_name = "PASS", value_delimiter = ',', help_heading = "Inspection")]
    pub disable: Vec<String>,
    /// Print the program after a pass, or after `elaborate`, `lower` or `all`
    #[arg(long, value_name = "PASS", value_delimiter = ',', help_heading = "Inspection")]
    pub dump: Vec<String>,
    /// Check the intermediate program after every pass
    #[arg(long, help_heading = "Inspection")]
    pub verify: bool,
    /// Print the time of each pass
    #[arg(long, help_heading = "Inspection")]
    pub timings: bool,
    /// Check all of the Basis Library, not only what the program uses
    #[arg(long, help_heading = "Inspection")]
    pub check_basis: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, ValueEnum)]
pub enum MessageFormat {
    Text,
    Json,
}

fn pass_names() -> Vec<PossibleValue> {
    korma::passes().map(|pass| PossibleValue::new(pass.name).help(pass.summary)).collect()
}
