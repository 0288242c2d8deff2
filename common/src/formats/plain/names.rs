//! Looks at the names that a plain table gave, for signs that it was misread.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::records::open_brackets;
use crate::formats::builder::Builder;
use crate::formats::error::{Result, refuse, shown};
use crate::formats::index::Index;
use crate::formats::numbers::{is_integer, number};

/// What programs and people write where a value is missing.
const GAPS: [&str; 9] = ["NA", "NaN", "nan", "NULL", "null", "#N/A", "N/A", "n/a", "-"];

/// Refuses names that were split or run together, unless the format `is_forced`, and warns of other odd ones.
pub(super) fn check(index: &Index, is_forced: bool, builder: &mut Builder) -> Result<()> {
    let words: Vec<_> = index.names().iter().filter(|name| !is_integer(name)).collect();
    let numbers = index.names().len() - words.len();
    if !is_forced {
        if let Some(list) = words.iter().find(|name| numbers > 0 && is_list(name)) {
            refuse!("{} may be one name (--format edgelist) or several (--format adjlist)", shown(list));
        }
        if let Some([start, end]) = halves(&words).map(|halves| halves.map(shown)) {
            refuse!(
                "{start} and {end} may be pieces of longer names (put those in \"), or whole (give --format)"
            );
        }
    }
    let is_odd = |name: &&str| GAPS.contains(name) || name.contains('\x1b');
    let is_fraction = |name: &&str| number(name).is_some();
    // Some programs end each list of neighbours with -1.
    let ends_lists = index.get("-1").is_some() && index.get("-2").is_none();
    let odd = (words.iter().copied().find(is_odd))
        .or(words.first().copied().filter(|_| 2 * words.len() < numbers.min(6)))
        .or_else(|| words.iter().copied().find(is_fraction).filter(|_| !words.iter().all(is_fraction)))
        .or(ends_lists.then_some("-1"));
    if let Some([name, other]) = twins(index, &words) {
        builder.note(format!("{} and {} look alike, but are two vertices", shown(name), shown(other)));
    } else if let Some(name) = odd {
        builder.note(format!("read {} as the name of a vertex", shown(name)));
    }
    Ok(())
}

fn is_list(name: &str) -> bool {
    let parts = name.trim_matches(['[', ']']).split([',', ';', ' ', '\t']).filter(|part| !part.is_empty());
    parts.clone().count() > 1 && parts.clone().all(is_integer)
}

/// A name that only opens a bracket or a quote, and one that only closes it.
fn halves<'a>(words: &[&'a str]) -> Option<[&'a str; 2]> {
    let odd_quotes = |name: &str| name.matches('\'').count() % 2 == 1;
    let start = words.iter().find(|name| {
        name.starts_with('\'') && odd_quotes(name)
            || name.starts_with(['(', '[', '{']) && open_brackets(name) > 0
    })?;
    let end = words.iter().find(|name| {
        name.ends_with('\'') && odd_quotes(name) || name.ends_with([')', ']', '}']) && open_brackets(name) < 0
    })?;
    Some([start, end])
}

fn twins<'a>(index: &'a Index, words: &[&'a str]) -> Option<[&'a str; 2]> {
    let mut plain = HashMap::with_capacity_and_hasher(words.len(), foldhash::fast::RandomState::default());
    words.iter().find_map(|&name| {
        let form = plain_form(name);
        let number = is_integer(&form).then(|| index.get(&form)).flatten().map(|v| &index.names()[v]);
        Some([number.or_else(|| plain.insert(form, name))?, name])
    })
}

/// What is left of a name without the ways in which typing and spreadsheets vary it.
fn plain_form(name: &str) -> Cow<'_, str> {
    let name = name.trim_end_matches([',', ';', ':']);
    let name: Cow<'_, str> = if name.is_ascii() { name.into() } else { name.nfkc().collect() };
    match name.parse::<f64>() {
        Ok(number) if number.abs() < 1e15 => number.to_string().into(),
        // Short names such as `a` and `A` are told apart on purpose.
        _ if name.len() < 3 => name,
        _ if !name.ends_with('.') && !name.contains(char::is_uppercase) => name,
        _ => name.trim_end_matches('.').to_lowercase().into(),
    }
}
