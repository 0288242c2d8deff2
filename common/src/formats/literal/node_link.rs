//! Nodes and links, as NetworkX, D3, Cytoscape.js, vis.js, graphology and the JSON Graph Format write them.

use std::borrow::Cow;

use super::tree::{Kind, Value};
use super::{neighbours, shape};
use crate::Vertex;
use crate::formats::Options;
use crate::formats::builder::{Builder, Draft};
use crate::formats::error::{Result, refuse, shown};
use crate::formats::index::Index;
use crate::formats::numbers::{entry, is_weight, order};
use crate::formats::roster::Roster;

// The later keys count only where the earlier are missing: a spreadsheet's columns may come along with those.
pub(super) const SOURCE: &[&str] = &["source", "from", "Source"];
pub(super) const TARGET: &[&str] = &["target", "to", "Target"];
const ID: &[&str] = &["id", "Id", "ID"];
const NODES: &[&str] = &["nodes", "vertices", "Nodes"];
const LINKS: [&[&str]; 2] = [&["links", "Links"], &["edges", "Edges"]];
const ADJACENCY: &[&str] =
    &["adjacency", "adj", "adjacency_list", "adj_list", "matrix", "adjacency_matrix", "adj_matrix"];
/// Keys of the number of vertices, where those are not listed.
const ORDER: &[&str] = &["n", "N", "nodes", "vertices", "num_nodes", "num_vertices", "n_nodes", "order"];
/// Keys that wrap a graph.
const INNER: &[&str] = &["elements", "graph", "data"];

/// Whether a map holds a graph under one of the usual keys.
pub(super) fn is_container(map: Value<'_>) -> bool {
    let keys = [NODES, LINKS[0], LINKS[1], INNER, ADJACENCY, &["graphs"]];
    keys.iter().any(|keys| map.get(keys).is_some_and(|inner| !inner.is_scalar())) && !is_link(map)
}

pub(super) fn is_link(value: Value<'_>) -> bool {
    let item = unwrapped(value);
    item.get(SOURCE).is_some()
        && item.get(TARGET).is_some()
        && item.get(NODES).or(item.get(LINKS[0])).or(item.get(LINKS[1])).is_none_or(Value::is_scalar)
}

pub(super) fn is_node(value: Value<'_>) -> bool {
    id(value).is_some()
}

