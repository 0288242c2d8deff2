//! Tells a file's format: by its content first, since names often lie.

use super::error::{Result, refuse};
use super::unpack::Compression;
use super::{Format, dimacs, dot, gml, literal, market, metis, nauty, pajek, showg, spatial, ucinet, xml};

/// The starts of formats that are not read, and that an edge list might be made of.
const FOREIGN: [(&str, &str); 6] = [
    ("nodedef>", "GDF"),
    ("leda.graph", "LEDA"),
    ("*node data", "VNA"),
    ("(tlp", "Tulip"),
    ("33d32945", "SteinLib"),
    ("section graph", "SteinLib"),
];

/// The format that the name suggests.
pub(super) fn by_name(name: &str) -> Result<Option<Format>> {
    let name = name.to_ascii_lowercase();
    let unpacked = Compression::ENDINGS.iter().find_map(|ending| name.strip_suffix(ending));
    let Some((_, extension)) = unpacked.unwrap_or(&name).rsplit_once('.') else { return Ok(None) };
    Ok(Some(match extension {
        "edges" | "edgelist" | "el" | "ncol" => Format::EdgeList,
        "csv" | "tsv" => Format::Csv,
        "adjlist" | "adj" => Format::AdjacencyList,
        "g6" | "graph6" | "d6" => Format::Graph6,
        "s6" | "sparse6" => Format::Sparse6,
        "graph" | "metis" | "chaco" => Format::Metis,
        "gml" => Format::Gml,
        "graphml" => Format::GraphMl,
        "gexf" => Format::Gexf,
        "dot" | "gv" => Format::Dot,
        "sif" => Format::Sif,
        "json" | "cyjs" => Format::Json,
        "gal" => Format::Gal,
        "gwt" | "kwt" => Format::Gwt,
        "tgf" | "lgl" => {
            refuse!("{} is not read: save the graph as GraphML or an edge list", extension.to_uppercase())
        }
        _ => return Ok(None),
    }))
}

/// The format of `text`, or `None` for a plain table, which has to be told by its shape.
pub(super) fn by_content(text: &str, hint: Option<Format>) -> Result<Option<Format>> {
    let start = text.trim_start().as_bytes();
    let starts_with =
        |mark: &str| start.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark.as_bytes()));
    if start.is_empty() {
        refuse!("the file is empty");
    }
    if starts_with("# wildsets-rows ") || starts_with(r#"{"format":"wildsets-"#) {
        refuse!("this is a saved answer, not a graph: use it with --from, verify or merge");
    }
    if let Some((_, format)) = FOREIGN.iter().find(|(mark, _)| starts_with(mark)) {
        refuse!("this is {format}, which is not read: save the graph as GraphML or an edge list");
    }
    if let Some(format) = literal::sniff(text) {
        return Ok(Some(format));
    }
    type Sniff = fn(&str) -> bool;
    let marked: [(Sniff, Format); 6] = [
        (market::sniff, Format::MatrixMarket),
        (ucinet::sniff, Format::Dl),
        (showg::sniff, Format::Showg),
        (pajek::sniff, Format::Pajek),
        (dot::sniff, Format::Dot),
        (gml::sniff, Format::Gml),
    ];
    let found = xml::sniff(text)?
        .or_else(|| marked.iter().find(|(sniff, _)| sniff(text)).map(|(_, format)| *format))
        .or_else(|| dimacs::sniff(text))
        .or_else(|| streamed(text.as_bytes(), hint))
        .or_else(|| spatial::sniff(text, hint))
        .or_else(|| literal::signs::is_bare_list(text, hint).then_some(Format::Literal));
    Ok(found.or_else(|| match hint {
        Some(Format::EdgeList | Format::Csv | Format::AdjacencyList | Format::Sif) => None,
        // `.graph` is a common name for edge lists too.
        Some(Format::Metis) if !metis::is_plausible(text) => metis::fits(text).then_some(Format::Metis),
        None | Some(Format::Gal | Format::Gwt) => metis::fits(text).then_some(Format::Metis),
        named => named,
    }))
}

/// The format of a file that starts with `head`, if it is read as a stream.
pub(super) fn streamed(head: &[u8], hint: Option<Format>) -> Option<Format> {
    nauty::sniff(head).filter(|_| !matches!(hint, Some(Format::Sif | Format::AdjacencyList)))
}
