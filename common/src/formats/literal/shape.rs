//! Says what a nested literal means. Rows that might be a matrix or a table of pairs are judged as a table is.

use std::borrow::Cow;

use super::node_link::{self, SOURCE, TARGET};
use super::tree::{Kind, Value};
use super::{is_wrapper, neighbours, signs};
use crate::formats::builder::Draft;
use crate::formats::error::{Result, shown};
use crate::formats::numbers::entry;
use crate::formats::write::push_quoted;
use crate::formats::{Format, Options, plain};

type Drafts<'a> = Box<dyn Iterator<Item = Result<Draft>> + 'a>;

/// The graphs among the values of a file. Each value is a graph, or else, as in JSON Lines, a part of one.
pub(super) fn graphs<'a>(file: Value<'a>, options: &'a Options) -> Drafts<'a> {
    let is_alone = file.children().nth(1).is_none();
    let is_part = |value: Value<'_>| match value.kind() {
        Kind::List if value.raw().starts_with('(') && !is_alone => true,
        Kind::List => {
            !is_alone
                && value.children().next().is_some_and(Value::is_scalar)
                && !value.children().any(Value::starts_row)
        }
        Kind::Map
            if node_link::is_container(value)
                && value.get(&["data"]).and_then(|data| data.get(&["id"])).is_none_or(|_| is_alone) =>
        {
            false
        }
        Kind::Map if is_alone => {
            node_link::is_link(value) && value.entries().all(|(_, value)| value.is_scalar())
        }
        Kind::Map => node_link::is_link(value) || value.entries().any(|(_, value)| value.is_scalar()),
        _ => false,
    };
    let is_entry = |value: Value<'_>| value.entries().count() == 1 && !node_link::is_container(value);
    if file.children().next().is_some_and(is_part) {
        return Box::new(std::iter::once(list(file, 0, options)));
    }
    if !is_alone && file.children().all(is_entry) {
        let entries: Vec<_> = file.children().flat_map(Value::entries).collect();
        return Box::new(std::iter::once(neighbours::by_key(file, &entries, options)));
    }
    Box::new(file.children().flat_map(node_link::graphs).map(|value| graph(value, 0, options)))
}

/// `depth` counts the maps that wrap the value.
pub(super) fn graph(value: Value<'_>, depth: usize, options: &Options) -> Result<Draft> {
    match value.kind() {
        Kind::List => list(value, depth, options),
        Kind::Map => map(value, depth, options),
        Kind::Call if is_wrapper(value.function()) => call(value, depth, options),
        _ => Err(value
            .fault(format_args!("expected edges, neighbours or a matrix, but found {}", shown(value.raw())))),
    }
}

fn call(call: Value<'_>, depth: usize, options: &Options) -> Result<Draft> {
    let is_matrix = call.function() == "AdjacencyGraph" && options.format.is_none();
    let options =
        &Options { format: options.format.or(is_matrix.then_some(Format::Matrix)), ..options.clone() };
    let is_data = |value: &Value<'_>| matches!(value.kind(), Kind::List | Kind::Map | Kind::Call);
    match call.children().filter(is_data).collect::<Vec<_>>()[..] {
        [data] => graph(data, depth, options),
        [vertices, edges] if call.function() == "Graph" => node_link::declared(vertices, edges, options),
        _ => Err(call.fault(format_args!("expected one list or dictionary in {}", shown(call.function())))),
    }
}

fn map(map: Value<'_>, depth: usize, options: &Options) -> Result<Draft> {
    if node_link::is_container(map) && !neighbours::is_closed(map) {
        return node_link::container(map, depth, options);
    }
    let entries: Vec<_> = map.entries().collect();
    let headings: Vec<_> = entries.iter().map(|(key, _)| key.name()).collect();
    let columns: Vec<Vec<_>> = entries.iter().map(|&(_, column)| cells(column)).collect();
    let is_table = columns
        .iter()
        .all(|column| column.len() == columns[0].len() && column.iter().all(|cell| cell.is_scalar()));
    let is_forced = options.columns.is_some();
    if is_table
        && !columns.is_empty()
        && (is_forced || plain::names_ends(&headings) && !neighbours::is_closed(map))
    {
        let rows = (0..columns[0].len()).map(|row| columns.iter().map(|column| cell(column[row])).collect());
        return table(map, Some(headings), rows, Some(Format::Csv), options).map(|(_, draft)| draft);
    }
    neighbours::by_key(map, &entries, options)
}

