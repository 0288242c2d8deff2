//! The spatial weights of GeoDa, PySAL and spdep.
//!
//! Both formats start with a line `N`, or `0 N FILE VARIABLE`, where the `0` may be `1`.
//! GAL goes on with two lines for each vertex: its id
//! and its degree, and then its neighbours. GWT has a line `ID ID WEIGHT` for each pair.

use super::Format;
use super::builder::{Builder, Draft};
use super::error::{Fault, Result, refuse, shown};
use super::index::Index;
use super::numbers::{self, is_weight, number, whole};
use super::roster::Roster;

fn lines(text: &str) -> impl Iterator<Item = (Vec<&str>, usize)> {
    let filled = numbers::lines(text).filter(|(line, _)| !line.is_empty() && !line.starts_with("# "));
    filled.map(|(line, number)| (line.split_whitespace().collect(), number))
}

/// The number of vertices on the first line.
fn order(words: &[&str]) -> Result<usize> {
    match words {
        [count] | ["0", count, ..] | ["1", count, _, _] => numbers::order(Some(count)),
        _ => refuse!("expected the number of vertices, or `0`, that number, a file and a variable"),
    }
}

/// The format, if the text has its shape. `hint` comes from the file's name.
pub(super) fn sniff(text: &str, hint: Option<Format>) -> Option<Format> {
    if !text.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '#') {
        return None;
    }
    let mut lines = lines(text).map(|(words, _)| words);
    let first = lines.next()?;
    let count = order(&first).ok()?;
    let names_source = first.len() > 3
        && first[2..].iter().all(|word| number(word).is_none() && !word.starts_with(['{', '#']));
    let is_named = |format| hint == Some(format) && (first.len() == 1 || first.len() > 3);
    let second = lines.next()?;
    if second.len() == 3 {
        let is_pair = |words: Vec<&str>| words.len() == 3 && number(words[2]).is_some();
        let fits = names_source && lines.take(3).all(is_pair) && is_pair(second);
        return (fits || is_named(Format::Gwt)).then_some(Format::Gwt);
    }
    // An edge list may start with a count too, but its second column does not give the length of the next line.
    let (mut next, mut degrees) = (Some(second), Vec::new());
    while let Some([_, degree]) = next.as_deref().filter(|_| degrees.len() < count.min(100)) {
        let Ok(degree) = degree.parse::<usize>() else { break };
        if degree > 0 && lines.next().is_none_or(|neighbours| neighbours.len() != degree) {
            break;
        }
        degrees.push(degree);
        next = lines.next();
    }
    let is_varied = degrees.len() > 2 && degrees.iter().any(|&degree| degree > 2);
    let is_whole = degrees.len() == count.min(100) && degrees.iter().any(|&degree| degree > 0);
    let fits = is_varied || names_source && !degrees.is_empty() || is_whole && read_gal(text).is_ok();
    (fits || is_named(Format::Gal)).then_some(Format::Gal)
}

pub(super) fn read_gal(text: &str) -> Result<Draft> {
    let mut lines = lines(text);
    let Some((first, mut last)) = lines.next() else { refuse!("the file holds no graph") };
    let count = order(&first).map_err(|fault| fault.on(last))?;
    let (mut roster, mut builder, mut mentions) = (Roster::new(text.len()), Builder::matrix(), Vec::new());
    for listed in 0..count {
        let mut add = || {
            let Some((words, number)) = lines.next() else {
                refuse!("the file states {count} vertices, but lists {listed}: it is cut short");
            };
            last = number;
            let [id, degree] = words[..] else { refuse!("expected an id and its number of neighbours") };
            let (degree, u) = (whole(Some(degree), "the number of neighbours")?, roster.mention(id)?);
            if roster.is_declared(u) {
                refuse!("two vertices have the id {}", shown(id));
            }
            roster.declare(id, None)?;
            let neighbours;
            (neighbours, last) = if degree > 0 { lines.next() } else { None }.unwrap_or((Vec::new(), last));
            if neighbours.len() as u64 != degree {
                refuse!("{} has {degree} neighbours, but {} are listed", shown(id), neighbours.len());
            }
            for name in neighbours {
                let v = roster.mention(name)?;
                mentions.extend((!roster.is_declared(v)).then_some((v, name, last)));
                builder.edge(u, v)?;
            }
            Ok(())
        };
        add().map_err(|fault: Fault| fault.on(last))?;
    }
    if let Some((_, number)) = lines.next() {
        return Err(Fault::new(format_args!("the file states {count} vertices, but goes on")).on(number));
    }
    if let Some(&(_, name, number)) = mentions.iter().find(|(v, ..)| !roster.is_declared(*v)) {
        return Err(Fault::new(format_args!("the neighbour {} is not among the ids", shown(name))).on(number));
    }
    roster.finish(builder)
}

pub(super) fn read_gwt(text: &str) -> Result<Draft> {
    let mut lines = lines(text);
    let Some((first, line)) = lines.next() else { refuse!("the file holds no graph") };
    let count = order(&first).map_err(|fault| fault.on(line))?;
    let (mut index, mut builder) = (Index::new(text.len()), Builder::matrix());
    for (words, line) in lines {
        let mut add = || {
            let [u, v, weight] = words[..] else { refuse!("expected two ids and a weight") };
            builder.edge(index.vertex(u)?, index.vertex(v)?)?;
            builder.weighted |= is_weight(Some(weight));
            if index.names().len() > count {
                refuse!("the file states {count} vertices, but names more");
            }
            Ok(())
        };
        add().map_err(|fault: Fault| fault.on(line))?;
    }
    let missing = count - index.names().len();
    if missing > 0 {
        builder.note(format!("no line names {missing} of the {count} vertices: took them for isolated"));
        if !index.fill_numbers(count)? {
            index.fill_unnamed(count)?;
        }
    }
    Ok(index.sorted(builder))
}
