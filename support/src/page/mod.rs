//! The frame, the look and the numbers that the head's status page shares with `wildsets report`.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use wildsets_common::Window;

/// A page may load nothing, and may speak only to where it came from.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; \
                      img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'";
/// Longer numbers are rounded, to fit a table.
const MAX_DIGITS: usize = 21;

/// A whole page. Templates escape all text, so only `script` must be free of the user's.
pub fn page(title: &str, body: &Markup, script: &'static str) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body { (body) script { (PreEscaped(script)) } }
        }
    };
    page.into_string() + "\n"
}

/// A whole number, exactly, with its digits in threes.
pub fn grouped(number: &impl ToString) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (i, digit) in digits.char_indices() {
        text.extend((i > 0 && (digits.len() - i).is_multiple_of(3)).then_some(','));
        text.push(digit);
    }
    text
}

/// A whole number, exactly if it is short, and otherwise cut to four digits and a power of ten.
pub fn number(number: &impl ToString) -> String {
    let digits = number.to_string();
    if digits.len() <= MAX_DIGITS {
        return grouped(&digits);
    }
    let raised = |digit: u8| ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'][usize::from(digit - b'0')];
    let exponent: String = (digits.len() - 1).to_string().bytes().map(raised).collect();
    format!("{}.{}… × 10{exponent}", &digits[..1], &digits[1..4])
}

/// A number with its noun: "1 row", "2,000 rows".
pub fn counted(count: &impl ToString, one: &str, many: &str) -> String {
    let count = number(count);
    format!("{count} {}", if count == "1" { one } else { many })
}

/// The size of a graph.
pub fn extent(vertices: usize, edges: u64) -> String {
    format!("{}, {}", counted(&vertices, "vertex", "vertices"), counted(&edges, "edge", "edges"))
}

/// The sizes asked for on a graph of so many vertices, unless they are all.
pub fn sizes(Window { min, max }: Window, vertices: usize) -> Option<String> {
    match (min > 0, max < vertices) {
        _ if min == max && vertices > 0 => Some(format!("size {min}")),
        (true, true) => Some(format!("size {min} to {max}")),
        (true, false) => Some(format!("size at least {min}")),
        (false, true) => Some(format!("size at most {max}")),
        (false, false) => None,
    }
}

/// A figure under its label, for a `dl.facts`.
pub fn fact(id: &str, label: &str, value: &str) -> Markup {
    html! { div { dt { (label) } dd id=(id) { (value) } } }
}

/// A bar that is filled to `share`, from 0 to 1. It only repeats a number that stands beside it.
pub fn bar(share: f64) -> Markup {
    let width = format!("width:{:.1}%", share.clamp(0.0, 1.0) * 100.0);
    html! { span.bar aria-hidden="true" { span style=(width) {} } }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_exact_until_they_are_too_long() {
        assert_eq!([0, 999, 1000, 47105].map(|n| number(&n)), ["0", "999", "1,000", "47,105"]);
        assert_eq!(number(&u64::MAX), "18,446,744,073,709,551,615");
        assert_eq!(number(&u128::MAX), "3.402… × 10³⁸");
        assert_eq!([1, 2].map(|n| counted(&n, "row", "rows")), ["1 row", "2 rows"]);
    }
}
