//! The neighbours of each vertex, under its key in a map or at its position in a list.

use std::collections::HashSet;

use super::tree::{Kind, Value};
use crate::Vertex;
use crate::formats::builder::{Builder, Draft};
use crate::formats::error::{Result, shown};
use crate::formats::index::Index;
use crate::formats::numbers::{self, entry, is_integer, is_weight};
use crate::formats::{Format, Options};

/// In the record of a vertex, the keys of its neighbours and of its name.
const NEIGHBOURS: &[&str] = &["neighbors", "neighbours", "adjacent", "adj", "connections"];
const NAME: &[&str] = &["id", "node", "vertex", "name", "to", "target"];

/// The name and the neighbours in each record, if all have them.
pub(super) fn of_records<'a>(records: &[Value<'a>]) -> Option<Vec<(Value<'a>, Value<'a>)>> {
    let entry =
        |record: &Value<'a>| record.get(NAME).zip(record.get(NEIGHBOURS).filter(|list| !list.is_scalar()));
    records.iter().map(entry).collect::<Option<_>>().filter(|_| !records.is_empty())
}

/// Which value of a pair such as `(b, 5)` is the neighbour, if that can be told. The other is a weight.
fn place_in_pairs(entries: &[(Value<'_>, Value<'_>)], keys: &Index) -> Option<usize> {
    let arcs = |place| {
        let pairs = entries.iter().flat_map(|&(key, list)| list.children().map(move |pair| (key, pair)));
        let vertex = |value: Value<'_>| keys.get(&value.name());
        pairs
            .map(|(key, pair)| vertex(key).zip(vertex(pair.children().nth(place)?)))
            .collect::<Option<Vec<_>>>()
    };
    match [0, 1].map(|place| arcs(place).map(|arcs| is_symmetric(&arcs))) {
        [Some(_), None] | [Some(true), Some(false)] => Some(0),
        [None | Some(false), Some(true)] => Some(1),
        _ => None,
    }
}

/// Whether a map holds only lists of its own keys, whatever those are called.
pub(super) fn is_closed(map: Value<'_>) -> bool {
    let keys: HashSet<_> = map.entries().map(|(key, _)| key.name()).collect();
    let is_list = |list: Value<'_>| {
        list.is(Kind::List) && list.children().all(|item| item.is_scalar() && keys.contains(&item.name()))
    };
    map.entries().all(|(_, list)| is_list(list))
        && map.entries().any(|(_, list)| list.children().next().is_some())
}

/// The neighbours in a list, a set or a map, each with its weight or its data.
fn listed<'a>(
    list: Value<'a>,
    keys: &Index,
    place: Option<usize>,
) -> Result<Vec<(Value<'a>, Option<Value<'a>>)>> {
    let is_key = |value: Value<'_>| keys.get(&value.name()).is_some();
    let has_tuples = keys.names().iter().next().is_some_and(|key| key.starts_with(['(', '[']));
    let neighbour = |item: Value<'a>| match item.children().collect::<Vec<_>>()[..] {
        _ if item.is_scalar()
            || is_key(item)
            || has_tuples
                && item.is(Kind::List)
                && item.raw().starts_with('(')
                && item.children().all(Value::is_scalar) =>
        {
            Ok((item, None))
        }
        _ if let Some(name) = item.get(NAME) => Ok((name, Some(item))),
        [weight, second] if place == Some(1) => Ok((second, Some(weight))),
        // Were the weight a key too, it might as well be the neighbour.
        [first, weight]
            if item.is(Kind::List)
                && (place == Some(0)
                    || !is_key(weight)
                        && (is_key(first) || first.is(Kind::Quoted) && weight.is(Kind::Word))) =>
        {
            Ok((first, Some(weight)))
        }
        _ => {
            Err(item.fault(format_args!("expected the name of a neighbour, but found {}", shown(item.raw()))))
        }
    };
    match list.kind() {
        Kind::Map if let Some(inner) = list.get(NEIGHBOURS).filter(|inner| inner.is(Kind::List)) => {
            listed(inner, keys, place)
        }
        Kind::Map => Ok(list.entries().map(|(key, data)| (key, Some(data))).collect()),
        Kind::List => list.children().map(neighbour).collect(),
        Kind::Call if matches!(list.function(), "set" | "frozenset" | "array") => {
            list.children().next().map_or(Ok(Vec::new()), |inner| listed(inner, keys, place))
        }
        _ => Err(list.fault(format_args!(
            "expected node-link JSON, or a list of neighbours under each key, but found {}",
            shown(list.raw())
        ))),
    }
}

