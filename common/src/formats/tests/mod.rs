//! Files as people write them, and what each has to give.

mod attributes;
mod bytes;
mod literals;
mod marked;
mod round_trip;
mod saved_tables;
mod social;
mod tables;
mod workbooks;

use super::{Format, Loaded, Options};

const ABC: &str = "a b c: a-b b-c";
const ONE_TWO_THREE: &str = "1 2 3: 1-2 2-3";
const ZERO_ONE_TWO: &str = "0 1 2: 0-1 1-2";

fn all_with(bytes: &[u8], name: &str, options: &Options) -> Result<Vec<Loaded>, String> {
    super::read(bytes, name, options).and_then(Iterator::collect).map_err(|error| error.to_string())
}

/// The vertices, and then the edges, as in `a b c: a-b b-c`.
fn drawn(loaded: &Loaded) -> String {
    let names = loaded.graph.names();
    let edges = loaded.graph.edges().map(|(u, v)| format!(" {}-{}", &names[u], &names[v]));
    format!("{}:{}", names.iter().collect::<Vec<_>>().join(" "), edges.collect::<String>())
}

fn with(text: &str, set: impl FnOnce(&mut Options)) -> String {
    let mut options = Options::default();
    set(&mut options);
    drawn(&all_with(text.as_bytes(), "file", &options).unwrap()[0])
}

fn forced(text: &str, format: Format) -> String {
    with(text, |options| options.format = Some(format))
}

/// Every graph of a text.
fn each(text: &str) -> Vec<String> {
    all_with(text.as_bytes(), "file", &Options::default()).unwrap().iter().map(drawn).collect()
}

/// Checks that each text is refused, and that the flags which the refusal names give these graphs, in order.
#[track_caller]
fn assert_settled(cases: &[(&str, &[&str])]) {
    for (text, graphs) in cases {
        let refusal =
            all_with(text.as_bytes(), "file", &Options::default()).map(|all| drawn(&all[0])).expect_err(text);
        let follow = |advice: &str| {
            with(text, |options| match advice.split(')').next().unwrap().split(' ').collect::<Vec<_>>()[..] {
                ["format", name] => options.format = name.parse().ok(),
                ["columns", pair] => {
                    options.columns = pair.split_once(',').map(|(a, b)| [a.into(), b.into()])
                }
                ["tie-column", column] => options.tie_column = Some(column.into()),
                ["every-row"] => options.every_row = true,
                _ => panic!("{refusal}"),
            })
        };
        assert_eq!(
            refusal.split("(--").skip(1).map(follow).collect::<Vec<_>>(),
            *graphs,
            "{text:?}: {refusal}"
        );
    }
}

/// Checks a table of files, each with its graph and with a part of its warning; `""` stands for none.
#[track_caller]
fn assert_read(name: &str, cases: &[(&str, &str, &str)]) {
    let mut faults = Vec::new();
    for (text, graph, warning) in cases {
        let read = all_with(text.as_bytes(), name, &Options::default());
        let read = read.map(|all| (drawn(&all[0]), all[0].warning.clone().unwrap_or_default()));
        if !read.as_ref().is_ok_and(|(got, said)| {
            got == graph && said.contains(warning) && said.is_empty() == warning.is_empty()
        }) {
            faults.push(format!("{text:?} gave {read:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Checks a table of files, each with a part of its error.
#[track_caller]
fn assert_refused(name: &str, cases: &[(&str, &str)]) {
    let mut faults = Vec::new();
    for (text, cause) in cases {
        let read = all_with(text.as_bytes(), name, &Options::default()).map(|all| drawn(&all[0]));
        if !read.as_ref().is_err_and(|error| error.contains(cause)) {
            faults.push(format!("{:?} gave {read:?}", text.chars().take(200).collect::<String>()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
