//! What a console prints around a value: prompts, captions, rules, and the parts into which it breaks a wide matrix.
//!
//! They are blanked out, so that the value is read like any other text and keeps its lines.

use std::borrow::Cow;
use std::collections::HashSet;

use super::Format;
use super::error::{Fault, Result};
use super::numbers::{is_integer, number};
use super::plain::open_brackets;

/// The lines at the top in which a sign of a console is looked for.
const TOP: usize = 4;

/// The value alone, if `text` was copied from a console.
pub(super) fn value(text: &str, format: Option<Format>) -> Result<Option<String>> {
    let top: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).take(TOP).collect();
    let Some(&first) = top.first().filter(|first| first.len() < 1000) else { return Ok(None) };
    // `>` may be a name too, but then no output of R follows it.
    let is_output = |line: &&str| line.starts_with([' ', '[', '>', '#']) || is_caption(line);
    let has_prompts =
        after_prompt(first).is_some() && (!first.starts_with("> ") || top.get(1).is_some_and(is_output));
    let is_sign =
        |line: &&str| is_caption(line) || is_rule(line) || starts_part(line) || entry(line).is_some();
    let heads_columns = first.starts_with(' ') && top.get(1).is_some_and(|row| heads(first, row));
    if !has_prompts && !heads_columns && !top.iter().any(is_sign) {
        return Ok(None);
    }

    let mut lines: Vec<Cow<'_, str>> = text.lines().map(Cow::from).collect();
    if has_prompts {
        drop_prompts(text, &mut lines);
    }
    let size = drop_captions(&mut lines)?;
    drop_rules(&mut lines);
    join_numbered_parts(&mut lines);
    join_labelled_parts(&mut lines);
    let end = if text.ends_with('\n') { "\n" } else { "" };
    let may_be_sparse = matches!(format, None | Some(Format::MatrixMarket | Format::TwoMode));
    let sparse = if may_be_sparse { sparse_matrix(&lines, size)? } else { None };
    Ok(Some(sparse.unwrap_or_else(|| lines.join("\n") + end)))
}

