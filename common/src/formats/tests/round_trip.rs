//! Random graphs, written in each format and read back.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::*;
use crate::formats::write;
use crate::testing::{random_graph, seeded};
use crate::{Graph, Vertex};

/// The pieces of names: each means something to some format.
const PIECES: [&str; 16] =
    ["a", "é", "網", " ", ",", ";", "\"", "'", "#", "%", "&", "<", "]", "{", "--", "="];

fn renamed(graph: &Graph, mut name: impl FnMut(Vertex) -> String) -> Graph {
    Graph::new(graph.vertices().map(&mut name).collect(), &graph.edges().collect::<Vec<_>>()).unwrap()
}

fn six_bits(mut bits: Vec<bool>, padding: bool) -> String {
    bits.resize(bits.len().next_multiple_of(6), padding);
    bits.chunks(6)
        .map(|six| char::from(63 + six.iter().fold(0, |sum, &bit| sum << 1 | u8::from(bit))))
        .collect()
}

fn binary(number: usize, width: u32) -> impl Iterator<Item = bool> {
    (0..width).rev().map(move |bit| number >> bit & 1 == 1)
}

fn nauty(graph: &Graph, is_sparse: bool) -> String {
    let n = graph.vertex_count();
    let order = if n < 63 {
        six_bits(binary(n, 6).collect(), false)
    } else {
        format!("~{}", six_bits(binary(n, 18).collect(), false))
    };
    let pairs = graph.vertices().flat_map(|v| (0..v).map(move |u| (u, v)));
    if !is_sparse {
        return format!("{order}{}\n", six_bits(pairs.map(|(u, v)| graph.adjacent(u, v)).collect(), false));
    }
    let (width, mut bits, mut current) = (usize::BITS - (n - 1).leading_zeros(), Vec::new(), 0);
    for (u, v) in pairs.filter(|&(u, v)| graph.adjacent(u, v)) {
        if v > current + 1 {
            bits.extend([true].into_iter().chain(binary(v as usize, width)));
        }
        bits.extend([v == current + 1].into_iter().chain(binary(u as usize, width)));
        current = v;
    }
    // Padding of ones alone would read as a loop.
    if n == 1 << width && current as usize + 2 == n && (6 - bits.len() % 6) % 6 > width as usize {
        bits.push(false);
    }
    format!(":{order}{}\n", six_bits(bits, true))
}

