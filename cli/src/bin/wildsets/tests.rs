//! The help and the manual keep up with the definition of the command line.

use std::collections::BTreeSet;

use clap::{CommandFactory, Parser};

use crate::Cli;

fn definition() -> clap::Command {
    let mut definition = Cli::command().disable_help_subcommand(true);
    definition.build();
    definition
}

/// The long flags of a command and of those under it.
fn flags(command: &clap::Command) -> BTreeSet<&str> {
    let own = command.get_arguments().filter(|flag| !flag.is_hide_set()).filter_map(clap::Arg::get_long);
    own.chain(command.get_subcommands().flat_map(flags)).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-')
}

#[test]
fn every_command_has_an_example_that_parses() {
    for command in definition().get_subcommands() {
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        assert!(help.contains(&format!("wildsets {}", command.get_name())), "{command} has no example");
        for line in help.lines().filter(|line| line.starts_with("  wildsets ")) {
            let call = line.split(['|', '>', '<', '&', '#']).next().unwrap_or(line);
            assert_eq!(
                Cli::try_parse_from(call.split_whitespace()).err().map(|error| error.to_string()),
                None
            );
        }
    }
}

#[test]
fn the_manual_has_every_command_and_flag_and_no_other() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/cli.md")).unwrap();
    let (shared, sections) = manual.split_once("\n## Commands\n").unwrap();
    let definition = definition();
    let mut faults = Vec::new();
    for command in definition.get_subcommands().filter(|command| !command.is_hide_set()) {
        let Some(section) =
            sections.split("\n### ").find(|text| words(text).next() == Some(command.get_name()))
        else {
            faults.push(format!("it has no section on {command}"));
            continue;
        };
        let told = |flag: &&str| {
            words(shared).chain(words(section)).any(|word| word.strip_prefix("--") == Some(flag))
        };
        faults.extend(
            flags(command)
                .into_iter()
                .filter(|flag| !told(flag))
                .map(|flag| format!("it omits {command} --{flag}")),
        );
    }
    let known = flags(&definition);
    let named = words(&manual)
        .filter_map(|word| word.strip_prefix("--"))
        .filter(|flag| flag.starts_with(char::is_alphabetic));
    faults
        .extend(named.filter(|flag| !known.contains(flag)).map(|flag| format!("there is no flag --{flag}")));
    assert!(faults.is_empty(), "docs/cli.md is out of date: {faults:#?}");
}
