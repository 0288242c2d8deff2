//! The command line on one machine, as a user meets it.

mod best;
mod classes;
mod counts;
mod errors;
mod output;
mod paper;
mod reading;
mod sampling;
mod shapes;
#[cfg(unix)]
mod stopping;
mod weights;

use wildsets_common::Graph;

/// The edge list of `graph`.
fn edges(graph: &Graph) -> String {
    graph.edges().map(|(u, v)| format!("{u} {v}\n")).collect()
}

fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}