/// A column as pandas writes it: a list, or a map from the numbers of the rows.
fn cells(column: Value<'_>) -> Vec<Value<'_>> {
    if column.is(Kind::Map) {
        column.entries().map(|(_, cell)| cell).collect()
    } else {
        column.children().collect()
    }
}

fn cell(value: Value<'_>) -> Cow<'_, str> {
    if value.is_null() { "".into() } else { value.name() }
}

fn list(list: Value<'_>, depth: usize, options: &Options) -> Result<Draft> {
    let items: Vec<_> = list.children().collect();
    if items.is_empty() && depth == 0 {
        return Err(list.fault("the list is empty"));
    }
    if items.is_empty() || items.iter().any(|item| item.is(Kind::Map)) {
        return records(list, &items, depth, options);
    }
    if items.iter().all(|item| item.is_scalar()) {
        if signs::split(&items[0].name()).is_some() {
            return signs::read(items.iter().map(|item| (item.name(), || item.line())));
        }
        if !items.iter().any(|item| item.starts_row()) {
            return Err(
                list.fault("a list of single values holds no edges: put each pair or row in brackets")
            );
        }
        return rows(
            list,
            &items.chunk_by(|_, next| !next.starts_row()).map(<[_]>::to_vec).collect::<Vec<_>>(),
            options,
        );
    }
    let levels =
        |value: Value<'_>| std::iter::successors(Some(value), |value| value.children().next()).count();
    if let [vertices, edges] = items[..]
        && vertices.is(Kind::List)
        && edges.is(Kind::List)
        && edges.children().all(Value::is_sequence)
        && levels(edges) == levels(vertices) + 1
    {
        return node_link::declared(vertices, edges, options);
    }
    if let Some(odd) = items.iter().find(|item| !item.is_sequence()) {
        return Err(odd.fault(format_args!("expected an edge or a row, but found {}", shown(odd.raw()))));
    }
    if items.iter().any(|item| !item.is(Kind::List)) {
        return node_link::build(&[], &items, options);
    }
    rows(list, &items.iter().map(|item| item.children().collect()).collect::<Vec<_>>(), options)
}

/// A list of maps: nodes and links, or the rows of a table.
fn records(list: Value<'_>, items: &[Value<'_>], depth: usize, options: &Options) -> Result<Draft> {
    let headings: Vec<_> =
        items.iter().take(1).flat_map(|first| first.entries()).map(|(key, _)| key.name()).collect();
    let is_row = |item: &Value<'_>| {
        item.entries().count() == headings.len()
            && item.entries().all(|(key, value)| value.is_scalar() && headings.contains(&key.name()))
    };
    let may_deny = |item: &Value<'_>| {
        let is_end = |key: &str| SOURCE.contains(&key) || TARGET.contains(&key);
        item.entries().any(|(key, value)| {
            value.is(Kind::Word) && entry(value.raw()) == Some(0.0) && !is_end(&key.name())
        })
    };
    let is_chosen = options.columns.is_some() || options.tie_column.is_some();
    let is_plain = items.iter().all(|&item| node_link::is_link(item) && !may_deny(&item));
    if (2..200).contains(&headings.len())
        && (is_chosen || !is_plain && plain::names_ends(&headings))
        && items.iter().all(is_row)
    {
        let row = |item: &Value<'_>| {
            headings
                .iter()
                .map(|key| item.get(&[key]).map_or("".into(), |value| value.name().into_owned().into()))
                .collect()
        };
        return table(list, Some(headings.clone()), items.iter().map(row), Some(Format::Csv), options)
            .map(|(_, draft)| draft);
    }
    let (links, nodes): (Vec<_>, Vec<_>) =
        items.iter().partition(|item| item.is_sequence() || node_link::is_link(**item));
    if links.is_empty() && depth == 0 {
        return Err(
            list.fault("no object has a `source` and a `target`: name the keys of the ends with --columns")
        );
    }
    node_link::build(&nodes, &links, options)
}

