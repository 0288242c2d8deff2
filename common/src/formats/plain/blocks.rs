//! Several graphs with blank lines between them, as the House of Graphs writes its lists and matrices.

/// The pieces between blank lines, each with the number of lines above it.
fn pieces(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let (mut lines, mut end) = (text.split_inclusive('\n').enumerate(), 0);
    std::iter::from_fn(move || {
        let mut piece: Option<(usize, usize)> = None;
        for (above, line) in lines.by_ref() {
            let start = end;
            end += line.len();
            match (line.trim().is_empty(), piece) {
                (true, Some((from, above))) => return Some((&text[from..start], above)),
                (false, None) => piece = Some((start, above)),
                _ => {}
            }
        }
        piece.map(|(from, above)| (&text[from..], above))
    })
}

fn is_row(line: &str) -> bool {
    line.bytes().all(|byte| matches!(byte, b'0' | b'1' | b' ' | b'\t' | b','))
}

/// The number of vertices, if the piece is a square of zeros and ones.
fn matrix_order(piece: &str) -> Option<usize> {
    let order = piece.lines().count();
    let digits = |line: &str| line.bytes().filter(u8::is_ascii_digit).count();
    let is_full = |line: &str| {
        [1, order].contains(&line.split([' ', '\t', ',']).filter(|cell| !cell.is_empty()).count())
    };
    piece.lines().all(|line| is_row(line) && digits(line) == order && is_full(line)).then_some(order)
}

fn head(line: &str) -> Option<usize> {
    line.split_once(':')?.0.trim().parse().ok()
}

/// Whether the piece has lines such as `1: 2 3` for the vertices from `first` on, and names no others.
fn is_lists(piece: &str, first: usize) -> bool {
    let vertices = first..first + piece.lines().count();
    let is_vertex = |word: &str| word.is_empty() || word.parse().is_ok_and(|v| vertices.contains(&v));
    piece
        .lines()
        .zip(first..)
        .all(|(line, v)| head(line) == Some(v) && line.split([':', ' ', '\t', ',', ';']).all(is_vertex))
}

/// The graphs of a text that has several, each with the number of lines above it.
pub(super) fn split(text: &str) -> Option<Vec<(&str, usize)>> {
    let line = text.trim_start().lines().next()?;
    let first = head(line).filter(|&first| first < 2);
    if first.is_none() && !(is_row(line) && text.trim_start().lines().take(3).all(is_row)) {
        return None;
    }
    let is_graph =
        |piece: &str| first.map_or_else(|| matrix_order(piece).is_some(), |first| is_lists(piece, first));
    let graphs: Vec<_> =
        pieces(text).map(|piece| is_graph(piece.0).then_some(piece)).collect::<Option<_>>()?;
    // Pairs of zeros and ones may be edges.
    let is_sure = first.is_some() || graphs.iter().any(|(piece, _)| piece.lines().count() > 2);
    (graphs.len() > 1 && is_sure).then_some(graphs)
}
