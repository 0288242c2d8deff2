//! Shows the stack of the superclause search as it goes, like Table 1 of the paper.

use std::io::{self, Write};
use std::sync::Arc;

use super::{ClauseRow, Formula};
use crate::Vertex;
use crate::answer::quoted;
use crate::search::pending::{Kind, Pending};
use crate::search::reference::Reference;
use crate::search::{Batch, Keep, Plan, Sink, Stack, bits};

/// Searches on this thread like [`crate::search::run`], and writes the superclauses and then the final rows
/// and the stack after each step to `log`, for people to read. Returns what is still pending.
#[doc(hidden)]
pub fn trace(plan: &Arc<Plan>, sink: &mut dyn Sink, log: &mut dyn Write) -> io::Result<Vec<Pending>> {
    let Some(Reference::Superclauses(formula)) = plan.reference() else {
        return Err(io::Error::other(
            "only the superclause engine can be traced, and not on accessible sets",
        ));
    };
    write_formula(plan, formula, log)?;
    let (mut stack, mut rows) = (Stack::new(plan.clone()), vec![plan.root()]);
    for step in 0u64.. {
        let Some(row) = rows.pop() else { break };
        let mut batch = Batch::new(Keep::Rows);
        rows.extend(stack.sons(row, &mut batch));

        writeln!(log, "step {step}")?;
        for row in batch.rows.iter().collect::<Vec<_>>().into_iter().rev() {
            writeln!(
                log,
                "  {}  final, cardinality {}",
                digits(plan, row.ones, row.twos),
                row.count(plan.window())
            )?;
        }
        for row in rows.iter().rev() {
            match &row.kind {
                Kind::Clause(row) => write_pending(plan, formula, row, log)?,
                Kind::Overweight { ones, twos } => {
                    writeln!(log, "  {}  pending weight", digits(plan, ones, twos))?
                }
                _ => {}
            }
        }
        log.flush()?;
        if sink.take(&batch).is_break() {
            break;
        }
    }
    Ok(rows)
}

fn write_formula(plan: &Plan, formula: &Formula, log: &mut dyn Write) -> io::Result<()> {
    let name = |v: Vertex| quoted(&plan.graph().names()[v]);
    writeln!(log, "superclauses")?;
    for (clause, number) in formula.clauses.iter().zip(1..) {
        write!(log, "  {number}'  !{} | !{}", name(clause.s), name(clause.t))?;
        for term in formula.terms(clause) {
            write!(log, " | {}", bits::iter(term).map(name).collect::<Vec<_>>().join(" & "))?;
        }
        writeln!(log)?;
    }
    Ok(())
}

fn write_pending(plan: &Plan, formula: &Formula, row: &ClauseRow, log: &mut dyn Write) -> io::Result<()> {
    let (ones, twos): (Vec<_>, Vec<_>) = bits::iter(&row.allowed).partition(|&v| bits::has(&row.ones, v));
    let clause = &formula.clauses[row.next as usize];
    let what =
        if ones.contains(&clause.s) && ones.contains(&clause.t) { "blackbox for" } else { "superclause" };
    writeln!(log, "  {}  pending {what} {}'", digits(plan, &ones, &twos), row.next + 1)
}

fn digits(plan: &Plan, ones: &[Vertex], twos: &[Vertex]) -> String {
    let mut digits = vec!['0'; plan.graph().vertex_count()];
    ones.iter().for_each(|&v| digits[v as usize] = '1');
    twos.iter().for_each(|&v| digits[v as usize] = '2');
    digits.into_iter().collect()
}