/// Lists in a list: edges, the rows of a matrix, or the neighbours of each vertex in turn.
fn rows(list: Value<'_>, rows: &[Vec<Value<'_>>], options: &Options) -> Result<Draft> {
    let as_table = |format| {
        table(
            list,
            None,
            rows.iter().map(|row| row.iter().map(|&value| cell(value)).collect()),
            format,
            options,
        )
    };
    let (width, is_flat) = (rows[0].len(), rows.iter().flatten().all(|value| value.is_scalar()));
    let is_even = rows.iter().all(|row| row.len() == width);
    match options.format {
        Some(Format::Matrix | Format::TwoMode) => return as_table(options.format).map(|(_, draft)| draft),
        Some(Format::AdjacencyList) => return neighbours::by_position(list, rows),
        Some(Format::EdgeList) if is_flat => return as_table(options.format).map(|(_, draft)| draft),
        _ => {}
    }
    let headings: Vec<_> = rows[0].iter().map(|value| value.name()).collect();
    if is_flat
        && is_even
        && (plain::names_ends(&headings) || options.columns.is_some() || options.header == Some(true))
    {
        return as_table(Some(Format::Csv)).map(|(_, draft)| draft);
    }
    if neighbours::are_mutual(rows) && (width != 2 || rows.len() > 3 || !is_even) {
        if is_even && (2..=3).contains(&width) {
            let cause = "these may be each vertex's neighbours in turn (--format adjlist), or edges (--format edgelist)";
            return Err(list.fault(cause));
        }
        return neighbours::by_position(list, rows);
    }
    let is_number = |value: &Value<'_>| value.is(Kind::Word) && entry(&cell(*value)).is_some();
    if is_even && width > 2 && rows.iter().flatten().all(is_number) {
        let (format, draft) = as_table(None)?;
        if width == 3 || format != Format::EdgeList {
            return Ok(draft);
        }
    }
    let is_edge = |row: &Vec<Value<'_>>| match row[..] {
        [_, _] => true,
        [_, _, further] => !further.is(Kind::List),
        [_, _, _, data] => data.is(Kind::Map),
        _ => false,
    };
    if let Some(odd) = rows.iter().find(|row| !is_edge(row)) {
        return Err(odd.first().unwrap_or(&list).fault(format_args!(
            "an edge has two ends, but this list has {}: these may be each vertex's neighbours in turn (--format \
             adjlist), or edges with further values (--format edgelist). Two lists of ends have to be paired up first",
            odd.len()
        )));
    }
    let is_zero = |row: &Vec<Value<'_>>| row.get(2).is_some_and(|value| entry(value.raw()) == Some(0.0));
    if is_flat && (rows.iter().any(is_zero) || options.tie_column.is_some()) {
        return as_table(Some(Format::EdgeList)).map(|(_, draft)| draft);
    }
    node_link::pairs(rows, options)
}

/// Reads cells as a table in this format. Without one they are a matrix, or else edges.
fn table<'a>(
    origin: Value<'_>,
    headings: Option<Vec<Cow<'a, str>>>,
    rows: impl Iterator<Item = Vec<Cow<'a, str>>>,
    format: Option<Format>,
    options: &Options,
) -> Result<(Format, Draft)> {
    let may_have_header = matches!(format, Some(Format::Csv | Format::Matrix | Format::TwoMode));
    let header =
        if headings.is_some() { Some(true) } else { options.header.or((!may_have_header).then_some(false)) };
    let mut text = String::new();
    for row in headings.into_iter().chain(rows) {
        for (column, cell) in row.iter().enumerate() {
            text.extend((column > 0).then_some(','));
            push_quoted(&mut text, cell);
        }
        text.push('\n');
    }
    let options = Options { format, header, delimiter: Some(','), ..options.clone() };
    plain::read_cells(&text, &options).map_err(|fault| fault.instead_on(origin.line()))
}