/// A node or a link, without the `data` in which Cytoscape.js wraps it.
fn unwrapped(value: Value<'_>) -> Value<'_> {
    let is_bare = || value.get(&["id", "source", "from", "name", "key"]).is_none();
    value.get(&["data"]).filter(|data| data.is(Kind::Map) && is_bare()).unwrap_or(value)
}

/// Anything but a map is its own id.
fn id(value: Value<'_>) -> Option<Value<'_>> {
    if value.is(Kind::Map) { unwrapped(value).get(ID) } else { Some(value) }
}

fn items(list: Option<Value<'_>>) -> Result<Vec<Value<'_>>> {
    match list {
        Some(list) if !list.is(Kind::List) && list.raw() != "{}" => {
            Err(list.fault(format_args!("expected a list, but found {}", shown(list.raw()))))
        }
        _ => Ok(list.into_iter().flat_map(Value::children).collect()),
    }
}

/// The graphs of a document. The JSON Graph Format may hold several.
pub(super) fn graphs(document: Value<'_>) -> Vec<Value<'_>> {
    let is_graphs = |list: &Value<'_>| list.is(Kind::List) && !list.children().any(Value::is_scalar);
    let graphs = document.get(&["graphs"]).filter(|list| is_graphs(list) && document.get(NODES).is_none());
    graphs.map_or(vec![document], |list| list.children().collect())
}

/// `depth` counts the maps that wrap this one.
pub(super) fn container(map: Value<'_>, depth: usize, options: &Options) -> Result<Draft> {
    let mut builder = Builder::default();
    builder.directed = map.get(&["directed"]).is_some_and(|value| matches!(value.raw(), "true" | "True"));
    let declared = map.get(NODES).filter(|nodes| !nodes.is_scalar());
    let count = map.get(ORDER).and_then(|count| order(Some(count.raw())).ok());
    let nodes = match declared {
        // The JSON Graph Format keeps nodes in a map, under their ids.
        Some(map) if map.is(Kind::Map) => {
            map.entries().map(|(id, node)| Node { id: Some(id.name()), ..Node::new(node) }).collect()
        }
        list => items(list)?.into_iter().map(Node::new).collect::<Vec<_>>(),
    };
    match (LINKS.map(|keys| map.get(keys)), map.get(ADJACENCY), map.get(INNER)) {
        ([links @ Some(_), edges] | [links, edges @ Some(_)], ..) => {
            let links = [items(links)?, items(edges)?].concat().into_iter().map(link);
            let Some(count) = count.filter(|_| nodes.is_empty()) else {
                return join(&nodes, links, builder, options);
            };
            let mut names = Ends::of(links, &mut builder, options)?.names;
            names.fill_stated(count, &mut builder)?;
            Ok(names.sorted(builder))
        }
        (_, Some(lists), _) if declared.is_some() => {
            from_lists(&nodes, &items(Some(lists))?, builder, options)
        }
        (_, Some(inner), _) | (_, _, Some(inner)) if declared.is_none() && depth < 3 => {
            shape::graph(inner, depth + 1, options)
        }
        _ if let Some(entries) =
            neighbours::of_records(&nodes.iter().map(|node| node.value).collect::<Vec<_>>()) =>
        {
            neighbours::by_key(map, &entries, options)
        }
        _ if depth > 0 && declared.is_some() => finish(&nodes, builder, options),
        _ => refuse!("expected node-link JSON: an object with `nodes`, and `links` or `edges`"),
    }
}

pub(super) fn build(nodes: &[Value<'_>], links: &[Value<'_>], options: &Options) -> Result<Draft> {
    join(
        &nodes.iter().map(|&node| Node::new(node)).collect::<Vec<_>>(),
        links.iter().map(|&value| link(value)),
        Builder::default(),
        options,
    )
}

/// A list of vertices and a list of edges, as Mathematica and Sage take them.
pub(super) fn declared(vertices: Value<'_>, edges: Value<'_>, options: &Options) -> Result<Draft> {
    build(&items(Some(vertices))?, &items(Some(edges))?, options)
}

/// Rows that start with two ends.
pub(super) fn pairs(rows: &[Vec<Value<'_>>], options: &Options) -> Result<Draft> {
    let link = |row: &Vec<_>| {
        Ok(Link {
            ends: [row[0], row[1]],
            weight: row.get(2).copied(),
            data: row.get(2).copied(),
            is_directed: false,
        })
    };
    join(&[], rows.iter().map(link), Builder::default(), options)
}

struct Node<'a> {
    value: Value<'a>,
    id: Option<Cow<'a, str>>,
    label: Option<Cow<'a, str>>,
    /// Whether the id is not a string.
    has_number: bool,
}

impl<'a> Node<'a> {
    fn new(value: Value<'a>) -> Self {
        let item = unwrapped(value);
        let id = id(value).or_else(|| item.get(&["key"]));
        let (label, has_number) = (item.get(&["name", "label"]), id.is_some_and(|id| !id.is(Kind::Quoted)));
        Self { value, id: id.map(Value::name), label: label.map(Value::name), has_number }
    }
}

struct Link<'a> {
    ends: [Value<'a>; 2],
    /// A number, or a map that may hold one.
    weight: Option<Value<'a>>,
    /// What holds its attributes.
    data: Option<Value<'a>>,
    is_directed: bool,
}

/// After a layout, D3 holds the nodes themselves as ends.
fn link(value: Value<'_>) -> Result<Link<'_>> {
    let (ends, weight) = if value.is_sequence() {
        let mut cells = value.children();
        let link = ([cells.next(), cells.next()], cells.next());
        if cells.next().is_some_and(|cell| !cell.is(Kind::Map)) {
            return Err(value.fault("a link has two ends, but this list is longer"));
        }
        link
    } else {
        let item = unwrapped(value);
        ([item.get(SOURCE), item.get(TARGET)], item.get(&["weight", "value"]))
    };
    match ends.map(|end| end.and_then(|end| id(end).or_else(|| unwrapped(end).get(&["index", "name"])))) {
        [Some(source), Some(target)] => {
            let data = if value.is_sequence() { weight } else { Some(value) };
            Ok(Link { ends: [source, target], weight, data, is_directed: value.is(Kind::Arc) })
        }
        _ => Err(value.fault("a link needs a source and a target")),
    }
}

fn join<'a>(
    nodes: &[Node<'a>],
    links: impl ExactSizeIterator<Item = Result<Link<'a>>>,
    mut builder: Builder,
    options: &Options,
) -> Result<Draft> {
    let ends = Ends::of(links, &mut builder, options)?;
    if nodes.is_empty() {
        return Ok(ends.names.sorted(builder));
    }
    let places = ends.places(nodes, &mut builder)?;
    builder.renumber(&places);
    finish(nodes, builder, options)
}

/// NetworkX's other layout: the neighbours of each node in turn.
fn from_lists<'a>(
    nodes: &[Node<'a>],
    lists: &[Value<'a>],
    mut builder: Builder,
    options: &Options,
) -> Result<Draft> {
    if lists.len() != nodes.len() {
        refuse!("there are {} nodes, but {} lists of neighbours", nodes.len(), lists.len());
    }
    let is_row = |list: &Value<'_>| {
        list.children().count() == nodes.len() && list.children().all(|cell| entry(cell.raw()).is_some())
    };
    if nodes.len() > 2 && lists.iter().all(is_row) {
        builder.is_matrix = true;
        builder.mirrored = true;
        for (list, u) in lists.iter().zip(0..) {
            for (cell, v) in list.children().zip(0..).filter(|(cell, _)| entry(cell.raw()) != Some(0.0)) {
                builder.weighted |= is_weight(Some(cell.raw()));
                builder.edge(u, v)?;
            }
        }
        return finish(nodes, builder, options);
    }
    let mut ends = Ends { names: Index::new(0), first_uses: Vec::new(), are_numbers: false };
    builder.mirrored = true;
    for (node, &list) in nodes.iter().zip(lists) {
        let u = ends.add(id(node.value).unwrap_or(node.value))?;
        for neighbour in items(Some(list))? {
            builder.edge(u, ends.add(id(neighbour).unwrap_or(neighbour))?)?;
            builder.weighted |= is_weight(neighbour.get(&["weight"]).map(Value::raw));
            score(Some(neighbour), &options.edge_score_attribute, |value| builder.score_edge(value))?;
        }
    }
    let places = ends.places(nodes, &mut builder)?;
    builder.renumber(&places);
    finish(nodes, builder, options)
}

/// Shows `take` the attribute of a node or a link. graphology and the JSON Graph Format keep those in an inner map.
fn score(
    data: Option<Value<'_>>,
    key: &Option<String>,
    take: impl FnOnce(Option<&str>) -> Result<()>,
) -> Result<()> {
    let (Some(item), Some(key)) = (data.map(unwrapped), key) else { return Ok(()) };
    let value = item.get(&[key]).or_else(|| item.get(&["attributes", "metadata", "data"])?.get(&[key]));
    value.map_or(Ok(()), |value| take(Some(&value.name())).map_err(|fault| fault.on(value.line())))
}

/// Names the nodes, between whose positions the edges run.
fn finish(nodes: &[Node<'_>], mut builder: Builder, options: &Options) -> Result<Draft> {
    for (node, v) in nodes.iter().zip(0..) {
        score(Some(node.value), &options.score_attribute, |value| builder.attributes.vertex(v, value))?;
    }
    let (mut roster, has_ids) = (Roster::new(8 * nodes.len()), nodes.iter().all(|node| node.id.is_some()));
    let declare = |(position, node): (usize, &Node<'_>)| {
        let id = node.id.clone().filter(|_| has_ids).unwrap_or_else(|| position.to_string().into());
        roster
            .declare(&id, node.label.as_deref().or(node.id.as_deref()))
            .map_err(|fault| fault.on(node.value.line()))
    };
    builder.renumber(&nodes.iter().enumerate().map(declare).collect::<Result<Vec<_>>>()?);
    if has_ids {
        roster.prefer_ids();
    }
    roster.finish(builder)
}

/// What the links call their ends, which may be ids, names or positions.
struct Ends<'a> {
    names: Index,
    first_uses: Vec<Value<'a>>,
    are_numbers: bool,
}

impl<'a> Ends<'a> {
    /// Gives the links to `builder`, as edges between the ends.
    fn of(
        links: impl ExactSizeIterator<Item = Result<Link<'a>>>,
        builder: &mut Builder,
        options: &Options,
    ) -> Result<Self> {
        let mut ends =
            Self { names: Index::new(16 * links.len()), first_uses: Vec::new(), are_numbers: true };
        for link in links {
            let Link { ends: [source, target], weight, data, is_directed } = link?;
            builder.edge(ends.add(source)?, ends.add(target)?)?;
            builder.weighted |=
                is_weight(weight.map(|weight| weight.get(&["weight"]).unwrap_or(weight).raw()));
            builder.directed |= is_directed;
            score(data, &options.edge_score_attribute, |value| builder.score_edge(value))?;
        }
        Ok(ends)
    }

    fn add(&mut self, value: Value<'a>) -> Result<Vertex> {
        if matches!(value.raw(), "null" | "NaN") {
            return Err(value.fault(format_args!("an edge needs two ends, but one is {}", value.raw())));
        }
        let end = self.names.vertex(&value.name())?;
        self.are_numbers &= !value.is(Kind::Quoted);
        self.first_uses.extend((end as usize == self.first_uses.len()).then_some(value));
        Ok(end)
    }

    /// The position of each end among the nodes, if `key` tells them all; or else an end that it does not.
    fn by(&self, keys: impl Iterator<Item = Option<impl AsRef<str>>>) -> Result<Vec<Vertex>, Vertex> {
        let mut places = vec![None; self.first_uses.len()];
        for (key, position) in keys.zip(0..) {
            if let Some(end) = key.and_then(|key| self.names.get(key.as_ref())) {
                places[end as usize].get_or_insert(position);
            }
        }
        places.into_iter().zip(0..).map(|(place, end)| place.ok_or(end)).collect()
    }

    fn places(&self, nodes: &[Node<'a>], builder: &mut Builder) -> Result<Vec<Vertex>> {
        let by_id = self.by(nodes.iter().map(|node| node.id.as_deref()));
        let by_position =
            self.by((0..nodes.len()).map(|position| self.are_numbers.then(|| position.to_string())));
        let has_numbers = nodes.iter().any(|node| node.has_number);
        let (has_ids, by_label) = (nodes.iter().any(|node| node.id.is_some()), || {
            self.by(nodes.iter().map(|node| node.label.as_deref()))
        });
        match (by_id, by_position) {
            (Ok(ids), Ok(positions)) if ids != positions && !has_numbers => {
                builder.note("took the numbers in the links for ids, though they could be positions".into());
                Ok(ids)
            }
            (Ok(ids), _) => Ok(ids),
            (Err(_), Ok(positions)) => {
                if has_numbers {
                    builder.note(
                        "took the numbers in the links for positions, since some are not node ids".into(),
                    );
                }
                Ok(positions)
            }
            (Err(by_id), Err(by_position)) => by_label().map_err(|by_label| {
                let end = if has_ids {
                    by_id
                } else if self.are_numbers {
                    by_position
                } else {
                    by_label
                };
                let cause =
                    format!("a link ends at {}, which is not a node", shown(&self.names.names()[end]));
                self.first_uses[end as usize].fault(cause)
            }),
        }
    }
}
