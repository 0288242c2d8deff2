//! `wildsets geodesics`: the shortest paths of a graph, listed or counted.

use std::io::{self, Write};
use std::ops::ControlFlow::Break;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Context;
use wildsets::{Ending, Runner};
use wildsets_common::answer::Labels;
use wildsets_common::graph::Geodesics;
use wildsets_common::{BigUint, Graph, Vertex};

use crate::args::{GraphArgs, duration, style};
use crate::lister::Lister;
use crate::output::Output;
use crate::{exit, runner};

/// List or count geodesics (shortest paths), for one pair or all
///
/// With neither --source nor --target, each pair of distinct vertices is taken once, in one direction, and
/// edges count as geodesics. Counting lists nothing, so it is quick however many there are.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  wildsets geodesics examples/grid-20.edges --source 1 --target 400 --count"
)]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// Only geodesics that start at S
    #[arg(long, visible_alias = "from", value_name = "S", allow_negative_numbers = true)]
    source: Option<String>,

    /// Only geodesics that end at T
    #[arg(long, visible_alias = "to", value_name = "T", allow_negative_numbers = true)]
    target: Option<String>,

    /// Print only their number
    #[arg(long)]
    count: bool,

    /// Write each geodesic as a JSON array of names, or the count as an object
    #[arg(long)]
    json: bool,

    /// Stop after N geodesics of each graph
    #[arg(long, value_name = "N", conflicts_with = "count")]
    limit: Option<u64>,

    /// Stop after T with a partial answer: seconds, or 500ms, 30s, 5m, 2h, 1d
    #[arg(long, value_name = "T", value_parser = duration)]
    time_limit: Option<Duration>,
}

/// The pairs asked for, grouped so that one breadth-first search from a root serves many.
struct Pairs {
    graph: Graph,
    source: Option<Vertex>,
    target: Option<Vertex>,
}

impl Pairs {
    fn resolve(args: &Args, graph: Graph) -> anyhow::Result<Self> {
        let find = |flag: &str, name: &Option<String>| {
            let find = |name| {
                graph.names().find(name).with_context(|| format!("{flag}: the graph has no vertex {name:?}"))
            };
            name.as_deref().map(find).transpose()
        };
        Ok(Self { source: find("--source", &args.source)?, target: find("--target", &args.target)?, graph })
    }

    fn roots(&self) -> std::ops::Range<Vertex> {
        self.target.or(self.source).map_or(self.graph.vertices(), |root| root..root + 1)
    }

    /// Whether paths are written from their root, not towards it.
    fn start_at_root(&self) -> bool {
        self.target.is_none()
    }

    fn wanted(&self, root: Vertex, other: Vertex) -> bool {
        match (self.source, self.target) {
            (Some(source), Some(_)) => other == source,
            (None, None) => other > root,
            _ => other != root,
        }
    }

    /// Shows `visit` the geodesics of each root, until it or the runner says stop.
    fn for_each_root(
        &self,
        runner: &Runner,
        mut visit: impl FnMut(Vertex, &Geodesics<'_>) -> io::Result<Ending>,
    ) -> io::Result<Ending> {
        let mut geodesics = None;
        for root in self.roots() {
            if let Break(ending) = runner.poll() {
                return Ok(ending);
            }
            geodesics.iter_mut().for_each(|reused| Geodesics::aim(reused, root));
            let ending = visit(root, geodesics.get_or_insert_with(|| Geodesics::to(&self.graph, root)))?;
            if !ending.is_complete() {
                return Ok(ending);
            }
        }
        Ok(Ending::Complete)
    }
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let (runner, mut out) = (runner::new(Some(1), args.time_limit), Output::stdout());
    let mut ending = Ending::Complete;
    for (pairs, number) in args.graph.resolved(|graph| Pairs::resolve(args, graph))?.zip(1u64..) {
        let pairs = pairs?;
        ending = if args.count {
            count(args, &pairs, &runner, &mut out)?
        } else {
            out.announce_graph(number, style(args.json))?;
            list(args, &pairs, &runner, &mut out)?
        };
        out.tick()?;
        exit::warn(ending);
        if ending.ends_run() {
            break;
        }
    }
    out.finish()?;
    Ok(if args.count && !ending.is_complete() { exit::PARTIAL.into() } else { ExitCode::SUCCESS })
}

fn count(args: &Args, pairs: &Pairs, runner: &Runner, out: &mut Output) -> io::Result<Ending> {
    let mut total = BigUint::ZERO;
    let ending = pairs.for_each_root(runner, |root, geodesics| {
        total += geodesics.count(|other| pairs.wanted(root, other));
        Ok(Ending::Complete)
    })?;
    match (args.json, ending.is_complete()) {
        (true, true) => writeln!(out, r#"{{"geodesics":"{total}"}}"#)?,
        (true, false) => writeln!(out, r#"{{"complete":false,"at_least":"{total}"}}"#)?,
        (false, true) => writeln!(out, "{total}")?,
        (false, false) => writeln!(out, "at least {total}")?,
    }
    Ok(ending)
}

fn list(args: &Args, pairs: &Pairs, runner: &Runner, out: &mut Output) -> io::Result<Ending> {
    let mut lines = Lister::new(Labels::new(pairs.graph.names(), style(args.json)), args.limit, runner);
    let mut directed = Vec::new();
    pairs.for_each_root(runner, |root, geodesics| {
        let mut others: Vec<_> = geodesics.sources().iter().filter(|&&v| pairs.wanted(root, v)).collect();
        others.sort_unstable();
        for &other in others {
            let mut paths = geodesics.paths(other);
            while let Some(path) = paths.advance() {
                path.clone_into(&mut directed);
                if pairs.start_at_root() {
                    directed.reverse();
                }
                if let Break(ending) = lines.write(&directed, out)? {
                    return Ok(ending);
                }
            }
        }
        out.tick().map(|()| Ending::Complete)
    })
}
