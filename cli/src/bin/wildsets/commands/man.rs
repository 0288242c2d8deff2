//! `wildsets man`: the man pages, made from the same definition as `--help`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::Cli;
use crate::output::Output;

/// Print a man page, or write all of them into a folder
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets man --dir ~/.local/share/man/man1")]
pub(crate) struct Args {
    /// The command whose page is printed [default: the main page]
    command: Option<String>,

    /// Write wildsets.1, and a page for each command, into DIR
    #[arg(long, value_name = "DIR", conflicts_with = "command")]
    dir: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let mut main = Cli::command().disable_help_subcommand(true);
    main.build();
    let write = |command: &clap::Command, path: Option<PathBuf>| {
        let mut out = Output::create(path.as_deref())?.unguarded();
        render(command, &mut out)?;
        anyhow::Ok(out.finish()?)
    };
    if let Some(dir) = &args.dir {
        std::fs::create_dir_all(dir).with_context(|| format!("cannot create {}", dir.display()))?;
        for command in [&main].into_iter().chain(main.get_subcommands()) {
            write(command, Some(dir.join(Man::new(command.clone()).get_filename())))?;
        }
    } else if let Some(name) = &args.command {
        write(main.find_subcommand(name).with_context(|| format!("there is no command {name:?}"))?, None)?;
    } else {
        write(&main, None)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The examples get a section of their own, in which lines are not filled.
fn render(command: &clap::Command, out: &mut Output) -> io::Result<()> {
    let source = concat!("wildsets ", env!("CARGO_PKG_VERSION"));
    Man::new(command.clone().after_help(None::<&str>)).source(source).render(out)?;
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut section = Roff::new();
    section.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in examples.lines().filter(|line| !line.starts_with("Example")) {
        section.text([roman(line.strip_prefix("  ").unwrap_or(line))]);
    }
    out.write_all(section.control("fi", []).to_roff().as_bytes())
}