fn filled(lines: &[Cow<'_, str>]) -> Vec<usize> {
    (0..lines.len()).filter(|&place| !lines[place].trim().is_empty()).collect()
}

/// What was typed, if the line starts with a prompt of Python, Sage, MATLAB, Julia, R or Mathematica.
fn after_prompt(line: &str) -> Option<&str> {
    let (prompt, typed) = line.split_once(' ').unwrap_or((line, ""));
    let (prompt, typed) = if prompt == "In" { typed.split_once(' ')? } else { (prompt, typed) };
    let is_numbered = line.starts_with("In") && (prompt.ends_with("]:") || prompt.ends_with("]:="));
    let is_sage = prompt == "sage:" && (typed.contains(['(', '=']) || typed.len() < 3);
    (is_numbered || is_sage || matches!(prompt, ">>>" | ">>" | ">" | "julia>" | "....:")).then_some(typed)
}

/// Keeps what was printed, or else what was typed.
fn drop_prompts<'a>(text: &'a str, lines: &mut [Cow<'a, str>]) {
    let is_typed = |line: &str| line.trim().is_empty() || after_prompt(line).is_some();
    let keeps_typed = text.lines().all(is_typed)
        || text.lines().filter_map(after_prompt).map(open_brackets).sum::<isize>() != 0;
    for (line, typed) in lines.iter_mut().zip(text.lines().map(after_prompt)) {
        if let Some(typed) = typed {
            *line = if keeps_typed { typed } else { "" }.into();
        }
    }
}

/// The size in `5×5 logical array`, `5 x 5 sparse Matrix` or SciPy's `with 8 stored elements and shape (5, 5)>`.
fn stated_size(line: &str) -> Option<[u64; 2]> {
    let line = line.trim();
    if let Some(rest) = line.strip_prefix("with ") {
        let (rows, columns) = rest.split_once(" shape (")?.1.strip_suffix(")>")?.split_once(", ")?;
        return Some([rows.parse().ok()?, columns.parse().ok()?]);
    }
    let (rows, rest) = line.split_once(|c: char| !c.is_ascii_digit())?;
    let rest = rest.strip_prefix("x ").or(line[rows.len()..].strip_prefix(['×', 'x']))?;
    let (columns, kind) = rest.split_once(' ')?;
    let is_array = matches!(kind, "logical array" | "logical matrix")
        || kind == "table" && line.contains('×')
        || kind.starts_with("sparse ") && kind.ends_with(['"', ')'])
        || kind.contains(['{', 'M']) && kind.ends_with(':');
    Some([rows.parse().ok()?, columns.parse().ok()?]).filter(|_| is_array)
}

/// Whether the line tells the size or the types of what follows.
fn is_caption(line: &str) -> bool {
    stated_size(line).is_some()
        || is_fence(line)
        || line.starts_with('<') && line.contains(" sparse ") && line.contains("dtype")
        || line.starts_with("# A tibble: ")
        || line.trim() == "Coords\tValues"
}

/// Whether the line opens or closes a block of code in Markdown.
fn is_fence(line: &str) -> bool {
    line.strip_prefix("```").is_some_and(|language| language.chars().all(char::is_alphanumeric))
}

/// Returns the size that a caption states.
fn drop_captions(lines: &mut [Cow<'_, str>]) -> Result<Option<[u64; 2]>> {
    let (mut size, mut is_tibble) = (None, false);
    for place in filled(lines).into_iter().take(TOP) {
        let line = &mut lines[place];
        size = size.or(stated_size(line));
        is_tibble |= line.starts_with("# A tibble: ");
        if is_caption(line) || is_tibble && line.trim_start().starts_with('<') {
            *line = "".into();
        }
    }
    if let Some(last) = filled(lines).pop().filter(|&last| is_fence(&lines[last])) {
        lines[last] = "".into();
    }
    match lines.iter().position(|line| is_tibble && line.starts_with('#') && line.contains(" more row")) {
        Some(place) => Err(abridged(place)),
        None => Ok(size),
    }
}

fn abridged(place: usize) -> Fault {
    Fault::new("rows were left out when this was printed: save all of it to a file").on(place + 1)
}

/// Whether the line underlines several headings, as in Markdown or a table of MATLAB.
fn is_rule(line: &str) -> bool {
    let is_run =
        |run: &&str| run.contains("___") || run.contains(if line.contains('|') { "--" } else { "---" });
    line.bytes().all(|byte| b"|+-:_ ".contains(&byte))
        && line.split(['|', '+', ' ']).filter(is_run).count() > 1
}

fn drop_rules(lines: &mut [Cow<'_, str>]) {
    if !filled(lines).into_iter().take(TOP).any(|place| is_rule(&lines[place])) {
        return;
    }
    for line in lines {
        let inside = line.trim().strip_prefix('|').and_then(|rest| rest.strip_suffix('|'));
        let cells = if is_rule(line) { "" } else { inside.unwrap_or(line) };
        // MATLAB has one heading above both ends.
        *line = cells.replacen("  EndNodes ", "  from to ", 1).into();
    }
}

/// Whether the line is MATLAB's or Octave's `Columns 14 through 26`, or `Column 27`.
fn starts_part(line: &str) -> bool {
    match line.trim_end_matches(':').split_whitespace().take(5).collect::<Vec<_>>()[..] {
        ["Columns", first, "through" | "and", last] => is_integer(first) && is_integer(last),
        ["Column", only] => is_integer(only) && line.starts_with(' '),
        _ => false,
    }
}

/// Moves the line at `from`, without so many words, to the end of the one at `to`.
fn append(lines: &mut [Cow<'_, str>], from: usize, to: usize, skipped: usize) {
    let part = std::mem::take(&mut lines[from]);
    lines[to].to_mut().extend(part.split_whitespace().skip(skipped).flat_map(|word| [" ", word]));
}

fn join_numbered_parts(lines: &mut [Cow<'_, str>]) {
    let places = filled(lines);
    let parts: Vec<_> = places.split(|&place| starts_part(&lines[place])).skip(1).collect();
    if parts.len() < 2 || parts.iter().any(|part| part.len() != parts[0].len()) {
        return;
    }
    lines.iter_mut().filter(|line| starts_part(line)).for_each(|line| *line = "".into());
    for part in &parts[1..] {
        part.iter().zip(parts[0]).for_each(|(&from, &to)| append(lines, from, to, 0));
    }
}

/// Whether `row` has a label, and then a cell under each heading. pandas ends a part's headings with a backslash.
fn heads(headings: &str, row: &str) -> bool {
    headings.trim_end_matches('\\').split_whitespace().count() + 1 == row.split_whitespace().count()
}

/// R and pandas give each part its headings, and repeat the labels of the rows.
fn join_labelled_parts(lines: &mut [Cow<'_, str>]) {
    let places = filled(lines);
    let label = |place: usize| lines[place].split_whitespace().next();
    let Some(height) = (3..places.len()).find(|&i| label(places[i]) == label(places[1])) else { return };
    let parts: Vec<_> = places.chunks(height - 1).collect();
    let fits = |part: &&[usize]| {
        part.len() == parts[0].len()
            && lines[part[0]].starts_with(' ')
            && part
                .iter()
                .zip(parts[0])
                .skip(1)
                .all(|(&row, &first)| label(row) == label(first) && heads(&lines[part[0]], &lines[row]))
    };
    if !parts.iter().all(fits) {
        return;
    }
    parts.iter().for_each(|part| lines[part[0]] = lines[part[0]].trim_end_matches('\\').to_owned().into());
    for part in &parts[1..] {
        for (&from, &to) in part.iter().zip(parts[0]) {
            append(lines, from, to, usize::from(from != part[0]));
        }
    }
}

/// The place, from 1, and the value in MATLAB's `(2,1)  5`, or in SciPy's `(1, 0)  5`, which counts from 0.
fn entry(line: &str) -> Option<([u64; 2], &str)> {
    let (place, value) = line.trim_start().strip_prefix('(')?.split_once(')')?;
    let (row, column) =
        place.split_once(',').filter(|_| line.starts_with(' ') || value.starts_with(['\t', ' ']))?;
    let index = |text: &str| text.trim().parse::<u64>().ok()?.checked_add(column.starts_with(' ').into());
    let value = if value.trim() == "True" { "1" } else { value.trim() };
    number(value).and(Some(([index(row)?, index(column)?], value)))
}

/// The printed entries of a sparse matrix as Matrix Market, if the lines are those.
fn sparse_matrix(lines: &[Cow<'_, str>], size: Option<[u64; 2]>) -> Result<Option<String>> {
    let (mut entries, mut seen, mut order) = (String::new(), HashSet::new(), 0);
    for (place, line) in lines.iter().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        match entry(line) {
            // Where a pair recurs, it is the name of a vertex.
            Some((pair @ [row, column], value)) if !pair.contains(&0) && seen.insert(pair) => {
                order = order.max(row).max(column);
                entries += &format!("{row} {column} {value}\n");
            }
            None if seen.is_empty() && line.trim_end().ends_with('=') => {}
            None if line.trim() == ":\t:" => return Err(abridged(place)),
            _ => return Ok(None),
        }
    }
    let ([rows, columns], count) = (size.unwrap_or([order; 2]), seen.len());
    let is_sure = count > 1 || count == 1 && size.is_some();
    Ok(is_sure.then(|| {
        format!("%%MatrixMarket matrix coordinate real general\n{rows} {columns} {count}\n{entries}")
    }))
}
