//! `relicfs generate`

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::args::{Args, Generate, Generated};
use super::outcome::{Outcome, printed};

pub fn run(args: &Generate) -> Outcome {
    let text = match args.what {
        Generated::Man => manual(),
        Generated::Bash => Ok(completions(Shell::Bash)),
        Generated::Zsh => Ok(completions(Shell::Zsh)),
        Generated::Fish => Ok(completions(Shell::Fish)),
    };
    printed(text.and_then(|text| io::stdout().write_all(&text)))
}

fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "relicfs", &mut script);
    script
}

/// One page for all the commands, where clap_mangen would make one for each.
fn manual() -> io::Result<Vec<u8>> {
    let mut program = Args::command().disable_help_subcommand(true);
    program.build();
    let mut page = Vec::new();
    let whole = Man::new(program.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    for command in program.get_subcommands() {
        let (part, mut sections) = (Man::new(command.clone()), Vec::new());
        part.render_synopsis_section(&mut sections)?;
        part.render_description_section(&mut sections)?;
        part.render_options_section(&mut sections)?;
        writeln!(page, ".SH {}", command.get_name().to_uppercase())?;
        for line in String::from_utf8_lossy(&sections).lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    let examples = program.get_after_help().map(ToString::to_string).unwrap_or_default();
    writeln!(
        page,
        ".SH EXAMPLES\n.nf\n{}\n.fi",
        examples.trim_start_matches("Examples:\n").replace('-', "\\-")
    )?;
    Ok(page)
}
