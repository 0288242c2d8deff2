//! Tables that give a number to each vertex, or to some edges: one or two names and a decimal on each line.

use std::borrow::Cow;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::records::{BLANKS, Record, Records, is_hashtag};
use crate::Vertex;
use crate::formats::error::{Fault, ReadError, Result, refuse, shown};
use crate::formats::input::Input;
use crate::formats::{Options, decode};
use crate::graph::Names;
use crate::objective::Score;

/// What may head the columns of names in a table that heads its numbers, the likeliest first.
const NAME_HEADINGS: [&str; 9] = ["source", "target", "from", "to", "vertex", "node", "id", "name", "label"];

type Index<'a> = FxHashMap<&'a str, Vertex>;

/// The text of a table, and what to call it.
#[derive(Debug, Clone)]
pub(super) struct File {
    name: String,
    text: String,
}

impl File {
    pub fn open(path: &Path, options: &Options) -> Result<Self, ReadError> {
        let (input, name) = Input::open(path)?;
        let text = input.into_bytes().and_then(|bytes| decode::text(bytes, options.encoding.as_deref()));
        Ok(Self { text: text.map_err(|fault| fault.in_file(&name))?.0, name })
    }

    pub fn read<T>(&self, read: impl FnOnce(&str) -> Result<T>) -> Result<T, ReadError> {
        read(&self.text).map_err(|fault| fault.in_file(&self.name))
    }
}

/// What the numbers of a table are. In one that has further columns the noun heads theirs, unless a heading is given.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub noun: &'a str,
    pub heading: Option<&'a str>,
}

/// A column of decimals.
pub(super) struct Numbers {
    column: usize,
    /// Whether the table seems to come from where the decimal mark is a comma.
    may_group_by_points: bool,
}

impl Numbers {
    pub fn new(records: &Records<'_>, column: usize) -> Self {
        let any = |test: fn(&str) -> bool| !records.clone().all(|record| !test(record.cell(column)));
        let may_group_by_points = records.rest().contains(',') && any(|cell| cell.contains(','))
            || records.delimiter == b';' && !any(|cell| cell.contains('.') && !could_group(cell, '.'));
        Self { column, may_group_by_points }
    }

    pub fn cell<'r>(&self, record: &'r Record<'_>) -> Result<&'r str> {
        let cell = record.cell(self.column);
        if self.may_group_by_points && could_group(cell, '.') {
            refuse!(
                "the point in {} may mark decimals (append a 0) or thousands (delete the point)",
                shown(cell)
            );
        }
        Ok(cell)
    }
}

/// Where a table has its `N` names and its number.
struct Layout<'a, const N: usize> {
    /// They start below the title and the header.
    records: Records<'a>,
    names: [usize; N],
    number: usize,
    width: usize,
}

impl<'a, const N: usize> Layout<'a, N> {
    /// The layout of a table that has this delimiter, if any of its first lines then has a vertex and a number.
    fn of(records: Records<'a>, Column { noun, heading }: Column<'_>, index: &Index<'_>) -> Option<Self> {
        let (mut columns, mut start) = ((std::array::from_fn(|column| column), N, N + 1), 0);
        let mut is_headed = false;
        for (i, record) in records.sample().iter().enumerate() {
            let (names, number, width): ([usize; N], _, _) = columns;
            let headed = |heading: &str| record.iter().position(|cell| cell.eq_ignore_ascii_case(heading));
            let is_vertex = |column: usize| index.contains_key(record.cell(column));
            // Otherwise a line without a number may be a title.
            let needs_number = is_headed || N > 1 && is_vertex(names[N - 1]);
            if let Some(number) =
                headed(heading.unwrap_or(noun)).filter(|&number| number > 0 || record.width > N)
            {
                let headings = NAME_HEADINGS.into_iter().skip(if N == 1 { 4 } else { 0 });
                let mut found: Vec<_> = headings.filter_map(headed).collect();
                if found.len() < N {
                    let is_name = |&column: &usize| column != number && !record.cell(column).is_empty();
                    found = (0..record.width).filter(is_name).collect();
                }
                let names = found.first_chunk().copied().unwrap_or(std::array::from_fn(|column| column));
                (columns, start, is_headed) = ((names, number, record.width), i + 1, true);
            } else if is_vertex(names[0]) && (needs_number || !record.cell(number).is_empty()) {
                let layout = Self { records: records.after(start), names, number, width };
                return (is_headed || heading.is_none()).then_some(layout);
            } else if record.cell(names[0]).is_empty() || record.cell(number).parse::<Score>().is_err() {
                start = i + 1;
            }
        }
        None
    }