fn written(graph: &Graph, format: Format) -> String {
    let (n, m) = (graph.vertex_count(), graph.edge_count());
    let name = |v: Vertex| &graph.names()[v];
    let csv = |v| format!("\"{}\"", name(v).replace('"', "\"\""));
    let xml = |v| quick_xml::escape::escape(name(v));
    let dot = |v| format!("\"{}\"", name(v).replace('"', "\\\""));
    let vertices = |line: &dyn Fn(Vertex) -> String| graph.vertices().map(line).collect::<String>();
    let edges =
        |line: &dyn Fn(Vertex, Vertex) -> String| graph.edges().map(|(u, v)| line(u, v)).collect::<String>();
    let neighbours =
        |u, cell: &dyn Fn(Vertex) -> String| graph.neighbours(u).iter().map(|&v| cell(v)).collect::<String>();
    let pairs = edges(&|u, v| format!("{} {}\n", v + 1, u + 1));
    match format {
        Format::EdgeList => format!("% sym unweighted\n% {m} {n} {n}\n{pairs}"),
        Format::Csv => {
            let rows = edges(&|u, v| format!("1;{};{}\n", csv(u), csv(v)))
                + &vertices(&|v| format!(";{};\n", csv(v)));
            format!("Weight;Target;Source\n{rows}")
        }
        Format::AdjacencyList => {
            vertices(&|u| format!("{}{}\n", csv(u), neighbours(u, &|v| format!(" {}", csv(v)))))
        }
        Format::Matrix => {
            let row = |u| vertices(&|v| format!(",{}", u8::from(graph.adjacent(u, v))));
            vertices(&|v| format!(",{}", csv(v))) + "\n" + &vertices(&|u| format!("{}{}\n", csv(u), row(u)))
        }
        Format::Graph6 | Format::Sparse6 => nauty(graph, format == Format::Sparse6),
        Format::Dimacs => format!("p edge {n} {m}\n{}", edges(&|u, v| format!("e {} {}\n", u + 1, v + 1))),
        Format::Pace => format!("p tw {n} {m}\n{pairs}"),
        Format::Metis => {
            format!("{n} {m}\n{}", vertices(&|u| neighbours(u, &|v| format!("{} ", v + 1)) + "\n"))
        }
        Format::MatrixMarket => {
            format!("%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {m}\n{pairs}")
        }
        Format::Pajek => {
            format!("*Vertices {n}\n{}*Edges\n{pairs}", vertices(&|v| format!("{} \"{}\"\n", v + 1, name(v))))
        }
        Format::Gml => {
            let nodes = vertices(&|v| format!("node [ id {v} label \"{}\" ]\n", xml(v)));
            format!("graph [\n{nodes}{}]\n", edges(&|u, v| format!("edge [ source {u} target {v} ]\n")))
        }
        Format::GraphMl => {
            let links = edges(&|u, v| format!("<edge source='{}' target='{}'/>", xml(u), xml(v)));
            format!(
                "<graphml><graph>{}{links}</graph></graphml>",
                vertices(&|v| format!("<node id='{}'/>", xml(v)))
            )
        }
        Format::Gexf => {
            let nodes = vertices(&|v| format!("<node id='{v}' label='{}'/>", xml(v)));
            let links = edges(&|u, v| format!("<edge source='{u}' target='{v}'/>"));
            format!("<gexf><graph><nodes>{nodes}</nodes><edges>{links}</edges></graph></gexf>")
        }
        Format::Dot => {
            format!("graph {{\n{}}}\n", vertices(&|u| format!("{} -- {{{}}}\n", dot(u), neighbours(u, &dot))))
        }
        Format::Sif => {
            vertices(&|v| format!("{}\n", name(v)))
                + &edges(&|u, v| format!("{}\tpp\t{}\n", name(u), name(v)))
        }
        Format::Literal => format!(
            "g = {{{}}}",
            vertices(&|u| format!("{}: [{}],\n", dot(u), neighbours(u, &|v| dot(v) + ", ")))
        ),
        Format::TwoMode => {
            vertices(&|u| vertices(&|v| format!("{} ", u8::from(graph.adjacent(u, v)))) + "\n")
        }
        Format::Gal => {
            let list =
                |u| format!("{} {}\n{}\n", u + 1, graph.degree(u), neighbours(u, &|v| format!("{} ", v + 1)));
            format!("{n}\n{}", vertices(&list))
        }
        Format::Gwt => format!("0 {n} map ID\n{}", pairs.replace('\n', " 1\n")),
        Format::Dl => {
            let labels = vertices(&|v| format!("\"{}\"\n", name(v)));
            format!("dl n={n} format=edgelist1\nlabels:\n{labels}data:\n{pairs}")
        }
        Format::Showg => {
            let list = |u| format!("{u:3} :{};\n", neighbours(u, &|v| format!(" {v}")));
            format!("\nGraph 1, order {n}.\n{}", vertices(&list))
        }
        Format::Json => {
            let nodes: Vec<_> = graph.vertices().map(|v| serde_json::json!({"id": name(v)})).collect();
            let links: Vec<_> = graph
                .edges()
                .map(|(u, v)| serde_json::json!({"source": name(u), "target": name(v)}))
                .collect();
            serde_json::json!({"nodes": nodes, "links": links}).to_string()
        }
    }
}

/// The vertices and edges by name, in any order.
fn content(graph: &Graph) -> BTreeSet<BTreeSet<&str>> {
    let edges = graph.edges().chain(graph.vertices().map(|v| (v, v)));
    edges.map(|(u, v)| [&graph.names()[u], &graph.names()[v]].into()).collect()
}

