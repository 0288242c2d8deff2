//! Two-mode data, whose rows and columns are different things, as a bipartite graph.

use super::builder::{Builder, Draft};
use super::error::Result;
use super::limits;
use super::roster::Roster;

/// The graph whose vertices are the rows and then the columns. Without labels they are `L1`, `R1` and so on.
pub(super) fn draft(counts: [usize; 2], labels: [&[String]; 2], mut builder: Builder) -> Result<Draft> {
    let [rows, columns] = counts;
    limits::vertices(rows as u64 + columns as u64)?;
    (builder.is_matrix, builder.mirrored) = (false, false);
    builder.note(format!("read a two-mode matrix of {rows} rows and {columns} columns as a bipartite graph"));
    let mut roster = Roster::new(0);
    for ((side, count), labels) in ['L', 'R'].into_iter().zip(counts).zip(labels) {
        for place in 0..count {
            roster.declare(&format!("{side}{}", place + 1), labels.get(place).map(String::as_str))?;
        }
    }
    roster.finish(builder)
}
