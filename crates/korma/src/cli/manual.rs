//! The manual page, made from the help text.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use super::args::Cli;

/// One page of roff, with the options of every command.
pub fn page() -> String {
    let korma = Cli::command();
    let mut page = section(|out| {
        let man = Man::new(korma.clone());
        man.render_title(out)?;
        man.render_name_section(out)
    });
    page += ".SH SYNOPSIS\n.B korma\nCOMMAND [OPTIONS] FILE...\n";
    for command in korma.get_subcommands() {
        let about = command.get_about().unwrap_or_default();
        page += &format!(".SH \"korma {}\"\n{about}.\n", command.get_name());
        let options = section(|out| Man::new(command.clone()).render_options_section(out));
        page += &options.replace(".SH ", ".SS ");
    }
    page + &format!(".SH EXAMPLES\n.nf\n{}\n.fi\n", korma.get_after_help().unwrap_or_default())
}

fn section(render: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
    let mut roff = Vec::new();
    render(&mut roff).expect("a vector takes any text");
    String::from_utf8_lossy(&roff).into_owned()
}
