//! The scripts that complete korma's arguments in a shell.

use clap::builder::PossibleValuesParser;
use clap::{Arg, CommandFactory};
use clap_complete::Shell;

use super::args::Cli;

/// clap's script offers options where a file may stand, and knows nothing of lists with commas.
/// With no offer, bash completes a file's name.
const BASH_WRAPPER: &str = r#"
_korma() {
    local word=$2 list= offer offers=()
    case $3 in
        --pass | --disable | --dump | --default-type) list=${word%"${word##*,}"} ;;
    esac
    _korma_words "$1" "${word#"$list"}" "$3"
    for offer in "${COMPREPLY[@]}"; do
        [[ $offer == -* && $word != -* ]] || offers+=("$list$offer")
    done
    COMPREPLY=("${offers[@]}")
}
"#;

pub fn script(shell: Shell) -> String {
    let mut korma = Cli::command().mut_subcommands(|command| command.mut_args(with_pass_names));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut korma, "korma", &mut script);
    let script = String::from_utf8_lossy(&script);
    match shell {
        Shell::Bash => script.replacen("_korma()", "_korma_words()", 1) + BASH_WRAPPER,
        _ => script.into(),
    }
}

/// The command line itself leaves these names to the driver, whose messages say more.
fn with_pass_names(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "disable" => arg.value_parser(PossibleValuesParser::new(korma::optional_passes())),
        "dump" => arg.value_parser(PossibleValuesParser::new(korma::dump_names())),
        _ => arg,
    }
}
