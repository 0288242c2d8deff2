//! Edge lists and edge tables: an edge a line, under a header or not.

use std::borrow::Cow;

use super::counts::Counts;
use super::heading::Layout;
use super::keyed::Numbers;
use super::records::{BLANKS, Record};
use super::{Sheet, columns, names, ties};
use crate::formats::builder::{Builder, Draft, counted};
use crate::formats::error::{Fault, Result, refuse, shown};
use crate::formats::index::Index;
use crate::formats::limits;
use crate::formats::numbers::number;
use crate::formats::reading::{Column, Columns};

/// The names that are looked up together.
const BATCH: usize = 512;

pub(super) fn read(sheet: &Sheet<'_>, mut layout: Layout<'_>, counts: &Counts) -> Result<Draft> {
    let chosen = sheet
        .options
        .tie_column
        .as_ref()
        .map(|name| columns::chosen(layout.header.as_ref(), name))
        .transpose()?;
    if let Some(column) = chosen
        && (layout.ends.contains(&column) || sheet.sample.iter().all(|row| row.width <= column))
    {
        refuse!("--tie-column must name a column of the table other than the ends");
    }
    let mut rows = read_rows(sheet, &layout, counts, chosen)?;
    let column = |column: usize| {
        let heading = layout.header.as_ref().map(|header| header.cell(column));
        Column {
            number: column + 1,
            heading: heading.filter(|heading| !heading.is_empty()).map(String::from),
        }
    };
    let ends = if layout.joined { [layout.ends[0]; 2] } else { layout.ends }.map(column);
    let mut tie = chosen.map(column);
    if tie.is_none()
        && let Some(found) = ties::column(sheet, &layout, rows.builder.edges(), rows.index.names().len())?
    {
        rows = read_rows(sheet, &layout, counts, Some(found))?;
        let tie = tie.insert(column(found));
        layout.notes.push(format!(
            "the rows list pairs, so took a zero in column {tie} for no edge (--every-row keeps them)"
        ));
    }
    let Rows { mut index, mut builder, listed, lone } = rows;
    builder.columns = Some(Columns { ends, tie });
    layout.notes.into_iter().for_each(|note| builder.note(note));
    if lone > 0 && lone as u64 == listed && listed > 1 && sheet.options.format.is_none() {
        refuse!("no row has two ends: these may be isolated vertices (--format csv), or a column is empty");
    }
    if lone > 0 {
        builder.note(format!("read {} with one end as a vertex without that edge", counted(lone, "row")));
    }
    names::check(&index, sheet.options.format.is_some(), &mut builder)?;
    add_stated(counts, listed, &mut index, &mut builder)?;
    if index.names().is_empty() {
        refuse!("the file holds no edges");
    }
    Ok(index.sorted(builder))
}

/// What the rows of a table gave.
struct Rows {
    index: Index,
    builder: Builder,
    listed: u64,
    /// The rows with one end.
    lone: usize,
}

