//! Vertex names, escaped once and then copied into output.

use std::borrow::Cow;

use super::{BAR, Style};
use crate::Vertex;
use crate::formats::write::csv_cell;
use crate::graph::Names;

/// Labels up to this long are copied as one block, which needs no call.
const BLOCK: usize = 16;

/// A name as one word of text: itself, or a JSON string if it could be taken for anything else.
pub fn quoted(name: &str) -> Cow<'_, str> {
    let odd = |c: char| c.is_whitespace() || c.is_control() || c == '"';
    if name.is_empty() || name.starts_with('#') || name.contains(odd) {
        json_string(name).into()
    } else {
        name.into()
    }
}

/// Also escapes what JSON allows but a terminal, or a reader of Unicode lines, would act on.
fn json_string(name: &str) -> String {
    let escaped = serde_json::Value::from(name).to_string();
    let active = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    if !escaped.contains(active) {
        return escaped;
    }
    escaped.chars().map(|c| if active(c) { format!("\\u{:04x}", c as u32) } else { c.into() }).collect()
}

/// The names of a graph's vertices, ready to be written as lists.
#[derive(Debug, Clone)]
pub struct Labels {
    style: Style,
    /// Each label and its separator, and then one block of padding.
    bytes: Vec<u8>,
    starts: Vec<usize>,
}

impl Labels {
    /// Escapes every name for `style`.
    pub fn new(names: &Names, style: Style) -> Self {
        let (mut bytes, mut starts) = (Vec::new(), vec![0]);
        for name in names.iter() {
            let (label, separator) = match style {
                // A name may start a row, where a reader drops a byte-order mark.
                Style::Sparse if name == BAR || name.starts_with('\u{feff}') => {
                    (json_string(name).into(), b' ')
                }
                Style::Text | Style::Sparse => (quoted(name), b' '),
                Style::Json => (json_string(name).into(), b','),
                Style::Csv => (csv_cell(name), b','),
            };
            bytes.extend_from_slice(label.as_bytes());
            bytes.push(separator);
            starts.push(bytes.len());
        }
        bytes.extend_from_slice(&[0; BLOCK]);
        Self { style, bytes, starts }
    }

    /// Appends `set` to `line`: words separated by spaces, a JSON array, or cells.
    #[inline]
    pub fn push_list(&self, set: &[Vertex], line: &mut Vec<u8>) {
        if self.style == Style::Json {
            line.push(b'[');
        }
        for &v in set {
            let (start, end) = (self.starts[v as usize], self.starts[v as usize + 1]);
            if end - start <= BLOCK {
                let length = line.len() + end - start;
                line.extend_from_slice(&self.bytes[start..start + BLOCK]);
                line.truncate(length);
            } else {
                line.extend_from_slice(&self.bytes[start..end]);
            }
        }
        if !set.is_empty() {
            line.pop();
        } else if self.style == Style::Csv {
            // Readers of CSV pass over an empty line.
            line.extend_from_slice(b"\"\"");
        }
        if self.style == Style::Json {
            line.push(b']');
        }
    }

    /// The same list, as a string.
    pub fn list(&self, set: &[Vertex]) -> String {
        let mut line = Vec::new();
        self.push_list(set, &mut line);
        String::from_utf8_lossy(&line).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: [&str; 8] =
        ["a", "", "#1", "b c", "d\"\\", "e\n\u{85}\u{2028}", "Zoë", "longer-than-one-whole-block"];

    #[test]
    fn json_lists_read_back() {
        let labels = Labels::new(&NAMES.iter().collect(), Style::Json);
        let list = labels.list(&[0, 1, 2, 3, 4, 5, 6, 7]);
        assert_eq!(serde_json::from_str::<Vec<String>>(&list).unwrap(), NAMES);
        assert_eq!(labels.list(&[]), "[]");
    }

    #[test]
    fn csv_cells_stay_text_in_a_spreadsheet() {
        let labels = Labels::new(&["=A1", "-1", " @x", "a,\"b\"", "'q", "c"].iter().collect(), Style::Csv);
        assert_eq!(labels.list(&[0, 1, 2, 3, 4, 5]), r#"'=A1,'-1,"' @x","a,""b""",''q,c"#);
        assert_eq!(labels.list(&[]), r#""""#);
    }

    #[test]
    fn text_quotes_only_what_could_be_misread() {
        let list = Labels::new(&NAMES.iter().collect(), Style::Text).list(&[0, 1, 2, 3, 4, 5, 6, 7]);
        assert_eq!(list, r##"a "" "#1" "b c" "d\"\\" "e\n\u0085\u2028" Zoë longer-than-one-whole-block"##);
    }
}