#[test]
fn every_format_gives_back_its_graph_and_no_prefix_panics() {
    let mut rng = seeded(6);
    // A two-mode matrix stands for another graph than the one that it is written from.
    let formats = Format::ALL.iter().filter(|&&format| format != Format::TwoMode);
    for &format in formats.cycle().take(40 * Format::ALL.len()) {
        let count = if rng.random_bool(0.1) { rng.random_range(60..70) } else { rng.random_range(4..18) };
        let edges = rng.random_range(3..3 * count);
        let graph = random_graph(&mut rng, count, edges);
        let graph = renamed(&graph, |v| match format {
            Format::Graph6 | Format::Sparse6 | Format::Showg => v.to_string(),
            Format::EdgeList
            | Format::Dimacs
            | Format::Pace
            | Format::Metis
            | Format::MatrixMarket
            | Format::Gal
            | Format::Gwt => (v + 1).to_string(),
            _ => {
                let middle: String = PIECES.choose_multiple(&mut rng, 2).copied().collect();
                format!(
                    "x{}{v}",
                    if matches!(format, Format::Pajek | Format::Dl) {
                        middle.replace('"', "")
                    } else {
                        middle
                    }
                )
            }
        });
        let text = written(&graph, format);
        let name = match format {
            Format::Sif => "file.sif",
            Format::AdjacencyList => "file.adjlist",
            _ => "file",
        };
        for options in [Options::default(), Options { format: Some(format), ..Options::default() }] {
            let mut graphs = crate::formats::read(text.as_bytes(), name, &options)
                .unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert_eq!(graphs.format(), format, "{text}");
            assert_eq!(content(&graphs.next().unwrap().unwrap().graph), content(&graph), "{text}");

            // A format that closes its graph cannot lose its second half unnoticed.
            let cut = all_with(
                &text.as_bytes()[..rng.random_range(text.len() / 3..=text.len() / 2)],
                name,
                &options,
            );
            let is_closed =
                [Format::Gml, Format::GraphMl, Format::Gexf, Format::Dot, Format::Json, Format::Literal]
                    .contains(&format);
            assert!(!is_closed || cut.is_err(), "{text}");
        }
    }
}

#[test]
fn what_is_written_is_read_back() {
    const NAMES: [&str; 12] =
        ["source", "target", "from", "to", "graph", "dl", "p", "1", "2", "3", "1-2", "a\\b\nc"];
    let mut rng = seeded(16);
    for &format in write::FORMATS.iter().cycle().take(3000) {
        let count = if rng.random_bool(0.02) { 64 } else { rng.random_range(1..9) };
        let (edges, style) = (rng.random_range(0..2 * count), rng.random_range(0..3));
        let graph = random_graph(&mut rng, count, edges);
        let words: Vec<_> = NAMES.choose_multiple(&mut rng, 8).collect();
        let is_code = matches!(format, Format::Graph6 | Format::Sparse6);
        let graph = renamed(&graph, |v| match style {
            _ if is_code => v.to_string(),
            0 if count < 9 => words[v as usize].to_string(),
            1 => (v + 1).to_string(),
            _ => format!("x{}{v}", PIECES.choose_multiple(&mut rng, 2).copied().collect::<String>()),
        });
        let mut bytes = Vec::new();
        assert_eq!(write::obstacle(&graph, format), None);
        write::graph(&graph, format, &mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        assert!(!is_code || text == nauty(&graph, format == Format::Sparse6), "{text}");
        // A table of isolated vertices is read only when asked for.
        let options = Options { format: (graph.edge_count() == 0).then_some(format), ..Options::default() };
        let read =
            all_with(text.as_bytes(), "file", &options).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(content(&read[0].graph), content(&graph), "{text}");
    }
    for (name, format) in
        [(" a", Format::Csv), ("", Format::EdgeList), ("a\\", Format::Dot), ("\x1b", Format::GraphMl)]
    {
        assert!(
            write::obstacle(&Graph::new([name].iter().collect(), &[]).unwrap(), format).is_some(),
            "{format}"
        );
    }
}

#[test]
fn no_damage_panics() {
    const SPLINTERS: [&str; 12] =
        ["", "\n", "\t", "0", "-1", "18446744073709551615", "\\", ":", "[", "(", "}", "# "];
    let mut rng = seeded(9);
    for &format in Format::ALL.iter().cycle().take(1000 * Format::ALL.len()) {
        let count = rng.random_range(1..6);
        let mut text = written(&random_graph(&mut rng, count, 4), format);
        for _ in 0..rng.random_range(1..4) {
            let start = text.floor_char_boundary(rng.random_range(0..=text.len()));
            let end = text.floor_char_boundary(start + rng.random_range(0..4));
            let pieces: &[&str] = if rng.random() { &SPLINTERS } else { &PIECES };
            text.replace_range(start..end, pieces.choose(&mut rng).unwrap());
        }
        let options = Options { format: rng.random_bool(0.3).then_some(format), ..Options::default() };
        let read = std::panic::catch_unwind(|| all_with(text.as_bytes(), "file", &options).is_ok());
        assert!(read.is_ok(), "{text:?}");
    }
}
