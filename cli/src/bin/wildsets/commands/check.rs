//! `wildsets check`: which families one set belongs to.

use std::io::Write;
use std::process::ExitCode;

use wildsets_common::Vertex;
use wildsets_common::answer::{Labels, Style};
use wildsets_common::membership::{Fault, check};

use crate::args::{GraphArgs, named, style};
use crate::output::Output;

/// Say whether a set is connected, metric and convex, with a witness if it is not
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets check examples/paper.edges --set 2,4,6")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// The vertices of the set
    #[arg(long, value_name = "V,..", required = true, allow_negative_numbers = true)]
    set: Vec<String>,

    /// Write a line of JSON for each graph
    #[arg(long)]
    json: bool,
}

/// From the widest to the narrowest.
const FAMILIES: [&str; 3] = ["connected", "metric", "convex"];

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let mut out = Output::stdout().unguarded();
    let sets = args.graph.resolved(|graph| Ok((named(&graph, "--set", &args.set)?, graph)))?;
    for (found, number) in sets.zip(1u64..) {
        let (set, graph) = found?;
        let (fault, labels) = (check(&graph, &set), Labels::new(graph.names(), style(args.json)));
        let witness = fault.as_ref().map(|fault| Witness::of(fault, &set));
        if !args.json {
            out.announce_graph(number, Style::Text)?;
        }
        let report =
            if args.json { json(witness.as_ref(), &labels) } else { text(witness.as_ref(), &labels) };
        out.write_all(report.as_bytes())?;
        out.tick()?;
    }
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}

/// A fault, in the terms that both styles show.
struct Witness<'a> {
    /// How many of [`FAMILIES`] hold the set.
    passed: usize,
    pair: [Vertex; 2],
    /// Empty if the set is not connected.
    geodesic: &'a [Vertex],
    outside: Vec<Vertex>,
    /// The pair's distance inside the set, if that is too long.
    inside: Option<u32>,
}

impl<'a> Witness<'a> {
    fn of(fault: &'a Fault, set: &[Vertex]) -> Self {
        let along = |passed, geodesic: &'a [Vertex], inside| {
            let set: std::collections::HashSet<_> = set.iter().collect();
            let outside = geodesic.iter().copied().filter(|v| !set.contains(v)).collect();
            Self { passed, pair: [geodesic[0], geodesic[geodesic.len() - 1]], geodesic, outside, inside }
        };
        match fault {
            &Fault::Apart(pair) => Self { passed: 0, pair, geodesic: &[], outside: Vec::new(), inside: None },
            Fault::Detour { geodesic, inside } => along(1, geodesic, Some(*inside)),
            Fault::Leak(geodesic) => along(2, geodesic, None),
        }
    }
}

fn text(witness: Option<&Witness<'_>>, labels: &Labels) -> String {
    let verdict = |rank: usize| match witness.filter(|witness| witness.passed <= rank) {
        None => "yes".to_owned(),
        Some(witness) if witness.passed < rank => format!("no, since it is not {}", FAMILIES[witness.passed]),
        Some(Witness { pair, geodesic, outside, inside, .. }) => {
            let ([s, t], path) = (pair.map(|v| labels.list(&[v])), labels.list(geodesic));
            match (geodesic.len().checked_sub(1), inside) {
                (None, _) => format!("no: no path inside the set joins {s} and {t}"),
                (Some(length), Some(inside)) => {
                    format!(
                        "no: {s} and {t} are {inside} apart inside the set, but {length} apart along {path}"
                    )
                }
                (Some(_), None) => {
                    format!("no: the geodesic {path} leaves the set at {}", labels.list(outside))
                }
            }
        }
    };
    FAMILIES.iter().enumerate().map(|(rank, family)| format!("{family}: {}\n", verdict(rank))).collect()
}

fn json(witness: Option<&Witness<'_>>, labels: &Labels) -> String {
    let passed = witness.map_or(FAMILIES.len(), |witness| witness.passed);
    let mut line = format!(r#"{{"connected":{},"metric":{},"convex":{}"#, passed > 0, passed > 1, passed > 2);
    if let Some(Witness { pair, geodesic, outside, inside, .. }) = witness {
        line += &format!(r#","witness":{{"pair":{}"#, labels.list(pair));
        if !geodesic.is_empty() {
            line += &format!(r#","geodesic":{},"outside":{}"#, labels.list(geodesic), labels.list(outside));
        }
        line.extend(inside.map(|inside| format!(r#","distance_inside":{inside}"#)));
        line += "}";
    }
    line + "}\n"
}