pub(super) fn by_key(map: Value<'_>, entries: &[(Value<'_>, Value<'_>)], options: &Options) -> Result<Draft> {
    if entries.is_empty() {
        return Err(map.fault("the object is empty"));
    }
    let (mut index, mut builder) = (Index::new(16 * entries.len()), Builder::mirrored());
    let heads = entries.iter().map(|(key, _)| index.vertex(&key.name())).collect::<Result<Vec<_>>>()?;
    let place = place_in_pairs(entries, &index);
    let lists = entries.iter().map(|&(_, list)| listed(list, &index, place)).collect::<Result<Vec<_>>>()?;
    let (count, is_forced) = (index.names().len(), options.format == Some(Format::AdjacencyList));
    let is_even = lists.iter().all(|list| list.len() == lists[0].len());
    let is_full = is_even && lists[0].len() == count && count == heads.len() && !is_forced;

    let is_binary = |&(value, data): &(Value<'_>, Option<_>)| {
        data.is_none() && matches!(entry(&value.name()), Some(0.0 | 1.0))
    };
    if is_full && count > 2 && lists.iter().flatten().all(is_binary) {
        builder = Builder::matrix();
        builder.note("read the lists as the rows of a matrix".into());
        for (u, row) in (0..).zip(&lists) {
            let mut ones = (0..).zip(row).filter(|(_, (value, _))| entry(&value.name()) == Some(1.0));
            ones.try_for_each(|(v, _)| builder.edge(u, v))?;
        }
        return Ok(index.sorted(builder));
    }
    let mut names = lists.iter().flatten().map(|(neighbour, _)| neighbour.name()).peekable();
    let has_records = entries.iter().any(|(_, list)| list.is(Kind::Map));
    if !is_forced
        && count > 1
        && (is_even || has_records)
        && names.peek().is_some()
        && !names.any(|name| index.get(&name).is_some())
    {
        let [u, v] = [0, 1].map(|place| entries[place].0.name());
        let is_word = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let columns =
            if is_word(&u) && is_word(&v) && !is_integer(&u) { format!("{u},{v}") } else { "1,2".into() };
        return Err(map.fault(format_args!(
            "no key is listed under another, so this may be a table of ends (--columns {columns}), or the neighbours of \
             one side of a bipartite graph (--format adjlist)",
        )));
    }
    // A map that gives every pair a number is a matrix, with or without its diagonal.
    let is_matrix = is_even && lists[0].len() + 1 >= count && !is_forced;
    for (&u, list) in heads.iter().zip(&lists) {
        for &(neighbour, data) in list {
            let v = index.vertex(&neighbour.name())?;
            if is_matrix && data.is_some_and(|data| data.is(Kind::Word) && entry(data.raw()) == Some(0.0)) {
                builder.drop("entries that are zero");
                continue;
            }
            builder.weighted |= is_weight(data.map(|data| data.get(&["weight"]).unwrap_or(data).raw()));
            builder.edge(u, v)?;
        }
    }
    Ok(index.sorted(builder))
}

/// The number of the first vertex: 0, unless the last is numbered as if that were 1.
fn first_number(rows: &[Vec<Value<'_>>]) -> u64 {
    let has = |number: usize| rows.iter().flatten().any(|value| value.raw().parse() == Ok(number));
    let is_mutual = |first| arcs(rows, first).is_ok_and(|arcs| is_symmetric(&arcs));
    u64::from(!has(0) && (has(rows.len()) || is_mutual(1) && !is_mutual(0)))
}

fn arcs(rows: &[Vec<Value<'_>>], first: u64) -> Result<Vec<(Vertex, Vertex)>> {
    let arc = |u, value: &Value<'_>| Ok((u, numbers::vertex(Some(value.raw()), first, rows.len())?));
    rows.iter().zip(0..).flat_map(|(row, u)| row.iter().map(move |value| arc(u, value))).collect()
}

fn is_symmetric(arcs: &[(Vertex, Vertex)]) -> bool {
    let distinct: HashSet<_> = arcs.iter().copied().collect();
    distinct.len() == arcs.len() && arcs.iter().all(|&(u, v)| u != v && distinct.contains(&(v, u)))
}

/// Whether each row lists the positions of just those rows that list it.
pub(super) fn are_mutual(rows: &[Vec<Value<'_>>]) -> bool {
    [0, 1].into_iter().any(|first| {
        // One row's first neighbour rules out nearly every list of edges, before any memory is taken.
        let lists_back = |(u, row): (usize, &Vec<Value<'_>>)| {
            let other = row.first().map(|value| numbers::vertex(Some(value.raw()), first, rows.len()));
            other.is_none_or(|v| {
                v.is_ok_and(|v| {
                    rows[v as usize].iter().any(|value| value.raw().parse() == Ok(u as u64 + first))
                })
            })
        };
        rows.iter().enumerate().take(16).all(lists_back)
            && arcs(rows, first).is_ok_and(|arcs| is_symmetric(&arcs))
    })
}

pub(super) fn by_position(list: Value<'_>, rows: &[Vec<Value<'_>>]) -> Result<Draft> {
    let (first, mut builder) = (first_number(rows), Builder::mirrored());
    arcs(rows, first)
        .map_err(|fault| fault.on(list.line()))?
        .into_iter()
        .try_for_each(|(u, v)| builder.edge(u, v))?;
    builder
        .note(format!("read the lists as the neighbours of the vertices {first}, {} and so on", first + 1));
    Ok(builder.numbered(first as usize, rows.len()))
}