/// A zero in the column `tie` keeps a row's ends, but not its edge.
fn read_rows(sheet: &Sheet<'_>, layout: &Layout<'_>, counts: &Counts, tie: Option<usize>) -> Result<Rows> {
    let (mut index, mut builder) = (Index::new(sheet.records.rest().len()), Builder::default());
    let (header, [source, target]) = (layout.header.as_ref(), layout.ends);
    let third = (!layout.ends.contains(&2)).then_some(2);
    let weight = header
        .map_or(third, |header| columns::find(header, &["weight", "weights", "value", "w"]))
        .filter(|&column| Some(column) != tie);
    let kind = header.and_then(|header| columns::find(header, &["type", "directed"]));
    let rows = sheet.sample.get(layout.skipped..).unwrap_or_default();
    let narrowest = rows.iter().filter(|row| !row.unended).map(|row| row.width).min().unwrap_or(0);
    // A row that outgrows its header has a delimiter inside a name.
    let widest = header.map_or(usize::MAX, |header| header.width.max(narrowest));

    let mut records = sheet.records.after(layout.skipped);
    records.hashtags |= layout.skipped > 0 && header.is_some() && records.delimiter != BLANKS;
    let scored = sheet.options.edge_score_attribute.as_ref().map(|name| columns::chosen(header, name));
    let scores = scored.transpose()?.map(|column| Numbers::new(&records, column));
    let (mut listed, mut lone) = (0, 0);
    let mut batch = Vec::new();
    builder.directed = counts.directed;
    records.each(|row| {
        if header.is_some_and(|header| header.cells == row.cells)
            || row.width == 1 && row.cell(0).starts_with('#')
        {
            return Ok(());
        }
        if row.cells.len() > widest {
            refuse!(
                "the row has {} cells, but the header has {widest}: quote names that hold the delimiter",
                row.width
            );
        }
        if row.unended && row.width < narrowest && row.width > 1 {
            refuse!("the last row is shorter than the others: the file is cut short");
        }
        let ends = if layout.joined {
            split_joined(row, layout.ends)?
        } else {
            [row.cell(source), row.cell(target)]
        };
        match ends {
            ["", ""] => builder.drop("rows without ends"),
            ["Total" | "TOTAL" | "Sum", ""] | ["", "Total" | "TOTAL" | "Sum"] => {
                builder.drop("a row of totals")
            }
            [name, ""] | ["", name] if header.is_some() && row.width > source.max(target) && !row.unended => {
                add_batch(&mut batch, &mut index, &mut builder)?;
                index.vertex(name)?;
                lone += 1;
            }
            [name, ""] | ["", name] => {
                let cause = if sheet.options.columns.is_some() && row.width <= source.max(target) {
                    "--columns names a column that the row does not have"
                } else if rows.iter().any(|row| row.cells.len() > 1) {
                    "the file is cut short, or is an adjacency list (--format adjlist)"
                } else {
                    "the file is no graph, or has another --delimiter"
                };
                refuse!("an edge needs two ends, but only {} is here: {cause}", shown(name));
            }
            _ if tie.is_none() && scores.is_none() && !counts.bipartite && !layout.joined => {
                batch.push(row.cells[source].clone());
                batch.push(row.cells[target].clone());
                if batch.len() >= BATCH {
                    add_batch(&mut batch, &mut index, &mut builder)?;
                }
            }
            [u, v] => {
                let (u, v) = if counts.bipartite {
                    (index.vertex(&format!("L{u}"))?, index.vertex(&format!("R{v}"))?)
                } else {
                    (index.vertex(u)?, index.vertex(v)?)
                };
                let cell = tie.map_or("1", |column| row.cell(column));
                let Some(value) = ties::value(cell) else {
                    refuse!("expected a number, true or false, but found {}", shown(cell))
                };
                if value != 0.0 {
                    builder.weighted |= value != 1.0;
                    builder.edge(u, v)?;
                    if let Some(scores) = &scores {
                        builder.score_edge(Some(scores.cell(row)?))?;
                    }
                }
            }
        }
        listed += 1;
        if row.cells.len() > 2 {
            account(row, weight, kind, header.is_none() && tie.is_none(), &mut builder);
        }
        Ok(())
    })?;
    add_batch(&mut batch, &mut index, &mut builder)?;
    Ok(Rows { index, builder, listed, lone })
}

/// Turns the waiting names into edges, two by two.
fn add_batch(batch: &mut Vec<Cow<'_, str>>, index: &mut Index, builder: &mut Builder) -> Result<()> {
    let ends = index.vertices(batch)?;
    batch.clear();
    ends.chunks_exact(2).try_for_each(|edge| builder.edge(edge[0], edge[1]))
}

/// The ends in a name such as `a (pp) b`.
fn split_joined<'r>(row: &'r Record<'_>, [name, kind]: [usize; 2]) -> Result<[&'r str; 2]> {
    match row.cell(name).split_once(&format!(" ({}) ", row.cell(kind))) {
        Some((u, v)) => Ok([u, v]),
        None => {
            refuse!("{} does not name an edge as `a ({}) b` would", shown(row.cell(name)), row.cell(kind))
        }
    }
}

/// Notes what the further cells of a row hold.
#[inline]
fn account(
    row: &Record<'_>,
    weight: Option<usize>,
    kind: Option<usize>,
    is_bare: bool,
    builder: &mut Builder,
) {
    let is_directed = |cell: &str| ["directed", "true"].iter().any(|word| cell.eq_ignore_ascii_case(word));
    builder.directed |= kind.is_some_and(|column| is_directed(row.cell(column)));
    match weight.map(|column| row.cell(column)) {
        None | Some("" | "1" | "{}") => {}
        Some(_) if builder.weighted => {}
        Some(cell) => match number(cell) {
            Some(weight) => builder.weighted = weight != 1.0,
            None if !is_bare || cell.contains("weight") => builder.weighted = true,
            None => builder.drop("further columns"),
        },
    }
    if is_bare && row.cells.len() > 3 {
        builder.drop("further columns");
    }
}

/// Adds the vertices that the file counts but no edge names.
fn add_stated(counts: &Counts, listed: u64, index: &mut Index, builder: &mut Builder) -> Result<()> {
    if let Some(edges) = counts.edges.filter(|&edges| listed < edges) {
        let cause = format!("the file states {edges} edges, but lists {listed}: it may be cut short");
        // A comment binds nobody, and is often left over from a larger graph.
        if counts.lines > 0 {
            return Err(Fault::new(cause));
        }
        builder.note(cause);
        return Ok(());
    }
    let Some(vertices) = counts.vertices else { return Ok(()) };
    if counts.lines > 0 {
        builder.note(format!("took {vertices} on the first line for the number of vertices"));
    }
    if counts.bipartite {
        for (side, count) in [("L", vertices), ("R", counts.right.unwrap_or(0))] {
            (1..=limits::vertices(count)?).try_for_each(|v| index.vertex(&format!("{side}{v}")).map(drop))?;
        }
    } else {
        index.fill_stated(limits::vertices(vertices)?, builder)?;
    }
    Ok(())
}
