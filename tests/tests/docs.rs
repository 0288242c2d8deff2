//! Runs the commands in the `console` blocks of README.md and docs/, and compares what they print.
//!
//! The commands of a page run in order, with `sh`, in a scratch folder that holds `examples/`. In the output
//! shown, a line `...` stands for any lines, and `[..]` for any text within a line.
#![cfg(unix)]

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Only there to end a command that never would.
const TIMEOUT: Duration = Duration::from_secs(300);

#[derive(Debug, PartialEq)]
struct Example<'a> {
    line: usize,
    command: String,
    output: Vec<&'a str>,
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let (mut found, mut indent) = (Vec::<Example<'_>>::new(), None);
    for (text, line) in page.lines().zip(1..) {
        if let Some(language) = text.trim_start().strip_prefix("```") {
            indent = text.find('`').filter(|_| language == "console");
        } else if let Some(text) = indent.map(|indent| text.get(indent..).unwrap_or("")) {
            match (text.strip_prefix("$ "), found.last_mut()) {
                (Some(command), _) => {
                    found.push(Example { line, command: command.into(), output: Vec::new() })
                }
                (None, Some(last)) if last.command.ends_with(['\\', '|']) => {
                    last.command += &format!("\n{text}")
                }
                (None, Some(last)) => last.output.push(text),
                (None, None) => panic!("line {line}: a console block starts with a command"),
            }
        }
    }
    found
}

/// Whether `items` match `pattern`, in which each gap stands for any run of items.
fn matches<T>(pattern: &[Option<T>], items: &[T], same: &impl Fn(&T, &T) -> bool) -> bool {
    match (pattern, items) {
        ([], _) => items.is_empty(),
        ([None, rest @ ..], _) => (0..=items.len()).any(|skipped| matches(rest, &items[skipped..], same)),
        ([Some(wanted), rest @ ..], [item, others @ ..]) => same(wanted, item) && matches(rest, others, same),
        (_, []) => false,
    }
}

fn shows(shown: &[&str], printed: &str) -> bool {
    let same_line = |shown: &&str, printed: &&str| {
        let parts =
            shown.trim_end().split("[..]").flat_map(|part| [None].into_iter().chain(part.bytes().map(Some)));
        matches(&parts.skip(1).collect::<Vec<_>>(), printed.trim_end().as_bytes(), &u8::eq)
    };
    let pattern: Vec<_> = shown.iter().map(|&line| Some(line).filter(|line| line.trim() != "...")).collect();
    matches(&pattern, &printed.lines().collect::<Vec<_>>(), &same_line)
}

/// Whether the command succeeded, and what it printed on both streams.
fn execute(command: &str, folder: &Path) -> (bool, String) {
    let programs = wildsets_tests::binary("wildsets").with_file_name("");
    // Only `wildsets` goes on the path: the workspace also builds a `head`.
    let bin = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(programs.join("wildsets"), bin.path().join("wildsets")).unwrap();
    let path = format!("{}:{}", bin.path().display(), std::env::var("PATH").unwrap());
    let log = File::create(bin.path().join("log")).unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", command]).current_dir(folder).env("PATH", path).env("LC_ALL", "C");
    let mut shell = shell.stdin(Stdio::null()).stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap();
    let started = Instant::now();
    while shell.try_wait().unwrap().is_none() && started.elapsed() < TIMEOUT {
        std::thread::sleep(Duration::from_millis(2));
    }
    let _ = shell.kill();
    (shell.wait().unwrap().success(), fs::read_to_string(bin.path().join("log")).unwrap())
}

fn files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
}

#[test]
fn the_commands_print_what_the_pages_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let (mut tried, mut faults) = (0, String::new());
    let pages = files(root).chain(files(&root.join("docs")));
    for page in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let scratch = tempfile::tempdir().unwrap();
        fs::create_dir(scratch.path().join("examples")).unwrap();
        for file in files(&root.join("examples")) {
            fs::copy(&file, scratch.path().join(file.strip_prefix(root).unwrap())).unwrap();
        }
        for Example { line, command, output } in examples(&fs::read_to_string(&page).unwrap()) {
            let (succeeded, printed) = execute(&command, scratch.path());
            let may_fail = output.iter().any(|line| line.starts_with("wildsets: "));
            tried += 1;
            if !(succeeded || may_fail) || !shows(&output, &printed) {
                let start: Vec<_> = printed.lines().take(60).collect();
                let verb = if succeeded { "printed" } else { "failed, and printed" };
                faults +=
                    &format!("\n{}:{line}: $ {command}\n{verb}:\n{}\n", page.display(), start.join("\n"));
            }
        }
    }
    assert!(tried > 0 && faults.is_empty(), "{faults}");
}

#[test]
fn pages_are_read_and_compared_strictly() {
    let page = "```sh\n$ skipped\n```\n  ```console\n  $ a \\\n    b\n  one\n  ```\nprose\n";
    assert_eq!(examples(page), [Example { line: 5, command: "a \\\n  b".into(), output: vec!["one"] }]);
    assert!(shows(&["a", "...", "d [..] f"], "a\nb\nc\nd e f\n"));
    assert!(!shows(&["a"], "a\nb\n") && !shows(&["a[..]c"], "abd\n") && !shows(&["...", "b"], "a\n"));
}
