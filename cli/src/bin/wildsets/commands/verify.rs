//! `wildsets verify`: checks a saved answer without the search.

use std::collections::HashMap;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use wildsets_common::answer::{Fingerprint, Footer, Header, Labels, Line, Reader, Start, Style};
use wildsets_common::verify::{Flaw, Verifier};
use wildsets_common::{Graph, Vertex};

use crate::args::GraphArgs;
use crate::exit;
use crate::output::Output;

/// Check that saved rows hold only members, and are disjoint
///
/// The check shares no code with the search. It proves that there are at least as many members as the answer
/// says, but not that none is missing. The status is 1 for a wrong answer, and 3 for a right but partial one.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  \
    wildsets rows examples/karate.edges -o karate.rows\n  \
    wildsets verify examples/karate.edges karate.rows")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// What `rows` wrote, as text or JSON, or - for standard input
    #[arg(value_name = "FILE")]
    answer: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let (graphs, mut status) = (args.graph.graphs()?, ExitCode::SUCCESS);
    let (mut reader, mut out) = (Reader::open(&args.answer)?, Output::stdout().unguarded());
    for (graph, number) in graphs.zip(1u64..) {
        let header = match reader.start()? {
            Some(Start::Rows(header, _)) => header,
            Some(_) => bail!("{} holds a count, and only rows can be checked", reader.name()),
            None => bail!("{} is cut short: it has no answer for graph {number}", reader.name()),
        };
        let graph = reordered(graph?, &header)
            .with_context(|| format!("{} is about another graph", reader.name()))?;
        let Footer { complete, rows, sets, part, .. } = check(&graph, &header, &mut reader)?;
        let extent = match part {
            _ if !complete => "partial".into(),
            Some(part) => format!("part {part}"),
            None => "ok".into(),
        };
        writeln!(out, "{extent}: {rows} disjoint rows hold {sets} sets, all {}", header.query.family)?;
        if !complete {
            status = exit::PARTIAL.into();
        }
    }
    ensure!(reader.start()?.is_none(), "{} has more answers than there are graphs", reader.name());
    out.finish()?;
    Ok(status)
}

/// The graph with its vertices in the answer's order, if it is the answer's graph.
fn reordered(mut graph: Graph, header: &Header) -> Option<Graph> {
    if *graph.names() != header.names && graph.vertex_count() == header.names.len() {
        let places: HashMap<_, Vertex> = header.names.iter().zip(0..).collect();
        let places: Vec<_> =
            graph.names().iter().map(|name| places.get(name).copied()).collect::<Option<_>>()?;
        let edges: Vec<_> = graph.edges().map(|(u, v)| (places[u as usize], places[v as usize])).collect();
        graph = Graph::new(header.names.clone(), &edges).ok()?;
    }
    (*graph.names() == header.names && Fingerprint::of(&graph) == header.fingerprint).then_some(graph)
}

fn check(graph: &Graph, header: &Header, reader: &mut Reader<'_>) -> Result<Footer> {
    let (mut verifier, mut lines) = (Verifier::new(graph, &header.query)?, Vec::new());
    let shown = |set: &[Vertex]| format!("{{{}}}", Labels::new(graph.names(), Style::Text).list(set));
    // Wrong totals are reported last, since a wrong row says more.
    let end = loop {
        let cause = match reader.advance() {
            Ok(Line::Row(row)) => match verifier.add(row) {
                Ok(()) => {
                    lines.push(reader.line());
                    continue;
                }
                Err(Flaw::Outsider(set)) => {
                    format!("holds {}, which is not {}", shown(&set), header.query.family)
                }
                Err(Flaw::Unwanted(set)) => format!("holds {}, which the query rules out", shown(&set)),
                Err(_) => "has no set of the sizes asked for".into(),
            },
            Ok(Line::End(footer)) => break Ok(footer),
            Err(error) => break Err(error),
        };
        bail!("{}, line {}: the row {cause}", reader.name(), reader.line());
    };
    if let Some(overlap) = verifier.overlap() {
        let [first, second] = overlap.rows.map(|row| lines[row]);
        bail!(
            "{}, lines {first} and {second}: the rows overlap, since both hold {}",
            reader.name(),
            shown(&overlap.set)
        );
    }
    Ok(end?)
}