    fn vertices(&self, record: &Record<'_>, noun: &str, index: &Index<'_>) -> Result<[Vertex; N]> {
        let mut vertices = [0; N];
        for (v, name) in vertices.iter_mut().zip(self.names.map(|column| record.cell(column))) {
            let Some(&found) = index.get(name) else { refuse!("the graph has no vertex {}", shown(name)) };
            *v = found;
        }
        if record.iter().nth(self.width).is_some_and(|cell| !cell.starts_with('#')) {
            let names = if N == 1 { "a name" } else { "two names" };
            let flag = match (noun, N) {
                ("score", 1) => ", or name it with --score-attribute",
                ("score", _) => ", or name it with --edge-score-attribute",
                _ => "",
            };
            refuse!(
                "there is more than {names} and a {noun} here: give the column of {noun}s the heading `{noun}`{flag}"
            );
        }
        Ok(vertices)
    }
}

/// Shows `visit` the vertices, the number's cell and the number of each line.
pub(super) fn each_line<const N: usize>(
    text: &str,
    column @ Column { noun, heading }: Column<'_>,
    names: &Names,
    mut visit: impl FnMut([Vertex; N], &str, usize) -> Result<()>,
) -> Result<()> {
    let index: Index<'_> = names.iter().zip(0..).collect();
    let hashtags = names.iter().any(is_hashtag);
    let layout = [b'\t', b';', b',', b'|', BLANKS].into_iter().find_map(|delimiter| {
        let mut records = Records::new(text, delimiter);
        records.hashtags = hashtags;
        Layout::of(records, column, &index)
    });
    let Some(layout) = layout else {
        let key = if N == 1 { "the name of a vertex" } else { "the two ends of an edge" };
        match heading {
            Some(heading) => refuse!("no line has {key} and a {noun} in a column headed {}", shown(heading)),
            None => refuse!("no line has {key} and then its {noun}"),
        }
    };
    let numbers = Numbers::new(&layout.records, layout.number);
    layout.records.clone().each(|record| {
        let cell = numbers.cell(record)?;
        visit(layout.vertices(record, noun, &index)?, cell, record.line)
    })
}

/// The number of each vertex. The text must name every one of them once, and no other.
pub(super) fn by_vertex<T: Copy>(
    text: &str,
    column @ Column { noun, .. }: Column<'_>,
    names: &Names,
    parse: fn(&str) -> Result<T>,
) -> Result<Vec<T>> {
    let mut found = vec![None; names.len()];
    each_line(text, column, names, |[v], cell, line| {
        match found[v as usize].replace((parse(cell)?, line)) {
            Some((_, line)) => refuse!("vertex {} has a {noun} on line {line} already", shown(&names[v])),
            None => Ok(()),
        }
    })?;
    let missing = |name| Fault::new(format_args!("vertex {} has no {noun}", shown(name)));
    found
        .into_iter()
        .zip(names.iter())
        .map(|(found, name)| Ok(found.ok_or_else(|| missing(name))?.0))
        .collect()
}

/// Whether `mark` stands where it could part thousands.
fn could_group(cell: &str, mark: char) -> bool {
    cell.trim_start_matches(['+', '-', '\u{2212}']).split_once(mark).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && !rest.contains(['e', 'E'])
    })
}

/// A number with a point as its decimal mark. A comma is one too, unless it could also part thousands.
pub(super) fn with_point(cell: &str) -> Result<Cow<'_, str>> {
    if !cell.contains(',') {
        return Ok(cell.into());
    } else if could_group(cell, ',') {
        refuse!("the comma in {} may mark decimals or thousands: write a point, or nothing", shown(cell));
    }
    Ok(cell.replace(',', ".").into())
}
